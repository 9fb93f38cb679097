from datetime import timedelta

import pytest

from contacts.models import ScriptVersion, VulnerableArea
from dispatch.wording import sms
from sop.rules.position import PublicLevel
from sop.telling import cell_texts
from sop.telling.statements import Statement
from tests.publish.helpers import EXERCISE_FEED, decided, published, rehearsal, warned
from tests.sop.helpers import arrive, releases, words

pytestmark = pytest.mark.usefixtures("clock", "partners")


def in_cap(feed="/cap/feed.xml"):
    """The newest message's short texts and long ones."""
    pairs = [(each[0].text, each[1].text) for each in published(feed)[-1].root.iter("{*}parameter")]
    return [[value for name, value in pairs if name == wanted] for wanted in ("CMAMtext", "CMAMlongtext")]


def told(event, partners):
    return words(releases(event)[-1], partners["cell"].organisation)


def test_a_provider_gets_the_texts_that_cap_has_in_place_of_the_broadcast(officer, partners, country):
    event = warned(officer)
    [short], [long] = in_cap()
    wave = f"{event.first_arrival.astimezone(country.zone):%H:%M}"
    assert short == f"Govt: TSUNAMI WARNING, all coasts. Go to high ground now. Waves from {wave}."
    assert long.startswith(f"{country.focal_point_name}: TSUNAMI WARNING, all coasts. Leave the coast now.")
    message = told(event, partners)
    assert message.short == f"SEND NOW: {short}"
    assert {short, long} <= set(message.full.splitlines())
    assert "This is an urgent" not in message.full


def test_the_directors_own_script_still_reaches_the_provider(officer, partners):
    ScriptVersion.objects.create(key="F", language="en", short="RUN. {eta}", full="Our own words. {arrival}")
    message = told(warned(officer), partners)
    assert message.short.startswith("RUN.")
    assert in_cap()[0][0] in message.full
    assert "Our own words." in message.full


def test_an_all_clear_for_one_zone_cannot_be_read_as_for_all(officer, director, partners):
    zone = VulnerableArea.objects.create(name="The long beach between the old lighthouse and the fish market")
    event = warned(officer)
    decided(event, "all_clear", director, zone_ids=[zone.pk])
    (standing, ended), (_long, ended_in_full) = in_cap()
    assert "TSUNAMI WARNING" in standing
    assert "ALL CLEAR, some coasts only." in ended
    assert f"{zone.name} only." in ended_in_full
    assert {standing, ended} <= set(told(event, partners).full.splitlines())


@pytest.mark.parametrize("action", ["watch", "retraction"])
def test_no_text_says_less_than_another_event_has(officer, director, clock, partners, action):
    warned(officer)
    clock.shift(timedelta(minutes=40))
    second = arrive("distant")
    decided(second, "watch", officer)
    if action != "watch":
        decided(second, action, director)
    [short], [long] = in_cap()
    assert "STILL STANDS. Obey earlier orders." in short
    assert "Leave, and stay on high ground." in long
    assert short in told(second, partners).full


def test_a_rehearsals_texts_begin_with_its_word_and_order_nothing(officer):
    decided(rehearsal("exercise"), "evacuate_all", officer)
    for [text] in in_cap(EXERCISE_FEED):
        assert text.startswith("EXERCISE. There is no tsunami.")
        assert "high ground" not in text


def test_an_officers_words_go_whole_in_the_long_text_or_not_at_all(officer):
    event = warned(officer, message="Use Highway 2.")
    assert "Use Highway 2." in in_cap()[1][0]
    decided(event, "update", officer, message="Do not use the bridge " + "at all " * 50 + "unless told.")
    assert "bridge" not in in_cap()[1][0]


@pytest.mark.parametrize("language", ["en", "es", "fr"])
def test_every_text_fits_in_gsm_7_and_keeps_its_hazard_action_and_time(officer, director, country, language):
    country.focal_point_name = "Oficina Nacional de Meteorología y Atención a Desastres Océanicos " * 2
    zones = [VulnerableArea.objects.create(name=f"Bahía número {number}").pk for number in range(40)]
    event = warned(officer)
    decisions = [event.decisions.last(), decided(event, "retraction", director)]
    with country.localised(language):
        for decision, levels in zip(decisions, [list(PublicLevel)[2:], [PublicLevel.NONE]], strict=True):
            for level in levels:
                for some in ([], zones[:1], zones):
                    texts = cell_texts.for_level(Statement(decision, country), level, some)
                    for text, room in ((texts.short, 90), (texts.long, 360)):
                        assert sms.length(text) <= room
                        assert sms.plain(text) == text
                        assert "tsunami" in text.lower()
                        assert text[-6:-1].replace(":", "").isdigit(), text


def test_a_providers_sms_carries_the_text_and_points_to_the_link_for_more(officer, partners):
    message = told(warned(officer, message="Use Highway 2."), partners)
    assert message.short == f"See link. SEND NOW: {in_cap()[0][0]}"


def test_an_advisory_that_is_added_beside_an_evacuation_does_not_read_as_more_evacuation(officer, partners):
    bay, cove = (VulnerableArea.objects.create(name=name).pk for name in ("Bay", "Cove"))
    event = warned(officer, "evacuate_areas", area_ids=[bay])
    decided(event, "clear_beaches", officer, zone_ids=[cove])
    short = words(releases(event)[-1], "Police Force").short
    assert "Tsunami advisory: Cove." in short and "Added" not in short
