import pytest
from django.test import Client

from accounts.tokens import issue
from bulletins.reader import MAX_BYTES
from dispatch.chasing.acknowledgements import acknowledge
from dispatch.sending.outbox import send_due
from sop.models import Submission
from tests.sop.helpers import arrive, confirm, words
from tests.sop.messages import for_hawaii, send, threat

pytestmark = pytest.mark.usefixtures("desk")


@pytest.fixture
def api(db):
    return Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {issue('receiver')}"})


def post(client, body, content_type="text/plain"):
    return client.generic("POST", "/api/v1/bulletins", body, content_type)


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer wrong"}])
def test_every_route_needs_a_token(officer, headers):
    client = Client(headers=headers)
    client.force_login(officer)
    assert post(client, threat()).status_code == 401
    assert {client.get(f"/api/v1/{path}").status_code for path in ("events", "events/1", "openapi.json")} == {401}
    assert not Submission.objects.exists()


@pytest.mark.parametrize(
    ("path", "status"), [("", 404), ("events/", 404), ("events/first", 404), ("events/9", 404), ("bulletins", 405)]
)
def test_a_wrong_address_or_method_is_refused_in_json_and_first_for_its_token(api, client, path, status):
    stranger, known = client.get(f"/api/v1/{path}"), api.get(f"/api/v1/{path}")
    assert (stranger.status_code, stranger["WWW-Authenticate"]) == (401, "Bearer")
    assert stranger.json() == {"detail": "Unauthorized"}
    assert (known.status_code, list(known.json())) == (status, ["detail"])
    assert known.get("Allow") == ("POST" if status == 405 else None)


@pytest.mark.parametrize("query", ["limit=0", "offset=-1", f"offset={10**30}", f"limit={10**30}"])
def test_impossible_paging_is_refused(api, query):
    assert api.get(f"/api/v1/events?{query}").status_code == 422


@pytest.mark.parametrize(
    "content_type",
    ["text/plain", "application/json", "application/x-www-form-urlencoded", "multipart/form-data; boundary=x", ""],
)
def test_a_bulletin_is_stored_whatever_the_content_type(api, content_type):
    response = post(api, threat(), content_type)
    assert response.status_code == 201
    answer, assessment = response.json(), response.json()["assessment"]
    assert answer["duplicate"] is False
    assert api.get(f"/api/v1/events/{answer['event']}").json()["bulletins"] == [answer["id"]]
    assert (assessment["country"], assessment["sop"], assessment["level"]) == ("BB", "A", ">3m")
    assert (assessment["file"], assessment["first_arrival"]) == (None, "2027-03-04T07:23:00Z")


def test_a_duplicate_answers_200_with_the_same_ids(api):
    first, second = post(api, threat()).json(), post(api, threat())
    assert second.status_code == 200
    assert second.json() == first | {"duplicate": True}


def test_an_unreadable_body_is_stored(api):
    response = post(api, b"\x00\xff")
    assert (response.status_code, response.json()["assessment"]["kind"]) == (201, "unreadable")


def test_another_oceans_product_has_no_event(api):
    assert post(api, for_hawaii()).json()["event"] is None


def test_over_10_mb_is_refused(api):
    assert post(api, b" " * (MAX_BYTES + 1)).status_code == 413
    assert not Submission.objects.exists()


def test_an_event_gives_each_notification_with_its_deliveries(api, twilio, officer, partners):
    event = send(threat())
    release = confirm(event, "evacuate_all", officer).release
    send_due()
    twilio.report(twilio.texts(partners["police"].mobile)[0], "delivered")
    acknowledge(words(release, "Fire Service"), "link")
    answer = api.get(f"/api/v1/events/{event.pk}").json()
    assert [answer[key] for key in ("mode", "sop", "state", "threat")] == ["live", "A", "alerting", "threatened"]
    _dmo, police, fire, *_ = answer["notifications"]
    assert (police["release"], police["attachment"], police["acknowledged_at"]) == (release.pk, "A", None)
    sms = next(delivery for delivery in police["deliveries"] if delivery["channel"] == "sms")
    assert (sms["to"], sms["status"], sms["sent_at"]) == ("+12465550101", "delivered", "2027-03-04T07:04:00Z")
    assert (fire["acknowledged_at"], fire["acknowledged_via"]) == ("2027-03-04T07:04:00Z", "link")


def test_events_are_listed_newest_first_and_paged(api):
    oldest, newest = arrive("test"), arrive("exercise")
    page = api.get("/api/v1/events").json()
    assert [(row["id"], row["sop"]) for row in page["items"]] == [(newest.pk, "F"), (oldest.pk, "E")]
    assert [row["id"] for row in api.get("/api/v1/events?limit=1&offset=1").json()["items"]] == [oldest.pk]
    assert api.get(f"/api/v1/events/{10**30}").status_code == 404


def test_openapi_describes_the_routes(api):
    paths = api.get("/api/v1/openapi.json").json()["paths"]
    assert set(paths) == {"/api/v1/bulletins", "/api/v1/events", "/api/v1/events/{id}"}


def test_what_was_posted_can_be_downloaded_byte_for_byte(api, officer, signed_in):
    post(api, b"\x00\xff")
    pk = Submission.objects.get().pk
    response = signed_in(officer).get(f"/received/{pk}/")
    assert (response.content, response["Content-Type"]) == (b"\x00\xff", "application/octet-stream")
    assert response["Content-Disposition"] == f'attachment; filename="received-{pk}.txt"'
