"""The default answer on seeded plants, against plain runs that take no shortcut of the search's."""

import numpy as np
import ordinary_plants as plants
import pytest
from pytest import approx

import recipsim


@pytest.mark.parametrize(
    ("family", "fitting", "seed"),
    [
        (plants.dosing, "bare", 1),
        (plants.dosing, "dampener", 1),
        (plants.mud, "bare", 1),
        (plants.mud, "both", 1),
        (plants.process, "bare", 0),
    ],
)
def test_a_run_agrees_with_a_march_at_a_third_of_its_step(family, fitting, seed):
    case = plants.plant(family, fitting, seed)
    ours = recipsim.run(case).summary
    judge = case.replace({"run.method": "march", "run.time_step": ours["solver"]["time_step_s"] / 3})
    theirs = recipsim.run(judge).summary
    assert ours["solver"]["method"] == "shortcut" and theirs["solver"]["periodic"]
    pump, expected = ours["components"]["pump"], theirs["components"]["pump"]
    assert pump["flow_m3s"] == approx(expected["flow_m3s"], rel=1e-3)
    for end in ("inlet", "outlet"):
        swings = [one[f"{end}_head_max_m"] - one[f"{end}_head_min_m"] for one in (pump, expected)]
        assert swings[0] == approx(swings[1], rel=0.03)
    assert pump["chamber_head_min_m"] == approx(expected["chamber_head_min_m"], abs=0.1)


@pytest.mark.parametrize("family", [plants.process, plants.quintuplex])
def test_the_swing_of_a_long_run_lies_within_the_scatter_of_an_irregular_sample(family):
    """The quintuplex has a periodic state, but leaves it within twenty revolutions."""
    case = plants.plant(family, "dampener")
    ours = recipsim.run(case).summary
    duration = 100 * 60 / ours["components"]["pump"]["speed_rpm"]
    theirs = recipsim.run(case.replace({"run.duration": duration})).summary
    scatter = ours["solver"]["swing_scatter"]
    assert not ours["solver"]["periodic"] and 0.03 < scatter < 0.6
    assert any(f"{scatter:.0%} wider" in warning for warning in ours["warnings"])
    for end in ("inlet", "outlet"):
        pumps = (one["components"]["pump"] for one in (ours, theirs))
        sample, long = (pump[f"{end}_head_max_m"] - pump[f"{end}_head_min_m"] for pump in pumps)
        assert long == approx(sample, rel=scatter)


def at_speed(case, rpm):
    return case.replace({"pump.rated_speed": case.pistons["pump"].given()["speed"], "pump.speed": f"{rpm} rpm"})


@pytest.mark.parametrize("fitting", ["bare", "dampener"])
def test_no_run_below_the_limit_of_a_resonant_suction_separates(fitting):
    """Without a dampener this pump knocks only now and then, with long quiet spells between."""
    case = plants.plant(plants.process, fitting, seed=1)
    limit = recipsim.separation_speed(case).summary
    assert any("Resonance" in warning for warning in limit["warnings"])
    for rpm in limit["max_speed_rpm"] * np.geomspace(0.8, 0.995, 10):
        assert not recipsim.run(at_speed(case, rpm)).summary["separation"]["occurs"], rpm
    # Nor is the limit idle caution. The window that sets it lies within 1.3 % above it, and may be narrower than that.
    above = (recipsim.run(at_speed(case, share * limit["max_speed_rpm"])) for share in np.linspace(1.003, 1.013, 6))
    assert any(result.summary["separation"]["margin_m"] < 2 for result in above)


def test_a_narrow_window_of_separation_lies_above_the_limit():
    """It is in the delivery, which 2 % to either side of it has more margin than the suction."""
    case, window = plants.plant(plants.waterworks, "bare"), 15.75
    runs = (recipsim.run(at_speed(case, share * window)) for share in (0.98, 1, 1.02))
    assert [result.summary["separation"]["occurs"] for result in runs] == [False, True, False]
    limit = recipsim.separation_speed(case).summary
    assert limit["max_speed_rpm"] < window
    # A milder resonance sets the limit. It does not separate, but comes near enough to be named.
    assert any("a small error would decide" in warning for warning in limit["warnings"])
    near = recipsim.run(at_speed(case, 1.003 * limit["max_speed_rpm"])).summary["separation"]
    assert near["margin_m"] < 3


def test_pumps_of_one_speed_vary_together_unless_one_is_named():
    case = plants.plant(plants.header, "both", seed=1)
    limit = recipsim.separation_speed(case, model="rigid").summary
    assert any("varied together" in warning for warning in limit["warnings"])
    rated = {f"{name}.rated_speed": pump.given()["speed"] for name, pump in case.pistons.items()}
    for share, separates in ((0.95, False), (1.1, True)):
        speeds = {f"{name}.speed": f"{share * limit['max_speed_rpm']} rpm" for name in case.pistons}
        assert recipsim.run(case.replace(rated | speeds), model="rigid").summary["separation"]["occurs"] == separates
    with pytest.raises(recipsim.InputError, match="name the pump"):
        recipsim.separation_speed(case.replace({"pump_b.speed": "100 rpm"}))
