from typing import Any

from django.db import migrations
from django.db.models import Q


def keep_their_work(apps: Any, schema_editor: Any) -> None:
    """Before there were roles, every login opened the dispatcher's pages and the cab."""
    people = apps.get_model("auth", "User").objects.filter(is_superuser=False)
    may_publish = Q(user_permissions__codename="publish_area") | Q(groups__permissions__codename="publish_area")
    engineers = people.filter(may_publish, is_staff=True).distinct()
    for role, users in (("dispatcher", people), ("driver", people), ("engineer", engineers)):
        for user in users:
            apps.get_model("people", "Grant").objects.create(user=user, role=role)


class Migration(migrations.Migration):
    dependencies = [("people", "0001_initial")]

    operations = [migrations.RunPython(keep_their_work, migrations.RunPython.noop)]
