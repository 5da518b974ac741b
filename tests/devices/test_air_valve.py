"""An air valve at a summit."""

from math import sqrt

import numpy as np
from builders import area
from pytest import approx
from rising_main import INERTANCE, LOSS, cut_off, integrate

import recipsim
from recipsim import (
    AirValve,
)


def test_an_air_valve_lets_air_in_and_slowly_out():
    result = recipsim.run(cut_off(AirValve(inlet_diameter=0.03, outlet_diameter=0.01), 30, level=10))

    def nozzle(ratio):
        ratio = max(ratio, 0.5283)
        return sqrt(7 * (ratio ** (2 / 1.4) - ratio ** (2.4 / 1.4)))

    def rates(_, state):
        flow, pocket, air = state
        ratio = air / pocket
        gain = area(0.03) * nozzle(ratio) if ratio < 1 else -area(0.01) * ratio * nozzle(1 / ratio)
        return (10.3 * (ratio - 1) - 10 - LOSS * flow * abs(flow)) / INERTANCE, flow, 0.6 * sqrt(287.05 * 293.15) * gain

    pocket = integrate(rates, (0.1, 1e-7, 1e-7), 30)[1]
    assert np.interp(np.linspace(0, 30, 5000), result.time, result.series["device.air_volume"]) == approx(
        pocket, abs=2e-3 * pocket.max()
    )
