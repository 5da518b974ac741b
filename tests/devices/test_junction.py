"""Demands and bursts."""

from math import sqrt

from builders import G, pipe, results, tank, textbook
from pytest import approx
from rising_main import AREA

from recipsim import (
    Junction,
)


def test_a_step_of_demand_and_a_burst_send_their_waves_both_ways():
    def drop(**junction):
        half = pipe(1000, 0.3, k=1, wave_speed=1000)
        return (
            50
            - results(
                textbook(a=tank(50), left=half, tap=Junction(**junction), right=half, b=tank(50), run={"duration": 1}),
                "tap",
            )["head_min_m"]
        )

    impedance = 1000 / (G * AREA) / 2
    assert drop(demand=[(0, 0), (0, 0.01)]) == approx(impedance * 0.01, rel=1e-3)
    burst = drop(burst=[(0, 0), (0, 5e-4)])
    assert burst == approx(impedance * 5e-4 * sqrt(2 * G * (50 - burst)), rel=1e-3)
