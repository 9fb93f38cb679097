"""No file costs much memory, and no import keeps an alert waiting."""

import io
import threading
import tracemalloc
import zipfile

import pytest
from django.core.exceptions import ValidationError
from django.db import connection, connections, transaction
from django.test.utils import CaptureQueriesContext

from contacts import changes, directory
from contacts.models import Contact, Country, VulnerableArea
from contacts.outlines import read_outline
from contacts.sheets import cells, importing
from logbook.models import Entry
from tests.contacts.test_import import SAMPLE, errors, listed, load, repacked, workbook

pytestmark = pytest.mark.usefixtures("country")
SHEET = "xl/worksheets/sheet2.xml"
TABLE = workbook(A=[["Agency", "Mobile"], ["Police", "5550100"]])


def adding(xml, *, before=b"</sheetData>", path=SHEET, book=TABLE):
    return repacked(book, path, lambda part: part.replace(before, xml + before))


def with_strings(xml):
    """Under a name that no program uses, since only the manifest says what a part is."""
    kind = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    listing = b'<Override PartName="/xl/words.bin" ContentType="%s"/>' % kind
    content = io.BytesIO(adding(listing, before=b"</Types>", path="[Content_Types].xml"))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "xl/words.bin", b'<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">%s</sst>' % xml
        )
    return content.getvalue()


def row(cell, count):
    return b"<row>" + cell * count + b"</row>"


HOSTILE = {
    "one wide row": (lambda: adding(row(b"<c/>", 2_800_000)), "too many rows, cells"),
    "many wide rows": (lambda: adding(row(b"<c/>", 16_000) * 50), "too many rows, cells"),
    "empty rows": (lambda: adding(b"<row/>" * 1_900_000), "too many rows, cells"),
    "formats": (
        lambda: adding(b"<xf/>" * 2_000_000, before=b"</cellXfs>", path="xl/styles.xml"),
        "too many rows, cells",
    ),
    "many strings": (lambda: with_strings(b"<si/>" * 2_000_000), "too many rows, cells"),
    "one string": (lambda: with_strings(b"<si><t>" + b"a " * 5_000_000 + b"</t></si>"), "more text"),
    "one string in every cell": (
        lambda: adding(
            row(b'<c t="s"><v>0</v></c>', 60) * 1000, book=with_strings(b"<si><t>" + b"a " * 16_000 + b"</t></si>")
        ),
        "more text",
    ),
    "attributes": (lambda: adding(b"<row %s/>" % b" ".join(b'a%d=""' % n for n in range(300_000))), "more text"),
    "sheets": (lambda: workbook(**{f"S{number}": [] for number in range(50)}), "more than 50 sheets"),
    "wide CSV": (lambda: b"ab," * 600_000, "more than 200 columns"),
    "long CSV cell": (lambda: b"a" * 1_900_000, "more text"),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_a_small_file_that_stands_for_a_huge_one_is_refused_in_little_memory(name):
    make, message = HOSTILE[name]
    content = make()
    tracemalloc.start()
    try:
        assert message in errors(content)
        assert tracemalloc.get_traced_memory()[1] < 70_000_000
    finally:
        tracemalloc.stop()


def test_rows_formatted_to_excels_last_column_are_read():
    load(adding(row(b'<c s="0"/>', 16_384) * 3))
    assert len(listed()) == 1


def largest(radio):
    half = range(cells.MOST_ROWS // 2)
    devices = "".join(f"C,Siren {number},{radio},\n" for number in half)
    areas = "".join(f"B,Bay {number},,Siren {(number + len(radio)) % len(half)}\n" for number in half)
    return f"attachment,organisation,radio,devices\n{devices}{areas}"


def test_the_largest_import_writes_in_a_few_statements_and_a_dry_run_in_none():
    with CaptureQueriesContext(connection) as dry_run:
        importing.plan_import(largest("VHF 1").encode())
    assert {query["sql"].split()[0] for query in dry_run} == {"SELECT"}
    for radio, siren in (("VHF 1", "Siren 5"), ("VHF 12", "Siren 6")):
        statements = []
        with connection.execute_wrapper(lambda run, sql, *rest, seen=statements: seen.append(sql) or run(sql, *rest)):
            load(largest(radio))
        began = next(index for index, sql in enumerate(statements) if sql.startswith("SAVEPOINT"))
        assert len(statements) - began < 20
        area = VulnerableArea.objects.get(name="Bay 0")
        assert list(area.devices.values_list("organisation", "radio")) == [(siren, radio)]
        assert changes.history(area)[0].detail["changes"]["devices"][1] == [siren]
        assert changes.history(Contact.objects.last())[0].detail["name"] == "Siren 2499"


def test_a_retired_device_stays_tied_to_its_area():
    load("attachment,organisation,radio,devices\nC,Bell,1,\nC,Horn,2,\nB,Bay,,Bell")
    directory.retire(Contact.objects.get(organisation="Bell"), "Director")
    load("attachment,organisation,devices\nB,Bay,Horn; horn")
    assert [str(device) for device in VulnerableArea.objects.get().devices.all()] == ["Bell", "Horn"]


def test_one_name_cannot_stand_for_millions_of_ties():
    rows = "".join(f"C,Siren,Keeper {number},{number},\nB,Bay {number},,,Siren\n" for number in range(150))
    assert "over 20000 times" in errors(f"attachment,organisation,name,radio,devices\n{rows}")


def test_a_failure_at_the_end_undoes_all_of_it(monkeypatch):
    monkeypatch.setattr(importing.log, "record", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        load(SAMPLE + "B,Oistins")
    assert not (Contact.objects.exists() or VulnerableArea.objects.exists() or Entry.objects.exists())


@pytest.mark.django_db(transaction=True)
def test_on_postgresql_an_import_leaves_the_alerts_lock_free(monkeypatch):
    if connection.vendor != "postgresql":
        pytest.skip("PostgreSQL only, as SQLite has one writer")
    locked = []

    def take_the_lock():
        try:
            with transaction.atomic():
                locked.append(Country.objects.select_for_update(nowait=True).get())
        finally:
            connections.close_all()

    def meanwhile(*_, **__):
        other = threading.Thread(target=take_the_lock)
        other.start()
        other.join()

    monkeypatch.setattr(importing.log, "record", meanwhile)
    load(SAMPLE)
    assert len(locked) == 1


def test_a_small_kmz_of_millions_of_elements_is_refused(country):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", b"<kml>" + b"<a/>" * 2_900_000 + b"</kml>")
    with pytest.raises(ValidationError, match="too many shapes"):
        read_outline(content.getvalue(), "Bay", country.territory)
