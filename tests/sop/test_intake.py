"""Nothing is dropped, and many copies make one bulletin."""

from datetime import timedelta

import pytest
from django.db import OperationalError

from dispatch.sending.outbox import send_due
from sop import restore
from sop.locking import Refused
from sop.models import Bulletin, Event, Submission
from sop.receiving import filing, intake, reading
from sop.tracking import regrouping
from tests.sop.helpers import NOW, arrive, duty_alarms, post, releases, text
from tests.sop.messages import at, final, for_hawaii, send, threat

pytestmark = pytest.mark.usefixtures("desk")


@pytest.mark.parametrize(
    ("sample", "mode", "sop", "verdict", "urgent"),
    [
        ("threat", "live", "A", "threatened", True),
        ("statement", "live", "A", "undetermined", True),
        ("distant", "live", "B", "threatened", True),
        ("no_threat", "live", "C", "not_threatened", False),
        ("final", "live", "D", "passed", False),
        ("test", "test", "E", "", False),
        ("exercise", "exercise", "A", "threatened", True),
        ("unreadable", "live", "", "undetermined", True),
    ],
)
def test_each_bulletin_opens_its_sop_and_tells_the_duty_officer(officer, sample, mode, sop, verdict, urgent):
    event = arrive(sample)
    assert (event.mode, event.sop, event.threat, event.state) == (mode, sop, verdict, "assessing")
    (alarm,) = duty_alarms(event)
    assert (alarm.urgent, [row.staff for row in alarm.notifications.all()]) == (urgent, [officer])
    assert event.alarm_at == NOW
    assert not releases(event)


def test_a_threat_texts_and_rings_the_duty_officer_at_once(twilio, officer):
    arrive("threat")
    send_due()
    (sms,), (call,) = twilio.texts(), twilio.calls()
    assert sms.to == call.to == officer.mobile
    assert "Barbados is threatened, waves over 3 m" in sms.body


@pytest.mark.parametrize("raw", [b"", b"\0\xff\xfe\x00", b"<html>Bad gateway</html>"])
def test_what_cannot_be_read_is_kept_byte_for_byte_and_alarms(raw):
    (receipt,) = intake.receive(raw, route="api", trusted=True)
    assert bytes(Submission.objects.get().raw) == raw
    assert regrouping.awaits_classifying(receipt.bulletin)
    assert receipt.bulletin.event.threat == "undetermined"
    assert receipt.bulletin.event.alarm_at


@pytest.mark.parametrize(("module", "name"), [(reading, "read"), (filing, "assess")])
def test_a_fault_of_ours_puts_the_text_in_front_of_the_officer(monkeypatch, module, name):
    real = getattr(module, name)

    def broken(given, *rest):
        if getattr(given, "kind", "") == "unreadable":
            return real(given, *rest)
        raise ZeroDivisionError

    monkeypatch.setattr(module, name, broken)
    bulletin = post(threat()).bulletin
    assert "BARBADOS" in bulletin.text
    assert (bulletin.kind, bulletin.event.threat, bulletin.event.alarm_urgent) == ("unreadable", "undetermined", True)


def test_bytes_stored_before_a_database_fault_are_read_afterwards(monkeypatch):
    def down(*_, **__):
        raise OperationalError

    with monkeypatch.context() as patch, pytest.raises(OperationalError):
        patch.setattr(reading, "file_copy", down)
        post(threat())
    assert not Event.objects.exists()
    intake.read_waiting()
    assert Event.objects.get().threat == "threatened"


def test_the_same_text_by_a_second_route_is_a_second_receipt(clock):
    message = threat()
    first = post(message, route="folder")
    clock.shift(20)
    second = post(message.lower().replace("\n", "\r\n"), route="mailbox")
    assert second.duplicate
    assert second.bulletin == first.bulletin
    copies = [(row.submission.route, row.submission.received_at) for row in first.bulletin.receipts.all()]
    assert copies == [("folder", NOW), ("mailbox", NOW + timedelta(seconds=20))]
    assert len(duty_alarms(first.bulletin.event)) == 1


def test_several_bulletins_in_one_file_are_each_filed():
    receipts = intake.receive(f"{threat(1, 'possible')}\n{threat(2)}".encode(), route="folder", trusted=True)
    assert [receipt.bulletin.number for receipt in receipts] == [1, 2]
    assert Event.objects.get().level == ">3m"


def test_a_whole_copy_replaces_a_cut_one_and_is_assessed_again():
    whole = threat()
    cut = whole[: whole.index("TSUNAMI WAVES REACHING")]
    assert send(cut).threat == "undetermined"
    event = send(whole)
    assert (event.threat, event.first_arrival, event.alarm_cause) == ("threatened", at(31), "rise")
    assert Bulletin.objects.get().receipts.count() == 2


def test_a_cut_copy_after_the_whole_one_changes_nothing():
    whole = threat()
    event = send(whole)
    assert post(whole[: whole.index("TSUNAMI WAVES REACHING")]).duplicate
    assert Event.objects.get().revision == event.revision


def test_an_unverified_threat_alarms_and_a_trusted_copy_verifies_it():
    event = send(threat(), trusted=False)
    assert (event.unverified, event.alarm_urgent) == (True, True)
    assert "Unverified" in duty_alarms(event)[0].notifications.get().short
    assert not send(threat()).unverified


def test_an_unverified_final_message_counts_once_a_trusted_copy_follows():
    send(threat())
    assert send(final(), trusted=False).threat == "threatened"
    event = send(final())
    assert (event.threat, event.sop) == ("passed", "D")


def test_an_old_bulletin_is_marked_and_wakes_nobody():
    event = send(text("threat", now=NOW - timedelta(hours=6, minutes=2)))
    assert (event.old, event.alarm_at, duty_alarms(event)) == (True, None, [])


def test_a_bulletin_dated_ahead_alarms_with_a_warning_about_the_clock():
    bulletin = post(text("no_threat", now=NOW + timedelta(minutes=12))).bulletin
    assert bulletin.event.alarm_urgent
    assert "clock" in bulletin.warnings[-1]["template"]


def test_another_oceans_product_is_kept_and_opens_no_event():
    bulletin = post(for_hawaii()).bulletin
    assert bulletin.event is None
    assert not Event.objects.exists()


def test_the_officer_classifies_an_unreadable_message(officer):
    bulletin = post("TSUNAM1 THR3AT BARB4DOS").bulletin
    event = regrouping.classify(bulletin, "threatened", by=officer, level="1-3m", first_arrival=at(40))
    event.refresh_from_db()
    assert (event.sop, event.level, event.first_arrival, event.taken_by) == ("A", "1-3m", at(40), officer)
    with pytest.raises(Refused, match="already"):
        regrouping.classify(bulletin, "no_threat", by=officer)


@pytest.mark.parametrize(("read_as", "still_open"), [("not_ours", []), ("test", [("test", "E")])])
def test_classifying_a_message_as_harmless_ends_the_doubt(officer, read_as, still_open):
    regrouping.classify(post("Service unavailable").bulletin, read_as, by=officer)
    assert list(Event.objects.open().values_list("mode", "sop")) == still_open
    assert not Event.objects.standing().exists()


def test_a_bulletin_unread_in_a_backup_reaches_the_console_and_sends_nothing(twilio, country):
    country.standing_order = "all"
    country.save()
    intake.store(threat().encode(), route="folder", trusted=True)
    restore.never_resend()
    intake.read_waiting()
    send_due()
    assert Event.objects.get().alarm_at
    assert twilio.items == []
