"""Air vessels and bladders, against closed forms and independent integrations."""

from math import pi, sqrt

import numpy as np
import pytest
from builders import RHO_G, G, area, pipe, piston, results, tank, textbook, warnings
from pytest import approx
from rising_main import INERTANCE, LOSS, cut_off, integrate
from scipy.integrate import solve_ivp

import recipsim
from recipsim import (
    Vessel,
)

CRANK, PISTON = 0.1, area(0.1)


@pytest.mark.parametrize("model", ["rigid", "elastic"])
def test_an_air_chamber_with_unequal_losses(model):
    vessel = Vessel(gas_volume=3, neck_diameter=0.15, k_in=20, k_out=1)
    found = results(cut_off(vessel, 80), "device", model=model)

    def rates(_, state):
        flow, gas = state
        neck = (1 if flow > 0 else 20) * flow * abs(flow) / (2 * G * area(0.15) ** 2)
        return ((60.3 + LOSS * 0.01) * (3 / gas) ** 1.2 - 60.3 - neck - LOSS * flow * abs(flow)) / INERTANCE, flow

    gas = integrate(rates, (0.1, 3), 80)[1]
    assert [found["gas_volume_min_m3"], found["gas_volume_max_m3"]] == approx(
        [gas.min(), gas.max()], rel=1e-4 if model == "rigid" else 5e-3
    )


def behind_a_vessel(**vessel):
    main = pipe(60, 0.05, darcy=0.03, wave_speed=1000)
    return textbook(
        sump=tank(0), pump=piston(rpm=60), vessel=Vessel(**vessel), main=main, top=tank(30), run={"friction": "steady"}
    )


def test_behind_a_vessel_elastic_tends_to_rigid_as_the_wave_speed_grows():
    case = behind_a_vessel(gas_volume="5 L")
    rigid = results(case, "vessel", model="rigid")["head_max_m"]
    gaps = [
        abs(results(case.replace({"main.wave_speed": speed}), "vessel", model="elastic")["head_max_m"] - rigid)
        for speed in (300, 1000, 10_000)
    ]
    assert gaps[0] > 5 * gaps[1] > 25 * gaps[2]
    assert gaps[2] < 0.003


def test_a_finite_vessel_agrees_with_an_independent_integration():
    found = results(behind_a_vessel(volume="8 L", precharge="1 bar", exponent=1.3), "vessel", model="rigid")
    loss = 0.03 * 60 / 0.05 / (2 * G * area(0.05) ** 2)
    steady = 40.3 + loss * (PISTON * 0.2) ** 2
    gas = 0.008 * (10.3 + 1e5 / RHO_G) / steady

    def rates(time, state):
        flow, volume = state
        head = steady * (gas / volume) ** 1.3 - 40.3
        return (head - loss * flow * abs(flow)) * G * area(0.05) / 60, flow - PISTON * CRANK * 2 * pi * max(
            -np.sin(2 * pi * time), 0
        )

    volumes = solve_ivp(rates, (0, 60), (PISTON * 0.2, gas), t_eval=np.linspace(59, 60, 1000), rtol=1e-8, atol=1e-12).y[
        1
    ]
    assert [found["gas_volume_min_m3"], found["gas_volume_max_m3"]] == approx([volumes.min(), volumes.max()], rel=2e-4)


def test_a_very_large_vessel_settles_in_a_few_revolutions_on_the_flow_that_really_comes():
    case = behind_a_vessel(gas_volume="5 m^3").replace({"pump.delivery_leak": "2 mm^2"})
    summary = recipsim.run(case, model="rigid").summary
    head, loss = summary["components"]["vessel"]["head_m"], 0.03 * 60 / 0.05 / (2 * G * area(0.05) ** 2)
    flow = PISTON * 0.2 - 2e-6 * sqrt(2 * G * head) / 2  # it leaks during suction only
    assert (summary["solver"]["periodic"], summary["solver"]["cycles"] < 15) == (True, True)
    assert (summary["components"]["main"]["flow_m3s"], head) == approx((flow, 30 + loss * flow**2), rel=5e-4)


def test_a_bladder_charged_too_high_is_said_to_empty():
    assert "vessel empties" in warnings(behind_a_vessel(volume="8 L", precharge="3 bar"), model="rigid")
