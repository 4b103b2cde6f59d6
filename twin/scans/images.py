"""Pictures: the region is cut into tiles, and each is looked for along the track."""

import base64
import io
import warnings

import numpy as np
from msgspec import Struct
from PIL import Image

from twin.kernel.texts import say
from twin.scans.echoes import Array
from twin.scans.verdict import Finding, Unusable, threshold
from twin.track.network import YardSensor

MOST_PIXELS = 4_200_000  # a file of a few kilobytes can unpack to gigabytes
_ROWS, _COLUMNS = 4, 8  # of tiles
_MATCH = 0.5  # correlation
_TURNS = {"right": 0, "down": 1, "left": 2, "up": 3}

_DETAILED = 0.25  # of the tiles must show detail, or too few can vote
_TILE_ERROR = 0.1  # pixels to which a tile's shift is measured
_TOGETHER_PIXELS = 0.75  # within so many pixels, and
_TOGETHER = 0.012  # so many metres, two tiles have shifted alike
_LEAST_GROUP = 3  # tiles, and
_LEAST_SHARE = 0.15  # this share of them: fewer agree by chance
_SURE_GROUP = 6  # tiles, or
_SURE_SHARE = 0.3  # this share of them: more than a person covers
_STRIDE = 0.2  # metres: a shift beyond this may be somebody who has walked on
_FEW_STILL = 0.45  # unless less than this share of the tiles stands
_RIGID = 0.88  # a correlation that only a rigid body keeps after moving
_STANDING = 0.5  # of the tiles in place show that the vehicle is
_STEADY = 0.6  # likeness to the picture before: what is there now is not passing by
_GONE = 0.4  # of the tiles in place, at most, as the ground round a vehicle accounts for
_SMALL_HIGH = 48  # pixels of the small copy, which is stored:
_SMALL_WIDE = 64  # enough to know the scene again
_LEAST_SURROUNDINGS = 200  # of its pixels must lie outside the region to say anything
_SAME_SCENE = 0.3  # likeness there: the camera is neither turned nor covered
_DEAD = 0.5  # per cent of pixels at either end, which may be dead
_HOT = 99.5  # or hot
_BLACK = 20  # the grey that the low end becomes, and
_GREYS = 215  # how many follow: room is left for later pictures to be darker or brighter
_LEAST_LONG = 48  # pixels: six to a tile along the track
_LEAST_HIGH = 16  # and four across
_COARSEST = 0.015  # metres to a pixel after shrinking, so that 4 cm is still more than two
_SHRUNK_LONG = 128  # pixels that shrinking must leave along the track
_SHRUNK_HIGH = 64  # and at most leaves across it, where detail does not matter
_MOST_LONG = 768  # pixels compared, which bounds a picture's time
_DARK = 8  # greys added before the logarithm, or noise in black would count as contrast
_FLAT = 1e-3  # a mean slope that is no contrast at all
_LEAST_ENERGY = 0.02  # of a tile's edges, below which it is blank
_ROWS_APART = 3  # so far apart, two rows share none of the smoothing's noise
_CARRIED_ON = 0.22  # of that energy must be common to both rows
_TINY = 1e-9  # keeps a division finite
_LEAST_UNDER = 0.3  # of a tile's own energy: a blank place must not match by being blank
_FAR_PENALTY = 0.15  # of correlation, which a match pays in full
_FAR = 8  # from so many pixels off
_NO_PEAK = 9  # below any correlation


