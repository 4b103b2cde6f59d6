"""Making and revoking gateway tokens in the admin."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse

from api import credentials
from api.models import Gateway
from ops.people.by_area import ByArea


class GatewayForm(forms.ModelForm[Gateway]):
    class Meta:
        model = Gateway
        fields = ["area", "name", "timetable"]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if "area" in data and "name" in data:
            try:
                credentials.check_name_is_free(data["area"], data["name"])
            except credentials.CredentialError as error:
                self.add_error("name", str(error))
        return data


@admin.register(Gateway)
class GatewayAdmin(ByArea, admin.ModelAdmin[Gateway]):
    needs = "manage"
    form = GatewayForm
    list_display = ["name", "area", "valid", "timetable", "created_at", "revoked_at"]
    list_filter = ["area"]
    search_fields = ["name"]
    actions = ["revoke"]

    @admin.display(boolean=True, description="token valid")
    def valid(self, gateway: Gateway) -> bool:
        return gateway.revoked_at is None

    @admin.action(description="Revoke the tokens of the selected gateways", permissions=["change"])
    def revoke(self, request: HttpRequest, gateways: QuerySet[Gateway]) -> None:
        for gateway in gateways.filter(revoked_at=None):
            self.log_change(request, gateway, "Revoked the token.")
        self.message_user(request, f"Tokens revoked: {credentials.revoke(gateways)}. Their open sockets are closing.")

    def get_readonly_fields(self, request: HttpRequest, obj: Gateway | None = None) -> list[str]:
        return ["area", "name", "timetable", "created_at", "revoked_at"] if obj else []

    def save_model(self, request: HttpRequest, obj: Gateway, form: Any, change: bool) -> None:
        if not change:
            form.instance.token = credentials.issue_token(obj)
            obj.save()

    def response_add(self, request: HttpRequest, obj: Gateway, post_url_continue: str | None = None) -> HttpResponse:
        # A page of its own: one of the admin's passing messages would put the token in a cookie.
        context = {**self.admin_site.each_context(request), "title": f"Token for {obj}", "gateway": obj}
        return TemplateResponse(request, "api/token.html", context)
