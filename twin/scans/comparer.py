"""One watch's scans go in, one at a time; verdicts come out."""

import hashlib
from typing import Self

import msgspec
from msgspec import Struct
from threadpoolctl import ThreadpoolController

from twin.features.yard.events import Scan
from twin.kernel.texts import english, say
from twin.scans.images import Images
from twin.scans.profiles import Profiles
from twin.scans.verdict import Finding, Unusable, Verdict
from twin.track.network import YardSensor

_REMEMBERED_FRAMES = 8  # a stuck camera may go round its buffer
_THREADS = ThreadpoolController()

_FAR_OFF = 1  # metres of a shift that is as good as the vehicle having gone
_SAME_AGAIN = 0.7  # of the earlier distance: two measurements of one shift differ by less


class Comparer(Struct):
    """`near`, `far` and `error` are the twin's word on the vehicle's range; `timeout` is the area's `scan_timeout`."""

    near: float
    far: float
    error: float
    timeout: float = 30.0
    method: Profiles | Images | None = None
    frames: list[bytes] = []
    doubt: tuple[str, float | None, int] | None = None  # the finding that awaits confirmation, and how often it came
    moved: bool = False
    seen_at: float | None = None
    judged_at: float | None = None

    def judge(self, scan: Scan, sensor: YardSensor) -> Verdict:
        """Never raises for a bad scan. Once `moved`, every later verdict says so."""
        # The matrices are small: more threads would only spin, and take the twin's processor.
        with _THREADS.limit(limits=1, user_api="blas"):
            return self._judge(scan, sensor)

    def dumps(self) -> bytes:
        return msgspec.msgpack.encode(self, enc_hook=english)

    @classmethod
    def loads(cls, data: bytes) -> Self:
        """Raises ValueError if the data is not from `dumps`."""
        return msgspec.msgpack.decode(data, type=cls)

    def _judge(self, scan: Scan, sensor: YardSensor) -> Verdict:
        # A scan that was overtaken may show a movement, but neither settles nor raises a doubt.
        late = self.judged_at is not None and scan.at < self.judged_at
        self.judged_at = max(scan.at, self.judged_at or scan.at)
        try:
            if self.method is None:
                self._begin(scan, sensor)
                self.seen_at = scan.at
                self._is_repeat(scan)
                return Verdict(False, 0.0, True, reference=True)
            finding = self._compare(self.method, scan, sensor)
        except Unusable as why:
            suspect = self.method is None or (self.doubt is not None and self._recent(scan.at))  # or never yet seen
            return Verdict(self.moved, None, False, suspect, str(why))
        doubt = self.doubt
        verdict = self._settle(finding, scan.at)
        if late:
            self.doubt = doubt
        return verdict

    def _begin(self, scan: Scan, sensor: YardSensor) -> None:
        if scan.samples and scan.step:
            self.method = Profiles.begin(scan.start, scan.step, scan.samples, self.near, self.far, self.error)
        else:
            self.method = Images.begin(scan.image or "", sensor)

    def _compare(self, method: Profiles | Images, scan: Scan, sensor: YardSensor) -> Finding:
        if self._is_repeat(scan) and method.is_noisy():
            raise Unusable(say("The sensor is frozen: it has sent this very frame before, noise and all."))
        if isinstance(method, Profiles) and scan.samples and scan.step:
            return method.compare(scan.start, scan.step, scan.samples)
        if isinstance(method, Images) and scan.image:
            return method.compare(scan.image, sensor)
        raise Unusable(say("A picture and a range profile cannot be compared."))

    def _is_repeat(self, scan: Scan) -> bool:
        frame = hashlib.blake2b(msgspec.msgpack.encode(scan.image or scan.samples), digest_size=8).digest()
        repeat = frame in self.frames
        if not repeat:
            self.frames = [*self.frames, frame][-_REMEMBERED_FRAMES:]
        return repeat

    def _settle(self, finding: Finding, at: float) -> Verdict:
        kind, distance, reason = finding
        times = 1
        if self.doubt and self.doubt[0] == kind and _alike(self.doubt[1], distance):
            times += self.doubt[2]
        elif self.doubt and (self.doubt[0], kind) == ("shifted", "gone") and abs(self.doubt[1] or 0) > _FAR_OFF:
            times += 1  # both say that it has left its place
        self.doubt = None if kind == "still" else (kind, distance, times)
        self.moved = self.moved or kind == "moved" or (kind in ("shifted", "gone") and times > 1)
        watching = kind != "missing" and (kind != "gone" or self.moved)
        if watching:
            self.seen_at = max(at, self.seen_at or at)
        suspect = kind != "still" and not self.moved and self._recent(at)
        return Verdict(self.moved, None if distance is None else round(distance, 4), watching, suspect, reason)

    def _recent(self, at: float) -> bool:
        """A vehicle out of sight may have been towed. Once the gap is long the twin distrusts it anyway."""
        return self.seen_at is not None and at - self.seen_at <= self.timeout


def _alike(earlier: float | None, later: float | None) -> bool:
    """The same distance again, or further the same way."""
    if earlier is None or later is None:
        return True
    return earlier * later > 0 and abs(later) > _SAME_AGAIN * abs(earlier)
