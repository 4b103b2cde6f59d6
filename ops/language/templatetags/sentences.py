"""`{{ text|sentence }}`: a sentence or its JSON, in the page's language."""

from django import template

from ops.language.sentences import sentence

register = template.Library()
register.filter(sentence)
