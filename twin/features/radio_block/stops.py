"""Which trains have been told to stop. A stop order holds until it is lifted, whatever becomes of the train."""

from typing import Literal

from twin.features.radio_block import holding
from twin.features.radio_block.state import RadioBlock, Warrant
from twin.features.trains.consist import members
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway

TEMPLATES = ("stop", "resume")
Halt = Literal["stop order", "cancellation"]


def follow(railway: Railway, template: str, notice: str, train: str, everyone: bool = False) -> None:
    """This notice has gone to the train."""
    if template not in TEMPLATES:
        return
    memory = railway.parts[RadioBlock]
    memory.stopped.pop(train, None)
    if template == "stop":
        memory.stopped[train] = notice
    if everyone or not memory.stopped:
        memory.stop_for_all = memory.stopped.get(train)
    railway.changed("stopped", train)
    holding.show_warrants(railway, railway.coupled_to.get(train, train))
    for name, earlier in memory.notices.items():
        if earlier.template in TEMPLATES and train in earlier.copies:
            railway.changes.entries["notices"].add(name)


def forget_vehicle(old: Railway, name: str) -> None:
    """Nobody could lift its stop any more."""
    follow(old, "resume", "", name)


def order_on(railway: Railway, train: str) -> str | None:
    """The stop order on any of its vehicles."""
    stopped = railway.parts[RadioBlock].stopped
    return next((stopped[name] for name in members(railway, train) if name in stopped), None)


def is_overtaken(railway: Railway, name: str, train: str) -> bool:
    """Of the stops and liftings that a train has been sent, only the last holds. Acting on another would undo it."""
    memory = railway.parts[RadioBlock]
    if (template := memory.notices[name].template) not in TEMPLATES:
        return False
    if template == "stop" or train in memory.stopped:
        return memory.stopped.get(train) != name
    orders = (key for key, it in reversed(memory.notices.items()) if it.template in TEMPLATES and train in it.copies)
    return next(orders) != name


def halted_by(railway: Railway, train: str) -> Halt | None:
    if order_on(railway, train):
        return "stop order"
    return "cancellation" if _cancelling(railway, train) else None


def need_not_stopped(railway: Railway, train: str) -> None:
    if notice := order_on(railway, train):
        detail = say("Train {train} is under stop order {notice}. Lift it first.", train=train, notice=notice)
        raise Refusal("stopped", detail, trains=[train])


def need_none_cancelling(railway: Railway, train: str) -> None:
    """Its driver has been told to stop, and must not be told to go on as well."""
    if warrant := _cancelling(railway, train):
        detail = say(
            "Warrant {warrant} of train {train} is being cancelled. Confirm the stop first.",
            warrant=warrant.id,
            train=train,
        )
        raise Refusal("cancelling", detail, trains=[train], warrants=[warrant.id])


def _cancelling(railway: Railway, train: str) -> Warrant | None:
    return next((it for it in holding.open_warrants(railway, train) if it.state == "cancelling"), None)
