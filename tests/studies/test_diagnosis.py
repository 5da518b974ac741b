"""Diagnoses of recordings whose faults are known, since they were put there."""

from functools import cache
from math import pi, sqrt, tau

import numpy as np
import pytest
import recordings
from builders import CASES
from pytest import approx

import recipsim
from recipsim import InputError

CASE = recipsim.load(CASES["industrial-triplex"])
AS_BUILT = CASE.replace({"pump.speed": "205 rpm", "pump.dead_volume": "1.2 L", "dampener.precharge": "28 bar"})
# The share within which the docs call a loss right.
SIZE_ERROR = 0.35
SIMPLEX = {"pump.cylinders": 1, "dampener.volume": "20 L", "stabiliser.volume": "30 L"}


@cache
def healthy():
    return recordings.simulate(AS_BUILT)


def diagnosed(tmp_path, result, places, *, has_trigger=False, change=None, case=CASE, **options):
    keys = written(tmp_path / "now.csv", result, places, has_trigger, change)
    return recipsim.diagnose(case, keys, **options).summary["study"]


def written(file, result, places, has_trigger=False, change=None):
    """`change` alters the pressures in place, given the time and the crank's phase."""
    random = np.random.default_rng(len(file.name))
    time, phase = recordings.drifting_clock(result, random)
    bars = recordings.pressures(result, phase, random)
    if change:
        change(bars, time, phase)
    volts = recordings.trigger(phase, random) if has_trigger else None
    return recordings.write(file, time, {place: bars[place] for place in places}, volts)


def with_fault(kind, share, cylinder, case=AS_BUILT):
    return recordings.simulate(recordings.with_faults(case, recordings.fault(case, kind, share, cylinder)))


def loss_of(result):
    return 1 - recordings.flow_of(result) / recordings.flow_of(healthy())


CHAMBERS, LINE = ("pump:1", "pump:2", "pump:3"), ("pump:outlet",)


def chamber_by_hand(suction_leak=0.0, delivery_leak=0.0):
    """One turn of a chamber with perfect valves between 1 and 51 bar, by Euler's rule, and the volume delivered."""
    steps, area, bar, delivered, bars = 7200, pi * 0.07**2 / 4, 51.0, 0.0, []
    for angle in np.arange(steps) * tau / steps:
        lean = sqrt(1 - (np.sin(angle) / 5) ** 2)
        travel = 0.05 * (1 - np.cos(angle)) + 0.25 * (1 - lean)
        speed = 0.05 * np.sin(angle) * (1 + np.cos(angle) / 5 / lean) * tau / 0.3
        back = delivery_leak * sqrt(2e2 * (51 - bar))
        inflow = (back - suction_leak * sqrt(2e2 * (bar - 1)) - area * speed) * 0.3 / steps
        compliance = (1.3e-3 + area * travel) / 22e3
        free = bar + inflow / compliance
        delivered += max(free - 51, 0) * compliance - back * 0.3 / steps
        bars.append(bar := min(max(free, 1.0), 51.0))
    return np.array(bars), delivered


def test_two_leaks_are_found_in_chambers_that_were_worked_out_by_hand(tmp_path):
    turns = [chamber_by_hand(suction_leak=4e-6), chamber_by_hand(), chamber_by_hand(delivery_leak=2e-6)]
    time = np.arange(0, 2, 5e-4)
    bars = {
        f"pump:{at + 1}": np.interp(time / 0.3 + 0.37 - at / 3, np.arange(7200) / 7200, turn, period=1)
        for at, (turn, _) in enumerate(turns)
    }
    result = recipsim.diagnose(CASE, recordings.write(tmp_path / "log.csv", time, bars))
    study = result.summary["study"]
    losses = [approx((1 - turns[at][1] / turns[1][1]) / 3, rel=SIZE_ERROR) for at in (0, 2)]
    assert [(fault["kinds"], fault["cylinder"], fault["flow_loss"]) for fault in study["faults"]] == [
        (["suction_leak", "piston_leak"], 1, losses[0]),
        (["delivery_leak"], 3, losses[1]),
    ]
    assert '"pump:inlet"' in study["faults"][0]["to_tell_apart"]
    assert study["speed_rpm"] == approx(200, rel=1e-3)
    assert list(result.to_pandas()["cylinder"]) == [1, 3]


def test_a_healthy_pump_raises_no_alarm_by_its_case_its_crank_or_hum(tmp_path):
    def rough(bars, time, phase):
        angles = tau * phase
        # A speed that varies by 1 % varies the flow as much, on an impedance of 17 bar for the whole flow.
        bars["pump:outlet"] += 0.17 * np.sin(angles) + 0.5 * np.sin(tau * 50 * time)

    study = diagnosed(tmp_path, healthy(), LINE, change=rough)
    assert (study["faults"], study["speed_rpm"]) == ([], approx(205, rel=0.003))
    assert study["hidden_loss"] < 0.1 / 3
    assert any('"stabiliser"' in sentence for sentence in study["not_checked"])


def test_wear_of_every_cylinder_is_never_healthy_by_a_line(tmp_path):
    worn = recordings.with_faults(AS_BUILT, *(recordings.fault(CASE, "suction_leak", 0.12, at) for at in (1, 2, 3)))
    assert diagnosed(tmp_path, recordings.simulate(worn), LINE, has_trigger=True)["verdict"] != "healthy"


def test_gas_is_told_from_a_late_valve_in_a_chamber_and_the_others_are_not_called_healthy(tmp_path):
    result = with_fault("gas", 0.08, 2)
    study = diagnosed(tmp_path, result, ("pump:2",))
    [fault] = study["faults"]
    assert (fault["kinds"], fault["cylinder"], fault["flow_loss"]) == (["gas"], 2, approx(loss_of(result), rel=0.2))
    assert any("cylinder 1 or 3" in sentence for sentence in study["not_checked"])


