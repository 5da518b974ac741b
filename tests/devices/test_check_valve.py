"""Check valves that close at once, and late."""

from builders import G, pipe, results, tank, textbook
from pytest import approx
from rising_main import AREA, INERTANCE, integrate

from recipsim import (
    CheckValve,
)


def falling_supply(valve, **run):
    supply = tank([(0, 50 + 1000 * 0.02**2), (0, 40)])
    main = pipe(1000, 0.3, k=1000 * 2 * G * AREA**2, wave_speed=1000)
    return textbook(
        supply=supply, valve=valve, main=main, top=tank(50), run={"duration": 10, "friction": "steady"} | run
    )


def test_a_perfect_check_valve_passes_nothing_back():
    assert results(falling_supply(CheckValve(diameter=0.3)), "valve")["flow_min_m3s"] == approx(0, abs=1e-9)


def test_a_check_valve_that_closes_late_lets_the_column_run_back():
    found = results(falling_supply(CheckValve(diameter=0.3, closing_time=2)), "valve", model="rigid")

    def rates(time, flow):
        return (10 - (1000 + (1 / (1 - time / 2) ** 2 - 1) / (2 * G * AREA**2)) * flow**2) / INERTANCE

    assert -found["flow_min_m3s"] == approx(integrate(rates, [0], 1.999).max(), rel=2e-3)
