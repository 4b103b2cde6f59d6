"""An admin form saves every field, so one that was opened before a colleague's save would undo that."""

import hashlib
from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.utils import flatten_fieldsets, unquote
from django.db import transaction
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _


def is_outdated(request: HttpRequest, fingerprint: str) -> bool:
    """Whether the page that sent this showed something else. A sender that was shown no page gives no `seen`."""
    return request.POST.get("seen", fingerprint) != fingerprint


class AsSeen(admin.ModelAdmin[Any]):
    """Saves a row only if it, and the rows inline, are as the form first showed them."""

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        row = self.get_object(request, unquote(object_id)) if object_id else None
        if row is None:
            return super().changeform_view(request, object_id, form_url, extra_context)
        context = dict(extra_context or {})
        if request.method != "POST":
            return super().changeform_view(request, object_id, form_url, context | {"seen": self._seen(request, row)})
        with transaction.atomic():
            seen = self._seen(
                request, self.model.objects.select_for_update(no_key=True).filter(pk=row.pk).first() or row
            )
            if not is_outdated(request, seen):
                return super().changeform_view(request, object_id, form_url, context | {"seen": seen})
        words = _("Not saved: {name} was changed after you opened it. This is how it is now. Make your change again.")
        messages.error(request, words.format(name=row))
        return redirect(request.get_full_path())

    def _seen(self, request: HttpRequest, row: Any) -> str:
        shown: list[object] = [model_to_dict(row, flatten_fieldsets(self.get_fieldsets(request, row)))]
        for formset, _inline in self.get_formsets_with_inlines(request, row):
            shown += formset.model.objects.filter(**{formset.fk.name: row}).order_by("pk").values_list()
        return hashlib.sha256(repr(shown).encode()).hexdigest()
