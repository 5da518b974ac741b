"""Following a crank whose phase is known in closed form."""

from math import tau

import numpy as np
import pytest
import recordings
from builders import CASES
from pytest import approx

import recipsim
from recipsim import InputError
from recipsim.formats.traces import Channel, Trace
from recipsim.studies.base.sensors import find_sensor
from recipsim.studies.base.turns import ANGLES, fold, follow

CASE = recipsim.load(CASES["industrial-triplex"])
TIME = np.arange(0, 12, 1e-3)


def drifting(rpm, drift=0.01):
    """In turns."""
    return rpm / 60 * (TIME + drift * 12 / tau * (1 - np.cos(tau * TIME / 12))) + 0.3


def chamber(phase):
    return 250 * (1 - np.tanh(8 * np.sin(tau * phase)))


def line(phase):
    return 500 + 2 * np.sin(3 * tau * phase) + 5 * np.cos(6 * tau * phase + 1)


def followed(place, heads, marks=None, time=TIME):
    channel = Channel(place, "head", heads[None] + np.random.default_rng(0).normal(0, 0.5, len(heads)))
    trace = Trace("log.csv", "time", time, [channel], None, marks)
    return follow(trace, [find_sensor(CASE, channel, "pump")], CASE.pistons["pump"])


@pytest.mark.parametrize(
    ("place", "shape", "rpm"),
    [
        ("pump", chamber, 200),
        ("pump", chamber, 90),
        ("pump", chamber, 410),
        ("dampener", line, 180),
        ("dampener", line, 222),
    ],
)
def test_a_drifting_crank_is_followed_within_a_degree(place, shape, rpm):
    phase = drifting(rpm)
    turns = followed(place, shape(phase))
    assert np.ptp(turns.phase_at(TIME) - phase) * 360 < 1
    assert turns.mean_speed(TIME) * 60 / tau == approx(rpm, rel=1e-4)


def test_a_trigger_gives_the_zero_though_it_misses_a_pulse():
    phase = drifting(200)
    marks = np.delete(np.interp(np.arange(1, 40), phase, TIME), 7)
    turns = followed("pump", chamber(phase), marks)
    is_between = (marks[0] < TIME) & (marks[-1] > TIME)
    assert np.abs(turns.phase_at(TIME) + 1 - phase)[is_between].max() * 360 < 0.1


def test_a_turn_with_a_gap_is_left_out_of_the_fold():
    phase = drifting(200, drift=0)
    is_kept = (phase < 10.45) | (phase > 10.6)
    time, heads = TIME[is_kept], chamber(phase)[is_kept]
    turns = followed("pump", heads, np.interp(np.arange(1, 40), phase, TIME), time)
    assert np.abs(fold(time, heads[None], turns)[0] - chamber(ANGLES / tau)).max() < 0.01 * 500


@pytest.mark.parametrize(
    ("marks", "words"),
    [
        (np.array([1.0]), "fewer than two"),
        (np.arange(0, 12, 0.04), "1500 times a minute"),
        (np.sort([*np.arange(0, 12, 0.3), 3.1]), "uneven, first at 3.1 s"),
    ],
)
def test_a_trigger_that_does_not_mark_the_turns_is_refused(marks, words):
    with pytest.raises(InputError, match=words):
        followed("pump", chamber(drifting(200)), marks)


@pytest.mark.parametrize("has_trigger", [False, True])
def test_compare_folds_a_drifting_trace_of_any_chamber_down_to_its_noise(tmp_path, has_trigger):
    result, phase = recordings.simulate(CASE), drifting(200)
    bars = {"pump:2": np.interp(phase * 0.3, result.time, result.series["pump.chamber_2_head"], period=0.3) / 10.215}
    # A slope in place of a step, so that the samples give the time of its rise.
    volts = 2.5 + np.clip(500 * np.sin(tau * phase) / 12, -2.5, 2.5) if has_trigger else None
    study = recipsim.compare(CASE, recordings.write(tmp_path / "log.csv", TIME, bars, volts)).summary["study"]
    assert study["rms_difference_pa"] < 0.3e5
    assert study["speed_rpm"] == approx(200, rel=1e-4)
    assert study["dead_centre_s"] == approx(np.interp(1, phase, TIME), abs=3e-4)
