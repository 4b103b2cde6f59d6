"""From the worker to the sockets, through the channel layer."""

import asyncio
import hashlib
import threading
from typing import Any

import msgspec
from channels.layers import get_channel_layer

from ops.journal import live
from ops.journal.lease import Lease
from ops.journal.replica import Replica
from twin.feed import Feed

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


class Screens:
    """Keeps the stored state and the dashboards in step with one replica."""

    def __init__(self, replica: Replica) -> None:
        self._replica = replica
        self._feed: Feed | None = None
        self._shown: live.About | None = None

    def update(self, lease: Lease) -> None:
        replica, shown = self._replica, self._shown
        if not live.is_live(replica.twin.now):
            return  # working through a backlog: screens must go on saying that they are stale
        group = screens_group(replica.area_id)
        about = live.About(replica.position, replica.revision.number, replica.position, replica.twin.now)
        self._shown = None  # if anything below fails, start again from a whole state
        if self._feed and shown and shown.revision == about.revision:
            changes, following = self._feed.delta(), about._replace(seq=shown.seq + 1)
            if live.write(replica.area_id, lease, following, changes, after=shown):
                frame = msgspec.json.encode({"type": "delta", "seq": following.seq, "changes": changes})
                announce(group, {"type": "delta", "seq": following.seq, "frame": frame.decode()})
                self._shown = following
                return
        # Every delta covers at least one event, so numbering on from the position never reuses a number.
        self._feed = Feed(replica.twin)
        if live.write(replica.area_id, lease, about, self._feed.shown, after=None):
            announce(group, {"type": "snapshot", "seq": about.seq})
            self._shown = about
