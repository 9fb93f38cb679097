"""The idle console's cards."""

from datetime import timedelta

import pytest
from django.utils import timezone
from lxml import html

from bulletins.model import Mode
from contacts.models import Shift
from core.workers import Heartbeat
from dispatch.models import Delivery, RouteState, Status
from dispatch.releasing import own_phone
from drills.models import Drill
from inbound.models import Kind, Route
from operations.idle import cards, links
from sop.tracking import events
from tests.sop.helpers import NOW, arrive

pytestmark = pytest.mark.usefixtures("clock")


@pytest.fixture
def worker(country):
    heart = Heartbeat()
    heart.beat()
    return heart


def said(card):
    return " ".join(html.fromstring(card(None)).text_content().split())


def states(found):
    return [(link.name, link.health) for link in found]


def route(name, kind=Kind.FOLDER, **fields):
    return Route.objects.create(name=name, kind=kind, **{"switched_on_at": NOW, "succeeded_at": NOW} | fields)


def test_a_new_installation_shows_the_cards_in_order_and_calls_nothing_working(signed_in, observer):
    page = html.fromstring(signed_in(observer).get("/").text)
    names = ["idle-duty", "idle-routes", "idle-channels", "idle-bulletin", "idle-drill"]
    assert page.xpath("//section[starts-with(@id, 'idle-') and @class='card']/@id") == names
    assert set(page.xpath("//@data-health")) == {"unset"}


def test_who_is_on_duty_and_who_is_next(officer, director):
    assert "Nobody is rostered Alarms go to: Duty officer" in said(cards.on_duty)
    for starts, person in ((0, officer), (8, officer), (20, director)):
        Shift.objects.create(
            starts=NOW + timedelta(hours=starts), ends=NOW + timedelta(hours=starts + 8), primary=person
        )
    card = said(cards.on_duty)
    assert "Duty officer By the roster" in card and "Gap from23:04" in card and "Next on dutyDirector, 5 Mar" in card


def test_each_state_of_a_route_is_told_apart_and_the_worst_lead(worker):
    route("Good")
    route("Off", switched_on_at=None)
    route("New", succeeded_at=None)
    route("No mail", Kind.MAILBOX, checked_by="mx.example.org")
    route("Unverified", Kind.MAILBOX)
    route("Broken", failures=2, error="<q>Refused</q>")
    assert states(links.routes_in()) == [
        *(("Broken", "down"), ("Unverified", "doubtful"), ("New", "unheard"), ("No mail", "unheard")),
        *(("Good", "working"), ("Off", "off")),
    ]
    card = said(cards.routes_in)
    assert "<q>Refused</q>" in card and "The others: Working (1), Switched off (1)" in card


def test_nothing_is_working_without_a_worker(twilio, country):
    route("Good")
    assert [links.routes_in()[0].why, links.channels_out()[0].why] == ["No worker is running."] * 2


def test_a_channel_works_only_once_it_has_delivered(twilio, worker, officer, clock):
    def after(seconds):
        clock.shift(seconds)
        worker.beat()
        return links.channels_out()[0].health

    assert [health for _name, health in states(links.channels_out())] == ["unheard", "unset", "unset"]
    own_phone.send_test(officer, mobile=officer.mobile, email="", ring=True)
    Delivery.objects.update(route="twilio", status=Status.SENT, sent_at=NOW, due_at=None)
    RouteState.objects.update_or_create(name="twilio", defaults={"worked_at": NOW})
    assert after(links.EVIDENCE_KEPT) == "unheard"
    Delivery.objects.update(status=Status.DELIVERED, delivered_at=timezone.now())
    assert after(links.EVIDENCE_KEPT) == "working"
    assert after(timedelta(days=11)) == "doubtful"
    RouteState.objects.filter(name="twilio").update(failed_at=timezone.now(), error="No answer")
    assert after(0) == "down" and "No answer" in said(cards.channels_out)


def test_the_last_bulletin_says_whether_it_was_real(officer):
    assert "No bulletin has come yet" in said(cards.last_bulletin)
    events.close(arrive("no_threat"), by=officer, reason="Read")
    assert "Real" in said(cards.last_bulletin)
    arrive("exercise", trusted=False)
    assert "Real" not in (card := said(cards.last_bulletin)) and "Unverified" in card


def test_the_next_drill_is_never_a_surprise_or_a_practice(director):
    Drill.objects.create(title="Secret", surprise=True, scheduled_at=NOW + timedelta(days=1))
    Drill.objects.create(title="Alone", mode=Mode.PRACTICE, scheduled_at=NOW + timedelta(days=2))
    assert "None is announced" in cards.next_drill(director)
    Drill.objects.create(title="March drill", scheduled_at=NOW + timedelta(days=3))
    assert "March drill 7 Mar 2027" in said(cards.next_drill)


def test_a_redraw_reads_no_history_of_deliveries(twilio, worker, officer, django_assert_max_num_queries):
    RouteState.objects.create(name="twilio", worked_at=NOW)
    cards.channels_out(officer)
    with django_assert_max_num_queries(20) as asked:
        for card in (cards.on_duty, cards.routes_in, cards.channels_out, cards.last_bulletin, cards.next_drill):
            card(officer)
    assert not [query for query in asked.captured_queries if "delivered_at" in query["sql"]]
