"""A rated flow is what a pump delivers. So where its size is not stated, it must sweep what it then loses as well."""

from math import cos

from recipsim.hydraulics.pump_valves import westphal_lag
from recipsim.models.network.circuit import Circuit
from recipsim.models.network.operating_point import operate
from recipsim.models.reciprocating.slip import without_a_leak
from recipsim.models.reciprocating.standstill import cracking_head
from recipsim.summary import Assumed
from recipsim.system.case import Case
from recipsim.system.devices.reciprocating_pump import PumpValve, ReciprocatingPump
from recipsim.system.nameplate import has_own_size

# Below this, the keys describe no pump that anyone would rate, and its low flow is to be seen.
_LEAST_EFFICIENCY = 0.5


def needs_rating(pump: ReciprocatingPump) -> bool:
    is_open = pump.rated_efficiency is None and "discharge_coefficient" not in pump.model_fields_set
    return bool(pump.rated_flow and is_open and pump.opens_late and not has_own_size(pump.given()))


def rated(case: Case, circuit: Circuit | None) -> Case:
    """With the `rated_efficiency` of each pump that needs one. Without a circuit, there is no steady pressure."""
    pumps = {name: pump for name, pump in case.pistons.items() if needs_rating(pump)}
    if not pumps:
        return case
    heads = {}
    if circuit:
        flows = circuit.fixed_flows.copy()
        flows[[circuit.links[name] for name in pumps]] = [pump.rated_flow for pump in pumps.values()]
        heads = dict(zip(circuit.nodes, operate(circuit, flows).heads.tolist(), strict=True))
    for name, pump in pumps.items():
        inlet, outlet = (heads.get(end, pump.elevation) - pump.elevation for end in case.network.ends[name])
        # The maker's test has ample suction, so a starved pump is not made larger.
        inlet, share = max(inlet, 0.0), 1.0
        outlet = case.conditions.head(pump.rated_pressure) if pump.rated_pressure else outlet
        for _ in range(3):
            full = pump.with_keys({"stroke_setting": 1, "rated_efficiency": share})
            lost = without_a_leak(case, full, inlet, max(outlet, inlet))[0]
            lost += sum(_late_share(case, full, valve) for valve in (full.suction_valve, full.delivery_valve))
            share = max(1 - lost, _LEAST_EFFICIENCY)
        case = case.replace({f"{name}.rated_efficiency": share})
    return case


def assumed_ratings(stated: Case, running: Case) -> dict[str, Assumed]:
    rule = "what compression and late valves leave of the swept flow"
    return {
        f"{name}.rated_efficiency": {"value": running.pistons[name].rated_efficiency or 1.0, "unit": "", "rule": rule}
        for name, pump in stated.pistons.items()
        if needs_rating(pump)
    }


def _late_share(case: Case, pump: ReciprocatingPump, valve: PumpValve | None) -> float:
    """Of the stroke, that runs back through a light disc, by Westphal's lag."""
    if not valve or not valve.preload:
        return 0.0
    cracking = cracking_head(case, valve) * case.conditions.specific_weight
    lag = westphal_lag(pump.nameplate_speed, valve.seat, valve.discharge_coefficient, cracking, case.conditions.density)
    return (1 - cos(lag)) / 2