class Images(Struct, tag="image"):
    """Grey copies of the region, turned so that away from the sensor is to the right."""

    size: tuple[int, int]  # of the whole picture
    shape: tuple[int, int]
    scale: float
    reference: bytes
    latest: bytes
    surroundings: bytes  # a small copy of the whole reference

    @classmethod
    def begin(cls, image: str, sensor: YardSensor) -> "Images":
        picture = _decode(image)
        region, scale = _region(picture, sensor)
        if _textured(_edges(region)).mean() < _DETAILED:
            raise Unusable(say("The region shows too little detail: it is dark, dazzled or fogged."))
        return cls(picture.size, region.shape, scale, _pack(region), _pack(region), _pack(_small(picture)))

    def compare(self, image: str, sensor: YardSensor) -> Finding:
        picture = _decode(image)
        region, scale = _region(picture, sensor)
        if (picture.size, region.shape, scale) != (self.size, self.shape, self.scale):
            raise Unusable(say("The picture's size, region or scale has changed since the reference."))
        before, self.latest = _edges(self._unpack(self.latest)), _pack(region)
        reference, edges = _edges(self._unpack(self.reference)), _edges(region)
        used = _textured(reference)
        shifts, matches = (values[used] for values in _search(reference, edges))
        distances = shifts * self.scale
        matched = matches > _MATCH
        still = matched & (np.abs(distances) < threshold(_TILE_ERROR * self.scale))
        agree = (
            (np.abs(shifts[:, None] - shifts) < min(_TOGETHER_PIXELS, _TOGETHER / self.scale))
            & matched
            & (matched & ~still)[:, None]
        )
        group = agree[agree.sum(1).argmax()]
        columns = len(np.unique(np.nonzero(used)[1][group]))
        if group.sum() >= max(_LEAST_GROUP, _LEAST_SHARE * len(group)) and columns > 1:
            distance = float(np.median(distances[group]))
            if abs(distance) >= threshold(_TILE_ERROR * self.scale):
                sure = group.sum() >= _SURE_GROUP or group.mean() >= _SURE_SHARE or group.sum() > 2 * still.sum()
                # Somebody who has walked on matches far off too, but roughly, and leaves the rest in place.
                sure = (sure and (abs(distance) < _STRIDE or still.mean() < _FEW_STILL)) or (
                    matches[group] > _RIGID
                ).sum() > _LEAST_GROUP
                return Finding(
                    "moved" if sure else "shifted", distance, say("{n} tiles have shifted together.", n=group.sum())
                )
        if still.mean() >= _STANDING:
            return Finding("still", float(np.median(distances[still])))
        steady = _likeness(before, edges) > _STEADY and _textured(edges).mean() >= _DETAILED
        if steady and still.mean() < _GONE and self._same_surroundings(picture, sensor):
            return Finding("gone", None, say("The region shows something else, and its surroundings are as they were."))
        return Finding("missing", None, say("The vehicle is hidden or has gone, or the camera is blinded."))

    def is_noisy(self) -> bool:
        return True  # every camera has noise

    def _same_surroundings(self, picture: Image.Image, sensor: YardSensor) -> bool:
        then, now = (
            _edges(np.frombuffer(self.surroundings, np.uint8).reshape(_SMALL_HIGH, _SMALL_WIDE).astype(np.float64)),
            _edges(_small(picture)),
        )
        left, top, width, height = sensor.region or (0, 0, *self.size)
        x, y = (
            (np.arange(_SMALL_WIDE) + 0.5) * self.size[0] / _SMALL_WIDE,
            (np.arange(_SMALL_HIGH) + 0.5) * self.size[1] / _SMALL_HIGH,
        )
        outside = ~(((y >= top) & (y <= top + height))[:, None] & (x >= left) & (x <= left + width))
        return bool(outside.sum() > _LEAST_SURROUNDINGS) and _likeness(then[outside], now[outside]) > _SAME_SCENE

    def _unpack(self, packed: bytes) -> Array:
        return np.frombuffer(packed, np.uint8).reshape(self.shape).astype(np.float64)


def _decode(image: str) -> Image.Image:
    try:
        data = base64.b64decode(image.rpartition("base64,")[2])
        with warnings.catch_warnings(action="ignore"):
            picture = Image.open(io.BytesIO(data), formats=("PNG", "JPEG"))
            if picture.width * picture.height <= MOST_PIXELS:
                if not picture.mode.startswith("I"):
                    return picture.convert("L")
                deep = np.asarray(picture, np.float64)  # infrared cameras use a narrow band of 16 bits
                low, high = np.percentile(deep, [_DEAD, _HOT])
                return Image.fromarray(
                    np.clip(_BLACK + _GREYS * (deep - low) / max(high - low, 1), 0, 255).astype(np.uint8)
                )
    except Image.DecompressionBombError:
        pass
    except Exception as error:  # Pillow's decoders raise many kinds
        raise Unusable(say("The image is not a whole PNG or JPEG in base64.")) from error
    raise Unusable(say("The image has more than {n:,} pixels.", n=MOST_PIXELS))


