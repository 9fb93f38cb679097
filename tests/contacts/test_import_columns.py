"""Everyday sheets, and choosing how their columns are read."""

import pytest
from django.core.management import CommandError, call_command

from contacts.models import Contact, ImportChoice, VulnerableArea
from contacts.sheets import exporting, headings
from contacts.sheets.importing import plan_import
from tests.contacts.test_import import SAMPLE, errors, listed, load, workbook

pytestmark = pytest.mark.usefixtures("country")

NIGHT_LINE = "attachment,organisation,mobile,Hotline\nD,Radio,555-0100,555-0101\n"


@pytest.fixture
def command(tmp_path, capsys):
    """command(content, *flags) is all that the import printed."""

    def run(content, *flags):
        source = tmp_path / "contacts"
        source.write_bytes(content.encode() if isinstance(content, str) else content)
        call_command("import_contacts", str(source), *flags)
        return "".join(capsys.readouterr())

    return run


def ways(*names):
    return list(Contact.objects.values_list(*names or ("organisation", "name", "phone", "mobile", "email")))


@pytest.mark.parametrize(
    ("meaning", "written"),
    [
        ("organisation", "Institución|Nombre de la institución|Société |Organization 1 - Name|Nom de l'organisme"),
        ("name", "Nombre de contacto|Personne à contacter|Full name|Apellidos|Prénom"),
        ("phone", "Work Phone|Teléfono fijo|Téléphone (bureau)|Contact No.|Phone/Cell|Tel/Fax|Phone (if any)|Phones"),
        ("phone", "Número de contacto|Número de centralita de la organización|N° de téléphone|24x7 Telephone Number"),
        ("mobile", "Teléfono móvil|Téléphone portable|Tél. mobile|Phone (cell)|Cell #|24/7 cell phone|Celulares"),
        ("email", "Dirección de correo electrónico|Adresse de messagerie 2|E-mail 1 - Value|Work email|E-mails"),
        ("deputy_phone", "Deputy's mobile|Celular del suplente|Portable de l’adjoint"),
        ("other_numbers", "Otro teléfono|Téléphone (autre)|Alternate phone|other_numbers"),
        ("job_title", "Job Title|Cargo|Organization 1 - Title"),
        ("ignored", "Business Fax|Phone (fax)|Télécopie (bureau)|E-mail Type|Home Postal Code"),
        (None, "Cell tower|Radio Caraïbes|Mobile desk|Phonetic First Name|Address"),
    ],
)
def test_headings_in_three_languages(meaning, written):
    assert {heading: headings.column(heading) for heading in written.split("|")} == dict.fromkeys(
        written.split("|"), meaning
    )


@pytest.mark.parametrize("kind", ["Type", "Label"])
def test_an_export_from_google(command, kind):
    names, firm = ("Name,Given Name,Family Name", "Organization 1 - Name")
    if kind == "Label":
        names, firm = "First Name,Middle Name,Last Name", "Organization Name"
    full = "Watch Room,Watch,Room" if kind == "Type" else "Watch,,Room"
    phones = ",".join(f"Phone {number} - {kind},Phone {number} - Value" for number in (1, 2, 3))
    said = command(
        f"{names},Birthday,E-mail 1 - {kind},E-mail 1 - Value,{phones},{firm}\n"
        f"{full},,* Work,watch@example.org ::: night@example.org,"
        "Work Fax,555-0109,Work,555-0100 ::: 555-0102,Mobile,555-0101,Port Control\n"
        "Lighthouse,,,,,,Mobile,555-0103,,,,,\n",
        "--attachment=a",
    )
    assert ways() == [
        ("Port Control", "Watch Room", "+12465550100", "+12465550101", "watch@example.org"),
        ("Lighthouse", "Lighthouse", "", "+12465550103", ""),
    ]
    assert ways("other_numbers")[0] == (["+12465550102"],)
    assert "555-0109 is a fax" in said and "not night@example.org" in said and "not known" not in said


