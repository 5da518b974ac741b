"""The working: its numbers give its values, its values are the solver's, and its margin is never a false pass."""

import re
from functools import cache, reduce
from math import cos, pi, radians, sin, sqrt

import pytest
import seeded_workings
from builders import CASES, G, area, omega, pipe, piston, tank, textbook
from calculator import from_mathml, from_text, value_in
from pytest import approx

import recipsim
from recipsim.errors import InputError, SolveError
from recipsim.studies.explain import piston as piston_steps
from recipsim.units.display import Display
from recipsim.views.report.mathml import MathML
from recipsim.views.working import equation
from recipsim.working.notation import Notation
from recipsim.working.record import Step
from recipsim.working.terms import Operation, Symbol

SEEDED = [
    f"{kind}:{seed}"
    for kind, count in (("reciprocating", 18), ("rotodynamic", 12), ("closing", 6))
    for seed in range(count)
]


@cache
def worked(name):
    """With the run whose laws it follows. Comparing it with that run spares the time of the case's own model."""
    kind, _, seed = name.partition(":")
    case = getattr(seeded_workings, kind)(int(seed)) if seed else recipsim.load(CASES[name])
    has_a_crank = case.pistons and not any(pump.picks_up_at_speed for pump in case.pistons.values())
    result = recipsim.run(case, model="ideal" if has_a_crank else "steady")
    return recipsim.explain(result), result.summary


def steps_of(working):
    return [entry for section in working.sections for entry in section.entries if isinstance(entry, Step)]


def values(working):
    return {step["symbol"]: step["value"] for step in working.summary["steps"]}


def words(working):
    summary = working.summary
    return " ".join([*summary["remarks"], *summary["verdicts"], *(summary["comparison"] or {}).get("reasons", ())])


@pytest.mark.parametrize("name", [*CASES, *SEEDED])
def test_a_reader_can_follow_every_step_to_the_answer_of_run(name):
    """It is one test, so that each case is worked in only one of the processes that share the suite."""
    working, summary = worked(name)
    each_step_that_names_a_result_agrees_with_run(working, summary)
    the_numbers_of_the_json_give_each_value_in_its_unit(working)
    the_numbers_that_a_reader_sees_give_the_answer_that_is_shown(working)
    a_formula_uses_only_what_is_given_or_was_found_before(working)


def each_step_that_names_a_result_agrees_with_run(working, summary):
    named = [step for step in working.summary["steps"] if "result" in step]
    assert working.model == summary["model"] and len(named) >= 2
    for step in named:
        found = reduce(lambda table, key: table[key], step["result"].split("."), summary | summary["components"])
        assert step["value"] == approx(found, rel=1e-9), step


def the_numbers_of_the_json_give_each_value_in_its_unit(working):
    steps = working.summary["steps"]
    computed = [step for step in steps if not step["is_read"]]
    assert len(computed) > len(steps) / 2
    for step in computed:
        assert value_in(from_text(step["numbers"]), step["unit"]) == approx(step["value"], rel=1e-4, abs=1e-7), step


def the_numbers_that_a_reader_sees_give_the_answer_that_is_shown(working):
    """In US units, as text and typeset. Four figures in and four out leave a thousandth and a half between them."""
    show = Display("us")
    for step in steps_of(working):
        if isinstance(step.formula, Operation):
            *_, numbers, answer = equation(step, Notation, show)
            *_, typeset, typeset_answer = equation(step, MathML, show)
            label = step.symbol.measure.us
            quantity = from_text(answer)
            shown = approx(value_in(quantity, label), rel=1.6e-3, abs=1e-7)
            assert value_in(quantity, step.symbol.measure.si) == approx(step.symbol.value, rel=5e-4, abs=1e-11)
            assert value_in(from_text(numbers), label) == shown, numbers
            assert value_in(from_mathml(typeset), label) == shown, numbers
            assert value_in(from_mathml(typeset_answer), label) == shown


def symbols_in(term):
    if isinstance(term, Operation):
        return [symbol for operand in term.operands for symbol in symbols_in(operand)]
    return [term] if isinstance(term, Symbol) else []


