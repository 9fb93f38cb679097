"""What holds for every extra channel, shown with one whose answers the test chooses."""

import threading

import pytest

from dispatch import restore
from dispatch.channels import EXTRAS
from dispatch.channels.base import TWILIO, Fault, Receipt, SendError
from dispatch.chasing.acknowledgements import acknowledge
from dispatch.console import health, stalls
from dispatch.models import AccountFault, Delivery, RouteState
from dispatch.releasing import extras, own_phone
from dispatch.releasing.holds import hold_rehearsals
from dispatch.sending import outbox
from tests.dispatch.conftest import in_detail, row, send, statuses, warn


class Beside:
    slots = 2

    def __init__(self):
        self.answer, self.sent, self.threads, self.is_on = Receipt(TWILIO, delivered=True), [], set(), True

    def addresses(self, release, notifications):
        return [(each, each.reach["mobile"]) for each in notifications]

    def enclosures(self, deliveries):
        return {each.pk: "enclosed" for each in deliveries if self.is_on}

    def send(self, parcel):
        self.threads.add(threading.current_thread().name.split("_")[0])
        if isinstance(self.answer, SendError):
            raise self.answer
        self.sent.append((parcel.short, parcel.enclosure))
        return self.answer


@pytest.fixture
def beside(monkeypatch):
    monkeypatch.setitem(EXTRAS, "whatsapp", Beside())
    return EXTRAS["whatsapp"]


def test_its_own_job_and_threads_send_it_once(twilio, beside, fire):
    made = warn(fire)
    assert statuses(made, "whatsapp") == []  # the decision's transaction did nothing for it
    outbox.begin()
    outbox.send_extras()
    outbox.send_extras()
    assert (beside.sent, beside.threads) == ([("Evacuate all coasts now.", "enclosed")], {"whatsapp"})
    assert statuses(made) == ["queued", "queued", "delivered"]
    assert (row(made, fire).sent_at, row(made, fire).delivered_at) == (None, None)
    assert not RouteState.objects.filter(name=TWILIO).exists()


def test_its_delivery_hides_no_failed_text_and_holds_no_ladder(twilio, beside, fire, later):
    twilio.errors[fire.mobile] = 21211
    made = send(fire)
    for _rung in range(3):
        later(0)
    assert statuses(made, "whatsapp") == ["delivered"]
    assert row(made, fire).failed and row(made, fire).by_hand_at
    fire.refresh_from_db()
    assert fire.failed_address == fire.mobile


@pytest.mark.parametrize("fault", [Fault.DOWN, Fault.BUSY, Fault.ADDRESS, Fault.ACCOUNT])
def test_its_failure_raises_no_alarm(twilio, beside, fire, later, fault):
    beside.answer = SendError("It is broken.", fault, TWILIO, code=20003)
    made = send(fire)
    for _wait in range(4):
        later(10)
    assert not row(made, fire).needs_officer and row(made, fire).rung == 0
    assert (stalls.channels(), list(stalls.notices()), list(health.notices())) == ([], [], [])
    assert not AccountFault.objects.exists() and not RouteState.objects.get(name=TWILIO).failed_at
    assert RouteState.objects.get(name="sms").free_at is None
    fire.refresh_from_db()
    assert fire.failure == ""
    assert "It is broken." in in_detail()


@pytest.mark.parametrize("is_queued", [False, True])
@pytest.mark.parametrize("end", ["superseded", "held", "restored", "acknowledged", "switched off"])
def test_it_is_stopped_as_the_others_are(twilio, beside, fire, end, is_queued):
    made = warn(fire, mode="drill")
    if is_queued:
        extras.queue_due()
    if end == "superseded":
        warn(fire, mode="drill", short="All clear.")
    elif end == "held":
        hold_rehearsals("event:2")
    elif end == "restored":
        restore.never_resend()
    elif end == "acknowledged":
        acknowledge(row(made, fire), "link")
    else:
        beside.is_on = False
    outbox.send_due()
    assert beside.sent == ([("DRILL. All clear.", "enclosed")] if end == "superseded" else [])
    assert set(statuses(made, "whatsapp")) <= {"withdrawn"}


def test_practice_sends_none(twilio, beside, fire):
    assert statuses(send(fire, mode="practice")) == []


@pytest.mark.parametrize("part", ["addresses", "enclosures"])
def test_a_fault_in_its_code_stops_no_text(twilio, beside, fire, monkeypatch, part):
    monkeypatch.setattr(beside, part, None)
    made = send(fire)
    assert (statuses(made, "sms"), beside.sent) == (["sent"], [])
    assert not Delivery.objects.exclude(due_at=None).exists()


def test_its_test_goes_by_it_alone_and_proves_nothing_of_the_texts(twilio, beside, officer):
    made = extras.send_test(officer, "whatsapp", ["phone"], "es")
    outbox.send_due()
    assert statuses(made) == ["delivered"] and beside.sent[0][0].startswith("PRUEBA")
    acknowledge(made.notifications.get(), "whatsapp")
    assert not own_phone.test_got_through()
