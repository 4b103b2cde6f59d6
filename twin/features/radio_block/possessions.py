"""Track closed for work."""

from twin.features.radio_block import events, ids
from twin.features.radio_block.obstacles import Obstacles
from twin.features.radio_block.state import Possession, RadioBlock
from twin.kernel.holds import AS_IT_LIES, Holder
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway


def take(railway: Railway, event: events.TakePossession) -> None:
    ids.need_new(railway, "possession", event.possession)
    blocks = list(dict.fromkeys(event.blocks))
    railway.holds.need_blocks(blocks, None)
    railway.holds.need_switches(_switches_in(railway, blocks), "conflict")
    Obstacles(railway, None).need_clear(blocks, on_sight=False)
    enter(railway, event.possession, blocks, event.note)


def enter(railway: Railway, name: str, blocks: list[str], note: str) -> None:
    ids.use(railway, "possession", name)
    railway.parts[RadioBlock].possessions[name] = Possession(
        blocks, _switches_in(railway, blocks), note, railway.now, railway.by
    )
    _note(railway, name, "taken", blocks, note)


def give_up(railway: Railway, event: events.GiveUpPossession) -> None:
    possession = railway.parts[RadioBlock].possessions.pop(event.possession, None)
    if possession is None:
        raise Refusal("not_found", say("There is no possession {possession} in force.", possession=event.possession))
    _note(railway, event.possession, "given up", possession.blocks, event.note)


def hold(railway: Railway, name: str) -> None:
    found = railway.parts[RadioBlock].possessions.get(name)
    railway.hold(Holder("possession", name, ""), found.blocks if found else (), found.switches if found else {})


def _switches_in(railway: Railway, blocks: list[str]) -> dict[str, str]:
    switches = {}
    for name, around in railway.graph.switch_blocks.items():
        if not set(around).isdisjoint(blocks):
            held = next((position for _, position in railway.holds.of_switch(name)), AS_IT_LIES)
            switches[name] = railway.switches[name].position or held
    return switches


def _note(railway: Railway, name: str, step: str, blocks: list[str], text: str) -> None:
    hold(railway, name)
    railway.changed("possessions", name)
    railway.record(
        "register",
        name,
        step=f"possession {step}",
        by=railway.by,
        text=text,
        possession=name,
        blocks=blocks,
    )
