"""A block's table as the outside sees it."""

from twin.discrimination.protection import of_everything_else
from twin.memory import Table
from twin.outcome import Json
from twin.railway import Railway
from twin.track.interval import intersection, to_json


def table(railway: Railway, block: str) -> Json:
    found = railway.memory.tables.get(block) or Table()
    reservations = [
        {"train": r.train, "entry": r.entry, "exit": r.exit, "share": list(r.share), "authorised": r.authorised}
        | ({"slot": list(r.slot)} if r.slot else {})
        for r in found.reservations
    ]
    return {"version": found.version, "reservations": reservations}


def table_for(railway: Railway, block: str, train: str) -> Json:
    """The table, with all else that a train needs to work out its authority in this block."""
    track = railway.graph.track_of([block])
    obstacles = [
        {"train": name, "s2": to_json(inside)}
        for name, s2 in of_everything_else(railway, train, [block])
        if (inside := intersection(s2, track))
    ]
    closed = [str(holder) for holder in railway.holds.of_block(block) if holder.kind != "reservation"]
    state = railway.blocks[block].state
    return {
        "block": block,
        **table(railway, block),
        "state": state,
        "obstacles": obstacles,
        "closed": closed,
        "as_of": railway.now,
        # The messages that announce these can be lost, and so can the answer to a request that succeeded.
        "holds": [holder.id for holder in railway.holds.of_train(train) if holder.kind == "reservation"],
        "discriminated": train in railway.trains and railway.trains[train].discriminated,
        "mode": railway.memory.mode,
    }


def authority(railway: Railway, train: str) -> Json:
    found = railway.memory.authorities.get(train)
    waiting = found and found.waiting
    return {
        "authority": to_json(found.spans) if found else [],
        "waiting": {"why": waiting.why, "for": waiting.other, "block": waiting.block} if waiting else None,
    }
