"""Numbers, stored copies and the Director's paragraph."""

from functools import partial

import pytest

from core.pdf import PdfUnavailable
from logbook.models import Entry
from reports.models import SituationReport
from reports.situation import editions
from sop.models import Event
from tests.accounts.helpers import writes
from tests.reports.situation.conftest import gauges, reports
from tests.sop import messages
from tests.sop.helpers import arrive, confirm
from tests.sop.test_races import together

pytestmark = pytest.mark.usefixtures("pdfs_as_html")


@pytest.fixture
def write(warned, director, signed_in):
    """write() opens the paragraph's form, and gives a function that posts it."""
    client, address = signed_in(director), f"/events/{warned.pk}/situation/paragraph/"

    def open_form():
        basis = client.get(address).context["form"]["basis"].value()
        return lambda text, basis=basis: client.post(address, {"text": text, "basis": basis})

    return open_form


def test_looking_stores_nothing_and_an_observer_cannot_issue(warned, observer, signed_in):
    client, home = signed_in(observer), f"/events/{warned.pk}/situation"
    changes = writes(lambda: [client.get(home + ending) for ending in ("/", ".pdf", ".txt", "/staff/")])
    assert [sql for sql in changes if "django_session" not in sql] == []
    assert "situation-report-1-not-issued.pdf" in client.get(f"{home}.pdf")["Content-Disposition"]
    assert client.post(f"{home}/issue/").status_code == 403
    assert client.get(f"{home}/1.pdf").status_code == 404


def test_the_same_facts_keep_their_number_and_an_issued_report_stays(warned, officer, signed_in, says, partners, clock):
    gauges(warned, {"Conset": None})
    assert signed_in(officer).post(f"/events/{warned.pk}/situation/issue/").url == f"/events/{warned.pk}/situation/1/"
    first = says(warned)
    assert first.startswith("Situation report 1\n")
    clock.shift(300)
    gauges(warned, {"Conset": None})
    assert editions.issue(warned, by=officer).number == 1 and says(warned) == first

    reports(warned, partners["radio"], "on_air")
    assert says(warned).startswith("Situation report 2 – Not yet issued")
    second = editions.issue(warned, by=officer)
    assert "Broadcast on air" in says(warned, 2) and says(warned, 1).endswith(first)
    assert "The facts have changed since" in signed_in(officer).get(f"/events/{warned.pk}/situation/1/").text
    assert Entry.objects.filter(action="situation.issued", topic=warned.topic).count() == 2
    with pytest.raises(ValueError, match="never changes"):
        second.save()


def test_a_reader_in_another_language_gets_the_same_number(warned, officer, observer, says):
    editions.issue(warned, by=officer)
    observer.language = "es"
    observer.save()
    assert says(warned).startswith("Informe de situación 1\n")


def meanwhile(monkeypatch, act):
    """Has `act` happen once, while a report's map is being drawn."""
    draw, waiting = editions.still.as_now, [act]

    def interrupted(*args):
        if waiting:
            waiting.pop()()
        return draw(*args)

    monkeypatch.setattr(editions.still, "as_now", interrupted)


def test_two_people_at_once_issue_one_report(warned, officer, director, monkeypatch):
    meanwhile(monkeypatch, lambda: editions.issue(warned, by=director))
    assert editions.issue(warned, by=officer) == SituationReport.objects.get(issued_by=director, number=1)
    assert SituationReport.objects.count() == 1


@pytest.mark.django_db(transaction=True)
def test_on_real_threads_too(warned, officer, director):
    jobs = [partial(editions.issue, Event.objects.get(pk=warned.pk), by=person) for person in (officer, director) * 2]
    assert set(together(*jobs)) == {SituationReport.objects.get()}


def test_a_decision_made_while_it_is_drawn_is_in_it(warned, officer, says, monkeypatch):
    meanwhile(monkeypatch, lambda: confirm(warned, "evacuate_all", officer, reason="Agreed"))
    editions.issue(warned, by=officer)
    assert "in force for all coasts" in says(warned, 1)


