"""Track closed for work."""

from twin import events
from twin.holds import AS_IT_LIES, Holder
from twin.memory import Possession
from twin.outcome import Refusal
from twin.radio_block import ids
from twin.radio_block.obstacles import Obstacles
from twin.railway import Railway


def take(railway: Railway, event: events.TakePossession) -> None:
    ids.need_new(railway, "possession", event.possession)
    blocks, switches = list(dict.fromkeys(event.blocks)), {}
    for name, around in railway.graph.switch_blocks.items():
        if not set(around).isdisjoint(blocks):
            held = next((position for _, position in railway.holds.of_switch(name)), AS_IT_LIES)
            switches[name] = railway.switches[name].position or held
    railway.holds.need_blocks(blocks, None)
    railway.holds.need_switches(switches, "conflict")
    Obstacles(railway, None).need_clear(blocks, on_sight=False)
    ids.use(railway, "possession", event.possession)
    railway.memory.possessions[event.possession] = Possession(blocks, switches, event.note, railway.now, railway.by)
    _note(railway, event.possession, "taken", blocks, event.note)


def give_up(railway: Railway, event: events.GiveUpPossession) -> None:
    possession = railway.memory.possessions.pop(event.possession, None)
    if possession is None:
        raise Refusal("not_found", f"There is no possession {event.possession} in force.")
    _note(railway, event.possession, "given up", possession.blocks, event.note)


def hold(railway: Railway, name: str) -> None:
    found = railway.memory.possessions.get(name)
    railway.hold(Holder("possession", name, ""), found.blocks if found else (), found.switches if found else {})


def _note(railway: Railway, name: str, step: str, blocks: list[str], text: str) -> None:
    hold(railway, name)
    railway.changed("possessions", name)
    railway.record(
        "register", name, step=f"possession {step}", by=railway.by, text=text, possession=name, blocks=blocks
    )
