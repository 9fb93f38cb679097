"""The languages that messages and the public site may use."""

from django.conf import settings


def names() -> dict[str, str]:
    """Each language's own name, by its code."""
    return dict(settings.LANGUAGES)
