"""Walks every route as a stranger and as each role."""

import socket
from functools import partial
from types import SimpleNamespace

import pytest
from django.http import HttpResponse
from django.test import Client
from django.urls import path
from django.utils.html import escape

from adaptation.models import DetailsRequest
from contacts.access import Rule
from contacts.models import Contact, Staff, VulnerableArea
from demo.phones import Exchange
from dispatch.models import Notification, Release
from drills.models import Drill
from inbound.models import CommunicationTest, Product, Route
from publish.files import FILES
from sop.models import Bulletin, Event
from tests.accounts import routes
from tests.accounts.helpers import writes
from tests.accounts.routes import ROUTES
from tools import release_data

pytestmark = [pytest.mark.urls(routes.__name__), pytest.mark.usefixtures("pdfs_as_html")]
each_route = pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.name)

# A route is public only by being named here, with what guards it instead.
PUBLIC = {
    "accounts:sign_in": "the password",
    "accounts:code": "the password, then the code",
    "accounts:first_run": "a signed link",
    "demo:sign_in": "is routed only in the demo, which holds no real data",
    "dispatch:partner": "the link's token",
    "dispatch:partner_alarms": "the link's token",
    "dispatch:status": "Twilio's signature",
    "dispatch:key": "Twilio's signature",
    "dispatch:reply": "Twilio's signature",
    "dispatch:gateway_reply": "the secret in its address",
    "dispatch:gateway_report": "the secret in its address",
    "adaptation:details": "the link's token",
    "drills:feed": "the secret in its address",
    "healthz": "says only whether the system is up",
    "operations:proof": "says only that this is the same installation",
    "publish:status": "holds only what was released to the public",
    "publish:status_in": "the same, in another language",
    "publish:now": "the same, for programs",
    "publish:style": "a style sheet",
    "publish:script": "a script that is the same for everyone",
    **{f"publish:{file.name}": "holds only what the Director publishes" for file in FILES},
    **{f"publish:{file.name}_in": "the same" for file in FILES if file.in_each_language},
    "publish:push_key": "a public key",
    "publish:push_subscribe": "limits on size, rate and total; a change needs the subscription's secret",
    "publish:push_test": "the subscription's secret",
    "publish:push_leave": "the subscription's secret",
    "publish:statement": "holds only what was released to the public",
    "publish:statement_in": "the same",
    "publish:card": "the same",
    "publish:card_in": "the same",
    "publish:feed": "holds only what was released to the public",
    "publish:message": "the same",
    "publish:exercise_feed": "holds only the drill broadcasts",
    "publish:exercise_message": "the same",
}
# Written out, so that a slip in the product's own table shows.
ALLOWED = {
    "observer": {Rule.OWN_ACCOUNT, Rule.STAFF},
    "officer": {Rule.OWN_ACCOUNT, Rule.STAFF, Rule.OFFICER},
    "director": {Rule.OWN_ACCOUNT, Rule.STAFF, Rule.OFFICER, Rule.DIRECTOR},
}


@pytest.fixture(autouse=True)
def _no_connections(monkeypatch):
    def refuse(*args, **kwargs):
        raise OSError("the walk makes no connections")

    monkeypatch.setattr(socket.socket, "connect", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)


@pytest.fixture(autouse=True)
def _demo_parts(monkeypatch):
    """The demo's pages need its phones, and must not wipe the accounts that are walking."""
    monkeypatch.setattr("demo.phones._running", [Exchange(SimpleNamespace(items=[], calls=list, whatsapps=list))])
    monkeypatch.setattr("demo.country.start_afresh", lambda: None)


def test_every_route_states_its_rule():
    assert [route.name for route in ROUTES if route.rule is None] == []


def test_only_the_listed_routes_are_public():
    assert {route.name for route in ROUTES if route.rule is Rule.PUBLIC} == set(PUBLIC)


def test_a_view_with_no_rule_is_refused_even_to_the_director(director, signed_in, settings):
    class Forgetful:
        urlpatterns = [path("forgotten/", lambda request: HttpResponse("secret")), *routes.urlpatterns]

    settings.ROOT_URLCONF = Forgetful
    assert signed_in(director).get("/forgotten/").status_code == 403
    assert Client().get("/forgotten/").status_code == 302


