"""Logins, and the roles that they hold."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import Group, User
from django.db.models import ForeignKey, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ops.language.sentences import sentence
from ops.people import guard
from ops.people.access import access_of
from ops.people.as_seen import AsSeen
from ops.people.by_area import ByArea
from ops.people.last_administrator import LastAdministrator, keeping_an_administrator
from ops.people.models import Grant
from ops.people.roles import MAY, RIGHTS, ROLE_WORDS
from twin.kernel.texts import capital

admin.site.unregister([User, Group])  # Django's groups and permissions count for nothing here


def _what_roles_may() -> str:
    def rights(role: str) -> str:
        return "; ".join(sentence(words) for right, words in RIGHTS.items() if right in MAY[role] - {"locate"})

    return "<br>".join(f"<b>{sentence(capital(name))}</b>: {rights(role)}." for role, name in ROLE_WORDS.items())


def _unless_the_last(
    view: Callable[..., HttpResponse], request: HttpRequest, *args: Any, **kwargs: Any
) -> HttpResponse:
    if request.method != "POST":
        return view(request, *args, **kwargs)
    try:
        with keeping_an_administrator():
            return view(request, *args, **kwargs)
    except LastAdministrator as refusal:
        list(messages.get_messages(request))  # Django has already said that it worked,
        update_session_auth_hash(request, User.objects.get(pk=request.user.pk or 0))  # and perhaps renewed the session
        messages.error(request, sentence(str(refusal)))
        return redirect(request.get_full_path())


class KeepsAnAdministrator(admin.ModelAdmin[Any]):
    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _unless_the_last(super().changeform_view, request, *args, **kwargs)

    def changelist_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _unless_the_last(super().changelist_view, request, *args, **kwargs)

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _unless_the_last(super().delete_view, request, *args, **kwargs)


class Granting(ByArea):
    needs = "manage"

    def formfield_for_foreignkey(self, db_field: ForeignKey[Any, Any], request: HttpRequest, **kwargs: Any) -> Any:
        everywhere = access_of(request).may("manage", None)
        if db_field.name == "area":
            kwargs |= {"required": not everywhere, "empty_label": _("All areas") if everywhere else _("Choose…")}
        elif not everywhere:  # who else has a login is not this person's business
            kwargs |= {"widget": forms.TextInput, "to_field_name": "username", "help_text": _("Their login name.")}
            kwargs["error_messages"] = {"invalid_choice": _("There is no login of that name.")}
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field: Any = super().formfield_for_dbfield(db_field, request, **kwargs)
        if db_field.is_relation and field:
            field.widget = getattr(field.widget, "widget", field.widget)  # without Django's four icons beside it
        return field

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False  # a role is granted or taken away


@admin.register(Grant)
class GrantAdmin(Granting, KeepsAnAdministrator):
    list_display = ["user", "role", "where"]
    list_filter = ["role", "area"]
    list_select_related = ["user", "area"]
    search_fields = ["user__username"]

    @admin.display(description=gettext_lazy("Where"))
    def where(self, grant: Grant) -> str:
        return grant.where

    def get_fieldsets(self, request: HttpRequest, obj: Grant | None = None) -> Any:
        return [(None, {"fields": ["user", "role", "where" if obj else "area"], "description": _what_roles_may()})]

    def get_readonly_fields(self, request: HttpRequest, obj: Grant | None = None) -> list[str]:
        return ["where"]


class Grants(Granting, admin.TabularInline[Grant, User]):
    model = Grant
    fields = ["role", "area"]
    extra = 1

    def get_empty_value_display(self) -> Any:
        return _("All areas")


@admin.register(User)
class PersonAdmin(ByArea, KeepsAnAdministrator, AsSeen, UserAdmin):  # type: ignore[type-arg]
    """A login works in every area, so only an administrator of all areas may set its password."""

    needs = "manage"
    area_id_at = None
    inlines = [Grants]
    list_display = ["username", "first_name", "last_name", "roles", "is_active"]
    list_filter = ["is_active"]

    def allows(self, request: HttpRequest) -> bool:
        return access_of(request).may("manage", None)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        people = super().get_queryset(request).prefetch_related("grants__area")
        return people if getattr(request.user, "is_superuser", False) else people.filter(is_superuser=False)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj is None:
            return super().get_fieldsets(request, obj)
        superuser = ["is_superuser"] if getattr(request.user, "is_superuser", False) else []
        return [(None, {"fields": ["username", "password", "first_name", "last_name", "is_active", *superuser]})]

    @admin.display(description=gettext_lazy("Roles"))
    def roles(self, user: User) -> str:
        return (
            _("everything") if user.is_superuser else ", ".join(grant.words for grant in user.grants.all()) or _("none")
        )

    @method_decorator(guard.needs("manage"))
    def user_change_password(self, request: HttpRequest, id: str, form_url: str = "") -> Any:
        return _unless_the_last(super().user_change_password, request, id, form_url)
