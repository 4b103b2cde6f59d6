"""Declarations that do not fit together."""

import ast
from pathlib import Path

import pytest
from msgspec import inspect

from twin.features.detection.events import Axles
from twin.installed import FEATURES, Memory
from twin.kernel.parts import Part
from twin.kernel.timers import Timers
from twin.railway.assembly import Assembly, BadFeature
from twin.railway.feature import AlarmKind, Columns, Feature

TWIN = Path(__file__).parents[3] / "twin"


class Weighed(Axles, tag="axles.weighed"):
    tonnes: float = 0.0


class Untagged(Axles):
    pass


class Clashing(Part):
    warrants: int = 0


class ClashingWithTheShared(Part):
    trains: int = 0


class Required(Part):
    tonnes: float


def weigh(railway, event: Weighed):
    pass


def recount(railway, event: Untagged):
    pass


def count(railway, event: Axles):
    pass


def with_feature(**declared):
    return Assembly({**FEATURES.features, "toy": Feature(**declared)})


def test_building_on_an_event_leaves_it_as_it_was():
    features = with_feature(rules=(weigh,))
    assert (features.events["axles"], features.events["axles.weighed"]) == (Axles, Weighed)
    assert (features.rules[Axles], features.rules[Weighed]) == (FEATURES.rules[Axles], weigh)


@pytest.mark.parametrize(
    ("declared", "says"),
    [
        ({"rules": (count,)}, "toy declares a rule for Axles, which is taken"),
        ({"rules": (recount,)}, "toy declares the event axles, which is taken"),
        ({"rules": (lambda railway, event: None,)}, "needs an annotated parameter `event`"),
        ({"state": Clashing}, "the stored field warrants, which is taken"),
        ({"state": ClashingWithTheShared}, "stored field trains is taken"),
        ({"state": Required}, "tonnes needs a default"),
        ({"timeouts": {"vacating": print}}, "the time-out vacating, which is taken"),
        ({"alarms": {"overrun": AlarmKind("train", "low", "")}}, "the alarm overrun, which is taken"),
        ({"view": (Columns("wagons", print),)}, "no table wagons"),
    ],
)
def test_what_does_not_fit_is_an_error_at_start_up(declared, says):
    with pytest.raises(BadFeature, match=says):
        with_feature(**declared)


def test_a_time_out_that_nobody_declares_cannot_be_set():
    with pytest.raises(LookupError, match="time-out tea"):
        Timers({}, FEATURES.timeouts).wake_by("tea", "", 1.0)


def stored(kind, found):
    """Each record that the memory holds, with its fields."""
    if isinstance(kind, inspect.StructType):
        if kind.cls not in found:
            found[kind.cls] = [field.name for field in kind.fields]
            for field in kind.fields:
                stored(field.type, found)
    else:
        single = [getattr(kind, name, None) for name in ("item_type", "value_type")]
        for inner in (*filter(None, single), *getattr(kind, "types", ()), *getattr(kind, "item_types", ())):
            stored(inner, found)
    return found


def test_every_stored_field_is_read():
    """By its name, so a field that shares one with another can slip through."""
    rules = [path for folder in ("kernel", "railway", "features", "planning") for path in (TWIN / folder).rglob("*.py")]
    read = {
        node.attr
        for path in rules
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load)
    }
    records = stored(inspect.type_info(Memory), {})
    assert len(records) > 30
    assert [
        f"{record.__name__}.{name}" for record, names in records.items() for name in names if name not in read
    ] == []


def test_every_field_that_is_marked_exists():
    for record, names in stored(inspect.type_info(Memory), {}).items():
        for mark in ("aged", "written", "decided"):
            assert set(getattr(record, mark, ())) <= set(names), record