def test_a_paragraph_does_not_outlive_the_level_that_it_was_written_under(warned, write, says, director, signed_in):
    write()("Stay on\r\nhigh ground. <i>")
    assert "Stay on high ground. <i>\n– " in says(warned)
    assert "high ground. &lt;i&gt;" in signed_in(director).get(f"/events/{warned.pk}/situation.pdf").content.decode()
    confirm(warned, "update", director)
    assert "high ground" in says(warned)
    confirm(warned, "all_clear", director, reason="Agreed")
    assert "high ground" not in says(warned)
    assert "paragraph is left out" in signed_in(director).get(f"/events/{warned.pk}/situation/").text
    write()("Go home with care.")
    assert "Go home with care." in says(warned)
    write()("")
    assert "FROM THE DIRECTOR" not in says(warned)


def test_a_paragraph_begun_before_the_all_clear_must_be_read_again(warned, write, says, director):
    post = write()
    confirm(warned, "all_clear", director, reason="Agreed")
    refused = post("Stay on high ground.")
    assert "changed while you were writing" in refused.text and "Stay on high ground.</textarea>" in refused.text
    assert "high ground" not in says(warned)
    assert post("Go home.", refused.context["form"]["basis"].value()).status_code == 302


def test_a_long_paragraph_is_refused_and_kept(warned, write, says):
    refused = write()("a" * 701)
    assert "at most 700 characters (it has 701)" in refused.text and "a" * 701 in refused.text
    assert "aaa" not in says(warned)


def test_without_pango_the_page_says_so_and_still_has_the_text(warned, observer, signed_in, monkeypatch):
    def fail(*_, **__):
        raise PdfUnavailable("PDFs need the Pango library")

    monkeypatch.setattr(editions, "render_pdf", fail)
    page = signed_in(observer).get(f"/events/{warned.pk}/situation.pdf", follow=True).text
    assert "PDFs need the Pango library" in page and "WHAT IS IN FORCE" in page


def test_another_event_that_changes_no_level_leaves_the_paragraph_in(warned, write, says, director):
    write()("Stay on high ground.")
    other = arrive("distant")
    assert "high ground" in says(warned) and "Another possible threat" in says(warned)
    confirm(other, "no_threat", director, reason="Agreed")
    assert "high ground" in says(warned)


def test_a_dropped_paragraph_stays_out_when_the_levels_return(warned, write, says, director):
    write()("Stay on high ground.")
    other = messages.send(messages.threat(quake=messages.GIBRALTAR, arrival=100))
    confirm(other, "evacuate_all", director, reason="Agreed")
    confirm(other, "all_clear", director, reason="Agreed")
    assert "Tsunami warning – West." in says(warned) and "high ground" not in says(warned)
    write()("Stay on high ground.")
    assert "high ground" in says(warned)


def test_a_new_threat_after_the_all_clear_drops_the_paragraph_for_good(warned, write, says, director):
    confirm(warned, "all_clear", director, reason="Agreed")
    write()("Go home.")
    other = arrive("distant")
    assert "is being assessed" in says(warned) and "Go home." not in says(warned)
    confirm(other, "no_threat", director, reason="Agreed")
    assert "Go home." not in says(warned)


def test_an_overtaken_report_says_so_above_its_own_words(warned, director, says, signed_in):
    client, address = signed_in(director), f"/events/{warned.pk}/situation/1.pdf"
    editions.issue(warned, by=director)
    first = says(warned, 1)
    assert "OUT OF DATE" not in first + client.get(address).content.decode()
    confirm(warned, "all_clear", director, reason="Agreed")
    notice, rest = says(warned, 1).split("\n\n", 1)
    assert notice.startswith("OUT OF DATE. The facts have changed") and rest == first
    editions.issue(warned, by=director)
    assert says(warned, 1).startswith("OUT OF DATE. A later report, number 2,") and "OUT OF" not in says(warned, 2)
    pdf = client.get(address)
    assert pdf.content.index(b"OUT OF DATE. A later") < pdf.content.index(b"<h1>")
    assert "1-out-of-date.pdf" in pdf["Content-Disposition"]
