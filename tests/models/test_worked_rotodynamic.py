"""Worked problems on systems and rotodynamic machines, from teaching texts, with misprints worked again."""

from math import sqrt

import pytest
from builders import RHO_G, G, area, pipe, results, tank, textbook
from pytest import approx
from scipy.optimize import brentq

import recipsim
from recipsim import CentrifugalPump
from recipsim.hydraulics import cavitation, power, similarity, triangles
from recipsim.hydraulics.readings import Gauge, best_point, net_head, reduce_test, turbine_type
from recipsim.hydraulics.triangles import Triangle

FOOT, GPM = 0.3048, 6.30902e-5


def duty(head, **pump):
    return results(textbook(sump=tank(0), pump=CentrifugalPump(**pump), top=tank(head)))


def test_friction_fittings_and_exit_add_up_to_153_mm():
    def loss(**keys):
        line = pipe(275, "4 in", **keys)
        return results(textbook(sump=tank(0), pump=CentrifugalPump(flow="100 m3/day"), main=line, top=tank(0)))[
            "head_m"
        ]

    assert [loss(darcy=0.05), loss(k=12), loss(k=1)] == approx([0.140, 0.0125, 0.00104], rel=5e-3)
    assert loss(darcy=0.05, k=13) == approx(0.153, abs=0.0015)  # the sum of the rounded parts


def test_total_dynamic_head_power_and_specific_speed():
    five_metres = 5 * 2 * G / (0.025 / area(0.075)) ** 2
    pump = CentrifugalPump(flow="25 L/s", efficiency=0.7, speed="1500 rpm")
    found = results(textbook(sump=tank(0), pump=pump, main=pipe(10, 0.075, k=five_metres + 1), top=tank(1)))
    assert [found["head_m"], found["shaft_power_w"], found["specific_speed_us"]] == approx([7.63, 2670, 2668], rel=2e-3)


def test_water_shaft_and_motor_power():
    found = duty(50, flow="1.89 m3/min", efficiency=0.8, motor_efficiency=0.8)
    assert [found[f"{name}_w"] for name in ("water_power", "shaft_power", "motor_input")] == approx(
        [15.4e3, 19.3e3, 24.1e3], abs=55
    )
    assert found["motor_rating_w"] == approx(1.15 * found["shaft_power_w"])


def test_a_station_for_200_000_people():
    flow = power.size_station(200_000, 0.135).flow
    found = duty(22, flow=flow, efficiency=0.7, motor_efficiency=0.9)
    assert [flow * 60, found["water_power_w"], found["motor_input_w"]] == approx([18.75, 67.4e3, 107e3], rel=1e-3)


def test_energy_and_its_monthly_cost():
    found = duty(360e3 / RHO_G, flow="750 m3/day", efficiency=0.6, motor_efficiency=0.85, price_per_kwh=0.015)
    assert (found["motor_input_w"], 30 * found["cost_per_day"]) == (approx(6100, abs=50), approx(66, abs=0.5))


def test_pump_efficiency_is_the_product_of_its_parts():
    assert power.pump_efficiency(0.8, 0.96, 0.92) == approx(0.70656)


def test_euler_torque():
    outlet, rpm = Triangle.from_blade_angle(9, 1.5, 30), 9 / triangles.blade_speed(1.2, 1)
    assert triangles.euler_torque(3.4 / 60, rpm, outlet) == approx(217, abs=1)


def test_blade_angle_from_the_manometric_efficiency():
    through = 1.27 / 60 / triangles.radial_flow_area(0.35, 0.0127)
    outlet = Triangle.from_euler_head(triangles.blade_speed(0.35, 1200), through, 272e3 / RHO_G / 0.63, gravity=G)
    assert outlet.blade_angle_deg == approx(32.7, abs=0.06)


def test_efficiencies_of_a_blower():
    outlet = Triangle.from_blade_angle(
        triangles.blade_speed(0.5, 900), 3.1 / triangles.radial_flow_area(0.5, 0.075), 70
    )
    head = 0.033 * 1000 / 1.25
    assert triangles.manometric_efficiency(head, outlet, gravity=G) == approx(0.786, abs=5e-4)
    assert power.water_power(3.1, head, density=1.25, gravity=G) / 1650 == approx(0.608, abs=5e-4)


def test_impeller_size_with_and_without_recovery():
    speeds = [triangles.blade_speed_for_head(19.8, 1.8, 45, recovery, gravity=G) for recovery in (0, 0.4)]
    diameters = [speed / triangles.blade_speed(1, 700) for speed in speeds]
    assert diameters == approx([0.542, 0.471], abs=5e-4)
    assert 9 / 60 / 1.8 / triangles.radial_flow_area(diameters[1], 1, 0.08) == approx(0.061, abs=5e-4)
    assert triangles.casing_recovery(19.8, Triangle.from_blade_angle(speeds[1], 1.8, 45), gravity=G) == approx(0.4)


def test_five_similar_stages_of_433_mm():
    stages = similarity.stage_count(1250, 14.5 / 60, 248, similarity.specific_speed(1700, 2.75 / 60, 24.7))
    size = brentq(lambda size: 24.7 * similarity.similar(1250 / 1700, size).head - 248 / stages, 1, 3)
    assert (stages, 225 * size) == (5, approx(433, abs=1))


def test_a_full_size_pump_from_its_model():
    speed, size = similarity.speed_and_size_ratios(0.45 / 0.05, 117 / 75)
    assert similarity.specific_speed(2950, 0.05, 75, "rev", gravity=G) == approx(0.0778, abs=5e-5)
    assert [2950 * speed, size, duty(117, flow=0.45, efficiency=0.76)["shaft_power_w"]] == approx(
        [1372, 2.68, 680e3], rel=2e-3
    )


