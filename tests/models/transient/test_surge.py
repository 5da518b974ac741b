"""Runs with events: what holds whatever the device."""

from math import pi, sqrt

import numpy as np
import pytest
from builders import CASES, pipe, results, tank, textbook, warnings
from pytest import approx
from rising_main import cut_off

import recipsim
from recipsim import AirValve, CentrifugalPump, CheckValve, InputError, Vessel


@pytest.mark.parametrize("friction", ["steady", "quasi-steady", "unsteady"])
@pytest.mark.parametrize("name", [name for name, path in CASES.items() if "reciprocating" not in path.read_text()])
def test_with_no_event_every_example_holds_its_heads_for_a_minute(name, friction):
    case = recipsim.load(CASES[name])
    calm = {f"{part}.{key}": None for part, component in case.components.items() for key in component.events}
    case = case.replace(calm | {"run.duration": "1 min", "run.friction": friction, "run.model": "elastic"})
    found = recipsim.run(case).summary["components"]
    assert (
        max(
            found[link][f"{end}_head_max_m"] - found[link][f"{end}_head_min_m"]
            for link in case.network.ends
            for end in ("inlet", "outlet")
        )
        < 1e-3
    )


def test_a_small_change_of_an_input_makes_a_small_change_of_the_result():
    case = recipsim.load(CASES["valve-closure"])
    peaks = [results(case.replace({"main.length": 1200 + step}), "main")["head_max_m"] for step in range(4)]
    assert np.ptp(peaks) < 0.005 * peaks[0]


def test_a_pressure_above_the_rating_is_named():
    assert "main exceeds its rating" in warnings(recipsim.load(CASES["valve-closure"], {"main.rating": "10 bar"}))


def test_a_main_left_lying_flat_is_flagged_in_a_surge():
    assert "default elevation of top may hide separation" in warnings(cut_off(Vessel(gas_volume=1), 60))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"valve.opening": [["2 s", 1], ["1 s", 0]]}, r"\[valve\] opening: 1 s follows 2 s"),
        ({"valv.opening": 0}, r"there is no table \[valv\]"),
        ({"output.points": {"mian": ["3 m"]}}, 'Did you mean "main"'),
        ({"output.record": ["valv"]}, 'Did you mean "valve"'),
        ({"run.time_step": "1e-7 s"}, r"\[run\] time_step: .* grid points"),
        ({"run.duration": "1000 day"}, r"\[run\] duration or time_step: .* steps"),
    ],
)
def test_bad_requests_are_refused_with_their_place(changes, words):
    with pytest.raises(InputError, match=words):
        recipsim.run(recipsim.load(CASES["valve-closure"], changes))


@pytest.mark.parametrize("seed", range(40))
def test_ordinary_trips_finish_with_their_volume_balanced(seed):
    """Air valves that hover at the atmosphere, and pumps that stand at shut-off behind a check valve."""
    draw = np.random.default_rng(seed).uniform
    flow, lift, length = 0.01 * 40 ** draw(), draw(15, 80), draw(500, 2000)
    bore, head = sqrt(flow / draw(0.8, 2) * 4 / pi), lift + length / 150
    rated = {"flow": flow, "head": f"{head} m", "efficiency": 0.8}
    parts = {
        "sump": tank(3),
        "suction": pipe(draw(10, 30), bore, roughness=1e-4, wave_speed=1000),
        "pump": CentrifugalPump(rated=rated, speed="1480 rpm", inertia=flow * head / 2, trip=1, check_valve=False),
        "check": CheckValve(diameter=bore, k=1.5, closing_time=draw(0.05, 0.3) * (seed % 2)),
        **({"vessel": Vessel(gas_volume=flow * draw(3, 10))} if seed % 4 < 2 else {}),
        "lower": pipe(length, bore, roughness=1e-4, wave_speed=1000),
        "summit": AirValve(inlet_diameter=bore / 4, outlet_diameter=bore / draw(10, 40), elevation=0.6 * lift),
        "upper": pipe(length / 2, bore, roughness=1e-4, wave_speed=1000),
        "top": tank(lift, elevation=lift - 3),
    }
    solver = recipsim.run(textbook(**parts, run={"duration": 40})).summary["solver"]
    assert solver["volume_balance_error"] == approx(0, abs=0.03)
