"""Short month names that our catalogues override, because Django's French for June, "jui", reads as July."""

from django.utils.translation import gettext_noop

SHORT_NAMES = (gettext_noop("jun"), gettext_noop("jul"), gettext_noop("aug"))
