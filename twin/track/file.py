"""Reading and writing the network file."""

import difflib
import json
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import msgspec

from twin.kernel.texts import in_a_row, say
from twin.track import checks
from twin.track import network as schema
from twin.track.doubts.figures import margins
from twin.track.network import FORMAT, Network

_LISTS: dict[str, type[schema.Element]] = {
    "tracks": schema.Track,
    "switches": schema.Switch,
    "blocks": schema.Block,
    "beacons": schema.Beacon,
    "signals": schema.Signal,
    "stations": schema.Station,
    "yard_sensors": schema.YardSensor,
    "vehicles": schema.Vehicle,
}
_SHOWN = 10


class NetworkError(ValueError):
    """The file is not a usable network. `problems` holds one sentence for each cause."""

    def __init__(self, problems: list[str]) -> None:
        more = say("And {n} more.", n=len(problems) - _SHOWN) if len(problems) > _SHOWN else ""
        super().__init__(in_a_row(*problems[:_SHOWN], more))
        self.problems = problems


def load_network(data: bytes | Mapping[str, Any], warn: Callable[[str], None] | None = None) -> Network:
    """Read and check a network. What is odd but usable goes to `warn`."""
    try:
        raw = msgspec.json.decode(data) if isinstance(data, bytes) else data
    except (ValueError, RecursionError) as error:
        raise NetworkError([say("Not valid JSON: {error}.", error=error)]) from None
    if not isinstance(raw, Mapping):
        raise NetworkError([say("A network file is one JSON object with `format`, `id` and `tracks`.")])
    if "format" in raw and raw["format"] != FORMAT:
        raise NetworkError(
            [say("`format` is {given!r}; this release reads format {known}.", given=raw["format"], known=FORMAT)]
        )
    try:
        network = msgspec.convert(raw, Network)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise NetworkError([say("{problem}.", problem=schema.in_plain_words(error))]) from None
    if problems := [str(error) for error in checks.errors(network)]:
        raise NetworkError(problems)
    if warn:
        for warning in (*_unknown_keys(raw), *map(str, margins(network))):
            warn(warning)
    return network


def dump_network(network: Network) -> dict[str, Any]:
    """The network as plain JSON values, ready to be written as a file."""
    plain: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(network))
    return plain


def network_text(network: Network) -> str:
    """The file itself. One element a line is easy to read, search and compare."""

    def written(value: object, top: bool = False) -> str:
        if top and isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"    {written(element)}" for element in value) + "\n  ]"
        return json.dumps(value, ensure_ascii=False)

    entries = (f"  {written(key)}: {written(value, top=True)}" for key, value in dump_network(network).items())
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _unknown_keys(raw: Mapping[str, Any]) -> Iterator[str]:
    # A misspelt `buffer_stops` or `detection_delay` would otherwise pass in silence.
    places: list[tuple[str, Mapping[str, Any], type[schema.Element]]] = [
        (say("the file"), raw, Network),
        ("`rules`", raw.get("rules", {}), schema.Rules),
    ]
    places += [(f"`{key}`", item, kind) for key, kind in _LISTS.items() for item in raw.get(key, ())]
    seen = set()
    for place, item, kind in places:
        known = kind.__struct_encode_fields__
        for key in item if isinstance(item, Mapping) else ():
            if key not in known and (place, key) not in seen:
                seen.add((place, key))
                close = difflib.get_close_matches(key, known, 1)
                yield in_a_row(
                    say("Unknown key `{key}` in {place} is ignored.", key=key, place=place),
                    say("Did you mean `{name}`?", name=close[0]) if close else "",
                )
