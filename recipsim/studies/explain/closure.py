"""The water hammer of a valve that closes."""

from itertools import pairwise
from typing import NamedTuple

from recipsim.hydraulics.waves import joukowsky_head
from recipsim.messages import Amount, Message
from recipsim.models.compliance import pipe_wave_speed, wall_elasticity
from recipsim.models.compression import bulk_modulus
from recipsim.models.reciprocating.lines import follow_line
from recipsim.studies.explain.conduits import Conduits
from recipsim.studies.explain.sheet import Sheet
from recipsim.studies.explain.steady_line import FROM_THE_NETWORK, work_side
from recipsim.system.case import Case
from recipsim.system.devices.valve import Valve
from recipsim.working.measures import FLOW, HEAD, HEIGHT, MODULUS, NUMBER, PRESSURE, SIZE, TIME, VELOCITY
from recipsim.working.record import Estimate
from recipsim.working.terms import Reading, Symbol, sqrt, total

FALL_MARGIN = "M_J"


class Closure(NamedTuple):
    """The first fall in a valve's opening, from when it begins to when it ends."""

    valve: str
    duration: float
    is_complete: bool


def closures(case: Case) -> list[Closure]:
    found = []
    for name, valve in case.of_type(Valve):
        falls: list[tuple[float, float]] = []
        for earlier, later in pairwise(valve.opening if isinstance(valve.opening, tuple) else ()):
            if later[1] < earlier[1]:
                falls += [earlier, later]
            elif later[1] > earlier[1] and falls:
                break
        if falls:
            found.append(Closure(name, falls[-1][0] - falls[0][0], falls[-1][1] == 0))
    return found


def work_closure(sheet: Sheet, conduits: Conduits, closure: Closure) -> list[Estimate]:
    """Returns what the hand makes of results that only a run in time has."""
    case, valve = sheet.case, closure.valve
    sheet.section(f'Before "{valve}" closes')
    inlet, outlet = case.network.ends[valve]
    line = follow_line(case, inlet, valve)
    pipes = [link for link in line.links if link in case.pipes]
    if sheet.flow(valve) <= 0 or not pipes:
        lack = "No pipe leads straight to it" if sheet.flow(valve) > 0 else "Nothing flows forwards through it"
        sheet.remark(f"{lack}, so the formulas of water hammer do not apply.")
        return []
    known = sheet.worked_flows.get(valve, Reading(FROM_THE_NETWORK, sheet.flow(valve)))
    flow = sheet.step(f'Flow through "{valve}"', "Q_v", FLOW, known, f"{valve}.flow_m3s")
    before = work_side(sheet, conduits, valve, flow, is_upstream=True)
    height = sheet.elevation(valve, "z")
    solved = sheet.head(inlet) - height.value
    steady = sheet.step("Gauge head before the valve", "H_0", HEAD, before.near_head(), solved)

    sheet.section(f'Water hammer as "{valve}" closes')
    if not case.conditions.bulk_modulus and not all(case.pipes[pipe].wave_speed for pipe in pipes):
        sheet.remark("The wave speed needs fluid.bulk_modulus, so the surge is not worked out.", is_bad=True)
        return []
    sheet.assume("The formulas of the surge leave out friction, and any cavity.")
    conduits.tag(pipes, "s")
    speeds = [_wave_speed(sheet, conduits, pipe) for pipe in pipes]
    lengths = [conduits.length(pipe) for pipe in pipes]
    formula = total(2 * length / speed for length, speed in zip(lengths, speeds, strict=True))
    end = f'"{line.nodes[-1]}"' if line.nodes[-1] in case.nodes else "the end of its line"
    critical = sheet.step(f"Critical time, in which a wave returns from {end}", "t_c", TIME, formula)
    velocities = [conduits.mean_velocity(pipe, flow) for pipe in pipes]
    solved = joukowsky_head(speeds[0].value, velocities[0].value, case.conditions.gravity)
    formula = speeds[0] * velocities[0] / sheet.gravity
    rise = sheet.step("Joukowsky's rise, if the flow stops at once", "ΔH_J", HEAD, formula, solved)
    sheet.step("The same as a pressure", "Δp_J", PRESSURE, sheet.density * sheet.gravity * rise)
    estimates = [
        Estimate(f'Wave speed in "{pipes[0]}"', f"{pipes[0]}.wave_speed_mps", speeds[0]),
        Estimate("Joukowsky's rise", f"{pipes[0]}.joukowsky_head_m", rise),
    ]
    time = sheet.given(valve, "time of closing", "T", TIME, closure.duration, "from its opening")
    if obstacle := _obstacle(case, closure, line.nodes[-1]):
        sheet.remark(f"{obstacle}, so no hand formula gives the peak.", is_bad=True)
        return estimates
    peak_name, result = f'Peak head before "{valve}"', f"{valve}.inlet_head_max_m"
    if time.value <= critical.value:
        sheet.remark("The valve is shut before the wave returns. The closure is rapid, and brings the whole rise.")
        if len(pipes) > 1:
            sheet.remark("The wave is partly reflected where the pipes meet, which can add to it.", is_bad=True)
    else:
        sheet.remark(
            "The wave returns before the valve is shut. The closure is slow, and Joukowsky's formula does not hold. "
            "Michaud's takes the flow to fall evenly, but a real valve cuts most of it at the end of its travel. "
            "So the true rise can be far greater than Michaud's, and may come near Joukowsky's.",
            is_bad=True,
        )
        columns = total(length * velocity for length, velocity in zip(lengths, velocities, strict=True))
        even = sheet.step("Michaud's rise", "ΔH_M", HEAD, 2 * columns / (sheet.gravity * time))
        peak = sheet.step("Peak head above the datum, by Michaud", "H_M", HEIGHT, height + steady + even)
        estimates.append(Estimate(f"{peak_name}, by Michaud", result, peak))
    note = "As the liquid comes to rest, it gains the head that friction took too." if before.losses else ""
    peak = sheet.step("Peak head above the datum, by Joukowsky", "H_J", HEIGHT, height + steady + rise, note=note)
    _work_fall(sheet, before.static, rise)
    if any(link in case.pipes for link in follow_line(case, outlet, valve).links):
        sheet.remark(
            "Behind the valve the head falls at once, and may separate the liquid. That is not worked out.", is_bad=True
        )
    sheet.conclude(
        Message(
            'Closing "{valve}" is {kind}. Stopping its flow at once raises the pressure by {rise}.',
            valve=valve,
            kind="rapid" if time.value <= critical.value else "slow, so the hand can only estimate its surge",
            rise=Amount(rise.value, "head", 4),
        )
    )
    return [*estimates, Estimate(f"{peak_name}, by Joukowsky", result, peak)]


