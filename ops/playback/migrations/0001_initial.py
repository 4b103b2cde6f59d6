import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [("track", "0001_initial")]

    operations = [
        migrations.CreateModel(
            name="Keyframe",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.BigIntegerField()),
                ("expires", models.FloatField(null=True)),
                ("data", models.BinaryField()),
                ("area", models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="track.area")),
                ("revision", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="track.revision")),
            ],
            options={
                "indexes": [
                    models.Index(fields=["area", "position"], name="keyframe_by_position"),
                    models.Index(fields=["area", "expires", "position"], name="keyframe_by_expiry"),
                ],
            },
        ),
    ]
