"""Green means delivered: the account's faults, its daily check, and the weekly test texts."""

from datetime import UTC, datetime

import pytest

from dispatch.checking import account, weekly_texts
from dispatch.checking.reach import by_hand_only, working_channels
from dispatch.console import health
from dispatch.models import AccountCheck, NetworkPhone
from dispatch.releasing.holds import hold_rehearsals
from dispatch.sending.outbox import send_due
from operations.readiness import report
from tests.dispatch.conftest import crowd, enter, send, statuses, words

DAY = 86_400


def readiness(key="channel:twilio"):
    return next(check for check in report.checks() if check.key == key)


def grave():
    return [notice.text for notice in health.notices() if notice.grave]


def reach(twilio, partner):
    send(partner, chase=False)
    twilio.report(twilio.texts(partner.mobile)[-1], "delivered")
    twilio.answer(twilio.calls(partner.mobile)[-1])


@pytest.mark.parametrize(
    ("code", "said", "after_acceptance"),
    [
        (21608, "only verified numbers", False),
        (21219, "only verified numbers", False),
        (21216, "blocks this account's calls", False),
        (21408, "not enabled", False),
        (21612, "takes no texts from our sender", False),
        (30034, "not registered", True),
    ],
)
def test_an_account_fault_is_not_the_partners_and_outlasts_a_test_to_the_owner(
    twilio, fire, police, later, code, said, after_acceptance
):
    twilio.errors[fire.mobile] = 0 if after_acceptance else code
    send(fire, chase=False)
    if after_acceptance:
        twilio.report(twilio.texts()[0], "undelivered", code)
    later(DAY)
    reach(twilio, police)
    fire.refresh_from_db()
    assert fire.failure == ""
    assert readiness().state == "fault" and said in readiness().finding
    assert len(grave()) == 1 and said in grave()[0] and fire.mobile in grave()[0]

    twilio.errors.clear()
    reach(twilio, fire)
    assert (readiness().state, grave()) == ("good", [])


def test_a_suspension_that_shows_only_in_reports_is_not_hidden_by_further_acceptances(twilio, fire, police, later):
    send(fire, urgent=False)
    twilio.report(twilio.texts()[0], "undelivered", 30002)
    later(5)
    send(police, urgent=False)
    assert readiness().state == "fault" and "suspended" in grave()[0]
    twilio.report(twilio.texts()[1], "delivered")
    assert not grave()


@pytest.mark.parametrize("code", [21608, 30002])
def test_the_director_can_clear_a_fault_and_must_then_test_again(twilio, fire, police, director, signed_in, code):
    reach(twilio, police)
    send(fire, urgent=False)
    twilio.report(twilio.texts()[-1], "undelivered", code)
    desk = signed_in(director)
    assert f"({code})" in words(desk.get("/channels/"))
    assert "250.00 USD" in words(desk.post("/channels/account/", follow=True))
    assert bool(grave()) == (code == 21608)  # asking shows that a suspension is over
    desk.post("/channels/account/", {"mended": ""})
    assert (grave(), readiness().state) == ([], "warning")


@pytest.mark.parametrize("code", [10004, 13224, 30005])
def test_a_passing_error_condemns_no_number_and_is_tried_again(twilio, fire, later, code):
    twilio.errors[fire.mobile] = code
    made = send(fire, chase=False)
    twilio.errors.clear()
    later(1)
    fire.refresh_from_db()
    assert (statuses(made), fire.failure, grave()) == (["sent", "sent"], "", [])


def test_a_number_that_stays_out_of_reach_is_left_to_the_ladder(twilio, fire, later):
    twilio.errors[fire.mobile] = 13224
    made = send(fire, chase=False)
    for _ in range(5):
        later(15)
    assert (statuses(made), len(twilio.refusals)) == (["failed", "failed"], 8)


@pytest.mark.parametrize(("code", "by_gateway", "condemned"), [(10004, 1, False), (30005, 1, False), (21635, 0, True)])
def test_only_an_error_of_the_number_skips_the_gateway(twilio, gateway, fire, later, code, by_gateway, condemned):
    send(fire, urgent=False)
    twilio.report(twilio.texts()[0], "undelivered", code)
    later(1)
    fire.refresh_from_db()
    assert (len(gateway.received), bool(fire.failure)) == (by_gateway, condemned)


def test_a_call_reported_as_one_too_many_is_made_again(twilio, fire, later):
    send(fire, chase=False)
    twilio.report(twilio.calls()[0], "failed", 10004)
    later(4)
    assert len(twilio.calls()) == 2


def test_it_last_worked_means_delivered_and_goes_stale(twilio, fire, later):
    send(fire, chase=False)
    assert readiness().state == "warning" and "No text is known to have been delivered" in readiness().finding
    twilio.report(twilio.texts()[0], "delivered")
    assert readiness().state == "warning" and "No call has been picked up" in readiness().finding
    twilio.answer(twilio.calls()[0])
    assert readiness().state == "good"
    later(11 * DAY)
    assert readiness().state == "warning" and "too long ago" in readiness().remedy


