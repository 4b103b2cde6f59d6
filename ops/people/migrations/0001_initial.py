import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [("track", "0001_initial"), ("auth", "0012_alter_user_first_name_max_length")]

    operations = [
        migrations.CreateModel(
            name="Grant",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("viewer", "Viewer"),
                            ("dispatcher", "Dispatcher"),
                            ("driver", "Driver"),
                            ("engineer", "Track engineer"),
                            ("instructor", "Instructor"),
                            ("administrator", "Administrator"),
                        ],
                        max_length=20,
                    ),
                ),
                ("simulated_only", models.BooleanField(default=False, editable=False)),
                (
                    "area",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="track.area",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="grants",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="person",
                    ),
                ),
            ],
            options={
                "verbose_name": "role",
                "ordering": ["user__username", "role", "area__slug"],
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(fields=("user", "role", "area"), name="one_grant_in_an_area"),
                    models.UniqueConstraint(
                        condition=models.Q(("area", None)), fields=("user", "role"), name="one_grant_in_all_areas"
                    ),
                ],
            },
        ),
    ]
