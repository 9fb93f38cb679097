"""A message by itself, in the officer's own words."""

import pytest
from lxml import html

from dispatch.sending.outbox import send_due
from sop.models import Announcement
from tests.publish.helpers import now_json, published, status_page
from tests.sop.helpers import confirm, told, words
from tests.sop.messages import send, threat
from tests.sop.pressing import fields_of, shown

pytestmark = pytest.mark.usefixtures("desk")


def send_message(client, address, **fields):
    checked = client.post(address, fields)
    (key,) = html.fromstring(checked.text).xpath("//button[@name='send']/@value")
    for _click in range(2):
        assert client.post(address, fields_of(checked) | {"send": key}).status_code == 302
    return shown(checked)


def test_a_message_that_is_cut_says_so_in_the_text_and_to_the_officer(twilio, signed_in, officer, partners):
    long = "The harbour road is open again and buses are running from the terminal as normal. " + "Do NOT go back. " * 4
    promised = send_message(signed_in(officer), "/messages/new/", text=long, audiences=["authorities"])
    send_due()
    assert (
        "... MORE AT THE LINK" in twilio.texts(partners["police"].mobile)[0].body and "Not all of it fits" in promised
    )


def test_a_message_by_itself_goes_once_to_whom_it_says_and_replaces_no_order(
    twilio, signed_in, officer, director, partners
):
    event, client = send(threat()), signed_in(officer)
    order = confirm(event, "evacuate_all", officer).release
    address = f"/events/{event.pk}/message/"
    assert "Nobody would get this" in shown(client.post(address, {"text": "Bridge down"}))
    promised = send_message(
        client, address, text="Bridge down", partners=[partners["police"].pk], staff="on", public="on"
    )
    names = ["Police Force", "National radio", "Mobile network", str(director)]
    assert told(Announcement.objects.get().release) == names and ", ".join(names) in promised
    assert not order.notifications.exclude(withdrawn_at=None).exists()
    page = client.get(words(order, "Police Force").path)
    assert page.context["notification"].release == order and "Bridge down" in page.text
    assert (now_json()["message"], now_json()["level"]) == ("Bridge down", "warning")
    assert "Bridge down." in published()[-1]["instruction"]
    confirm(event, "retraction", officer)
    assert now_json()["message"] is None


@pytest.mark.parametrize("how", ["by hand", "a real threat"])
def test_a_rumour_can_be_denied_with_no_event_and_the_denial_comes_down(signed_in, officer, how):
    client = signed_in(officer)
    send_message(client, "/messages/new/", text="There is no tsunami. The rumour is false.", public="on")
    assert "The rumour is false." in status_page() and published() == []
    assert "National radio" in client.get(Announcement.objects.get().get_absolute_url()).text
    client.post(f"/messages/{Announcement.objects.get().pk}/take-down/") if how == "by hand" else send(threat())
    assert "rumour" not in status_page()
