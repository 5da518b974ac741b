"""Gather the steady state into a result."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from recipsim.collector import without_collecting
from recipsim.kernels.compiler import Floats
from recipsim.messages import Message
from recipsim.models.network.circuit import Circuit, build_circuit
from recipsim.models.network.operating_point import Operation, operate
from recipsim.models.network.places import ROUND_OFF, Places, first_lowest
from recipsim.models.network.posedness import check_determined
from recipsim.models.results import (
    Envelope,
    add_duties,
    check_devices,
    component_results,
    component_series,
    whole_summary,
)
from recipsim.models.steady.system_curves import system_curves
from recipsim.models.warnings import case_warnings, ignored_keys
from recipsim.result import Deferred, Result
from recipsim.summary import Separation
from recipsim.system.case import Case


@without_collecting()
def solve_steady(case: Case) -> Result:
    circuit = build_circuit(case)
    check_determined(circuit)
    state = operate(circuit, circuit.fixed_flows)
    heads, flows = Envelope.steady(state.heads), Envelope.steady(state.flows)
    results = component_results(case, circuit, heads, flows, steady_friction_powers(case, circuit, state))
    places = Places(case, circuit)
    margins = places.margins(state.heads)
    place, margin = places.all[first_lowest(margins)], float(margins.min())
    separation: Separation = {
        "margin_m": margin,
        "occurs": margin < -ROUND_OFF,
        "incipient": False,
        "cavity_share": None,
    }
    separation |= {"component": place.component, "place": place.words}
    warnings = [
        *_pressure_warnings(case, separation),
        *add_duties(circuit, state, results),
        *(
            text
            for name, one in circuit.devices.items()
            for text in one.add_steady_results(circuit, state, results[name])
        ),
        *check_devices(circuit, results, "steady"),
        *case_warnings(case, circuit),
        *ignored_keys(case, "steady"),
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


def _pressure_warnings(case: Case, separation: Separation) -> Iterator[str]:
    conditions = case.conditions
    if separation["occurs"]:
        boils = separation["margin_m"] + conditions.separation_head < conditions.vapour_head
        yield Message(
            "The pressure {place} is below the {limit} pressure. "
            "The liquid column would break there, so these flows would not be reached.",
            place=separation["place"],
            limit="vapour" if boils else "separation",
        )
