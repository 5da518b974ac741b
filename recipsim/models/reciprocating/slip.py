"""A stated volumetric efficiency is short for two reasons. Leakage costs power, but compression gives its work back."""

from collections.abc import Iterator
from typing import NamedTuple

from recipsim.models.compression import compression_to
from recipsim.models.transient.free_gas import free_gas_in, gas_head
from recipsim.system.case import Case
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump

# Of the swept flow. A volumetric efficiency is seldom stated more closely than this.
_NOTICEABLE = 0.01
# In Pa, about that of an oil. It only decides whether to warn, where the liquid has no modulus.
_USUAL_MODULUS = 1.5e9


class Slip(NamedTuple):
    """Shares of the swept flow, and of the work of sweeping it against the whole head."""

    leak: float
    compression: float
    work: float


def divide_slip(case: Case, pump: ReciprocatingPump, inlet: float, outlet: float) -> Slip:
    """At these steady gauge heads. Compression explains as much as it can, and the rest leaks."""
    short = 1 - pump.delivered_share
    if not short or outlet <= inlet or (pump.dead_volume is None and not pump.compliance):
        return Slip(short, 0.0, 1.0)
    lost, work = without_a_leak(case, pump, inlet, outlet)
    explained = min(lost, max(short, 0.0))
    return Slip(short - explained, lost, 1 - (1 - work) * explained / lost if explained else 1.0)


def without_a_leak(case: Case, pump: ReciprocatingPump, inlet: float, outlet: float) -> tuple[float, float]:
    """The flow that compression costs, and the work that is left."""
    conditions, rise = case.conditions, outlet - inlet
    swept = _stroke_volume(pump)
    walls = pump.compliance * (1 + sum(element.share for element in pump.creep)) * conditions.specific_weight * rise
    if pump.dead_volume is None:
        return min(walls / swept, 1.0), max(1 - walls / swept, 0.0)
    law = compression_to(case, outlet)
    gained = law.at(outlet)[0] - law.at(inlet)[0]
    lost = min((pump.dead_volume * gained + walls) / swept + taken_by_gas(case, pump, inlet, outlet), 1.0)
    # Each unit of mass takes ∫ dp/ρ, here by Simpson's rule.
    volumes = [1 / (1 + law.at(head)[0]) for head in (inlet, inlet + rise / 2, outlet)]
    return lost, (1 - lost) * (volumes[0] + 4 * volumes[1] + volumes[2]) / 6


def taken_by_gas(case: Case, pump: ReciprocatingPump, inlet: float, outlet: float) -> float:
    """The share of a stroke in which trapped gas is squeezed from one gauge head to the other, by Boyle's law."""
    if pump.dead_volume is None:
        return 0.0
    limit, swept = case.conditions.separation_head, _stroke_volume(pump)
    gas = free_gas_in(case, pump).share * (pump.dead_volume + swept) * gas_head(case)
    return gas * (1 / max(inlet - limit, 1.0) - 1 / max(outlet - limit, 1.0)) / swept


def _stroke_volume(pump: ReciprocatingPump) -> float:
    return pump.displacement / (pump.cylinders * len(pump.chamber_areas))


def slip_warnings(case: Case, name: str, inlet: float, outlet: float) -> Iterator[str]:
    pump, conditions = case.pistons[name], case.conditions
    stated = (key for key in ("measured_flow", "discharge_coefficient") if key in pump.model_fields_set)
    key, short = f"{name}.{next(stated, 'rated_flow')}", 1 - pump.delivered_share
    if short <= 0:
        return
    if (lost := divide_slip(case, pump, inlet, outlet).compression) > short + _NOTICEABLE:
        yield (
            f"Compression alone costs {name} {lost:.1%} of its flow, but {key} says {short:.1%}. "
            "Check its dead_volume and compliance."
        )
    strain = (outlet - inlet) * conditions.specific_weight / (conditions.bulk_modulus or _USUAL_MODULUS)
    if pump.dead_volume is None and strain > _NOTICEABLE:
        yield (
            f"All that {key} lacks is charged as leakage. At this pressure much of it is compression, which costs "
            f"no power. State {name}.dead_volume."
        )