def a_formula_uses_only_what_is_given_or_was_found_before(working):
    """A crank angle and a quoted friction factor are told in words, and a convention has bare numbers of its own."""
    known = {given.symbol for given in working.given}
    for step in steps_of(working):
        used = set(symbols_in(step.formula))
        assert len({symbol.name for symbol in used}) == len(used), step.name
        if not step.name.startswith("Specific speed in rpm"):
            assert [one for one in used - known if not re.match("θ|λ|90°|180°", one.name)] == [], step.name
        known.add(step.symbol)


def test_a_formula_that_drifts_from_the_solver_is_refused(monkeypatch):
    monkeypatch.setattr(piston_steps, "PI", piston_steps.PI * 1.001)
    with pytest.raises(SolveError, match="Area of the piston"):
        recipsim.explain(CASES["simplex"])


def test_the_textbooks_pump_has_the_textbooks_formulas():
    """Printed answers: 83.5 rpm, which is 83.2 when recomputed, and 5.5 W of friction."""
    parts = {"sump": tank(-3), "suction": pipe(4.2, 0.09, fanning=0.01), "pump": piston(0.115, 0.23, rpm=83.2)}
    working = recipsim.explain(textbook(limit="1.2 m", **parts, top=tank(20)))
    found, formulas = values(working), {step["symbol"]: step["formula"] for step in working.summary["steps"]}
    assert formulas["h_as(0°)"] == "(l_s / g) (A / a_s) ω² r cos(θ)"
    assert formulas["N_s"] == "N √(M_0s / (M_0s − M_s))"
    assert found["h_as(0°)"] == approx(4.2 / G * area(0.115) / area(0.09) * omega(83.2) ** 2 * 0.115)
    assert found["H_cs,abs(0°)"] == approx(10.3 - 3 - found["h_as(0°)"])
    assert (found["N_max"], found["P_fs"]) == (approx(83.2, abs=0.05), approx(5.5, abs=0.05))


@pytest.mark.parametrize(("acting", "stored", "saved"), [("single", 0.551, 0.848), ("double", 0.2105, 0.392)])
def test_an_air_vessel_stores_and_saves_the_textbooks_shares_by_formula(acting, stored, saved):
    parts = {"pump": piston(acting=acting), "vessel": recipsim.Vessel(), "main": pipe(50, 0.08, darcy=0.03)}
    working = recipsim.explain(textbook(sump=tank(0), **parts, top=tank(20)))
    assert (values(working)["k_V"], values(working)["k_P"]) == approx((stored, saved), abs=5e-4)
    assert not any(step["is_read"] for step in working.summary["steps"] if "vessel" in step["section"])


def closing_valve(time, shut=0):
    valve = recipsim.Valve(diameter=0.3, k=2 * G * 50, opening=[["0.1 s", 1], [f"{0.1 + time} s", shut]])
    parts = {"upper": tank(250), "main": pipe(500, 0.3, wave_speed=1000), "valve": valve, "lower": tank(200)}
    return textbook(**parts, run={"duration": "5 s"})


def test_a_rapid_closure_gives_joukowskys_rise_as_the_elastic_model_does():
    working = recipsim.explain(closing_valve(0.2))
    assert (values(working)["t_c"], values(working)["H_J"]) == approx((1.0, 250 + 1000 / G))
    compared = {one["result"]: one for one in working.summary["comparison"]["results"]}
    for result in ("main.wave_speed_mps", "main.joukowsky_head_m", "valve.inlet_head_max_m"):
        assert compared[result]["by_model"] == approx(compared[result]["by_hand"], rel=2e-3)
    assert float(re.search(r"peaks at (\S+) m", words(working))[1]) == approx(250 + 1000 / G, rel=2e-3)
    assert "rapid" in words(working) and "friction" not in words(working)


def test_a_slow_or_partial_closure_says_that_joukowskys_formula_does_not_hold():
    slow, partial = (recipsim.explain(case, model="steady") for case in (closing_valve(4), closing_valve(0.2, 0.5)))
    assert values(slow)["ΔH_M"] == approx(2 * 500 / (G * 4)) and "does not hold" in words(slow)
    assert "H_J" not in values(partial) and "does not shut fully" in words(partial)


