from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from ops.people.roles import ROLES
from ops.track.models import Area


class Grant(models.Model):
    """A person's role in one area, or in all."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="grants", verbose_name="person")
    role = models.CharField(max_length=20, choices=ROLES)
    area = models.ForeignKey(Area, models.CASCADE, null=True, blank=True, related_name="+")
    simulated_only = models.BooleanField(default=False, editable=False)  # the demo's login, whose areas come and go

    class Meta:
        verbose_name = "role"
        ordering = ["user__username", "role", "area__slug"]
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["user", "role", "area"], name="one_grant_in_an_area"),
            models.UniqueConstraint(
                fields=["user", "role"], condition=models.Q(area=None), name="one_grant_in_all_areas"
            ),
        ]

    def __str__(self) -> str:
        return _("{person} as {role}").format(person=self.user, role=self.words)

    @property
    def where(self) -> str:
        return self.area.slug if self.area else _("the demo’s areas") if self.simulated_only else _("all areas")

    @property
    def words(self) -> str:
        return _("{role} in {where}").format(role=self.get_role_display().lower(), where=self.where)

    def clean(self) -> None:
        # Django's own check passes over an empty area.
        others = Grant.objects.filter(user_id=self.user_id, role=self.role, area=None).exclude(pk=self.pk)
        if self.area_id is None and others.exists():
            raise ValidationError(_("This person has that role in all areas already."))


class FailedLogin(models.Model):
    """See throttle.py. In the database, so that it holds across web processes and restarts."""

    name = models.CharField(max_length=32, db_index=True)
    source = models.CharField(max_length=50, db_index=True)
    known = models.BooleanField()
    at = models.FloatField(db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Failed login from {self.source}"
