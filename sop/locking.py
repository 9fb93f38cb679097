"""One change to the events at a time, across all processes."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.utils import timezone, translation

from contacts.models import Country
from sop.models import Event


class Refused(Exception):
    """An action that cannot be taken. Its message tells the user why, and nothing was changed."""

    def __str__(self) -> str:
        return str(self.args[0])  # which is lazy, so that it reaches the user in their own language


@contextmanager
def exclusive(*events: Event) -> Iterator[Country]:
    """A transaction that holds the country's row, with these events read afresh.

    Bulletins and decisions are rare, so one lock costs nothing, and matching a bulletin to its event needs it.
    What is logged inside is in the country's language and time zone.
    """
    with transaction.atomic():
        country = Country.objects.select_for_update().get()
        for event in events:
            event.refresh_from_db()
        with translation.override(country.desk_language), timezone.override(country.zone):
            yield country