def test_a_gravity_line_has_its_flow_in_closed_form():
    working = recipsim.explain(textbook(upper=tank(10), main=pipe(100, 0.1, darcy=0.02, k=1), lower=tank(0)))
    [flow] = [step for step in working.summary["steps"] if step["symbol"] == "Q"]
    assert not flow["is_read"] and flow["value"] == approx(pi / 400 * sqrt(2 * G * 10 / 21))


@pytest.mark.parametrize(
    ("name", "said"),
    [("cam-pump", "follows a cam"), ("lost-motion", "do not hold for lost motion"), ("valve-closure", "is slow")],
)
def test_it_says_where_a_hand_formula_does_not_hold(name, said):
    assert said in words(worked(name)[0])


def test_a_branched_network_has_its_flows_read_and_says_so():
    read = [step for step in worked("parallel-pumps")[0].summary["steps"] if step["name"] == 'Flow in "main"']
    assert read and all(step["is_read"] and "branches" in step["note"] for step in read)


def test_a_pump_on_a_branch_is_worked_at_its_mean_flow_and_not_passed():
    parts = {"sump": tank(0), "pump": piston(), "tee": recipsim.Junction(), "a": tank(9), "b": tank(9)}
    parts |= {"left": pipe(20, 0.05, darcy=0.02), "right": pipe(30, 0.05, darcy=0.02)}
    case = textbook(["sump -> pump -> tee -> left -> a", "tee -> right -> b"], **parts)
    working = recipsim.explain(case, model="steady")
    assert values(working)["Q"] == approx(area(0.1) * 0.2 / 2)
    assert working.verdicts[-1].is_bad and "not checked by hand" in working.verdicts[-1].text
    assert "separation.margin_m" not in [step.get("result") for step in working.summary["steps"]]


def test_a_case_that_nothing_covers_is_refused_with_the_reason():
    parts = {"a": tank(9), "left": pipe(20, 0.05, darcy=0.02), "right": pipe(30, 0.05, darcy=0.02), "b": tank(0)}
    with pytest.raises(InputError, match="no pump, no valve that closes"):
        recipsim.explain(textbook(["a -> left -> b", "a -> right -> b"], **parts))


def test_a_pump_that_fills_a_closed_line_is_refused_with_the_reason():
    parts = {"sump": tank(0), "pump": piston(), "line": pipe(9, 0.05), "bottle": recipsim.Vessel(gas_volume=0.1)}
    with pytest.raises(InputError, match=r"the working follows the ideal model, which refuses.*nothing sets the head"):
        recipsim.explain(textbook(**parts, run={"start": "rest", "duration": "5 s"}))


def test_a_margin_that_the_cases_own_model_overturns_is_no_pass():
    case = recipsim.load(CASES["simplex"], {"pump.speed": "38 rpm", "run.model": "elastic"})
    working = recipsim.explain(case)
    [margin] = [step for step in working.summary["steps"] if step.get("result") == "separation.margin_m"]
    assert margin["value"] > 0 and "no pass" in margin["note"]
    assert working.verdicts[-1].is_bad and "no pass: the elastic model finds that the liquid separates" in words(
        working
    )
    assert "pressure waves" in words(working) and "disc valves" not in words(working)


def test_a_margin_that_the_cases_own_model_has_not_confirmed_is_no_pass(monkeypatch):
    case = recipsim.load(CASES["protected-main"])
    assert "has not confirmed" in recipsim.explain(case, model="steady").verdicts[-1].text

    def fail(*_arguments, **_keys):
        raise SolveError("it diverged.")

    monkeypatch.setattr("recipsim.studies.base.run_in_time.run_in_time", fail)
    working = recipsim.explain(case)
    assert working.verdicts[-1].is_bad and working.warnings[0] == "The elastic model has no answer: it diverged."


def test_the_comparison_has_the_numbers_of_run_and_only_reasons_that_are_true():
    case = recipsim.load(CASES["negative-slip"])
    comparison = recipsim.explain(case).summary["comparison"]
    [flow] = [one for one in comparison["results"] if one["result"] == "pump.flow_m3s"]
    assert flow["by_hand"] == approx(area(0.15) * 0.25 / 2)
    assert flow["by_model"] == recipsim.run(case).summary["components"]["pump"]["flow_m3s"] > flow["by_hand"]
    assert comparison["model"] == "rigid" and ["coasts" in reason for reason in comparison["reasons"]] == [True]


