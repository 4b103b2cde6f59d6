"""The network file's tables and fields, as sentences name them."""

from twin.kernel.texts import Sentence, say, verbatim


def _by_english(*words: Sentence) -> dict[str, Sentence]:
    return {each: each for each in words}


_NOUNS = _by_english(
    say("track"), say("link"), say("switch"), say("buffer stop"),
    say("block"), say("beacon"), say("signal"), say("station"),
    say("yard sensor"), say("vehicle"), say("tracks"), say("links"),
    say("switches"), say("buffer stops"), say("blocks"), say("beacons"),
    say("signals"), say("stations"), say("yard sensors"), say("vehicles"),
    say("area"), say("km breaks"), say("geometry"), say("flanks"),
    say("flank"), say("platforms"), say("name"), say("timezone"),
    say("length"), say("line"), say("km"), say("speed limit"),
    say("positions"), say("detection"), say("spans"), say("offset"),
    say("direction"), say("location"), say("kind"), say("range"),
    say("region"), say("scale"), say("away"), say("axles"),
    say("front overhang"), say("rear overhang"), say("max speed"), say("max reverse speed"),
    say("acceleration"), say("braking"), say("detection delay"), say("clock tolerance"),
    say("cycle"), say("report timeout"), say("link timeout"), say("unknown margin"),
    say("top speed"), say("position tolerance"), say("gnss threshold"), say("scan timeout"),
    say("separation"),
)  # fmt: skip
VERBS = _by_english(say("added"), say("changed"), say("removed"), say("redrawn"))
# Whole, since a verb may have to agree with its noun.
HEADINGS = _by_english(
    say("Tracks added"), say("Tracks changed"), say("Tracks removed"),
    say("Links added"), say("Links changed"), say("Links removed"),
    say("Switches added"), say("Switches changed"), say("Switches removed"),
    say("Buffer stops added"), say("Buffer stops changed"), say("Buffer stops removed"),
    say("Blocks added"), say("Blocks changed"), say("Blocks removed"),
    say("Beacons added"), say("Beacons changed"), say("Beacons removed"),
    say("Signals added"), say("Signals changed"), say("Signals removed"),
    say("Stations added"), say("Stations changed"), say("Stations removed"),
    say("Yard sensors added"), say("Yard sensors changed"), say("Yard sensors removed"),
    say("Vehicles added"), say("Vehicles changed"), say("Vehicles removed"),
    say("Tracks redrawn"),
)  # fmt: skip


def noun(key: str) -> Sentence:
    words = key.replace("_", " ")
    return _NOUNS.get(words) or verbatim(words)
