"""Lift pumps, cams and lost motion, against closed forms."""

from math import acos, degrees, pi, radians, sqrt, tau

import numpy as np
import pytest
from builders import CASES, RHO_G, G, area, omega, pipe, piston, results, tank, textbook, warnings
from pytest import approx

import recipsim
from recipsim import InputError
from recipsim.models.reciprocating.stroke import stroke_law
from recipsim.studies.base.uncertainty import ends_of_estimates

IN_COLUMNS = ("ideal", "rigid")
# The share of a stroke against the share of its time, and the greatest second derivative of that.
CAMS = {
    "harmonic": (lambda u: (1 - np.cos(pi * u)) / 2, pi**2 / 2),
    "cycloid": (lambda u: u - np.sin(tau * u) / tau, tau),
    "polynomial": (lambda u: 10 * u**3 - 15 * u**4 + 6 * u**5, 10 / sqrt(3)),
    "parabola": (lambda u: np.where(u < 0.5, 2 * u**2, 1 - 2 * (1 - u) ** 2), 4),
}


def cam(name, out=180, turn=180, back=360, *, step=5, digits=6, noise=0.0):
    """It draws until `out`, rests until `turn`, and delivers until `back`."""
    angles, law = np.arange(0, 360, step), CAMS[name][0]
    shares = law((angles / out).clip(0, 1)) - law(((angles - turn) / (back - turn)).clip(0, 1))
    shares = (shares + noise * np.random.default_rng(1).normal(size=len(angles))).round(digits)
    return [[f"{angle} deg", float(share)] for angle, share in zip(angles, shares, strict=True)]


def plant(level=12, length=12, **keys):
    return textbook(
        sump=tank(-2),
        suction=pipe(5, 0.05, wave_speed=1000),
        pump=piston(0.075, 0.2, **{"rpm": 20} | keys),
        delivery=pipe(length, 0.05, wave_speed=1000),
        reservoir=tank(level),
    )


def column(length, acceleration):
    """The head that gives the piston of `plant` that acceleration."""
    return length / G * 2.25 * acceleration


@pytest.mark.parametrize("model", IN_COLUMNS)
def test_a_bucket_pulls_both_columns_and_its_rod_pushes_on_the_way_down(model):
    found, rod = results(plant(acting="lift", piston_rod=0.02), model=model), area(0.02)
    full, peak = area(0.075), 0.1 * omega(20) ** 2
    above = 12 + column(12, peak) * (1 - rod / full)
    assert found["flow_m3s"] == approx(full * 0.2 / 3, rel=1e-4)
    assert found["flow_max_m3s"] == approx((full - rod) * 0.1 * omega(20), rel=1e-4)
    assert found["rod_tension_max_n"] == approx(RHO_G * (full * (2 + column(5, peak)) + (full - rod) * above), rel=1e-3)
    assert found["rod_compression_max_n"] == approx(RHO_G * rod * (12 + column(12, peak) * rod / full), rel=2e-3)
    assert found["indicated_power_w"] == approx(RHO_G * found["flow_m3s"] * 14, rel=1e-3)


def test_the_columns_of_a_lift_pump_coast_as_one():
    """They leave the bucket when it slows faster than the static head slows them, and then slow evenly."""
    case, speed = plant(level=-0.5, acting="lift", rpm=30), omega(30)
    slowing = 1.5 / column(17, 1)
    leaves = acos(-slowing / (0.1 * speed**2))
    travel = 0.1 * (1 - np.cos(leaves)) + (0.1 * speed * np.sin(leaves)) ** 2 / (2 * slowing)
    assert results(case, model="rigid")["discharge_coefficient"] == approx(travel / 0.2, rel=2e-3)
    assert "coast" in warnings(case)


def test_a_leak_past_a_bucket_runs_back_under_the_whole_head():
    case = textbook(sump=tank(-2), pump=piston(acting="lift", piston_leak=1e-5), spout=tank(8))
    # Near a dead centre, it passes only what the bucket displaces.
    swept = area(0.1) * 0.1 * omega(30) * np.sin(np.linspace(0, pi, 2001))
    lost = np.minimum(swept, 1e-5 * sqrt(2 * G * 10)).mean() / 2
    assert results(case, model="rigid")["flow_m3s"] == approx(area(0.1) * 0.1 - lost, rel=1e-3)


