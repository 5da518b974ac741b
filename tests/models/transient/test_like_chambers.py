"""A verdict on separation is read from one sector, and must be that of the whole cycle."""

import numpy as np
import pytest
from builders import pipe, tank, textbook
from pytest import approx

from recipsim import ReciprocatingPump
from recipsim.models.reciprocating.run_results import piston_results
from recipsim.models.transient.accuracy import FOR_A_VERDICT
from recipsim.studies.base.forecast import pulses_of
from recipsim.studies.base.pump_cases import EVERY_STEP
from recipsim.studies.base.worst_phase import lone_runs


@pytest.mark.parametrize("is_recorded", [False, True])
@pytest.mark.parametrize(("cylinders", "acting"), [(1, "single"), (3, "single"), (5, "single"), (3, "double")])
def test_one_sector_shows_the_lows_of_the_whole_cycle(cylinders, acting, is_recorded):
    size = {"bore": 0.05, "stroke": 0.07, "cylinders": cylinders, "acting": acting}
    rod = {"piston_rod": 0.015} if acting == "double" else {}
    pump = ReciprocatingPump(design="piston", speed="120 rpm", **size, **rod)
    suction = pipe(2, 0.08, roughness=5e-5, wave_speed=1200)
    case = textbook(sump=tank(8), suction=suction, pump=pump, top=tank(400))
    case = case.replace({"run.tolerance": 1e-5, "output": {"record": ["pump"], "interval": EVERY_STEP}})
    [part], [whole] = (
        lone_runs(case, "elastic", is_recorded=is_recorded, accuracy=FOR_A_VERDICT._replace(covers_the_cycle=covers))
        for covers in (False, True)
    )
    assert whole.run.search.is_periodic
    assert part.run.simulation.clock["step"] * cylinders == whole.run.simulation.clock["step"]
    for ours, theirs in zip(part.locations, whole.locations, strict=True):
        assert (ours.margin, ours.reserve, ours.onset) == approx(
            (theirs.margin, theirs.reserve, theirs.onset), abs=2e-3
        )
        assert ours.node or ours.time == approx(theirs.time)
    ours, theirs = (piston_results(one.run.simulation, "pump", case.pistons["pump"]) for one in (part, whole))
    for key in ("discharge_coefficient", "suction_valve_lag_deg", "delivery_valve_lag_deg"):
        assert ours[key] == approx(theirs[key], rel=1e-3)
    if is_recorded:
        ours, theirs = (np.array(list(pulses_of(one, most_harmonics=8).flows.values())) for one in (part, whole))
        assert ours == approx(theirs, abs=1e-3 * np.abs(theirs).max())
