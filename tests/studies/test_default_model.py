"""The default model follows from the pump, and whatever the ideal model gave by default is still given."""

import copy
import json
import operator
import pickle
from math import pi

import pytest
from builders import CASES, G, area, omega, pipe, piston, tank, textbook
from pytest import approx

import recipsim
from recipsim import SurgeTank, Vessel
from recipsim.errors import InputError, SolveError
from recipsim.models.choice import choose_model
from recipsim.result import DeferredLimit, SpeedLimit
from recipsim.studies.separation import study

VALVE = {"seat": 0.06, "mass": 0.1, "spring_rate": 1000, "preload": 10, "max_lift": 0.01}
OIL = {"name": "oil", "density": 900, "viscosity": "5 cP", "vapour_pressure": "1 kPa"}
# Too small to change any result, so that the textbook's closed forms hold
HAIRLINE = {"piston_leak": 1e-12}


def lifting(**keys):
    return textbook(sump=tank(-2), suction=pipe(6, 0.1, darcy=0.04), pump=piston(**keys), top=tank(20))


def smoothed(store, **keys):
    line = {"suction": pipe(3, 0.1), "pump": piston(**keys), "vessel": store, "main": pipe(40, 0.05, darcy=0.03)}
    return textbook(sump=tank(0), **line, top=tank(20))


def in_oil(case):
    return case.replace({"fluid": OIL})


def names(document, lead=""):
    inner = (names(value, f"{lead}{key}.") for key, value in document.items() if isinstance(value, dict))
    return {lead + key for key in document}.union(*inner)


@pytest.fixture
def searches(monkeypatch):
    """The model of each search for a speed limit."""
    made, search = [], study._limit
    monkeypatch.setattr(study, "_limit", lambda case, model, *rest: made.append(model) or search(case, model, *rest))
    return made


@pytest.mark.parametrize(
    "keys",
    [
        {"design": "piston"},
        {"suction_valve": VALVE},
        {"delivery_valve": VALVE},
        {"dead_volume": 1e-3},
        {"dead_volume": 1e-3, "free_gas": 0.01},
        {"compliance": 1e-12},
        {"piston_leak": 1e-6},
        {"suction_leak": 1e-6},
        {"delivery_leak": 1e-6},
    ],
    ids=" ".join,
)
def test_any_detail_of_a_real_pump_makes_the_default_elastic(keys):
    assert choose_model(case := lifting(**keys), None) == "elastic"
    assert choose_model(in_oil(case), None) == "rigid"
    assert choose_model(case, "ideal") == choose_model(case.replace({"run.model": "ideal"}), None) == "ideal"


def test_a_textbook_pump_stays_ideal():
    assert choose_model(lifting(connecting_rod=0.5, discharge_coefficient=0.95), None) == "ideal"


@pytest.mark.parametrize(
    ("case", "model"),
    [
        (lifting(**HAIRLINE), "elastic"),
        (in_oil(smoothed(Vessel(), **HAIRLINE)), "rigid"),
        (in_oil(smoothed(Vessel(gas_volume=0.05), **HAIRLINE)), "rigid"),
        (in_oil(smoothed(SurgeTank(area=0.5), **HAIRLINE)), "rigid"),
        (recipsim.load(CASES["nameplate"]), "elastic"),
    ],
    ids=["bare lines", "vessel without a size", "vessel", "surge tank", "nameplate"],
)
def test_every_name_of_the_ideal_model_is_still_given_and_stored(case, model, tmp_path):
    ideal, result = recipsim.run(case, model="ideal"), recipsim.run(case, output=tmp_path / "run.h5")
    for found in (result, recipsim.load_result(tmp_path / "run.h5")):
        assert found.summary["model"] == found.summary["separation"]["speed_limit"]["model"] == model
        assert names(ideal.summary) - names(found.summary) == set()
        assert ideal.series.keys() - found.series.keys() == ideal.curves.keys() - found.curves.keys() == set()
    vary = {"pump.elevation": ["0 m"]}
    columns = recipsim.sweep(case, vary, model="ideal", workers=1).results.keys()
    assert columns - recipsim.sweep(case, vary, workers=1).results.keys() == set()


