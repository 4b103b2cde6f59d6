"""Gateway tokens. Only a hash is stored; with 256 random bits, a fast one is enough."""

import hashlib
import secrets

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from api.models import Gateway
from ops.track.models import Area


class CredentialError(Exception):
    """Its text is a sentence for the user."""


@transaction.atomic
def add_gateway(area: Area, name: str, replace: bool = False, timetable: bool = False) -> str:
    """Returns the token, which cannot be had again. `replace` revokes an earlier token of that name."""
    gateway = Gateway(area=area, name=name, timetable=timetable)
    try:
        gateway.clean_fields(exclude=["token_hash"])
    except ValidationError as error:
        raise CredentialError(f"{name!r} cannot name a gateway. {' '.join(error.messages)}") from None
    if replace:
        revoke(area.gateways.filter(name=name))
    check_name_is_free(area, name)
    token = issue_token(gateway)
    gateway.save()
    return token


def check_name_is_free(area: Area, name: str) -> None:
    if area.gateways.filter(name=name, revoked_at=None).exists():
        raise CredentialError(f"Area {area.slug} already has a gateway named {name}. Revoke it, or use another name.")


def issue_token(gateway: Gateway) -> str:
    token = "bp_" + secrets.token_urlsafe(32)
    gateway.token_hash = _hash(token)
    return token


def revoke_gateway(area: Area, name: str) -> None:
    if not (name.isprintable() and revoke(area.gateways.filter(name=name))):
        raise CredentialError(f"Area {area.slug} has no gateway named {name!r} with a valid token.")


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
