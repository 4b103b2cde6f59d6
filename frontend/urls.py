"""The pages' routes."""

from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path
from django.views.i18n import set_language

from frontend import (
    cab_page,
    charts,
    draft_diagram,
    drill_debrief,
    drill_pages,
    emergencies,
    ground_map,
    import_diagram,
    language,
    places,
    playback_pages,
    position_pages,
    register_page,
    service_pages,
    views,
    yard_page,
)
from ops.people.guard import public
from ops.people.login import LoginForm, login_page

app_name = "frontend"

_log_in = LoginView.as_view(template_name="frontend/login.html", form_class=LoginForm)

urlpatterns = [
    path("", views.areas, name="areas"),
    path("login/", login_page(_log_in), name="login"),
    path("logout/", public(LogoutView.as_view()), name="logout"),
    path("clock/", views.clock, name="clock"),
    path("language/", public(set_language), name="language"),
    path("language/<slug:language>.js", language.catalogue, name="catalogue"),
    path("areas/<slug:slug>/", views.dashboard, name="dashboard"),
    path("areas/<slug:slug>/history/", position_pages.history, name="history"),
    path("areas/<slug:slug>/statistics/", position_pages.statistics, name="statistics"),
    path("areas/<slug:slug>/register/", register_page.register, name="register"),
    path("areas/<slug:slug>/register/print/", register_page.register, {"layout": "paper"}, name="register_print"),
    path("areas/<slug:slug>/register.csv", register_page.register, {"layout": "csv"}, name="register_csv"),
    path("areas/<slug:slug>/playback/", playback_pages.playback, name="playback"),
    path("areas/<slug:slug>/playback/report/", playback_pages.incident, name="incident"),
    path("areas/<slug:slug>/services/", service_pages.services, name="services"),
    path("areas/<slug:slug>/graph/", service_pages.graph, name="graph"),
    path("areas/<slug:slug>/graph/data/", service_pages.graph_data, name="graph_data"),
    path("areas/<slug:slug>/yard/", yard_page.yard, name="yard"),
    path("areas/<slug:slug>/yard/data/", yard_page.data),
    path("areas/<slug:slug>/yard/scans/<int:number>/", yard_page.scan),
    path("areas/<slug:slug>/drills/", drill_pages.drills, name="drills"),
    path("areas/<slug:slug>/drills/status/", drill_pages.status, name="drill_status"),
    path("areas/<slug:slug>/drills/manage/", drill_pages.manage, name="drill_manage"),
    path("areas/<slug:slug>/drills/order/", drill_pages.order, name="drill_order"),
    path("areas/<slug:slug>/drills/call/", drill_pages.call, name="drill_call"),
    path("areas/<slug:slug>/drills/<int:number>/", drill_debrief.debrief, name="debrief"),
    path("areas/<slug:slug>/cab/", cab_page.cab, name="cab"),
    path("areas/<slug:slug>/cab/manifest.json", cab_page.manifest, name="cab_manifest"),
    path("areas/<slug:slug>/cab/worker.js", cab_page.worker),
    path("imports/<int:number>/diagram/", import_diagram.import_diagram, name="import_diagram"),
    path("drafts/<int:pk>/diagram/", draft_diagram.draft, name="draft_diagram"),
    path("drafts/<int:pk>/diagram/adjust/", draft_diagram.adjust, name="adjust_diagram"),
    path("emergencies/", emergencies.emergencies, name="emergencies"),
    path("areas/<slug:slug>/map/<int:number>/", ground_map.ground_map, name="map"),
    path("plotly.min.js", charts.plotly, name="plotly"),
    path("areas/<slug:slug>/layout/<int:number>/", views.layout, name="layout"),
    path("areas/<slug:slug>/places/<int:number>/", places.look_up, name="places"),
]
