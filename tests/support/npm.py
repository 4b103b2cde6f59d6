"""Fetches the checkers of the browser's code into node_modules, and first Debian's npm if there is none."""

import shutil
import subprocess
import sys

from tests.support.chromium import install_debians

if __name__ == "__main__":
    if not shutil.which("npm") and not install_debians(("npm",)):
        sys.exit("The checks of the browser's code need npm. Install it (Debian and Ubuntu: sudo apt-get install npm).")
    sys.exit(subprocess.run(["npm", "ci", "--loglevel=error"], check=False).returncode)
