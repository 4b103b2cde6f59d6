"""Store what is decided, check what is read, and shut out the processes of 0.1.0.

Two columns get new names only so that a web server or worker of 0.1.0 that is still running can write nothing more.
"""

import zlib
from collections.abc import Iterable
from typing import Any

import django.db.models.deletion
import msgspec
from django.db import migrations, models


def checksum(data: bytes, *numbers: int) -> int:
    return zlib.crc32(data, zlib.crc32(repr(numbers).encode()))


def placed(row: Any) -> int:
    return checksum(b"", row.area_id, row.position, row.revision_id)


class Snapshot(msgspec.Struct):
    format: int
    memory: msgspec.Raw
    checksum: int | None = None


def sealed(data: bytes, copies: Iterable[bytes] = ()) -> bytes:
    """A keyframe is a copy of a snapshot with a checksum of its own, so it is believed first."""
    for copy in copies:
        try:
            data = zlib.decompress(copy)
        except (zlib.error, TypeError):
            continue
    try:
        snapshot = msgspec.json.decode(data, type=Snapshot)
    except (ValueError, TypeError):
        return data  # whoever reads it will say that it is damaged
    snapshot.checksum = zlib.crc32(memoryview(snapshot.memory), snapshot.format)
    return msgspec.json.encode(snapshot)


def vouch_for_what_is_there(apps: Any, schema_editor: Any) -> None:
    cursors, snapshots, publications, keyframes, horizons = (
        apps.get_model(name).objects
        for name in ("journal.Cursor", "journal.Snapshot", "journal.Publication", "playback.Keyframe", "retention.Horizon")
    )
    cursors.update(ledger_from=models.F("position"))
    for pk in list(snapshots.values_list("pk", flat=True)):
        row = snapshots.get(pk=pk)
        copies = keyframes.filter(area_id=row.area_id, position=row.position).values_list("data", flat=True)
        snapshots.filter(pk=pk).update(data=sealed(row.data, copies), placed=placed(row))
    for row in list(horizons.all()):
        horizons.filter(pk=row.pk).update(snapshot=sealed(row.snapshot), placed=placed(row))
    for pk in list(publications.values_list("pk", flat=True)):
        network = publications.get(pk=pk).revision.network
        publications.filter(pk=pk).update(checksum=checksum(msgspec.json.encode(network, order="sorted")))


class Migration(migrations.Migration):
    dependencies = [("journal", "0001_initial"), ("playback", "0001_initial"), ("retention", "0002_horizon_placed")]

    operations = [
        migrations.AlterField("head", "received", models.FloatField(db_column="stamp", default=0)),
        migrations.AlterField("cursor", "epoch", models.BigIntegerField(db_column="writer", default=0)),
        migrations.AddField("cursor", "release", models.TextField(blank=True, default="")),
        migrations.AddField("cursor", "rules", models.TextField(blank=True, default="")),
        migrations.AddField("cursor", "ledger_from", models.BigIntegerField(default=0)),
        migrations.AddField("cursor", "decided", models.BigIntegerField(default=0)),
        migrations.AddField("cursor", "damage", models.JSONField(null=True)),
        migrations.AddField("snapshot", "placed", models.BigIntegerField(null=True)),
        migrations.AddField("batch", "checksum", models.BigIntegerField(null=True)),
        migrations.AddField("publication", "checksum", models.BigIntegerField(null=True)),
        migrations.CreateModel(
            name="Decision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.BigIntegerField()),
                ("previous", models.BigIntegerField()),
                ("checksum", models.BigIntegerField()),
                ("page", models.BinaryField()),
                (
                    "area",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="track.area"
                    ),
                ),
            ],
            options={"constraints": [models.UniqueConstraint(fields=("area", "position"), name="decision_once")]},
        ),
        migrations.RunPython(vouch_for_what_is_there),
    ]
