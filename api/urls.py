from django.urls import path

from api.protocols import gtfs_realtime, metrics, trackers
from api.rest import history, playback, questions, route_map, timetable
from api.rest.routes import api, healthz

for _module in (questions, playback, history, timetable, route_map, trackers, gtfs_realtime, metrics):
    api.add_router("", _module.router)

urlpatterns = [path("api/v1/", api.urls), path("healthz", healthz)]