@pytest.mark.parametrize(
    "header",
    [
        "Title,First Name,Last Name,Company,Job Title,Assistant's Phone,Business Fax,Business Phone,Mobile Phone,"
        "E-mail Address,E-mail Type,E-mail 2 Address,Language",
        "Tratamiento,Nombre,Apellidos,Organización,Puesto,Teléfono del ayudante,Fax del trabajo,Teléfono del trabajo,"
        "Teléfono móvil,Dirección de correo electrónico,Tipo de correo electrónico,Dirección del correo electrónico 3,"
        "Idioma",
        "Titre,Prénom,Nom,Société ,Titre,Téléphone de l'assistant(e),Télécopie (bureau),Téléphone (bureau),"
        "Tél. mobile,Adresse de messagerie,Type de messagerie,Adresse de messagerie 2,Langue",
    ],
    ids=["en", "es", "fr"],
)
def test_an_export_from_outlook(command, header):
    unused = "".join(f",User {number}" for number in range(80))
    row = "Dr,News,Desk,Radio,Editor,555-0102,555-0109,555-0100,555-0101,news@example.org,SMTP,,"
    said = command(f"{header}{unused}\n{row}{',' * 80}\n", "--attachment", "D")
    assert ways() == [("Radio", "News Desk (Editor)", "+12465550100", "+12465550101", "news@example.org")]
    assert ways("other_numbers") == [(["+12465550102"],)]
    assert "User" not in said


def test_job_titles_under_role_stay_text_and_a_row_goes_on_from_the_one_above():
    content = (
        "Attachment,Agency,Role,Name,Mobile\nA,Disaster Office,Director,,555-0100\n,,Duty Officer,Desk,555-0101\n"
        "A,Airport,Fire warden,,555-0102\n"
    )
    assert "Row 3, column “Agency”: It was taken from the row above: Disaster Office." in load(content).warnings
    assert ways("attachment", "organisation", "role", "name") == [
        ("A", "Disaster Office", "dmo", "Director"),
        ("A", "Disaster Office", "dmo", "Desk (Duty Officer)"),
        ("A", "Airport", "", "Fire warden"),
    ]
    assert load(content).summary == "0 added, 0 changed, 3 unchanged."


@pytest.mark.parametrize(
    ("cell", "role", "name"),
    [
        *(("Fire service", "fire", ""), ("Cuerpo de Bomberos", "fire", ""), ("Garde-côtes", "coast_guard", "")),
        *(("Disaster management organisation", "dmo", ""), ("Defence Force", "defence", "")),
        ("Royal Barbados Police Force", "police", ""),
        *(("Fire warden", "", "Fire warden"), ("Police liaison", "", "Police liaison")),
    ],
)
def test_only_the_name_of_a_service_is_a_role(cell, role, name):
    load(f"attachment,organisation,role,mobile\nA,HQ,police,555-0100\nA,Depot,{cell},555-0101")
    assert ways("role", "name")[1] == (role, name)


def test_a_job_title_added_to_a_name_makes_no_second_partner():
    load("attachment,organisation,name,mobile\nD,Radio,Desk,555-0100")
    plan = load("attachment,organisation,name,position,mobile\nD,Radio,Desk,Editor,555-0101")
    assert ways("name", "mobile") == [("Desk (Editor)", "+12465550101")] and not plan.questions


@pytest.mark.parametrize(
    "cell",
    [
        *(f"one@example.org{between}two@example.org" for between in ("; ", ",", " / ", " ", "\n", " or ")),
        "Desk <one@example.org>; Night desk <two@example.org>",
    ],
)
def test_the_first_of_two_addresses_is_kept_and_the_other_named(cell):
    plan = load(f'attachment,organisation,email\nD,Radio,"{cell}"')
    assert ways("email") == [("one@example.org",)]
    assert plan.warnings[0].endswith("and not two@example.org.")


def test_a_column_of_numbers_is_left_out_only_after_a_yes_which_is_remembered(command):
    with pytest.raises(CommandError, match=r"“Hotline”: It looks like telephone numbers.*--yes drop:D1"):
        command(NIGHT_LINE)
    assert listed() == []
    command(NIGHT_LINE, "--yes", "drop:D1")
    assert ways("phone", "mobile") == [("", "+12465550100")]
    assert "is left out" in command(NIGHT_LINE)


