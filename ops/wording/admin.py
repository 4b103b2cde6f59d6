"""Editing the templates of warrants and notices."""

from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.translation import gettext as _

from ops.editor.review import PATIENCE
from ops.journal.decisions import outcome_at
from ops.journal.lease import ring_if_possible
from ops.language.sentences import sentence
from ops.language.stored import recall
from ops.people.by_area import ByArea
from ops.people.guard import area_of_row, needs
from ops.track.models import Area
from ops.wording.forms import WordingForm
from ops.wording.models import Wording
from ops.wording.store import Overtaken, save_wording, wording_of


@admin.register(Wording)
class WordingAdmin(ByArea, admin.ModelAdmin[Wording]):
    """Every area has wording, saved or not, so there is nothing to add or delete."""

    needs = "manage"

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_urls(self) -> list[URLPattern]:
        guarded, in_area = self.admin_site.admin_view, needs("manage", area_of_row(Area, "slug", "object_id"))
        return [
            path("", guarded(needs("manage", "any")(self.areas_view)), name="wording_wording_changelist"),
            path("<int:object_id>/change/", guarded(in_area(self.edit_view)), name="wording_wording_change"),
        ]

    def areas_view(self, request: HttpRequest) -> HttpResponse:
        wordings = [wording_of(area) for area in self.areas(request)]
        return self._page(request, "areas", title=_("Warrant and notice templates"), wordings=wordings)

    def edit_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        area = get_object_or_404(Area, pk=object_id)
        form = WordingForm(request.POST if request.method == "POST" else None, wording_of(area))
        if form.is_valid() and "preview" not in request.POST:
            try:
                self._save(request, area, form)
                return redirect(request.path)
            except Overtaken:
                other = wording_of(area).by
                form.add_error(
                    None,
                    _("Nothing was saved: {other} has saved meanwhile. Open the page again to see that.").format(
                        other=other
                    ),
                )
        form.add_previews()
        return self._page(request, "edit", title=_("Templates of {area}").format(area=area), form=form)

    def _save(self, request: HttpRequest, area: Area, form: WordingForm) -> None:
        language, version = form.cleaned_data["language"], form.cleaned_data["version"]
        position = save_wording(area, language, form.own_templates(), request.user.get_username(), version)
        self.log_change(request, wording_of(area), "Changed the templates.")
        if position is None:
            messages.success(request, _("Saved. The templates will be in use once the area is published."))
            return
        ring_if_possible(area.pk)
        outcome = outcome_at(area.pk, position, PATIENCE)
        if outcome is None:
            messages.warning(request, _("Saved, and waiting for the twin. The templates are not in use yet."))
        elif outcome["ok"]:
            messages.success(request, _("Saved and in use. Warrants and notices already sent keep their text."))
        else:
            messages.error(request, _("Saved, but not in use. {why}").format(why=sentence(recall(outcome, "detail"))))

    def _page(self, request: HttpRequest, name: str, **context: Any) -> HttpResponse:
        return TemplateResponse(request, f"admin/wording/{name}.html", self.admin_site.each_context(request) | context)
