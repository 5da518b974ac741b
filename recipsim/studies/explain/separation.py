"""How near a reciprocating pump's liquid comes to separating, and the speed at which it does."""

from typing import NamedTuple

import numpy as np

from recipsim.kernels.crank import SUCTION
from recipsim.messages import Amount, Message
from recipsim.models.ideal.institute import pump_constant
from recipsim.models.ideal.machine import Cycle, Machine
from recipsim.models.network.places import ROUND_OFF, Place, first_lowest
from recipsim.studies.explain.conduits import Conduits
from recipsim.studies.explain.piston import Piston
from recipsim.studies.explain.sheet import Sheet, agrees
from recipsim.studies.explain.steady_line import FROM_THE_NETWORK, tank_head
from recipsim.studies.explain.strokes import Side
from recipsim.working.measures import HEAD, HEIGHT, NUMBER, RPM
from recipsim.working.terms import Reading, Symbol, Term, apply, size_of, sqrt, total

MARGIN = "separation.margin_m"
SPEED_LIMIT = "separation.speed_limit.max_speed_rpm"


class _Worst(NamedTuple):
    """The least margin of a side: the index of its place, and the acceleration heads that bear on it then."""

    side: Side
    place: int
    margin: Symbol
    accelerations: list[Symbol]
    at_rest: Term


def work_separation(
    sheet: Sheet, conduits: Conduits, piston: Piston, machine: Machine, cycle: Cycle, sides: list[Side]
) -> None:
    sheet.section("Separation")
    worsts = [_side_margin(sheet, machine, cycle, side) for side in sides]
    margins, least = [worst.margin for worst in worsts], float(cycle.margins.min())
    if min(margin.value for margin in margins) > least + ROUND_OFF:
        margins.append(steady_margin(sheet, machine.places.all[first_lowest(cycle.margins)], least))
    sheet.step("Least margin", "M", HEAD, apply("min", *margins), MARGIN)
    if least >= 0 > sheet.found("separation.wave_margin_m"):
        sheet.step(
            "Margin that a pressure wave may leave",
            "M_wave",
            HEAD,
            apply("min", *(total([worst.margin], map(size_of, worst.accelerations)) for worst in worsts)),
            "separation.wave_margin_m",
            otherwise="the least margin, once a wave has overshot by the largest step in the acceleration head",
            note="A stroke starts suddenly, so in a real pipe a wave can take the acceleration head a second time.",
        )
    at_rest = machine.turn(0.0).margins
    limits = [limit for worst in worsts if (limit := _side_limit(sheet, piston, worst, float(at_rest[worst.place])))]
    if limits and sheet.found(SPEED_LIMIT):
        formula = apply("min", *limits) if len(limits) > 1 else limits[0]
        source = "by trying one speed after another"
        sheet.step("Highest speed without separation", "N_max", RPM, formula, SPEED_LIMIT, otherwise=source)
    _work_npsh(sheet, piston, sides[SUCTION], float(machine.wave_overshoots(SUCTION, cycle.speed).max(initial=0)))
    _work_institutes_estimate(sheet, conduits, piston, sides[SUCTION])


def _side_margin(sheet: Sheet, machine: Machine, cycle: Cycle, side: Side) -> _Worst:
    """Of the places whose head follows the piston."""
    nodes = side.line.nodes[:-1] or side.line.nodes
    index = first_lowest(np.where([place.node in nodes for place in machine.places.all], cycle.margins, np.inf))
    place, limit = machine.places.all[index], sheet.separation
    sample, words, heights = side.lowest_sample(place.node), place.words, []
    if place.component == machine.name:
        head, words = side.cylinder_head(sample), "in the cylinder"
    else:
        head = sheet.step(f"Head {words}, above the pump", "H_x", HEAD, side.head_at(place.node, sample))
        heights.append(_height_of(sheet, place) - sheet.elevation(machine.name, "z"))
    when = f", at θ = {side.angle(sample)}" if side.line.links else ""
    name, formula = f"Margin of the {side.word} side, {words}{when}", total([sheet.atmosphere, head], [*heights, limit])
    margin = sheet.step(name, f"M_{side.letter}", HEAD, formula, float(cycle.margins[index]))
    at_rest = total([sheet.atmosphere, side.steady.static], [*heights, limit])
    return _Worst(side, index, margin, side.beyond(place.node, side.moment(sample).acceleration), at_rest)


