from datetime import timedelta

import pytest
from django.urls import reverse

from logbook.models import Entry
from publish import restore
from publish.models import PublicStatement
from publish.statements.notices import notice
from publish.statements.recording import record_new
from sop.models import Announcement
from sop.rules.position import PublicLevel
from sop.telling.announcements import Addressees, announce, take_down
from tests.publish.helpers import decided, rehearsal, warned
from tests.publish.posts.helpers import listed, offered, panel, said, work
from tests.sop.helpers import arrive

pytestmark = pytest.mark.usefixtures("clock", "partners")
WORDS = "Use the <b>old</b> bridge."


def taken_down(by):
    message = Announcement.objects.last()
    take_down(message, by)
    return message


@pytest.mark.parametrize("how", ["decision", "carried", "event's message", "message"])
def test_the_alert_is_said_again_once_without_the_words(by_hand, ntfy, director, signed_in, clock, how):
    listed(ntfy)
    event, client = warned(director, message=WORDS if how in ("decision", "carried") else ""), signed_in(director)
    clock.shift(60)
    if how == "carried":
        decided(event, "update", director)
    elif how != "decision":
        announce(WORDS, Addressees(public=True), by=director, key="1", event=None if how == "message" else event)
    work()
    first = PublicStatement.objects.last()
    assert "bridge" in offered(client)
    taken_down(director)
    assert "wa.me" not in client.get(reverse("posts:statement", args=[first.slug])).text
    assert client.get(reverse("posts:card", args=[first.slug, "en"])).status_code == 410
    work()
    work()
    assert [(each.text[:15], WORDS in each.text) for each in ntfy.shown] == [
        ("Tsunami warning", True),
        ("Tsunami warning", False),
    ]
    assert "leave all coasts now" in offered(client) and "old%3C" not in offered(client)


def test_a_retry_goes_without_the_words_and_an_ending_is_not_lost(ntfy, director, clock):
    listed(ntfy)
    decided(warned(director), "retraction", director, message=WORDS)
    ntfy.fault = 503
    work()
    taken_down(director)
    ntfy.fault = None
    clock.shift(10)
    work()
    [shown] = ntfy.shown
    assert shown.text.startswith("False alarm") and WORDS not in shown.text


def test_an_ending_is_not_said_again_beside_a_new_threat(director, clock):
    decided(warned(director), "retraction", director, message=WORDS)
    record_new()
    last = PublicStatement.objects.last()
    clock.shift(timedelta(hours=5))
    arrive("threat")
    record_new()
    assert not Announcement.objects.get().shown and last.replaced_by() is None


def test_words_that_have_had_their_time_leave_the_last_word_too(director, clock):
    warned(director, message=WORDS)
    record_new()
    clock.shift(timedelta(hours=13))
    record_new()
    told = notice(PublicStatement.objects.last(), "en")
    assert (told.level, told.own_words) == (PublicLevel.WARNING, "")


def test_a_restored_alert_is_not_said_again(director):
    warned(director, message=WORDS)
    record_new()
    restore.never_resend()
    taken_down(director)
    record_new()
    assert not PublicStatement.objects.filter(sends=True).exists()


def test_a_drills_words_are_not_posted(ntfy, director):
    listed(ntfy, takes_drills=True)
    decided(rehearsal("drill"), "evacuate_all", director, message=WORDS)
    taken_down(director)
    work()
    assert ntfy.requests == 0


def test_the_officer_is_told_where_to_delete_them_until_it_is_done(by_hand, ntfy, mastodon, officer, signed_in):
    listed(mastodon)
    said(WORDS, officer)
    work()
    listed(ntfy)
    message, client = taken_down(officer), signed_in(officer)
    work()
    name, done = f"posts-delete-{message.pk}", reverse("posts:deleted", args=[message.pk])
    for address in ("/", reverse("posts:of_message", args=[message.pk])):
        line = panel(client, address, name)
        assert WORDS in line and "wherever it was posted: Mastodon, Facebook <page>, Fishers' group" in line
    client.post(done)
    client.post(done)
    assert panel(client, name=name) == "" and "Mastodon" in Entry.objects.get(action="post.deleted").summary
    assert PublicStatement.objects.count() == 1
