"""An area's whole wording as one page: a row for each template, with the languages side by side."""

from collections.abc import Iterator
from typing import Any

import msgspec
from django import forms
from django.conf import settings
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ops.language import radio
from ops.language.sentences import sentence
from ops.wording import guide
from ops.wording.models import Wording, languages
from twin.features.radio_block.events import Template
from twin.features.radio_block.templates import problems
from twin.kernel.texts import say
from twin.track.network import in_plain_words

# More would pass Django's limit on the fields of one request.
MOST_NOTICES = min(100, 480 // len(settings.LANGUAGES) - 8)
Known = dict[tuple[str, str, str], Template]


class Row(forms.Form):
    """One template in every language. With no name it is the row that adds a notice."""

    def __init__(self, data: QueryDict | None, kind: str, name: str, saved: Known, built_in: Known) -> None:
        super().__init__(data, prefix=f"{kind}-{name}" if name else "new")
        self.kind, self.name, self._saved, self._built_in = kind, name, saved, built_in
        self._languages = languages()
        self.heading = guide.PARTS.get(name, name) if kind == "warrant" else name
        self.help = guide.help_for(kind, name)
        self.templates = {
            language: saved[key] for language in self._languages if (key := (kind, name, language)) in saved
        }
        self.previews: dict[str, str] = {}
        if not name:
            self.fields["name"] = forms.SlugField(
                required=False, max_length=60, label=_("Name"), help_text=_("Such as low_adhesion.")
            )
        for language, label in self._languages.items():
            old, box = self.templates.get(language), forms.Textarea({"rows": 2, "lang": language})
            self.fields[language] = forms.CharField(label=label, required=False, initial=old and old.text, widget=box)
            if kind == "notice":
                title = forms.CharField(
                    label=_("{label} title").format(label=label), required=False, initial=old and old.title
                )
                self.fields[f"{language}_title"] = title

    def clean(self) -> None:
        name, self.templates = self.name or self.cleaned_data.get("name"), {}
        if not name:
            if self.has_changed() and "name" not in self.errors:
                self.add_error("name", _("Give the new notice a name."))
            return
        if not self.name and any((self.kind, name, language) in self._saved for language in self._languages):
            self.add_error("name", _("There is already a notice called {name}.").format(name=name))
        for language in self._languages:
            self._clean_language(name, language)
        if not (self.name or self.templates or self.errors):
            self.add_error("name", _("Give the new notice a text."))

    def columns(self) -> Iterator[dict[str, Any]]:
        for language in self._languages:
            built_in = self._built_in.get((self.kind, self.name, language))
            yield {
                "fields": [self[name] for name in (f"{language}_title", language) if name in self.fields],
                "preview": self.previews.get(language),
                "built_in": built_in if built_in != self.templates.get(language) else None,
            }

    def _clean_language(self, name: str, language: str) -> None:
        text, title = (" ".join(self.cleaned_data.get(field, "").split()) for field in (language, f"{language}_title"))
        built_in = self._built_in.get((self.kind, name, language))
        if not text:
            self.templates |= {language: built_in} if built_in else {}
            return
        title = title or (built_in.title if built_in else name)
        plain = {"kind": self.kind, "name": name, "language": language, "text": text, "title": title}
        try:
            template = msgspec.convert(plain, Template)
        except msgspec.ValidationError as error:
            self.add_error(language, sentence(say("{problem}.", problem=in_plain_words(error))))
            return
        if found := list(problems(template)):
            self.add_error(language, forms.ValidationError([sentence(problem) for problem in found]))
        else:
            self.templates[language] = template


class WordingForm(forms.Form):
    language = forms.ChoiceField(label=gettext_lazy("Language of this area’s warrants and notices"))
    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: QueryDict | None, wording: Wording) -> None:
        super().__init__(data, initial={"language": wording.language, "version": wording.version})
        self.fields["language"].choices = languages().items()  # type: ignore[attr-defined]
        self._built_in = [template for language in languages() for template in radio.templates(language)]
        built_in: Known = {(t.kind, t.name, t.language): t for t in self._built_in}
        saved = built_in | {(t.kind, t.name, t.language): t for t in msgspec.convert(wording.templates, list[Template])}
        names = [*dict.fromkeys(key[:2] for key in saved), ("notice", "")]
        self.rows = [Row(data, kind, name, saved, built_in) for kind, name in names]

    def clean(self) -> None:
        language = self.cleaned_data.get("language")
        for row in self.rows:
            if row.is_valid() and language and row.templates and language not in row.templates:
                words = _("This area uses {language}, so the notice needs this text.")
                row.add_error(language, words.format(language=languages()[language]))
        if any(row.errors for row in self.rows):
            raise forms.ValidationError(_("Nothing was saved. Correct the templates marked below."))
        if sum(row.kind == "notice" and bool(row.templates) for row in self.rows) > MOST_NOTICES:
            words = _("Nothing was saved. An area can have at most {most} notices.")
            raise forms.ValidationError(words.format(most=MOST_NOTICES))

    def own_templates(self) -> list[Template]:
        return [template for row in self.rows for template in row.templates.values() if template not in self._built_in]

    def add_previews(self) -> None:
        for language in languages():
            sound = [(row, row.templates[language]) for row in self.rows if language in row.templates]
            known = (*self._built_in, *(template for _, template in sound))
            parts = {t.name: t.text for t in known if (t.kind, t.language) == ("warrant", language)}
            for row, template in sound:
                row.previews[language] = guide.preview(template, parts)
