"""Bingham and Herschel-Bulkley liquids, in every model."""

from dataclasses import replace
from math import log10, pi, sqrt

import numpy as np
import pytest
from builders import CASES, G, area, omega, parabola, piston, results, tank, textbook, warnings
from fluids.friction import Colebrook
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import recipsim
from recipsim import Fluid, InputError, Junction, Pipe, SurgeTank, Valve, Vessel
from recipsim.kernels.friction import head_losses
from recipsim.messages import Amount, parts_of
from recipsim.models.network.circuit import build_circuit
from recipsim.studies.base.extremes import follow_to_extremes

DENSITY = 1200
BINGHAM = {"yield_stress": 10.0, "consistency": 0.03, "flow_index": 1.0}
THINNING = {"yield_stress": 4.0, "consistency": 0.6, "flow_index": 0.55}
POWER_LAW = {"yield_stress": 0.0, "consistency": 2.0, "flow_index": 0.35}
THICKENING = {"yield_stress": 6.0, "consistency": 0.01, "flow_index": 1.3}
MUDS = [BINGHAM, THINNING, POWER_LAW, THICKENING]
IN_TIME = ["rigid", "elastic"]


def fluid(**keys):
    return Fluid(name="mud", density=DENSITY, vapour_pressure="3 kPa", bulk_modulus=2e9, **keys)


def plant(mud, layout=None, run=None, **components):
    return replace(textbook(layout, run=run, **components), fluid=fluid(**mud))


def pipe(length=300.0, diameter=0.05, roughness=0.0, **keys):
    return Pipe(length=length, diameter=diameter, roughness=roughness, wave_speed=1000, **keys)


def head_of(stress, length=300.0, diameter=0.05):
    return 4 * stress * length / (DENSITY * G * diameter)


def laminar_flow(mud, stress, diameter=0.05):
    """The integral of Rabinowitsch and Mooney, by quadrature."""
    if stress <= mud["yield_stress"]:
        return 0.0
    rate = lambda at: ((at - mud["yield_stress"]) / mud["consistency"]) ** (1 / mud["flow_index"])  # noqa: E731
    return pi * (diameter / 2 / stress) ** 3 * quad(lambda at: at**2 * rate(at), mud["yield_stress"], stress)[0]


def laminar_stress(mud, flow, diameter=0.05):
    return brentq(lambda stress: laminar_flow(mud, stress, diameter) - flow, mud["yield_stress"], 1e4, xtol=1e-12)


def gravity_line(mud, stress, run=None, **keys):
    return plant(mud, run=run, upper=tank(head_of(stress)), main=pipe(**keys), lower=tank(0))


def flow_at(mud, stress, **keys):
    return results(gravity_line(mud, stress, **keys), "main")["flow_m3s"]


def series(result, name):
    return result.series[name]


@pytest.mark.parametrize("stress", [10.2, 12.0, 20.0])
def test_a_bingham_liquid_follows_buckingham_and_reiner(stress):
    plug = 10 / stress
    expected = pi * 0.025**3 * stress / (4 * 0.03) * (1 - 4 * plug / 3 + plug**4 / 3)
    assert flow_at({"yield_stress": 10, "viscosity": 0.03}, stress) == approx(expected, rel=1e-9)


@pytest.mark.parametrize("mud", MUDS)
def test_laminar_flow_is_the_integral_of_the_rate_of_shear(mud):
    assert flow_at(mud, 12.0) == approx(laminar_flow(mud, 12.0), rel=1e-7)


@pytest.mark.parametrize(("mud", "stress"), [(BINGHAM, 150.0), (THINNING, 120.0), (POWER_LAW, 120.0)])
def test_turbulent_flow_follows_dodge_and_metzner_with_the_slope_at_its_wall_stress(mud, stress):
    velocity = flow_at(mud, stress) / area(0.05)
    index = np.log(1.0001) / np.log(laminar_flow(mud, stress * 1.0001) / laminar_flow(mud, stress))
    consistency = stress / (8 * laminar_flow(mud, stress) / area(0.05) / 0.05) ** index
    reynolds = DENSITY * velocity ** (2 - index) * 0.05**index / (consistency * 8 ** (index - 1))
    fanning = 2 * stress / (DENSITY * velocity**2)
    assert reynolds > 4000
    expected = 4 / index**0.75 * log10(reynolds * fanning ** (1 - index / 2)) - 0.4 / index**1.2
    assert 1 / sqrt(fanning) == approx(expected, rel=1e-4)


