"""A block has turned vacant. "Left" can arrive before "entered", so nothing is let go until we have heard the rest."""

from collections.abc import Callable

from twin.features.trains import envelope, presence
from twin.kernel.hook import Hook
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import BlockState, TrainState, Vacating
from twin.track.graph import Piece
from twin.track.walk import Lie

LEFT_THE_AREA = Hook[Callable[[Railway, str], object]]()  # a train, by a border
_RETRY = 0.2  # seconds between looks at a block that waits for a silent gateway


def begin(railway: Railway, name: str, at: float, protected: bool, stranger: bool) -> None:
    block = railway.blocks[name]
    if earlier := block.vacating:
        protected, stranger = protected or earlier.protected, stranger or earlier.stranger
    block.vacating = Vacating(at, railway.received, protected, stranger)
    block.fell_received = railway.received
    railway.timers.wake_by("vacating", name, railway.received + railway.rules.detection_delay)


def settle(railway: Railway, name: str) -> None:
    """Hand whatever was in the block on to its neighbours, once they have had their say."""
    block = railway.blocks[name]
    vacating = block.vacating
    if vacating is None:
        return
    due = vacating.received + railway.rules.detection_delay
    if railway.now < due or not all(_heard_from(railway, b, vacating) for b in _witnesses(railway, name, vacating)):
        railway.timers.wake_by("vacating", name, max(due, railway.now + _RETRY))
        return
    onward = [other for other in railway.graph.neighbours[name] if _may_have_entered(railway, name, other)]
    for other in onward:
        if vacating.stranger and railway.blocks[other].state in ("unknown", "undetected"):
            railway.blocks[other].stranger = True
            railway.block_changed(other)
    gone = []
    if block.state == "vacant":
        for train in railway.trains_touching([name]):
            if not onward and _left_the_area(railway, train, name, vacating):
                presence.take_off(railway, train.id, say("left by a border"))
                gone.append(train.id)
            elif name in train.on and not envelope.is_fresh(train):
                _follow(railway, train, name, onward)
    block.vacating = None
    railway.block_changed(name)
    for left in gone:
        for listener in railway.hooks[LEFT_THE_AREA]:
            listener(railway, left)


def _witnesses(railway: Railway, name: str, vacating: Vacating) -> list[str]:
    """The neighbours that may have taken what was in the block without our knowing yet."""
    if vacating.traced:
        return []
    neighbours, trains = list(railway.graph.neighbours[name]), railway.trains_touching([name])
    if name not in railway.graph.border_blocks or vacating.stranger or not railway.blocks[name].peak or not trains:
        return neighbours
    if not all(t.report.ages and t.intact and not t.dispute and t.report.at <= vacating.at for t in trains):
        return neighbours
    # Every axle was a reporting train's, and those can have got only so far.
    reached = {block for train in trains for block in envelope.reach(railway, train, vacating.at).blocks}
    return [other for other in neighbours if other in reached]


def _heard_from(railway: Railway, name: str, vacating: Vacating) -> bool:
    block = railway.blocks[name]
    if block.state in ("unknown", "undetected"):
        return True
    by = vacating.at + railway.rules.detection_delay
    return not railway.blind_for(name) and all(railway.gateways[gateway].heard >= by for gateway in block.gateways)


def _may_have_entered(railway: Railway, name: str, other: str) -> bool:
    block, neighbour = railway.blocks[name], railway.blocks[other]
    if neighbour.state in ("unknown", "undetected"):
        return _way_was_open(railway, name, other)
    if neighbour.state == "vacant":
        return _emptied_later(neighbour, block)
    return neighbour.count is None or neighbour.rose_at >= block.occupied_at


def _emptied_later(neighbour: BlockState, block: BlockState) -> bool:
    return block.vacating is not None and neighbour.fell_at >= block.vacating.at


def _way_was_open(railway: Railway, name: str, other: str) -> bool:
    """False if a switch was set against every way into `other` all the while that the block was occupied."""
    graph, lie = railway.graph, railway.lie_since(railway.blocks[name].occupied_at)
    return any(
        _leads_across(railway, piece, up, lie)
        for piece, up in graph.exits[other]
        if any(following.block == name for following, _, _ in graph.beyond(piece, up))
    )


def _leads_across(railway: Railway, start: Piece, up: bool, lie: Lie) -> bool:
    """Follow the track from a neighbour's edge to the first switch, and say whether that lets it through."""
    piece = start
    for _ in railway.graph.tracks:  # a bound, in case the track is a ring
        onward = list(railway.graph.beyond(piece, up))
        if not onward:
            return True
        following, up, way = onward[0]
        if way and way.switch:
            position = lie(way.switch)
            return position is None or any(way and position in way.positions for _, _, way in onward)
        if piece is not start and following.block != piece.block:
            return True
        piece = following
    return True


def _left_the_area(railway: Railway, train: TrainState, name: str, vacating: Vacating) -> bool:
    if name not in railway.graph.border_blocks or name not in train.on or train.report.at > vacating.at:
        return False
    if any(railway.blocks[other].state != "vacant" for other in train.on):
        return False
    # A count that drops to zero far from the border is a fault, not a departure.
    by = vacating.at + railway.rules.detection_delay
    return not train.report.ages or envelope.reach(railway, train, by).at_border


def _follow(railway: Railway, train: TrainState, name: str, onward: list[str]) -> None:
    """With no fresh report, a train is wherever the occupancy that it was in has gone."""
    onward = [other for other in onward if railway.blocks[other].state != "vacant" or railway.blocks[other].vacating]
    on = [block for block in dict.fromkeys([*train.on, *onward]) if block != name]
    if on:
        railway.set_footing(train, on, train.left)
        railway.train_changed(train.id)
