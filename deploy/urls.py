"""Every HTTP route."""

from django.contrib import admin
from django.urls import include, path

admin.site.site_header = admin.site.site_title = "Blockpost"
admin.site.index_title = "Track data, gateways and people"

urlpatterns = [
    path("admin/", admin.site.urls),
    path("", include("api.urls")),
    path("", include("frontend.urls")),
]