def _region(picture: Image.Image, sensor: YardSensor) -> tuple[Array, float]:
    if sensor.scale is None:
        raise Unusable(
            say(
                "Sensor {sensor} has no `scale` in the track data, so its pictures cannot be measured.",
                sensor=sensor.id,
            )
        )
    left, top, width, height = sensor.region or (0, 0, *picture.size)
    if left + width > picture.width or top + height > picture.height:
        raise Unusable(
            say(
                "The sensor's region does not fit in a picture of {width} × {height}.",
                width=picture.width,
                height=picture.height,
            )
        )
    region = picture.crop((left, top, left + width, top + height)).rotate(90 * _TURNS[sensor.away], expand=True)
    if region.width < _LEAST_LONG or region.height < _LEAST_HIGH:
        raise Unusable(say("The region must be at least 48 pixels along the track and 16 across."))
    along = max(1, min(int(_COARSEST / sensor.scale), region.width // _SHRUNK_LONG))
    region = region.reduce((along, -(-region.height // _SHRUNK_HIGH)))
    spare = max(0, region.width - _MOST_LONG) // 2
    return np.asarray(region, np.float64)[:, spare : region.width - spare], sensor.scale * along


def _small(picture: Image.Image) -> Array:
    return np.asarray(picture.resize((_SMALL_WIDE, _SMALL_HIGH), Image.Resampling.BOX), np.float64)


def _pack(grey: Array) -> bytes:
    return grey.astype(np.uint8).tobytes()


def _edges(grey: Array) -> Array:
    """Contrast along the track, which light does not change. Softly capped, so that a shadow's edge cannot rule."""
    soft = np.pad(np.log(grey + _DARK), ((1, 1), (2, 2)), mode="edge")
    soft = soft[:-2] + soft[1:-1] + soft[2:]
    soft = soft[:, :-2] + 2 * soft[:, 1:-1] + soft[:, 2:]
    slope = soft[:, 2:] - soft[:, :-2]
    capped: Array = np.tanh(slope / (2 * np.abs(slope).mean() + _FLAT))
    return capped


def _tiles(values: Array) -> Array:
    height, width = values.shape[0] // _ROWS, values.shape[1] // _COLUMNS
    return values[: height * _ROWS, : width * _COLUMNS].reshape(_ROWS, height, _COLUMNS, width)


def _textured(edges: Array) -> np.typing.NDArray[np.bool_]:
    """The tiles with detail: unlike noise, it carries on from one row to the row three below."""
    tiles = _tiles(edges)
    energy = (tiles**2).mean((1, 3))
    return np.asarray(
        (energy > _LEAST_ENERGY)
        & ((tiles[:, _ROWS_APART:] * tiles[:, :-_ROWS_APART]).mean((1, 3)) > _CARRIED_ON * energy)
    )


def _likeness(one: Array, other: Array) -> float:
    return float((one * other).sum() / np.sqrt((one**2).sum() * (other**2).sum() + _TINY))


def _search(reference: Array, edges: Array) -> tuple[Array, Array]:
    """For each tile, its shift in pixels and its correlation there."""
    tiles = _tiles(reference)
    _, height, _, width = tiles.shape
    bands = np.pad(edges[: height * _ROWS], ((0, 0), (width, width))).reshape(_ROWS, height, -1)
    length = bands.shape[2]
    spectra = np.einsum("rhcf,rhf->rcf", np.fft.rfft(tiles, length).conj(), np.fft.rfft(bands))
    products = np.fft.irfft(spectra, length)[..., : length - width]
    total = np.pad((bands**2).sum(1).cumsum(1), ((0, 0), (1, 0)))
    under = (total[:, width:] - total[:, :-width])[:, None, :-1]
    own = (tiles**2).sum((1, 3))[..., None]
    likeness = products / np.sqrt(own * np.maximum(under, _LEAST_UNDER * own) + _TINY)
    home = width * (1 + np.arange(_COLUMNS))[:, None]
    # Ribs and windows repeat, so a far match must be clearly better than a near one.
    far = np.abs(np.arange(length - width) - home)
    inner = likeness[..., 1:-1]
    peaks = (inner >= likeness[..., :-2]) & (inner >= likeness[..., 2:])
    best = (
        np.where(peaks, inner - _FAR_PENALTY * np.minimum(far[:, 1:-1] / _FAR, 1), -_NO_PEAK).argmax(2)[..., None] + 1
    )
    left, peak, right = (np.take_along_axis(likeness, best + side, 2)[..., 0] for side in (-1, 0, 1))
    fraction = np.clip(0.5 * (right - left) / np.maximum(2 * peak - left - right, _TINY), -0.5, 0.5)
    return (best - home)[..., 0] + fraction, peak
