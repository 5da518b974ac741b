"""Warnings about the case itself, whichever model runs it."""

from collections.abc import Iterable, Iterator, Mapping

from recipsim.fluid import water
from recipsim.models.reciprocating.standstill import siphons
from recipsim.result import Summary
from recipsim.system.case import Case
from recipsim.system.devices.pipe import Pipe, Valve
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.devices.tank import Tank
from recipsim.system.devices.vessel import ReliefValve

_MOST_NAMED = 12


def case_warnings(case: Case) -> Iterator[str]:
    yield from case.notes
    yield from case.profile_warnings
    yield from _fluid_warnings(case)
    yield from siphons(case)
    for name, tank in case.of_type(Tank):
        if (case.conditions.head(tank.pressure) if tank.pressure else 0.0) < case.conditions.vapour_head - 0.01:
            yield f"The liquid would boil at the surface of {name}. Is {name}.pressure missing?"
        if tank.height > tank.first_level:
            yield (
                f"{name} is connected above its level, and is taken as sealed there, like a siphon. "
                "For a free outfall, set its level to the height of the pipe's end."
            )
    for name, valve in case.of_type(Valve) if any(case.of_type(ReciprocatingPump)) else ():
        if valve.flow_limit is not None:
            yield f"{name} keeps the opening that it has at the mean flow. It does not limit the peaks of a stroke."
    for name, pump in case.of_type(ReciprocatingPump):
        if pump.piston_rod and pump.acting == "single":
            yield f'{name}.piston_rod has no effect on a single-acting pump. Is acting = "double" missing?'
        if pump.measured_flow and not 0.75 <= pump.delivered_share <= 1.02:
            yield (
                f"{name}.measured_flow is {pump.delivered_share:.0%} of the swept flow, which is unlikely. "
                "It holds only at the speed at which it was measured: to vary that, state discharge_coefficient."
            )


def lifted_relief_valves(case: Case, results: Mapping[str, Summary]) -> Iterator[str]:
    """For the models that leave every relief valve shut."""
    for name, valve in case.of_type(ReliefValve):
        if results[name]["head_max_m"] > valve.height + case.conditions.head(valve.set_pressure):
            yield f"{name} would lift, but only the rigid and elastic models let it. These heads are too high."


def add_rating_margins(case: Case, results: Mapping[str, Summary]) -> list[str]:
    """Add to the results of each pipe with a rating, and return the warnings."""
    warnings, weight = [], case.conditions.specific_weight
    for name, pipe in case.of_type(Pipe):
        if not pipe.rating:
            continue
        found, heights = results[name], [case.network.elevations[end] for end in case.network.ends[name]]
        if "pressure_max_pa" in found:
            peak = found["pressure_max_pa"]
        else:
            peak = weight * max(found["inlet_head_max_m"] - heights[0], found["outlet_head_max_m"] - heights[1])
        if peak is None:
            warnings.append(f"{name} may exceed its rating of {pipe.rating.text}: this model cannot resolve its peak.")
            continue
        found["rating_margin_pa"] = case.conditions.head(pipe.rating) * weight - peak
        if found["rating_margin_pa"] < 0:
            warnings.append(
                f"{name} exceeds its rating of {pipe.rating.text}: its pressure reaches {peak / 1e3:.4g} kPa."
            )
    return warnings


def short_of_npsh(pump: str, head: float) -> str:
    return f"The NPSH available is {head:.2f} m short of that required, so {pump} cavitates."


def ignored_keys(case: Case, model: str, others: Iterable[str] = ()) -> Iterator[str]:
    """One warning that names the stated keys that a model without time steps leaves unused."""
    keys = ["fluid.bulk_modulus"] if case.fluid.bulk_modulus else []
    for name, table in (("run", case.run), ("output", case.output), *case.components.items()):
        keys += [f"{name}.{key}" for key in table.transient_keys if key in table.model_fields_set]
    keys += [f"the event in {name}.{key}" for name, part in case.components.items() for key in part.events]
    keys += others
    if keys:
        rest = f" and {len(keys) - _MOST_NAMED} more" if len(keys) > _MOST_NAMED else ""
        yield f"The {model} model ignores {', '.join(keys[:_MOST_NAMED])}{rest}."


def _fluid_warnings(case: Case) -> Iterator[str]:
    fluid, conditions = case.fluid, case.conditions
    if conditions.separation_pressure < conditions.vapour_pressure:
        yield (
            f"fluid.separation_pressure is below the vapour pressure of {conditions.vapour_pressure / 1e3:.3g} kPa, "
            "so the liquid boils before it reaches the stated limit."
        )
    if not fluid.is_water:
        if "temperature" in fluid.model_fields_set:
            yield f'fluid.temperature has no effect: the properties of "{fluid.name}" are taken as stated.'
        return
    borrowed = [key for key in ("viscosity", "vapour_pressure") if getattr(fluid, key) is None]
    if borrowed and abs(conditions.density / water(fluid.temperature).density - 1) > 0.05:
        yield f"fluid.density is not that of water, yet water's {' and '.join(borrowed)} had to be assumed."
