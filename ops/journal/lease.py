"""The doorbell and the lease: who applies an area's journal, and how they learn that there is more.

A lease only saves wasted work. What keeps two writers apart is the fence in the database (writer.py).
"""

import logging
import secrets
import threading
import time
from contextlib import suppress

from celery import current_app
from kombu.exceptions import OperationalError
from redis import RedisError

from ops.journal.broker import QUEUE, key, redis

log = logging.getLogger(__name__)

LEASE_MS = 2000  # how long a dead worker keeps its area
REQUEUE_MS = 2000  # a task that has not started by then is taken as lost, and sent again
HUNG_AFTER = 120  # seconds without progress after which a worker stops renewing
WAITING = key("waiting")  # areas that have a task queued, by when it was sent

_NOW = "local time = redis.call('TIME') local now = time[1] * 1000 + math.floor(time[2] / 1000) "
_RING = f"""{_NOW}
    if redis.call('EXISTS', KEYS[1]) == 0 then
        redis.call('RPUSH', KEYS[1], 1)
        redis.call('PEXPIRE', KEYS[1], 60000)
    end
    -- Keys expire by Redis's wall clock. If that was set back, a dead worker's lease would last as much longer.
    if redis.call('PTTL', KEYS[2]) > {LEASE_MS} then redis.call('PEXPIRE', KEYS[2], {LEASE_MS}) end
    if redis.call('EXISTS', KEYS[2]) == 1 then return 0 end
    local sent = redis.call('ZSCORE', KEYS[3], ARGV[1])
    if sent and math.abs(now - sent) < {REQUEUE_MS} then return 0 end
    redis.call('ZADD', KEYS[3], now, ARGV[1])
    return 1
"""
# A free slot starts a task within milliseconds, so one that has waited longer has found none.
_CROWDED = f"{_NOW} return redis.call('ZCOUNT', KEYS[1], now - {2 * REQUEUE_MS}, now - 20)"
_IF_MINE = "if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end "
_RENEW = f"{_IF_MINE} return redis.call('PEXPIRE', KEYS[1], {LEASE_MS})"
_RELEASE = f"{_IF_MINE} redis.call('DEL', KEYS[1]) return redis.call('EXISTS', KEYS[2])"


def ring(area_id: int) -> None:
    """Tell the area's worker that the journal has grown, or ask for a worker if it has none."""
    if redis().eval(_RING, 3, key("bell", area_id), key("lease", area_id), WAITING, area_id):
        current_app.send_task("journal.apply", (area_id,), queue=QUEUE, retry=False)


def ring_if_possible(area_id: int) -> None:
    """For events that are safely on disk: without Redis they wait for the sweep, and the sender need not know."""
    with suppress(RedisError, OperationalError):
        ring(area_id)


def others_wait() -> bool:
    """Whether some area is waiting for a worker's slot."""
    return bool(redis().eval(_CROWDED, 1, WAITING))


class Lease:
    def __init__(self, area_id: int) -> None:
        self._area_id = area_id
        self._bell = key("bell", area_id)
        self._ended = threading.Event()
        self._progress = time.monotonic()
        self.key = key("lease", area_id)
        self.token = secrets.token_hex(16)

    def take(self) -> bool:
        with redis().pipeline() as step:
            taken, _ = step.set(self.key, self.token, nx=True, px=LEASE_MS).zrem(WAITING, self._area_id).execute()
        if taken:
            # From a thread, so that the lease can be short although a recovery may be long.
            threading.Thread(target=self._keep, name="lease", daemon=True).start()
        return bool(taken)

    def held(self) -> bool:
        self._progress = time.monotonic()
        return not self._ended.is_set()

    def wait_for_bell(self, seconds: float) -> bool:
        return redis().blpop([self._bell], timeout=seconds) is not None

    def release(self) -> bool:
        """True if a bell is pending. It rang while the lease was held and so queued no task: the caller must."""
        self._ended.set()
        return bool(redis().eval(_RELEASE, 2, self.key, self._bell, self.token))

    def _keep(self) -> None:
        try:
            while not self._ended.wait(LEASE_MS / 4000) and time.monotonic() - self._progress < HUNG_AFTER:
                if not redis().eval(_RENEW, 1, self.key, self.token):
                    break
        except RedisError as error:
            log.warning("Could not renew the lease of area %s: %s", self._area_id, error)
        self._ended.set()