def test_numbers_under_no_heading_or_on_an_unread_sheet_need_a_yes_too():
    assert "column “C”: It looks like" in errors("attachment,organisation,,mobile\nD,Radio,555-0101,555-0100")
    book = workbook(D=[["Station", "Mobile"], ["Radio", "555-0100"]], More=[["Who", "How"], ["TV", "555-0101"]])
    assert "Sheet “More”. Row 1, column “How”: It looks like" in errors(book)


def test_dates_places_notes_and_faxes_stop_no_command():
    load(
        "attachment,organisation,mobile,Updated,Where,ID,Notes,Fax\n"
        "D,Radio,555-0100,2027-03-04,13.097512,20270001,The old line on 555-0199 was given up last year,555-0109"
    )
    assert len(listed()) == 1


def test_a_chosen_column_is_remembered_in_any_table_and_a_dry_run_remembers_nothing(command):
    command(NIGHT_LINE, "--column", "hotline=phone", "--dry-run")
    assert not ImportChoice.objects.exists()
    command(NIGHT_LINE, "--column", "hotline=phone")
    assert "as was chosen before" in command("Hotline,Cell provider,Mobile\n555-0105,Net,555-0104")
    assert ways("phone") == [("+12465550101",), ("+12465550105",)]


def test_a_file_with_nothing_known_can_be_explained_once(command):
    content = "Hotels, 2027\nQuién;Cómo\nHotel Playa;555-0100\n"
    with pytest.raises(CommandError, match="--column HEADING=MEANING"):
        command(content)
    command(content, "--column", "Quién=organisation", "--column", "#B=mobile", "--attachment", "D")
    assert "These rows go to Attachment D" in command(content + "Hotel Mar;555-0101")
    assert ways("attachment", "organisation", "mobile") == [
        ("D", "Hotel Playa", "+12465550100"),
        ("D", "Hotel Mar", "+12465550101"),
    ]


def test_a_file_with_no_headings_loses_no_row(command):
    command("Radio,555-0100\nTV,555-0101", "--column=#A=organisation", "--column=#B=mobile", "--attachment=D")
    assert ways("organisation") == [("Radio",), ("TV",)]


def test_an_attachment_given_for_the_file_leaves_titled_sheets_alone(command):
    table = [["Company", "Mobile"], ["Net", "555-0100"]]
    command(workbook(E=table, Others=table, Old=table), "--attachment", "D", "--attachment", "Old=none")
    assert ways("attachment") == [("D",), ("E",)]


def test_a_flag_that_names_nothing_is_refused(command):
    with pytest.raises(CommandError, match="“hotlin” is no column"):
        command(SAMPLE, "--column", "Hotlin=phone")
    assert listed() == []


@pytest.mark.parametrize("write", [lambda rows: exporting.as_csv(rows).encode(), exporting.as_xlsx])
def test_an_export_imports_with_no_change_and_no_question_whatever_was_chosen_before(command, write):
    Contact.objects.create(attachment="D", organisation="Radio", name="Desk", phone="+12462501234")
    Contact.objects.create(attachment="D", organisation="Radio", name="Night", phone="+12462501234")
    Contact.objects.create(attachment="A", organisation="Consul", mobile="+4735550124")
    VulnerableArea.objects.create(name="Bay")
    content = write(exporting.directory_rows())
    command(content, "--column", "deputy_name=ignored")
    assert not ImportChoice.objects.exists()
    plan = plan_import(content)
    assert (plan.summary, plan.errors, plan.questions) == ("0 added, 0 changed, 4 unchanged.", [], [])


def test_errors_are_in_row_order_and_one_to_a_line(command):
    content = 'attachment,organisation,phone,email\nD,One,,desk@\nD,Two,"no\nidea",\nQ,Three,555-0100,\nD,Four,,'
    with pytest.raises(CommandError) as refusal:
        command(content)
    lines = str(refusal.value).splitlines()
    assert [line[:5] for line in lines] == ["Row 2", "Row 3", "Row 4", "Row 5", "Nothi"]
