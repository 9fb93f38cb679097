import csv
import io
import zipfile

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from contacts import changes, directory
from contacts.models import Contact, VulnerableArea
from contacts.sheets import cells, exporting
from contacts.sheets.importing import apply_import, plan_import

pytestmark = pytest.mark.usefixtures("country")

SAMPLE = """attachment,organisation,role,name,phone,mobile,satellite,radio,email
A,Police Force,police,Dispatch,+12465550100,+12465550101,,VHF 12,
A,Coast Guard,coast_guard,Operations room,+12465550102,,,VHF 16,
D,Radio Caraïbes,,Rédaction,,+12465550103,,,news@example.org
"""
EXPECTED = [
    ("A", "Police Force", "police", "Dispatch", "+12465550100", "+12465550101"),
    ("A", "Coast Guard", "coast_guard", "Operations room", "+12465550102", ""),
    ("D", "Radio Caraïbes", "", "Rédaction", "", "+12465550103"),
]
PAPER_HEADINGS = ["Emergency Contact Name", "24x7 Telelphone Number", "24x7 Cell Phone Number"]


def load(content):
    plan, done = apply_import(content.encode() if isinstance(content, str) else content, "Director")
    assert done, plan.errors
    return plan


def errors(content):
    plan, done = apply_import(content.encode() if isinstance(content, str) else content, "Director")
    assert not done
    return " ".join(plan.errors)


def listed():
    return list(Contact.objects.values_list("attachment", "organisation", "role", "name", "phone", "mobile"))


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def repacked(content, path, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == path else old.read(name))
    return out.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(SAMPLE.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        SAMPLE.encode().replace("é".encode(), "é".encode("cp1252")),
        *(SAMPLE.replace(",", delimiter) for delimiter in (";", "\t", "|", " , ")),
        *(SAMPLE.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n", ",,\n,,,,\n")),
        "sep=;\n" + SAMPLE.replace(",", ";"),
        "Tsunami contacts, 2027\n\n" + SAMPLE,
        SAMPLE.replace("attachment,organisation,role", "ATTACHMENT,Organization, Role"),
        "\n".join(",".join(reversed(line.split(","))) for line in SAMPLE.splitlines()),
        SAMPLE.replace("+12465550102,,", "(246) 555-0102,n/a,"),
        SAMPLE + SAMPLE,
        workbook(Contacts=[line.split(",") for line in SAMPLE.splitlines()]),
    ],
    ids=lambda content: "",
)
def test_files_as_people_save_them_and_twice(content):
    load(content)
    assert listed() == EXPECTED
    assert load(content).summary == "0 added, 0 changed, 3 unchanged."
    assert listed() == EXPECTED


def test_the_paper_forms_with_one_sheet_for_each_attachment():
    load(
        workbook(
            Sheet1=[
                ["ATTACHMENT A. DIRECTORY OF CIVIL AUTHORITIES CONTACT LIST"],
                [],
                ["AGENCY NAME", *PAPER_HEADINGS, "SAT Phone Number", "Via Radio Channel/s (HF & VHF)"],
                ["Police Force", "Dispatch", "555-0100 ext. 4", 12465550101, 881612345678, "VHF 12"],
                ["Barbados Coast Guard", None, 5550102.0],
            ],
            Attachment_B=[
                ["BARBADOS VULNERABLE COASTLINE LOCATIONS BY NAME"],
                ["1. Oistins"],
                ["2. ______"],
                ["OUTLYING ISLAND'S & CAY'S VULNERABLE COASTLINE LOCATIONS BY NAME"],
                ["1. Culpepper Island"],
            ],
            Sheet3=[
                ["Alert Device", "Device Activation " + PAPER_HEADINGS[0], *PAPER_HEADINGS[1:]],
                ["Siren", "", "", "555 0104"],
            ],
            Media=[["BROADCAST STATIONS (Radio, Television, Cable)", *PAPER_HEADINGS], ["Radio", "Desk", "555 0105"]],
            E=[
                ["Cell Service Company", *PAPER_HEADINGS, "Name of Recipient and Time Message Received."],
                ["Net", "", "555 0106"],
            ],
        )
    )
    assert listed() == [
        ("A", "Police Force", "police", "Dispatch", "+12465550100", "+12465550101"),
        ("A", "Barbados Coast Guard", "coast_guard", "", "+12465550102", ""),
        ("C", "Siren", "", "", "", "+12465550104"),
        ("D", "Radio", "", "Desk", "+12465550105", ""),
        ("E", "Net", "", "", "+12465550106", ""),
    ]
    police = Contact.objects.get(role="police")
    assert (police.extension, police.satellite, police.radio) == ("4", "+881612345678", "VHF 12")
    assert list(VulnerableArea.objects.values_list("name", "outlying")) == [
        ("Oistins", False),
        ("Culpepper Island", True),
    ]


