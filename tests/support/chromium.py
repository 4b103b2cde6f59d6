"""Finding Chromium, and getting Debian's. It needs no other package, so it can run while those are installed."""

import os
import shutil
import subprocess


def installed_chromium() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
    return next(filter(None, map(shutil.which, names)), None)


def install_debians(packages: tuple[str, ...] = ("chromium", "fonts-dejavu-core")) -> bool:
    """False if we may not install packages, or it failed."""
    if os.geteuid() != 0 or not shutil.which("apt-get"):
        return False
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(["apt-get", "update", "-qq"], env=environment, check=False)
    install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages]
    return subprocess.run(install, env=environment, check=False).returncode == 0


if __name__ == "__main__" and not installed_chromium():
    install_debians()
