"""Django takes every language in the settings. By itself it wants a compiled catalogue, and ours are not compiled."""

from django.conf import settings
from django.utils.translation import trans_real


def take_uncompiled_languages() -> None:
    trans_real.check_for_language = lambda code: code in dict(settings.LANGUAGES)  # type: ignore[assignment]
