"""The admin site, opened by a role instead of Django's staff flag. Django loads this before any model."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.apps import AdminConfig
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern

from twin.kernel.texts import say


class Site(admin.AdminSite):
    def has_permission(self, request: HttpRequest) -> bool:
        from ops.people.access import access_of

        return access_of(request).may_somewhere("track")

    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """Django sends here whomever it turns away."""
        from ops.people.login import LoginForm

        if request.user.is_authenticated and not self.has_permission(request):
            raise PermissionDenied(say("The admin pages are for track engineers and administrators."))
        self.login_form = LoginForm  # the admin's own asks for the staff flag
        return super().login(request, extra_context)

    def get_urls(self) -> Any:
        from ops.people.guard import declare
        from ops.people.login import login_page

        urls = super().get_urls()
        for url in urls:
            if isinstance(url, URLPattern) and url.name == "login":
                url.callback = login_page(lambda request: self.login(request))
            elif isinstance(url, URLPattern):  # the site's own pages, which ask `has_permission`
                declare(url.callback, "track")
        return urls


class SiteConfig(AdminConfig):
    default_site = "ops.people.site.Site"
