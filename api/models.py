from functools import cached_property

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from api.auth.scopes import KIND_WORDS, KINDS, Scope
from ops.language.sentences import sentence
from ops.people.access import Access
from ops.track.models import Area


def printable(name: str) -> None:
    if not name.isprintable() or name != name.strip():
        raise ValidationError(_("A gateway's name must be printable text, with no space at either end."))


class Gateway(models.Model):
    """A gateway's credential. The twin knows it by name, so a new token under the same name carries on as before."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="gateways")
    name = models.CharField(max_length=100, validators=[printable], help_text="Dispatchers see this in alarms.")
    timetable = models.BooleanField(
        "may change the timetable",
        default=False,
        help_text="For a planning system: it may add, cancel and retime services.",
    )
    read_only = models.BooleanField(
        "sends no events", default=False, help_text="For a display or a monitor: it only reads the area."
    )
    types = models.JSONField(default=list, blank=True, editable=False)
    devices = models.JSONField(default=dict, blank=True, editable=False)  # ids, by the kinds in scopes.KINDS
    token_hash = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField("created", auto_now_add=True)
    revoked_at = models.DateTimeField("revoked", null=True, editable=False)

    class Meta:
        ordering = ["area_id", "name", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["area", "name"], condition=models.Q(revoked_at=None), name="one_valid_token_for_a_name"
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def access(self) -> Access:
        roles = {"reading gateway": True, "reporting gateway": not self.read_only, "timetable gateway": self.timetable}
        return Access(frozenset((role, self.area.slug) for role, held in roles.items() if held))

    @cached_property
    def scope(self) -> Scope:
        return Scope(self.types, self.devices)

    @property
    def may(self) -> str:
        """In words, beyond reading its area."""
        types = ", ".join(self.types) or (_("field events") if self.devices else _("any field event"))
        devices = [
            f"{sentence(KIND_WORDS[KINDS[kind] if len(names) > 1 else kind])} {', '.join(names)}"
            for kind, names in self.devices.items()
        ]
        sends = _("send {types} for {devices}") if devices else _("send {types}")
        sends = sends.format(types=types, devices=_(" and ").join(devices))
        also = [_("change the timetable")] if self.timetable else []
        return "; ".join(also if self.read_only else [sends, *also]) or _("only read")
