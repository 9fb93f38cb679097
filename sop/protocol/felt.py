"""How to judge an earthquake by its effects (the protocol's Appendix C)."""

from django.utils.translation import gettext_lazy as _

# Any one of these suggests an earthquake that can cause a tsunami, and starts SOP A without waiting for a bulletin.
STRONG_SIGNS = {
    "long": _("The shaking lasted 20 seconds or more, even if it was weak"),
    "sea": _("The sea has drawn back, risen suddenly or roared"),
    "furniture": _("Heavy furniture has overturned"),
    "walls": _("Walls, chimneys, columns or monuments have fallen"),
    "buildings": _("Ordinary, solid buildings are badly damaged or have partly collapsed"),
    "foundations": _("Buildings lean, or have moved off their foundations"),
    "destroyed": _("Masonry buildings or bridges are destroyed, or rails are bent"),
    "thrown": _("Things were thrown into the air"),
}

# Magnitude, Modified Mercalli intensity, and what people notice.
SCALE = [
    ("1.0–3.0", "I", _("Hardly anyone feels it.")),
    ("3.0–3.9", "II–III", _("Some people indoors feel it, like a passing lorry. Parked cars may rock a little.")),
    ("4.0–4.9", "IV–V", _("Most people feel it, and sleepers wake. Dishes and windows rattle or break.")),
    ("5.0–5.9", "VI–VII", _("Everyone feels it. Furniture moves, plaster falls, and weak buildings are damaged.")),
    ("6.0–6.9", "VII–IX", _("Ordinary buildings are damaged, and walls and chimneys fall.")),
    ("7.0+", "VIII+", _("Solid buildings collapse or leave their foundations. Heavy furniture overturns.")),
]
