from datetime import timedelta

import pytest

from logbook.log import record
from publish import restore
from publish.models import PublicStatement
from publish.statements import recording
from publish.statements.notices import notice, trial
from sop.rules.position import PublicLevel
from sop.telling.announcements import Addressees, announce
from tests.publish.helpers import decided, rehearsal, warned
from tests.sop.helpers import arrive

pytestmark = pytest.mark.usefixtures("clock", "partners")


def newest():
    recording.record_new()
    return PublicStatement.objects.last()


def second_threat(clock):
    clock.shift(timedelta(minutes=40))
    return arrive("distant")


def test_each_public_decision_becomes_one_statement_and_a_private_one_none(officer):
    event = arrive("threat")
    decided(event, "stand_by", officer)
    assert newest() is None
    decided(event, "evacuate_all", officer, message="Use <b>Highway 2</b>.")
    newest()
    told = notice(newest(), "en")
    assert PublicStatement.objects.count() == 1
    assert (told.level, told.level_name, told.own_words) == (5, "Tsunami warning", "Use <b>Highway 2</b>.")
    assert told.body(2000).startswith(f"Waves from {event.first_arrival.astimezone(told.at.tzinfo):%H:%M}.")


def test_a_reader_hears_of_their_own_zones_and_a_later_zone_goes_with_the_rest_of_the_coast(officer, areas):
    harbour, bay = areas["Harbour"].pk, areas["East bay"].pk
    event = warned(officer, "watch", zone_ids=[bay])
    first = newest()
    assert [first.concerns(zones) for zones in ([], [bay], [harbour], [999])] == [True, True, False, False]
    decided(event, "evacuate_areas", officer, area_ids=[harbour])
    second = newest()
    assert first.replaced_by() == second
    assert second.replaced_by() is None
    assert notice(second, "en", [harbour]).parts[0].zone_names == ("Harbour",)
    assert notice(second, "en", [bay]).level == PublicLevel.WATCH
    assert "Where: Harbour." in notice(second, "en").body(300)


def test_a_lower_order_never_replaces_another_events_evacuation(officer, clock):
    warned(officer)
    newest()
    decided(second_threat(clock), "watch", officer)
    assert [part.level for part in notice(newest(), "en").parts] == [PublicLevel.WARNING]


def test_those_told_that_another_threat_stands_hear_when_it_ends(officer, director, areas, clock):
    harbour, bay = areas["Harbour"].pk, areas["East bay"].pk
    first = warned(officer, "watch", zone_ids=[harbour])
    second = second_threat(clock)
    decided(second, "watch", officer, zone_ids=[bay])
    newest()
    decided(first, "retraction", director)
    assert notice(newest(), "en", [harbour]).tone == "guarded"
    decided(second, "retraction", director)
    last = newest()
    assert last.concerns([harbour])
    assert not last.concerns([areas["Unmapped village"].pk])
    assert notice(last, "en", [harbour]).level_name == "False alarm"


def test_the_last_word_is_corrected_once_when_the_other_threat_ends_with_no_statement(officer, director, clock):
    first = warned(officer)
    second = second_threat(clock)
    decided(first, "retraction", director)
    assert notice(newest(), "en").tone == "guarded"
    decided(second, "no_threat", director)
    corrected = newest()
    assert (notice(corrected, "en").tone, corrected.sends) == ("retraction", True)
    assert newest() == corrected


def test_one_that_was_replaced_before_it_was_recorded_is_not_sent_and_its_zones_hear_the_next(officer, director, areas):
    harbour, bay = areas["Harbour"].pk, areas["East bay"].pk
    event = warned(officer, "watch", zone_ids=[harbour, bay])
    decided(event, "all_clear", director, zone_ids=[harbour])
    decided(event, "evacuate_areas", officer, area_ids=[bay])
    assert newest().concerns([harbour])
    assert list(PublicStatement.objects.values_list("sends", flat=True)) == [False, False, True]


def test_a_message_by_itself_is_a_statement_and_under_an_alert_it_carries_the_order(officer):
    announce("Sirens are being repaired.", Addressees(public=True), by=officer, key="1")
    told = notice(newest(), "en")
    assert (told.headline, told.body(100)) == ("Message from the tsunami duty officer", "Sirens are being repaired.")
    event = warned(officer)
    for key, about in enumerate([event, None], 2):
        newest()
        announce(f"Use Highway {key}.", Addressees(public=True), by=officer, key=str(key), event=about)
        told = notice(newest(), "en")
        assert (told.level, told.own_words) == (PublicLevel.WARNING, f"Use Highway {key}.")
    assert PublicStatement.objects.count() == 4


def test_a_rehearsal_is_marked_has_no_level_and_replaces_nothing_real(officer):
    announce("Real words.", Addressees(public=True), by=officer, key="1")
    real = newest()
    decided(rehearsal("exercise"), "evacuate_all", officer)
    told = notice(newest(), "en")
    assert all(text.startswith("EXERCISE") for text in (told.headline, told.level_name, told.body(200)))
    assert (told.level, told.tone, real.replaced_by()) == (PublicLevel.NONE, "drill", None)


@pytest.mark.parametrize("limit", [60, 200, 400, 3000])
def test_a_body_keeps_to_its_limit_and_never_cuts_an_officers_words(officer, limit):
    words = "Do not use the bridge unless the police send you there."
    warned(officer, message=words)
    body = notice(newest(), "en").body(limit)
    assert 0 < len(body) <= limit
    assert body.endswith(".")
    assert (words in body) == ("bridge" in body)
    assert (words in body) or limit < 400


def test_nothing_from_before_a_restore_is_sent(officer, clock):
    event = warned(officer)
    newest()
    decided(event, "update", officer)
    clock.shift(60)
    restore.never_resend()
    record("backup.restored", "Restored")
    newest()
    assert list(PublicStatement.objects.values_list("sends", flat=True)) == [False, False]


def test_the_words_are_kept_in_each_language(officer, country):
    country.languages = ["en", "es"]
    country.save()
    warned(officer)
    assert [notice(newest(), code).language for code in ("es", "fr")] == ["es", "en"]
    assert notice(newest(), "es").headline != notice(newest(), "en").headline
    assert trial("en").headline.startswith("TEST")
