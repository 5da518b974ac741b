"""The units that a case is written in, which its results therefore use."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from math import tau

from recipsim.fluid import Conditions
from recipsim.system.case import Case
from recipsim.system.component import Component
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.table import Table
from recipsim.units import kinds
from recipsim.units.conversion import kind_of
from recipsim.units.display import Display, PreferredUnits
from recipsim.units.numerals import split
from recipsim.units.quantity import Pressure, Quantity, split_datum

_US = {"in", '"', "inch", "inches", "ft", "'", "foot", "feet", "psi", "gpm", "gph", "gpd", "bpm", "bpd", "mgd", "cfs"}
_US |= {"gal", "in^3", "in3", "gal/min"}
# These give a unit, but not whether its user thinks in heads.
_ASIDE = ("rating", "precharge", "npsh_required", "npsh_allowance")
# In m³/s. Below this a flow reads better by the hour, as a metering pump's datasheet gives it.
_SMALL_PUMP = 1e-4
# The first of a large network show its units as well as all would, and far sooner.
_MOST_COUNTED = 500


def display_for(case: Case | None, units: str = "case") -> Display:
    return Display(units, preferred_units(case.components, case.pistons.values(), case.conditions) if case else None)


def preferred_units(
    components: Mapping[str, Component], pumps: Collection[ReciprocatingPump], conditions: Conditions
) -> PreferredUnits:
    """What most of the components write. SI from Python, where a plain number has no unit, is no choice."""
    pressures, flows, of_the_us = Counter[str](), Counter[str](), 0
    heads_stated = pressures_stated = 0
    for part in list(components.values())[:_MOST_COUNTED]:
        for key, value in dict.fromkeys(_quantities("", part)):
            unit = split_datum(split(value.text)[1])[0]
            if isinstance(value, Pressure):
                pressures.update([] if value.is_head or unit == "Pa" else [unit])
                if key not in _ASIDE and value.is_head:
                    heads_stated += 1
                elif key not in _ASIDE:
                    pressures_stated += 1
            elif value.kind.name == kinds.FLOW.name and unit != kinds.FLOW.si:
                flows[unit] += 1
            if isinstance(value, Pressure) or value.kind.name in (
                kinds.LENGTH.name,
                kinds.FLOW.name,
                kinds.VOLUME.name,
            ):
                of_the_us += 1 if unit.lower() in _US else -1
    is_from_a_datasheet = any(pump.design or pump.rated_flow or pump.stroke_volume for pump in pumps)
    return PreferredUnits(
        is_us=of_the_us > 0,
        in_heads=pressures_stated == 0 and not is_from_a_datasheet if pumps else heads_stated >= pressures_stated,
        is_small=bool(pumps) and all(pump.displacement * pump.nameplate_speed / tau < _SMALL_PUMP for pump in pumps),
        pressure=next((unit for unit, _ in pressures.most_common()), ""),
        flow=next((unit for unit, _ in flows.most_common()), ""),
        specific_weight=conditions.specific_weight,
    )


def units_of_duty(case: Case | None, flow: str | None, head: str | None, units: str = "case") -> str:
    """A selection is in heads, and follows the units of its case, or else those in which the duty was typed."""
    if units.partition(",")[0].strip().lower() in ("si", "us"):
        own = f"head={display_for(None, units).length.label}"
    elif case:
        shown = display_for(case, "case")
        own = f"{'us' if shown.length.label == 'ft' else 'si'},flow={shown.flow.label},head={shown.length.label}"
    else:
        flow_unit, head_unit = (split(text)[1] if text else "" for text in (flow, head))
        own = "us" if head_unit.lower() in ("ft", "feet", "psi") else "si"
        if kind_of(flow_unit, (kinds.FLOW,)):
            own += f",flow={flow_unit}"
    return own if units == "case" else f"{own},{units}"


def _quantities(key: str, value: object) -> Iterator[tuple[str, Pressure | Quantity]]:
    if isinstance(value, Pressure | Quantity):
        yield key, value
    elif isinstance(value, Table | Mapping):
        for name, inner in (value.given() if isinstance(value, Table) else value).items():
            yield from _quantities(name, inner)
    elif isinstance(value, tuple):
        # A curve or a schedule counts once.
        for inner in value[:2] if not isinstance(next(iter(value), None), Pressure | Quantity) else value[-1:]:
            yield from _quantities(key, inner)
