"""The product's settings, kept away from whatever data and servers the developer's shell names."""

import atexit
import os
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith("BLOCKPOST_")] + ["DATABASE_URL", "REDIS_URL"]:
    os.environ.pop(name, None)
os.environ["BLOCKPOST_DATA"] = tempfile.mkdtemp(prefix="blockpost-test-")
atexit.register(shutil.rmtree, os.environ["BLOCKPOST_DATA"], ignore_errors=True)
# Playwright keeps an event loop in the main thread, which Django would take for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from deploy.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = [f"django.contrib.auth.hashers.{name}PasswordHasher" for name in ("MD5", "PBKDF2")]  # for speed
