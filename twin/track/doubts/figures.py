"""Figures that are allowed but unlikely, often because of the wrong unit."""

from collections.abc import Iterator

from twin.track.checks import SLACK
from twin.track.findings import Finding
from twin.track.network import Network

FASTEST = 100.0  # metres a second: 360 km/h


def margins(network: Network) -> Iterator[Finding]:
    rules, kind = network.rules, "Rules that do not fit"
    for vehicle in network.vehicles:
        needed = vehicle.front_overhang + vehicle.max_speed * rules.detection_delay
        if (margin := rules.unknown_margin) is not None and margin < needed - SLACK:
            text = f"`unknown_margin` is {margin:g} m, but vehicle {vehicle.id} needs {needed:g} m when it is silent."
            yield Finding(kind, "rules", vehicle.id, text, "Raise it, or leave it out to have it worked out.")
    if rules.report_timeout < rules.cycle:
        text = "`report_timeout` is shorter than `cycle`, so a train's report is stale before the next is due."
        yield Finding(kind, "rules", "report_timeout", text, "Make it several cycles long.")


def speeds(network: Network) -> Iterator[Finding]:
    given = [("tracks", f"Track {t.id}", t.id, t.speed_limit or 0.0) for t in network.tracks]
    given += [("vehicles", f"Vehicle {v.id}", v.id, v.max_speed) for v in network.vehicles]
    for table, what, name, speed in given:
        if speed >= FASTEST:
            text = f"{what} has a speed of {speed:g} m/s, which is {speed * 3.6:.0f} km/h."
            yield Finding("Unlikely speeds", table, name, text, f"If {speed:g} km/h was meant, give {speed / 3.6:.1f}.")


def kilometres(network: Network) -> Iterator[Finding]:
    for track in network.tracks:
        if track.km is None:
            continue
        marks = [track.km[0], *(km for _, *jump in sorted(track.km_breaks) for km in jump), track.km[1]]
        run = 1000 * sum(abs(b - a) for a, b in zip(marks[::2], marks[1::2], strict=True))
        if abs(run - track.length) > 25 + track.length / 10:
            text = f"Track {track.id} is {track.length:g} m long, but its kilometres cover {run:.0f} m."
            mend = "Correct them, or add the mileage break: drivers report their place by them."
            place = (track.id, track.length / 2)
            yield Finding("Kilometres that do not fit the length", "tracks", track.id, text, mend, place)


def stations(network: Network) -> Iterator[Finding]:
    for station in network.stations:
        if not station.platforms and not station.location:
            text = f"Station {station.id} is nowhere on the track, so no train is seen to call there."
            yield Finding("Stations with no place", "stations", station.id, text, "Give it a platform or a location.")