@pytest.mark.parametrize(
    "keys",
    [{"acting": "lift", "piston_rod": 0.02}, {"motion": cam("cycloid", 120, 150)}],
    ids=["lift", "cam"],
)
def test_the_shortcut_through_like_cylinders_agrees_with_the_march(keys):
    case = plant(cylinders=3, dead_volume=1e-3, **keys).replace({"suction.k": 30, "delivery.k": 30})
    quick, marched = (results(one, model="rigid") for one in (case, case.replace({"run.method": "march"})))
    for key in ("flow_m3s", "rod_tension_max_n", "outlet_head_max_m"):
        assert quick[key] == approx(marched[key], rel=5e-3)


@pytest.mark.parametrize("model", IN_COLUMNS)
@pytest.mark.parametrize("name", CAMS)
@pytest.mark.parametrize("back", [(170, 330), (120, 360)], ids=["dwells", "none"])
def test_a_quick_stroke_has_the_acceleration_head_of_its_law(back, name, model):
    found = results(plant(motion=cam(name, 120, *back), rpm=15), model=model)
    head = column(5, 0.2 * CAMS[name][1] * (omega(15) / radians(120)) ** 2)
    assert -2 - found["inlet_head_min_m"] == approx(head, rel=0.015)
    assert found["flow_m3s"] == approx(area(0.075) * 0.2 / 4, rel=1e-3)
    assert found["indicated_power_w"] == approx(RHO_G * found["flow_m3s"] * 14, rel=2e-3)
    assert found["suction_valve_lag_deg"] == approx(0, abs=0.5)


@pytest.mark.parametrize("model", [*IN_COLUMNS, "elastic"])
def test_a_cranks_own_points_give_the_cranks_results_wherever_they_start(model):
    angles = np.radians(np.arange(0, 360, 5) - 62.0)
    shares = (1 - np.cos(angles) + 4 * (1 - np.sqrt(1 - np.sin(angles) ** 2 / 16))) / 2
    points = [[f"{5 * at} deg", float(share)] for at, share in enumerate(shares)]
    keys = {"acting": "double", "piston_rod": 0.02, "rpm": 10}
    rough = {"suction.k": 30, "delivery.k": 30}
    cases = (plant(motion=points, **keys), plant(connecting_rod=0.4, **keys))
    found, expected = (results(case.replace(rough), model=model) for case in cases)
    for key in ("inlet_head_min_m", "outlet_head_max_m", "suction_middle_m", "delivery_middle_m", "torque_max_nm"):
        assert found[key] == approx(expected[key], rel=0.01)


@pytest.mark.parametrize("name", CAMS)
@pytest.mark.parametrize("errors", [{"digits": 3}, {"step": 2, "noise": 0.002}, {"step": 0.25, "noise": 0.005}])
def test_the_acceleration_of_rough_points_is_not_noise(name, errors):
    """Second differences of these points are out by 2 to 2,000 times the peak."""
    law = stroke_law(piston(stroke=1.0, motion=cam(name, 120, 170, **errors)))
    peak = max(law.at(angle)[2] for angle in np.linspace(0, radians(120), 240))
    assert 0.9 < peak / (CAMS[name][1] / radians(120) ** 2) < 1.3


def test_a_stroke_of_which_only_the_ends_are_given_is_harmonic_and_warned_of():
    case = plant(motion=[["0 deg", 0], ["90 deg", 1], ["200 deg", 1], ["360 deg", 0]], rpm=10)
    assert results(case)["suction_acceleration_head_m"] == approx(column(5, 0.1 * omega(20) ** 2), rel=0.01)
    assert "too far apart" in warnings(case)


def test_a_few_uneven_points_are_passed_without_turning_back():
    points = {0: 0, 15: 0.57, 105: 0.63, 305: 1, 360: 0}
    law = stroke_law(piston(stroke=1.0, motion=[[f"{angle} deg", share] for angle, share in points.items()]))
    assert [law.at(radians(angle))[0] for angle in points] == approx(list(points.values()), abs=2e-3)
    assert min(law.at(radians(angle))[1] for angle in range(1, 305)) >= 0


