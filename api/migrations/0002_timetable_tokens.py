from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("api", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="gateway",
            name="timetable",
            field=models.BooleanField(
                default=False,
                help_text="For a planning system: it may add, cancel and retime services.",
                verbose_name="may change the timetable",
            ),
        ),
    ]
