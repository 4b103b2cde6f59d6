"""The register: on screen, on paper and as CSV."""

import json
from datetime import UTC, datetime
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from frontend.pages.periods import Times
from ops.exports import csv_response
from ops.language.sentences import sentence
from ops.people.guard import needs
from ops.register import chain, search
from ops.register.models import Entry
from ops.register.words import fact, plain
from ops.track.models import Area

ROWS, PRINTED_ROWS = 100, 2000
_KINDS = {
    "": pgettext_lazy("step", "Any"),
    "warrant": _("Any warrant step"),
    "notice": _("Any notice step"),
    "possession": _("Any possession step"),
    "refused": _("Any refusal"),
}
_FACTS = {
    "to": _("Limit"),
    "reason": _("Reason"),
    "blocks": _("Blocks"),
    "alarm": _("Alarm"),
    "notice": _("Notice"),
    "possession": _("Possession"),
    "switch": _("Switch"),
    "block": _("Block"),
    "position": _("Position"),
    "absent": _("Not on the line"),
    "was": _("Was"),
    "minutes": _("Minutes"),
    "heard": _("Read back"),
    "voice": _("By voice"),
    "deadlock_passed": _("Deadlock warning passed"),
}


class Search(Times):
    text = forms.CharField(label=_("Words"), required=False, max_length=100)
    train = forms.CharField(label=_("Train"), required=False, max_length=200)
    warrant = forms.CharField(label=_("Warrant"), required=False, max_length=200)
    by = forms.CharField(label=_("Person"), required=False, max_length=200)
    step = forms.CharField(label=_("Step"), required=False, max_length=200, widget=forms.Select)
    field_order = ["text", "train", "warrant", "by", "step"]

    def __init__(self, query: QueryDict, steps: list[str]) -> None:
        super().__init__(query)
        choices = {kind: str(label) for kind, label in _KINDS.items()} | {step: _plain(step) for step in steps}
        if query.get("step"):
            choices.setdefault(query["step"], query["step"])  # type: ignore[arg-type]
        self.fields["step"].widget.choices = choices.items()


@require_safe
@needs("watch")
@never_cache
def register(request: HttpRequest, slug: str, layout: str = "screen") -> HttpResponseBase:
    area = get_object_or_404(Area, slug=slug)
    form, head, paper = Search(request.GET, search.steps(area)), chain.head(area.pk), layout == "paper"
    context: dict[str, Any] = {"area": area, "form": form, "head": head, "paper": paper}
    with timezone.override(area.timezone):
        if form.is_valid():
            wanted = {name: form.cleaned_data[name] for name in Search.field_order}
            # Up to the head that is shown, whatever the worker adds meanwhile.
            found = search.search(area, form.seconds(), **wanted).filter(number__lte=head.number)
            if layout == "csv":
                return csv_response(f"register-{area.slug}", search.CSV_HEADER, search.csv_pages(area, found))
            pages = Paginator(found, PRINTED_ROWS) if paper else Paginator(found.reverse(), ROWS)
            page = pages.get_page(request.GET.get("page"))
            context |= {
                "page": page,
                "rows": [
                    (entry, datetime.fromtimestamp(entry.at, UTC), _plain(entry.step), facts_of(entry))
                    for entry in page
                ],
                "criteria": [(field.label, field.data) for field in form if field.data],
            }
        return render(request, "frontend/register.html", context, status=400 if form.errors else 200)


def facts_of(entry: Entry) -> list[tuple[str, str]]:
    try:
        facts = dict(json.loads(entry.facts))
    except (ValueError, TypeError):
        return [(gettext("Unreadable"), entry.facts)]  # tampered with, which is when the page is needed most
    return [
        (str(_FACTS.get(name) or _plain(name)), _in_words(name, value))
        for name, value in sorted(facts.items(), key=lambda each: each[0] != "to")
        if value and not (name in ("notice", "possession", "switch", "block") and value == entry.subject)
    ]


def _plain(name: str) -> str:
    return sentence(plain(name))


def _in_words(name: str, value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return gettext("yes") if value is True else fact(name, str(value))
