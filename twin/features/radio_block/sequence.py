"""The steps of a warrant. They go in this order and no other."""

from typing import Literal, get_args

from twin.features.radio_block.state import Warrant, WarrantState
from twin.kernel.outcome import Refusal
from twin.kernel.texts import by_english, in_a_row, joined, say, say_as

DispatchersStep = Literal["send", "dictate", "read back", "complete", "cancel", "confirm the stop"]

STEPS: dict[str, dict[WarrantState, WarrantState]] = {
    "send": {"proposed": "sent"},
    "receive": {"sent": "received"},
    "read": {"received": "read"},
    "dictate": {"proposed": "read", "sent": "read", "received": "read"},
    "read back": {"read": "in_force"},
    "complete": {"in_force": "completed"},
    "supersede": {"in_force": "superseded"},
    "cancel": {
        "proposed": "cancelled",
        "sent": "cancelling",
        "received": "cancelling",
        "read": "cancelling",
        "in_force": "cancelling",
    },
    "confirm the stop": {"cancelling": "cancelled"},
}
OPEN = frozenset(state for moves in STEPS.values() for state in moves)
_TO_DO = by_english(
    say_as("step", "send"),
    say_as("step", "receive"),
    say_as("step", "read"),
    say_as("step", "dictate"),
    say_as("step", "read back"),
    say_as("step", "complete"),
    say_as("step", "supersede"),
    say_as("step", "cancel"),
    say_as("step", "confirm the stop"),
)
_STATES = by_english(
    say_as("part", "proposed"),
    say_as("part", "sent"),
    say_as("part", "received"),
    say_as("part", "read"),
    say("in force"),
    say_as("part", "completed"),
    say_as("part", "superseded"),
    say_as("part", "cancelling"),
    say_as("part", "cancelled"),
)


def in_words(state: WarrantState) -> str:
    return _STATES[state.replace("_", " ")]


def open_to_the_dispatcher(state: WarrantState) -> list[DispatchersStep]:
    return [step for step in get_args(DispatchersStep) if state in STEPS[step]]


def after(warrant: Warrant, step: str) -> WarrantState:
    """The state that this step leads to. Raises a Refusal if it is not the step's turn."""
    if warrant.state in STEPS[step]:
        return STEPS[step][warrant.state]
    possible = [name for name, moves in STEPS.items() if warrant.state in moves and name != "supersede"]
    instead = say("What can be done now: {steps}.", steps=joined(", ", (_TO_DO[name] for name in possible)))
    detail = say(
        "Warrant {warrant} is {state}, so it is not the time to {step}.",
        warrant=warrant.id,
        state=in_words(warrant.state),
        step=_TO_DO[step],
    )
    raise Refusal("sequence", in_a_row(detail, instead if possible else say("It is closed.")), warrants=[warrant.id])
