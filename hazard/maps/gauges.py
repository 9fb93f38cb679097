"""The sea-level stations being watched, and the readings in the centre's bulletins."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.templatetags.twfp import metres
from hazard.gauges import watch
from hazard.maps.layer import Key, Layer, Mark, time_text
from hazard.maps.scene import Scene
from sop.deciding.gauges import latest_readings
from sop.tracking.verdicts import in_order

STATES = {
    "wave": ("≈", gettext_lazy("Wave seen")),
    "doubtful": ("?", gettext_lazy("Doubtful")),
    "quiet": ("–", gettext_lazy("No wave seen so far")),
    "early": ("…", gettext_lazy("Too early to tell")),
    "no_data": ("×", gettext_lazy("No data")),
}


def stations(scene: Scene) -> Layer:
    watched = watch.for_event(scene.event) if scene.event else watch.for_idle()
    marks = []
    for each in watched:
        times = [time_text(each.expected), ""] if each.by_centre else ["", time_text(each.expected)]
        facts = [each.summary, *(times if scene.event else ())]
        at, state = (each.longitude, each.latitude), "early" if each.is_early else each.state
        marks.append(Mark(each.name, f"gauge gauge-{state}", facts, at, STATES[state][0], each.name))
    return Layer(
        marks,
        [_("State"), *([_("The centre's time"), _("Our estimate")] if scene.event else [])],
        [Key(f"gauge gauge-{state}", sign, str(meaning)) for state, (sign, meaning) in STATES.items()],
        headline=_("The gauges' readings are made up.") if any(each.made_up for each in watched) else "",
    )


def reported(scene: Scene) -> Layer:
    marks = []
    for gauge in latest_readings(in_order(scene.event.bulletins.all()), scene.country) if scene.event else ():
        said = gauge.reading
        at = (said.longitude, said.latitude) if said.longitude is not None and said.latitude is not None else None
        name, facts = said.place, [metres(said.amplitude_m), time_text(said.time)]
        label = name if said.amplitude_m is None else f"{name} {said.amplitude_m:g} m"
        marks.append(Mark(name, "gauge gauge-reported", facts, at, "≈", label))
    key = Key("gauge gauge-reported", "≈", _("Reading in a bulletin"))
    return Layer(marks, [_("Wave"), _("Measured")], [key])
