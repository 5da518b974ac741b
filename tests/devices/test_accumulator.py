"""A weighted accumulator."""

import pytest
from builders import RHO_G, area, pipe, piston, results, tank, textbook
from pytest import approx

import recipsim
from recipsim import (
    Accumulator,
    Junction,
)


@pytest.mark.parametrize(("friction", "swing"), [(0, 1716e3), (900, 1749e3)])
def test_two_rams_into_a_weighted_accumulator(friction, swing):
    case = textbook(
        sump=tank(0), pump=piston(0.04, 0.15, 80, cylinders=2), ram=Accumulator(ram=0.1, mass=8000, friction=friction),
        spool=pipe(1, 0.05), press=Junction(demand=2 * area(0.04) * 0.15 * 80 / 60),
    )  # fmt: skip
    ram = results(case, "ram", model="rigid")
    assert (ram["head_max_m"] - ram["head_min_m"]) * RHO_G == approx(swing, rel=3e-3)


@pytest.mark.parametrize("model", ["rigid", "elastic"])
@pytest.mark.parametrize("travel", [1, 2, 20])
def test_a_ram_that_keeps_rising_ends_at_its_stop_and_the_line_takes_all_the_flow(model, travel):
    flow = 3 * area(0.05) * 0.08 * 2
    case = textbook(
        sump=tank(10),
        pump=piston(0.05, 0.08, 120, cylinders=3),
        ram=Accumulator(ram=0.05, mass=400, travel=travel),
        main=pipe(200, 0.025, darcy=0.03, wave_speed=1200),
        top=tank(190),
    )
    found = recipsim.run(case, model=model).summary["components"]
    assert found["main"]["flow_m3s"] == approx(flow, rel=1e-3)
    assert found["ram"]["head_m"] == approx(190 + 0.03 * 200 / 0.025 * (flow / area(0.025)) ** 2 / (2 * 9.81), rel=0.01)