@pytest.mark.parametrize("roughness", [0.0, 5e-4])
def test_with_no_yield_stress_and_an_index_of_one_it_is_colebrook(roughness):
    velocity = flow_at({"consistency": 1e-3, "flow_index": 1}, 30.0, roughness=roughness) / area(0.05)
    expected = Colebrook(DENSITY * velocity * 0.05 / 1e-3, roughness / 0.05)
    assert 8 * 30.0 / (DENSITY * velocity**2) == approx(expected, rel=2e-3)


def test_the_loss_rises_without_a_jump_through_the_transition_and_has_the_right_slope():
    chance = np.random.default_rng(0)
    for _ in range(150):
        mud = {"yield_stress": 10 ** chance.uniform(-1, 2.7), "consistency": 10 ** chance.uniform(-3, 1.5)}
        mud["flow_index"], bore = chance.uniform(0.1, 1.5), 10 ** chance.uniform(-2, 0)
        line = gravity_line(mud, 1.0, diameter=bore, roughness=chance.choice([0, 0.01]) * bore)
        flows, (losses, slopes, further) = area(bore) * np.geomspace(1e-3, 30, 400), np.empty((3, 400))
        walls = build_circuit(line).resistances[[0] * 400]
        head_losses(walls, flows * (1 + 1e-7), further, slopes)
        head_losses(walls, flows, losses, slopes)
        assert 0 < np.diff(np.log(losses)).min() < np.diff(np.log(losses)).max() < 0.15
        assert slopes * flows / losses == approx((further / losses - 1) / 1e-7, abs=1e-4)


@pytest.mark.parametrize("mud", [BINGHAM, THINNING])
@pytest.mark.parametrize("share", [0.999, 0.5, -0.9])
def test_below_the_yield_stress_nothing_moves(mud, share):
    assert flow_at(mud, share * mud["yield_stress"]) == 0


@pytest.mark.parametrize("seed", range(12))
def test_each_pipe_of_a_network_flows_by_its_own_drop_or_stands(seed):
    chance, mud, size = np.random.default_rng(seed), MUDS[seed % 4], 4
    parts = {f"n{at}": Junction(demand=chance.choice([0, 0, 1e-4]), elevation=-100) for at in range(size * size)}
    parts |= {f"n{at}": tank(chance.uniform(0, 25), elevation=-100) for at in (0, 6, size * size - 1)}
    ends = [(at, at + 1) for at in range(size * size) if (at + 1) % size]
    ends += [(at, at + size) for at in range(size * size - size)]
    pipes = {f"p{one}_{other}": pipe(chance.uniform(60, 300), chance.uniform(0.03, 0.06)) for one, other in ends}
    layout = [f"n{one} -> p{one}_{other} -> n{other}" for one, other in ends]
    found = recipsim.run(plant(mud, layout, **parts, **pipes)).summary["components"]
    surplus = {name: -getattr(part, "demand", 0) for name, part in parts.items()}
    for (one, other), (name, line) in zip(ends, pipes.items(), strict=True):
        drop, flow = found[f"n{one}"]["head_m"] - found[f"n{other}"]["head_m"], found[name]["flow_m3s"]
        expected = np.sign(drop) * laminar_flow(mud, abs(drop) / head_of(1, line.length, line.bore), line.bore)
        assert flow == approx(expected, rel=1e-6, abs=2e-8)
        surplus[f"n{one}"] -= flow
        surplus[f"n{other}"] += flow
    assert max(abs(surplus[name]) for name, part in parts.items() if isinstance(part, Junction)) < 1e-9


@pytest.mark.parametrize("model", IN_TIME)
@pytest.mark.parametrize(("mud", "stress"), [(BINGHAM, 15.0), (BINGHAM, 7.0), (THINNING, 120.0), (POWER_LAW, 9.0)])
def test_a_steady_start_stays_steady(model, mud, stress):
    case = gravity_line(mud, stress, {"duration": 5}, k=3)
    flow, found = results(case, "main", model="steady")["flow_m3s"], results(case, "main", model=model)
    assert [found["flow_min_m3s"], found["flow_max_m3s"]] == approx([flow, flow], rel=1e-9, abs=1e-15)


@pytest.mark.parametrize("model", IN_TIME)
@pytest.mark.parametrize(("mud", "stress"), [(BINGHAM, 15.0), (THINNING, 120.0), (POWER_LAW, 9.0)])
def test_a_line_that_starts_from_rest_reaches_its_steady_flow(model, mud, stress):
    upper = tank([(0, 0), (1, head_of(stress))])
    result = recipsim.run(plant(mud, run={"duration": 40}, upper=upper, main=pipe(), lower=tank(0)), model=model)
    assert series(result, "main.flow")[-1] == approx(flow_at(mud, stress), rel=1e-3)


