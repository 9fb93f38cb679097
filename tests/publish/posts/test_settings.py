import subprocess
import sys

import pytest
from django.urls import reverse
from lxml import html
from playwright.sync_api import expect

from adaptation.languages import editing
from contacts.models import Language
from logbook.models import Entry
from operations.readiness.posts import public_channels
from publish.models import HandPosting, PostChannel
from publish.posts.addresses import service_at
from tests.publish.helpers import warned
from tests.publish.posts.helpers import listed, said, work
from tests.sop.helpers import arrive
from tests.support.post_services import PNG, TOKEN
from tests.test_accessibility import DESK, PHONE, faults

pytestmark = pytest.mark.usefixtures("partners")
FIELDS = {"name": "Ours", "language": "en", "is_on": "on"}


@pytest.fixture
def client(director, signed_in):
    return signed_in(director)


def readiness():
    [check] = public_channels()
    return check.state


def test_a_channel_is_added_tested_changed_and_removed_and_its_token_never_shows(service, client):
    assert readiness() == "off"
    pages = [client.post(reverse("posts:add"), FIELDS | {"new_address": service.address}, follow=True)]
    channel = PostChannel.objects.get()
    assert not channel.takes_drills and readiness() == "warning"
    test, edit, remove = (reverse(f"posts:{name}", args=[channel.pk]) for name in ("test", "edit", "remove"))
    pages += [client.get(test), client.get(edit), client.post(edit, FIELDS | {"takes_drills": "on"}, follow=True)]
    assert service.requests == 0
    pages.append(client.post(test, follow=True))
    assert "Ours took the test." in pages[-1].text and readiness() == "good"
    assert service.shown[0].text.startswith("TEST") and service.shown[0].picture.startswith(PNG)
    service.fault = 401
    pages.append(client.post(test, follow=True))
    assert "The test was not posted to Ours. The service refused the token" in pages[-1].text
    assert readiness() == "warning"
    pages.append(client.post(remove, follow=True))
    assert not PostChannel.objects.exists()
    assert TOKEN not in "".join(page.text for page in pages) + str(list(Entry.objects.values()))


@pytest.mark.parametrize(
    ("address", "error"),
    [
        *((each, "cannot read") for each in (TOKEN, f"nonesuch://{TOKEN}", f"tgram://{TOKEN}/@alerts")),
        (f"ntfy://127.0.0.1/{TOKEN} syslog://", "cannot read"),
        *((f"{each}://", "acts on a computer") for each in ("syslog", "DBUS", "gnome", "windows", "macosx", "kde")),
        (f"tgram://1:{TOKEN}", "exactly one"),
        (f"tgram://1:{TOKEN}/@one/@two", "exactly one"),
        (f"tgram://1:{TOKEN}/@alerts?Templ%61te=words.json", "Take “template” out"),
        (f"tgram://1:{TOKEN}/@alerts?silent=no&optional=yes", "Take “optional” out"),
        (f"tgram://1:{TOKEN}/@alerts?format=markdown", "Take “format” out"),
    ],
)
def test_a_bad_address_is_refused_and_not_repeated(telegram, client, server_log, address, error):
    page = client.post(reverse("posts:add"), FIELDS | {"new_address": address}).text
    assert error in page and 'value="Ours"' in page
    assert TOKEN not in page + server_log.getvalue() and not PostChannel.objects.exists()


def test_a_channel_that_is_switched_on_gets_no_earlier_statement(ntfy, client, director):
    channel = listed(ntfy, is_on=False)
    warned(director)
    work()
    client.post(reverse("posts:edit", args=[channel.pk]), FIELDS)
    work()
    assert PostChannel.objects.get().is_on and ntfy.requests == 0


def test_a_mended_address_gets_the_statement_that_failed(ntfy, client, director):
    channel = listed(ntfy)
    PostChannel.objects.update(address=ntfy.address.replace(TOKEN, "Revoked"))
    warned(director)
    work()
    client.post(reverse("posts:edit", args=[channel.pk]), FIELDS | {"new_address": ntfy.address})
    work()
    assert len(ntfy.shown) == 1


def test_no_test_is_posted_under_a_threat(ntfy, client):
    arrive("threat")
    assert "A real threat stands" in client.post(reverse("posts:test", args=[listed(ntfy).pk]), follow=True).text
    assert ntfy.requests == 0


def test_the_demo_switches_on_and_tests_nothing(ntfy, client, settings):
    settings.TWFP_DEMO = True
    assert client.post(reverse("posts:add"), FIELDS | {"new_address": ntfy.address}).status_code == 200
    client.post(reverse("posts:test", args=[listed(ntfy).pk]))
    assert ntfy.requests == 0


def test_posting_by_hand_needs_a_place(client):
    assert "Name at least one place." in client.post(reverse("posts:settings"), {"is_on": "on", "places": " "}).text
    client.post(reverse("posts:settings"), {"is_on": "on", "places": "Facebook\r\n\r\nFishers"})
    assert str(HandPosting.current()) == "Facebook, Fishers" and readiness() == "good"
    assert client.get(reverse("posts:trial_card")).content.startswith(PNG)


@pytest.mark.slow
def test_apprise_is_not_loaded_with_the_pages_and_the_jobs():
    code = "import django, sys; django.setup(); import twfp.urls, twfp.schedule; sys.exit('apprise' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("viewport", "scheme"), [(DESK, "light"), (PHONE, "dark")], ids=["desk", "phone"])
def test_the_pages_are_accessible(ntfy, by_hand, director, page_for, viewport, scheme):
    channel, message = listed(ntfy, takes_drills=True), said("The rumour is false.", director)
    work()
    page = page_for(director, viewport=viewport, color_scheme=scheme)
    for address in (reverse("posts:settings"), reverse("posts:edit", args=[channel.pk])):
        page.goto(address)
        assert faults(page) == []
    for address in ("/", message.get_absolute_url()):
        page.goto(address)
        expect(page.locator("#posts")).to_be_visible()
        assert faults(page) == []
        page.get_by_role("link", name="The text and the card").click()
        expect(page.get_by_role("button", name="Copy")).to_be_visible()
        assert faults(page) == []
    page.get_by_role("button", name="I have posted it").click()
    expect(page.locator("#console #posts")).to_contain_text("Posted by hand")


def test_the_examples_on_the_page_can_be_read(telegram, client):
    examples = html.fromstring(client.get(reverse("posts:add")).text).xpath("//code/text()")
    filled = [each.replace("tgram://", "tgram://1:") for each in examples]
    assert [str(service_at(each).service_name) for each in filled] == ["Telegram", "Mastodon", "ntfy"]


def test_the_list_names_each_channels_language(ntfy, director, signed_in):
    editing.save(Language(code="ht", name="Kreyòl", fallback="fr"), director)
    listed(ntfy, language="ht")
    assert '<span lang="ht">Kreyòl' in signed_in(director).get("/set-up/posts/").text