def test_several_tables_in_one_file_keep_their_own_attachments():
    load(
        "Agency name,Phone\nFire Service,555-0100\n\n"
        "Alert device,Phone\nBell,555-0101\nAttachment E\nCompany,Phone\nNet,555-0102"
    )
    assert [row[:3] for row in listed()] == [("A", "Fire Service", "fire"), ("C", "Bell", ""), ("E", "Net", "")]


def test_no_number_is_lost_from_a_cell_with_several():
    load("attachment,organisation,phone,mobile\nD,One,555-0100 / 555-0101,555-0102 or 555-0103\nD,Two,,555-0104/05")
    one, two = Contact.objects.all()
    assert (one.phone, one.mobile, one.other_numbers) == (
        "+12465550100",
        "+12465550102",
        ["+12465550101", "+12465550103"],
    )
    assert (two.mobile, two.phone) == ("+12465550104", "+12465550105")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,Fire,fire,,1.24656E+10,,,,", "Row 5, column “phone”: 1.24656E+10 is a number that Excel has ruined"),
        ("A,Fire,fire,,,555,,,", "Row 5, column “mobile”: “555” has too few"),
        ("Q,Fire,,,5550100,,,,", "Row 5, column “attachment”: “Q” is not A, B, C, D or E"),
        ("A,,,,5550100,,,,", "Row 5, column “organisation”: This field cannot be blank"),
        ("D,Radio,police,,5550100,,,,", "Row 5, column “role”: Only partners in Attachment A"),
        ("A,Fire,fire,,,,,,", "Row 5, column “mobile”: Give at least one way"),
        ("A,Fire,fire,,,,,,desk@", "Row 5, column “email”: Enter a valid email"),
        ("A,#NAME?,,,5550100,,,,", "Row 5, column “organisation”: The cell holds a formula"),
        ("B,Fire,,,5550100,,,,", "Row 5, column “phone”: Attachment B lists places"),
        (f"A,{'x' * 121},,,5550100,,,,", "Row 5, column “organisation”: Ensure this value has at most 120"),
        ("A,Fire,,,5550100,,,,,extra", "Row 5: “extra” is beyond the last heading"),
        ('A,"Fire,,,5550100,,,,', "Row 5: a quotation mark"),
    ],
)
def test_an_error_names_the_row_column_and_cause_and_nothing_changes(row, message):
    assert message in errors(SAMPLE + row)
    assert listed() == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"just some words", "No partners were found"),
        (b"organisation,phone\nPolice,5550100", "no “attachment” column"),
        (b"attachment,name,phone\nA,Police,5550100", "no “organisation” column"),
        (b"attachment,organisation,email,E-mail\nA,Police,a@example.org,", "same as an earlier column"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "Save it as .xlsx or .csv"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x81", "not text"),
        (workbook()[:900], "damaged"),
        (repacked(workbook(), "xl/workbook.xml", lambda part: part[:50]), "damaged"),
        (repacked(workbook(), "xl/styles.xml", lambda part: part + b" " * 13_000_000), "unpacks to more than 12 MB"),
        (
            repacked(workbook(), "xl/workbook.xml", lambda part: b'<!DOCTYPE a [<!ENTITY a "b">]>' + part),
            "XML declarations",
        ),
        (
            repacked(
                workbook(A=[["x"]]), "xl/worksheets/sheet2.xml", lambda part: part.replace(b'r="1"', b'r="999999999"')
            ),
            "empty rows",
        ),
        (workbook(A=[["Agency", "Phone", "Mobile"], ["Police", "=B9", "5550100"]]), "Sheet “A”. Row 2, column “Phone”"),
        (b"x" * (cells.MOST_BYTES + 1), "larger than 2 MB"),
        (SAMPLE.encode() + b"D,Radio,,,5550100\n" * cells.MOST_ROWS, "more than 5000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used_is_refused_by_name(content, message):
    assert message in errors(content)


def test_doubtful_numbers_and_unknown_columns_are_accepted_with_a_warning():
    plan = load("attachment,organisation,phone,fax\nD,Radio,+1 246 155 0100,1")
    assert listed()[0][4] == "+12461550100"
    assert "Row 1, column “fax”" in plan.warnings[0]
    assert "Row 2, column “phone”: +1 246-155-0100 has the right length" in plan.warnings[1]


def test_an_unread_sheet_is_the_first_warning_and_an_agencys_initials_give_its_role():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["Agency", "Cell", "Notes"], ["NEMO", "555-0100"]):
        book.active.append(row)
    book.create_sheet("Sirens").append(["Location", "Keeper", "Cell"])
    book.save(content)
    first, second, *_rest = load(content.getvalue()).warnings
    assert "Sirens" in first and "blank template" in first and "Notes" in second
    assert Contact.objects.get().role == "dmo"


def test_a_changed_number_or_name_updates_the_same_partner_and_clears_its_failure():
    load(SAMPLE)
    Contact.objects.filter(role="police").update(failure="Not a mobile", failed_address="+12465550101", language="es")
    plan = load(SAMPLE.replace("+12465550101", "+12465550150").replace("Operations room", "Watch keeper"))
    assert plan.summary == "0 added, 2 changed, 1 unchanged."
    police = Contact.objects.get(role="police")
    assert (police.mobile, police.failure, police.language) == ("+12465550150", "", "es")
    assert changes.history(police)[0].detail["changes"] == {"mobile": ["+12465550101", "+12465550150"]}


def test_a_second_contact_at_one_organisation_replaces_nobody():
    load(SAMPLE)
    plan = load("attachment,organisation,name,mobile\nA,Police Force,Commissioner,555-0160")
    assert Contact.objects.filter(organisation="Police Force").count() == 2
    assert {str(contact) for contact in plan.absent} == {"Police Force", "Coast Guard"}


def test_a_retired_partner_in_the_file_is_brought_back_not_doubled():
    load(SAMPLE)
    directory.retire(Contact.objects.get(role="police"), "Director")
    assert [item.returning for item in load(SAMPLE).changed] == [True]
    assert Contact.objects.active().count() == Contact.objects.count() == 3


@pytest.mark.parametrize("write", [lambda rows: exporting.as_csv(rows).encode(), exporting.as_xlsx])
def test_an_export_holds_no_formula_or_secret_and_imports_again_unchanged(write):
    for index, text in enumerate(["=1+1", "+cmd", "-2", "@SUM(A1)", "'=quoted", 'a;=b, "c"', "Attachment C", "# one"]):
        contact = Contact(attachment="D", organisation=text, name=text, radio=text, mobile=f"+1246555011{index}")
        directory.save_contact(contact, "Director")
    siren = Contact(attachment="C", organisation="Siren", webhook_url="https://siren.example/go", language="fr")
    siren.phone, siren.extension, siren.other_numbers = "+12465550120", "007", ["+12465550121", "+12465550122"]
    directory.save_contact(siren, "Director")
    for name in ("=Bay", "1. Avenue", "Vulnerable coast road", "Zone", "# 2 Bay"):
        directory.save_area(VulnerableArea(name=name, outlying=True), "Director", [siren])
    before = exporting.directory_rows()
    content = write(before)
    if content.startswith(b"PK"):
        written = [cell for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet for cell in row]
        assert "f" not in {cell.data_type for cell in written}
    else:
        written = [cell for row in csv.reader(io.StringIO(content.decode())) for cell in row]
        assert [cell for cell in written if cell.startswith(tuple("=+-@")) and not cell[1:].isdigit()] == []
        assert siren.webhook_secret not in content.decode()
    assert load(content).summary == "0 added, 0 changed, 14 unchanged."
    VulnerableArea.objects.all().delete()
    Contact.objects.all().delete()
    load(content)
    assert exporting.directory_rows() == before


def test_an_area_cannot_be_covered_by_an_unknown_device():
    assert "“Bell” is not a device" in errors("attachment,organisation,devices\nB,Oistins,Bell")


def test_the_commands(tmp_path, capsys):
    source = tmp_path / "contacts.csv"
    source.write_text(SAMPLE, "utf-8")
    call_command("import_contacts", str(source), "--dry-run")
    assert "add A Police Force" in capsys.readouterr().out
    assert listed() == []
    call_command("import_contacts", str(source))
    capsys.readouterr()
    call_command("export_contacts")
    assert [line.split(",")[:9] for line in capsys.readouterr().out.splitlines()] == [
        line.split(",") for line in SAMPLE.splitlines()
    ]
    call_command("export_contacts", "-o", str(tmp_path / "out.xlsx"))
    assert len(plan_import((tmp_path / "out.xlsx").read_bytes()).unchanged) == 3
    source.write_text(SAMPLE + "A,Fire,,,12", "utf-8")
    with pytest.raises(CommandError, match=r"^Row 5, column “phone”.*Nothing was changed\.$"):
        call_command("import_contacts", str(source))
    with pytest.raises(CommandError, match="No such file"):
        call_command("import_contacts", str(tmp_path / "missing.csv"))


def test_the_web_previews_first_and_applies_only_what_it_showed(director, signed_in):
    client = signed_in(director)

    def preview():
        page = client.post(reverse("contacts:import"), {"file": SimpleUploadedFile("list.csv", SAMPLE.encode())})
        return page, {"content": page.context["content"], "previewed": page.context["plan"].fingerprint}

    page, stale = preview()
    assert "+1 246-555-0101" in page.text
    assert listed() == []
    Contact.objects.create(attachment="A", organisation="Police Force", name="Dispatch", mobile="+12465550170")
    assert "has changed since the preview" in client.post(reverse("contacts:apply_import"), stale).text
    assert len(listed()) == 1
    _page, fresh = preview()
    for _click in range(2):
        assert client.post(reverse("contacts:apply_import"), fresh).status_code == 302
    assert listed() == EXPECTED
    refused = client.post(reverse("contacts:import"), {"file": SimpleUploadedFile("list.csv", b"%PDF-1.7")})
    assert "Nothing was changed" in refused.text


def test_the_blank_template_can_be_filled_in_and_imported(director, signed_in):
    client = signed_in(director)
    book = openpyxl.load_workbook(io.BytesIO(client.get(reverse("contacts:template", args=["xlsx"])).content))
    book["Attachment E"].append(["Network", "Operations", "555-0100"])
    book["Attachment B"].append(["Oistins", "no"])
    filled = io.BytesIO()
    book.save(filled)
    assert load(filled.getvalue()).summary == "2 added, 0 changed, 0 unchanged."
    assert "E,Network,,Operations,+12465550100" in client.get(reverse("contacts:export", args=["csv"])).text
    assert "Network" not in client.get(reverse("contacts:template", args=["csv"])).text


@pytest.mark.parametrize(
    "name, role, asked",
    [
        ("Marine Police Unit", "police", True),
        ("Armada Nacional", "", True),
        ("Gendarmerie maritime", "police", True),
        ("Coast Guard", "coast_guard", False),
        ("Police Force", "police", False),
    ],
)
def test_a_service_that_may_be_the_coast_guard_is_asked_about(name, role, asked):
    plan = load(f"attachment,organisation,mobile\nA,{name},+12465550101\n")
    assert Contact.objects.get().role == role
    assert ("If this is the coast guard" in " ".join(plan.warnings)) == asked