@pytest.mark.parametrize("model", IN_TIME)
def test_a_swing_loses_twice_the_yield_head_each_way_and_then_stops_for_good(model):
    """As a mass on a spring with dry friction: from 4.5 yield heads below, to 2.5 above, to rest at 0.5 below."""
    mud, held = {"yield_stress": 0.5, "viscosity": 1e-7}, head_of(0.5)
    supply, column = tank([(0, 5), (0, 5 + 4.5 * held)]), SurgeTank(area=area(0.05) / 5)
    case = plant(mud, run={"duration": 40, "friction": "quasi-steady"}, supply=supply, main=pipe(), column=column)
    levels = (series(recipsim.run(case, model=model), "column.head") - 5) / held
    assert [levels.max(), levels[-1]] == approx([7, 4], rel=0.01)
    assert np.ptp(levels[-len(levels) // 4 :]) < 1e-6


def closed_line(rise, **run):
    supply = tank([(0, 10), (20, 10 + rise)])
    return plant(BINGHAM, run={"duration": 40, **run}, supply=supply, main=pipe(), end=Junction())


def test_a_closed_line_passes_on_only_the_pressure_beyond_its_yield_head():
    held = head_of(10)
    assert results(closed_line(0.7 * held), "end")["head_max_m"] == approx(10, abs=1e-3)
    assert results(closed_line(3 * held), "end")["head_max_m"] == approx(10 + 2 * held, rel=0.02)


@pytest.mark.parametrize("friction", ["quasi-steady", "unsteady"])
def test_after_a_closure_the_line_comes_to_rest_with_pressure_locked_in(friction):
    valve, level = Valve(diameter=0.05, k=1, opening=[(0, 1), (0, 0)]), 100 + head_of(14)
    run = {"duration": 120, "friction": friction}
    result = recipsim.run(
        plant(BINGHAM, run=run, upper=tank(level), main=pipe(), end=Junction(), valve=valve, lower=tank(100))
    )
    heads, flows = series(result, "end.head"), series(result, "main.flow")
    late = slice(len(heads) // 2, None)
    assert heads[1:3].max() - heads[0] == approx(1000 * flows[0] / area(0.05) / G, rel=0.1)
    assert 0.05 * head_of(10) < abs(heads[-1] - level) < head_of(10)
    assert np.ptp(heads[late]) < 1e-3 * head_of(10)
    assert np.abs(flows[late]).max() < 1e-6 * flows[0]
    assert abs(result.summary["solver"]["energy_balance_error"]) < 0.01


def shut_behind_a_shaft(mud):
    valve = Valve(diameter=0.05, k=1, opening=[(1, 1), (3, 0)])
    return plant(mud, upper=tank(60), main=pipe(), shaft=SurgeTank(area=0.002), valve=valve, lower=tank(0))


@pytest.mark.parametrize("model", IN_TIME)
def test_a_run_ends_with_the_surge_and_tells_how_far_the_mud_will_creep(model):
    """The shaft fills until only the yield head is left across the main."""
    plain, found = (
        recipsim.run(shut_behind_a_shaft(mud), model=model).summary for mud in ({"viscosity": 0.03}, THINNING)
    )
    assert found["solver"]["duration_s"] < 2 * plain["solver"]["duration_s"]
    assert not found["solver"]["extremes_are_past"]
    (warning,) = (text for text in found["warnings"] if "still creeps" in text)
    rise = next(part.value for part in parts_of(warning) if isinstance(part, Amount))
    assert found["components"]["shaft"]["head_max_m"] + rise == approx(60 - head_of(4), abs=0.02)


def test_a_study_follows_the_creep_to_its_end():
    found = follow_to_extremes(shut_behind_a_shaft(THINNING), "rigid", is_recorded=False).summary
    assert found["solver"]["extremes_are_past"]
    assert found["components"]["shaft"]["head_max_m"] == approx(60 - head_of(4), rel=0.011)


def test_the_flow_along_a_sloping_pipe_is_that_at_its_ends():
    case = plant(BINGHAM, run={"duration": 1}, upper=tank(40, elevation=30), main=pipe(), lower=tank(10))
    table = recipsim.run(case.replace({"output.points": {"main": ["100 m"]}}), model="elastic").series
    assert table["main.point_1_flow"] == approx(table["main.flow"][0], rel=1e-9)


def simplex(mud=BINGHAM):
    return plant(mud, sump=tank(3), suction=pipe(6.0, 0.075), pump=piston(), delivery=pipe(20.0, 0.075), top=tank(20))


@pytest.mark.parametrize(("model", "error"), [("ideal", 1e-6), ("rigid", 0.02)])
def test_a_stroke_starts_against_the_whole_yield_head(model, error):
    found, ratio = results(simplex(), model=model), (0.1 / 0.075) ** 2
    accelerating, held = 6 / G * ratio * omega(30) ** 2 * 0.1, head_of(10, 6, 0.075)
    fastest = laminar_stress(BINGHAM, area(0.1) * omega(30) * 0.1, 0.075)
    assert found["suction_start_m"] == approx(3 - accelerating - held, abs=error)
    assert found["suction_middle_m"] == approx(3 - head_of(fastest, 6, 0.075), abs=error)
    assert found["suction_end_m"] == approx(3 + accelerating - held, abs=error)


@pytest.mark.parametrize("mud", [BINGHAM, POWER_LAW])
def test_the_friction_work_of_a_pump_is_the_same_with_and_without_waves(mud):
    case = simplex(mud).replace({"run.friction": "quasi-steady"})
    ideal, rigid, elastic = (results(case, "suction", model=one)["friction_power_w"] for one in ["ideal", *IN_TIME])
    assert rigid == approx(ideal, rel=1e-3)
    assert elastic == approx(ideal, rel=0.02)


def test_the_shortcut_finds_the_periodic_state_of_the_plain_march():
    parts = {"sump": tank(3), "pump": piston(rpm=60), "dome": Vessel(gas_volume=0.01), "main": pipe(), "top": tank(20)}
    case = plant(THINNING, **parts)
    quick, plain = (
        recipsim.run(case.replace({"run.method": way}), model="elastic").summary for way in ("auto", "march")
    )
    assert quick["solver"]["periodic"]
    for key in ("head_m", "pressure_swing_pa"):
        assert quick["components"]["dome"][key] == approx(plain["components"]["dome"][key], rel=3e-3)


def test_the_example_keeps_much_of_its_yield_pressure_after_the_pump_has_stopped():
    heads = series(recipsim.run(recipsim.load(CASES["slurry-line"])), "dampener.head")
    assert 0.5 < heads[-1] * 1500 * 9.80665 / (4 * 25 * 1400 / 0.125) < 1
    assert heads[-len(heads) // 5 :] == approx(heads[-1], rel=1e-3)


@pytest.mark.parametrize("unit", ["lbf/100ft2", "lbf/100ft²", "lb/100 ft^2", "lbf/(100 ft2)", "lbs/100 sq ft"])
def test_a_yield_point_in_drillers_units(unit):
    assert fluid(yield_stress=f"20 {unit}", viscosity="15 cP").yield_stress == approx(20 * 0.4788026)


def test_the_apparent_viscosity_is_half_the_reading_at_600_rpm():
    """Drillers take PV = θ600 − θ300 and YP = θ300 − PV. One degree of the dial is 1.067 lbf/100ft²."""
    case = gravity_line({"yield_stress": f"{1.067 * 20} lbf/100ft2", "viscosity": "15 cP"}, 20.0)
    assert recipsim.run(case).summary["fluid"]["viscosity_pas"] == approx((20 + 2 * 15) / 2 * 1e-3, rel=1e-3)


def test_a_stored_result_keeps_the_mud(tmp_path):
    case = gravity_line(THINNING | {"yield_stress": "9 lbf/100ft2"}, 12.0)
    summary = recipsim.run(case, output=tmp_path / "mud.h5").summary
    assert recipsim.run(recipsim.load(tmp_path / "mud.h5")).summary == summary


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fluid.viscosity": "20 cP"}, "viscosity and consistency"),
        ({"fluid.consistency": None}, "consistency: this is missing"),
        ({"fluid.flow_index": None}, "flow_index: this is missing"),
        ({"fluid.flow_index": None, "fluid.consistency": None}, "plastic viscosity"),
        ({"fluid.flow_index": 2}, "at most 1.5"),
        ({"fluid.yield_stress": "-1 Pa"}, "at least 0"),
        ({"main.roughness": None, "main.darcy": 0}, "darcy: this would leave out fluid.yield_stress"),
        ({"main.roughness": None, "main.hazen_williams": 120}, "hazen_williams: this would leave out"),
        ({"run.friction": "steady"}, "friction: .* would leave out"),
    ],
)
def test_what_contradicts_a_mud_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        gravity_line(THINNING, 12.0).replace(changes)


def test_what_the_yield_stress_does_not_reach_is_told():
    valve = Valve(diameter=0.05, k=5)
    assert "this case has none" in warnings(plant(BINGHAM, upper=tank(1), valve=valve, lower=tank(0)))
    pumped = plant(THINNING, sump=tank(0), pump=parabola(40, 1e5, 0.01), main=pipe(), top=tank(0))
    assert "a mud or a slurry lowers head" in warnings(pumped)