def test_a_similar_pump_faster_and_larger():
    ratios = similarity.similar(1750 / 1500, 0.38 / 0.32)
    assert [20 * ratios.flow, 16.8 * ratios.head, 4.5 * ratios.power] == approx([39.1, 32.25, 16.87], rel=1e-3)
    assert similarity.specific_speed(1500, 0.02, 16.8, "us") == approx(1320, abs=1)


def test_three_similar_stages():
    ratios = similarity.similar(1430 / 930, 0.25 / 0.2)
    assert [12.3 * ratios.flow, 3 * 21 * ratios.head] == approx([36.9, 232.7], abs=0.05)


@pytest.mark.parametrize(("diameter", "inlet", "outlet"), [(1.5, 15.1, 48.6), (2, 11.4, 19.5)])
def test_twist_of_an_axial_fans_blades(diameter, inlet, outlet):
    speed, through = 18 * diameter / 2, 5 / triangles.axial_flow_area(2, 1.5)
    assert Triangle(speed, 0, through).blade_angle_deg == approx(inlet, abs=0.06)
    assert Triangle.from_euler_head(speed, through, 17 / 1.2, gravity=G).blade_angle_deg == approx(outlet, abs=0.06)


def test_an_axial_pump():
    assert 1 / triangles.axial_flow_area(0.5, 0.25) == approx(6.79, abs=0.005)
    assert duty(7, flow=1, efficiency=0.84)["shaft_power_w"] == approx(81750)


def test_thomas_number_allows_7_m_of_suction():
    assert cavitation.highest_suction_lift(10.2, 1.2, 0.05 * 40) == approx(7)


@pytest.mark.parametrize(("thoma", "required", "cavitates"), [(0.25, 1.84, False), (0.35, 2.58, True)])
def test_the_second_of_two_pumps_cavitates(thoma, required, cavitates):
    suction = pipe(8, 0.1, k=1.375 * 2 * G / (0.01 / area(0.1)) ** 2)
    case = textbook(sump=tank(-6), suction=suction, pump=CentrifugalPump(flow=0.01, critical_thoma=thoma), top=tank(0))
    summary = recipsim.run(case.replace({"fluid.vapour_pressure": "0.5 m"})).summary
    pump = summary["components"]["pump"]
    assert [pump["head_m"], pump["npsh_available_m"], pump["npsh_required_m"]] == approx(
        [7.375, 2.425, required], abs=5e-3
    )
    assert any("cavitates" in warning for warning in summary["warnings"]) == cavitates
    assert pump["thoma_number"] == approx(2.425 / 7.375)


def test_suction_lift_at_500_m_and_30_degrees():
    suction = pipe(8, 0.1, k=15e3 * 2 / 1000 / (0.01 / area(0.1)) ** 2)
    case = textbook(
        sump=tank(-2), suction=suction, pump=CentrifugalPump(flow=0.01, npsh_required="30 kPa"), top=tank(9)
    )
    site = {"site.atmosphere": None, "site.altitude": 500, "site.weather_allowance": "3.5 kPa"}
    warm = case.replace(site | {"fluid.vapour_pressure": None, "fluid.temperature": "30 degC"})
    assert results(warm)["max_suction_lift_m"] == approx(4.35, abs=0.005)


def test_two_stages_of_93_ft():
    curve = {"flow": [0, "2800 gpm", "4000 gpm"], "head": ["120 ft", "93 ft", "60 ft"], "efficiency": [0, 0.81, 0.7]}
    found = duty(186 * FOOT, curve=curve, stages=2)
    assert (found["flow_m3s"], found["shaft_power_w"]) == (approx(2800 * GPM), approx(121e3, abs=500))


def test_starting_speed_rises_with_an_inlet_of_some_size():
    assert triangles.starting_rpm(9, 0.5, 0.3, gravity=G) == approx(84.6 * 3 / sqrt(0.25 - 0.09), rel=1e-4)


def test_specific_speed_conventions_differ_by_their_known_factors():
    si = similarity.specific_speed(1450, 0.1, 30)
    factors = [similarity.specific_speed(1450, 0.1, 30, name) / si for name in ("metric", "us", "rad")]
    assert factors == approx([7.746, 51.64, 1 / 52.92], rel=2e-4)
    assert [similarity.pump_type(speed) for speed in (25, 147, 261)] == ["radial", "mixed flow", "axial"]


def test_a_model_a_fifth_the_size_runs_25_times_as_fast_for_the_same_reynolds_number():
    assert similarity.model_speed_ratio(0.2) == approx(25)


def test_a_catalogues_vacuum_shrinks_with_altitude_and_heat():
    assert cavitation.allowable_vacuum(6, atmosphere=9.33, vapour=0.74) == approx(6 - 1 - 0.5)


def test_readings_reduce_to_a_head_and_a_best_point():
    inlet, outlet = Gauge(-2 * RHO_G, 0.2), Gauge(20 * RHO_G, 0.1, height=0.5)
    points = [reduce_test(flow, inlet, outlet, 9000, gravity=G) for flow in (0.02, area(0.1) * 4)]
    assert points[1].head == approx(22.5 + (16 - 1) / (2 * G))
    assert best_point(points).at_speed(2)[:3] == approx((2 * points[1].flow, 4 * points[1].head, 72000))


def test_a_turbine_is_impulse_only_if_its_head_is_all_velocity():
    jet, tail, casing = Gauge(0, 0.1), Gauge(0, 0.4), Gauge(3e5, 0.4)
    assert (turbine_type(0.3, jet, tail), turbine_type(0.3, casing, tail)) == ("impulse", "reaction")
    assert net_head(0.3, casing, tail, gravity=G) == approx(3e5 / RHO_G)
