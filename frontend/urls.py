"""The pages' routes."""

from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from frontend import charts, position_pages, views

app_name = "frontend"

urlpatterns = [
    path("", views.areas, name="areas"),
    path("login/", LoginView.as_view(template_name="frontend/login.html"), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("clock/", views.clock, name="clock"),
    path("areas/<slug:slug>/", views.dashboard, name="dashboard"),
    path("areas/<slug:slug>/history/", position_pages.history, name="history"),
    path("areas/<slug:slug>/statistics/", position_pages.statistics, name="statistics"),
    path("plotly.min.js", charts.plotly, name="plotly"),
    path("areas/<slug:slug>/layout/<int:number>/", views.layout, name="layout"),
]
