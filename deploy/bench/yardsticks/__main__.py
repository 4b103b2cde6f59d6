"""`blockpost serve`, with the yardsticks' worker and web server."""

import sys

from deploy.cli import main
from deploy.processes import services

services.CELERY_APP, services.ASGI_APP = f"{__package__}.worker", f"{__package__}.web:application"
sys.exit(main())
