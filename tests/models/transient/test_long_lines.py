"""Lines that take many revolutions to cross, or to fill."""

from math import pi

import numpy as np
import pytest
from builders import G, area, pipe, tank, textbook
from pytest import approx

import recipsim
from recipsim import ReciprocatingPump, Valve
from recipsim.models.transient.rows.stations import stations
from recipsim.models.transient.start import Start

FLOW = 1.5e-3


def plunger(rpm, **keys):
    return ReciprocatingPump(design="plunger", cylinders=3, rated_flow=FLOW, speed=f"{rpm} rpm", **keys)


def closed_line(length, bore, **run):
    line = pipe(length, bore, roughness=5e-5, wave_speed=1250)
    cap = Valve(diameter=bore, k=1, opening=0)
    return textbook(sump=tank(15), pump=plunger(300), line=line, cap=cap, away=tank(0), run={"start": "rest", **run})


def test_a_closed_line_fills_as_its_compliance_says():
    length, bore, duration = 1000, 0.2, 16
    result = recipsim.run(closed_line(length, bore, duration=duration))
    # The mean over the last round trip of a wave
    trip = 2 * length / 1250
    rise = FLOW * (duration - trip / 2) * 1250**2 / (G * area(bore) * length)
    assert result.series["line.outlet_head"][result.time > duration - trip].mean() == approx(15 + rise, rel=0.01)
    assert result.summary["solver"]["grid_points"] < 200


@pytest.mark.parametrize("length", [2000, 4000, 8000, 16_000])
def test_friction_damps_every_harmonic_of_a_line_whose_numbers_are_round(length):
    """Along a whole pipe, the square of a standing wave's flow averages a half."""
    step = 1e-4
    places = stations(Start(closed_line(length, 0.26), "elastic"), "line", round(length / 1250 / step), step)
    assert (np.diff(places) > 0).all()
    for frequency in 15 * np.arange(1, 41):
        assert np.mean(np.sin(2 * pi * frequency * step * places) ** 2) == approx(0.5, abs=0.12)


@pytest.mark.parametrize("has_soft_feed", [False, True])
def test_what_enters_a_long_hose_leaves_it(has_soft_feed):
    """On the soft feed the pump cavitates, and no two revolutions are alike."""
    nozzle, hose = Valve(diameter=0.003, k=1), pipe(100, 0.015, darcy=0.025, wave_speed=450)
    feed = (
        {"sump": tank(0.5), "feed": pipe(1.3, 0.036, darcy=0.02, wave_speed=400)}
        if has_soft_feed
        else {"sump": tank(30)}
    )
    case = textbook(**feed, pump=plunger(900), hose=hose, nozzle=nozzle, drain=tank(0))
    result = recipsim.run(case)
    summary, found = result.summary, result.summary["components"]
    assert summary["solver"]["periodic"] != has_soft_feed
    # Eight irregular revolutions are too few for the pump's mean, so that comes from 150 after the hose has filled.
    long = recipsim.run(case.replace({"run.duration": 15, "output": {"interval": 1e-9, "record": ["pump.flow"]}}))
    assert found["nozzle"]["flow_m3s"] == approx(long.series["pump.flow"][long.time > 5].mean(), rel=2e-3)
    jet = area(0.003) * np.sqrt(2 * G * result.series["nozzle.inlet_head"]).mean()
    assert found["nozzle"]["flow_m3s"] == approx(jet, rel=5e-3)


def test_a_pump_elsewhere_does_not_coarsen_a_surge():
    valve = Valve(diameter=0.2, k=600, opening=[(0, 1), (0.02, 0)])
    surge = {"top": tank(60), "main": pipe(300, 0.2, darcy=0.02, wave_speed=1200), "valve": valve, "end": tank(0)}
    case = textbook(
        ["top -> main -> valve -> end", "top -> pump -> away"],
        **surge,
        pump=plunger(60),
        away=tank(200),
        run={"duration": 2},
    )
    ours, full = (recipsim.run(case.replace({"run.method": method})).summary for method in ("auto", "march"))
    assert ours["separation"]["occurs"]
    assert ours["components"]["main"]["head_max_m"] == approx(full["components"]["main"]["head_max_m"], rel=0.03)
