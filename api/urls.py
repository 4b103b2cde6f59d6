from django.urls import path

from api import gtfs_realtime, history, metrics, playback, questions, route_map, timetable, trackers
from api.rest import api, healthz

for _module in (questions, playback, history, timetable, route_map, trackers, gtfs_realtime, metrics):
    api.add_router("", _module.router)

urlpatterns = [path("api/v1/", api.urls), path("healthz", healthz)]
