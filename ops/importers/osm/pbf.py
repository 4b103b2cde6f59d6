"""OpenStreetMap's binary format. An extract may hold a whole city, of which only the railway is kept in memory."""

from collections.abc import Iterator

import osmium

from ops.importers.findings import Progress, TrackFileError
from ops.importers.osm.extract import Extract
from twin.kernel.texts import say

LARGEST_UNPACKED = 500 * 2**20
MOST_NODES = 1_000_000
_KEYS = ("railway", "railway:position", "public_transport")


def read_pbf(data: bytes, extract: Extract, progress: Progress) -> None:
    try:
        if _unpacked_size(memoryview(data)) > LARGEST_UNPACKED:
            raise TrackFileError(
                say("it unpacks to more than {size} MB. Cut out a smaller area.", size=LARGEST_UNPACKED // 2**20)
            )
        _read(data, extract, progress)
    except TrackFileError:
        raise
    except (RuntimeError, ValueError, IndexError, KeyError):
        raise TrackFileError(say("this PBF file is damaged or cut short. Download it again.")) from None


def _read(data: bytes, extract: Extract, progress: Progress) -> None:
    def scan(kinds: osmium.osm.osm_entity_bits) -> osmium.FileProcessor:
        return osmium.FileProcessor(osmium.io.FileBuffer(data, "pbf"), kinds)

    count = 0
    for thing in scan(osmium.osm.NODE | osmium.osm.WAY).with_filter(osmium.filter.KeyFilter(*_KEYS)):
        if isinstance(thing, osmium.osm.Way):
            count += len(thing.nodes) + 1
            extract.add_way(str(thing.id), [node.ref for node in thing.nodes], dict(thing.tags))
            extract.points |= {node.ref: (node.lon, node.lat) for node in thing.nodes if node.location.valid()}
        elif isinstance(thing, osmium.osm.Node) and thing.location.valid():
            count += 1
            extract.add_node(thing.id, (thing.lon, thing.lat), dict(thing.tags))
        if count > MOST_NODES:
            raise TrackFileError(say("it holds more than {n:,} railway nodes. Cut out a smaller area.", n=MOST_NODES))
    progress(0.2, say("Finding the railway's nodes"))
    # osmium's own id filter takes memory by the range of ids that it spans: hundreds of megabytes for one city.
    wanted = {node for way in extract.ways.values() for node in way.nodes}
    for thing in scan(osmium.osm.NODE):
        if thing.id in wanted and isinstance(thing, osmium.osm.Node) and thing.location.valid():
            extract.points[thing.id] = (thing.lon, thing.lat)


def _unpacked_size(data: memoryview) -> int:
    """Each block states its size, and osmium holds it to that."""
    total = at = 0
    while at < len(data):
        start = at + 4 + int.from_bytes(data[at : at + 4])
        at = start + dict(_numbers(data[at + 4 : start]))[3]
        total += max((size for field, size in _numbers(data[start:at]) if field == 2), default=at - start)
    return total


def _numbers(message: memoryview) -> Iterator[tuple[int, int]]:
    """The whole-number fields of a protocol buffer that has only those and strings, and few of them."""
    at = 0

    def varint() -> int:
        nonlocal at
        value = 0
        for shift in range(0, 70, 7):
            value |= (message[at] & 0x7F) << shift
            at += 1
            if message[at - 1] < 0x80:
                break
        return value

    for _ in range(16):
        if at >= len(message):
            return
        key, value = varint(), varint()
        if key & 7:
            at += value
        else:
            yield key >> 3, value
    raise ValueError
