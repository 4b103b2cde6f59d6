"""Places as a dispatcher would say them."""

from twin.kernel.texts import say, say_as
from twin.track.kilometres import format_km, km_at
from twin.track.network import Track


def describe(track: Track, offset: float) -> str:
    km = km_at(track, offset)
    return (
        say_as("place", "{metres:.0f} m along {track}", metres=offset, track=track.id)
        if km is None
        else say("km {km}", km=format_km(km))
    )
