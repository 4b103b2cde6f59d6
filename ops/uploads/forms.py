"""What to import, and where."""

import re
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ops.importers import TrackFileError, parse_bbox
from ops.importers.source import LARGEST
from ops.language.sentences import sentence
from ops.people.access import Access
from ops.track.models import Area
from ops.uploads.models import Upload


def _zones() -> list[tuple[str, str]]:
    names = sorted(name for name in available_timezones() if "/" in name and not name.startswith("Etc"))
    return [("", _("As in the file or the area, else UTC")), *((name, name) for name in ("UTC", *names))]


class UploadForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("File"),
        help_text=gettext_lazy("A spreadsheet (CSV or XLSX), railML, RailJSON, OpenStreetMap data or a network file."),
        widget=forms.FileInput,
    )
    area = forms.ModelChoiceField(
        Area.objects.filter(simulated=False),
        label=gettext_lazy("Into"),
        required=False,
        empty_label=gettext_lazy("A new area"),
    )
    slug = forms.SlugField(
        label=gettext_lazy("New area’s id"),
        max_length=64,
        required=False,
        help_text=gettext_lazy("Gateways and addresses use it. Empty: taken from the file."),
    )
    area_name = forms.CharField(
        label=gettext_lazy("Name"),
        max_length=200,
        required=False,
        help_text=gettext_lazy("Empty: taken from the file."),
    )
    timezone = forms.ChoiceField(
        label=gettext_lazy("Time zone"),
        choices=_zones,
        required=False,
        help_text=gettext_lazy("Dispatchers and drivers see times in it."),
    )
    lines = forms.CharField(
        label=gettext_lazy("Only these lines"),
        required=False,
        help_text=gettext_lazy("Names or numbers, with commas between."),
    )
    bbox = forms.CharField(
        label=gettext_lazy("Only this box"),
        required=False,
        help_text=gettext_lazy("West, south, east, north in degrees: 8.70, 50.16, 8.78, 50.21."),
    )
    remove_missing = forms.BooleanField(
        label=gettext_lazy("Remove what a single table leaves out"),
        required=False,
        help_text=gettext_lazy("Otherwise its rows are added or updated, and the others stay."),
    )

    def __init__(self, *args: Any, access: Access, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._may_add = access.may("track", None)
        into: Any = self.fields["area"]
        into.queryset = access.areas("track").filter(simulated=False)
        if not self._may_add:
            into.empty_label = _("Choose…")

    def clean_file(self) -> Any:
        if self.cleaned_data["file"].size > LARGEST:
            raise forms.ValidationError(
                _("The file is larger than {largest} MB. Export only your own area.").format(largest=LARGEST >> 20)
            )
        return self.cleaned_data["file"]

    def clean_bbox(self) -> object:
        try:
            return parse_bbox(self.cleaned_data["bbox"]) if self.cleaned_data["bbox"] else None
        except TrackFileError as error:
            raise forms.ValidationError(capfirst(sentence(error))) from None

    def clean(self) -> None:
        area, slug = self.cleaned_data.get("area"), self.cleaned_data.get("slug")
        if not area and not self._may_add:
            self.add_error("area", _("You do not have the permission to add an area. Choose one."))
        elif not area and slug and Area.objects.filter(slug=slug).exists():
            self.add_error(
                "slug", _("There is already an area {slug}. Choose it above, or give another id.").format(slug=slug)
            )

    def upload(self, by: str) -> Upload:
        given = self.cleaned_data
        return Upload(
            # Also a name on our disk, so it is short enough for any, and keeps its ending.
            name=re.sub(r"[^\w .,()+-]", "_", given["file"].name).encode()[-200:].decode(errors="ignore"),
            by=by,
            area=given["area"].slug if given["area"] else given["slug"],
            is_new=not given["area"],
            lines=[line.strip() for line in given["lines"].split(",") if line.strip()],
            **{name: given[name] for name in ("area_name", "timezone", "bbox", "remove_missing")},
        )
