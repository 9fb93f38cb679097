"""A small country with rows in every table, made by the product's own functions where it has them."""

from dataclasses import asdict
from datetime import timedelta
from email.message import EmailMessage
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import models
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts import first_run, tokens, two_factor
from adaptation import manual
from adaptation.models import DetailsRequest, FocalPoint
from bulletins.model import Mode
from bulletins.samples import sample
from contacts.models import (
    Contact,
    Country,
    ImportChoice,
    Language,
    PartnerGroup,
    Role,
    SafePlace,
    ScriptVersion,
    Shift,
    Staff,
    VulnerableArea,
)
from contacts.script_texts import SCRIPTS
from dispatch import web_push
from dispatch.chasing import reporting
from dispatch.chasing.acknowledgements import acknowledge
from dispatch.chasing.call_list import CallList
from dispatch.models import (
    AccountCheck,
    AccountFault,
    ChannelSettings,
    Ladder,
    NetworkPhone,
    Notification,
    PushDevice,
    RouteState,
    WhatsAppSettings,
    WhatsAppTemplate,
)
from drills import planning, running, subscriptions
from drills.models import Drill, Trigger
from hazard.catalogue.solutions import Solution
from hazard.gauges import sightings, updating
from hazard.models import Backdrop, Feed, Sighting, StationChoice
from hazard.quakes import storing
from inbound import products
from inbound.models import CommunicationTest, Find, MonthlySchedule, Route
from operations import probes
from operations.backup.tables import PASSING
from operations.handing_over import accepting, briefing
from publish.models import (
    HandPosting,
    Post,
    PostChannel,
    PublicStatement,
    PushRun,
    PushSubscriber,
    SigningKey,
    SiteSettings,
    Withheld,
)
from publish.statements import recording
from reports import document, editing, subjects
from reports.models import FinalCopy, Mailing, Report, SituationMail
from reports.situation import editions, facts, paragraphs, sending
from sop.deciding.decisions import decide
from sop.models import Decision, Event
from sop.protocol import procedures
from sop.receiving.intake import receive
from sop.telling.announcements import Addressees, announce
from sop.tracking import events

PASSWORD = "a long test password"
UNREADABLE = bytes(range(256))
MARKUP = '<q id="outside">'  # in every text that comes from outside, and no page may pass it on as it is


def build() -> list[str]:
    """Returns the tables that nothing here fills, each of which gets one row of defaults."""
    director = first_run.set_up("BB", "director", PASSWORD, standing_order="authorities")
    officer = _staff()
    _directory(director)
    _settings(director)
    Feed.of("usgs").save()
    storing.store("usgs", [Solution(("us1",), timezone.now() - timedelta(hours=9), 13.3, -59.2, 4.6, 30, MARKUP)])
    _report(_drills(director, officer), director)
    _routes()
    _events(director, officer)
    _gauges(officer)
    recording.record_new()
    _push()
    _posts()
    _situation(director)
    _hand_over(director, officer)
    every = apps.get_models(include_auto_created=True)
    empty = [model for model in every if model._meta.db_table not in PASSING and not model._base_manager.exists()]
    for model in empty:
        _a_row(model)
    # Django's groups and permissions have tables, but the product does not use them.
    unused = ("auth_", "contacts_staff_groups", "contacts_staff_user_permissions")
    return [model._meta.db_table for model in empty if not model._meta.db_table.startswith(unused)]


def _staff() -> Staff:
    officer = Staff(username="officer", name="Duty officer", role=Role.OFFICER, mobile="+12465550190")
    officer.set_password(PASSWORD)
    officer.save()
    Staff.objects.create(username="observer", name="Observer", role=Role.OBSERVER, language="es")
    two_factor.turn_on(TOTPDevice(user=officer, name="app"))
    Shift.objects.create(starts=timezone.now(), ends=timezone.now() + timedelta(hours=12), primary=officer)
    return officer


def _directory(director: Staff) -> None:
    rows = [
        ("A", f"Police Force {MARKUP}", "police"),
        ("A", "Garde côtière", "coast_guard"),
        ("C", f"Harbour siren {MARKUP}", ""),
        ("D", "National radio", ""),
        ("E", "Mobile network", ""),
    ]
    for number, (attachment, organisation, role) in enumerate(rows):
        mobile = f"+1246555010{number}"
        ways = {"mobile": mobile, "name": f"Duty desk {MARKUP}", "radio": f"VHF 12 {MARKUP}"}
        contact = Contact.objects.create(attachment=attachment, organisation=organisation, role=role, **ways)
    DetailsRequest.objects.create(
        contact=contact,
        token="s" * 16,
        sent_to=[contact.mobile, ""],
        answered_at=timezone.now(),
        corrections={"name": [contact.name, f"Night desk {MARKUP}"]},
        awaits_director=True,
    )
    ring = [[-59.63, 13.09], [-59.61, 13.09], [-59.61, 13.11], [-59.63, 13.09]]
    zone = VulnerableArea.objects.create(name=f"Harbour {MARKUP}", outline=[ring], population=1200)
    zone.devices.set(Contact.objects.filter(attachment="C"))
    words = {"zone": zone, "directions": f"Walk uphill {MARKUP}", "translations": {"es": f"Suba {MARKUP}"}}
    SafePlace.objects.create(kind="assembly", name=f"School {MARKUP}", points=[[-59.6, 13.11]], **words)
    SafePlace.objects.create(kind="route", name=f"Hill Road {MARKUP}", points=[[-59.62, 13.1], [-59.6, 13.11]], **words)
    contact.zones.set(VulnerableArea.objects.all())
    PartnerGroup.objects.create(name=f"Hotels {MARKUP}").members.add(contact)
    ImportChoice.objects.create(subject="night line", choice="phone")
    wording = {"Acknowledge": "Konfime"}
    Language.objects.create(code="ht", name="Kreyòl", fallback="fr", own_wording=wording, checked_by=director)
    key, script = next(iter(SCRIPTS.items()))
    ScriptVersion.objects.create(
        key=key, language="en", short=str(script.short), full=str(script.full), created_by=director
    )


