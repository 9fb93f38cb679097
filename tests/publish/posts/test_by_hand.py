from datetime import timedelta

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from contacts.models import Country
from logbook.models import Entry
from publish.models import PublicStatement
from publish.posts import console
from publish.statements.recording import record_new
from sop.tracking import events
from tests.publish.helpers import decided, rehearsal, warned
from tests.publish.posts.helpers import listed, panel, said, work
from tests.sop.helpers import arrive
from tests.support.post_services import PNG
from tests.test_accessibility import faults

pytestmark = pytest.mark.usefixtures("partners")
WARNING, DUE = "leave all coasts now", "To post by hand Facebook <page>, Fishers' group"


def of_newest(name, *more):
    record_new()
    return reverse(f"posts:{name}", args=[PublicStatement.objects.last().slug, *more])


def test_it_is_off_until_it_is_switched_on(director, signed_in):
    warned(director)
    signed_in(director).post(of_newest("tick"))
    assert panel(signed_in(director)) == "" and not Entry.objects.filter(action="post.by_hand").exists()


def test_the_step_is_logged_and_is_due_again_with_the_ending(by_hand, director, officer, signed_in):
    Country.objects.update(languages=["en", "es"])
    event, client = warned(director), signed_in(officer)
    tick, undo = of_newest("tick"), of_newest("untick")
    assert all(words in panel(client) for words in (DUE, WARNING, "Español"))
    client.post(tick)
    client.post(tick)
    entry = Entry.objects.get(action="post.by_hand")
    assert (entry.actor, entry.topic) == (str(officer), event.topic) and WARNING in entry.summary
    assert "Posted by hand" in panel(client)
    client.post(undo)
    assert DUE in panel(client)

    decided(event, "retraction", director)
    record_new()
    assert "Post the newer one too." in client.post(tick, follow=True).text
    assert DUE in panel(client) and "False alarm" in panel(client) and WARNING not in panel(client)
    events.close(event, by=director, revision=type(event).objects.get(pk=event.pk).revision, reason="Done")
    assert DUE in panel(client)


def test_replaced_words_go_even_before_the_newer_are_recorded(by_hand, director, signed_in):
    event, client = warned(director), signed_in(director)
    card = of_newest("card", "en")
    assert client.get(card).content.startswith(PNG)
    decided(event, "retraction", director)
    assert "Nothing to post now." in panel(client) and WARNING not in panel(client)
    assert client.get(card).status_code == 410


def test_an_ending_is_not_offered_beside_a_new_threat(by_hand, director, signed_in, clock):
    first = warned(director)
    decided(first, "retraction", director)
    record_new()
    clock.shift(timedelta(hours=5))
    second, client = arrive("threat"), signed_in(director)
    assert second != first and panel(client, second.get_absolute_url()) == ""
    assert "this good news is held back" in panel(client, first.get_absolute_url())
    assert "False alarm" not in panel(client, first.get_absolute_url())


def test_a_statement_of_no_threat_is_offered(by_hand, director, signed_in):
    warned(director, "no_threat", with_statement=True)
    record_new()
    assert DUE in panel(signed_in(director))


def test_a_drills_text_is_marked_and_goes_with_a_real_threat(by_hand, director, signed_in):
    drill, client = rehearsal("drill"), signed_in(director)
    decided(drill, "evacuate_all", director)
    record_new()
    assert "card DRILL" in panel(client) and "wa.me/?text=DRILL" in client.get("/").text
    arrive("threat")
    assert "DRILL" not in panel(client, drill.get_absolute_url()) + panel(client)


def test_the_demos_text_says_that_it_is_not_real(by_hand, director, settings):
    said("Hello.", director)
    record_new()
    settings.TWFP_DEMO = True
    assert "wa.me/?text=Demo.%20Nothing%20here%20is%20real." in console.when_idle(director)


@pytest.mark.django_db(transaction=True)
def test_an_officer_copies_shares_and_ticks_on_the_console(by_hand, ntfy, mastodon, director, page_for, live_server):
    listed(ntfy)
    listed(mastodon)
    ntfy.fault = 503
    event = warned(director, message="Use <b>Highway</b> 2.")
    work()
    page = page_for(director)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.add_init_script("navigator.canShare = () => true; navigator.share = async (data) => { self.shared = data; };")
    page.goto(live_server.url)
    posts = page.locator("#posts")
    posts.get_by_text("The text and the card").click()
    posts.get_by_role("button", name="Copy").click()
    expect(posts.get_by_role("status")).to_have_text("Copied.")
    copied = page.evaluate("navigator.clipboard.readText()")
    assert copied.startswith("Tsunami warning") and "\n\nUse <b>Highway</b> 2.\n\n" in copied
    posts.get_by_role("button", name="Share").click()
    expect(posts.get_by_role("status")).to_be_empty()
    assert page.evaluate("() => [shared.text, shared.files[0].type]") == [copied, "image/png"]
    assert not faults(page)
    posts.get_by_role("button", name="I have posted it").click()
    expect(posts).to_contain_text("Posted by hand")

    decided(event, "retraction", director)
    record_new()
    expect(posts).to_contain_text("To post by hand")
    expect(posts.get_by_role("button", name="I have posted it")).to_be_hidden()
