"""How a review judges the protection against overpressure. The plants are slow, with perfect valves and short pipes."""

from math import sqrt

import pytest
from builders import RHO_G, G, area, parabola, pipe, piston, tank, textbook
from pytest import approx

import recipsim
from recipsim import BackPressureValve, CheckValve, Junction, Orifice, ReliefValve, Valve

FLOW = area(0.1) * 0.2 * 20 / 60
PATH, SETTING, CAPACITY = "path to a relief valve", "relief setting", "relief capacity"
MARGIN, SHUT_OFF, PEAK = "margin to the relief valve", "shut-off pressure", "peak pressure"
PROTECTION = (PATH, SETTING, CAPACITY, MARGIN, SHUT_OFF, PEAK)
LINE = "sump -> pump -> spool -> relief -> line -> top"


def review(case, remedies=False):
    return recipsim.check(case, model="rigid", remedies=remedies).summary["study"]


def line(study, name, subject=None):
    [found] = [one for one in study["checks"] if one["name"] == name and subject in (None, one["subject"])]
    return found


def failures(case):
    return {one["name"] for one in review(case)["checks"] if one["name"] in PROTECTION and one["verdict"] == "fail"}


def mend(case, name, subject=None):
    """The line as it fails, and the case with its remedies, in which a review of its own passes that line."""
    study = review(case, remedies=True)
    found = line(study, name, subject)
    assert found["verdict"] == "fail"
    mended = case.replace(study["mended"]["changes"])
    assert line(review(mended), name, subject)["verdict"] == "pass"
    return found, mended


def short(rating="16 bar", bore=0.1):
    return pipe(0.5, bore, rating=rating)


def valve(**keys):
    return Valve(**{"diameter": 0.1, "k": 0.2} | keys)


def relief(bar=10, flow="1 L/s", **keys):
    return ReliefValve(set_pressure=f"{bar} bar", rated_flow=flow, **keys)


def laid_out(layout, parts):
    names = {name for row in ([layout] if isinstance(layout, str) else layout) for name in row.split(" -> ")}
    return textbook(layout, **{name: part for name, part in parts.items() if name in names})


def plant(layout=LINE, **parts):
    """A piston that feeds a tank under 5 bar, with a relief valve at 10 bar in pipes for 16 bar."""
    usual = {"sump": tank(1), "pump": piston(rpm=20, connecting_rod=1e4), "top": tank(0, pressure="5 bar")}
    usual |= {
        "spool": short(),
        "line": short(),
        "relief": relief(),
        "tee": Junction(),
        "block": valve(),
        "end": valve(),
    }
    return laid_out(layout, usual | parts)


def station(layout, **parts):
    """A centrifugal pump of 60 m at shut-off and 40 m at 0.1 m³/s, in a main that holds 50 m."""
    usual = {"sump": tank(0), "pump": parabola(60, 2000, 0.15), "top": tank(40), "tee": Junction()}
    return laid_out(layout, usual | {"main": pipe(10, 0.3, rating="50 m"), "end": valve(diameter=0.3)} | parts)


def jet(bore):
    return Orifice(diameter=bore, discharge_coefficient=1)


def test_a_sound_plant_passes_every_line():
    study = review(plant("sump -> pump -> spool -> relief -> line -> end -> top"))
    assert [line(study, name)["verdict"] for name in PROTECTION] == ["pass"] * 6


@pytest.mark.parametrize(
    "layout",
    [
        "sump -> pump -> line -> top",
        "sump -> pump -> spool -> block -> relief -> line -> top",
        "sump -> spool -> relief -> pump -> line -> top",
    ],
)
def test_a_pump_that_no_relief_valve_guards_gets_one(layout):
    _, mended = mend(plant(layout), PATH)
    [new] = (one for name, one in mended.of_type(ReliefValve) if name not in layout.split())
    assert (new.rated_flow, new.returns_to) == (approx(0.63e-3), "sump")


