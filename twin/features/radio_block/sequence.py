"""The steps of a warrant. They go in this order and no other."""

from typing import Literal, get_args

from twin.features.radio_block.state import Warrant, WarrantState
from twin.kernel.outcome import Refusal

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


def open_to_the_dispatcher(state: WarrantState) -> list[DispatchersStep]:
    return [step for step in get_args(DispatchersStep) if state in STEPS[step]]


def after(warrant: Warrant, step: str) -> WarrantState:
    """The state that this step leads to. Raises a Refusal if it is not the step's turn."""
    if warrant.state in STEPS[step]:
        return STEPS[step][warrant.state]
    possible = [name for name, moves in STEPS.items() if warrant.state in moves and name != "supersede"]
    instead = f"What can be done now: {', '.join(possible)}." if possible else "It is closed."
    detail = f"Warrant {warrant.id} is {warrant.state.replace('_', ' ')}, so it is not the time to {step}. {instead}"
    raise Refusal("sequence", detail, warrants=[warrant.id])
