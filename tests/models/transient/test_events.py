"""What a run with events reports, and what it owns up to."""

import numpy as np
import pytest
from builders import CASES, area, parabola, pipe, piston, resistor, results, tank, textbook, warnings

import recipsim


def closing(opening, k=5.0, length=600):
    valve = recipsim.Valve(diameter=0.2, k=k, opening=opening)
    main = pipe(length, 0.2, darcy=0.02, wave_speed=1000)
    return textbook(run={"duration": 60}, top=tank(60), main=main, valve=valve, end=tank(55))


def test_a_cavity_is_timed_from_its_opening():
    result = recipsim.run(recipsim.load(CASES["rising-main"], {"run.duration": "10 s", "output.interval": "1 ms"}))
    floor = result.case.network.elevations["summit"] + result.case.conditions.separation_head
    first = result.time[np.argmax(result.series["summit.head"] < floor + 0.01)]
    assert result.summary["components"]["summit"]["time_of_min_s"] == pytest.approx(first, abs=1e-6)


def test_rigid_owns_up_to_an_event_that_is_too_fast_for_it():
    assert "too fast for the rigid model" in warnings(CASES["rising-main"], model="rigid")
    assert "too fast" not in warnings(closing([[0, 1], [50, 0.2]], length=100), model="rigid")


def test_a_valve_without_loss_cannot_close_gently():
    assert "throttles nothing" in warnings(closing([[0, 1], [20, 0]], k=0), model="elastic")
    assert "throttles nothing" not in warnings(closing([[0, 1], [20, 0]]), model="elastic")


def test_rigid_ignores_points_and_says_so():
    assert "output.points is ignored" in warnings(CASES["valve-closure"], model="rigid")


def test_a_starting_pump_is_judged_on_the_whole_run():
    pump = parabola(40, 2000, 0.1, speed=[[0, "0 rpm"], [2, "1450 rpm"]], npsh_required="6.5 m")
    parts = {"sump": tank(-3), "inlet": resistor(400, 5), "pump": pump, "main": resistor(1600, 50), "top": tank(21)}
    summary = recipsim.run(textbook(run={"duration": 30}, **parts), model="rigid").summary
    found, flow = summary["components"]["pump"], (16 / 4000) ** 0.5
    assert found["final_flow_m3s"] == pytest.approx(flow, rel=1e-3)
    assert found["npsh_margin_m"] <= 10.3 - 0.25 - 3 - 400 * flow**2 - 6.5 + 1e-3
    assert any("may cavitate" in text for text in summary["warnings"])


def test_a_piston_pump_is_described_as_it_ran_before_the_event():
    pump = recipsim.ReciprocatingPump(bore=0.1, stroke=0.2, speed=[[1, "30 rpm"], [2, "10 rpm"]])
    case = textbook(run={"duration": 5}, sump=tank(0), pump=pump, main=pipe(5, 0.1), top=tank(10))
    found = results(case, model="rigid")
    assert (found["speed_rpm"], found["flow_m3s"]) == pytest.approx((30, area(0.1) * 0.2 / 2), rel=1e-3)


def test_a_relief_valve_may_be_open_in_steady_running():
    relief = recipsim.ReliefValve(set_pressure="20 m", diameter=0.03)
    parts = {"pump": piston(cylinders=3), "relief": relief, "main": resistor(1e7, 5), "top": tank(0)}
    case = textbook(sump=tank(0), **parts)
    assert "opens in steady running" in warnings(case, model="rigid")
    assert 20 < results(case, "relief", model="rigid")["head_m"] < 24


def test_a_tank_that_drains_and_a_bladder_that_never_fills_are_named():
    assert "below its outlet" in warnings(
        recipsim.load(CASES["rising-main"], {"reservoir.level": [[0, 60], [5, 50]], "run.duration": 6})
    )
    flat = recipsim.load(CASES["industrial-triplex"], {"dampener.precharge": "150 bar"})
    assert "dampener stays empty" in warnings(flat, model="rigid")