@pytest.mark.parametrize(("bar", "verdict"), [(15, "not checked"), (17, "fail")])
def test_a_bleed_is_a_way_out_only_if_it_passes_the_flow_within_the_rating(bar, verdict):
    bore = sqrt(FLOW / sqrt(2 * bar * 1e5 / 1000) / area(1))
    case = plant(["sump -> pump -> tee -> line -> end -> top", "tee -> bleed -> air"], bleed=jet(bore), air=tank(0))
    assert line(review(case), PATH)["verdict"] == verdict


def test_a_bleed_is_no_way_out_for_pipes_without_a_rating():
    layout = ["sump -> pump -> tee -> line -> end -> top", "tee -> bleed -> sump"]
    assert PATH in failures(plant(layout, bleed=jet(0.001), line=short(None)))


def test_a_bleed_is_no_way_out_for_what_a_tap_takes():
    case = plant(
        ["sump -> pump -> line -> tee", "tee -> bleed -> sump"], tee=Junction(demand=0.9 * FLOW), bleed=jet(0.002)
    )
    assert PATH in failures(case)


def test_a_bleed_does_not_spare_a_weak_pipe_between_two_valves():
    parts = {"block": Valve(kv=1), "line": short("6 bar"), "top": tank(0, pressure="1 bar"), "bleed": jet(0.0005)}
    layout = ["sump -> pump -> relief -> block -> tee -> line -> end -> top", "tee -> bleed -> sump"]
    found = line(review(plant(layout, **parts, relief=relief(50))), SETTING)
    assert (found["verdict"], found["component"], found["value"]) == ("fail", "line", approx(50e5))


def test_an_open_drain_past_a_throttle_has_only_its_own_loss():
    drain = pipe(0.5, 0.05, k=100, rating="1 bar")
    case = plant("sump -> pump -> relief -> block -> line -> top", block=Valve(kv=3), line=drain, top=tank(0))
    found = line(review(case), SETTING)
    assert (found["verdict"], found["value"]) == ("pass", approx(100 * 500 * (FLOW / area(0.05)) ** 2, rel=1e-3))


def test_a_pipe_beyond_a_valve_is_held_by_its_own_relief_valve_unless_that_is_choked():
    layout = ["sump -> pump -> relief -> block -> tee -> line -> end -> top", "tee -> inlet -> own"]
    parts = {"relief": relief(20), "own": relief(8), "line": short("10 bar")}
    assert line(review(plant(layout, **parts, inlet=jet(0.05))), SETTING, "relief")["verdict"] == "pass"
    found = line(review(plant(layout, **parts, inlet=jet(0.004))), SETTING, "relief")
    assert (found["verdict"], found["value"]) == ("fail", approx(0.97 * 8e5 + 500 * (FLOW / area(0.004)) ** 2, 1e-3))


def test_a_return_between_two_valves_protects_nothing():
    case = plant("sump -> pump -> relief -> block -> tee -> line -> end -> top", relief=relief(returns_to="tee"))
    assert mend(case, PATH)[1].components["relief"].returns_to == "sump"


@pytest.mark.parametrize(
    ("layout", "back"),
    [
        ("sump -> pump -> relief -> block -> tee -> line -> top", "tee"),
        ("sump -> block -> spool -> pump -> relief -> line -> end -> top", "pump"),
    ],
)
def test_a_return_with_a_way_out_or_to_the_suction_protects(layout, back):
    assert not failures(plant(layout, relief=relief(returns_to=back)))


def test_a_return_whose_only_way_out_is_a_bleed_protects_nothing():
    layout = ["sump -> pump -> relief -> block -> tee -> line -> end -> top", "tee -> bleed -> sump"]
    assert failures(plant(layout, relief=relief(returns_to="tee"), bleed=jet(0.001))) == {PATH}


def with_an_inlet(inlet):
    return plant(["sump -> pump -> tee -> line -> end -> top", "tee -> inlet -> relief"], inlet=inlet)


@pytest.mark.parametrize(("share", "failed"), [(0.028, set()), (0.032, {PATH}), (3.0, {PATH})])
def test_the_inlet_of_a_relief_valve_may_lose_3_percent(share, failed):
    k = share * 10e5 / (500 * (FLOW / area(0.02)) ** 2)
    assert failures(with_an_inlet(pipe(0.5, 0.02, k=k, rating="16 bar"))) == failed


