"""The one list of features. They are asked in this order; their layers are in pyproject.toml."""

from importlib import import_module

from twin.railway.assembly import Assembly

INSTALLED = (
    "twin.features.alarms",
    "twin.features.gateways",
    "twin.features.detection",
    "twin.features.trains",
    "twin.features.positioning",
    "twin.features.discrimination",
    "twin.features.yard",
    "twin.features.radio_block",
    "twin.features.reservations",
    "twin.features.services",
    "twin.features.cabs",
    "twin.features.formation",
    "twin.features.shifts",
    "twin.features.recovery",
    "twin.planning",
)

FEATURES = Assembly({package: import_module(f"{package}.feature").FEATURE for package in INSTALLED})
RULES = FEATURES.rules
ALARM_KINDS = FEATURES.alarms
Memory = FEATURES.memory

# The ledger stores every change to these: of a table, each entry that `Railway.decide` names.
DECIDED_TABLES = frozenset(name for name in Memory.decided if isinstance(getattr(Memory(), name), dict))
DECIDED = frozenset(Memory.decided) - DECIDED_TABLES
