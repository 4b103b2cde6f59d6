"""Small networks for tests of everything around the twin."""

from typing import Any


def plain_line() -> dict[str, Any]:
    """Three counted blocks A, B and C of 1 km each, and one vehicle."""
    return {
        "format": 1,
        "id": "line",
        "tracks": [{"id": "t1", "length": 3000}],
        "blocks": [
            {"id": name, "detection": "axle_counter", "spans": [{"track": "t1", "from": at, "to": at + 1000}]}
            for name, at in (("A", 0), ("B", 1000), ("C", 2000))
        ],
        "vehicles": [
            {"id": "101", "length": 40, "axles": 4, "front_overhang": 2, "rear_overhang": 3}
            | {"max_speed": 25, "max_reverse_speed": 5, "acceleration": 0.8, "braking": 0.9}
        ],
    }


def one_of_everything() -> dict[str, Any]:
    """Uses every field of the network file, none at its default, and awkward text."""
    rules = {"detection_delay": 3, "clock_tolerance": 2, "cycle": 2, "report_timeout": 11, "link_timeout": 31}
    rules |= {"unknown_margin": 90, "top_speed": 30, "position_tolerance": 0, "gnss_threshold": 21}
    return plain_line() | {
        "id": "everything",
        "name": "Ås <b>&</b> “Øst”",
        "timezone": "Europe/Oslo",
        "rules": rules | {"scan_timeout": 32, "separation": 22},
        "tracks": [
            {"id": "t1", "length": 3000, "name": "Main", "line": "L1", "km": [13.2, 0], "speed_limit": 27.8}
            | {"km_breaks": [[1000, 12.2, 2]], "geometry": [[10.0, 60.0], [10.0, 60.027]]},
            *({"id": name, "length": 100.125} for name in ("z:end", "a", "b", "c")),
        ],
        "links": [["b:end", "c:end"]],
        "switches": [
            {
                "id": "w1",
                "positions": {"straight": [["t1:end", "z:end:start"]], "branch": [["t1:end", "a:start"]]},
                "flank": {"straight": {"trap": "off"}},
            },
            {"id": "trap", "positions": {"on": [["a:end", "b:start"]], "off": []}},
        ],
        "buffer_stops": ["z:end:end", "c:start"],
        "beacons": [{"id": "b1", "track": "t1", "offset": 0}],
        "signals": [{"id": "s1", "name": "Home", "track": "t1", "offset": 2900, "direction": "up"}],
        "stations": [
            {"id": "as", "name": "Ås", "platforms": [{"id": "1", "track": "t1", "from": 10, "to": 110.5}]},
            {"id": "halt", "location": {"track": "t1", "offset": 0}},
        ],
        "yard_sensors": [
            {"id": "y1", "kind": "radar", "track": "c", "offset": 0, "direction": "up", "range": 80, "mode": "query"}
            | {"region": [1, 2, 30, 40], "scale": 0.01, "away": "left"}
        ],
    }
