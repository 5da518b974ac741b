"""How far another model's answer lies from the hand's, and why."""

from collections.abc import Iterator

from recipsim.errors import in_words
from recipsim.kernels.transient.node import HELD_UP
from recipsim.models.reciprocating.lines import exposed_links
from recipsim.models.transient.free_gas import TRACE, free_gas_in
from recipsim.models.warnings import listed
from recipsim.studies.explain.sheet import NOTHING, Sheet, result_in
from recipsim.summary import Summary
from recipsim.system.case import Case
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.devices.surge_tank import SurgeTank
from recipsim.working.measures import FLOW, HEAD, HEIGHT, POWER
from recipsim.working.record import Comparison, Difference, Estimate

_PEAK = ("Highest outlet head", "outlet_head_max_m", HEIGHT)
_OF_A_PISTON = (
    ("Flow", "flow_m3s", FLOW),
    ("Indicated power", "indicated_power_w", POWER),
    ("Cylinder, middle of suction", "suction_middle_m", HEAD),
    ("Cylinder, middle of delivery", "delivery_middle_m", HEAD),
    ("NPSH available", "npsh_available_m", HEIGHT),
    _PEAK,
)
# Of the swept flow. Less than this beyond it may be only the error of a run.
_COASTING = 0.005
_OF_A_ROTOR = (("Flow", "flow_m3s", FLOW), ("Head", "head_m", HEAD), _PEAK)


def compare(sheet: Sheet, pumps: list[str], estimates: list[Estimate], other: Summary) -> Comparison:
    case, rows = sheet.case, []
    for pump in pumps:
        of_it = f' of "{pump}"' if len(pumps) > 1 else ""
        for name, key, measure in _OF_A_PISTON if pump in case.pistons else _OF_A_ROTOR:
            rows.append((name + of_it, f"{pump}.{key}", measure, sheet.found(f"{pump}.{key}")))
        if pump in case.rotodynamic_pumps:
            available = sheet.found(f"{pump}.npsh_available_m")
            rows.append((f"Least NPSH available{of_it}", f"{pump}.npsh_available_min_m", HEIGHT, available))
    rows += [(one.name, one.result, one.symbol.measure, one.symbol.value) for one in estimates]
    if sheet.checks_separation:
        rows.append(("Margin against separation", "separation.margin_m", HEAD, sheet.found("separation.margin_m")))
    differences = [
        Difference(name, result, measure, by_hand, by_model)
        for name, result, measure, by_hand in rows
        if by_hand is not None and (by_model := result_in(other, result)) is not None
    ]
    return Comparison(other["model"], differences, list(_reasons(sheet, estimates, other)))


def ends_early(run: Summary) -> bool:
    return not run.get("solver", {}).get("extremes_are_past", True)


def _reasons(sheet: Sheet, estimates: list[Estimate], other: Summary) -> Iterator[str]:
    """What this case has, that the other model follows and the hand does not."""
    case, model = sheet.case, other["model"]
    if model == "steady":
        yield "It takes the pump at its mean flow, with no acceleration head."
        return
    if not (case.pistons or case.has_events or case.run.start == "rest"):
        # Nothing disturbs the steady state.
        return
    if events := [f"{name}.{key}" for name, part in case.components.items() for key in part.events]:
        yield f"It follows {listed(events)} through time. Its extremes are of the whole run, and its means from before."
    if ends_early(other):
        yield "Its run ends before its extremes are known to be past."
    if case.run.start == "rest":
        yield "It starts from rest, where the hand takes the plant as running."
    if estimates:
        yield "It cuts the flow as the valve's own characteristic does."
        if model == "rigid":
            yield "It stops the liquid as one column, with no wave, so Joukowsky's rise does not bound its peak."
    if not sheet.checks_separation:
        yield "It follows the pulsating flow, where the hand has only the mean."
    yield from _of_the_pipes(sheet, other, has_a_surge=bool(estimates))
    yield from _of_the_devices(case, other)
    for name, pump in case.pistons.items():
        yield from _of_a_real_pump(case, name, pump)
        share = result_in(other, f"{name}.discharge_coefficient")
        if share and share > max(pump.delivered_share, 1.0) + _COASTING:
            yield f'Liquid coasts through both valves of "{name}", so it delivers more than it sweeps: negative slip.'
    if other["separation"]["occurs"] and other["separation"]["margin_m"] > -HELD_UP:
        yield "A cavity opens and holds the pressure at the separation limit, so its margin does not fall below 0."


def _of_the_pipes(sheet: Sheet, other: Summary, *, has_a_surge: bool) -> Iterator[str]:
    case = sheet.case
    if other["model"] == "elastic" and case.pipes:
        yield _waves(case)
        if gassy := [f'"{name}"' for name, pipe in case.pipes.items() if free_gas_in(case, pipe).share > TRACE]:
            yield f"Free gas slows the waves in {listed(gassy)}, and most where the pressure is low."
        if creeping := [f'"{name}"' for name, pipe in case.pipes.items() if pipe.creep]:
            yield f"Creep of the wall damps the waves in {listed(creeping)}."
    if any(sheet.found(f"{pipe}.friction_power_w") > NOTHING for pipe in case.pipes):
        if has_a_surge:
            yield "It keeps the friction of the pipes through the surge."
        if other.get("solver", {}).get("friction") == "unsteady":
            yield "Its friction is unsteady: a flow that changes loses more than a steady one."


def _of_the_devices(case: Case, other: Summary) -> Iterator[str]:
    if sized := [f'"{name}"' for name, vessel in case.vessels.items() if not vessel.is_infinite]:
        yield f"The gas in {listed(sized)} has a real volume, so the head there swings."
    for name, _ in case.of_type(SurgeTank):
        yield f'The level in "{name}" swings.'
    for name, results in other["components"].items():
        if results.get("vented_volume_m3"):
            yield f'"{name}" opens, where the hand leaves it shut.'
        if results.get("air_volume_max_m3"):
            yield f'"{name}" lets air in.'


def _waves(case: Case) -> str:
    for name, pump in case.pistons.items():
        links = [link for flange in case.network.ends[name] for link in exposed_links(case, flange, name)]
        if (pipes := [f'"{link}"' for link in links if link in case.pipes]) and not pump.motion:
            return f"Its pipes carry pressure waves. Each stroke starts suddenly, and sends one into {in_words(pipes)}."
    return "Its pipes carry pressure waves, which travel to and fro."


def _of_a_real_pump(case: Case, name: str, pump: ReciprocatingPump) -> Iterator[str]:
    if pump.is_cushioned:
        yield f'The chambers of "{name}" are compressible, so a part of each stroke passes before a valve opens.'
    if pump.suction_valve or pump.delivery_valve:
        yield f'The disc valves of "{name}" take head to open, and close late.'
    if pump.dead_volume is not None and free_gas_in(case, pump).share > TRACE:
        yield f'Gas in the chambers of "{name}" expands on each suction stroke.'
    if pump.piston_leak or pump.suction_leak or pump.delivery_leak:
        yield f'"{name}" leaks.'
    if pump.faults:
        yield f'It has the stated faults of "{name}", where the hand takes every cylinder as sound.'
    if pump.inertia:
        yield f'The crank of "{name}" slows under its load, and does not turn evenly.'
