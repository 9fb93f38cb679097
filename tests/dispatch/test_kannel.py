"""The manual's example, against Kannel itself."""

import time
from contextlib import ExitStack

import pytest

from dispatch import config
from dispatch.channels.gateway import KANNEL_EXAMPLE
from dispatch.console import health
from dispatch.models import Delivery
from tests.dispatch.conftest import enter, on_board, row, send, statuses
from tests.support.installation import ROOT
from tests.support.kannel import PASSWORD, Kannel
from tests.support.processes import MissingProgram, wait_for

pytestmark = pytest.mark.slow


@pytest.fixture
def kannel(live_server, country, settings, monkeypatch):
    monkeypatch.setattr("dispatch.releasing.releases.wake", lambda queued: None)
    with ExitStack() as stack:
        try:
            server = stack.enter_context(Kannel(f"{live_server.url}/gateway/reply/{config.gateway_secret()}"))
        except MissingProgram as error:
            pytest.skip(str(error))
        settings.TWFP_PUBLIC_URL = live_server.url
        enter(gateway_url=server.address(KANNEL_EXAMPLE), gateway_password=PASSWORD)
        yield server


def gateway_state():
    return next(state for state in health.channels() if state.key == "gateway")


def test_a_text_goes_is_reported_delivered_and_is_answered(kannel, fire, live_server):
    assert KANNEL_EXAMPLE in (ROOT / "docs/delivery.md").read_text()
    kannel.plug_in()
    made = send(fire, urgent=False, short="Évacuez la côte & montez à 100%.")
    link = live_server.url + row(made, fire).path
    assert kannel.next_text() == ("TSUNAMI", fire.mobile, f"Évacuez la cote & montez à 100%. {link}")
    wait_for(lambda: statuses(made) == ["delivered"], "the delivery report")
    assert (gateway_state().ok, gateway_state().advice) == (True, "")

    kannel.reply("5550111", "OK")
    wait_for(lambda: row(made, fire).acknowledged_via == "reply", "the reply")


def test_with_a_dead_modem_nothing_shows_as_sent_until_it_is(kannel, fire):
    made = send(fire, urgent=False)
    assert (statuses(made), row(made, fire).sent_at) == (["failed"], None)
    assert "cannot reach the network" in on_board()
    assert next(health.notices()).grave and not gateway_state().ok

    kannel.plug_in()
    assert kannel.next_text()[1] == fire.mobile
    wait_for(lambda: statuses(made) == ["delivered"], "the delivery report")
    assert row(made, fire).delivered_at and gateway_state().ok


def test_a_text_that_has_waited_too_long_is_never_sent(kannel, fire, police):
    address = config.current().gateway_url
    enter(gateway_url=address.replace("{minutes}", "0"))
    send(fire, urgent=False)
    second = int(Delivery.objects.get().notification.release.released_at.timestamp())
    wait_for(lambda: time.time() > second + 3)
    enter(gateway_url=address)
    kannel.plug_in()
    send(police, urgent=False)
    assert kannel.next_text()[1] == police.mobile


def test_kannel_refuses_a_post_form_as_the_settings_page_says(kannel, fire):
    kannel.plug_in()
    enter(gateway_post=True)
    assert statuses(send(fire, urgent=False)) == ["queued"]
    assert "gateway answered with error 40" in on_board()
