"""Every HTTP route."""

from django.contrib import admin
from django.templatetags.static import static
from django.urls import include, path
from django.utils.translation import gettext_lazy
from django.views.generic import RedirectView

from ops.people.guard import public

admin.site.site_header = admin.site.site_title = "Blockpost"
admin.site.index_title = gettext_lazy("Track data, gateways and people")

urlpatterns = [
    path("favicon.ico", public(RedirectView.as_view(url=static("frontend/icon.svg")))),  # the admin pages name none
    path("admin/", admin.site.urls),
    path("", include("api.urls")),
    path("", include("frontend.urls")),
]
