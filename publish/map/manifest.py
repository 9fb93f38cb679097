"""What a phone needs to put the status page on its home screen."""

from django.urls import reverse

from publish import frame
from publish.map import assets, wording
from publish.map.packing import as_json
from publish.pages import wording as pages
from publish.public_file import Draft

_NAVY = "#0b2e4f"


def draw(draft: Draft) -> str:
    home = reverse("publish:status")
    icons = [
        {"src": assets.address(f"icon_{size}"), "sizes": f"{size}x{size}", "type": "image/png", "purpose": purpose}
        for size in (192, 512)
        for purpose in ("any", "maskable")
    ]
    return as_json(
        {
            "id": home,
            "scope": home,
            "start_url": frame.address(draft.edition.position, "status", draft.language),
            "name": pages.title(draft.edition.country),
            "short_name": wording.short_app_name(),
            "lang": draft.language,
            "display": "standalone",  # an iPhone allows push only then
            "theme_color": _NAVY,
            "background_color": _NAVY,
            "icons": icons,
        }
    )
