"""Trips and starts through the four quadrants."""

from math import pi, sqrt

import numpy as np
import pytest
from builders import CASES, RHO_G, omega, parabola, pipe, resistor, results, tank, textbook
from pytest import approx
from rising_main import INERTANCE, LOSS, integrate

import recipsim
from recipsim import (
    CentrifugalPump,
    Junction,
    Vessel,
)


def test_a_trip_through_all_quadrants_agrees_with_an_independent_integration():
    angles = np.linspace(0, 2 * pi, 181)

    def suter(speed, flow):
        head = 1.3 * speed**2 - 0.3 * flow * abs(flow) * (2 if flow < 0 else 1)
        return head, 0.5 * speed * abs(speed) + 0.5 * (flow**2 if flow < 0 else flow * abs(speed))

    table = np.array([suter(-np.cos(angle), -np.sin(angle)) for angle in angles])
    quadrants = {"angle": [f"{angle} rad" for angle in angles], "head": list(table[:, 0]), "torque": list(table[:, 1])}
    rated = {"flow": 0.1, "head": "50 m", "efficiency": 0.8}
    pump = CentrifugalPump(rated=rated, quadrants=quadrants, speed="1450 rpm", inertia=6, trip=0, check_valve=False)
    case = textbook(
        sump=tank(0), pump=pump, main=pipe(1000, 0.3, darcy=0.02), top=tank(50 - LOSS * 0.01), run={"duration": 30}
    )
    found, slowing = results(case, model="rigid"), RHO_G * 0.1 * 50 / 0.8 / (6 * omega(1450) ** 2)

    def rates(_, state):
        head, torque = suter(state[1], state[0] / 0.1)
        return (50 * head - 50 + LOSS * (0.01 - state[0] * abs(state[0]))) / INERTANCE, -slowing * torque

    flow, speed = integrate(rates, (0.1, 1), 30)
    assert [found["flow_min_m3s"], found["speed_min_rpm"]] == approx([flow.min(), 1450 * speed.min()], rel=1e-3)


def test_two_pumps_lose_power_as_in_chaudhrys_example():
    rated = {"flow": 0.25, "head": "60 m", "efficiency": 0.84}
    pump = CentrifugalPump(rated=rated, speed="1100 rpm", inertia=16.85, trip=0, check_valve=False)
    found = recipsim.run(
        textbook(
            ["sump -> first -> header -> lower -> upper -> top", "sump -> second -> header"],
            sump=tank(0), first=pump, second=pump, header=Junction(), top=tank(59.034),
            run={"duration": 25, "friction": "steady"},
            lower=pipe(450, 0.75, darcy=0.01, wave_speed=900), upper=pipe(550, 0.75, darcy=0.012, wave_speed=1100),
        )
    ).summary["components"]  # fmt: skip
    assert (found["header"]["head_max_m"], found["first"]["speed_min_rpm"]) == approx((87.1, -1529), rel=0.04)
    assert found["header"]["head_min_m"] == approx(5.3, abs=0.5)


def test_a_pump_started_from_rest_reaches_its_operating_point():
    pump = parabola(50, 1e4, 0.07, speed=[(0, "0 rpm"), (2, "1450 rpm")])
    result = recipsim.run(
        textbook(sump=tank(0), pump=pump, main=resistor(5000), top=tank(20), run={"duration": 15}), model="rigid"
    )
    assert result.series["pump.flow"][[0, -1]] == approx([0, sqrt(30 / 1.5e4)], rel=1e-4)


def test_a_users_curve_joins_the_quadrants_without_a_jump():
    case = recipsim.load(
        CASES["centrifugal"], {"pump.inertia": 50, "pump.trip": 0, "run.duration": 0.01, "run.time_step": 1e-3}
    )
    result, steady = recipsim.run(case), results(case, model="steady")
    assert np.ptp(result.series["pump.outlet_head"]) < 0.01
    slowing = np.diff(result.series["pump.speed"])[0] / 1e-3 * pi / 30
    assert -slowing == approx(steady["shaft_power_w"] / omega(2900) / 50, rel=1e-3)


@pytest.mark.parametrize(
    ("kind", "rpm", "shut_off"),
    [(CentrifugalPump, 250, 1.288), (CentrifugalPump, 1470, 1.97), (CentrifugalPump, 2610, 2.75)],
)
def test_a_rated_point_takes_the_curve_of_its_specific_speed(kind, rpm, shut_off):
    pump = kind(rated={"flow": 0.1, "head": "4.64 m", "efficiency": 0.8}, speed=f"{rpm} rpm")
    case = textbook(sump=tank(0), pump=pump, top=tank(4.64))
    assert [results(case)[key] for key in ("flow_m3s", "efficiency")] == approx([0.1, 0.8])
    assert results(case.replace({"top.level": 99}))["head_m"] == approx(4.64 * shut_off, rel=2e-3)


@pytest.mark.parametrize(
    ("rpm", "lowest", "runaway", "backflow"),
    [(1100, 5.143, -1505.8, -0.260), (6340, 4.659, -9992, -0.394), (11250, 3.546, -18575, -0.449)],
)
def test_the_fitted_quadrants_stay_within_a_per_cent_of_the_tables(rpm, lowest, runaway, backflow):
    # The expected figures are those of the same trip with Wylie and Streeter's tables as the pump's own `quadrants`.
    pump = CentrifugalPump(
        rated={"flow": 0.25, "head": "60 m", "efficiency": 0.84}, speed=f"{rpm} rpm", inertia=16.85 * (1100 / rpm) ** 2,
        trip=0, check_valve=False, elevation=-100,
    )  # fmt: skip
    found = recipsim.run(
        textbook(
            ["sump -> first -> header -> lower -> upper -> top", "sump -> second -> header"],
            sump=tank(0, elevation=-100), first=pump, second=pump, header=Junction(elevation=-100),
            lower=pipe(450, 0.75, darcy=0.01, wave_speed=900), upper=pipe(550, 0.75, darcy=0.012, wave_speed=1100),
            top=tank(59.034, elevation=-100), run={"duration": 60, "friction": "steady"},
        )
    ).summary["components"]  # fmt: skip
    extremes = (60 - found["header"]["head_min_m"], found["first"]["speed_min_rpm"], found["first"]["flow_min_m3s"])
    assert extremes == approx((60 - lowest, runaway, backflow), rel=0.01)


@pytest.mark.parametrize("litres", [45, 50, 60])
def test_a_light_rotor_trips_against_a_small_vessel(litres):
    pump = CentrifugalPump(
        rated={"flow": 0.06, "head": "55 m", "efficiency": 0.78}, speed="1480 rpm", inertia=0.3, trip=1
    )
    parts = {"sump": tank(2), "pump": pump, "vessel": Vessel(gas_volume=litres / 1000)}
    main = pipe(1800, 0.25, darcy=0.018, wave_speed=1050)
    summary = recipsim.run(textbook(**parts, main=main, top=tank(48, elevation=30))).summary
    assert summary["components"]["pump"]["final_flow_m3s"] == approx(0, abs=1e-3)
    assert summary["solver"]["volume_balance_error"] == approx(0, abs=1e-3)
