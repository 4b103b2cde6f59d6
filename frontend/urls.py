"""The pages' routes."""

from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path
from django.views.i18n import set_language

from frontend import language
from frontend.pages import (
    areas,
    cab,
    charts,
    debrief,
    draft_diagram,
    drills,
    emergencies,
    ground_map,
    import_diagram,
    places,
    playback,
    positions,
    register,
    services,
    yard,
)
from ops.people.guard import public
from ops.people.login import LoginForm, login_page

app_name = "frontend"

_log_in = LoginView.as_view(template_name="frontend/login.html", form_class=LoginForm)

urlpatterns = [
    path("", areas.areas, name="areas"),
    path("login/", login_page(_log_in), name="login"),
    path("logout/", public(LogoutView.as_view()), name="logout"),
    path("clock/", areas.clock, name="clock"),
    path("language/", public(set_language), name="language"),
    path("language/<slug:language>.js", language.catalogue, name="catalogue"),
    path("areas/<slug:slug>/", areas.dashboard, name="dashboard"),
    path("areas/<slug:slug>/history/", positions.history, name="history"),
    path("areas/<slug:slug>/statistics/", positions.statistics, name="statistics"),
    path("areas/<slug:slug>/register/", register.register, name="register"),
    path("areas/<slug:slug>/register/print/", register.register, {"layout": "paper"}, name="register_print"),
    path("areas/<slug:slug>/register.csv", register.register, {"layout": "csv"}, name="register_csv"),
    path("areas/<slug:slug>/playback/", playback.playback, name="playback"),
    path("areas/<slug:slug>/playback/report/", playback.incident, name="incident"),
    path("areas/<slug:slug>/services/", services.services, name="services"),
    path("areas/<slug:slug>/graph/", services.graph, name="graph"),
    path("areas/<slug:slug>/graph/data/", services.graph_data, name="graph_data"),
    path("areas/<slug:slug>/yard/", yard.yard, name="yard"),
    path("areas/<slug:slug>/yard/data/", yard.data),
    path("areas/<slug:slug>/yard/scans/<int:number>/", yard.scan),
    path("areas/<slug:slug>/drills/", drills.drills, name="drills"),
    path("areas/<slug:slug>/drills/status/", drills.status, name="drill_status"),
    path("areas/<slug:slug>/drills/manage/", drills.manage, name="drill_manage"),
    path("areas/<slug:slug>/drills/order/", drills.order, name="drill_order"),
    path("areas/<slug:slug>/drills/call/", drills.call, name="drill_call"),
    path("areas/<slug:slug>/drills/<int:number>/", debrief.debrief, name="debrief"),
    path("areas/<slug:slug>/cab/", cab.cab, name="cab"),
    path("areas/<slug:slug>/cab/manifest.json", cab.manifest, name="cab_manifest"),
    path("areas/<slug:slug>/cab/worker.js", cab.worker),
    path("imports/<int:number>/diagram/", import_diagram.import_diagram, name="import_diagram"),
    path("drafts/<int:pk>/diagram/", draft_diagram.draft, name="draft_diagram"),
    path("drafts/<int:pk>/diagram/adjust/", draft_diagram.adjust, name="adjust_diagram"),
    path("emergencies/", emergencies.emergencies, name="emergencies"),
    path("areas/<slug:slug>/map/<int:number>/", ground_map.ground_map, name="map"),
    path("plotly.min.js", charts.plotly, name="plotly"),
    path("areas/<slug:slug>/layout/<int:number>/", areas.layout, name="layout"),
    path("areas/<slug:slug>/places/<int:number>/", places.look_up, name="places"),
]
