"""Each route says what it needs. One that does not is refused to everybody."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Literal, TypeVar, cast

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import Model
from django.http import HttpRequest
from django.utils.deprecation import MiddlewareMixin
from django.utils.functional import SimpleLazyObject

from ops.people.access import access_of
from ops.people.roles import RIGHTS, Right
from twin.kernel.texts import say

View = TypeVar("View", bound=Callable[..., Any])
FindArea = Callable[[dict[str, Any]], str | None]

UNDECLARED = say("This address does not say who may use it, so nobody may.")


def _in_the_address(arguments: dict[str, Any]) -> str | None:
    return cast(str | None, arguments.get("slug") or arguments.get("area"))


def area_of_row(table: type[Model], column: str = "area__slug", argument: str = "pk") -> FindArea:
    """For an address that names a row instead of an area."""
    return lambda arguments: (
        table._default_manager.filter(pk=arguments[argument]).values_list(column, flat=True).first()
    )


def needs(right: Right, area: FindArea | Literal["any"] = _in_the_address) -> Callable[[View], View]:
    """In the area that the address names as `slug` or `area`. If it names none, the right is needed in all areas."""
    if right not in RIGHTS:
        raise ValueError(f"There is no right {right!r}. There are: {', '.join(RIGHTS)}.")

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Any, *args: Any, **arguments: Any) -> Any:
            if not (getattr(request, "auth", None) or request.user.is_authenticated):
                return redirect_to_login(request.get_full_path())
            if area == "any":
                if not access_of(request).may_somewhere(right):
                    raise PermissionDenied(say("You have no role that may {right}.", right=RIGHTS[right]))
            else:
                request.area_in_hand = area(arguments)
                require(request, right, request.area_in_hand)
            return view(request, *args, **arguments)

        return declare(cast(View, guarded), right)

    return decorate


def require(request: HttpRequest, right: Right, area: str | None) -> None:
    """For a view that needs more for one of the things that it does."""
    if not (access := access_of(request)).may(right, area):
        raise PermissionDenied(access.why_not(right, area))


def public(view: View) -> View:
    """Needs no role: it tells nothing about an area, or finds out for itself what the caller may have."""
    return declare(view, "public")


def declare(view: View, need: Right | Literal["public"]) -> View:
    """For a view that does the check itself."""
    view.needs = need  # type: ignore[attr-defined]
    return view


def declared(view: Callable[..., Any]) -> str | None:
    """Django's own pages for a table go by what its admin class says."""
    return getattr(view, "needs", None) or getattr(getattr(view, "model_admin", None), "needs", None)


def refuse_undeclared(view: View) -> View:
    """For the API, where one address leads to several functions."""

    @wraps(view)
    def refuse(*args: Any, **arguments: Any) -> None:
        raise PermissionDenied(UNDECLARED)

    return view if declared(view) else cast(View, refuse)


class DenyByDefault(MiddlewareMixin):
    def process_view(self, request: Any, view: Callable[..., Any], args: Any, arguments: Any) -> None:
        if not declared(view) and request.resolver_match.namespace != "api":  # which has `refuse_undeclared`
            raise PermissionDenied(UNDECLARED)


def rights(request: HttpRequest) -> dict[str, Any]:
    """For templates: `may.dispatch` and so on in the page's area, and `may.admin`."""

    def find() -> dict[str, bool]:
        access = access_of(request)
        here = access.rights_in(getattr(request, "area_in_hand", None))
        return {right: right in here for right in RIGHTS} | {"admin": access.may_somewhere("track")}

    return {"may": SimpleLazyObject(find)}
