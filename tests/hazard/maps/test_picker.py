"""The point picker, on a page that gives it no context."""

import pytest
from django.http import HttpResponse
from django.template import engines
from django.urls import path

from contacts.access import for_staff
from twfp import urls

PAGE = """{% extends "core/page.html" %}{% block content %}
<form><input name="latitude"><input name="longitude">{% include "hazard/_point_picker.html" only %}</form>
{% endblock %}"""


@for_staff
def picking(request):
    return HttpResponse(engines["django"].from_string(PAGE).render({}, request))


urlpatterns = [path("picking/", picking), *urls.urlpatterns]


@pytest.mark.urls(__name__)
def test_a_click_fills_the_inputs_and_typing_moves_the_mark(page_for, officer):
    page = page_for(officer)
    page.goto("/picking/")
    latitude, longitude, mark = (page.locator(each) for each in ("[name=latitude]", "[name=longitude]", ".epicentre"))
    page.locator(".leaflet-tile-loaded").first.wait_for()
    page.locator(".live-map-view").click()
    assert float(latitude.input_value()) == pytest.approx(13.2, abs=0.2)
    assert float(longitude.input_value()) == pytest.approx(-59.5, abs=0.2)
    before = mark.bounding_box()
    latitude.fill("15,5")
    assert mark.bounding_box()["y"] < before["y"] - 30
    latitude.fill("95")
    assert mark.count() == 0
