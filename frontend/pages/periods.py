"""The period filters. Clean them with the area's zone active."""

from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class _Period(forms.Form):
    def clean(self) -> dict[str, Any]:
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if any(moment and not 1971 <= moment.year <= 9000 for moment in (start, end)):
            raise forms.ValidationError(_("Give a year from 1971 to 9000."))
        if start and end and end < start:
            raise forms.ValidationError(_("The period ends before it starts."))
        return self.cleaned_data


class Days(_Period):
    start = forms.DateField(label=pgettext_lazy("period", "From"), widget=forms.DateInput({"type": "date"}))
    end = forms.DateField(label=pgettext_lazy("period", "To"), widget=forms.DateInput({"type": "date"}))

    def days(self) -> tuple[date, date]:
        return self.cleaned_data["start"], self.cleaned_data["end"]


class Times(_Period):
    start = forms.DateTimeField(
        label=pgettext_lazy("period", "From"), required=False, widget=forms.DateTimeInput({"type": "datetime-local"})
    )
    end = forms.DateTimeField(
        label=pgettext_lazy("period", "Until"), required=False, widget=forms.DateTimeInput({"type": "datetime-local"})
    )

    def seconds(self) -> tuple[float | None, float | None]:
        start, end = self.cleaned_data["start"], self.cleaned_data["end"]
        return start and start.timestamp(), end and end.timestamp()