def test_points_that_hide_a_step_in_speed_or_are_noisy_are_warned_of():
    even = [[f"{angle} deg", 1 - abs(angle / 180 - 1)] for angle in range(0, 361, 5)]
    assert "too far apart" in warnings(plant(motion=even))
    assert "were smoothed" in warnings(plant(motion=cam("cycloid", step=1, noise=0.002)))
    assert "motion" not in warnings(plant(motion=cam("cycloid")))


@pytest.mark.parametrize("name", CAMS)
@pytest.mark.parametrize("errors", [{"step": 15, "noise": 0.003}, {"step": 20, "noise": 0.005}])
def test_a_few_noisy_points_are_warned_of(name, errors):
    assert "pump.motion" in warnings(plant(motion=cam(name, **errors)))


@pytest.mark.parametrize("name", CAMS)
@pytest.mark.parametrize("step", [5, 10])
def test_one_mistyped_point_is_warned_of_and_a_true_table_is_not(name, step):
    points = cam(name, step=step, digits=4)
    assert "pump.motion" not in warnings(plant(motion=points))
    points[60 // step][1] += 0.005
    assert "pump.motion" in warnings(plant(motion=points))


@pytest.mark.parametrize("acting", ["single", "double"])
def test_a_stroke_in_a_quarter_turn_gets_the_valves_of_a_crank_at_twice_the_speed(acting):
    keys = {"design": "plunger", "acting": acting}
    quick = piston(0.05, 0.06, 150, motion=cam("harmonic", 90, 90), **keys)
    slow, fast = (piston(0.05, 0.06, rpm, **keys) for rpm in (150, 300))
    for name, crank in (("suction_valve", fast), ("delivery_valve", fast if acting == "double" else slow)):
        for key in ("seat", "preload", "max_lift"):
            assert getattr(getattr(quick, name), key) == approx(getattr(getattr(crank, name), key), rel=0.01)
    assert quick.valve_speed_limit == approx(fast.valve_speed_limit / 2, rel=0.01)


def test_a_saved_cam_has_one_point_a_line(tmp_path):
    recipsim.save(case := recipsim.load(CASES["cam-pump"]), tmp_path / "cam.toml")
    assert '    ["60 deg", 0.5],\n' in (tmp_path / "cam.toml").read_text()
    assert recipsim.load(tmp_path / "cam.toml").pistons == case.pistons


def test_a_cam_has_no_rod_to_miss_or_to_doubt_and_scales_the_institutes_head():
    case = plant(motion=cam("cycloid"), design="plunger", cylinders=3)
    assert "connecting_rod" not in warnings(plant(motion=cam("cycloid"), cylinders=3))
    assert not any("connecting_rod" in str(deviation) for deviation in ends_of_estimates(case))
    heads = [results(plant(**keys))["hi_acceleration_head_m"] for keys in ({"motion": cam("cycloid", 90)}, {})]
    assert heads[0] / heads[1] == approx(tau / (pi / 2) ** 2 / 0.6, rel=0.01)


def test_a_cam_that_starts_quickly_is_not_called_safe_from_waves():
    """Its acceleration has no step, but rises before the wave is back."""
    case = textbook(
        sump=tank(-2),
        suction=pipe(60, 0.1, wave_speed=300),
        pump=piston(0.03, 0.05, motion=cam("cycloid", 90)),
        top=tank(30),
    )
    found = recipsim.run(case).summary
    head = found["components"]["pump"]["suction_acceleration_head_m"]
    assert found["separation"]["margin_m"] - found["separation"]["wave_margin_m"] > head


@pytest.mark.parametrize("model", IN_COLUMNS)
@pytest.mark.parametrize("setting", [0.02, 0.3, 0.8])
def test_lost_motion_sweeps_its_share_and_is_picked_up_at_speed(setting, model):
    case = textbook(drum=tank(2), pump=piston(stroke_setting=setting, lost_motion=True), main=tank(60))
    found = results(case, model=model)
    fastest = 0.1 * omega(30) * (2 * sqrt(setting * (1 - setting)) if setting < 0.5 else 1)
    assert found["flow_m3s"] == approx(setting * area(0.1) * 0.1, rel=1e-4)
    assert found["flow_max_m3s"] == approx(area(0.1) * fastest, rel=0.01)
    assert found["indicated_power_w"] == approx(RHO_G * found["flow_m3s"] * 58, rel=1e-3)


def test_lost_motion_keeps_the_full_crank_and_works_on_a_cam():
    keys = {"stroke_setting": 0.5, "lost_motion": True}
    # With a rod of four radii, the piston is halfway when the cosine is an eighth.
    assert stroke_law(piston(connecting_rod=0.4, **keys)).strokes[0].end == approx(acos(1 / 8))
    out, back = stroke_law(piston(motion=cam("cycloid", 120, 160), **keys)).strokes
    assert (degrees(out.end), degrees(back.start)) == approx((60, 260), abs=0.05)


def picked_up(end):
    pump = piston(0.02, 0.02, 60, stroke_setting=0.3, lost_motion=True)
    return textbook(drum=tank(2), pump=pump, line=pipe(200, 0.02, wave_speed=1000), end=end)


def test_a_pick_up_sends_the_joukowsky_head_into_a_line():
    found = recipsim.run(picked_up(recipsim.AnechoicEnd(pressure="60 m"))).summary
    wave = 1000 / G * 2 * omega(60) * 0.01 * sqrt(0.3 * 0.7)
    pump = found["components"]["pump"]
    assert found["model"] == "elastic"
    assert pump["outlet_head_max_m"] - pump["outlet_head_min_m"] == approx(wave, rel=0.02)


@pytest.mark.parametrize("model", IN_COLUMNS)
def test_rigid_columns_refuse_a_pick_up(model):
    case = picked_up(tank(60))
    for study in (recipsim.run, recipsim.separation_speed):
        with pytest.raises(InputError, match=r"lost_motion.*no finite head"):
            study(case, model=model)
    assert recipsim.run(case.replace({"pump.stroke_setting": 1}), model=model).summary["model"] == model


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"motion": cam("cycloid"), "connecting_rod": 0.5}, "motion and connecting_rod"),
        ({"lost_motion": True, "acting": "lift"}, "lost_motion and acting"),
        ({"lost_motion": True, "acting": "double"}, "lost_motion and acting"),
        ({"lost_motion": True, "stroke_setting": 0.3, "connecting_rod": 0.08}, "longer than the crank"),
        ({"motion": cam("cycloid")[:37]}, "span only 180"),
        ({"motion": cam("cycloid")[::-1]}, "rising order"),
        ({"motion": [*cam("cycloid"), ["400 deg", 0]]}, "one turn only"),
        ({"motion": [["0 deg", 0], ["180 deg", 0.5], ["360 deg", 1]]}, "must close"),
        ({"motion": [[angle, 30 * share] for angle, share in cam("cycloid")]}, "from 0 to 30"),
        ({"motion": [[f"{angle} deg", np.sin(radians(angle)) ** 2] for angle in range(0, 360, 5)]}, "several lobes"),
        ({"motion": [0, 1, 0]}, "pairs"),
    ],
)
def test_keys_that_cannot_hold_are_refused_by_name(keys, complaint):
    with pytest.raises(InputError, match=complaint):
        piston(**keys)


