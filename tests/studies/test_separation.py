from math import pi, sqrt

import pytest
from builders import G, area, pipe, piston, tank, textbook, warnings
from pytest import approx

import recipsim
from recipsim import Junction, Vessel


def rpm_for(head, length, diameter):
    """The speed at which the default pump's acceleration head in a pipe reaches the given head."""
    return sqrt(head * G / length * area(diameter) / area(0.1) / 0.1) * 30 / pi


def test_each_side_has_its_own_limit():
    case = textbook(sump=tank(-3), suction=pipe(6, 0.08), pump=piston(), main=pipe(25, 0.06), top=tank(20))
    limit = recipsim.separation_speed(case).summary
    suction, delivery = limit["sides"]["suction"], limit["sides"]["delivery"]
    assert suction["max_speed_rpm"] == approx(rpm_for(7.9 - 3, 6, 0.08))
    assert delivery["max_speed_rpm"] == approx(rpm_for(7.9 + 20, 25, 0.06))
    assert (suction["crank_angle_deg"], delivery["crank_angle_deg"]) == (0, 360)
    assert (limit["verdict"], limit["component"], limit["stroke"]) == ("when fast", "pump", "delivery")
    assert limit["max_speed_rpm"] == delivery["max_speed_rpm"]


def test_the_top_of_a_riser_separates_before_the_cylinder():
    case = textbook(
        sump=tank(0), pump=piston(), riser=pipe(20, 0.05), bend=Junction(elevation=20),
        level=pipe(30, 0.05), top=tank(20, elevation=20),
    )  # fmt: skip
    limit = recipsim.separation_speed(case).summary
    assert (limit["max_speed_rpm"], limit["component"]) == (approx(rpm_for(7.9, 30, 0.05)), "bend")


def test_the_joint_between_two_pipes_is_checked_though_it_has_no_name():
    case = textbook(sump=tank(0), pump=piston(), wide=pipe(20, 0.5), narrow=pipe(5, 0.02), top=tank(25, elevation=25))
    limit = recipsim.separation_speed(case).summary
    assert (limit["max_speed_rpm"], limit["component"]) == (approx(rpm_for(7.9 + 5, 5, 0.02)), "wide")


def test_heavy_friction_moves_the_limit_from_the_dead_centre_into_the_stroke():
    # a·cos θ + f·sin² θ peaks at cos θ = a/2f, where it is f + a²/4f. Here f = a, so θ = 60°.
    k = 2 * 6 / 0.1
    case = textbook(sump=tank(-3), suction=pipe(6, 0.1, k=k), pump=piston(), top=tank(20))
    limit = recipsim.separation_speed(case).summary
    assert limit["max_speed_rpm"] == approx(rpm_for((7.9 - 3) / 1.25, 6, 0.1))
    assert limit["crank_angle_deg"] == approx(60)


def test_another_cylinder_can_be_the_one_that_separates():
    case = textbook(
        sump=tank(-3), suction=pipe(6, 0.08), pump=piston(cylinders=2, phases=["0 deg", "60 deg"]), top=tank(20)
    )
    limit = recipsim.separation_speed(case).summary
    # As the second starts its suction stroke, the first still adds cos 60°.
    assert (limit["max_speed_rpm"], limit["crank_angle_deg"]) == approx((rpm_for(4.9 / 1.5, 6, 0.08), 60))


def test_a_lift_above_the_atmosphere_separates_at_any_speed():
    limit = recipsim.separation_speed(textbook(sump=tank(-9), suction=pipe(10, 0.1), pump=piston(), top=tank(5)))
    assert (limit.max_speed_rpm, limit.summary["verdict"], limit.summary["stroke"]) == (0, "always", "suction")


def test_without_pipes_nothing_separates():
    limit = recipsim.separation_speed(textbook(sump=tank(-2), pump=piston(), top=tank(5)))
    assert (limit.max_speed_rpm, limit.summary["verdict"]) == (None, "never")


def test_a_siphon_holds_only_once_friction_lifts_the_head_at_its_summit():
    case = textbook(
        sump=tank(0), pump=piston(), vessel=Vessel(), up=pipe(20, 0.05), summit=Junction(elevation=15),
        down=pipe(20, 0.05, k=50), top=tank(5),
    )  # fmt: skip
    limit = recipsim.separation_speed(case).summary
    flow = area(0.05) * sqrt(2 * G * (15 - 5 - 7.9) / 50)
    assert (limit["verdict"], limit["max_speed_rpm"], limit["component"]) == ("when slow", 0, "summit")
    assert limit["safe_bands_rpm"] == [[approx(flow / (area(0.1) * 0.2) * 60), None]]


def test_a_liquid_that_boils_in_its_tank_is_safe_while_the_tank_stands_high_enough():
    case = textbook(
        limit="0.25 m",
        sump=tank(4, elevation=4, pressure="0.25 m abs"),
        suction=pipe(6, 0.08),
        pump=piston(),
        top=tank(20),
    )
    assert recipsim.separation_speed(case).max_speed_rpm == approx(rpm_for(4, 6, 0.08))


@pytest.mark.parametrize(("rpm", "is_hidden"), [(22, False), (26, True)])
def test_a_main_left_lying_flat_is_flagged_just_when_a_riser_would_separate(rpm, is_hidden):
    # Risen at once to 20 m, its last 30 m would separate at 24.3 rpm.
    case = textbook(sump=tank(0), pump=piston(rpm=rpm), main=pipe(50, 0.05), top=tank(20))
    own = [line for line in warnings(case).splitlines() if line.startswith("The default elevation of top")]
    assert bool(own) == is_hidden
    assert "default elevation" not in warnings(case.replace({"top.elevation": 0}))


def test_run_reports_the_same_limit():
    case = recipsim.load(recipsim.examples()["high-point"])
    in_run = recipsim.run(case).summary["separation"]["speed_limit"]
    assert in_run.items() <= recipsim.separation_speed(case).summary.items()


def test_a_trial_speed_that_pulls_a_vessel_below_a_vacuum_just_separates():
    """Behind a large vessel only friction counts, and the search goes on until it takes far more than all the head."""
    suction, flow = pipe(10, 0.03, k=40), area(0.1) * 0.2 / 60
    case = textbook(sump=tank(0), suction=suction, vessel=Vessel(gas_volume=0.5), pump=piston(rpm=20), top=tank(20))
    expected = sqrt(7.9 * 2 * G / 40) * area(0.03) / flow
    assert recipsim.separation_speed(case, model="rigid").max_speed_rpm == approx(expected, rel=0.01)
