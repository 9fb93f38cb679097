"""Loading at start-up whatever would otherwise delay the first bulletin."""

import gc
import logging

from django.apps import apps
from django.conf import settings
from django.template.loader import get_template
from django.urls import reverse
from django.utils import formats, timezone, translation

from bulletins.assessment import assess
from bulletins.reader import read
from bulletins.samples import sample
from contacts import languages
from contacts.maps import regional_map
from contacts.models import Country
from dispatch.sending.waking import wake

logger = logging.getLogger(__name__)


def warm_up() -> None:
    try:
        _rehearse()
    except Exception:
        logger.exception("The warm-up failed, so the first bulletin will be a little slower")
    # Freeze what is loaded, or each full collection would stop every thread while it scans all of it.
    gc.collect()
    gc.freeze()


def _rehearse() -> None:
    wake()  # connects this process to the broker, and a worker's task thread to the database
    Country.for_languages()  # which loads the added ones
    for language in languages.names():
        with translation.override(language):
            reverse("sop:console")
            formats.localize(1)
    for model in apps.get_models():
        str(model._default_manager.order_by("pk").query)  # Django caches model metadata on first use
    for app in ("sop", "dispatch", "publish", "hazard"):
        for template in (settings.BASE_DIR / "templates" / app).glob("*.html"):
            get_template(f"{app}/{template.name}")
    country = Country(code="BB", time_zone="UTC")
    for bulletin in read(sample("threat", timezone.now()).encode()):
        assess(bulletin, country.territory)
        regional_map(country, None, bulletin.arrivals)
