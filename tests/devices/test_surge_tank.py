"""Open and one-way surge tanks."""

from builders import results, warnings
from pytest import approx
from rising_main import INERTANCE, LOSS, cut_off, integrate

from recipsim import (
    SurgeTank,
)


def test_an_open_surge_tank():
    found = results(cut_off(SurgeTank(area=1), 250), "device")
    level = integrate(
        lambda _, state: ((state[1] - 50 - LOSS * state[0] * abs(state[0])) / INERTANCE, -state[0]),
        (0.1, 50 + LOSS * 0.01),
        250,
    )[1]
    assert [found["level_min_m"], found["level_max_m"]] == approx([level.min(), level.max()], abs=1e-3)
    assert "device empties" in warnings(cut_off(SurgeTank(area=1, elevation=49.9), 250))


def test_a_one_way_tank_feeds_the_main_until_it_stops_and_takes_nothing_back():
    found = results(cut_off(SurgeTank(area=2, one_way=True, level=10), 20), "device")
    flow, level = integrate(
        lambda _, state: ((state[1] - 50 - LOSS * state[0] ** 2) / INERTANCE, -state[0] / 2), (0.1, 10), 5
    )
    assert (found["level_min_m"], found["inflow_max_m3s"]) == (
        approx(level[flow > 0].min(), abs=1e-4),
        approx(0, abs=1e-9),
    )
