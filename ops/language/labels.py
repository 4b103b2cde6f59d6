"""The names and help of models and their fields, which the admin shows.

Most are derived from the code's own names, so they are made translatable here and not one by one. The migrations see
none of this.
"""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.utils.translation import pgettext_lazy

CONTEXT = "admin"


def labelled(model: Any) -> Iterator[tuple[Any, str]]:
    """Each thing of this model that has a label, with the label's attribute."""
    yield model._meta.app_config, "verbose_name"
    yield model._meta, "verbose_name"
    yield model._meta, "verbose_name_plural"
    for field in model._meta.fields:
        yield field, "verbose_name"
        yield field, "help_text"


def is_ours(model: Any) -> bool:
    return bool(model.__module__.startswith(("ops.", "api.")))


def make_translatable() -> None:
    for model in filter(is_ours, apps.get_models()):
        # All are read first, since a plural follows its singular.
        for thing, name, label in [(thing, name, str(getattr(thing, name))) for thing, name in labelled(model)]:
            if label:
                setattr(thing, name, pgettext_lazy(CONTEXT, label))
        for field in model._meta.fields:
            if field.choices:
                field.choices = [(value, pgettext_lazy(CONTEXT, str(label))) for value, label in field.choices]
