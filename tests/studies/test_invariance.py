"""What must not change a verdict, on seeded pumps."""

from functools import cache
from itertools import product

import numpy as np
import pytest
from builders import area, omega, pipe, piston, tank, textbook
from pytest import approx

import recipsim
from recipsim import Case, Junction, Vessel

SEEDS = range(6)


@cache
def seeded(seed):
    """Odd seeds are real pumps behind a suction vessel, and even ones are bare."""
    random, is_real = np.random.default_rng(seed), seed % 2
    bore, rpm = random.uniform(0.04, 0.09), random.uniform(100, 250)
    swept, seat = area(bore) * 1.4 * bore, 0.85 * bore
    disc = {"seat": seat, "mass": 70 * area(seat), "spring_rate": 8e5 * area(seat), "preload": 1e4 * area(seat)}
    disc["max_lift"] = seat / 5
    real = {"dead_volume": 2 * swept, "suction_valve": disc, "delivery_valve": disc} if is_real else {}
    cylinders = int(random.choice([1, 3, 5]))
    diameter = (swept * omega(rpm) / 2 / area(1)) ** 0.5
    parts = {
        "sump": tank(random.uniform(0, 6)),
        "suction": pipe(random.uniform(3, 8), diameter, roughness=5e-5, k=2, wave_speed=random.uniform(500, 1200)),
        "first": is_real and Vessel(gas_volume=20 * swept),
        "pump": piston(bore, 1.4 * bore, rpm, cylinders=cylinders, connecting_rod=3.5 * bore, **real),
        "second": Vessel(gas_volume=300 * swept),
        "main": pipe(random.uniform(10, 30), 0.7 * diameter, roughness=5e-5, wave_speed=1200),
        "top": tank(random.uniform(100, 500)),
    }
    return textbook(**{name: part for name, part in parts.items() if part})


def rebuilt(case, parts):
    return Case(layout=" -> ".join(parts), components=parts, fluid=case.fluid, site=case.site, run=case.run)


def split(case):
    parts = {}
    for name, part in case.components.items():
        if name != "suction":
            parts[name] = part
            continue
        for piece, share in (("before", 0.37), (name, 0.63)):
            parts[piece] = type(part)(**part.given() | {"length": share * part.length, "k": share * part.k})
            parts |= {"joint": Junction()} if piece == "before" else {}
    return rebuilt(case, parts)


def renamed(case):
    return rebuilt(case, {"zyxwvuts"[at]: part for at, part in enumerate(case.components.values())})


def with_far_pipes(case):
    *near, top = case.components.items()
    far = {f"far{piece}": pipe(4, 0.5, darcy=0.02, wave_speed=1200) for piece in range(6)}
    return rebuilt(case, dict(near) | {"large": Vessel(gas_volume=50.0)} | far | dict([top]))


def with_a_trace_of_gas(case):
    return case.replace({"run.free_gas": 3e-7})


def at_another_speed(case):
    return case.replace({"pump.speed": "777 rpm"})


@cache
def limit(seed, change=None):
    case = change(seeded(seed)) if change else seeded(seed)
    return recipsim.separation_speed(case, model="rigid" if seed % 2 else "elastic").summary


CHANGES = (split, renamed, with_far_pipes, with_a_trace_of_gas, at_another_speed)


# The first plant's search takes as long as all the others together, so it gets only two of the changes.
@pytest.mark.parametrize(("seed", "change"), [(0, split), (0, at_another_speed), *product(SEEDS[1:4], CHANGES)])
def test_the_speed_limit_stays(seed, change):
    assert limit(seed, change)["max_speed_rpm"] == approx(limit(seed)["max_speed_rpm"], rel=0.01)


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_no_run_in_a_safe_band_separates(seed):
    random = np.random.default_rng(seed)
    for slow, fast in limit(seed)["safe_bands_rpm"][:4]:
        for rpm in random.uniform(slow or fast / 3, fast, 3):
            case = seeded(seed).replace({"pump.speed": f"{rpm} rpm"})
            assert not recipsim.run(case, model=limit(seed)["model"]).summary["separation"]["occurs"], rpm


@cache
def pulsation(seed, change=None):
    """At a speed that does not separate."""
    case = seeded(seed) if seed % 2 else seeded(seed).replace({"pump.speed": "20 rpm"})
    study = recipsim.pulsation(change(case) if change else case).summary["study"]
    return study["api_674"]["share_of_limit"], study["suction"]["passes"]


@pytest.mark.parametrize("change", [split, renamed, with_far_pipes])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_pulsation_verdicts_stay(seed, change):
    share, passes = pulsation(seed)
    assert pulsation(seed, change) == (approx(share, rel=0.05, abs=0.01), passes)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_trace_of_gas_changes_no_pulsation_verdict(seed):
    """It slows the waves by a thousandth, which does move a harmonic on the flank of a bare pipe's sharp resonance."""
    (share, passes), (with_gas, passes_with_gas) = pulsation(seed), pulsation(seed, with_a_trace_of_gas)
    assert (with_gas > 1, passes_with_gas) == (share > 1, passes)
    assert with_gas == approx(share, rel=0.05) or not seed % 2