@each_route
def test_a_stranger_gets_no_further_than_the_door(route, country):
    for send in (Client().get, Client().post):
        response = send(route.address)
        assert "default-src" in response["Content-Security-Policy"]
        if route.rule is Rule.PUBLIC:
            assert response.status_code != 500
        elif route.rule is Rule.TOKEN:
            assert response.status_code in (401, 404, 405)
        else:
            assert response.status_code == 302
            assert response["Location"].startswith("/sign-in/")
            assert send(route.address, headers={"HX-Request": "true"}).status_code == 401


@each_route
def test_each_role_opens_what_its_rule_allows(route, observer, officer, director, signed_in):
    for person in (observer, officer, director):
        client = signed_in(person)
        for method in ("get", "post"):
            status = getattr(client, method)(route.address).status_code
            case = f"{person.role} {method}"
            read_only = person is observer and method == "post" and route.rule is not Rule.OWN_ACCOUNT
            if route.rule is Rule.PUBLIC:
                assert status != 500, case
            elif route.rule is Rule.TOKEN:
                assert status in (401, 404, 405), case
            elif read_only or route.rule not in ALLOWED[person.role]:
                assert status == 403, case
            else:
                # A view may narrow its rule, as the all clear does, but never so far as to shut out the Director.
                assert status < 500 and (status != 403 or person is not director), case


@each_route
def test_an_observer_changes_nothing(route, observer, signed_in):
    client = signed_in(observer)
    methods = ["get"] if route.rule is Rule.OWN_ACCOUNT else ["get", "post", "put", "patch", "delete"]
    changes = writes(lambda: [getattr(client, method)(route.address) for method in methods])
    assert [sql for sql in changes if '"django_session"' not in sql] == []


def test_only_the_accounts_pages_take_an_observers_post():
    own = {route.name for route in ROUTES if route.rule is Rule.OWN_ACCOUNT}
    assert {name for name in own if not name.startswith("accounts:")} == {"drills:subscribe"}


@each_route
def test_a_form_from_another_site_is_refused(route, director):
    client = Client(enforce_csrf_checks=True)
    client.force_login(director)
    response = client.post(route.address)
    if route.rule not in (Rule.PUBLIC, Rule.TOKEN):
        assert response.status_code == 403
        assert "Nothing was changed and nothing was sent." in response.text
    else:
        assert response.status_code != 500


@pytest.mark.slow
def test_among_real_records_no_page_crashes_or_passes_on_markup_and_an_observer_changes_nothing(
    db, signed_in, settings, tmp_path
):
    settings.TWFP_HOME = tmp_path
    assert release_data.build() == [], "give these tables real rows in tools/release_data.py"
    observer, director = (signed_in(Staff.objects.get(username=name)) for name in ("observer", "director"))
    models = (Event, Bulletin, Contact, VulnerableArea, Release, Route, Product, CommunicationTest, DetailsRequest)
    ids = {pk for model in models for pk in model._base_manager.values_list("pk", flat=True)[:6]}
    ids.add(Notification.objects.exclude(note="").last().pk)
    addresses = {f"/a/{Notification.objects.exclude(note='').last().token}"}
    for route in ROUTES:
        addresses |= {route.address.replace("/1/", f"/{pk}/") for pk in ids}
        addresses |= {route.address.replace(routes.UUID, str(drill.uid)) for drill in Drill.objects.all()}
    as_text = 0
    for address in sorted(addresses):
        if address.endswith(".pdf"):
            continue  # slow, and made from the same HTML as the report's and the manual's pages
        changes = writes(partial(observer.get, address))
        assert [sql for sql in changes if '"django_session"' not in sql] == [], address
        response = director.get(address)
        assert response.status_code != 500, address
        if response.get("Content-Type", "").startswith("text/html"):
            assert release_data.MARKUP not in response.text, address
            as_text += escape(release_data.MARKUP) in response.text
    assert as_text > 20
