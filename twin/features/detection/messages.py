"""What this feature sends, and whether that is still true after waiting."""

from typing import Literal

from twin.railway import Railway
from twin.railway.feature import Addressee
from twin.railway.railway import Message

SWITCH = Addressee("switch", lambda railway, to: railway.switches[to].gateway if to in railway.switches else None)


class SwitchMove(Message):
    """The switch is to be thrown."""

    type: Literal["switch_move"]
    position: str


def order_stands(railway: Railway, message: SwitchMove) -> bool:
    """The block was vacant when the order was given, and that is only known to hold for a moment."""
    switch = railway.switches.get(message["to"])
    if switch is None or switch.commanded != message["position"]:
        return False
    vacant = all(railway.blocks[name].state == "vacant" for name in railway.graph.switch_blocks[message["to"]])
    return vacant and railway.now - switch.commanded_at <= railway.rules.detection_delay
