from django.urls import path

from api import history, questions, route_map, timetable, trackers
from api.rest import api, healthz

for _router in (questions.router, history.router, timetable.router, route_map.router, trackers.router):
    api.add_router("", _router)

urlpatterns = [path("api/v1/", api.urls), path("healthz", healthz)]
