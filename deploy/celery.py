"""The Celery application. Whatever sends or runs tasks imports this first."""

import gc
import os

from celery import Celery
from celery.signals import setup_logging

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "deploy.settings")
# A twin is a million long-lived objects, and a batch some thousands of short-lived ones. With Python's own thresholds
# the second keep setting off a search through the first, which holds up every screen.
gc.set_threshold(50_000, 20, 20)

app = Celery("blockpost")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()  # for every thread, not only this one
app.autodiscover_tasks()


@setup_logging.connect
def _leave_logging_alone(**_: object) -> None:
    """Unless somebody listens to this, a worker sets its own level and ignores BLOCKPOST_LOG."""
