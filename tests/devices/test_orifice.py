"""An orifice's lasting loss, against the fluids library's ISO 5167."""

from math import pi

import pytest
from builders import G, area, pipe, piston, results, tank, textbook, warnings
from fluids.flow_meter import dP_orifice
from pytest import approx

from recipsim import (
    Junction,
    Orifice,
)

FLOW = 0.004


def line(bore, *, before=True, behind=True, flow=FLOW):
    parts = {
        "feed": Junction(demand=-flow),
        "before": before and pipe(1, 0.05),
        "plate": Orifice(diameter=bore),
        "behind": behind and pipe(1, 0.05),
        "top": tank(0),
    }
    return textbook(run={"duration": 0.1}, **{name: part for name, part in parts.items() if part})


@pytest.mark.parametrize("model", ["steady", "rigid", "elastic"])
@pytest.mark.parametrize("bore", [0.02, 0.035, 0.045])
def test_in_a_pipe_it_loses_what_iso_5167_says(model, bore):
    at_taps = (FLOW / (0.62 * area(bore))) ** 2 * (1 - (bore / 0.05) ** 4) / (2 * G)
    assert results(line(bore), "feed", model=model)["head_max_m"] == approx(
        dP_orifice(0.05, bore, at_taps, 0, 0.62), rel=1e-4
    )


def test_into_a_tank_it_loses_its_whole_jet():
    assert results(line(0.035, behind=False), "feed")["head_m"] == approx((FLOW / (0.62 * area(0.035))) ** 2 / (2 * G))


def test_at_the_mouth_of_a_pipe_it_loses_the_jets_excess_velocity():
    excess = FLOW / (0.62 * area(0.035)) - FLOW / area(0.05)
    assert results(line(0.035, before=False), "feed")["head_m"] == approx(excess**2 / (2 * G))


@pytest.mark.parametrize(("flow", "cavitates"), [(0.005, False), (0.0065, True)])
def test_the_jet_is_checked_though_the_pressure_recovers_behind_it(flow, cavitates):
    """The pipe regains v (v_jet − v)/g, which reaches the 7.9 m to spare at 5.8 L/s."""
    assert ("jet of plate may cavitate" in warnings(line(0.02, flow=flow))) == cavitates


def test_a_plate_wider_than_its_pipe_is_named():
    assert "no narrower than the pipe" in warnings(line(0.06))


def test_an_orifice_takes_its_jets_velocity_head():
    case = textbook(sump=tank(0), pump=piston(), plate=Orifice(diameter=0.02, discharge_coefficient=0.6), top=tank(9))
    assert results(case, model="rigid")["delivery_middle_m"] == approx(
        9 + (area(0.1) * 0.1 * pi / (0.6 * area(0.02))) ** 2 / (2 * G)
    )
