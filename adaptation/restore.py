"""A restored copy must not start texting partners by itself."""

from django.utils.translation import gettext as _

from contacts import changes
from contacts.models import Country


def never_resend() -> None:
    """Switch the automatic links off until the Director restarts them: the backup lacks those sent since."""
    if country := Country.objects.filter(ask_to_confirm=True).first():
        country.ask_to_confirm = False
        changes.save(country, _("Restore from a backup"))
