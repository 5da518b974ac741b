"""Answers as tables for pandas and datasets for xarray. The numbers are checked against closed forms."""

import sys
from math import pi

import numpy as np
import pytest
from builders import CASES, G, area, omega, pipe, piston, textbook
from pytest import approx

import recipsim
from recipsim import Tank

CASE = textbook(sump=Tank(level=-2), suction=pipe(6, 0.1), pump=piston(), top=Tank(level=10))
SWEPT = area(0.1) * 0.2


def margin(rpm, level=-2):
    return 10.3 - 2.4 + level - 6 / G * omega(rpm) ** 2 * 0.1


def test_a_run_gives_its_series_against_time():
    result = recipsim.run(CASE)
    series = result.to_pandas()
    assert series["pump.crank_angle"].iloc[:5].tolist() == approx(180 * series.index[:5])
    assert series["suction.flow"].max() == approx(pi * SWEPT / 2)
    assert (series.attrs["units"]["time"], series.attrs["units"]["suction.flow"]) == ("s", "m^3/s")
    assert result.to_pandas("components").loc["pump", "flow_m3s"] == approx(SWEPT / 2)
    with pytest.raises(recipsim.InputError, match="There is: series, components, assumed"):
        result.to_pandas("checks")


def test_a_profile_lies_along_its_pipe():
    result = recipsim.run(CASES["valve-closure"])
    [(name, main)] = result.case.pipes.items()
    dataset = result.to_xarray()
    at_the_valve = dataset[f"{name}.profile_head"].sel({f"{name}.distance": main.length})
    assert at_the_valve.values == approx(result.to_pandas()[f"{name}.outlet_head"].to_numpy())
    assert (at_the_valve.attrs["units"], dataset["time"].attrs["units"]) == ("m", "s")


def test_a_sweep_keeps_each_result_with_its_values():
    sweep = recipsim.sweep(CASE, {"pump.speed": "10 rpm:30 rpm:3", "sump.level": [-1, -2]}, workers=1)
    table, margins = sweep.to_pandas(), sweep.to_xarray()["separation.margin_m"]
    assert table["separation.margin_m"].tolist() == approx([margin(*values) for values in table.index])
    assert margins.sel({"pump.speed": 20, "sump.level": -1}).item() == approx(margin(20, -1))
    assert [one.attrs["units"] for one in (margins, margins["pump.speed"], margins["sump.level"])] == ["m", "rpm", "m"]
    assert table.attrs["units"]["sump.level"] == "m"


def test_mixed_units_stay_text_and_a_key_does_not_hide_a_result():
    vary = {"sump.level": ["-1 m", "-3 ft"], "pump.discharge_coefficient": [0.9, 2e9]}
    sweep = recipsim.sweep(CASE, vary, workers=1)
    found = sweep.to_xarray()["pump.discharge_coefficient_result"].sel({"sump.level": "-3 ft"})
    assert found.values == approx([0.9, np.nan], nan_ok=True)
    assert len(sweep.to_pandas("failures")) == 2


def test_a_missing_xarray_is_named_with_its_remedy(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match="pip install xarray"):
        recipsim.run(CASE).to_xarray()


def test_a_speed_limit_gives_the_margin_by_speed():
    limit = recipsim.separation_speed(CASE)
    margins = limit.to_pandas()["suction_margin_m"]
    assert margins.tolist() == approx([margin(rpm) for rpm in margins.index], abs=1e-6)
    assert margin(limit.to_pandas("sides").loc["suction", "max_speed_rpm"]) == approx(0, abs=1e-4)
    assert margin(limit.to_pandas("safe_bands")["to_rpm"].item()) == approx(0, abs=1e-4)


def test_a_solution_and_a_working_give_their_rows():
    solution = recipsim.solve(CASE, "pump.speed", "pump.flow_m3s", SWEPT)
    assert solution.to_pandas().loc["pump.speed", ["value", "unit"]].tolist() == [approx(60), "rpm"]
    assert solution.to_pandas("series").index[-1] == approx(1, rel=1e-2)
    steps = recipsim.explain(CASE).to_pandas().set_index("result")
    assert steps.loc["pump.theoretical_flow_m3s", ["value", "unit"]].tolist() == [approx(SWEPT / 2), "m^3/s"]


def test_a_selection_lists_every_pump_once():
    selection = recipsim.select(recipsim.examples()["catalogue"], flow="60 m3/h", head="30 m")
    pumps, rejected = selection.to_pandas(), selection.to_pandas("rejected")
    assert pumps["shaft_power_w"].tolist() == approx(list(998.2 * G * 30 / 60 / pumps["efficiency"]), rel=2e-3)
    assert len(rejected) and set(pumps.index).isdisjoint(rejected.index)


def test_a_pulsation_study_gives_its_harmonics_and_its_series():
    result = recipsim.pulsation(CASES["nameplate"])
    harmonics = result.to_pandas().loc["discharge"]
    assert harmonics["frequency_hz"].tolist() == approx(list(harmonics.index * 200 / 60))
    # Three like cylinders cancel every order but the multiples of three.
    assert harmonics["peak_to_peak_pa"].idxmax() % 3 == 0
    assert result.to_pandas("speeds").loc[:, "pulsation_share_of_limit"].item() == harmonics["share_of_limit"].max()
    assert result.to_pandas("series").index.name == "time"


def test_the_other_studies_give_their_tables():
    case = recipsim.load(CASES["nameplate"])
    sized = recipsim.size(case, vessel="bottle", pulsation="2 %", model="rigid")
    pulsation = sized.to_pandas()["pulsation"]
    assert pulsation["chosen"] <= pulsation["limit"] == 0.02 < pulsation["a tenth smaller"]
    assert "10 % smaller</th>" in sized._repr_html_()

    test = recipsim.npsh(case, speeds="200 rpm")
    row = test.to_pandas().iloc[0]
    assert row["npsh3_min_m"] < row["npsh3_m"] < row["npsh3_max_m"]
    curve = test.to_pandas("test")["flow_share"].sort_index()
    assert np.interp(row["npsh3_m"], curve.index, curve) == approx(0.97, abs=0.01)
    assert "needs an NPSH" in test._repr_html_()

    compared = recipsim.compare(CASES["industrial-triplex"], recipsim.examples()["synthetic-trace"])
    assert compared.to_pandas().attrs["units"]["rms_difference_pa"] == "Pa"
    assert compared.to_pandas("fitted").empty and "Measured less simulated" in compared._repr_html_()
