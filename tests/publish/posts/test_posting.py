import re
from datetime import timedelta

import pytest
from django.utils import timezone

from contacts.models import Country
from logbook.models import Entry
from operations import clock_steps
from publish import restore
from publish.models import Post, PostChannel, PublicStatement
from publish.posts import addresses, outbox, text, worker
from publish.statements import recording
from publish.statements.notices import notice
from sop.telling.announcements import take_down
from tests.publish.helpers import decided, rehearsal, warned
from tests.publish.posts.helpers import listed, offered, panel, said, work
from tests.sop.helpers import arrive
from tests.support.post_services import PNG, TOKEN

pytestmark = pytest.mark.usefixtures("partners")
WARNING = "Tsunami warning for Barbados: leave all coasts now"
OWN = "Use <b>Highway</b> #2 & ask @chief, *not* _Bay_ [St](x) `now`. Write to eoc@example.org"


@pytest.fixture(autouse=True)
def _public_address(monkeypatch):
    monkeypatch.setattr("publish.statements.notices.public_url", lambda: "https://alerts.example")


def logged():
    return list(Entry.objects.filter(action__startswith="post.").values_list("summary", flat=True))


def test_a_warning_arrives_once_with_its_card_its_link_and_the_officers_words_as_text(service, director):
    listed(service, name="Ours")
    event = warned(director, message=OWN)
    work()
    work()
    [shown] = service.shown
    assert shown.text.startswith(WARNING + "\n")
    assert shown.text.endswith("https://alerts.example" + PublicStatement.objects.get().get_absolute_url())
    assert OWN in shown.text.replace("\N{WORD JOINER}", "")
    assert re.findall(r"[@#]\w+", shown.text) == ["@example"]
    assert shown.picture.startswith(PNG)
    assert Entry.objects.get(action="post.sent", topic=event.topic).summary == "Posted to Ours."


def test_the_longest_words_fit_each_service(service, director):
    listed(service)
    said("Ça <va> @à 🌊 http://a.bc " * 36, director)
    work()
    assert Post.objects.get().status == "sent"
    assert "Ça <va>" in service.shown[0].text and "https://alerts.example/status/s/" in service.shown[0].text


@pytest.mark.parametrize("limit", [60, 140, 160, 280, 500, 32768])
def test_the_action_and_then_the_link_are_the_last_to_go(director, limit):
    warned(director, message="@a " * 40)
    recording.record_new()
    headline, body = text.fitted(notice(PublicStatement.objects.get(), "en"), limit)
    assert headline == WARNING and len(f"{headline}\n\n{body}") <= limit
    assert ("https://alerts.example/status/s/" in body) == (limit > 60)


def test_each_channel_has_its_language_and_one_that_is_off_gets_nothing(ntfy, mastodon, director):
    Country.objects.update(languages=["en", "fr"])
    listed(ntfy, language="fr")
    listed(mastodon, is_on=False)
    warned(director)
    work()
    assert ntfy.shown[0].text.startswith("Alerte tsunami") and mastodon.requests == 0


def test_the_text_goes_when_the_service_refuses_the_card(service, director):
    listed(service, name="Ours")
    service.takes_pictures = False
    warned(director)
    work()
    assert [(each.text[:50], each.picture) for each in service.shown] == [(WARNING, None)]
    assert logged() == ["Posted to Ours, without the card."]


def test_a_text_too_long_for_a_caption_goes_once_if_its_card_is_refused(telegram, director):
    listed(telegram)
    telegram.takes_pictures = False
    warned(director, message="Use Highway 2. " * 40)
    work()
    assert [len(each.text) > 1024 for each in telegram.shown] == [True] and Post.objects.get().lost_card


def test_the_text_goes_when_the_card_cannot_be_drawn(ntfy, director, monkeypatch):
    monkeypatch.setattr("publish.posts.card.png", lambda notice: 1 / 0)
    listed(ntfy)
    warned(director)
    work()
    assert [each.picture for each in ntfy.shown] == [None]


@pytest.mark.parametrize(("status", "cause"), [(401, "token"), (404, "refused"), (429, "busy"), (503, "broken")])
def test_a_failure_is_named_without_the_token_and_tried_again(service, director, clock, server_log, status, cause):
    listed(service)
    service.fault = status
    warned(director)
    work()
    assert Post.objects.get().cause == PostChannel.objects.get().cause == cause
    service.fault = None
    work()
    assert service.shown == []
    clock.shift(40)
    work()
    assert len(service.shown) == 1 and PostChannel.objects.get().cause == ""
    assert TOKEN not in server_log.getvalue() + str(list(Entry.objects.values()))


def test_telegrams_pause_is_kept(telegram, director, clock):
    listed(telegram)
    telegram.fault = 429
    warned(director)
    work()
    assert telegram.requests == 1 and Post.objects.get().due_at == timezone.now() + timedelta(seconds=40)


def test_a_silent_service_times_out(ntfy, director, monkeypatch):
    monkeypatch.setattr(addresses, "READ_SECONDS", 0.05)
    listed(ntfy)
    ntfy.answering.clear()
    warned(director)
    work()
    assert Post.objects.get().cause == "unreachable"


def test_failures_lead_the_board_with_the_text_to_post_and_tries_come_to_an_end(
    mastodon, ntfy, director, signed_in, clock
):
    listed(mastodon)
    listed(ntfy)
    ntfy.fault = 403
    warned(director)
    work()
    shown = panel(signed_in(director))
    assert re.search("Not posted Ntfy .*token.* by hand. TWFP is still trying.*Posted Mastodon", shown)
    assert WARNING in offered(signed_in(director))
    for wait in outbox.WAITS:
        clock.shift(wait)
        work()
    assert Post.objects.get(channel__name="Ntfy").status == "failed"
    assert "by hand. The text" in panel(signed_in(director))
    assert [line.partition(" Ntfy")[0] for line in logged() if "Ntfy" in line] == ["Not yet posted to", "Not posted to"]


