#!/usr/bin/env python
"""The same commands as `blockpost`."""

import sys

from deploy.cli import main

if __name__ == "__main__":
    sys.exit(main())
