"""Networks of the shapes that trip up a traffic maker."""

from itertools import pairwise

from twin.track.file import load_network


def _network(name, lengths, cut=None, detection="axle_counter", **more):
    """`cut` is the length of a block; without it there are none."""
    blocks = [
        {"id": f"{track}{n}", "detection": detection, "spans": [{"track": track, "from": start, "to": end}]}
        for track, length in lengths.items()
        for n, (start, end) in enumerate(pairwise([*range(0, length, cut), length] if cut else []))
    ]
    tracks = [{"id": track, "length": length} for track, length in lengths.items()]
    return load_network({"format": 1, "id": name, "tracks": tracks, "blocks": blocks, **more})


def _switch(name, toe, normal, reverse):
    return {"id": name, "positions": {"normal": [[toe, normal]], "reverse": [[toe, reverse]]}}


_SCRAPS = {f"s{n}-": 25 for n in range(30)}
_SLIP = {
    "id": "slip",
    "positions": {
        "straight": [["a:end", "c:start"], ["b:end", "d:start"]],
        "curved": [["a:end", "d:start"], ["b:end", "c:start"]],
    },
}

AWKWARD = {
    network.id: network
    for network in (
        _network("no-blocks", {"a": 3000}),
        _network("one-block", {"a": 1500}, 1500, buffer_stops=["a:start", "a:end"]),
        _network("ring", {"a": 2000}, 400, links=[["a:end", "a:start"]]),
        _network("end-to-end", dict.fromkeys("abc", 600), 300, links=[["a:end", "b:end"], ["b:start", "c:start"]]),
        _network("apart", {"a": 1200, "b": 1200, "speck": 5}, 300),
        _network("short-blocks", {"a": 900}, 12),
        _network("short-circuits", {"a": 900}, 12, "track_circuit"),
        _network("short-tracks", _SCRAPS, 25, links=[[f"{a}:end", f"{b}:start"] for a, b in pairwise(_SCRAPS)]),
        _network("balloon", {"a": 1200, "b": 600}, 300, switches=[_switch("w", "a:end", "b:start", "b:end")]),
        _network("slip", dict.fromkeys("abcd", 600), 300, switches=[_SLIP]),
    )
}