def bad_news(working):
    return " ".join(verdict.text for verdict in working.verdicts if verdict.is_bad)


@pytest.mark.parametrize(("spare", "is_at_risk"), [(0.9, True), (1.1, False)])
def test_an_npsh_margin_that_a_wave_could_take_is_no_pass(spare, is_at_risk):
    """A simplex starts from rest, so a wave can take its acceleration head a second time."""
    acceleration = 6 / G * area(0.1) / area(0.08) * omega(30) ** 2 * 0.1
    case = textbook(sump=tank(0), suction=pipe(6, 0.08), pump=piston(), top=tank(20))
    required = values(recipsim.explain(case))["NPSH_a"] - spare * acceleration
    working = recipsim.explain(case.replace({"pump.npsh_required": f"{required} m"}))
    assert ('NPSH margin of "pump" is no pass' in bad_news(working)) == is_at_risk


def test_an_npsh_margin_that_is_not_known_or_is_inside_its_allowance_is_no_pass():
    assert not bad_news(worked("centrifugal")[0]) and "has an NPSH margin" in words(worked("centrifugal")[0])
    assert "Cavitation in" in bad_news(worked("protected-main")[0])
    case = recipsim.load(CASES["centrifugal"], {"pump.npsh_allowance": "4 m"})
    assert "close to cavitation" in bad_news(recipsim.explain(case))


def test_a_run_that_ends_before_its_event_confirms_nothing():
    working = recipsim.explain(closing_valve(0.2).replace({"run.duration": "0.05 s"}))
    [fall] = [step for step in working.summary["steps"] if step["symbol"] == "M_J"]
    assert "a longer run may find worse" in bad_news(working) and "no pass" in fall["note"]
    assert "Its run ends before" in words(working) and "peaks at" not in words(working)


def test_the_steady_model_confirms_no_margin_of_a_piston():
    assert "steady model finds" not in words(recipsim.explain(CASES["triplex"], model="steady"))


def test_the_reasons_follow_what_the_model_and_the_case_have():
    steady = textbook(upper=tank(10), main=pipe(100, 0.1, darcy=0.02, wave_speed=1000), lower=tank(0))
    assert recipsim.explain(steady, model="elastic").comparison.reasons == []
    rigid = words(recipsim.explain(closing_valve(0.2), model="rigid"))
    assert "as one column" in rigid and "Free gas" not in rigid
    assert "Free gas slows" in words(recipsim.explain(closing_valve(0.2).replace({"run.free_gas": 1e-3})))


def test_no_warning_advises_the_model_that_has_been_run():
    alone, compared = (recipsim.explain(CASES["nameplate"], model=model).warnings for model in ("ideal", None))
    assert "--model elastic" in " ".join(alone) and "elastic" not in " ".join(compared)


def test_a_pump_at_another_speed_has_its_efficiency_read_at_the_like_point():
    working = recipsim.explain(recipsim.load(CASES["centrifugal"], {"pump.speed": "2700 rpm"}))
    read = {step.symbol.name: step.formula for step in steps_of(working)}
    assert read["η"].at[0].value == approx(values(working)["Q"] * 2900 / 2700)
    assert "moved" in read["NPSH_r"].source


def test_the_outlet_triangle_closes():
    found, blade = values(worked("impeller")[0]), recipsim.load(CASES["impeller"]).components["pump"].impeller
    assert found["v_r2"] * sin(blade.blade_angle) == approx(found["v_f2"])
    assert found["v_2"] * cos(radians(found["α_2"])) == approx(found["v_w2"])


def test_one_of_several_pumps_can_be_chosen():
    titles = {section.title for section in recipsim.explain(CASES["parallel-pumps"], pump="small").sections}
    assert 'Duty point of "small"' in titles and 'Duty point of "large"' not in titles
    with pytest.raises(InputError, match="is not a pump"):
        recipsim.explain(CASES["parallel-pumps"], pump="main")