def test_a_choked_inlet_is_widened_and_no_pipe_is_made_stronger():
    """3 % of 10 bar is the loss of a jet of 9.3 mm."""
    _, mended = mend(with_an_inlet(jet(0.002)), PATH)
    assert (mended.components["inlet"].diameter, mended.pipes["line"].rating.value) == (approx(0.01), 16e5)


def test_a_small_valve_with_a_free_inlet_does_not_lend_it_to_a_large_choked_one():
    layout = ["sump -> pump -> small -> spool -> tee -> line -> top", "tee -> inlet -> relief"]
    study = review(plant(layout, inlet=jet(0.002), small=relief(flow="0.1 L/s")))
    assert (line(study, CAPACITY, "small")["verdict"], line(study, CAPACITY, "small")["value"]) == (
        "fail",
        approx(1e-4),
    )


def test_the_loss_of_a_main_line_before_a_relief_valve_counts_only_against_the_rating():
    loss = 0.08 * 10e5
    strainer = valve(diameter=0.05, k=loss / (500 * (FLOW / area(0.05)) ** 2))
    case = plant("sump -> pump -> spool -> strainer -> relief -> line -> top", strainer=CheckValve(**strainer.given()))
    study = review(case)
    assert line(study, PATH)["verdict"] == line(study, SETTING)["verdict"] == "pass"
    assert line(study, SETTING)["value"] == approx(10e5 + loss - 0.03 * 10e5, rel=2e-3)


def test_a_setting_too_near_the_peak_is_raised():
    found, mended = mend(plant(relief=relief(5.5)), MARGIN)
    assert (found["value"], found["limit"]) == (approx(0.5e5, abs=500), approx(165e3))
    assert 6.65e5 <= mended.components["relief"].set_pressure.value <= 7e5


def test_a_setting_above_a_rating_is_lowered():
    found, mended = mend(plant(line=short("9 bar")), SETTING)
    assert (found["value"], found["limit"]) == (approx(10e5), approx(9e5))
    assert mended.components["relief"].set_pressure.value == approx(9e5)


def test_a_relief_valve_grows_by_only_what_its_line_lacks():
    """The pump gives 0.52 L/s, and the other valve takes 0.3 of that."""
    parts = {"first": relief(flow="0.1 L/s"), "relief": relief(flow="0.3 L/s")}
    found, mended = mend(plant("sump -> pump -> first -> spool -> relief -> line -> top", **parts), CAPACITY, "first")
    assert (found["value"], found["limit"]) == (approx(0.4e-3), approx(FLOW / 1.02, rel=1e-3))
    assert [mended.components[name].rated_flow for name in parts] == approx([0.25e-3, 0.3e-3])


def test_a_peak_above_a_rating_gets_the_next_class():
    case = textbook(high=tank(80), main=pipe(100, 0.1, darcy=0.02, rating="6 bar"), low=tank(0))
    found, mended = mend(case, PEAK)
    assert (found["value"], mended.pipes["main"].rating.value) == (approx(80 * RHO_G), 10e5)


def test_pipes_without_a_rating_block_are_named_together_and_get_one():
    case = plant(spool=short(None), line=short(None))
    study = review(case, remedies=True)
    assert line(study, PEAK)["blocks"]
    assert line(study, PEAK)["note"] == line(study, SETTING)["note"] == "No rating is stated for line, spool."
    after = review(case.replace(study["mended"]["changes"]))
    assert line(after, PEAK)["verdict"] == line(after, SETTING)["verdict"] == "pass"


def gravity_main(layout="high -> main -> end -> low", **parts):
    usual = {"high": tank(100, elevation=95), "main": pipe(3000, 0.2, darcy=0.02, rating="6 bar"), "low": tank(5)}
    return laid_out(layout, usual | {"end": valve(diameter=0.2)} | parts)