def test_texts_that_stay_at_sent_show_on_the_console_and_in_readiness(twilio, fire, later):
    reach(twilio, fire)
    later(1)
    send(*crowd(3), urgent=False)
    assert (readiness().state, list(health.notices())) == ("good", [])
    later(121)
    assert readiness().state == "warning" and "none is known to have arrived" in next(health.notices()).text
    twilio.report(twilio.texts()[-1], "delivered")
    assert (readiness().state, list(health.notices())) == ("good", [])


@pytest.mark.parametrize(
    ("change", "state", "said"),
    [
        (lambda twilio: twilio.account.update(status="suspended"), "fault", "suspended or closed"),
        (lambda twilio: twilio.account.update(type="Trial"), "fault", "is a trial"),
        (lambda twilio: twilio.numbers.clear(), "fault", "does not hold +12465550199"),
        (lambda twilio: twilio.numbers[twilio.number].update(voice=False), "fault", "cannot both text and call"),
        (lambda twilio: setattr(twilio, "auth_token", "changed"), "fault", "refused the account SID"),
        (lambda twilio: setattr(twilio, "balance", 3.5), "warning", "only 3.50 USD"),
        (lambda twilio: twilio.go_down(), "warning", "could not be checked"),
    ],
)
def test_the_account_is_checked_each_day(twilio, fire, later, change, state, said):
    reach(twilio, fire)
    account.check_when_due()
    change(twilio)
    later(DAY - 60)
    account.check_when_due()
    assert readiness().state == "good"
    later(61)
    account.check_when_due()
    assert readiness().state == state and said in readiness().finding
    assert bool(grave()) == (state == "fault")


@pytest.mark.parametrize(
    ("change", "working"),
    [
        (lambda twilio: twilio.account.update(status="suspended"), set()),
        (lambda twilio: twilio.account.update(type="Trial"), set()),
        (lambda twilio: setattr(twilio, "auth_token", "changed"), set()),
        (lambda twilio: twilio.numbers[twilio.number].update(voice=False), {"sms"}),
        (lambda twilio: setattr(twilio, "balance", 3.5), {"sms", "voice"}),
    ],
)
def test_nobody_counts_as_reached_through_an_account_that_cannot_send(twilio, fire, change, working):
    change(twilio)
    account.check()
    assert working_channels() - {"webhook"} == working
    assert by_hand_only([fire]) == ([] if working else [fire])
    assert (readiness("reach").state == "good") == bool(working)


def test_the_gateway_still_reaches_partners_while_twilio_is_suspended(twilio, gateway, fire):
    twilio.account.update(status="suspended")
    account.check()
    assert working_channels() == {"sms", "webhook"}


@pytest.mark.parametrize(("code", "texts_work"), [(30002, False), (21408, True)])
def test_a_reported_fault_closes_texts_only_if_it_affects_every_number(twilio, fire, police, later, code, texts_work):
    send(fire, urgent=False)
    twilio.report(twilio.texts()[0], "undelivered", code)
    later(5)
    send(police, urgent=False)
    assert ("sms" in working_channels()) == texts_work


def test_a_fault_is_checked_again_soon_and_new_settings_at_once(twilio, fire, later, settings):
    reach(twilio, fire)
    twilio.account["type"] = "Trial"
    account.check_when_due()
    twilio.account["type"] = "Full"
    later(601)
    account.check_when_due()
    assert readiness().state == "good"
    settings.TWILIO_FROM = "+12465550198"
    account.check_when_due()
    assert readiness().state == "fault" and AccountCheck.objects.count() == 1


def test_an_account_paid_by_invoice_needs_no_balance(twilio, fire):
    reach(twilio, fire)
    twilio.balance = -120
    enter(least_balance=None)
    account.check()
    assert readiness().state == "good"


def test_each_network_gets_a_test_text_by_each_route_every_week(twilio, gateway, director, signed_in, time_machine):
    def at(day, hour):  # by Barbados's clock
        time_machine.move_to(datetime(2027, 3, day, hour + 4, tzinfo=UTC), tick=False)
        for _worker in range(2):
            weekly_texts.send_those_due()
        send_due()
        return len(twilio.texts()), len(gateway.received)

    at(1, 9)
    desk = signed_in(director)
    assert readiness("weekly_texts").state == "off"
    for _twice in range(2):
        answer = desk.post("/channels/weekly/", {"network": "North <Mobile>", "mobile": "246 555 0170"})
    assert "listed already" in words(answer)
    assert at(1, 11) == (1, 1)
    twilio.report(twilio.texts()[0], "delivered")
    assert "North <Mobile> +12465550170 (SMS gateway)." in readiness("weekly_texts").finding
    assert "Not known to have arrived" in words(desk.get("/channels/weekly/"))
    desk.post(gateway.received[0].fields["text"].split()[-1])
    assert readiness("weekly_texts").state == "good"
    assert "A text was last delivered" in readiness("channel:gateway").finding
    assert "does not ask for delivery reports" in readiness("channel:gateway").finding

    assert [at(7, 11), at(8, 3), at(8, 11), at(8, 12)] == [(1, 1), (1, 1), (2, 2), (2, 2)]
    assert twilio.texts()[1].body.startswith("Weekly TEST") and not twilio.calls()
    hold_rehearsals("event:1")
    assert at(16, 11) == (2, 2)
    signed_in(director).post(f"/channels/weekly/{NetworkPhone.objects.get().pk}/", {"remove": ""})
    assert readiness("weekly_texts").state == "off"
