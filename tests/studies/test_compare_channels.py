"""What people really record. Every trace here is synthetic: a closed form, with noise added."""

from math import pi, tau

import numpy as np
import pytest
from builders import RHO_G, G, area, omega, pipe, piston, tank, textbook
from pytest import approx
from typer.testing import CliRunner

import recipsim
from recipsim import InputError, Valve
from recipsim.formats.case_file import save

CASE = textbook(sump=tank(-2), suction=pipe(6, 0.1), pump=piston(), delivery=pipe(20, 0.1), top=tank(20))
SPEED, PEAK = omega(30), omega(30) ** 2 * 0.1 / G
TIMES = np.arange(0.001, 2, 0.002)


def chamber(angles):
    return np.where(angles % tau < pi, -2 - 6 * PEAK * np.cos(angles), 20 - 20 * PEAK * np.cos(angles))


def in_delivery(angles, left):
    return 20 - left * PEAK * np.cos(angles) * (angles % tau > pi)


def velocity(angles):
    return SPEED * 0.1 * np.sin(angles).clip(0)


def written(folder, name="trace", **columns):
    noise = np.random.default_rng(5)
    along, *channels = columns.values()
    rows = np.transpose([along, *(one + noise.normal(0, 0.002 * np.ptp(one), len(one)) for one in channels)])
    np.savetxt(path := folder / f"{name}.csv", rows, "%.7f", ",", header=",".join(columns), comments="")
    return path


def test_a_part_of_a_revolution_finds_its_place_and_claims_no_work(tmp_path):
    times = TIMES[100:450]
    study = recipsim.compare(CASE, written(tmp_path, time_s=times + 7, head_m=chamber(SPEED * times))).summary["study"]
    assert study["dead_centre_s"] == approx(9, abs=0.004)
    assert study["measured_work_j"] is None
    assert study["rms_difference_pa"] < 0.01 * RHO_G


def test_a_known_dead_centre_is_kept(tmp_path):
    trace = written(tmp_path, angle_deg=np.degrees(SPEED * TIMES) + 70, head_m=chamber(SPEED * TIMES))
    right, wrong = (
        recipsim.compare(CASE, {"file": str(trace), "dead_centre": known}).summary["study"]
        for known in ("70 deg", "80 deg")
    )
    assert (right["dead_centre_deg"], wrong["dead_centre_deg"]) == approx((70, 80))
    assert wrong["rms_difference_pa"] > 5 * right["rms_difference_pa"]


def test_channels_and_files_are_fitted_together_from_the_command_line(tmp_path):
    from recipsim.cli.app import app

    angles = SPEED * TIMES
    rig = written(tmp_path, time_s=TIMES, p1_m=chamber(angles), p2_m=in_delivery(angles, 20), v_mps=velocity(angles))
    meter = written(tmp_path, "meter", time_s=TIMES + 0.3, flow_ls=velocity(angles) * area(0.1) * 1e3)
    save(CASE.replace({"delivery.length": "12 m", "pump.stroke": "170 mm"}), case := tmp_path / "case.toml")
    arguments = ["compare", case, rig, meter, "--at", "pump:inlet", "--fit", "delivery.length", "--fit", "pump.stroke"]
    arguments += ["--channel", "pump=p1", "--channel", "delivery:inlet=3", "--channel", "suction=v"]
    arguments += ["-o", tmp_path / "out.h5", "--plot", tmp_path / "out.png"]
    printed = CliRunner().invoke(app, list(map(str, arguments)))
    assert 'meter.csv, flow at "pump:inlet"' in printed.output
    study = recipsim.load_result(tmp_path / "out.h5").summary["study"]
    assert [one["value"] for one in study["fitted"].values()] == approx([20, 200], rel=0.01)
    assert study["channels"][3]["dead_centre_s"] % 2 == approx(0.3, abs=0.004)
    assert study["confounded"] == []


def test_keys_that_act_alike_are_named(tmp_path):
    """The acceleration head goes as length over bore squared."""
    trace = {
        "file": str(written(tmp_path, time_s=TIMES, head_m=in_delivery(SPEED * TIMES, 20))),
        "at": "delivery:inlet",
    }
    study = recipsim.compare(CASE, trace, fit=["delivery.length", "top.level", "delivery.diameter"]).summary["study"]
    assert study["confounded"] == [["delivery.length", "delivery.diameter"]]


def test_a_pressure_along_a_pipe_is_gauge_at_its_own_height(tmp_path):
    case = CASE.replace({"top.elevation": "8 m"})
    trace = written(tmp_path, time_s=TIMES, head_m=in_delivery(SPEED * TIMES, 15) - 2)
    channel = recipsim.compare(case, {"file": str(trace), "at": "delivery:5 m"}).summary["study"]["channels"][0]
    assert abs(channel["mean_difference_pa"]) < 0.005 * RHO_G


def test_a_band_is_compared_with_the_extremes_in_each_row(tmp_path):
    times = np.arange(0.01, 2, 0.04)
    heads = chamber(SPEED * (times[:, None] + np.linspace(-0.02, 0.02, 50)))
    trace = written(tmp_path, time_s=times, low_m=heads.min(axis=1) - 0.2, high_m=heads.max(axis=1) + 0.2)
    channel = recipsim.compare(CASE, {"file": str(trace), "dead_centre": "0 s"}).summary["study"]["channels"][0]
    assert channel["within_band"] == 1
    assert channel["rms_difference_pa"] == approx(0.2 * RHO_G, rel=0.15)


def test_a_wave_speed_is_fitted_to_a_water_hammer(tmp_path):
    valve = Valve(diameter=0.1, k=200 * 2 * G, opening=[(0, 1), (0, 0)])
    case = textbook(high=tank(200), main=pipe(500, 0.1, wave_speed=1100), valve=valve, low=tank(0))
    times = np.arange(-0.4995, 5, 0.005)
    heads = 200 + 1000 / G * np.sign(np.sin(pi * times)) * (times > 0)
    trace = {"file": str(written(tmp_path, time_s=times + 3, head_m=heads)), "at": "valve:inlet"}
    result = recipsim.compare(case.replace({"run.friction": "steady"}), trace, fit=["main.wave_speed"])
    assert result.summary["study"]["fitted"]["main.wave_speed"]["value"] == approx(1000, rel=0.005)
    assert result.summary["study"]["channels"][0]["start_s"] == approx(3, abs=0.01)
    assert len(recipsim.plot(result).axes) == 1


def test_the_inset_shows_the_measured_points_and_the_summary_says_which_work_is_greater(tmp_path):
    heads = np.where(pi > SPEED * TIMES, -2, 550)
    result = recipsim.compare(CASE.replace({"top.level": "500 m"}), written(tmp_path, time_s=TIMES, head_m=heads))
    _absolute_scale, inset = recipsim.plot(result, figure="trace-diagram").axes[0].child_axes
    assert "trace" in [line.get_label() for line in inset.lines]
    assert "10 % more work than the simulation" in recipsim.report(result)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"at": "sucton"}, 'Did you mean "suction"'),
        ({"at": "suction:9 m"}, "only 6 m long"),
        ({"at": "pump:middle"}, "pump:inlet"),
        ({"channels": {"pump": "p7"}}, '"p7" were not all found'),
        ({"dead_centre": "70 deg"}, "dead_centre: .* is not a time"),
    ],
)
def test_a_wrong_place_or_zero_is_refused(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        recipsim.compare(CASE, {"file": str(written(tmp_path, time_s=TIMES, head_m=chamber(SPEED * TIMES))), **keys})
