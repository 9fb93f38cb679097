from datetime import timedelta

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from contacts.models import Country
from logbook.models import Entry
from publish.models import PublicStatement
from publish.statements.recording import record_new
from sop.tracking import events
from tests.publish.helpers import decided, rehearsal, warned
from tests.publish.posts.helpers import listed, offered, panel, said, work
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
    assert DUE in panel(client) and WARNING in offered(client) and "Español" in offered(client)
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
    assert DUE in panel(client) and "False alarm" in offered(client) and WARNING not in offered(client)
    events.close(event, by=director, revision=type(event).objects.get(pk=event.pk).revision, reason="Done")
    assert DUE in panel(client)


def test_replaced_words_go_even_before_the_newer_are_recorded(by_hand, director, signed_in):
    event, client = warned(director), signed_in(director)
    card, page = of_newest("card", "en"), of_newest("statement")
    assert client.get(card).content.startswith(PNG)
    decided(event, "retraction", director)
    assert "Nothing to post now." in panel(client) and WARNING not in client.get(page).text
    assert client.get(card).status_code == 410


def test_an_ending_is_not_offered_beside_a_new_threat(by_hand, director, signed_in, clock):
    first = warned(director)
    decided(first, "retraction", director)
    record_new()
    clock.shift(timedelta(hours=5))
    second, client = arrive("threat"), signed_in(director)
    assert second != first and panel(client, second.get_absolute_url()) == ""
    assert "this good news is held back" in panel(client, first.get_absolute_url())
    assert "False alarm" not in client.get(of_newest("statement")).text
    assert panel(client, second.get_absolute_url(), "posts-due") == ""


def test_a_statement_of_no_threat_is_offered(by_hand, director, signed_in):
    warned(director, "no_threat", with_statement=True)
    record_new()
    assert DUE in panel(signed_in(director))


def test_a_drills_text_is_marked_and_goes_with_a_real_threat(by_hand, director, signed_in):
    drill, client = rehearsal("drill"), signed_in(director)
    decided(drill, "evacuate_all", director)
    record_new()
    assert "“DRILL" in panel(client, name="posts-due") and "wa.me/?text=DRILL" in offered(client)
    arrive("threat")
    assert "wa.me" not in client.get(of_newest("statement")).text
    assert panel(client, drill.get_absolute_url(), "posts-due") == panel(client, name="posts-due") == ""


def test_the_demos_text_says_that_it_is_not_real(by_hand, director, settings, signed_in):
    said("Hello.", director)
    record_new()
    settings.TWFP_DEMO = True
    assert "wa.me/?text=Demo.%20Nothing%20here%20is%20real." in signed_in(director).get(of_newest("statement")).text


def test_an_unposted_ending_is_named_on_the_console_on_closing_and_after_it(by_hand, director, signed_in):
    event, client = warned(director), signed_in(director)
    client.post(of_newest("tick"))
    assert panel(client, name="posts-due") == ""
    decided(event, "retraction", director)
    tick, line = of_newest("tick"), "“False alarm” is not yet posted to: Facebook <page>, Fishers' group"
    assert line in panel(client, name="posts-due")
    assert line in panel(client, reverse("sop:close", args=[event.pk]), "posts-due")
    events.close(event, by=director, revision=type(event).objects.get(pk=event.pk).revision, reason="Done")
    assert line in panel(client, name="posts-due")
    client.post(tick)
    assert panel(client, name="posts-due") == ""


@pytest.mark.parametrize("is_on", [False, True])
def test_a_failed_post_is_named_until_it_is_ticked_after_its_failure(by_hand, ntfy, director, signed_in, is_on):
    type(by_hand).objects.update(is_on=is_on)
    listed(ntfy)
    ntfy.fault, client = 503, signed_in(director)
    warned(director)
    client.post(of_newest("tick"))
    work()
    assert "is not yet posted to: Ntfy Post it by hand" in panel(client, name="posts-due")
    client.post(of_newest("tick"))
    assert panel(client, name="posts-due") == "" and "Posted by hand Ntfy" in panel(client)


@pytest.mark.django_db(transaction=True)
def test_an_officer_copies_shares_and_ticks(by_hand, ntfy, mastodon, director, page_for, live_server):
    listed(ntfy)
    listed(mastodon)
    ntfy.fault = 503
    event = warned(director, message="Use <b>Highway</b> 2.")
    work()
    page = page_for(director)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.add_init_script("navigator.canShare = () => true; navigator.share = async (data) => { self.shared = data; };")
    page.goto(live_server.url)
    expect(page.locator("#posts-due")).to_contain_text("Ntfy, Facebook")
    assert not faults(page)
    page.get_by_role("link", name="Post it by hand").click()
    posts = page.locator("#by-hand")
    posts.get_by_role("button", name="Copy").click()
    expect(posts.get_by_role("status")).to_have_text("Copied.")
    copied = page.evaluate("navigator.clipboard.readText()")
    assert copied.startswith("Tsunami warning") and "\n\nUse <b>Highway</b> 2.\n\n" in copied
    posts.get_by_role("button", name="Share").click()
    expect(posts.get_by_role("status")).to_be_empty()
    assert page.evaluate("() => [shared.text, shared.files[0].type]") == [copied, "image/png"]
    assert not faults(page)
    posts.get_by_role("button", name="I have posted it").click()
    expect(page.locator("#console #posts")).to_contain_text("Posted by hand")

    page.get_by_role("link", name="The text and the card").click()
    expect(posts.get_by_role("button", name="Copy")).to_be_visible()
    decided(event, "retraction", director)
    record_new()
    expect(posts.get_by_role("button")).to_have_count(0)
    posts.get_by_role("link", name="Open the newer statement").click()
    expect(posts).to_contain_text("False alarm")
