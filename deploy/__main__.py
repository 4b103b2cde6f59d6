"""`python -m deploy` is the `blockpost` command."""

import sys

from deploy.cli import main

sys.exit(main())
