"""While another threat stands, no message denies it or weakens its order."""

from datetime import timedelta

import pytest
from django.db.models import F
from django.utils import timezone

from contacts.models import Contact, Country
from dispatch.models import Delivery, Notification, Release, WhatsAppSettings, WhatsAppTemplate
from dispatch.releasing import extras
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.later_messages import latest_for
from dispatch.sending.outbox import send_due
from publish import issuing
from sop.deciding.recommendation import recommend
from sop.models import Event
from sop.tracking import regrouping
from sop.tracking.first_signs import start_without_bulletin
from tests.publish.helpers import decided, published
from tests.sop.helpers import EVERYONE, confirm, post, told, words
from tests.sop.messages import at, moved, safe, send, statement, threat
from tests.sop.pressing import press, shown

pytestmark = pytest.mark.usefixtures("desk")
AFTERSHOCK = moved(origin=at(9), magnitude=7.1)


@pytest.mark.parametrize("other", ["retraction", "all_clear", "unreadable", "unverified"])
def test_an_event_that_is_no_threat_does_not_hold_back_an_all_clear(director, other):
    event = send(threat())
    confirm(event, "evacuate_all", director)
    second = send("Bad gateway" if other == "unreadable" else threat(quake=AFTERSHOCK), trusted=other != "unverified")
    if other in ("retraction", "all_clear"):
        confirm(second, "evacuate_all", director)
        first = decided(second, other, director).release
        assert "Harbour siren" not in told(first)
        assert words(first, "Police Force").short.startswith("Other tsunami threat STILL STANDS. M8.4 Leeward Islands:")
        assert "may return" not in words(first, "Police Force").full and "go back" not in published()[-1]["instruction"]
    release = decided(event, "all_clear", director).release
    assert told(release) == EVERYONE and words(release, "Police Force").short.startswith("ALL CLEAR")


def test_those_whose_all_clear_was_held_back_hear_when_the_other_threat_is_over(country, director):
    event, _doubt = send(threat()), send(statement(quake=AFTERSHOCK))
    confirm(event, "evacuate_all", director)
    decided(event, "all_clear", director)
    other = send(safe(1, quake=AFTERSHOCK))
    release = confirm(other, recommend(other, country), director).release
    assert told(release) == EVERYONE and all("may return" in row.short for row in release.notifications.all())
    for _sweep in range(2):
        issuing.sweep()
    _alert, guarded, plain = published()
    assert "still stands" in guarded["headline"] and "You may go back" in plain["instruction"]
    assert (plain["msgType"], plain["references"]) == ("Update", guarded.reference)


def test_they_hear_it_too_when_that_threat_has_been_joined_to_their_own_event(country, director):
    event, doubt = send(threat()), send(statement(quake=AFTERSHOCK))
    confirm(event, "evacuate_all", director)
    decided(event, "retraction", director)
    assert told(decided(regrouping.merge(event, doubt, by=director), "no_threat", director).release) == EVERYONE


def test_a_text_has_room_for_both_the_other_threat_and_what_has_ended(twilio, settings, director, partners):
    settings.TWFP_PUBLIC_URL = "https://tsunami.example.org"
    decided(send(threat(1, "0.3-1m", quake=AFTERSHOCK)), "clear_beaches", director)
    event = send(threat())
    confirm(event, "evacuate_all", director)
    decided(event, "cancel", director)
    send_due()
    lead = "Other tsunami threat STILL STANDS. M7.1 Leeward Islands: tsunami advisory."
    assert twilio.texts(partners["police"].mobile)[-1].body.startswith(f"{lead} Evacuation ended.")
    assert twilio.texts(partners["siren"].mobile)[-1].body.startswith(f"{lead} STOP THE SIGNAL.")


def test_another_events_advisory_never_follows_an_evacuation(twilio, director, partners, areas):
    harbour, bay = areas
    hotel = Contact.objects.create(attachment="A", organisation="Bay Hotel", mobile="+12465550177")
    bay.partners.add(hotel)
    advisory = decided(send(threat(1, "0.3-1m", quake=AFTERSHOCK)), "clear_beaches", director).release
    evacuation = confirm(send(threat()), "evacuate_areas", director, area_ids=[harbour.pk]).release
    send_due()
    assert [each.body[:8] for each in twilio.texts(partners["police"].mobile)] == ["EVACUATE"]
    shown = latest_for(advisory.notifications.get(contact=partners["police"]))
    assert shown.release == evacuation and "stands: M7.1 Leeward Islands. Tsunami advisory for" in shown.full
    assert twilio.texts(hotel.mobile)[-1].body.startswith("CLEAR BEACHES")
    assert latest_for(advisory.notifications.get(contact=hotel)).release == advisory


def test_an_exercises_pages_do_not_deny_a_real_threat(signed_in, client, officer):
    Country.objects.update(standing_order="none")
    exercise = send(threat(exercise=True))
    link = words(confirm(exercise, "evacuate_all", officer).release, "Police Force").path
    real = send(threat(quake=AFTERSHOCK))
    assert "no tsunami" not in shown(client.get(link))
    assert "a real threat is open" in shown(signed_in(officer).get(exercise.get_absolute_url()))
    order = confirm(real, "evacuate_all", officer).release
    assert client.get(link).context["notification"].release == order
    assert Contact.objects.count() == len(told(order))


def test_a_device_that_another_event_holds_is_not_stopped_and_does_not_keep_this_one_open(signed_in, director):
    first, second = send(threat()), send(threat(quake=AFTERSHOCK))
    for event in (first, second):
        confirm(event, "evacuate_all", director)
    decided(send(safe(2)), "inform", director)
    assert press(signed_in(director), first) == "Close the event"
    assert Notification.objects.filter(organisation="Harbour siren").last().own_purpose == "evacuate_all"


def test_a_sounding_device_gets_no_good_news_of_another_event(director, partners):
    event, volcano = send(threat()), start_without_bulletin("volcano", by=director)
    for action in ("evacuate_all", "retraction", "evacuate_all"):
        decided(event, action, director)
    sirens = {"contact": partners["siren"]}
    assert not decided(volcano, "no_threat", director).release.notifications.filter(**sirens).exists()
    ending = decided(event, "all_clear", director).release.notifications.get(**sirens)
    assert ending.own_purpose == "all_clear" and "STILL STANDS" not in ending.short


def test_a_volcano_notice_still_stands_when_an_unreadable_text_is_joined_to_it(officer):
    volcano = start_without_bulletin("volcano", by=officer)
    regrouping.merge(volcano, post("Service unavailable").bulletin.event, by=officer)
    assert rehearsals_held() and list(Event.objects.threats()) == [volcano]


def test_good_news_that_waits_for_whatsapp_is_withdrawn_by_a_threat_and_texts_nobody_again(twilio, director):
    WhatsAppSettings.objects.create(is_on=True, sender=twilio.number)
    WhatsAppTemplate.objects.create(kind="live", language="en", sid="HX" + "0" * 32, state="approved")
    Contact.objects.update(whatsapp=F("mobile"))
    good_news = decided(start_without_bulletin("volcano", by=director), "no_threat", director).release
    extras.queue_due()
    late = Delivery.objects.beside().filter(notification__release=good_news)
    late.update(due_at=timezone.now() + timedelta(seconds=10))
    send_due()
    good_news.notifications.update(climb_at=None)
    send(threat())
    assert set(late.values_list("status", flat=True)) == {"withdrawn"}
    assert Release.objects.filter(topic=good_news.topic, to_staff=False).last() == good_news
