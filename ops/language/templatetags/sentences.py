"""`{{ text|sentence }}`: a sentence or its JSON, in the page's language."""

from django import template
from django.utils.html import json_script

from ops.language import radio
from ops.language.sentences import sentence

register = template.Library()
register.filter(sentence)


@register.simple_tag
def spoken_phrases() -> str:
    """For `spoken` in js/core/i18n.js."""
    return json_script(radio.phrases(), "spoken")
