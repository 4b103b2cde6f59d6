"""The hooks that the core calls, and those that features with no layer between them share."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from twin.kernel.hook import Hook
from twin.kernel.outcome import Json, Refusal
from twin.railway.events import Event
from twin.railway.railway import Railway
from twin.railway.state import Blindness, TrainState
from twin.track.alteration import Alteration
from twin.track.graph import Graph

# An event, in this order.
ARRIVED = Hook[Callable[[Railway, Json, float | None], None]]()  # not yet decoded; with its `at`, if that is a time
SENT_BY_A_PERSON = Hook[Callable[[Railway, Event], None]]()  # may refuse it as not theirs to send
ORDERED = Hook[Callable[[Railway, Event], None]]()  # by a person, and not automatically; may refuse it as a rule does
REFUSED = Hook[Callable[[Railway, Event, Refusal], None]]()  # by its rule or by ORDERED, now or when it was new
OUT_OF_ORDER = Hook[Callable[[Railway, Event, Blindness], None]]()  # it cannot be put in order with the others

# Afterwards, for each train near a change, and then for the blocks that changed.
TRAIN_STIRRED = Hook[Callable[[Railway, str], None]]()  # it may not be on the line, and a listener may put it there
REVIEW_TRAIN = Hook[Callable[[Railway, TrainState], None]]()
TRAIN_REVIEWED = Hook[Callable[[Railway, str], None]]()  # on the line or not
BLOCKS_CHANGED = Hook[Callable[[Railway, set[str]], None]]()

# A new revision of the track, in this order. All but the last are given the railway on its old track.
IN_THE_WAY = Hook[Callable[[Railway, Graph, Alteration], Iterable[Refusal]]]()  # what stands on track that changes
PROMISED = Hook[Callable[[Railway, Graph, Alteration], Iterable[Refusal]]]()  # what relies on that track
FORGET_TRACK = Hook[Callable[[Railway, Graph, Alteration], None]]()
FORGET_VEHICLE = Hook[Callable[[Railway, str], None]]()
REVISED = Hook[Callable[[Railway], None]]()

CLOCK_SET_BACK = Hook[Callable[[Railway, float], None]]()  # with the time that it was. The memory is redated already
FAULT = Hook[Callable[[Railway, str], None]]()  # the twin failed on an event


class Handover(NamedTuple):
    listed: Json
    in_words: list[str]  # for the register


HANDOVER = Hook[Callable[[Railway], Handover]]()  # what is open, for the next dispatcher to accept
