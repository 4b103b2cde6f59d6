"""From the worker to the sockets, through the channel layer."""

import asyncio
import hashlib
import threading
from typing import Any, NamedTuple

import msgspec
from channels.layers import get_channel_layer

from ops.journal import live
from ops.journal.lease import Lease
from ops.journal.replica import Replica
from twin.feed import Feed
from twin.kernel.outcome import Json

_thread = threading.local()


def screens_group(area_id: int) -> str:
    return f"screens.{area_id}"


def gateway_group(area_id: int, name: str) -> str:
    # Hashed, because a group's name may hold only a few ASCII characters.
    return f"gateway.{area_id}.{hashlib.sha256(name.encode()).hexdigest()[:32]}"


def announce(group: str, message: dict[str, Any]) -> None:
    # One loop for the life of the thread: async_to_sync would connect to Redis anew for every message.
    if not hasattr(_thread, "loop"):
        _thread.loop = asyncio.new_event_loop()
    _thread.loop.run_until_complete(asyncio.wait_for(get_channel_layer().group_send(group, message), 2))


class Update(NamedTuple):
    state: Json  # whole, as the feed keeps it
    changes: bytes | None  # since the update before, as JSON; None if this one starts afresh


class Screens:
    """Keeps the stored state and the dashboards in step with one replica."""

    def __init__(self, replica: Replica) -> None:
        self._replica = replica
        self._feed: Feed | None = None
        self._revision = replica.revision
        self._shown: live.About | None = None
        self._waiting: tuple[Update, Json] | None = None

    def prepare(self) -> Update | None:
        """What `send` will show, so that it can be stored first."""
        replica = self._replica
        if self._waiting:  # it was never sent
            self._waiting = self._shown = None
        if not live.is_live(replica.twin.now):
            return None  # working through a backlog: screens must go on saying that they are stale
        if self._feed and self._revision == replica.revision:
            delta = self._feed.delta()
            self._waiting = Update(self._feed.shown, msgspec.json.encode(delta)), delta
        else:
            self._feed, self._revision = Feed(replica.twin), replica.revision
            self._waiting = Update(self._feed.shown, None), {}
        return self._waiting[0]

    def send(self, lease: Lease) -> None:
        if self._waiting is None:
            return
        replica, shown, (update, delta) = self._replica, self._shown, self._waiting
        group = screens_group(replica.area_id)
        about = live.About(replica.position, replica.revision.number, replica.position, replica.twin.now)
        self._waiting = self._shown = None  # if anything below fails, start again from a whole state
        if shown and update.changes is not None:
            following = about._replace(seq=shown.seq + 1)
            if live.write(replica.area_id, lease, following, delta, after=shown):
                frame = {"type": "delta", "seq": following.seq, "changes": msgspec.Raw(update.changes)}
                announce(group, {"type": "delta", "seq": following.seq, "frame": msgspec.json.encode(frame).decode()})
                self._shown = following
                return
        # Every delta covers at least one event, so numbering on from the position never reuses a number.
        if live.write(replica.area_id, lease, about, update.state, after=None):
            announce(group, {"type": "snapshot", "seq": about.seq})
            self._shown = about