@pytest.mark.parametrize("layout", ["high -> main -> end -> low", "low -> end -> main -> high", "high -> main -> tap"])
def test_a_main_holds_the_static_head_of_its_tank_once_the_flow_stops(layout):
    found, mended = mend(gravity_main(layout, tap=Junction(demand="70 L/s")), SHUT_OFF)
    assert (found["value"], mended.pipes["main"].rating.value) == (approx(100 * RHO_G), 10e5)


def test_a_pipe_after_the_last_valve_is_not_shut_in():
    parts = {"end": valve(diameter=0.2, k=1000, elevation=95), "main": pipe(3000, 0.2, darcy=0.02, rating="6 bar")}
    found = line(review(gravity_main("high -> end -> main -> low", **parts)), SHUT_OFF)
    assert (found["verdict"], found["value"]) == ("pass", approx(5 * RHO_G))


def test_a_reducing_valve_holds_its_setting_when_the_flow_stops():
    case = gravity_main("high -> reducer -> main -> end -> low", reducer=valve(diameter=0.2, outlet_pressure="3 bar"))
    assert line(review(case), SHUT_OFF)["value"] == approx(3e5)


def test_a_centrifugal_pump_puts_its_shut_off_head_on_its_main():
    found, mended = mend(station("sump -> pump -> main -> end -> top"), SHUT_OFF)
    assert (found["value"], mended.pipes["main"].rating.value) == (approx(60 * RHO_G), 6e5)


def test_pumps_in_series_add_the_tops_of_their_curves():
    """30 + 200 Q − 2000 Q² has its top of 35 m at 0.05 m³/s."""
    pumps = dict.fromkeys(("pump", "second"), parabola(30, 2000, 0.15, rise=200))
    found = line(review(station("sump -> pump -> second -> main -> end -> top", **pumps)), SHUT_OFF)
    assert found["value"] == approx(70 * RHO_G, rel=1e-3)


@pytest.mark.parametrize(("bore", "verdict"), [(0.01, "fail"), (0.06, "pass")])
def test_a_bypass_lowers_the_shut_off_head_by_what_it_passes(bore, verdict):
    layout = ["sump -> pump -> tee -> main -> end -> top", "tee -> bypass -> sump"]
    found, law = line(review(station(layout, bypass=jet(bore))), SHUT_OFF), 1 / (2 * G * area(bore) ** 2)
    assert (found["verdict"], found["value"]) == (verdict, approx(60 * law / (law + 2000) * RHO_G))


@pytest.mark.parametrize(("flow", "verdict"), [(0.005, "fail"), (0.05, "fail"), (0.1, "pass")])
def test_a_relief_valve_holds_a_centrifugal_pump_only_if_it_passes_its_flow(flow, verdict):
    """Past its rated flow it is an orifice."""
    case = station(
        "sump -> pump -> relief -> main -> end -> top", relief=ReliefValve(set_pressure="48 m", rated_flow=flow)
    )
    found, law = line(review(case), SHUT_OFF), 48 / flow**2
    assert (found["verdict"], found["value"]) == (verdict, approx(max(60 * law / (law + 2000), 48) * RHO_G))


def test_a_rod_load_is_judged_in_running_and_noted_at_the_relief_setting():
    """5 bar on the piston is 3927 N, and the 10 bar of the relief valve twice that."""
    notes = {}
    for rating in ("5 kN", "8 kN"):
        found = line(review(plant(pump=piston(rpm=20, connecting_rod=1e4, rod_rating=rating))), "rod load")
        assert (found["verdict"], found["value"]) == ("pass", approx(5e5 * area(0.1), rel=0.01))
        notes[rating] = found["note"]
    assert notes["8 kN"] == "At the relief setting it is 7850 N."
    assert notes["5 kN"].startswith("At the relief setting it is 7850 N, above the rating.")


