"""A relief valve that passes all of a pump's flow."""

from math import sqrt

import pytest
from builders import CASES, area
from pytest import approx

import recipsim


@pytest.mark.parametrize("model", ["rigid", "elastic"])
def test_a_valve_shut_against_a_piston_pump_lifts_the_relief_valve(model):
    result = recipsim.run(
        recipsim.load(CASES["relief-valve"], {"run.wave_speed": 1200, "run.duration": 6}), model=model
    )
    last = result.time > 5
    pressure = result.series["relief.head"][last].mean() * result.case.conditions.specific_weight
    flow = 0.65 * area(0.012) * (pressure / 30e5 - 1) / 0.1 * sqrt(2 * pressure / 998.2)
    assert (flow, result.series["relief.vented_flow"][last].mean()) == approx([3 * area(0.05) * 0.08 * 4] * 2, rel=3e-3)
