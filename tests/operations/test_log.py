import csv
import io
from datetime import UTC, datetime

import pytest

from logbook.log import entry, record, record_all
from logbook.models import Entry


@pytest.fixture
def entries(country):
    rows = [
        ("event.taken", "Évacuation ordered", "Duty officer", "event:1", datetime(2026, 3, 2, 3, 59, tzinfo=UTC)),
        ("event.closed", "Event closed", "Director", "event:12", datetime(2026, 3, 2, 4, 0, tzinfo=UTC)),
        ("eventful.send", "Text sent to the police", "", "event:1", datetime(2026, 3, 3, 12, 0, tzinfo=UTC)),
    ]
    for action, summary, actor, topic, at in rows:
        Entry.objects.create(
            action=action, summary=summary, actor=actor, topic=topic, at=at, detail={"to": action[-4:]}
        )


def exported(client, **query):
    response = client.get("/log/export.csv", query)
    return list(csv.DictReader(io.StringIO(b"".join(response.streaming_content).decode("utf-8-sig"), newline="")))


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ({"q": "POLICE text"}, ["eventful.send"]),
        ({"q": "police closed"}, []),
        ({"q": "évacuation"}, ["event.taken"]),
        ({"q": "%"}, []),
        ({"kind": "event"}, ["event.taken", "event.closed"]),
        ({"who": "Director"}, ["event.closed"]),
        ({"topic": "event:1"}, ["event.taken", "eventful.send"]),
        ({"since": "2026-03-01", "until": "2026-03-01"}, ["event.taken"]),  # the days are local
        ({"since": "2026-03-02", "until": "2026-03-02"}, ["event.closed"]),
    ],
)
def test_the_page_and_the_export_find_the_same_entries(entries, observer, signed_in, query, found):
    client = signed_in(observer)
    assert [each.action for each in client.get("/log/", query).context["page"]] == found[::-1]
    assert [row["action"] for row in exported(client, **query)] == found


def test_kinds_are_plain_words_in_the_readers_language(observer, signed_in):
    for action in ("vulnerablearea.added", "contact.changed", "shift.added"):
        record(action, "Something")
    observer.language = "es"
    observer.save()
    client = signed_in(observer)
    page = client.get("/log/", {"kind": "partners"})
    assert [each.action for each in page.context["page"]] == ["contact.changed", "vulnerablearea.added"]
    assert '<option value="partners" selected>Directorio</option>' in page.text
    assert ">vulnerablearea" not in page.text
    assert '<option value="contact" selected>' in client.get("/log/", {"kind": "contact"}).text


def test_details_are_searched_and_shown_as_text(observer, signed_in):
    record("send.made", "<b>Sent</b>", to="+12465550100", items="<i>")
    page = signed_in(observer).get("/log/", {"q": "5550100"}).text
    assert "&lt;b&gt;Sent" in page
    assert "<dd>&lt;i&gt;</dd>" in page


def test_a_surprise_drill_is_hidden_from_all_but_the_director(officer, observer, director, signed_in):
    record("ambush.planned", "Ambush on Sunday", by="Ambusher", director_only=True)
    for person, sees in ((observer, False), (officer, False), (director, True)):
        client = signed_in(person)
        assert ("ambush" in client.get("/log/").text.lower()) is sees
        assert bool(exported(client, q="Sunday")) is sees


@pytest.mark.parametrize("text", ["=1+1", "+1+1", "-1", "@SUM(A1)", "\t=1", "\r=1", " =1", "\n=1"])
def test_no_cell_is_a_formula(observer, signed_in, text):
    record("ack.made", text, by=text, topic=text)
    [row] = exported(signed_in(observer), kind="ack")
    assert {row["summary"], row["who"], row["topic"]} == {f"'{text}"}


def test_a_long_log_is_paged_and_exported_whole(observer, signed_in):
    record_all(entry("send.made", number) for number in range(2050))
    client = signed_in(observer)
    assert len(client.get("/log/", {"kind": "send", "page": 21}).context["page"]) == 50
    rows = exported(client, kind="send")
    assert [row["summary"] for row in rows] == [str(number) for number in range(2050)]
    assert (rows[0]["time_utc"][-6:], rows[0]["time_local"][-6:]) == ("+00:00", "-04:00")


@pytest.mark.parametrize("query", [{"since": "yesterday"}, {"until": "9999-12-31"}, {"q": "a\0b"}])
@pytest.mark.parametrize("address", ["/log/", "/log/export.csv"])
def test_a_bad_filter_is_explained(observer, signed_in, address, query):
    response = signed_in(observer).get(address, query)
    assert response.status_code == 400
    assert "There is a problem" in response.text


def test_topics_are_named_in_words_and_the_time_zone_is_given_once(entries, signed_in, observer):
    page = signed_in(observer).get("/log/", {"topic": "event:12"}).text
    assert page.count(">Event 12<") == 2 and page.count("Times are local (America/Barbados).") == 1
