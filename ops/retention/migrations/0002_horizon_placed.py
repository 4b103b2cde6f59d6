from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("retention", "0001_initial")]

    operations = [migrations.AddField("horizon", "placed", models.BigIntegerField(null=True))]
