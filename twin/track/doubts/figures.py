"""Figures that are allowed but unlikely, often because of the wrong unit."""

from collections.abc import Iterator

from twin.kernel.texts import say
from twin.track.checks import SLACK
from twin.track.findings import Finding
from twin.track.network import Network

FASTEST = 100.0  # metres a second: 360 km/h


def margins(network: Network) -> Iterator[Finding]:
    rules, kind = network.rules, say("Rules that do not fit")
    for vehicle in network.vehicles:
        needed = vehicle.front_overhang + vehicle.max_speed * rules.detection_delay
        if (margin := rules.unknown_margin) is not None and margin < needed - SLACK:
            text = say(
                "`unknown_margin` is {margin:g} m, but vehicle {vehicle} needs {needed:g} m when it is silent.",
                margin=margin,
                vehicle=vehicle.id,
                needed=needed,
            )
            yield Finding(kind, "rules", vehicle.id, text, say("Raise it, or leave it out to have it worked out."))
    if rules.report_timeout < rules.cycle:
        text = say("`report_timeout` is shorter than `cycle`, so a train's report is stale before the next is due.")
        yield Finding(kind, "rules", "report_timeout", text, say("Make it several cycles long."))


def speeds(network: Network) -> Iterator[Finding]:
    given = [("tracks", say("Track {name}", name=t.id), t.id, t.speed_limit or 0.0) for t in network.tracks]
    given += [("vehicles", say("Vehicle {name}", name=v.id), v.id, v.max_speed) for v in network.vehicles]
    for table, what, name, speed in given:
        if speed >= FASTEST:
            text = say(
                "{what} has a speed of {speed:g} m/s, which is {kmh:.0f} km/h.", what=what, speed=speed, kmh=speed * 3.6
            )
            yield Finding(
                say("Unlikely speeds"),
                table,
                name,
                text,
                say("If {kmh:g} km/h was meant, give {speed:.1f}.", kmh=speed, speed=speed / 3.6),
            )


def kilometres(network: Network) -> Iterator[Finding]:
    for track in network.tracks:
        if track.km is None:
            continue
        marks = [track.km[0], *(km for _, *jump in sorted(track.km_breaks) for km in jump), track.km[1]]
        run = 1000 * sum(abs(b - a) for a, b in zip(marks[::2], marks[1::2], strict=True))
        if abs(run - track.length) > 25 + track.length / 10:
            text = say(
                "Track {track} is {length:g} m long, but its kilometres cover {run:.0f} m.",
                track=track.id,
                length=track.length,
                run=run,
            )
            mend = say("Correct them, or add the mileage break: drivers report their place by them.")
            place = (track.id, track.length / 2)
            yield Finding(say("Kilometres that do not fit the length"), "tracks", track.id, text, mend, place)


def stations(network: Network) -> Iterator[Finding]:
    for station in network.stations:
        if not station.platforms and not station.location:
            text = say(
                "Station {station} is nowhere on the track, so no train is seen to call there.", station=station.id
            )
            yield Finding(
                say("Stations with no place"), "stations", station.id, text, say("Give it a platform or a location.")
            )
