"""A weighted accumulator."""

import pytest
from builders import RHO_G, area, pipe, piston, results, tank, textbook
from pytest import approx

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
