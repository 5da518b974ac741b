"""Several reciprocating pumps: a stated crank offset, and the worst phase without one."""

import numpy as np
import pytest
from builders import G, area, omega, pipe, piston, tank, textbook, warnings
from pytest import approx

import recipsim
from recipsim import Junction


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
