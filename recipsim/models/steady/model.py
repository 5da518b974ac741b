"""Gather the steady state into a result."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.models.network.circuit import Circuit, build_circuit
from recipsim.models.network.operating_point import Operation, operate
from recipsim.models.network.places import ROUND_OFF, Places, first_lowest
from recipsim.models.network.posedness import check_determined
from recipsim.models.orifices import orifice_warnings
from recipsim.models.results import Envelope, component_results, component_series, whole_summary
from recipsim.models.steady.machines import add_machine_results
from recipsim.models.steady.system_curves import system_curves
from recipsim.models.warnings import add_rating_margins, case_warnings, ignored_keys, lifted_relief_valves
from recipsim.result import Deferred, Result, Summary
from recipsim.system.case import Case
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump

_OF_THE_CRANK = ("connecting_rod", "phases", "npsh_required", "mechanical_efficiency")


def solve_steady(case: Case) -> Result:
    circuit = build_circuit(case)
    check_determined(circuit)
    state = operate(circuit, circuit.fixed_flows)
    heads, flows = Envelope.steady(state.heads), Envelope.steady(state.flows)
    results = component_results(case, circuit, heads, flows, steady_friction_powers(case, circuit, state))
    places = Places(case, circuit)
    margins = places.margins(state.heads)
    place, margin = places.all[first_lowest(margins)], float(margins.min())
    separation: Summary = {"margin_m": margin, "occurs": margin < -ROUND_OFF, "incipient": False, "cavity_share": None}
    separation |= {"component": place.component, "place": place.words}
    unused = [
        f"{name}.{key}" for name, pump in case.of_type(ReciprocatingPump) for key in _OF_THE_CRANK if getattr(pump, key)
    ]
    warnings = [
        *_pressure_warnings(case, separation),
        *add_machine_results(case, circuit, state, results),
        *_add_piston_results(case, circuit, state, results),
        *add_rating_margins(case, results),
        *orifice_warnings(case, results),
        *lifted_relief_valves(case, results),
        *case_warnings(case),
        *ignored_keys(case, "steady", unused),
    ]
    return Result(
        case,
        whole_summary(case, "steady", results, separation, warnings),
        np.zeros(1),
        Deferred(partial(component_series, case, circuit, state.heads[:, None], state.flows[:, None])),
        Deferred(partial(system_curves, case, circuit, state)),
    )


def steady_friction_powers(case: Case, circuit: Circuit, state: Operation) -> Floats:
    powers: Floats = state.flows * (state.heads[circuit.inlets] - state.heads[circuit.outlets])
    return case.conditions.specific_weight * np.abs(powers)


def _pressure_warnings(case: Case, separation: Summary) -> Iterator[str]:
    conditions = case.conditions
    if separation["occurs"]:
        boils = separation["margin_m"] + conditions.separation_head < conditions.vapour_head
        yield (
            f"The pressure {separation['place']} is below the {'vapour' if boils else 'separation'} pressure. "
            "The liquid column would break there, so these flows would not be reached."
        )


def _add_piston_results(case: Case, circuit: Circuit, state: Operation, results: dict[str, Summary]) -> Iterator[str]:
    for name, pump in case.of_type(ReciprocatingPump):
        head = circuit.rise(circuit.links[name], state.heads)
        results[name] |= {
            "theoretical_flow_m3s": pump.swept_flow,
            "discharge_coefficient": float(pump.delivered_share),
            "head_m": head,
            "indicated_power_w": case.conditions.specific_weight * pump.swept_flow * head,
        }
        yield (
            f"The steady model takes {name} at its mean flow. It leaves out the acceleration head, so its "
            "separation margin is too hopeful: use the ideal model for that."
        )