def test_the_board_says_so_when_no_worker_posts(ntfy, director, signed_in, clock):
    listed(ntfy)
    warned(director)
    recording.record_new()
    assert "Posting Ntfy" in panel(signed_in(director))
    clock.shift(60)
    assert "Not posted Ntfy It is taking too long. Post it there by hand." in panel(signed_in(director))


def test_an_unsent_warning_is_dropped_for_its_ending(ntfy, director, clock):
    listed(ntfy)
    ntfy.fault = 503
    event = warned(director)
    work()
    ntfy.fault = None
    decided(event, "retraction", director)
    work()
    clock.shift(60)
    work()
    assert [each.text[:11] for each in ntfy.shown] == ["False alarm"]
    assert [(post.status, post.cause) for post in Post.objects.all()] == [("dropped", "replaced"), ("sent", "")]


def test_a_late_ending_is_held_while_a_new_threat_is_assessed(ntfy, director, clock):
    listed(ntfy)
    ntfy.fault = 503
    decided(warned(director), "retraction", director)
    work()
    ntfy.fault = None
    clock.shift(timedelta(minutes=90))
    arrive("threat")
    work()
    assert ntfy.shown == [] and Post.objects.get().status == "queued"


def test_a_post_whose_worker_died_goes_when_its_lease_ends(ntfy, director, clock):
    listed(ntfy)
    warned(director)
    recording.record_new()
    outbox.queue_new()
    stale = outbox.owed().get()
    assert outbox.claim(stale) and not outbox.claim(stale)
    clock.shift(timedelta(hours=-1))
    clock_steps.pull_in()
    work()
    assert ntfy.shown == []
    clock.shift(outbox.LEASE)
    work()
    assert len(ntfy.shown) == 1


@pytest.mark.django_db(transaction=True)
def test_a_stuck_channel_holds_up_no_other_and_its_newer_post_waits_for_the_older(mastodon, ntfy, director, clock):
    poster = worker.Poster()

    def sweep(*names):
        recording.record_new()
        poster.sweep()
        for thread, post in poster.under_way.items():
            if post.channel.name in names:
                thread.join(20)

    listed(mastodon)
    listed(ntfy)
    mastodon.answering.clear()
    event = warned(director)
    sweep("Ntfy")
    assert mastodon.asked.wait(20)
    decided(event, "retraction", director)
    for _ in range(3):
        clock.shift(outbox.LEASE * 0.6)
        sweep("Ntfy")
    assert (len(ntfy.shown), mastodon.requests) == (2, 1)
    mastodon.answering.set()
    sweep("Mastodon")
    sweep("Mastodon")
    assert [each.text[:11] for each in mastodon.shown] == ["Tsunami war", "False alarm"]


def test_a_drill_goes_only_where_it_was_asked_for_and_begins_with_its_word(ntfy, mastodon, director):
    listed(ntfy, takes_drills=True)
    listed(mastodon)
    decided(rehearsal("drill"), "evacuate_all", director)
    work()
    assert ntfy.shown[0].text.startswith("DRILL") and mastodon.requests == 0


def test_a_real_threat_stops_a_drills_post(ntfy, director):
    listed(ntfy, takes_drills=True)
    decided(rehearsal("drill"), "evacuate_all", director)
    recording.record_new()
    arrive("threat")
    work()
    assert ntfy.requests == 0 and Post.objects.get().cause == "rehearsal"


def test_a_message_with_no_event_has_its_result_on_the_idle_console_its_page_and_the_log(ntfy, officer, signed_in):
    listed(ntfy)
    message, client = said("The rumour is false.", officer), signed_in(officer)
    work()
    assert "The rumour is false." in ntfy.shown[0].text
    assert f"/messages/{message.pk}/posts/" in client.get(message.get_absolute_url()).text
    assert "Posted Ntfy" in panel(client) and "Posted Ntfy" in panel(client, f"/messages/{message.pk}/posts/")
    assert Entry.objects.get(action="post.sent").topic == message.topic


def test_a_message_that_was_taken_down_is_not_posted(ntfy, officer):
    listed(ntfy)
    message = said("Wrong words.", officer)
    recording.record_new()
    take_down(message, officer)
    work()
    assert ntfy.requests == 0


def test_a_restored_backup_posts_nothing(ntfy, mastodon, director):
    listed(ntfy)
    warned(director)
    recording.record_new()
    outbox.queue_new()
    listed(mastodon, seen=0)
    restore.never_resend()
    work()
    assert ntfy.requests == mastodon.requests == 0 and Post.objects.get().cause == "restored"


def test_the_demo_posts_nothing(ntfy, director, settings):
    listed(ntfy)
    warned(director)
    settings.TWFP_DEMO = True
    work()
    assert ntfy.requests == 0


def test_confirmations_name_the_channels(ntfy, mastodon, by_hand, director, signed_in):
    listed(ntfy, takes_drills=True)
    listed(mastodon)
    client = signed_in(director)
    assert "posted publicly to: Ntfy." in client.get(f"/events/{rehearsal('drill').pk}/decide/").text
    assert "posted publicly" not in client.get(f"/events/{rehearsal('practice').pk}/decide/").text
    page = client.get(f"/events/{arrive('threat').pk}/decide/").text
    assert "posted publicly to: Mastodon, Ntfy." in page and "by hand to: Facebook &lt;page&gt;, Fishers" in page
    assert "publicly to: Mastodon, Ntfy." in client.post("/messages/new/", {"text": "Hello", "public": "on"}).text
