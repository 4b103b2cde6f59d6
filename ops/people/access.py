"""What one person or token may do, worked out from the table of roles."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from ops.people.models import Grant
from ops.people.roles import MAY, RIGHTS, ROLE_WORDS, ROLES, Right
from ops.track.models import Area
from twin.kernel.texts import chained, in_a_row, say


@dataclass(frozen=True)
class Access:
    held: frozenset[tuple[str, str | None]] = frozenset()  # a role, and an area's id or None for all areas

    def may(self, right: Right, area: str | None) -> bool:
        """With no area, the right is needed in all areas, those to come included."""
        return right in self.rights_in(area)

    def may_somewhere(self, right: Right) -> bool:
        return any(right in MAY[role] for role, _ in self.held)

    def rights_in(self, area: str | None) -> set[Right]:
        return {right for role in self._roles_in(area) for right in MAY[role]}

    def areas(self, *rights: Right) -> QuerySet[Area]:
        """Where any of these is allowed."""
        places = {area for role, area in self.held if MAY[role].intersection(rights)}
        return Area.objects.all() if None in places else Area.objects.filter(slug__in=places)

    def why_not(self, right: Right, area: str | None) -> str:
        for role, own in self.held:
            if role not in ROLES:
                return (
                    say("This token may not {right}.", right=RIGHTS[right])
                    if own == area
                    else say("This token belongs to area {area}.", area=own)
                )
        mine = [words for role, words in ROLE_WORDS.items() if role in self._roles_in(area)]
        able = chained((words for role, words in ROLE_WORDS.items() if right in MAY[role]), "or")
        return in_a_row(
            say("Your role here is {roles}.", roles=chained(mine)) if mine else say("You have no role here."),
            say("To {right} you need the role {roles}.", right=RIGHTS[right], roles=able)
            if area
            else say("To {right} you need the role {roles} in all areas.", right=RIGHTS[right], roles=able),
        )

    def _roles_in(self, area: str | None) -> set[str]:
        return {role for role, where in self.held if where in (None, area)}


def access_of_users(users: Iterable[Any]) -> dict[int, Access]:
    """By primary key, in one query. Those who cannot log in are left out."""
    held: dict[int, set[tuple[str, str | None]]] = {
        user.pk: {("administrator", None)} if user.is_superuser else set() for user in users if user.is_active
    }
    grants = Grant.objects.filter(user__in=held, role__in=ROLES).order_by()
    columns = "user", "role", "area__slug", "area__training_copy__area__slug", "simulated_only"
    for user, role, area, training, simulated_only in grants.values_list(*columns):
        if training:  # a role in a real area holds in its training area too, and never the other way round
            held[user].add((role, training))
        places = Area.objects.filter(simulated=True).values_list("slug", flat=True) if simulated_only else [area]
        held[user].update((role, place) for place in places)
    return {user: Access(frozenset(roles)) for user, roles in held.items()}


def access_of(request: Any) -> Access:
    """The token's, if the API took one; otherwise the login's."""
    if isinstance(own := getattr(getattr(request, "auth", None), "access", None), Access):
        return own
    if not hasattr(request, "access"):
        request.access = access_of_users([request.user]).get(request.user.pk, Access())
    access: Access = request.access
    return access
