"""Nothing unverified or oversized holds up a trusted bulletin, and all of it is still read."""

import io
import subprocess
import zipfile
from datetime import timedelta
from email.message import EmailMessage

import pytest

from contacts.models import Country
from sop import restore
from sop.deciding import standing_order
from sop.models import Bulletin, Event, Submission
from sop.models import bulletin as bulletin_model
from sop.receiving import bulky, claims, filing, intake, reading
from tests.sop.helpers import post, releases, wait
from tests.sop.messages import final, send, silent, threat

JUNK = b"Nothing of note.\n" * 30_000


@pytest.fixture(autouse=True)
def _order(desk):
    Country.objects.update(standing_order="all", hold_off=30)


@pytest.fixture
def parsed_here(monkeypatch):
    """The length of each text that this process has parsed."""
    lengths = []
    for module, name in ((reading, "read"), (bulletin_model, "_read_text")):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda text, real=real: lengths.append(len(text)) or real(text))
    return lengths


def store(data, trusted=True):
    return intake.store(data.encode() if isinstance(data, str) else data, route="mailbox", trusted=trusted)


def unread():
    return Submission.objects.filter(read_at=None).count()


def purposes():
    return [release.purpose for event in Event.objects.all() for release in releases(event)]


def read_bulky():
    intake.read_bulky_trusted()
    intake.read_bulky_unverified()


def zipped(data):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("text.txt", data)
    return content.getvalue()


def many(count=bulky.MOST_BULLETINS + 1):
    return "\n".join(threat(number) for number in range(1, count + 1))


@pytest.mark.parametrize("trusted", [True, False])
@pytest.mark.parametrize("junk", [JUNK, zipped(JUNK)], ids=["text", "small zip"])
def test_junk_is_read_after_the_heads_up_and_in_another_process(parsed_here, junk, trusted):
    store(junk, trusted)
    send(threat())
    intake.read_waiting()
    assert (purposes(), unread()) == (["heads_up"], 1)
    read_bulky()
    assert (unread(), Bulletin.objects.last().kind, Event.objects.first().alarm_urgent) == (0, "unreadable", True)
    assert parsed_here == [len(threat())]


def test_unverified_mail_comes_after_the_heads_up_and_a_few_at_a_time():
    for number in range(intake.UNVERIFIED_EACH_RUN + 1):
        store(f"Offer {number}", trusted=False)
    store(threat())
    intake.read_waiting()
    assert (Bulletin.objects.first().trusted, purposes(), unread()) == (True, ["heads_up"], 1)
    intake.read_waiting()
    assert unread() == 0


def test_a_claimed_submission_is_left_alone_until_its_lease_ends(clock):
    assert claims.take(store(JUNK).pk)
    read_bulky()
    assert unread() == 1
    clock.shift(claims.LEASE + timedelta(seconds=1))
    read_bulky()
    assert unread() == 0


def test_a_claim_from_before_the_clock_was_set_back_is_void(clock):
    claims.take(store("Offer", trusted=False).pk)
    clock.shift(-3600)
    intake.read_waiting()
    assert unread() == 0


def test_a_long_reading_keeps_its_claim(clock, monkeypatch):
    pk, taken = store(many()).pk, []

    def slowly(*arguments, **options):
        clock.shift(claims.LEASE * 0.6)
        taken.append(claims.take(pk))
        filing.file_copy(*arguments, **options)

    monkeypatch.setattr(reading, "file_copy", slowly)
    intake.read_waiting()
    read_bulky()
    assert taken == [False] * 11


def test_a_restore_reads_what_was_claimed_in_the_backup():
    claims.take(store(JUNK).pk)
    restore.never_resend()
    assert unread() == 0


def test_if_no_child_process_can_run_the_text_is_read_here(monkeypatch):
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: 1 / 0)
    store(JUNK + threat().encode())
    read_bulky()
    assert Event.objects.get().threat == "threatened"


def test_the_order_sees_a_final_message_that_came_with_megabytes_of_maps():
    mail = EmailMessage()
    mail.set_content(final())
    mail.add_attachment(bytes(3_000_000), "image", "png", filename="map.png")
    store(threat())
    store(mail.as_bytes())
    intake.read_waiting()
    assert (purposes(), unread()) == ([], 0)


@pytest.mark.parametrize("count", [1, bulky.MOST_BULLETINS])
@pytest.mark.parametrize(("last", "sent"), [(final, []), (silent, ["heads_up"])])
def test_the_order_never_acts_on_part_of_a_text(monkeypatch, count, last, sent):
    def while_another_worker_acts(*arguments, **options):
        standing_order.act()
        filing.file_copy(*arguments, **options)

    monkeypatch.setattr(reading, "file_copy", while_another_worker_acts)
    store(f"{many(count)}\n{last(20)}")
    intake.read_waiting()
    read_bulky()
    intake.read_waiting()
    assert (purposes(), unread()) == (sent, 0)


@pytest.mark.parametrize(("is_read", "sent"), [(True, ["heads_up"]), (False, ["heads_up", "evacuate_all"])])
def test_a_public_alert_waits_only_briefly_for_a_bulky_trusted_text(clock, is_read, sent):
    send(threat())
    store(JUNK + final().encode())
    wait(clock, 35)
    if is_read:
        read_bulky()
    wait(clock, 5)
    assert purposes() == sent


def test_the_lock_is_left_free_between_the_bulletins_of_a_bulky_text(monkeypatch):
    filed_at_each_pause = []
    store(many())
    intake.read_waiting()
    assert not Bulletin.objects.exists()
    monkeypatch.setattr(reading, "sleep", lambda _seconds: filed_at_each_pause.append(Bulletin.objects.count()))
    read_bulky()
    assert filed_at_each_pause[:11] == list(range(1, 12))


def test_a_huge_stored_text_is_not_parsed_whole_for_a_later_bulletin_or_a_page(parsed_here, signed_in, officer):
    whole = threat()
    huge = post(JUNK.decode() + whole[: whole.index("TSUNAMI WAVES REACHING")], trusted=False).bulletin
    junk = post(JUNK.decode()).bulletin
    send(whole)
    assert parsed_here == [len(whole)]
    for event in (huge.event, junk.event):
        assert signed_in(officer).get(event.get_absolute_url()).status_code == 200
    assert max(parsed_here) < len(JUNK) / 2
    assert huge.reading.earthquake.magnitude == 8.4