def test_the_parts_of_the_head_are_the_closed_forms_where_those_hold():
    result = recipsim.run(in_oil(lifting(**HAIRLINE)))
    pump, peak_velocity = result.summary["components"]["pump"], omega(30) * 0.1
    assert (pump["suction_static_head_m"], pump["delivery_static_head_m"]) == approx((-2, 20))
    assert pump["suction_acceleration_head_m"] == approx(6 / G * omega(30) ** 2 * 0.1, rel=0.01)
    assert pump["suction_friction_head_m"] == approx(0.04 * 60 * peak_velocity**2 / (2 * G), rel=0.01)
    assert pump["hi_acceleration_head_m"] == approx(6 * peak_velocity / pi * 30 * 0.4 / (1.5 * G), rel=0.01)
    parts = sum(result.series[f"pump.{part}_head"] for part in ("static", "acceleration", "friction"))
    is_mid_stroke = abs(result.series["pump.crank_angle"] % 180 - 90) < 85
    assert parts[is_mid_stroke] == approx(result.series["pump.chamber_head"][is_mid_stroke], abs=0.01)


def test_the_acceleration_head_includes_the_overshoot_of_the_waves():
    """Without friction, it is all that parts the head at the inlet from the level of the sump."""
    pump = recipsim.run(lifting(**HAIRLINE).replace({"suction.darcy": 0})).summary["components"]["pump"]
    departure = max(-2 - pump["inlet_head_min_m"], pump["inlet_head_max_m"] + 2)
    assert pump["suction_acceleration_head_m"] == approx(departure, rel=0.01)
    assert pump["suction_acceleration_head_m"] > 1.5 * 6 / G * omega(30) ** 2 * 0.1


@pytest.mark.parametrize("vessel", [Vessel(), Vessel(gas_volume=2)])
@pytest.mark.parametrize("changes", [{}, {"output.record": ["top"]}])
def test_a_large_vessel_stores_and_saves_what_the_textbook_says(vessel, changes):
    result = recipsim.run(in_oil(smoothed(vessel, **HAIRLINE)).replace(changes))
    found = result.summary["components"]["vessel"]
    assert found["volume_swing_strokes"] == approx(0.551, rel=0.01)
    assert found["friction_saved_fraction"] == approx(1 - 3 / (2 * pi**2), rel=0.01)
    stored = result.series["vessel.stored_volume"]
    assert (stored.min(), stored.max()) == approx((0, 0.551 * area(0.1) * 0.2), rel=0.01)


def test_the_results_do_not_depend_on_the_blocks_in_which_samples_come(monkeypatch):
    case = in_oil(smoothed(Vessel(), **HAIRLINE)).replace({"run.duration": "6 s"})
    whole = recipsim.run(case)
    for limit in ("_BLOCK_VALUES", "_WIDE_BLOCK_VALUES"):
        monkeypatch.setattr(f"recipsim.models.transient.recording.{limit}", 1000)
    pieces = recipsim.run(case)
    assert pieces.summary["components"]["vessel"] == approx(whole.summary["components"]["vessel"])
    assert pieces.series["vessel.stored_volume"] == approx(whole.series["vessel.stored_volume"], abs=1e-7)


def test_few_samples_are_warned_of():
    summary = recipsim.run(in_oil(lifting(**HAIRLINE)).replace({"output.interval": "0.2 s"})).summary
    assert any("Shorten output.interval" in warning for warning in summary["warnings"])


def test_rigid_by_default_says_so_and_gives_no_pass_that_waves_could_overturn(command):
    recipsim.save(in_oil(lifting(rpm=90, **HAIRLINE)), "case.toml")
    outcome = command("run", "case.toml")
    assert outcome.out.startswith("Pressure waves may separate") and "State fluid.bulk_modulus" in outcome.err


def test_the_speed_limit_is_that_of_the_model_and_is_found_once_when_read(searches):
    result = recipsim.run(case := lifting(**HAIRLINE))
    repr(result), list(result.curves), recipsim.report(result), pickle.dumps(result), copy.deepcopy(result.summary)
    assert searches == []
    limit = result.summary["separation"]["speed_limit"]["max_speed_rpm"]
    assert result.curves["separation.speed"].max() >= limit and searches == ["elastic"]
    assert limit == recipsim.separation_speed(case, model="elastic").max_speed_rpm
    assert limit < 0.85 * recipsim.separation_speed(case, model="ideal").max_speed_rpm
    assert recipsim.plot(result, figure="margin").axes


ENTRIES = {"model": "elastic", "max_speed_rpm": 12.0}


def twelve(_progress):
    return SpeedLimit(ENTRIES)


@pytest.mark.parametrize(
    "read",
    [
        lambda limit: json.loads(json.dumps({"in": limit}))["in"],
        lambda limit: json.loads(json.dumps(limit, indent=2, sort_keys=True)),
        lambda limit: pickle.loads(pickle.dumps(limit)),
        lambda limit: len(limit) and pickle.loads(pickle.dumps(limit)),
        lambda limit: {**limit},
        lambda limit: {} | limit,
        lambda limit: limit.copy(),
        copy.copy,
        copy.deepcopy,
        dict,
    ],
)
def test_a_limit_that_is_still_to_find_reads_as_a_plain_dict(read):
    assert dict(read(DeferredLimit("elastic", twelve))) == ENTRIES


