import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('track', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Wording',
            fields=[
                ('area', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='wording', serialize=False, to='track.area')),
                ('language', models.CharField(choices=[('en', 'English'), ('es', 'Spanish')], default='en', max_length=2)),
                ('templates', models.JSONField(default=list)),
                ('by', models.TextField()),
                ('version', models.PositiveIntegerField(default=0)),
            ],
            options={
                'verbose_name': 'warrant and notice templates',
                'verbose_name_plural': 'warrant and notice templates',
                'default_permissions': ['view', 'change'],
            },
        ),
    ]
