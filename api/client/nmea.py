"""NMEA 0183 RMC and GGA sentences, from any talker, as `gnss` events."""

import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any

import pynmea2

KNOT = 1852 / 3600  # metres a second
METRES_PER_HDOP = 5.0  # a plain receiver's range error

# Left out: no fix, dead reckoning, manual input and simulation.
_GOOD_QUALITIES = ("1", "2", "3", "4", "5")
_BAD_MODES = ("N", "E", "M", "S")


class NmeaReader:
    """Feed it one receiver's lines. The RMC and GGA of one instant make one event; other sentences are ignored."""

    def __init__(self, train: str, clock: Callable[[], float] = time.time) -> None:
        self.damaged = 0  # lines with no checksum, a wrong one, or unreadable fields
        self.void = 0  # instants at which the receiver had no fix
        self._train = train
        self._clock = clock
        self._dated: datetime | None = None  # the newest instant, once an RMC has given the date
        self._instant: object = None
        self._waiting: dict[str, Any] = {}  # by kind: the sentence's fields, or None if it is void
        self._kinds: set[str] = set()  # what came for this instant, and for the one before
        self._expected = {"RMC", "GGA"}
        self._finished = False

    def feed(self, line: str | bytes) -> list[dict[str, Any]]:
        """The events that this line completes."""
        text = (line.decode("ascii", "replace") if isinstance(line, bytes) else line).strip()
        text = text[max(text.rfind("$"), 0) :]  # a serial line may start with noise
        if (kind := text[3:6]) not in ("RMC", "GGA") or text[1] == "P":  # $PGRMC is Garmin's own
            return []
        try:
            sentence = pynmea2.parse(text, check=True)
            fields = _read_rmc(sentence) if kind == "RMC" else _read_gga(sentence)
        except (ValueError, TypeError, AttributeError, IndexError):
            self.damaged += 1
            return []
        events = []
        if sentence.timestamp != self._instant:
            events = self.finish()
            # A receiver that sends only one kind must not have every fix held back for the other.
            self._expected = self._kinds or self._expected
            self._instant, self._kinds, self._finished = sentence.timestamp, set(), False
        self._kinds.add(kind)
        if not self._finished:
            self._waiting[kind] = fields
            if self._kinds >= self._expected:
                events += self.finish()
        return events

    def finish(self) -> list[dict[str, Any]]:
        """The fix that is still waiting for its other sentence. Call this when the input ends."""
        waiting, self._waiting, self._finished = self._waiting, {}, True
        if not waiting:
            return []
        if None in waiting.values():
            self.void += 1
            return []
        fields = waiting.get("GGA", {}) | waiting.get("RMC", {})
        at = self._date(fields.pop("time"), fields.pop("date", None))
        return [{"type": "gnss", "at": at.timestamp(), "train": self._train, **fields}]

    def _date(self, time_of_day: Any, day: Any) -> datetime:
        """GGA has no date. Midnight may have passed, so take the one nearest the last fix, or else the clock."""
        if day:
            self._dated = datetime.combine(day, time_of_day)
            return self._dated
        near = self._dated or datetime.fromtimestamp(self._clock(), UTC)
        at = datetime.combine(near.date(), time_of_day)
        at += timedelta(days=round((near - at) / timedelta(days=1)))
        self._dated = self._dated and at
        return at


def _read_rmc(sentence: Any) -> dict[str, Any] | None:
    if sentence.status != "A" or "".join(sentence.data[11:12]) in _BAD_MODES:
        return None
    fields = _place(sentence) | {"date": pynmea2.datestamp(sentence.data[8]) if sentence.data[8] else None}
    return fields | ({"speed": round(_amount(sentence.data[6]) * KNOT, 3)} if sentence.data[6] else {})


def _read_gga(sentence: Any) -> dict[str, Any] | None:
    if sentence.data[5] not in _GOOD_QUALITIES:
        return None
    hdop = _amount(sentence.horizontal_dil or "0")
    return _place(sentence) | ({"accuracy": round(hdop * METRES_PER_HDOP, 1)} if hdop else {})


def _place(sentence: Any) -> dict[str, Any]:
    # pynmea2 reads a missing coordinate as zero.
    if not (sentence.lat and sentence.lon and sentence.lat_dir in ("N", "S") and sentence.lon_dir in ("E", "W")):
        raise ValueError
    if abs(sentence.latitude) > 90 or abs(sentence.longitude) > 180:
        raise ValueError
    lat, lon = round(sentence.latitude, 7), round(sentence.longitude, 7)
    return {"time": pynmea2.timestamp(sentence.data[0]), "lat": lat, "lon": lon}


def _amount(text: str) -> float:
    if not 0 <= (number := float(text)) < 1e6:
        raise ValueError
    return number