def _settings(director: Staff) -> None:
    tokens.issue("Met Office", by=director)
    procedures.revise(by=director, note="Reviewed")
    Ladder.objects.create(again=90)
    ChannelSettings.objects.create()
    web_push.set_on(False)  # with a key, but a restored copy sends nothing
    PushDevice.objects.create(contact=Contact.objects.first(), endpoint="http://127.0.0.1/push", error=MARKUP)
    WhatsAppSettings.objects.create(sender="+12465550198")
    WhatsAppTemplate.objects.create(kind="live", language="en", sid="HX" + "0" * 32, state="rejected", reason=MARKUP)
    Backdrop.objects.create(credit=f"Lands and Surveys {MARKUP}")
    RouteState.objects.create(name="twilio", worked_at=timezone.now())
    AccountCheck.objects.create(account="0" * 64, checked_at=timezone.now(), status="active", number_channels=["sms"])
    AccountFault.objects.create(channel="sms", code=21608, to="+12465550170", at=timezone.now())
    NetworkPhone.objects.create(network="Mobile network", mobile="+12465550170")
    FocalPoint.objects.create(title="Duty officer", phone="+12465550180")
    manual.record_printing(manual.Manual(), director, "en")
    probes.set_monitor("not an address", by=director)  # so that a restored copy contacts nothing
    announce(f"Staff meeting {MARKUP}", Addressees(public=True), by=director, key="first")
    (settings.TWFP_HOME / "kept").mkdir()
    (settings.TWFP_HOME / "kept" / "stored file.bin").write_bytes(UNREADABLE)


def _decide(event: Event, action: str, by: Staff) -> Decision:
    event.refresh_from_db()
    decision = decide(event, action, by=by, revision=event.revision, reason="As agreed")
    first = Notification.objects.filter(release=decision.release)[0]
    acknowledge(first, "link", name=f"Dispatch {MARKUP}", note=f"Siren 3 has failed {MARKUP}")
    reporting.report(first, "need_help", zone=VulnerableArea.objects.first(), text=f"Road blocked {MARKUP}", by=by)
    return decision


def _drills(director: Staff, officer: Staff) -> Event:
    """A drill that has been held, whose event it returns, and an exercise that waits for the Director."""
    now = timezone.now()
    exercise = Drill(title="Exercise", mode=Mode.EXERCISE, scenario="leeward", trigger=Trigger.HAND, scheduled_at=now)
    planning.add(exercise, by=director)
    subscriptions.subscribe(officer)
    drill = planning.add(Drill(title="Night drill", trigger=Trigger.HAND, scheduled_at=now), by=director)
    running.start(drill, by=director)
    event = Event.objects.get(drill=drill)
    _decide(event, "drill", officer)
    running.end(drill, by=director)
    return Event.objects.get(drill=drill)


def _report(event: Event, director: Staff) -> None:
    """Finalised without a PDF, so that no renderer is needed, and with an e-mail still waiting."""
    editing.amend(event, by=director, comments="One officer was on duty.")
    editing.add_improvement(event, by=director, action="Mend siren 3", owner="Port", due_on=timezone.localdate())
    report = Report.of(event)
    report.finalised_at, report.finalised_by = timezone.now(), director
    written = document.write(report, subjects.of(event), Country.current())
    report.figures = asdict(written.figures)
    report.save()
    FinalCopy.objects.create(report=report, html=written.html, pdf=b"")
    letter = {"subject": "DRILL. Report", "body": "DRILL. The report is attached.", "due_at": timezone.now()}
    Mailing.objects.create(report=report, address="police@example.org", **letter)


def _situation(director: Staff) -> None:
    """Issued, with an e-mail still waiting."""
    event = Event.objects.in_force().get()
    paragraphs.save(event, f"Stay on high ground. {MARKUP}", facts.basis_of(event, Country.current()), by=director)
    sending.save_list(["office@example.org"], by=director)
    report = editions.issue(event, by=director)
    SituationMail.objects.create(report=report, address="office@example.org", due_at=timezone.now())


