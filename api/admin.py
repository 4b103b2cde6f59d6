"""Making and revoking gateway tokens in the admin."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from api.auth import credentials
from api.auth.scopes import KINDS
from api.models import Gateway
from ops.language.sentences import sentence
from ops.language.times import in_areas_zone
from ops.people.by_area import ByArea
from twin.events import FIELD_TYPES


def _ids(label: Any) -> forms.CharField:
    return forms.CharField(
        label=label, required=False, widget=forms.Textarea({"rows": 2}), help_text=gettext_lazy("One id a line.")
    )


class GatewayForm(forms.ModelForm[Gateway]):
    train, block = _ids(gettext_lazy("Trains")), _ids(gettext_lazy("Blocks"))
    switch, sensor = _ids(gettext_lazy("Switches")), _ids(gettext_lazy("Yard sensors"))
    only = forms.MultipleChoiceField(
        label=gettext_lazy("Event types"),
        choices=[(name, name) for name in sorted(FIELD_TYPES - {"heartbeat"})],
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=gettext_lazy("With none ticked, every type that its devices send."),
    )

    class Meta:
        model = Gateway
        fields = ["area", "name", "read_only", "timetable"]

    def clean(self) -> dict[str, Any]:
        data, gateway = self.cleaned_data, self.instance
        if self.errors or gateway.pk:
            return data
        named = {kind: list(filter(None, map(str.strip, data[kind].splitlines()))) for kind in KINDS}
        gateway.devices = {kind: names for kind, names in named.items() if names}
        gateway.area, gateway.read_only, gateway.types = data["area"], data["read_only"], data["only"]
        try:
            credentials.check_name_is_free(data["area"], data["name"])
            credentials.check_scope(gateway)
        except credentials.CredentialError as error:
            self.add_error(None, sentence(error))
        return data


@admin.register(Gateway)
class GatewayAdmin(ByArea, admin.ModelAdmin[Gateway]):
    needs = "manage"
    form = GatewayForm
    list_display = ["name", "area", "valid", "may", "created", "revoked"]
    list_filter = ["area"]
    search_fields = ["name"]
    actions = ["revoke"]
    created = in_areas_zone("created_at", pgettext_lazy("admin", "created"))
    revoked = in_areas_zone("revoked_at", pgettext_lazy("admin", "revoked"))

    @admin.display(boolean=True, description=gettext_lazy("Token valid"))
    def valid(self, gateway: Gateway) -> bool:
        return gateway.revoked_at is None

    @admin.display(description=pgettext_lazy("admin", "may"))
    def may(self, gateway: Gateway) -> str:
        return gateway.may

    @admin.action(description=gettext_lazy("Revoke the tokens of the selected gateways"), permissions=["change"])
    def revoke(self, request: HttpRequest, gateways: QuerySet[Gateway]) -> None:
        for gateway in gateways.filter(revoked_at=None):
            self.log_change(request, gateway, "Revoked the token.")
        count = credentials.revoke(gateways)
        self.message_user(request, _("Tokens revoked: {count}. Their open sockets are closing.").format(count=count))

    def get_readonly_fields(self, request: HttpRequest, obj: Gateway | None = None) -> list[str]:
        return ["area", "name", "may", "created", "revoked"] if obj else []

    def get_fieldsets(self, request: HttpRequest, obj: Gateway | None = None) -> Any:
        if obj:
            return [(None, {"fields": self.get_readonly_fields(request, obj)})]
        narrowing = _("Name any device, and the token speaks for no other. Name none, and it may speak for all.")
        return [
            (None, {"fields": ["area", "name", "read_only", "timetable"]}),
            (_("Only these devices"), {"fields": list(KINDS), "description": narrowing}),
            (_("Only these events"), {"fields": ["only"], "classes": ["collapse"]}),
        ]

    def save_model(self, request: HttpRequest, obj: Gateway, form: Any, change: bool) -> None:
        if not change:
            form.instance.token = credentials.issue_token(obj)
            obj.save()

    def response_change(self, request: HttpRequest, obj: Gateway) -> HttpResponse:
        if "revoke" in request.POST:
            self.revoke(request, Gateway.objects.filter(pk=obj.pk))
        return redirect(request.get_full_path())

    def response_add(self, request: HttpRequest, obj: Gateway, post_url_continue: str | None = None) -> HttpResponse:
        # A page of its own: one of the admin's passing messages would put the token in a cookie.
        context = {
            **self.admin_site.each_context(request),
            "title": _("Token for {name}").format(name=obj.name),
            "gateway": obj,
        }
        return TemplateResponse(request, "api/token.html", context)
