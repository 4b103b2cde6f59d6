"""What a command grants that stays open, so that a dispatcher can be told if later rules would have refused it."""

from typing import NamedTuple

from twin.installed import FEATURES
from twin.kernel.outcome import Json
from twin.railway import Railway


class Grant(NamedTuple):
    kind: str
    name: str


KINDS = FEATURES.grants
_BY_TYPE = {type_: name for name, kind in KINDS.items() for type_ in (kind.begun_by, *kind.steps)}


def granted_by(event: Json) -> Grant | None:
    kind = _BY_TYPE.get(event["type"])
    return Grant(kind, KINDS[kind].name(event)) if kind else None


def still_open(railway: Railway) -> set[Grant]:
    return {Grant(name, each) for name, kind in KINDS.items() for each in kind.open(railway)}