def sixth_of_a_turn_late(_bars, _time, phase):
    phase -= 1 / 6


@pytest.mark.parametrize(("trigger", "cylinder"), [(None, 3), (sixth_of_a_turn_late, None)])
def test_a_line_sensor_names_the_cylinder_only_with_a_true_trigger(tmp_path, trigger, cylinder):
    result = with_fault("late_delivery_valve", 0.1, 3)
    [fault] = diagnosed(tmp_path, result, LINE, has_trigger=True, change=trigger)["faults"]
    assert (fault["kinds"][0], fault["cylinder"]) == ("late_delivery_valve", cylinder)
    assert fault["flow_loss"] == approx(loss_of(result), rel=SIZE_ERROR)


@pytest.mark.parametrize(
    ("changes", "kind"), [({"dampener.precharge": "0 bar"}, "flat_dampener"), ({"suction.k": 1480}, "starved")]
)
def test_a_fault_of_the_plant_has_no_cylinder(tmp_path, changes, kind):
    [fault] = diagnosed(tmp_path, recordings.simulate(AS_BUILT.replace(changes)), LINE, has_trigger=True)["faults"]
    assert (fault["kinds"][0], fault["cylinder"]) == (kind, None)


def test_a_baseline_shows_a_leak_that_one_cylinder_alone_could_hide(tmp_path):
    case, real = CASE.replace(SIMPLEX), AS_BUILT.replace(SIMPLEX)
    before, now = recordings.simulate(real), with_fault("delivery_leak", 0.06, 1, real)
    assert diagnosed(tmp_path, before, LINE, has_trigger=True, case=case)["verdict"] == "inconclusive"
    baseline = written(tmp_path / "before.csv", before, ("pump:1",))
    [fault] = diagnosed(tmp_path, now, ("pump:1",), case=case, baseline=baseline)["faults"]
    assert (fault["kinds"], fault["flow_loss"]) == (["delivery_leak"], approx(0.06, rel=0.3))


def dead_chamber(bars, _time, phase):
    bars["pump:2"] = 0.7 + 0.05 * np.sin(tau * phase)


def knock(bars, _time, phase):
    bars["pump:2"] += 15 * np.exp(-(((phase % 1 - 0.6) / 0.03) ** 2))


def fifth_order(bars, _time, phase):
    bars["pump:outlet"] += 2 * np.sin(5 * tau * phase)


def other_machine(bars, time, _phase):
    bars["pump:outlet"] += 3 * np.sin(tau * 7.9 * time)


def wrong_scale(bars, _time, _phase):
    bars["pump:outlet"] = 50 + (bars["pump:outlet"] - 50) / 20


@pytest.mark.parametrize(
    ("change", "places", "words"),
    [
        (dead_chamber, CHAMBERS, "cylinder 2 stays between"),
        (knock, CHAMBERS, "cylinder 2 is"),
        (fifth_order, LINE, "at order 5"),
        (other_machine, LINE, "out of step"),
        (wrong_scale, LINE, "no likely plant"),
    ],
)
def test_what_no_fault_explains_is_never_healthy(tmp_path, change, places, words):
    study = diagnosed(tmp_path, healthy(), places, has_trigger=True, change=change)
    assert study["verdict"] == "unexplained"
    assert [(fault["kinds"], words in fault["evidence"]) for fault in study["faults"]] == [([], True)]


def test_a_line_that_shows_no_pump_is_refused(tmp_path):
    def stopped(bars, time, _phase):
        bars["pump:outlet"] = 50 + np.random.default_rng(0).normal(0, 0.05, len(time))

    with pytest.raises(InputError, match="does not repeat near the case's speed of 200 rpm"):
        diagnosed(tmp_path, healthy(), LINE, change=stopped)


def test_channels_in_the_wrong_order_are_refused(tmp_path):
    def swapped(bars, _time, _phase):
        bars["pump:2"], bars["pump:3"] = bars["pump:3"], bars["pump:2"]

    with pytest.raises(InputError, match=r"follows cylinder \d by \d+°, but the case says"):
        diagnosed(tmp_path, healthy(), CHAMBERS, change=swapped)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["synthetic-trace.csv"], "against time"),
        (["synthetic-recording.csv", "--channel", "pump:4=Cyl 1"], '"pump:1" to "pump:3"'),
        (["synthetic-recording.csv", "--channel", "reactor=Discharge"], "holds its pressure"),
    ],
)
def test_a_recording_that_cannot_be_diagnosed_is_refused(command, arguments, words):
    file, *options = arguments
    outcome = command("diagnose", CASES["industrial-triplex"], CASES["simplex"].with_name(file), *options)
    assert (outcome.status, words in outcome.err) == (2, True), outcome.err


def test_a_stored_diagnosis_has_its_faults_in_the_case_and_its_figure_in_the_report(command):
    recording = recipsim.examples()["synthetic-recording"]
    options = ("--channel", "pump:outlet=Discharge", "--trigger", "Trigger", "--strict", "-o", "found.h5")
    assert command("diagnose", CASES["industrial-triplex"], recording, *options).status == 3
    stored = recipsim.load_result("found.h5")
    [fault] = stored.case.pistons["pump"].faults
    assert (fault.kind, fault.cylinder, fault.area) == ("delivery_leak", 2, approx(3e-6, rel=SIZE_ERROR))
    assert "a leaking delivery valve in cylinder 2" in recipsim.report(stored, units="us")
    labels = recipsim.plot(stored).axes[0].get_legend_handles_labels()[1]
    assert labels == ["recorded", "healthy pump", "diagnosed pump", "first order"]
