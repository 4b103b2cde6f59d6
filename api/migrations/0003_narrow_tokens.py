from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("api", "0002_timetable_tokens")]

    operations = [
        migrations.AddField(
            model_name="gateway",
            name="read_only",
            field=models.BooleanField(
                default=False,
                help_text="For a display or a monitor: it only reads the area.",
                verbose_name="sends no events",
            ),
        ),
        migrations.AddField("gateway", "types", models.JSONField(blank=True, default=list, editable=False)),
        migrations.AddField("gateway", "devices", models.JSONField(blank=True, default=dict, editable=False)),
    ]
