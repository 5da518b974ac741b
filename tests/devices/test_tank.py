"""A tank whose surface is at the vapour pressure."""

import pytest
from builders import CASES, area, omega, pipe, piston, results, tank, warnings
from pytest import approx

import recipsim
from recipsim import Case, Fluid, InputError
from recipsim.app.form import sliders

G = 9.80665
# Of the pump and the pipe below: (l/g)(A/a)ω²r.
ACCELERATION_HEAD = 2 / G * area(0.04) / area(0.05) * omega(100) ** 2 * 0.025


def drum(level=1.5, elevation=0.0, **fluid):
    parts = {
        "drum": tank(level, pressure="saturated"),
        "suction": pipe(2, 0.05),
        "pump": piston(0.04, 0.05, 100, elevation=elevation),
        "header": tank(0, pressure="60 bar"),
    }
    return Case(layout=" -> ".join(parts), components=parts, fluid=Fluid(**fluid))


@pytest.mark.parametrize(
    "fluid",
    [
        {"temperature": "40 degC"},
        {"temperature": "181 degC"},
        {"name": "propane"},
        {"name": "propane", "vapour_pressure": "8 bar"},
        {"name": "LPG", "density": 540, "viscosity": 1e-4, "vapour_pressure": "5 barg"},
    ],
)
def test_the_npsh_is_the_level_less_the_acceleration_head(fluid):
    assert results(drum(**fluid), model="ideal")["npsh_available_m"] == approx(1.5 - ACCELERATION_HEAD)


@pytest.mark.parametrize("model", ["ideal", "rigid"])
def test_the_least_margin_is_not_that_of_the_surface(model):
    found = recipsim.run(drum(0, -1.5, temperature="150 degC"), model=model).summary["separation"]
    assert (found["occurs"], found["component"]) == (False, "pump")
    assert found["margin_m"] == approx(1.5 - ACCELERATION_HEAD, rel=1e-3)


@pytest.mark.parametrize("time_step", [4e-4, 2e-5])
@pytest.mark.parametrize("pump", [{}, {"pump.dead_volume": "1 mL"}], ids=["bare", "real"])
def test_a_pipe_from_the_surface_has_the_margin_of_its_far_end_on_any_grid(pump, time_step):
    """A wave at most doubles the acceleration head. Against 1 bar, a dead volume hardly delays the valve."""
    changes = {"suction.darcy": None, "suction.roughness": 5e-5, "run.time_step": time_step, "header.pressure": "1 bar"}
    found = recipsim.run(drum(0, -1.5, temperature="105 degC").replace(changes | pump), model="elastic").summary
    assert not found["separation"]["occurs"]
    assert not found["separation"]["incipient"]
    assert 1.5 - 2.5 * ACCELERATION_HEAD < found["separation"]["margin_m"] < 1.5 - ACCELERATION_HEAD


def test_a_pipe_from_the_surface_separates_when_its_column_cannot_follow():
    case = drum(0, -0.9 * ACCELERATION_HEAD, temperature="150 degC").replace({"suction.darcy": 0.02})
    assert recipsim.run(case, model="elastic").summary["separation"]["occurs"]


@pytest.mark.parametrize("temperature", ["20 degC", "99 degC", "181 degC"])
def test_the_temperature_of_a_drum_does_not_decide_whether_its_pipe_rings(temperature):
    """The pipe's note of 150 Hz is the pump's 90th harmonic, and it has no friction."""
    found = recipsim.run(drum(temperature=temperature).replace({"run.wave_speed": 1200}), model="elastic").summary
    assert found["separation"]["margin_m"] == approx(1.5 - 2 * ACCELERATION_HEAD, abs=ACCELERATION_HEAD)
    assert "Nothing damps the waves in suction" in str(found["warnings"])


def test_gas_that_a_boiling_liquid_cannot_hold_is_warned_of():
    gas = {"suction.free_gas": "0.1 %", "suction.darcy": 0.02}
    assert "ignores suction.free_gas" in warnings(drum(temperature="105 degC").replace(gas), model="elastic")
    assert "free_gas" not in warnings(drum(temperature="95 degC").replace(gas), model="elastic")
    assert "free_gas" not in str(recipsim.run(CASES["boiler-feed"]).summary)


def test_a_pump_above_the_surface_separates():
    assert recipsim.run(drum(-0.1, temperature="150 degC"), model="steady").summary["separation"]["occurs"]


def test_a_stored_case_still_follows_the_temperature(tmp_path):
    recipsim.run(drum(temperature="120 degC"), model="ideal", output=tmp_path / "run.h5")
    case = recipsim.load(tmp_path / "run.h5", {"fluid.temperature": "200 degC"})
    # From the steam tables.
    assert case.tanks["drum"].surface_pressure(case.conditions) == approx(15.549e5, rel=1e-4)
    assert case.conditions.density == approx(864.66, rel=1e-4)


def test_a_search_for_the_pressure_starts_from_the_vapour_pressure():
    case = drum(temperature="120 degC")
    found = recipsim.solve(case, "drum.pressure", "pump.npsh_available_m", 2.5 - ACCELERATION_HEAD, model="ideal")
    assert found.value == approx(198.67e3 - 101325 + 943.1 * G, rel=1e-3)


def test_the_app_slides_its_level():
    assert "drum.level" in [slider["key"] for slider in sliders(drum())]


def test_api_674_judges_the_suction_at_the_pump():
    result = recipsim.pulsation(CASES["boiler-feed"])
    # The outlet of the deaerator is under 1.5 m of water, and the pump under 7 m. At 105 degC it boils at 120.9 kPa.
    assert result.summary["study"]["suction"]["pressure_min_pa"] == approx(120.9e3 + 7 * 954.7 * G, rel=0.02)


def test_what_contradicts_it_is_refused():
    with pytest.raises(InputError, match=r"Remove fluid\.separation_pressure"):
        drum(separation_pressure="2.4 m")
    with pytest.raises(InputError, match='or "saturated"'):
        tank(0, pressure="boiling")
