from django import template

from contacts import languages

register = template.Library()
register.filter("direction", languages.direction)
