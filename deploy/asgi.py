"""What Daphne serves."""

import sys

import django
from channels.routing import ProtocolTypeRouter, URLRouter

import deploy.celery  # noqa: F401  (also names the settings)

django.setup(set_prefix=False)

# These import models, so Django must be set up first.
from api.sockets.routing import websocket_urlpatterns  # noqa: E402
from deploy.patches.daphne_bodies import bound_bodies  # noqa: E402
from deploy.patches.twisted_timers import steady_timers  # noqa: E402
from deploy.server.handler import Handler  # noqa: E402
from ops.journal.clock import start_clock  # noqa: E402

bound_bodies()
# The intake's thread needs the interpreter back after every statement, while it holds the journal's lock.
sys.setswitchinterval(0.001)
steady_timers()
start_clock()

# Each socket checks its own credentials and origin: a gateway shows a token, a browser a cookie.
application = ProtocolTypeRouter({"http": Handler(), "websocket": URLRouter(websocket_urlpatterns)})
