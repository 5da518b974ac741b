"""What "separates" means for a real pump, and the speeds that follow from it."""

from functools import cache
from math import acos, pi, sqrt

import numpy as np
import pytest
from builders import G, area, omega, pipe, piston, real_triplex, tank, textbook
from pytest import approx
from scipy.optimize import brentq

import recipsim
from recipsim import Vessel


def separation(case, model):
    return recipsim.run(case, model=model).summary["separation"]


def starved(gas):
    """With vapour at the pump, the strainer passes only 80 % of the swept flow."""
    k = 2 * G * 12.9 / (0.8 * 3 * area(0.07) * 0.1 * 200 / 60 / area(0.1)) ** 2
    pump = piston(0.07, 0.1, 200, cylinders=3, connecting_rod=0.25, dead_volume=8e-4, free_gas=gas)
    return textbook(sump=tank(5), suction=pipe(3, 0.1, k=k, wave_speed=1300), pump=pump, top=tank(300))


@pytest.mark.parametrize("model", ["rigid", "elastic"])
@pytest.mark.parametrize("gas", [0, 1e-5, 5e-4, 0.01, 0.05, 0.2])
def test_a_starved_pump_separates_whatever_its_gas(model, gas):
    summary = recipsim.run(starved(gas), model=model).summary
    assert summary["separation"]["occurs"]
    assert 0.3 < summary["components"]["pump"]["discharge_coefficient"] < 0.81


def test_a_starved_pump_fails_the_suction_check_and_shows_in_a_sweep():
    assert not recipsim.pulsation(starved(5e-4)).summary["study"]["suction"]["passes"]
    found = recipsim.sweep(starved(5e-4), {"pump.speed": ["50 rpm", "200 rpm"]}, model="rigid", workers=1)
    assert found.results["separation.occurs"].tolist() == [0, 1]


@pytest.mark.parametrize("gas", [5e-4, 0.02, 0.1, 0.2])
def test_a_gassy_chamber_on_an_ordinary_lift_has_not_separated(gas):
    parts = {"suction": pipe(6, 0.1, darcy=0.03, k=2), "vessel": Vessel(gas_volume=0.05)}
    case = textbook(sump=tank(-4), **parts, pump=piston(dead_volume=1e-3, free_gas=gas), top=tank(30))
    found = separation(case, "rigid")
    assert (found["occurs"], found["incipient"]) == (False, False)


def test_a_cavity_separates_at_a_hundredth_of_the_stroke():
    """The valve opens late, at a piston speed v. The column then gains at a, and the gap peaks near v²/2(a − ẍ)."""

    def share(rpm):
        speed, pull = omega(rpm), 9.9 * G / 0.3 * area(0.06) / area(0.08)
        opening = acos(1 - 1e-3 * np.expm1(1000 * G * 1998 / 2.2e9) / area(0.08) / 0.055)
        time = np.linspace(0, 0.02, 2000)
        return (0.055 * (np.cos(opening) - np.cos(opening + speed * time)) - pull * time**2 / 2).max() / 0.11

    pump = piston(0.08, 0.11, 100, dead_volume=1e-3)
    case = textbook(sump=tank(2), suction=pipe(0.3, 0.06), pump=pump, top=tank(2000), run={"free_gas": 0})
    limit = recipsim.separation_speed(case.replace({"fluid.bulk_modulus": 2.2e9}), model="rigid").summary
    assert limit["max_speed_rpm"] == approx(brentq(lambda rpm: share(rpm) - 0.01, 100, 500), rel=0.02)
    assert limit["incipient_speed_rpm"] < limit["max_speed_rpm"] / 4


def test_a_dead_volume_does_not_raise_the_limit_past_the_textbooks():
    """There the column cannot follow the piston at all, which is no dip as a valve opens."""
    case = textbook(sump=tank(-3), suction=pipe(6, 0.1), pump=piston(dead_volume=1e-4), top=tank(10))
    assert recipsim.separation_speed(case, model="rigid").max_speed_rpm == approx(
        sqrt(4.9 * G / 0.6) * 30 / pi, rel=0.01
    )


@cache
def triplex_limit(gas=5e-4, rpm=200):
    return recipsim.separation_speed(real_triplex(pump__free_gas=gas, pump__speed=f"{rpm} rpm"), model="rigid")


@pytest.mark.parametrize("gas", [0, 1e-7, 1e-5, 1e-4])
def test_a_trace_of_gas_hardly_moves_a_real_pumps_limits(gas):
    for name in ("max_speed_rpm", "flow_loss_speed_rpm"):
        assert triplex_limit(gas).summary[name] == approx(triplex_limit().summary[name], rel=0.05)


