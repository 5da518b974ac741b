"""Several reciprocating pumps: a stated crank offset, and the worst phase without one."""

import numpy as np
import pytest
from builders import G, area, omega, pipe, piston, tank, textbook, warnings
from pytest import approx

import recipsim
from recipsim import Junction, Vessel


def on_one_main(**second):
    layout = ["sump -> first -> tee -> main -> top", "sump -> second -> tee"]
    parts = {"first": piston(), "second": piston(**second), "tee": Junction(), "main": pipe(10, 0.1, wave_speed=1000)}
    return textbook(layout, sump=tank(0), **parts, top=tank(60))


@pytest.mark.parametrize("offset", [60, 100, -135])
def test_an_offset_pump_is_a_cylinder_of_that_phase(offset):
    twin = piston(cylinders=2, phases=["0 deg", f"{offset} deg"])
    one = recipsim.run(textbook(sump=tank(0), pump=twin, main=pipe(10, 0.1), top=tank(60)))
    two = recipsim.run(on_one_main(crank_offset=f"{offset} deg"), model="rigid")
    for end in ("min", "max"):
        found, expected = (result.summary["components"]["main"][f"inlet_head_{end}_m"] for result in (two, one))
        assert found == approx(expected, abs=0.02)


def test_an_offset_pump_reports_the_heads_of_its_own_stroke():
    case = textbook(sump=tank(0), suction=pipe(10, 0.1), pump=piston(crank_offset="50 deg"), top=tank(60))
    result = recipsim.run(case, model="rigid")
    pump, head = result.summary["components"]["pump"], 10 / G * omega(30) ** 2 * 0.1
    assert [pump[f"suction_{at}_m"] for at in ("start", "middle", "end")] == approx([-head, 0, head], abs=0.01)
    assert (pump["suction_valve_lag_deg"], result.summary["separation"]["crank_angle_deg"]) == approx((0, 50), abs=0.3)
    assert np.interp(140, result.series["pump.crank_angle"], result.series["pump.inlet_flow"]) == approx(
        area(0.1) * 0.1 * omega(30), rel=1e-4
    )


def test_a_run_says_when_it_assumed_a_phase():
    assert "assumes one phase" in warnings(on_one_main(), model="rigid")
    assert "assumes one phase" not in warnings(on_one_main(crank_offset="0 deg"), model="rigid")


def on_one_suction(rpm=30, **second):
    layout = ["sump -> suction -> tee -> first -> top", "tee -> second -> top"]
    parts = {"suction": pipe(10, 0.1), "tee": Junction(), "first": piston(), "second": piston(rpm=rpm, **second)}
    return textbook(layout, sump=tank(0), **parts, top=tank(60))


@pytest.mark.parametrize("other", [30, 30.1, 47])
def test_the_speed_limit_is_that_at_which_both_pumps_start_a_stroke_together(other):
    limit = recipsim.separation_speed(on_one_suction(other), model="rigid", pump="first")
    assert omega(limit.max_speed_rpm) ** 2 + omega(other) ** 2 == approx(7.9 * G, rel=0.01)


def test_locked_pumps_change_speed_together():
    """Half a turn apart, the second only ends its stroke as the first begins."""
    limit = recipsim.separation_speed(on_one_suction(crank_offset="180 deg"), model="rigid", pump="first")
    assert omega(limit.max_speed_rpm) ** 2 == approx(7.9 * G, rel=0.01)


def test_a_sweep_takes_the_worst_phase():
    """At 60 and 60.01 rpm the cranks would take a hundred minutes to drift through every phase."""
    case = on_one_suction(60.01, crank_offset="180 deg").replace({"first.speed": "60 rpm"})
    found = recipsim.sweep(case, {"sump.level": ["2 m"]}, model="rigid", workers=1)
    assert found.results["separation.margin_m"] == approx([9.9 - 2 * omega(60) ** 2 / G], abs=0.05)


def two_dampeners(rpm=200, **second):
    """In step, no flow passes between the vessels. Out of step, they swing against each other at order 3."""
    layout = ["sump -> first -> v1 -> b1 -> tee -> main -> top", "sump -> second -> v2 -> b2 -> tee"]
    keys = {"bore": 0.07, "stroke": 0.1, "cylinders": 3, "connecting_rod": 0.25}
    parts = {"first": piston(rpm=200, **keys), "second": piston(rpm=rpm, **keys, **second), "tee": Junction()}
    parts |= {name: Vessel(gas_volume=1e-3) for name in ("v1", "v2")}
    parts |= {name: pipe(4, 0.05, darcy=0.02, wave_speed=1300) for name in ("b1", "b2")}
    return textbook(layout, sump=tank(10), **parts, main=pipe(40, 0.08, darcy=0.02, wave_speed=1300), top=tank(500))


def test_pulsation_takes_the_worst_of_all_offsets():
    def share(**second):
        return recipsim.pulsation(two_dampeners(**second)).summary["study"]["api_674"]["share_of_limit"]

    locked = [share(crank_offset=f"{offset} deg") for offset in (0, 30, 60, 90)]
    assert share() == approx(max(locked), rel=0.03)
    assert share() > 2 * locked[0]
    assert share(rpm=200.5) == approx(share(), rel=0.03)


def test_pumps_at_unlike_speeds_each_have_their_own_harmonics():
    study = recipsim.pulsation(two_dampeners(170), model="rigid").summary["study"]
    swings = dict(zip(np.round(study["frequencies_hz"], 3), study["nodes"]["tee"]["peak_to_peak_pa"], strict=True))
    assert sorted(sorted(swings, key=swings.get)[-4:]) == [8.5, 10, 17, 20]


def test_a_shared_vessel_is_sized_for_both_pumps_in_step():
    layout = ["sump -> first -> vessel -> main -> top", "sump -> second -> vessel"]
    parts = {"first": piston(rpm=60), "second": piston(rpm=60.05, crank_offset="180 deg"), "vessel": Vessel()}
    case = textbook(layout, sump=tank(0), **parts, main=pipe(200, 0.05, darcy=0.02, wave_speed=1000), top=tank(30))
    study = recipsim.size(case, pulsation="5 %", model="rigid").summary["study"]
    assert study["gas_volume_m3"] == approx(1.2 * 2 * 0.5511 * area(0.1) * 0.2 / 0.05, rel=0.03)
