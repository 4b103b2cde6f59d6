"""`blockpost serve`, with the yardsticks' worker and web server."""

import sys

from deploy import services
from deploy.cli import main

services.CELERY_APP, services.ASGI_APP = f"{__package__}.worker", f"{__package__}.web:application"
sys.exit(main())