@pytest.mark.parametrize("rpm", [13, 700, 3500])
def test_the_limits_do_not_depend_on_the_speed_that_the_case_states(rpm):
    names = ("max_speed_rpm", "flow_loss_speed_rpm", "safe_bands_rpm", "searched_to_rpm")
    assert [triplex_limit(rpm=rpm).summary[name] for name in names] == [triplex_limit().summary[name] for name in names]
    assert triplex_limit(rpm=rpm).summary["at_speed"]["separates"] == (rpm == 3500)


def test_runs_at_fixed_speeds_bear_the_limits_out():
    limit = triplex_limit(0).summary

    def at(name, factor):
        case = real_triplex(pump__free_gas=0, pump__speed=f"{factor * limit[name]} rpm")
        return recipsim.run(case, model="rigid").summary

    assert [at("max_speed_rpm", factor)["separation"]["occurs"] for factor in (0.99, 1.01)] == [False, True]
    assert [at("incipient_speed_rpm", factor)["separation"]["incipient"] for factor in (0.8, 1.2)] == [False, True]
    slow, lossy = (
        at("flow_loss_speed_rpm", factor)["components"]["pump"]["discharge_coefficient"] for factor in (0.05, 1)
    )
    assert (lossy / slow, limit["flow_loss_cause"]) == (approx(0.97, abs=1e-3), "late valves")


def test_the_summary_leads_with_the_limit_that_comes_first(command):
    command("example", "industrial-triplex")
    outcome = command("separation", "industrial-triplex.toml", "--model", "rigid", "--plot", "limit.png")
    assert outcome.out.startswith("Flow is lost first") and "late valves" in outcome.out.splitlines()[0]
    titles = [axes.get_title("left") for axes in recipsim.plot(triplex_limit()).axes]
    assert titles == ["Separation margin against speed", "Volumetric efficiency against speed"]


def test_ideal_says_that_its_limit_leaves_out_the_valves(command):
    command("example", "industrial-triplex")
    assert "may limit it far sooner" in command("separation", "industrial-triplex.toml", "--model", "ideal").out


def test_a_disc_that_the_supply_cannot_lift_separates_at_any_speed():
    valve = {"seat": 0.06, "mass": 0.1, "spring_rate": 1000, "preload": 6 * 1000 * G * area(0.06), "max_lift": 0.01}
    case = textbook(sump=tank(-3), pump=piston(dead_volume=1e-3, suction_valve=valve), top=tank(30))
    assert recipsim.separation_speed(case, model="rigid").summary["verdict"] == "always"


@cache
def bare_line():
    """Its quarter wave is at 50 Hz, which order n meets at 3000/n rpm."""
    suction = pipe(5, 0.1, roughness=5e-5, wave_speed=1000)
    pump = piston(0.06, 0.1, 300, cylinders=3, connecting_rod=0.25)
    case = textbook(sump=tank(3), suction=suction, pump=pump, top=tank(200))
    return case, recipsim.separation_speed(case, model="elastic").summary


def test_no_safe_band_holds_a_strong_resonance():
    bands = bare_line()[1]["safe_bands_rpm"]
    assert len(bands) > 2
    assert [order for order in range(6, 37, 6) for slow, fast in bands if slow < 2995 / order < fast] == []


def test_a_run_inside_a_safe_band_does_not_separate():
    (case, limit), random = bare_line(), np.random.default_rng(1)
    for slow, fast in limit["safe_bands_rpm"]:
        for rpm in (fast, *random.uniform(slow or fast / 2, fast, 2)):
            assert not separation(case.replace({"pump.speed": f"{rpm} rpm"}), "elastic")["occurs"], rpm


@pytest.mark.parametrize("gas", [1e-7, 3e-7, 1e-5])
def test_gas_in_the_pipes_does_not_hide_the_overshoot(gas):
    """The first wave of a stroke reaches twice the acceleration head, which here is a fifth more than there is."""
    suction, rpm = pipe(8, 0.1, roughness=0, wave_speed=1000), sqrt(1.2 * 5.9 / 2 * G / 0.8) * 30 / pi
    case = textbook(sump=tank(-2), suction=suction, pump=piston(rpm=rpm), top=tank(30), run={"free_gas": gas})
    assert separation(case.replace({"fluid.viscosity": "100 cSt"}), "elastic")["occurs"]
