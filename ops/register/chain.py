"""Adding to an area's hash chain, and checking it."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db.models import Max

from ops.journal.decisions import storable
from ops.journal.readers import Reader, Recorded, Run
from ops.register.models import START, Entry, Seal
from ops.track.models import Area
from twin.kernel.texts import say, say_n, spread

_ALARM_STEPS = ("acknowledged", "shelved", "unshelved")
# A stored format: old registers must verify under every later release.
HASHED = ("previous", "number", "position", "at", "by", "step", "subject", "train", "warrant", "text", "facts")


class Verified(NamedTuple):
    head: Seal
    fault: str | None


class Registrar(Reader):
    kinds = ("register", "alarm")

    def save(self, run: Run, records: list[Recorded]) -> None:
        extend(run.replica.area_id, [(position, storable(spread(it))) for position, _, it in records if belongs(it)])


def belongs(record: dict[str, Any]) -> bool:
    return record["kind"] == "register" or (record["kind"] == "alarm" and record.get("step") in _ALARM_STEPS)


def digest(slug: str, entry: Entry) -> str:
    values = [slug, *(getattr(entry, name) for name in HASHED), entry.simulated]
    return hashlib.sha256(json.dumps(values, separators=(",", ":"), default=repr).encode()).hexdigest()


def head(area_id: int) -> Seal:
    return Seal.objects.filter(pk=area_id).first() or Seal(area_id=area_id)


def extend(area_id: int, records: list[tuple[int, dict[str, Any]]]) -> None:
    """Add the twin's records, each with its journal position. Only inside the fenced writer's transaction."""
    if not records:
        return
    slug, simulated = Area.objects.values_list("slug", "simulated").get(pk=area_id)
    seal, entries = head(area_id), []
    # Number past anything planted, or it would stop the area. Chaining on from the seal keeps it in evidence.
    seal.number = max(seal.number, Entry.objects.filter(area_id=area_id).aggregate(last=Max("number"))["last"] or 0)
    for position, record in records:
        seal.number += 1
        place = {"area_id": area_id, "number": seal.number, "position": position, "previous": seal.hash}
        entry = Entry(**place, simulated=simulated, **_columns(record))
        entry.hash = seal.hash = digest(slug, entry)
        entries.append(entry)
    Entry.objects.bulk_create(entries)
    seal.save()


def verify(area: Area, kept: str | None = None) -> Verified:
    """Find the first fault. `kept` is a head hash from some earlier time, which must still be in the chain."""
    entries = Entry.objects.filter(area=area).order_by("number", "pk")
    while True:  # the worker may be adding entries
        seal, last = head(area.pk), entries.aggregate(last=Max("number"))["last"] or 0
        if head(area.pk).hash == seal.hash:
            break
    fault = next(_faults(area.slug, entries.filter(number__lte=last).iterator(), seal), None)
    if not fault and kept not in (None, START) and not entries.filter(hash=kept).exists():
        fault = say("No entry has the hash that was kept: since then the register has been cut short or rewritten.")
    return Verified(seal, fault)


def _faults(slug: str, entries: Iterator[Entry], seal: Seal) -> Iterator[str]:
    before = Entry(number=0, hash=START)
    for entry in entries:
        if not before.number < entry.number <= seal.number:
            yield say(
                "Entry {n} was inserted: the register was written from 1 to {last}.", n=entry.number, last=seal.number
            )
        if entry.number > before.number + 1:
            first, last = before.number + 1, entry.number - 1
            yield say_n(
                "Entry {first} was removed.",
                "Entries {first} to {last} were removed.",
                last - first + 1,
                first=first,
                last=last,
            )
        if before.number and entry.previous == before.previous:
            yield say("Entry {n} was inserted: the next one follows from the one before it.", n=before.number)
        if entry.hash != digest(slug, entry):
            if entry.previous == before.hash:
                yield say("Entry {n} was altered: it does not match its hash.", n=entry.number)
            else:
                yield say(
                    "Entry {n} was altered, inserted or put in the place of another: it does not match its hash.",
                    n=entry.number,
                )
        if entry.previous != before.hash:
            yield say("Entry {n} was altered and given a new hash: the chain breaks there.", n=before.number or 1)
        before = entry
    if before.number < seal.number:
        yield say_n(
            "Entry {first} was removed: the end of the register is cut off.",
            "Entries {first} to {last} were removed: the end of the register is cut off.",
            seal.number - before.number,
            first=before.number + 1,
            last=seal.number,
        )
    if before.hash != seal.hash:
        yield say("Entry {n} was altered and given a new hash, which is not the head's.", n=before.number)


def _columns(record: dict[str, Any]) -> dict[str, Any]:
    facts = dict(record)
    screen = facts.pop("screen", {})
    told = screen.get("text") or screen.get("detail")
    if facts.pop("kind") == "alarm":
        facts |= {"step": f"alarm {facts['step']}", "text": facts.pop("detail", "")}
    texts = {name: str(facts.pop(name, None) or "") for name in ("by", "step", "subject", "train", "warrant", "text")}
    at = float(facts.pop("at"))
    return {
        **texts,
        "screen": {"text": told} if told else {},
        "at": at,
        "facts": json.dumps(facts, ensure_ascii=False, sort_keys=True),
    }
