import pytest
from django.core.cache import cache
from django.test import Client

from contacts.models import Country
from dispatch import web_push
from logbook.models import Entry
from publish.models import PushSubscriber
from publish.push import limits
from publish.push.subscribing import service_of
from tests.publish.helpers import now_json, status_page, warned
from tests.sop.helpers import arrive


def kept():
    return list(PushSubscriber.objects.values_list("zones", "language", "drills"))


def test_it_is_off_until_the_director_switches_it_on(settings, ask, push_service, director, signed_in):
    settings.TWFP_PUSH = False
    assert [Client().get("/status/push/key").status_code, ask(push_service.browser()).status_code] == [404, 404]
    assert 'id="push"' not in status_page()
    signed_in(director).post("/set-up/push/", {"switch": "on"})
    assert Client().get("/status/push/key").json() == {"key": web_push.public_key()}
    assert 'id="push"' in status_page()
    assert Entry.objects.get(action="push.switched").actor == str(director)


def test_only_the_subscription_and_its_choices_are_kept(ask, push_service, caplog):
    entries = Entry.objects.count()
    answer = ask(browser := push_service.browser(), address="192.0.2.7")
    assert (answer.status_code, answer.cookies, Entry.objects.count(), caplog.text) == (201, {}, entries, "")
    row = PushSubscriber.objects.values().get()
    keys = {"endpoint": browser.endpoint, "p256dh": browser.p256dh, "auth": browser.auth}
    choices = {"zones": "", "language": "en", "drills": False}
    assert row == {"id": row["id"], "service": push_service.url.removeprefix("http://")} | keys | choices


def test_zones_go_by_id_or_by_name_and_posting_again_updates(ask, subscribe, areas):
    Country.objects.update(languages=["en", "es"])
    harbour, bay = areas["Harbour"].pk, areas["East bay"].pk
    browser = subscribe(zones=[harbour], language="es-DO")
    assert kept() == [(str(harbour), "es", False)]
    answer = ask(browser, zones=["East bay", now_json()["zones"][-1]["name"]], language="de", drills=True)
    assert (answer.status_code, answer.json()["zones"], kept()) == (201, [0, bay], [(f"0,{bay}", "en", True)])
    ask(browser, zones=[zone["name"] for zone in now_json()["zones"]])
    assert kept() == [("", "en", False)]


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"zones": ["Atlantis"]}, "no zone “Atlantis”"),
        ({"zones": [99]}, "no zone “99”"),
        ({"zones": [""]}, "no zone"),
        ({"zones": "Harbour"}, "must be a list"),
        ({"zones": [[1]]}, "must be a list"),
        ({"zones": [True]}, "must be a list"),
        ({"language": 3}, "language's code"),
        ({"drills": "no"}, "true or false"),
        ({"keys": {}}, "p256dh"),
        ({"endpoint": "https://push.example.org/1"}, "not accepted"),
    ],
)
def test_bad_input_is_refused_with_its_cause(ask, push_service, wrong, cause, caplog):
    answer = ask(push_service.browser(), **wrong)
    assert (answer.status_code, kept(), caplog.text) == (400, [], "")
    assert cause in answer.json()["detail"]


@pytest.mark.parametrize(
    ("body", "status"), [(b"[]", 400), (b"{", 400), (b"\xff", 400), (b"[" * 9000, 400), (b" " * 17000, 413)]
)
def test_a_body_that_is_no_subscription_is_refused(body, status):
    assert Client().post("/status/push/", body, "application/json").status_code == status


@pytest.mark.parametrize("route", ["", "test", "leave"])
def test_knowing_the_endpoint_is_not_enough(ask, subscribe, push_service, route):
    browser = subscribe()
    answer = ask(push_service.browser(), route, endpoint=browser.endpoint, drills=True)
    assert (answer.status_code, push_service.requests, kept()) == (400, [], [("", "en", False)])


def test_leaving_works_twice_and_while_push_is_off(ask, subscribe, settings):
    browser = subscribe()
    settings.TWFP_PUSH = False
    assert ([ask(browser, "leave").status_code for _ in range(2)], kept()) == ([200, 200], [])


def test_a_test_says_so_and_is_limited(ask, subscribe, push_service):
    browser = subscribe()
    assert [ask(browser, "test").status_code for _ in range(4)] == [202, 202, 202, 429]
    message = push_service.sent_to(browser)[0]
    assert (message.json["title"], message.topic, message.ttl) == ("TEST. There is no tsunami", "tsunami-test", 60)
    assert ask(push_service.browser(), "test").status_code == 404


def test_no_test_says_that_there_is_no_tsunami_during_a_threat(ask, subscribe, push_service):
    browser = subscribe()
    arrive("threat")
    assert (ask(browser, "test").status_code, push_service.requests) == (409, [])


@pytest.mark.parametrize(("answer", "status", "remaining"), [(410, 410, 0), (500, 502, 1)])
def test_a_failed_test_says_so(ask, subscribe, push_service, answer, status, remaining):
    browser = subscribe()
    push_service.answer(answer)
    assert (ask(browser, "test").status_code, len(kept())) == (status, remaining)


def test_a_full_list_takes_nobody_new_but_lets_its_own_change(ask, subscribe, push_service, settings):
    settings.TWFP_PUSH_MOST = 2
    first, _second = subscribe(), subscribe()
    refused = ask(push_service.browser())
    assert (refused.status_code, refused.json()) == (507, {"detail": "The list of subscribers is full."})
    assert ask(first, drills=True).status_code == 201


def test_one_address_has_room_for_a_carriers_phones_and_no_more(ask, push_service, monkeypatch):
    monkeypatch.setattr(limits.FROM_ONE_ADDRESS, "per_second", 0)
    assert all(limits.FROM_ONE_ADDRESS.take(limits.network("2001:db8::1")) for _ in range(20_000))
    refused = ask(push_service.browser(), address="2001:db8::2")
    assert (refused.status_code, refused["Retry-After"]) == (429, "60")
    assert ask(push_service.browser(), address="192.0.2.8").status_code == 201


@pytest.mark.usefixtures("partners", "twilio", "clock")
def test_a_crowd_is_turned_away_while_the_partners_texts_go(ask, push_service, officer, monkeypatch):
    monkeypatch.setattr(limits.BESIDE_PARTNERS, "per_second", 0)
    warned(officer)
    cache.clear()
    assert [ask(push_service.browser()).status_code for _ in range(22)] == [201] * 20 + [503] * 2


def test_a_services_many_hosts_share_one_queue():
    hosts = ["wns2-a.notify.windows.com", "wns2-b.notify.windows.com", "fcm.googleapis.com", "fcm.googleapis.com:443"]
    assert {service_of(f"https://{host}/x") for host in hosts} == {"notify.windows.com", "fcm.googleapis.com"}
