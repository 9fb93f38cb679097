"""The detector, on seeded records."""

import json
from dataclasses import replace

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from hazard.sea_level import replies
from hazard.sea_level.judging import judge
from hazard.sea_level.model import Doubt, Record
from tests.hazard.seas import ORIGIN, sea

SEEDS = range(3)
AT = "2027-03-04T07:00:00Z"


@pytest.mark.parametrize(
    "kind",
    [
        {},
        {"tide": 3.5},
        {"tide": 0.1, "noise": 0, "seiche": 0},
        {"noise": 0.02},
        {"seiche": 0.08},
        {"every": 6},
        {"every": 15, "deep": True},
        {"before": 20, "after": 20, "tide": 2},
    ],
    ids=str,
)
def test_an_ordinary_sea_has_no_wave_and_no_doubt(kind):
    for seed in SEEDS:
        finding = sea(seed, **kind).judged()
        assert (finding.wave, finding.doubts) == (False, [])


@pytest.mark.parametrize(
    ("kind", "metres", "period"),
    [
        ({}, 0.1, 20),
        ({}, -0.3, 8),
        ({"tide": 3.5}, 0.2, 40),
        ({}, 4, 25),
        ({"seiche": 0.03, "noise": 0.015}, 0.3, 20),
        ({"after": 66}, 0.5, 20),
        ({"before": 0}, 0.5, 20),
        ({"every": 6}, 0.4, 24),
        ({"deep": True}, 0.05, 15),
        ({"deep": True, "every": 15}, 0.2, 60),
    ],
    ids=str,
)
def test_a_wave_is_found_with_its_onset_and_height(kind, metres, period):
    for seed in SEEDS:
        finding = sea(seed, **kind).wave(60, metres, period).judged()
        assert finding.sure_wave
        assert 60 <= finding.onset - ORIGIN <= 64 + kind.get("every", 1)
        assert finding.amplitude == pytest.approx(abs(metres), rel=0.25, abs=0.02)


def stuck(calm):
    return replace(calm, levels=np.where(calm.between(50, 180), calm.levels[calm.times == 50], calm.levels))


def noise(calm):
    return np.random.default_rng(7).normal(0, 0.4, len(calm.times))


FAULTS = [
    (Doubt.SPIKE, lambda calm: calm.plus(40 * (calm.times == 80))),
    (Doubt.SPIKE, lambda calm: calm.plus(-0.5 * calm.between(80, 82))),
    (Doubt.SPIKE, lambda calm: calm.plus(0.25 * (calm.times % 6 == 0))),
    (Doubt.STEP, lambda calm: calm.plus(0.4 * (calm.times > 80))),
    (Doubt.STEP, lambda calm: calm.plus(1.0 * calm.between(80, 95))),
    (Doubt.STEP, lambda calm: calm.plus(2.0 * (calm.times == 240))),
    (Doubt.STEP, lambda calm: calm.plus(0.6 * (calm.times > 80)).only(~calm.between(70, 100))),
    (Doubt.STEP, lambda calm: calm.plus(0.25 * (calm.times > 30) * (np.cumsum(noise(calm) > 0.27) % 2))),
    (Doubt.FLAT, lambda calm: replace(calm, levels=calm.levels * ~calm.between(80, 90))),
    (Doubt.GAP, lambda calm: calm.only(~calm.between(40, 120))),
    (Doubt.FLAT, stuck),
    (Doubt.SHAKING, lambda calm: calm.plus(noise(calm) * calm.between(3, 25))),
    (Doubt.SPARSE, lambda calm: calm.only(calm.times % 60 == 0)),
    (Doubt.NO_DATA, lambda calm: calm.only(calm.times < 0)),
    (Doubt.NO_DATA, lambda calm: replace(calm, levels=calm.levels * 0 + 1.5)),
]


@pytest.mark.parametrize(("doubt", "spoil"), FAULTS)
def test_a_fault_is_doubtful_and_no_wave(doubt, spoil):
    for seed in SEEDS:
        finding = spoil(sea(seed)).judged()
        assert not finding.wave
        assert doubt in finding.doubts


def test_a_wave_keeps_its_height_through_shaking_spikes_and_a_step():
    buoy = sea(deep=True).wave(30, 0.8, 14)
    finding = buoy.plus(noise(buoy) * buoy.between(3, 10) + 9 * (buoy.times == 50) + (buoy.times > 200)).judged()
    assert finding.sure_wave
    assert finding.onset - ORIGIN == pytest.approx(31, abs=2)
    assert finding.amplitude == pytest.approx(0.8, abs=0.08)
    assert finding.doubts == [Doubt.SPIKE, Doubt.STEP, Doubt.SHAKING]


