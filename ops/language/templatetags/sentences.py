from django import template
from django.template.defaultfilters import stringfilter

from ops.language.sentences import sentence

register = template.Library()
register.filter("sentence", stringfilter(sentence))
