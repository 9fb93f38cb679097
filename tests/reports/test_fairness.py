"""A report blames a partner only for the partner's own silence, and never contradicts itself."""

from datetime import timedelta
from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection
from django.db.models import F
from django.urls import reverse

from contacts.models import Contact
from dispatch.chasing import corrections
from dispatch.models import Delivery, Notification, WhatsAppSettings
from dispatch.sending import outbox
from logbook.models import Entry
from reports import charts, document, editing, mailing, overview, responses, subjects
from reports.models import Improvement, Report
from sop.tracking import events
from tests.reports.conftest import START, pages, words
from tests.support.forms import OpenForm

MONTH = timedelta(days=30)


def outcomes(event):
    return {row.partner.organisation: row.outcome for row in responses.load([subjects.of(event)])[0].responses()}


def missed():
    return {str(row.contact): row.missed for row in overview.absentees(subjects.load(subjects.comparable()))}


def trouble(twilio, partners, kind):
    if kind == "down":
        twilio.refusing = 503
    else:
        twilio.errors = {partner.mobile: kind for partner in partners.values()}


@pytest.mark.parametrize(("kind", "cause"), [("down", "Twilio is refusing requests."), (21408, "is not enabled")])
def test_our_outage_is_on_page_one_and_counts_against_nobody(hold, twilio, partners, country, kind, cause):
    trouble(twilio, partners, kind)
    event = [hold(START + MONTH * number, answers={}, send=True) for number in range(2)][-1]
    assert set(outcomes(event).values()) == {"our_fault"} and missed() == {}
    first = pages(document.pdf_of(Report.of(event), subjects.of(event), country))[0]
    assert "Our own sending failed or was held up for 8 of the 8 partners." in first and cause in first
    response = responses.load([subjects.of(event)])[0].responses()[0]
    assert "not counted against you" in mailing._own_result(response)


@pytest.mark.parametrize(("outage", "silent", "unreached"), [(True, 0, 8), (False, 8, 0)])
def test_the_timeline_marks_a_silence_only_where_the_partner_had_a_chance(hold, twilio, outage, silent, unreached):
    twilio.refusing = 503 if outage else 0
    chart = charts.timeline(responses.load([subjects.of(hold(answers={}, send=True))])[0], [])
    assert (chart.count(">none<"), chart.count(">not reached<")) == (silent, unreached)


def test_having_no_provider_is_our_fault_too(hold, read):
    event = hold(answers={"police": 5})
    assert "for 8 of the 8 partners. No provider was set up. 7 were not reached because of it" in read(event)


def test_so_is_having_no_worker_to_send(hold, twilio, read):
    text = read(hold(answers={"police": 5}))
    assert "Messages never left our own queue. 7 were not reached because of it" in text


def test_a_partners_own_bad_number_does_count(hold, twilio, partners, read):
    twilio.errors = {partners["radio"].mobile: 21211}
    event = [hold(START + MONTH * number, send=True) for number in range(2)][-1]
    assert outcomes(event)["National radio"] == "failed" and missed() == {"National radio": 2, "Mobile network": 2}
    assert "Our own sending" not in read(event)


def test_an_outage_that_only_held_the_messages_up_is_on_page_one(hold, twilio, clock, read):
    twilio.refusing = 503
    event = hold(answers={}, send=True, close=False)
    twilio.refusing = 0
    clock(400)
    outbox.send_due()
    assert set(outcomes(event).values()) == {"sent"}
    assert "held up for 8 of the 8 partners." in read(event) and "because of it" not in read(event)


@pytest.mark.parametrize(("kind", "ours"), [("down", True), (21408, True), (21211, False), (30003, False)])
def test_the_upgrade_judges_past_errors_as_new_ones_are(hold, twilio, partners, kind, ours):
    trouble(twilio, partners, kind)
    hold(answers={}, send=True)
    failed = Delivery.objects.exclude(error="").exclude(notification__contact=None)
    assert set(failed.values_list("our_fault", flat=True)) == {ours}
    Delivery.objects.update(our_fault=False)
    import_module("dispatch.migrations.0005_our_fault").attribute_past_errors(apps, connection.schema_editor())
    assert set(failed.values_list("our_fault", flat=True)) == {ours}