def test_a_limit_that_is_still_to_find_compares_by_what_it_finds():
    def fresh():
        return DeferredLimit("elastic", twelve)

    assert fresh() == fresh() and operator.eq(ENTRIES, fresh()) and fresh() != {"model": "elastic"}


def test_only_those_who_ask_for_the_limit_wait_for_it(command, searches):
    recipsim.save(in_oil(lifting(**HAIRLINE)), "case.toml")
    assert "use recipsim separation" in command("run", "case.toml", "--plot", "case.png").out
    assert command("sweep", "case.toml", "--vary", "top.level=20 m,21 m", "--workers", 1).status == 0
    assert (
        command("solve", "case.toml", "--vary", "top.level", "--target", "pump.delivery_static_head_m=25").status == 0
    )
    assert searches == []
    # In rigid columns it is the textbook's: the acceleration head takes all that the lift leaves.
    spare = (10.3 * 1000 - 1e3 / G) / 900 - 2
    case, name = (
        recipsim.load("case.toml", {"site.atmosphere": f"{10.3 * G} kPa"}),
        "separation.speed_limit.max_speed_rpm",
    )
    expected = (spare * G / 0.6) ** 0.5 * 30 / pi
    assert recipsim.sweep(case, {"top.level": ["20 m"]}, result=name, workers=1).results[name] == approx(
        [expected], rel=0.01
    )
    assert command("run", "case.toml", "--json").json["separation"]["speed_limit"]["max_speed_rpm"] > 0
    assert "Highest speed without separation" in command("run", "case.toml", "-o", "case.h5").out


def fails(*_arguments, **_keywords):
    raise SolveError("it diverged.")


def test_a_search_that_fails_loses_no_run_and_passes_no_speed(command, monkeypatch):
    monkeypatch.setattr(study, "_limit", fails)
    recipsim.save(lifting(**HAIRLINE), "case.toml")
    limit = command("run", "case.toml", "--json").json["separation"]["speed_limit"]
    assert (limit["verdict"], limit["safe_bands_rpm"]) == ("unknown", [])
    assert "No speed limit was found: it diverged." in command("run", "case.toml", "-o", "case.h5").out


def test_solving_for_a_leak_takes_a_model_that_has_leaks():
    solution = recipsim.solve(in_oil(lifting()), "pump.piston_leak", "pump.slip", 0.05)
    assert solution.summary["model"] == "rigid"


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        (in_oil(lifting(dead_volume=1e-3)), "bulk_modulus"),
        (smoothed(Vessel(neck_diameter=0.05, neck_length=0.2), **HAIRLINE), "needs a size"),
    ],
)
def test_a_case_that_only_ideal_can_take_is_not_refused(case, cause, tmp_path):
    summaries = [
        recipsim.run(case, output=tmp_path / "run.h5").summary,
        recipsim.separation_speed(case).summary,
        recipsim.solve(case, "pump.speed", "pump.flow_m3s", 5e-4).summary,
    ]
    for summary in summaries:
        assert summary["model"] == "ideal" and cause in "".join(summary["warnings"])
    assert cause in recipsim.sweep(case, {"top.level": ["20 m"]}, workers=1).summary["warnings"][0]
    with pytest.raises(InputError, match=cause):
        recipsim.run(case, model="elastic")


def test_a_run_without_an_answer_gives_the_textbooks_and_says_so(monkeypatch):
    monkeypatch.setattr("recipsim.studies.base.run_in_time.run_in_time", fails)
    assert "elastic model found no answer: it diverged." in recipsim.run(lifting(**HAIRLINE)).summary["warnings"][0]
    assert recipsim.sweep(lifting(**HAIRLINE), {"top.level": ["20 m"]}, workers=1).summary["failed"] == 1


@pytest.mark.parametrize(("required", "is_doubted"), [("4 m", True), ("0.5 m", False)])
def test_an_npsh_margin_that_a_wave_can_take_is_no_pass(command, required, is_doubted):
    # At 25 rpm the simplex has about 5.4 m of NPSH, and an acceleration head of 1.7 m that a wave can double.
    settings = ("--set", "pump.speed=25 rpm", "--set", f"pump.npsh_required={required}")
    outcome = command("run", recipsim.examples()["simplex"], *settings)
    assert ("may take the NPSH margin" in outcome.out) == is_doubted
