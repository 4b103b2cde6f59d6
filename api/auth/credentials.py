"""Gateway tokens. Only a hash is stored; with 256 random bits, a fast one is enough."""

import hashlib
import secrets
from collections.abc import Container
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from api.auth.scopes import KIND_WORDS, SENDERS
from api.models import Gateway
from ops.drills.models import Training
from ops.journal.models import Cursor
from ops.track.models import Area
from ops.track.store import live_graph
from twin.events import FIELD_TYPES
from twin.kernel.texts import in_a_row, say


class CredentialError(Exception):
    """Its text is a sentence for the user."""


@transaction.atomic
def add_gateway(area: Area, name: str, replace: bool = False, **allowed: Any) -> str:
    """Returns the token, which cannot be had again. `replace` revokes an earlier token of that name.

    `allowed` are fields of Gateway: `timetable`, `read_only`, `types` and `devices`.
    """
    gateway = Gateway(area=area, name=name, **allowed)
    try:
        gateway.clean_fields(exclude=["token_hash"])
    except ValidationError as error:
        raise CredentialError(in_a_row(say("{name!r} cannot name a gateway.", name=name), *error.messages)) from None
    check_scope(gateway)
    if replace:
        revoke(area.gateways.filter(name=name))
    check_name_is_free(area, name)
    token = issue_token(gateway)
    gateway.save()
    return token


def check_name_is_free(area: Area, name: str) -> None:
    if area.gateways.filter(name=name, revoked_at=None).exists():
        raise CredentialError(
            say(
                "Area {area} already has a gateway named {name}. Revoke it, or use another name.",
                area=area.slug,
                name=name,
            )
        )


def check_scope(gateway: Gateway) -> None:
    """A slip here would otherwise show only in the field, as reports that are all rejected."""
    if gateway.read_only and (gateway.types or gateway.devices):
        raise CredentialError(say("A token that sends no events cannot be narrowed to types or devices."))
    for name in gateway.types:
        if name not in FIELD_TYPES:
            raise CredentialError(
                say(
                    "{name!r} is not a field event. They are: {kinds}.",
                    name=name,
                    kinds=", ".join(sorted(FIELD_TYPES)),
                )
            )
        if name not in gateway.scope.types:
            raise CredentialError(
                say(
                    "`{kind}` comes from a {device}, and the token names none.",
                    kind=name,
                    device=KIND_WORDS[SENDERS[name][0]],
                )
            )
    known = _devices_in(gateway.area) if gateway.devices else {}
    for kind, names in gateway.devices.items():
        if unknown := [name for name in names if name not in known[kind]]:
            raise CredentialError(
                say(
                    "Area {area} has no {device} {name!r}.",
                    area=gateway.area.slug,
                    device=KIND_WORDS[kind],
                    name=unknown[0],
                )
            )


def _devices_in(area: Area) -> dict[str, Container[str]]:
    if area.live_revision_id is None:
        raise CredentialError(say("Publish the track data of area {area} before naming its devices.", area=area.slug))
    graph = live_graph(area)
    registered = Cursor.objects.filter(area=area).values_list("vehicles", flat=True).first() or ()
    trains = {*graph.vehicles, *registered}
    return {"train": trains, "block": graph.blocks, "switch": graph.switches, "sensor": graph.sensors}


@transaction.atomic
def simulator_tokens(area: Area, names: list[str]) -> dict[str, str]:
    """They replace those of its last run."""
    if not area.simulated:
        raise CredentialError(say("Area {area} is a real one, so no simulator may report to it.", area=area.slug))
    area.gateways.filter(name__in=names).delete()
    return add_plain_gateways(area, names)


def add_plain_gateways(area: Area, names: list[str]) -> dict[str, str]:
    """Many at once, for names that a program has made up and that are free. Returns their tokens."""
    gateways = [Gateway(area=area, name=name) for name in names]
    tokens = {gateway.name: _new_token(gateway) for gateway in gateways}
    Gateway.objects.bulk_create(gateways)
    return tokens


def issue_token(gateway: Gateway) -> str:
    """For a person. In a real railway's training area it only reads, so that no equipment can be wired to that."""
    gateway.read_only |= Training.objects.filter(area=gateway.area, source__isnull=False).exists()
    return _new_token(gateway)


def _new_token(gateway: Gateway) -> str:
    token = "bp_" + secrets.token_urlsafe(32)
    gateway.token_hash = _hash(token)
    return token


def revoke_gateway(area: Area, name: str) -> None:
    if not (name.isprintable() and revoke(area.gateways.filter(name=name))):
        raise CredentialError(
            say("Area {area} has no gateway named {name!r} with a valid token.", area=area.slug, name=name)
        )


def revoke(gateways: QuerySet[Gateway]) -> int:
    return gateways.filter(revoked_at=None).update(revoked_at=timezone.now())


def list_gateways(area: Area) -> list[Gateway]:
    return list(area.gateways.all())


def authenticate(authorization: str) -> Gateway | None:
    """The gateway that an Authorization header names, if its token is valid."""
    scheme, _, token = authorization.strip().partition(" ")
    if scheme.lower() != "bearer":
        return None
    return Gateway.objects.select_related("area").filter(token_hash=_hash(token.strip()), revoked_at=None).first()


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
