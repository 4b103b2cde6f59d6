"""The ids of warrants, notices and possessions. None is ever used twice, so the register is never ambiguous."""

from typing import Literal

from twin.features.radio_block.state import RadioBlock, UsedIds
from twin.kernel.outcome import Refusal
from twin.kernel.texts import say
from twin.railway import Railway

Kind = Literal["warrant", "notice", "possession"]


def next_id(railway: Railway, kind: Kind) -> str:
    return str(railway.parts[RadioBlock].used_ids.get(kind, UsedIds()).up_to + 1)


def is_used(railway: Railway, kind: Kind, name: str) -> bool:
    used = railway.parts[RadioBlock].used_ids.get(kind, UsedIds())
    return name in used.others or (name.isascii() and name.isdigit() and name[0] != "0" and int(name) <= used.up_to)


def need_new(railway: Railway, kind: Kind, name: str) -> None:
    if is_used(railway, kind, name):
        detail = {
            "warrant": say("There has already been a warrant {name}.", name=name),
            "notice": say("There has already been a notice {name}.", name=name),
            "possession": say("There has already been a possession {name}.", name=name),
        }
        raise Refusal("invalid", detail[kind], next_id=next_id(railway, kind))


def use(railway: Railway, kind: Kind, name: str) -> None:
    used = railway.parts[RadioBlock].used_ids.setdefault(kind, UsedIds())
    railway.decide("used_ids", kind)
    if not is_used(railway, kind, name):
        used.others[name] = None
    while str(used.up_to + 1) in used.others:
        used.up_to += 1
        del used.others[str(used.up_to)]