def test_a_wall_of_water_is_no_step():
    calm = sea()
    finding = calm.plus((calm.times >= 60) * 1.5 * np.cos((calm.times - 60) * 2 * np.pi / 24)).judged()
    assert (finding.sure_wave, finding.onset - ORIGIN) == (True, 60)
    assert finding.amplitude == pytest.approx(1.5, abs=0.15)


def test_a_wave_that_was_there_before_the_earthquake_is_not_put_down_to_it():
    finding = sea().wave(-60, 1).judged()
    assert (finding.wave, finding.sure_wave, finding.doubts) == (True, False, [Doubt.RESTLESS])


def test_readings_that_stopped_are_stale():
    assert judge(Record({"rad": sea(after=20).readings()}), ORIGIN, now=ORIGIN + 90).doubts == [Doubt.STALE]


def test_one_sensor_does_not_outvote_a_sound_one_but_does_a_dead_one():
    wave = sea().wave(60, 0.5).readings()
    doubted = judge(Record({"rad": wave, "prs": sea(1).readings()}, until=ORIGIN + 240), ORIGIN)
    assert (doubted.wave, doubted.sure_wave, doubted.doubts) == (True, False, [Doubt.DISAGREEMENT])
    assert judge(Record({"rad": wave, "prs": dict.fromkeys(wave, 1.0)}, until=ORIGIN + 240), ORIGIN).sure_wave


def test_ioc_is_read_whatever_its_order_repeats_and_other_channels():
    calm = sea(after=10)
    rows = calm.ioc_rows() * 2 + calm.plus(3).ioc_rows("prs") + calm.plus(10).ioc_rows("bat") + calm.ioc_rows("sw1")
    rows += [{"slevel": value, "stime": "2027-03-04 07:11:00", "sensor": "rad"} for value in (None, "NaN", -999)]
    record = replies.read(json.dumps(rows[::-1]).encode())
    assert record.sensors == {"rad": calm.readings(), "prs": calm.plus(3).readings()}
    assert record.until == ORIGIN + 11


def test_dart_prefers_the_minutes_mean_and_skips_what_is_missing():
    rows = ["07 02 00 2 MM", "07 01 15 3 4800.500", "07 01 00 3 4800.300", "07 00 00 3 4801.000"]
    rows += ["07 00 00 2 4800.100", "07 00 00 1 9999.000", "06 45 00 1 4800.050"]
    record = replies.read("\r\n".join(f"2027 03 04 {row}" for row in rows).encode())
    assert record == Record({"dart": {ORIGIN - 15: 4800.05, ORIGIN: 4800.1, ORIGIN + 1: 4800.4}}, True, ORIGIN + 2)


@pytest.fixture
def sea_level(tmp_path, capsys):
    def run(reply, *options, origin=AT, encoding="utf-8"):
        (tmp_path / "reply").write_text(reply, encoding)
        call_command("sea_level", str(tmp_path / "reply"), "--origin", origin, *options)
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("form", ["ioc", "coops", "dart"])
def test_the_command_reads_each_service(sea_level, form):
    reply = getattr(sea(deep=form == "dart").wave(60, 1), form)()
    found = json.loads(sea_level(reply, "--json", origin="2027-03-04T03:00-04:00", encoding="utf-16"))
    assert (found["wave"], found["onset"], found["doubtful"]) == (True, "2027-03-04T08:01:00Z", [])
    assert found["amplitude_m"] == pytest.approx(1, abs=0.05)
    assert sea_level(reply).startswith("A wave from 2027-03-04T08:01:00Z")


@pytest.mark.parametrize(
    "reply", ["[]", '{"data": [{"t": "2027-03-04 07:10", "v": ""}]}', "#YY MM DD hh mm ss T HEIGHT"]
)
def test_no_data_is_never_calm(sea_level, reply):
    found = json.loads(sea_level(reply, "--json"))
    assert (found["wave"], found["onset"], found["amplitude_m"], found["doubtful"]) == (False, None, None, ["no_data"])
    assert "does not mean that the sea is calm" in sea_level(reply)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ('[{"error": "Incorrect code"}]', "Incorrect code"),
        ('{"error": {"message": "No data was found."}}', "No data was found"),
        ('[{"slevel": 1.2, "sti', "cut short"),
        ("<html>Sign in to the network</html>", "not a list of sea levels"),
        ('{"features": []}', "not a list of sea levels"),
        ("", "empty"),
    ],
)
def test_a_bad_reply_is_refused_with_its_cause(sea_level, reply, cause):
    with pytest.raises(CommandError, match=cause):
        sea_level(reply)


@pytest.mark.parametrize("origin", ["yesterday", "2027-03-04", "04/03/2027 07:00"])
def test_an_unclear_origin_is_refused(sea_level, origin):
    with pytest.raises(CommandError, match="--origin"):
        sea_level("[]", origin=origin)
