"""Django's settings, all taken from the environment (docs/operator/install.md). Importing this writes nothing."""

import hashlib
import os
import secrets
from typing import Any

import dj_database_url
import django_stubs_ext

from deploy import environment
from deploy.patches.django_languages import take_uncompiled_languages
from deploy.storage.folder import DataFolder
from ops.language import locales

django_stubs_ext.monkeypatch()  # lets ModelAdmin[Track] and the like be written at run time


def _listed(name: str) -> list[str]:
    return [item.strip() for item in os.environ.get(name, "").split(",") if item.strip()]


_folder = DataFolder.from_environment()
DATA_DIR = _folder.path

DEBUG = False
# The throw-away key only serves tools that load the settings with no data folder, such as mypy.
SECRET_KEY = os.environ.get("BLOCKPOST_SECRET_KEY") or _folder.secret_key() or secrets.token_urlsafe(50)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *_listed("BLOCKPOST_HOSTS")]

if os.environ.get("BLOCKPOST_HTTPS") == "1":  # a proxy in front ends TLS
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]  # asked from this side of the proxy
    SECURE_HSTS_SECONDS = 365 * 86_400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "frontend",
    "ops.people.site.SiteConfig",  # Django's admin
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "ninja",  # serves the API's docs page from here, not from a CDN
    "ops.language",
    "ops.track",
    "ops.people",
    "ops.editor",
    "ops.uploads",
    "ops.journal",
    "ops.history",
    "ops.timetable",
    "ops.register",
    "ops.playback",
    "ops.retention",
    "ops.wording",
    "ops.yard",
    "ops.drills",
    "api",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "deploy.server.policy.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "ops.people.guard.DenyByDefault",
]

ROOT_URLCONF = "deploy.server.urls"
ASGI_APPLICATION = "deploy.asgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "ops.people.guard.rights",
            ],
        },
    },
]

DATABASES: dict[str, Any]
if _database_url := os.environ.get("DATABASE_URL"):
    DATABASES = {"default": dj_database_url.parse(_database_url, conn_health_checks=True)}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": _folder.database}}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        # FULL: an acknowledged event survives a power cut.
        # A fleet's positions touch a page for each train, so the default 1,000 would mean a checkpoint every second.
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-16000; "
        "PRAGMA wal_autocheckpoint=5000",
        # A writer queues at BEGIN, where it can wait, instead of failing half-way.
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = os.environ.get("REDIS_URL") or f"unix://{_folder.valkey_socket}"

# The pub/sub layer: the core layer drops messages in a burst.
CHANNEL_LAYERS = {
    "default": {"BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer", "CONFIG": {"hosts": [REDIS_URL]}}
}

CELERY_BROKER_URL = REDIS_URL.replace("unix://", "redis+socket://", 1)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_CONSUMER = "deploy.patches.celery_retries:Consumer"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1  # a lingering task must not sit on another area's doorbell
CELERY_DB_REUSE_MAX = 10_000  # or Celery reconnects to the database for every task

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "/login/"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "/login/"
# Cookies ignore the port, so two installations on one host would log each other out.
SESSION_COOKIE_NAME = "blockpost-" + hashlib.sha256(f"cookie {SECRET_KEY}".encode()).hexdigest()[:8]

LANGUAGE_CODE = locales.ENGLISH
LOCALE_PATHS = [DATA_DIR / "locale", locales.BUILT_IN]
LANGUAGES = locales.languages(LOCALE_PATHS)
take_uncompiled_languages()
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
TIME_ZONE = "UTC"

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # straight from the packages: there is no collectstatic step
WHITENOISE_MAX_AGE = 0  # names carry no hash, so a browser must ask again after an upgrade
WHITENOISE_AUTOREFRESH = True  # or a file changed under a running server goes out with its old length, and pages hang

KEEP_JOURNAL_DAYS = environment.days("BLOCKPOST_KEEP_JOURNAL_DAYS", 30)
KEEP_POSITIONS_DAYS = environment.days("BLOCKPOST_KEEP_POSITIONS_DAYS", 90)
KEEP_SCANS_DAYS = environment.days("BLOCKPOST_KEEP_SCANS_DAYS", 14)

LOGGING_CONFIG = "deploy.server.logs.configure"
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "deploy.server.logs.WithoutTokens",
            "format": "{asctime} {levelname} {name}: {message}",
            "style": "{",
        },
        "json": {"class": "deploy.server.logs.JsonLines"},
    },
    "filters": {
        # A 503 is an answer we mean to give, as /healthz does while starting. Its cause is logged where it arises.
        "not_503": {"()": "django.utils.log.CallbackFilter", "callback": lambda r: getattr(r, "status_code", 0) != 503},
        "outage_once": {"()": "deploy.server.log_repeats.OutageOnce"},
    },
    "handlers": {
        "stderr": {
            "class": "logging.StreamHandler",
            "filters": ["outage_once"],
            "formatter": environment.one_of("BLOCKPOST_LOG_FORMAT", "plain", "json"),
        }
    },
    "root": {"handlers": ["stderr"], "level": environment.one_of("BLOCKPOST_LOG", "WARNING", "DEBUG", "INFO", "ERROR")},
    "loggers": {"django": {"handlers": []}, "django.request": {"level": "ERROR", "filters": ["not_503"]}},
}