def test_a_lift_pump_does_not_pass_on_a_load_that_leaves_out_its_rod():
    """100 m of water pull with 1.4 kN on the bucket, and 100 m of steel rod weigh as much again."""
    verdicts = []
    for rating in ("2 kN", "4 kN"):
        pump = piston(0.045, 0.1, 10, acting="lift", piston_rod=0.015, elevation=-100, rod_rating=rating)
        well = textbook(well=tank(-99, elevation=-100), pump=pump, riser=pipe(100, 0.1), spout=tank(0))
        found = line(review(well), "rod load")
        assert f"add {round(7850 * area(0.015) * 100 * (G + 0.055), -1):.0f} N" in found["note"]
        verdicts.append(found["verdict"])
    assert verdicts == ["not checked", "pass"]


def test_a_relief_valve_is_weighed_against_the_full_stroke_of_a_metering_pump():
    pump = piston(rpm=20, stroke_setting=0.4)
    found = line(review(plant(pump=pump, relief=relief(flow=FLOW / 2))), CAPACITY)
    assert found["verdict"] == "pass"
    assert f"at full stroke it must pass {FLOW * 1e3:.3g} L/s" in found["note"]
    bare = textbook(sump=tank(1), pump=pump, line=short(), top=tank(0, pressure="5 bar"))
    assert FLOW < mend(bare, PATH)[1].components["relief"].rated_flow < 1.3 * FLOW


def test_a_rod_load_above_its_rating_gets_a_stronger_frame():
    _, mended = mend(plant(pump=piston(rpm=20, connecting_rod=1e4, rod_rating="3 kN")), "rod load")
    assert mended.pistons["pump"].rod_rating == approx(4e3)


def driven(watts):
    """Its flywheel is heavy, so that the motor sees only the mean load."""
    motor = {"power": f"{watts} W", "slip": "1 %"}
    return plant(pump=piston(rpm=20, connecting_rod=1e4, mechanical_efficiency=0.8, motor=motor, inertia=1e5))


def test_a_motor_is_judged_in_running_and_noted_at_the_relief_setting():
    found = line(review(driven(370)), "shaft power")
    assert (found["verdict"], found["value"]) == ("pass", approx((5e5 - RHO_G) * FLOW / 0.8, rel=0.02))
    assert found["note"].startswith(f"At the relief setting it is {(10e5 - RHO_G) * FLOW / 0.8 / 1e3:.3f} kW, above")


def test_a_motor_that_is_too_small_gets_the_next_size():
    assert mend(driven(250), "shaft power")[1].pistons["pump"].motor.power == approx(370)


FAULTS = {
    "none": ({}, set()),
    "weak": ({"line": short("9 bar")}, {SETTING}),
    "small": ({"relief": relief(flow="0.1 L/s")}, {CAPACITY}),
    "low": ({"relief": relief(5.5)}, {MARGIN}),
    "trapped": ({"relief": relief(returns_to="tee")}, {PATH}),
}
FITTINGS = {
    "valve": valve(),
    "check valve": CheckValve(diameter=0.1, k=2),
    "orifice": jet(0.08),
    "back-pressure valve": BackPressureValve(set_pressure="2 bar"),
    "half a pipe": short(),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("fitting", FITTINGS)
def test_a_fitting_changes_no_verdict(fault, fitting):
    """It stands after the relief valve and, unless it can be shut, before it too."""
    parts, failed = FAULTS[fault]
    before = "spool" if fitting == "valve" else "spool -> before"
    layout = f"sump -> pump -> {before} -> relief -> after -> block -> tee -> line -> end -> top"
    assert failures(plant(layout, **parts, before=FITTINGS[fitting], after=FITTINGS[fitting])) == failed


@pytest.mark.parametrize("fault", FAULTS)
def test_neither_the_direction_of_a_pipe_nor_the_order_of_tables_changes_a_verdict(fault):
    parts, failed = FAULTS[fault]
    forwards = plant("sump -> pump -> spool -> relief -> block -> tee -> line -> end -> top", **parts)
    layout = ["top -> end -> line -> tee -> block -> relief -> spool -> flange", "sump -> pump -> flange"]
    backwards = textbook(layout, flange=Junction(), **dict(reversed(forwards.components.items())))
    assert failures(forwards) == failures(backwards) == failed