def test_a_radio_only_partner_whom_nobody_tried_is_told_apart(hold, twilio, partners, officer, signed_in, read):
    Contact.objects.filter(pk__in=[partners["radio"].pk, partners["cell"].pk]).update(mobile="", radio="VHF 12")
    for number in range(2):
        event = hold(START + MONTH * number, send=True)
        tried = Notification.objects.filter(contact=partners["cell"]).last()
        signed_in(officer).post(reverse("dispatch:by_hand", args=[tried.pk]), {"via": "no_answer"})
    text = read(event)
    assert "National radio To be reached by hand, and nobody tried" in text and "Nobody tried 1 of them." in text
    assert "Mobile network Tried by hand, with no answer" in text
    assert "Nothing got through" not in text and "Our own sending" not in text
    assert missed() == {"Mobile network": 2}


def test_a_drills_figures_follow_a_correction(hold, twilio, partners, officer, answer):
    event = hold(answers={}, close=False, send=True)
    answer(event, "cell", "radio", by=officer)
    wrong, right = (Notification.objects.filter(contact=partners[key]).last() for key in ("cell", "radio"))
    corrections.move(wrong, right, "radio", "", by=officer)
    assert (outcomes(event)["Mobile network"], outcomes(event)["National radio"]) == ("sent", "acknowledged")


@pytest.mark.usefixtures("no_rendering", "twilio")
@pytest.mark.parametrize("before_submitting", [True, False])
def test_the_written_report_says_who_acknowledged_after_all(
    hold, answer, clock, officer, signed_in, finalise, before_submitting
):
    event = hold(close=False, send=True)
    form = OpenForm(signed_in(officer), f"/reports/{event.pk}/unanswered/")
    steps = [form.save, lambda: answer(event, "radio")]
    for second, step in enumerate(steps[:: -1 if before_submitting else 1]):
        clock(600 + second)
        step()
    events.close(event, by=officer)
    letter = words(finalise(event).final_copy.html.partition('class="letter"')[2].partition("</div>")[0])
    assert "they are not unanswered: National radio (05:10:0" in letter
    radio, cell = letter.partition("National radio (D).")[2].split("Mobile network (E).")
    assert "Acknowledged after all" in radio and "Acknowledged after all" not in cell


@pytest.mark.parametrize("day", ["0027-03-01", "2026-03-01", "2270-03-01"])
def test_an_improvement_action_needs_a_likely_day(hold, director, signed_in, day):
    form = OpenForm(signed_in(director), f"/reports/{hold().pk}/actions/add/")
    assert "Check the year" in form.refused(action="Buy a radio", owner="Fire", due_on=day).errors["due_on"][0]
    form.save(action="Buy a radio", owner="Fire", due_on="2027-03-01")
    change = OpenForm(form.client, reverse("reports:change_improvement", args=[Improvement.objects.get().pk]))
    assert "due_on" in change.refused(due_on=day).errors


def test_an_improvement_action_is_removed(hold, director, officer, signed_in, read):
    event, client = hold(), signed_in(director)
    action = editing.add_improvement(event, by=director, action="Buy a radio", owner="Fire", due_on="0027-03-01")
    address, revision = reverse("reports:remove_improvement", args=[action.pk]), Report.of(event).revision
    assert address in client.get("/drills/").text and signed_in(officer).post(address).status_code == 403
    OpenForm(client, address).save()
    assert "Buy a radio" not in read(event) and Report.of(event).revision > revision
    assert Entry.objects.get(action="improvement.removed").actor == "Director"
    assert client.get(address).url == "/drills/"


def test_a_failure_of_whatsapp_counts_against_nobody(hold, twilio, read):
    WhatsAppSettings.objects.create(is_on=True, sender=twilio.number)  # with no template, so that each fails
    Contact.objects.update(whatsapp=F("mobile"))
    event = hold(answers={}, send=True)
    assert set(Delivery.objects.beside().values_list("status", flat=True)) == {"failed"}
    assert set(outcomes(event).values()) == {"sent"} and "Our own sending" not in read(event)
