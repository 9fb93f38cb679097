"""The still picture in the reports."""

import pytest
from lxml import html

from contacts.drawing import Drawing
from contacts.geometry import Box
from hazard.gauges import updating
from hazard.maps import still
from reports.models import FinalCopy
from sop.tracking import events
from tests.hazard.maps.helpers import comes, kmz_file, point
from tests.inbound.test_products import table
from tests.reports.conftest import answer, clock, finalise, hold, no_rendering, read
from tests.sop.helpers import arrive, confirm

__all__ = ["answer", "clock", "finalise", "hold", "no_rendering", "read"]


def test_a_final_report_shows_the_highest_levels_and_none_of_the_centres_products(
    zones, partners, director, clock, finalise, no_rendering
):
    event = comes(table("Barbados 3.77 2.90 2.80 0.40 1.5 1.10 1.00 0.20 22"), kmz_file(point("Restricted point")))
    confirm(event, "evacuate_areas", director, area_ids=[zones["West"].pk], reason="Agreed")
    clock(4 * 3600)
    confirm(event, "all_clear", director, reason="Agreed")
    events.close(event, by=director)
    finalise(event)
    copy = FinalCopy.objects.get()
    whole, coast = (set(svg.xpath(".//text/text()")) for svg in html.fromstring(copy.html).xpath("//svg[@class='map']"))
    assert {"Epicentre M8.4", "20 min", "1 h", "Martinique", "Waves over 3 m", "Barbados"} < whole
    assert {"West", "East <b>", "!!!", "Tsunami warning", "Nothing in force"} < coast
    assert '<th scope="row">West</th><td>Tsunami warning</td><td>05:19' in copy.html
    assert "Latitude and longitude: 15.00, -60.50." in copy.html
    assert not any(said in copy.html + bytes(copy.pdf).decode() for said in ("3.77 m", "7.7 m", "Restricted point"))


def test_a_closed_events_map_does_not_promise_contours(director, layers):
    events.close(event := arrive("no_threat"), by=director, reason="Over")
    assert "no longer kept" in layers(event)["hours"]["fault"]


def test_a_drill_with_no_earthquake_shows_our_coast(zones, hold, read):
    said = read(hold())
    assert "Our coast, with the highest level" in said and "no evacuation line" in said and "Epicentre" not in said


def test_a_report_outlives_its_map(hold, read, monkeypatch):
    monkeypatch.setattr("hazard.maps.still.Drawing", None)
    said = read(hold())
    assert "The map could not be drawn." in said and "Attachment H" in said


@pytest.mark.parametrize("sample", ["threat", "distant"])
def test_each_name_is_nearest_its_own_mark_and_ours_is_there(zones, country, clock, settings, monkeypatch, sample):
    settings.TWFP_DEMO = True
    updating.update(event := arrive(sample))
    placed: dict[str, tuple[Box, Box, list[Box]]] = {}
    label = Drawing.label_mark

    def watched(drawing, own, text, marks):
        count = len(drawing.taken)
        label(drawing, own, text, marks)
        if len(drawing.taken) > count:
            placed[text] = drawing.taken[-1], own, [mark for mark in marks if mark is not own]
            assert not any(drawing.taken[0].meets(mark) for mark in marks)  # the scale

    monkeypatch.setattr(Drawing, "label_mark", watched)
    assert len(still.as_now(event, country)) == 2
    assert {"Barbados", "West"} < placed.keys()
    for box, own, others in placed.values():
        assert 0 < box.gap_to(own) < min(map(box.gap_to, others))
