"""Places as a dispatcher would say them."""

from twin.track.kilometres import format_km, km_at
from twin.track.network import Track


def describe(track: Track, offset: float) -> str:
    km = km_at(track, offset)
    return f"{offset:.0f} m along {track.id}" if km is None else f"km {format_km(km)}"