def _height_of(sheet: Sheet, place: Place) -> Symbol:
    is_stated = "elevation" in sheet.case.components[place.component].model_fields_set
    name = "elevation of its outlet" if place.component in sheet.case.pipes else "elevation"
    return sheet.given(place.component, name, "z_x", HEIGHT, place.elevation, "" if is_stated else "by default")


def steady_margin(sheet: Sheet, place: Place, solved: float | str) -> Symbol:
    """At a place whose head does not change."""
    if place.node in sheet.case.tanks:
        known = tank_head(sheet, place.node, "t")
    else:
        known = sheet.worked_heads.get(place.node, Reading(FROM_THE_NETWORK, sheet.head(place.node)))
    head = sheet.step(f"Steady head {place.words}, above the datum", "H_x", HEIGHT, known, sheet.head(place.node))
    formula = sheet.atmosphere + head - _height_of(sheet, place) - sheet.separation
    return sheet.step(f"Margin {place.words}", "M_x", HEAD, formula, solved)


def _side_limit(sheet: Sheet, piston: Piston, worst: _Worst, at_rest: float) -> Symbol | None:
    side = worst.side
    solved = sheet.found(f"separation.speed_limit.sides.{side.word}.max_speed_rpm")
    if solved is None:
        sheet.remark(f"The {side.word} side separates at no speed that was tried.")
        return None
    if not solved:
        sheet.remark(f"The {side.word} side separates even at rest.", is_bad=True)
        return None
    name, symbol = f"Highest speed for the {side.word} side", f"N_{side.letter}"

    def limit(standing: Term) -> Term:
        return piston.rpm * sqrt(standing / (standing - worst.margin))

    has_a_root = agrees(worst.at_rest, at_rest) and at_rest > max(worst.margin.value, 0) + ROUND_OFF
    if not (has_a_root and agrees(limit(worst.at_rest), solved)):
        source = "by trying speeds, since the worst place or moment moves, or a head is not as the square of the speed"
        return sheet.read(name, symbol, RPM, source, solved)
    standing = sheet.step(f"Margin of the {side.word} side at rest", f"M_0{side.letter}", HEAD, worst.at_rest, at_rest)
    note = "The acceleration and friction heads grow as the square of the speed, until they use up that margin."
    return sheet.step(name, symbol, RPM, limit(standing), solved, note=note)


def _work_npsh(sheet: Sheet, piston: Piston, suction: Side, overshoot: float) -> None:
    """`overshoot` is the head that a pressure wave may take at the pump's inlet."""
    name = piston.name
    sheet.section("NPSH")
    lowest = suction.cylinder_head(suction.lowest_sample(suction.line.nodes[0]))
    formula = sheet.atmosphere + lowest - sheet.vapour
    available = sheet.step("NPSH available at the worst instant", "NPSH_a", HEIGHT, formula, f"{name}.npsh_available_m")
    if stated := piston.pump.npsh_required:
        required = sheet.given(name, "NPSH required", "NPSH_r", HEIGHT, sheet.case.conditions.head(stated))
        margin = sheet.step("NPSH margin", "M_NPSH", HEIGHT, available - required, f"{name}.npsh_margin_m")
        if 0 <= margin.value < overshoot:
            template = (
                'The NPSH margin of "{name}" is no pass: a pressure wave, which is left out, could take about '
                "{overshoot}. Try --model elastic."
            )
            sheet.wave_risks.append(Message(template, name=name, overshoot=Amount(overshoot, "length", 2)))


def _work_institutes_estimate(sheet: Sheet, conduits: Conduits, piston: Piston, suction: Side) -> None:
    name = piston.name
    pipes = [link for link in suction.line.links if link in sheet.case.pipes]
    if not pipes or (own := pump_constant(piston.pump)) is None:
        return
    fluid = sheet.case.fluid
    constant = sheet.given(name, "pump constant", "C_HI", NUMBER, own, "the Hydraulic Institute's, second-hand")
    source = "" if "acceleration_factor" in fluid.model_fields_set else "by default"
    factor = sheet.given("fluid", "acceleration factor", "K_HI", NUMBER, fluid.acceleration_factor, source)
    columns: Term = total(conduits.length(pipe) * piston.flow / conduits.area(pipe) for pipe in pipes)
    sheet.step(
        "The Hydraulic Institute's estimate of the acceleration head",
        "h_HI",
        HEAD,
        columns * (piston.rpm * constant / (factor * sheet.gravity)),
        f"{name}.hi_acceleration_head_m",
        note="This rule of the trade is for comparison. The margins above do not use it.",
    )
