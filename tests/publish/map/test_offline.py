"""The public site after one visit, with its server stopped or choked."""

import pytest
from playwright.sync_api import expect

from contacts.models import SafePlace
from publish import folder
from publish.map import assets
from publish.models import SiteSettings
from tests.publish.helpers import warned
from tests.publish.map.conftest import write
from tests.publish.map.helpers import IN_TOWN, INLAND, asked_at, opened, wait_until_kept

pytestmark = pytest.mark.usefixtures("clock", "partners")
QUIET = "No tsunami alert is in force"


@pytest.fixture
def visited(phone):
    opened(phone)
    wait_until_kept(phone)
    return phone


def test_after_one_visit_the_map_works_with_no_server_and_the_status_says_that_it_may_be_old(visited, server):
    expect(visited.get_by_text(QUIET)).to_be_visible()
    assert visited.evaluate("fetch('/status/now.json').then((answer) => answer.ok)")
    server.stop()
    copy = visited.goto("/status/")
    assert copy.headers["x-twfp-offline"] == "1" and "<body data-offline" in copy.text()
    assert QUIET not in copy.text() and "default-src" in copy.headers["content-security-policy"]
    expect(visited.get_by_role("alert")).to_contain_text("Listen to the radio")
    expect(visited.locator("path.land")).to_be_attached()
    expect(visited.locator("path.level-unknown")).to_have_count(2)
    expect(asked_at(visited, IN_TOWN, "inside")).to_contain_text("Past the mill.")
    expect(asked_at(visited, INLAND, "outside").locator(".doubt")).to_be_visible()
    assert "No alert" not in visited.locator("main").inner_text()
    assert visited.evaluate("fetch('/status/now.json').then(() => 'answered', () => 'failed')") == "failed"

    visited.get_by_role("link", name="Visitors, and people").click()
    expect(visited.get_by_role("heading", name="If you need help to move")).to_be_visible()
    visited.get_by_role("link", name="Past alerts").click()  # which is not kept
    expect(visited.get_by_role("alert")).to_contain_text("Listen to the radio")


def test_the_network_is_asked_first_and_the_copy_is_the_last_that_was_seen(visited, server, officer):
    warned(officer)
    write()
    assert "x-twfp-offline" not in visited.goto("/status/").headers
    expect(visited.locator("path.level-warning")).to_have_count(2)
    server.failing = ["/"]
    assert visited.goto("/status/es/").headers["x-twfp-offline"] == "1"
    expect(visited.get_by_role("heading", name="leave all coasts now")).to_be_visible()
    expect(visited.get_by_role("alert")).to_be_visible()
    expect(asked_at(visited, IN_TOWN, "inside")).to_contain_text("Tsunami warning (last known)Evacuate")


def test_a_choked_network_gives_the_copy_and_then_the_news(visited, server, officer):
    warned(officer)
    write()
    server.flowing.clear()
    assert visited.goto("/status/").headers["x-twfp-offline"] == "1"
    expect(asked_at(visited, IN_TOWN, "inside")).to_contain_text("Present level not known")
    server.flowing.set()
    expect(visited.get_by_role("heading", name="leave all coasts now")).to_be_visible()
    expect(visited.locator("path.level-warning")).to_have_count(2)
    expect(visited.get_by_role("alert")).to_be_hidden()


def test_changed_zones_replace_the_kept_ones_and_nothing_else_is_fetched_again(visited, server, zones):
    SafePlace.objects.create(zone=zones["town"], kind="shelter", name="New school", points=[[-59.595, 13.10]])
    server.asked.clear()
    opened(visited)
    wait_until_kept(visited)
    assert {path.partition("?")[0] for path in server.asked if "/map/" in path} == {"/status/en/map/zones.json"}
    server.stop()
    visited.goto("/status/")
    expect(asked_at(visited, IN_TOWN, "inside")).to_contain_text("New school")


def test_a_new_release_replaces_the_kept_files(visited, server, monkeypatch):
    content, version = assets.content, assets.version
    monkeypatch.setattr(
        assets, "content", lambda name: content(name) + b"window.isNew = true;" * (name == "map_script")
    )
    monkeypatch.setattr(assets, "version", lambda name: version(name) + "2" * (name == "map_script"))
    opened(visited)
    wait_until_kept(visited)
    server.stop()
    visited.goto("/status/")
    expect(visited.locator("path.land")).to_be_attached()
    assert visited.evaluate("window.isNew")


def test_zones_that_are_switched_off_leave_the_phone(visited):
    SiteSettings.objects.update(shows_zones=False)
    write()
    visited.evaluate("check()")
    expect(visited.locator("#map")).to_be_hidden()
    visited.reload()
    wait_until_kept(visited)
    assert b"/map/" not in folder.path_of("/status/worker.js").read_bytes()


def test_a_worker_that_could_not_fetch_the_push_script_is_not_installed_until_it_can(phone, server):
    server.failing = ["push-worker.js"]
    opened(phone)
    register = "navigator.serviceWorker.register('/status/worker.js').then(() => 'installed', () => 'refused')"
    assert phone.evaluate(register) == "refused"
    server.failing = []
    phone.reload()
    wait_until_kept(phone)


def test_a_push_script_that_is_at_fault_does_not_stop_use_offline(phone, server):
    write()
    folder.path_of("/status/push-worker.js").write_text("throw new Error('at fault');")
    phone.goto("/status/")
    wait_until_kept(phone)
    server.stop()
    assert phone.goto("/status/").headers["x-twfp-offline"] == "1"
