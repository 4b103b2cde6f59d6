from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("people", "0001_initial")]

    operations = [
        migrations.CreateModel(
            name="FailedLogin",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(db_index=True, max_length=32)),
                ("source", models.CharField(db_index=True, max_length=50)),
                ("known", models.BooleanField()),
                ("at", models.FloatField(db_index=True)),
            ],
            options={"default_permissions": ()},
        ),
    ]
