import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('track', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Seal',
            fields=[
                ('area', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='track.area')),
                ('number', models.BigIntegerField(default=0)),
                ('hash', models.TextField(default='0000000000000000000000000000000000000000000000000000000000000000')),
            ],
        ),
        migrations.CreateModel(
            name='Entry',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.BigIntegerField()),
                ('position', models.BigIntegerField(verbose_name='journal position')),
                ('at', models.FloatField()),
                ('by', models.TextField(blank=True)),
                ('step', models.TextField()),
                ('subject', models.TextField(blank=True)),
                ('train', models.TextField(blank=True)),
                ('warrant', models.TextField(blank=True)),
                ('text', models.TextField(blank=True)),
                ('facts', models.TextField()),
                ('simulated', models.BooleanField()),
                ('previous', models.TextField(verbose_name='previous hash')),
                ('hash', models.TextField()),
                ('area', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='track.area')),
            ],
            options={
                'verbose_name_plural': 'entries',
                'default_permissions': ['view'],
                'indexes': [models.Index(fields=['area', 'at'], name='entry_by_time'), models.Index(fields=['area', 'step'], name='entry_by_step')],
                'constraints': [models.UniqueConstraint(fields=('area', 'number'), name='entry_number_once')],
            },
        ),
    ]
