from django.urls import path

from api.rest import api, healthz

urlpatterns = [path("api/v1/", api.urls), path("healthz", healthz)]