@pytest.mark.parametrize(
    ("heading", "scale", "zero"), [("Travel (mm)", 25, 3), ("Stroke (%)", 100, 0), ("share", 1, 0)]
)
def test_a_motion_from_a_file_is_stored_with_the_result(tmp_path, heading, scale, zero):
    rows = [f"{angle.split()[0]};{zero + scale * share:.6f}".replace(".", ",") for angle, share in cam("cycloid")]
    (tmp_path / "cam.csv").write_text("\n".join([f"Cam angle (deg);{heading}", *rows]))
    text = CASES["cam-pump"].read_text()
    text = text[: text.index("motion = [")] + 'motion = { file = "cam.csv" }\n' + text[text.index("[line]") :]
    (tmp_path / "case.toml").write_text(text)
    found = recipsim.run(tmp_path / "case.toml", output=tmp_path / "run.h5").summary["components"]["pump"]
    head = 2 / 9.80665 * (32 / 20) ** 2 * 0.025 * tau * (omega(90) / pi) ** 2
    assert found["suction_acceleration_head_m"] == approx(head, rel=5e-3)
    if zero:
        with pytest.raises(InputError, match="not the pump's stroke"):
            recipsim.load(tmp_path / "case.toml", {"pump.stroke": "40 mm"})
    (tmp_path / "cam.csv").unlink()
    assert results(recipsim.load(tmp_path / "run.h5"))["suction_acceleration_head_m"] == approx(head, rel=5e-3)
