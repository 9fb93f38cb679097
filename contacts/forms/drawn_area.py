"""An area whose outline is drawn on the map. Its corners come as text, which can also be typed."""

import hashlib
import json
import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts import directory, outlines
from contacts.forms.directory import AreaForm
from contacts.models import Country, VulnerableArea

_CORNER = re.compile(r"([-+]?\d+(?:\.\d+)?)[\s,;]+([-+]?\d+(?:\.\d+)?)")


class DrawnAreaForm(AreaForm):
    """A listed area's name and devices are changed on its own page, and are left alone here."""

    corners = forms.CharField(
        label=gettext_lazy("Corners"),
        help_text=gettext_lazy("One latitude and longitude to a line, and an empty line between rings."),
        error_messages={"required": gettext_lazy("Draw the outline on the map, with at least three corners.")},
        max_length=50 * outlines.MOST_POINTS,
        widget=forms.Textarea({"rows": 6, "autocomplete": "off", "spellcheck": "false"}),
    )
    drawn_over = forms.CharField(widget=forms.HiddenInput, required=False)  # the outline that the page was opened with

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        kept = ["corners", "drawn_over", *([] if self.instance.pk else ["name", "outlying", "population", "devices"])]
        self.fields = {name: field for name, field in self.fields.items() if name in kept}
        self.initial.update(corners=_as_text(self.instance.outline), drawn_over=_digest(self.instance.outline))
        self.theirs: list[Any] = []

    def clean_corners(self) -> list[list[list[float]]]:
        return outlines.checked(_rings(self.cleaned_data["corners"]), Country.current().territory)

    @transaction.atomic
    def store(self, by: object) -> None:
        area, outline = self.instance, self.cleaned_data["corners"]
        if area.pk:
            area = VulnerableArea.objects.select_for_update().filter(pk=area.pk).first()
            if area is None:
                raise ValidationError(_("While your page was open, someone else removed this area."))
            self._refuse_clash(area.outline, outline)
        area.outline = outline
        directory.save_area(area, by, self.cleaned_data.get("devices"))

    def _refuse_clash(self, stored: list[Any], mine: list[Any]) -> None:
        if self.cleaned_data["drawn_over"] in ("", _digest(stored)) or stored == mine:
            return
        self.theirs, self.data = stored, self.data.copy()  # type: ignore[attr-defined]
        self.data["drawn_over"] = _digest(stored)
        raise ValidationError(
            _(
                "While your page was open, someone else changed this outline. Theirs is dashed on the map. "
                "Save again to replace it."
            )
        )


def _digest(outline: list[Any]) -> str:
    return hashlib.sha256(json.dumps(outline).encode()).hexdigest()[:16]


def _as_text(outline: list[list[list[float]]]) -> str:
    rings = (ring[:-1] if ring[0] == ring[-1] else ring for ring in outline)
    return "\n\n".join("\n".join(f"{y:.5f}, {x:.5f}" for x, y in ring) for ring in rings)


def _rings(text: str) -> list[outlines.Ring]:
    rings: list[outlines.Ring] = [[]]
    for number, line in enumerate(map(str.strip, text.replace("−", "-").splitlines()), 1):
        if found := _CORNER.fullmatch(line):
            rings[-1].append((float(found[2]), float(found[1])))
        elif line:
            said = _("Line %(number)d is not a latitude and a longitude, such as 13.0975, -59.6165: “%(line)s”.")
            raise ValidationError(said % {"number": number, "line": line[:60]})
        elif rings[-1]:
            rings.append([])
    for number, ring in enumerate(rings, 1):
        if len(set(ring)) < 3:
            raise ValidationError(_("Ring %(number)d has fewer than three corners.") % {"number": number})
    territory, (x, y) = Country.current().territory, rings[0][0]
    if abs(x) <= 180 and abs(y) <= 90 and (km := territory.distance_km(y, x)) > outlines.FURTHEST_KM:
        said = _("The outline lies %(km)d km from %(country)s. Latitude comes first, and west longitudes are negative.")
        raise ValidationError(said % {"km": km, "country": territory.name})
    return rings
