"""The console's link to the situation report."""

from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from contacts.models import Staff
from sop.models import Event


def link(event: Event, _staff: Staff) -> str:
    markup = '<a id="situation-link" class="button small secondary" href="{}">{}</a>'
    return format_html(markup, reverse("reports:situation", args=[event.pk]), _("Situation report"))
