"""The latest state of each area, as its worker has left it in Redis.

It is a hash with a field for each block, train and so on, so that a delta costs what it changes.
"""

import time
from collections import defaultdict
from typing import Any, NamedTuple

import msgspec

from ops.journal.broker import key, redis
from ops.journal.lease import Lease
from ops.track.models import Area

LIVE_WITHIN = 2.0  # seconds between the twin's clock and ours

_ABOUT = b"\0about"
_WRITE = """
    if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
    if ARGV[2] == '' then
        redis.call('DEL', KEYS[2])
    elseif redis.call('HGET', KEYS[2], '\\0about') ~= ARGV[2] then
        return 0
    end
    -- A thousand at a time, because `unpack` has a limit.
    for index, command in ipairs({'HSET', 'HDEL'}) do
        local words = cmsgpack.unpack(ARGV[2 + index])
        for start = 1, #words, 1000 do
            redis.call(command, KEYS[2], unpack(words, start, math.min(start + 999, #words)))
        end
    end
    redis.call('EXPIRE', KEYS[2], 3600)
    return 1
"""


class About(NamedTuple):
    seq: int
    revision: int
    position: int
    clock: float


def is_live(clock: float) -> bool:
    """A twin that is ahead is not live either: after our clock is set back, its time-outs stand still."""
    return abs(time.time() - clock) < LIVE_WITHIN


def write(area_id: int, lease: Lease, about: About, changes: dict[str, Any], after: About | None) -> bool:
    """Store a delta on top of `after`, or a whole state. False if the lease is lost or Redis holds something else."""
    encode = msgspec.json.encode
    stored, removed = [_ABOUT.decode(), encode(about).decode()], []
    for name, value in changes.items():
        if isinstance(value, dict):
            stored += name, "{}"
            for id_, item in value.items():
                if item is None:
                    removed.append(f"{name}\0{id_}")
                else:
                    stored += f"{name}\0{id_}", encode(item).decode()
        else:
            stored += name, encode(value).decode()
    arguments = lease.token, encode(after) if after else "", *map(msgspec.msgpack.encode, (stored, removed))
    return bool(redis().eval(_WRITE, 2, lease.key, key("state", area_id), *arguments))


def progress(area_id: int) -> About | None:
    """How far the area's state has got. None unless it is live."""
    return _if_live(redis().hget(key("state", area_id), _ABOUT))


def headlines(area_id: int, *names: str) -> dict[str, Any] | None:
    """Parts of the state that are no table, without the cost of reading it all. None unless it is live."""
    about, *values = redis().hmget(key("state", area_id), _ABOUT, *names)
    if _if_live(about) is None:
        return None
    return {name: value and msgspec.json.decode(value) for name, value in zip(names, values, strict=True)}


def read(area_id: int) -> tuple[About, bytes] | None:
    """The state as JSON. None unless it is live: an old state must never pass for the present."""
    fields: dict[bytes, bytes] = redis().hgetall(key("state", area_id))
    about = _if_live(fields.pop(_ABOUT, None))
    if about is None:
        return None
    state: dict[str, object] = {}
    tables: defaultdict[str, dict[str, msgspec.Raw]] = defaultdict(dict)
    for field in sorted(fields):
        name, in_table, id_ = field.decode().partition("\0")
        if in_table:
            tables[name][id_] = msgspec.Raw(fields[field])
        else:
            state[name] = msgspec.Raw(fields[field])
    return about, msgspec.json.encode({**state, **tables})


def current_state(area: Area) -> tuple[int, dict[str, Any]] | None:
    """The number of the last delta and the state after it, or None if the twin is not live."""
    found = read(area.pk)
    return found and (found[0].seq, msgspec.json.decode(found[1]))


def _if_live(stored: bytes | None) -> About | None:
    about = msgspec.json.decode(stored, type=About) if stored else None
    return about if about and is_live(about.clock) else None
