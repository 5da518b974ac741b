from math import pi, sqrt

import pytest
from builders import G, area, omega, parabola, pipe, piston, resistor, tank, textbook
from pytest import approx

import recipsim
from recipsim import CentrifugalPump, InputError, SolveError

CASE = textbook(sump=tank(0), pump=parabola(50, 1e4, 0.07, speed="1450 rpm"), main=resistor(5000), top=tank(20))
RATIO = sqrt((20 + 1.5e4 * 0.03**2) / 50)


def test_speed_for_a_duty_in_the_unit_of_the_case():
    solution = recipsim.solve(CASE, "pump.speed", "pump.flow_m3s", "30 L/s")
    assert (solution.value, solution.unit) == (approx(1450 * RATIO), "rpm")
    assert solution.result.summary["components"]["pump"]["flow_m3s"] == approx(0.03)


def test_a_key_that_the_case_lacks_is_found_in_si():
    solution = recipsim.solve(CASE, "pump.diameter", "pump.flow_m3s", 0.03)
    assert (solution.value, solution.unit) == (approx(0.3 * RATIO), "m")


def test_a_target_of_no_flow_finds_where_the_flow_ends():
    assert recipsim.solve(CASE, "top.level", "pump.flow_m3s", 0).value == approx(50)


def test_greatest_suction_lift_and_least_diameter():
    pump = CentrifugalPump(flow=0.02, npsh_required="4 m")
    case = textbook(sump=tank("-5 ft"), suction=pipe(12, "100 mm", k=3), pump=pump, top=tank(20))
    loss = 3 * (0.02 / area(0.1)) ** 2 / (2 * G)
    assert recipsim.solve(case, "sump.level", "pump.npsh_margin_m", 0).value * 0.3048 == approx(loss + 4 - 10.05)
    least = sqrt(4 / pi * 0.02 / sqrt((10.05 - 4 - 1.524) * 2 * G / 3))
    assert recipsim.solve(case, "suction.diameter", "pump.npsh_margin_m", 0).value == approx(1000 * least)


def test_in_the_ideal_model():
    case = textbook(sump=tank(-3), suction=pipe(6, 0.1), pump=piston(), top=tank(20))
    longest = 4.9 * G / (omega(30) ** 2 * 0.1)
    assert recipsim.solve(case, "suction.length", "separation.margin_m", 0).value == approx(longest)
    assert recipsim.solve(case, "suction.length", "separation.speed_limit.max_speed_rpm", 60).value == approx(
        longest / 4
    )


def test_a_count_is_the_first_that_passes_the_target():
    assert recipsim.solve(CASE.replace({"top.level": 160}), "pump.stages", "pump.flow_m3s", 0.035).value == 5


def test_a_target_out_of_reach_names_the_range():
    with pytest.raises(SolveError, match=rf"ranges from 0\S* to {sqrt(30 / 1e4):.5g}"):
        recipsim.solve(CASE, "main.k", "pump.flow_m3s", 0.1)


def test_a_key_left_at_its_default_is_searched_on_its_own_scale():
    assert recipsim.solve(CASE, "top.pressure", "pump.flow_m3s", 0.03).value == approx((30 - 1.5e4 * 0.03**2) * 9810)


def test_a_pipe_of_nominal_size_gives_its_least_bore():
    case = textbook(high=tank(2), main=recipsim.Pipe(length=50, nominal_size="DN100", darcy=0, k=4), low=tank(0))
    assert area(recipsim.solve(case, "main.diameter", "main.flow_m3s", 0.05).value / 1e3) == approx(0.05 / sqrt(G))


def test_between_confines_the_search():
    with pytest.raises(SolveError, match="From 1300 to 1500 rpm"):
        recipsim.solve(CASE, "pump.speed", "pump.flow_m3s", 0.03, between=(1300, "25 Hz"))


@pytest.mark.parametrize(
    ("vary", "target", "words"),
    [
        ("pump.sped", "pump.flow_m3s", 'Did you mean "speed"'),
        ("pump.speed", "pump.flow_m3", 'Did you mean "flow_m3s"'),
        ("pump.curve", "pump.flow_m3s", "one number"),
        ("pump.speed", "separation.occurs", "not a number"),
    ],
)
def test_bad_requests(vary, target, words):
    with pytest.raises(InputError, match=words):
        recipsim.solve(CASE, vary, target, 0.03)
