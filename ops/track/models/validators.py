"""Checks of one field. What needs the whole network is checked by the twin, on publishing."""

from zoneinfo import available_timezones

import msgspec
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from twin.track.network import Latitude, Longitude


def above_zero(value: float) -> None:
    if value <= 0:
        raise ValidationError(_("This must be more than zero."))


def not_negative(value: float) -> None:
    if value < 0:
        raise ValidationError(_("This cannot be negative."))


def known_timezone(value: str) -> None:
    if value not in available_timezones():
        raise ValidationError(_("There is no such time zone. Give an IANA name, such as Europe/Oslo."))


def coordinates(value: object) -> None:
    try:
        msgspec.convert(value, list[tuple[Longitude, Latitude]])
    except msgspec.ValidationError as error:
        raise ValidationError(
            _("Give a list of [longitude, latitude] pairs in degrees. {error}.").format(error=error)
        ) from error