def _routes() -> None:
    """The route is switched off, so that a restored copy reads nothing."""
    route = Route.objects.create(kind="mailbox", name="Mailbox", address="127.0.0.1", position={"uid": 2})
    MonthlySchedule.objects.create()
    mail = EmailMessage()
    mail["From"], mail["Subject"] = "centre@example.org", f"Test {MARKUP}"
    mail.set_content(sample("test", timezone.now()))
    mail.add_attachment(UNREADABLE, "application", "octet-stream", filename=f"map {MARKUP}.bin")
    [receipt] = receive(bytes(mail), route=route.name, trusted=True, origin=f"centre {MARKUP}")
    Find.objects.create(route=route, key="1", label=f"Test {MARKUP}", submission=receipt.submission)
    products.unpack_waiting()
    CommunicationTest.objects.get().expected.add(route)


def _posts() -> None:
    HandPosting.objects.create(is_on=True, places=f"Facebook {MARKUP}")
    # Switched off, so that a restored copy posts nothing.
    channel = PostChannel.objects.create(
        name=f"Alerts {MARKUP}", address="ntfy://127.0.0.1:9/alerts", service="ntfy", language="en"
    )
    Post.objects.create(statement=PublicStatement.objects.latest("pk"), channel=channel, due_at=timezone.now())


def _gauges(officer: Staff) -> None:
    """The feed is left off, so that a restored copy reads nothing."""
    event = Event.objects.in_force().get()
    StationChoice.objects.create(key="ioc:pier", name=f"Pier {MARKUP}", latitude=13.1, longitude=-59.6, is_ours=True)
    Feed.objects.update_or_create(service="ioc", defaults={"is_on": True, "address": "http://127.0.0.1"})
    updating.update(event)
    Feed.objects.update(is_on=False)
    seen = {"place": f"Harbour {MARKUP}", "note": f"A fisherman {MARKUP}", "seen": "wave", "seen_at": timezone.now()}
    sightings.enter(Sighting(event=event, by=officer, **seen))


def _arrive(name: str) -> Event:
    text = sample(name, timezone.now()).replace("\n\n", f"\n\n{MARKUP}\n\n", 1)
    [receipt] = receive(text.encode(), route="api", trusted=True)
    return Event.objects.get(bulletins=receipt.bulletin)


def _events(director: Staff, officer: Staff) -> None:
    """One event that is over, and one under alert with its partners still being chased."""
    over = _arrive("minor")
    Withheld.objects.create(decision=_decide(over, "stand_by", officer))
    _decide(over, "clear_beaches", officer)
    _decide(over, "all_clear", director)
    events.close(over, by=director)
    _arrive("statement")
    decision = _decide(_arrive("threat"), "evacuate_areas", officer)
    acknowledge(Notification.objects.filter(release=decision.release)[1], "radio", name="Dispatch", by=officer)
    CallList(decision.event.topic, officer).place()
    # No key, so that a restored copy signs nothing.
    SigningKey.objects.create(subject=f"CN={MARKUP}", expires=timezone.now(), failure=f"No key {MARKUP}")
    SiteSettings.objects.create(pk=1, shows_zones=True, help_phone="511", local_words={"en": f"Ask {MARKUP}"})
    receive(UNREADABLE + MARKUP.encode(), route="upload", trusted=False, by=officer)


def _hand_over(outgoing: Staff, incoming: Staff) -> None:
    accepting.leave_note(outgoing, f"The harbour siren is being mended. {MARKUP}")
    shown = briefing.gather(Country.current(), briefing.faults())
    accepting.accept(incoming, accepting.Seen.of(shown), heard_alarm=True)


def _push() -> None:
    """The last statement is still owed to one subscriber."""
    service, last = "fcm.googleapis.com", PublicStatement.objects.latest("pk")
    PushSubscriber.objects.create(endpoint=f"https://{service}/sample", service=service, language="en", drills=True)
    PushRun.objects.create(statement=last, expires_at=timezone.now(), concerned=1)


def _a_row(model: type[models.Model]) -> models.Model:
    fields = [field for field in model._meta.concrete_fields if not isinstance(field, models.AutoField)]
    needed = [field for field in fields if not field.null and not field.has_default()]
    return model._base_manager.first() or model._base_manager.create(**{field.name: _any(field) for field in needed})


def _any(field: models.Field) -> Any:
    if isinstance(field, models.ForeignKey):
        return _a_row(field.remote_field.model)
    if field.choices:
        return field.flatchoices[0][0]
    samples: dict[Any, object] = {
        models.DateTimeField: timezone.now(),
        models.DateField: timezone.localdate(),
        models.TimeField: timezone.now().time(),
        models.DurationField: timedelta(seconds=1),
        models.BinaryField: b"",
        models.JSONField: {},
        models.CharField | models.TextField: "" if field.blank else "sample"[: field.max_length],
    }
    return next((value for kind, value in samples.items() if isinstance(field, kind)), 1)
