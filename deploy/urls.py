"""Every HTTP route."""

from importlib.util import find_spec

from django.contrib import admin
from django.urls import include, path

admin.site.site_header = admin.site.site_title = "Blockpost"
admin.site.index_title = "Track data, gateways and people"

urlpatterns = [
    path("admin/", admin.site.urls),
    *(path("", include(name)) for name in ("api.urls", "frontend.urls") if find_spec(name)),
]
