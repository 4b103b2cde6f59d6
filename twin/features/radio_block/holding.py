"""What each warrant holds, and the record of its steps."""

from twin.features.alarms.state import Alarms
from twin.features.radio_block import messages, sequence
from twin.features.radio_block.state import RadioBlock, Step, Warrant
from twin.kernel.holds import Holder
from twin.railway import Railway

_CLOSED_SHOWN = 50


def open_warrants(railway: Railway, train: str) -> list[Warrant]:
    return [railway.parts[RadioBlock].warrants[h.id] for h in railway.holds.of_train(train) if h.kind == "warrant"]


def in_force(railway: Railway, train: str) -> Warrant | None:
    return next((warrant for warrant in open_warrants(railway, train) if warrant.state == "in_force"), None)


def show_warrants(railway: Railway, train: str) -> None:
    """What can be done with each depends on the train, and on its other orders."""
    railway.changes.entries["warrants"].update(warrant.id for warrant in open_warrants(railway, train))


def confines(railway: Railway, train: str) -> bool:
    """Whether the train is known to stay within a warrant, whatever else is known of it."""
    return any(warrant.came_into_force and not warrant.escaped for warrant in open_warrants(railway, train))


def blocks_of(warrant: Warrant) -> list[str]:
    return list(dict.fromkeys([*warrant.kept, *warrant.route.blocks]))


def switches_of(warrant: Warrant) -> dict[str, str]:
    return {name: need.position for name, need in (warrant.kept_switches | warrant.route.switches).items()}


def hold(railway: Railway, warrant: Warrant) -> None:
    """Bring the index of holds into line with the warrant."""
    blocks = blocks_of(warrant) if warrant.state in sequence.OPEN else []
    railway.hold(Holder("warrant", warrant.id, warrant.train), blocks, switches_of(warrant))
    for alarm in railway.parts[Alarms].alarms.values():
        if alarm.kind == "warrant_obstructed" and alarm.active:  # this may be the warrant that it was in the way of
            railway.stirred_trains.add(alarm.subject)
    railway.changed("warrants", warrant.id)


def shrink(railway: Railway, warrant: Warrant, blocks: list[str], kept: list[str]) -> bool:
    """To these of its route's blocks and of its kept ones. False if it has no others."""
    route = warrant.route
    if blocks == route.blocks and kept == warrant.kept:
        return False
    route.blocks, warrant.kept = blocks, kept
    route.switches = {name: need for name, need in route.switches.items() if need.until in blocks}
    warrant.kept_switches = {name: need for name, need in warrant.kept_switches.items() if need.until in kept}
    hold(railway, warrant)
    return True


def take_step(railway: Railway, warrant: Warrant, step: str, text: str = "", **facts: object) -> None:
    warrant.state = sequence.after(warrant, step)
    note(railway, warrant, text, **facts)
    if warrant.state not in sequence.OPEN:
        railway.send(
            messages.WarrantEnded(type="warrant_ended", to=warrant.train, warrant=warrant.id, state=warrant.state)
        )
        warrants = railway.parts[RadioBlock].warrants
        warrants[warrant.id] = warrants.pop(warrant.id)  # so that the closed ones stay in order of closing
        for name in [name for name, old in warrants.items() if old.state not in sequence.OPEN][:-_CLOSED_SHOWN]:
            del warrants[name]
            railway.changed("warrants", name)


def note(railway: Railway, warrant: Warrant, text: str, **facts: object) -> None:
    """The warrant has reached its present state."""
    warrant.steps.append(Step(warrant.state, railway.now, railway.sender, railway.memory.serial))
    hold(railway, warrant)
    railway.train_changed(warrant.train)
    show_warrants(railway, warrant.train)
    about = {"warrant": warrant.id, "train": warrant.train, "to": warrant.to, "blocks": blocks_of(warrant)}
    railway.record(
        "register", warrant.id, step=f"warrant {warrant.state}", by=railway.sender, text=text, **about, **facts
    )
