"""The results that every model gives for every node and link."""

from math import inf, isfinite
from typing import Any, NamedTuple

from recipsim.errors import SolveError
from recipsim.kernels.compiler import Floats
from recipsim.messages import Amount, Message
from recipsim.models.network.circuit import Circuit
from recipsim.models.network.operating_point import Operation
from recipsim.models.warnings import listed
from recipsim.summary import Assumed, Separation, Solver, Summary
from recipsim.system.case import Case


class Envelope(NamedTuple):
    mean: Floats
    low: Floats
    high: Floats

    @classmethod
    def steady(cls, values: Floats) -> "Envelope":
        return cls(values.copy(), values.copy(), values.copy())


def component_results(
    case: Case, circuit: Circuit, heads: Envelope, flows: Envelope, friction_powers: Floats
) -> dict[str, Any]:
    head, head_min, head_max = (values.tolist() for values in heads)
    flow, flow_min, flow_max = (values.tolist() for values in flows)
    results: dict[str, Any] = {}
    for name in case.components:
        if name in circuit.nodes:
            node = circuit.nodes[name]
            results[name] = {
                "head_m": head[node],
                "head_min_m": head_min[node],
                "head_max_m": head_max[node],
                "pressure_swing_pa": (head_max[node] - head_min[node]) * case.conditions.specific_weight,
            }
            continue
        link = circuit.links[name]
        inlet, outlet = (circuit.nodes[end] for end in case.network.ends[name])
        results[name] = {
            "flow_m3s": flow[link],
            "flow_min_m3s": flow_min[link],
            "flow_max_m3s": flow_max[link],
            "inlet_head_min_m": head_min[inlet],
            "inlet_head_max_m": head_max[inlet],
            "outlet_head_min_m": head_min[outlet],
            "outlet_head_max_m": head_max[outlet],
        }
        if name in case.pipes:
            results[name] |= {
                "velocity_max_mps": max(flow_max[link], -flow_min[link]) / float(circuit.areas[link]),
                "friction_power_w": float(friction_powers[link]),
            }
    return results


def component_series(case: Case, circuit: Circuit, heads: Floats, flows: Floats) -> dict[str, Floats]:
    """Name the rows of two arrays that have a column for each instant."""
    series = {f"{name}.head": heads[node] for name, node in circuit.nodes.items() if name in case.components}
    for name, link in circuit.links.items():
        series[f"{name}.flow"] = flows[link]
        series[f"{name}.inlet_head"] = heads[circuit.inlets[link]]
        series[f"{name}.outlet_head"] = heads[circuit.outlets[link]]
    return series


def add_duties(circuit: Circuit, state: Operation, results: dict[str, Any]) -> list[str]:
    """Add what each device does at the mean flow, and return the warnings."""
    texts = [
        text for name, device in circuit.devices.items() for text in device.add_duty(circuit, state, results[name])
    ]
    drawn = zip(circuit.outflows, state.outflows.tolist(), strict=True)
    if short := {one.node: one.high - flow for one, flow in drawn if flow < (1 - 1e-6) * one.high < inf}:
        names = [name for name, node in circuit.nodes.items() if node in short]
        texts.append(
            Message(
                "For want of pressure, {short} of demand is not met, at {names}.",
                short=Amount(sum(short.values()), "flow", 4),
                names=listed(names),
            )
        )
    return texts


def check_devices(circuit: Circuit, results: dict[str, Any], model: str) -> list[str]:
    return [text for name, device in circuit.devices.items() for text in device.check(results[name], model)]


def whole_summary(
    case: Case,
    model: str,
    components: dict[str, Any],
    separation: Separation,
    warnings: list[str],
    solver: Solver | None = None,
) -> Summary:
    for name, results in components.items():
        for key, value in results.items():
            if isinstance(value, float) and not isfinite(value):
                raise SolveError(f"{name}.{key} is not a finite number. Check the sizes and units of the case.")
    conditions = case.conditions
    summary: Summary = {
        "title": case.title,
        "model": model,
        "separation": separation,
        "components": components,
        "assumed": assumed_keys(case),
        "fluid": {
            "density_kgm3": conditions.density,
            "viscosity_pas": conditions.viscosity,
            "vapour_pressure_pa": conditions.vapour_pressure,
            "separation_pressure_pa": conditions.separation_pressure,
        },
        "site": {"atmosphere_pa": conditions.atmosphere, "gravity_mps2": conditions.gravity},
        "warnings": warnings,
    }
    if rheology := conditions.rheology:
        summary["fluid"]["yield_stress_pa"] = rheology.yield_stress
        summary["fluid"]["consistency"], summary["fluid"]["flow_index"] = rheology.consistency, rheology.flow_index
    if solver:
        summary["solver"] = solver
    return summary


def assumed_keys(case: Case) -> dict[str, Assumed]:
    return {
        f"{name}.{key}": {"value": estimate.value, "unit": part.unit_of(key), "rule": estimate.rule}
        for name, part in case.components.items()
        for key, estimate in part.assumed.items()
        if key != "free_gas" or case.conditions.holds_gas
    }