def _work_fall(sheet: Sheet, static: Symbol, rise: Symbol) -> None:
    formula = sheet.atmosphere + static - rise - sheet.separation
    note = "After a rapid closure the wave comes back from the tank as a fall of the same size."
    margin = sheet.step("Margin against separation at the valve, in the fall", FALL_MARGIN, HEAD, formula, note=note)
    if margin.value < 0:
        sheet.wave_risks.append("A fall of Joukowsky's size would separate the liquid at the valve.")


def _obstacle(case: Case, closure: Closure, end: str) -> str:
    """Why a wave is not simply sent back from a steady head, with the whole flow stopped."""
    if not closure.is_complete:
        return "The valve does not shut fully"
    if case.pistons:
        return "A reciprocating pump goes on delivering against the shut valve"
    return "" if end in case.tanks else "The line does not lead straight to a tank, which would hold its head"


def _wave_speed(sheet: Sheet, conduits: Conduits, name: str) -> Symbol:
    case, pipe, tag = sheet.case, sheet.case.pipes[name], conduits.tags[name]
    gauge = sum(sheet.head(end) - case.network.elevations[end] for end in case.network.ends[name]) / 2
    solved, (modulus, poisson) = pipe_wave_speed(case, name, gauge), wall_elasticity(pipe)
    if pipe.wave_speed:
        return sheet.key(name, "wave_speed", f"c_{tag}", VELOCITY)
    if not modulus and case.run.wave_speed:
        return sheet.given(name, "wave speed", f"c_{tag}", VELOCITY, solved, "run.wave_speed")
    bulk = bulk_modulus(case, gauge)
    if bulk == case.conditions.bulk_modulus:
        liquid = sheet.of_the_liquid("bulk_modulus", "K", MODULUS, bulk)
    else:
        liquid = sheet.given(name, "bulk modulus in it", "K", MODULUS, bulk, "at its pressure")
    square, note = liquid / sheet.density, "Its wall is not stated, and is taken as rigid."
    if modulus and pipe.wall_thickness:
        of_its_material = f"that of {(pipe.material or 'steel').replace('_', ' ')}"
        young = sheet.given(
            name, "Young's modulus", f"E_{tag}", MODULUS, modulus, of_its_material if pipe.material else ""
        )
        source = of_its_material if pipe.poisson_ratio is None else ""
        ratio = sheet.given(name, "Poisson's ratio", f"ν_{tag}", NUMBER, poisson, source)
        wall = sheet.given(name, "wall", f"e_{tag}", SIZE, pipe.wall_thickness, "" if pipe.wall else "of its size")
        bore = conduits.bore(name)
        thin = {"anchored": (1 - ratio**2) * bore, "upstream": (1 - ratio / 2) * bore, "joints": bore}[pipe.restraint]
        formula = 2 * wall / bore * (1 + ratio) + thin / (bore + wall)
        note = "A textbook's thin wall with expansion joints has 1 here."
        factor = sheet.step(f'Factor of the wall of "{name}" and its restraint', f"ψ_{tag}", NUMBER, formula, note=note)
        square, note = square / (1 + factor * liquid * bore / (young * wall)), ""
    return sheet.step(f'Wave speed in "{name}"', f"c_{tag}", VELOCITY, sqrt(square), solved, note=note)
