"""Lay a measured trace over the simulation."""

from collections.abc import Mapping, Sequence
from math import degrees, tau
from typing import Any

import numpy as np

from recipsim.errors import InputError, located
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.formats.traces import read_trace
from recipsim.kernels.compiler import Floats
from recipsim.models.reciprocating.revolution import revolve
from recipsim.result import Progress, Result
from recipsim.studies.comparison.alignment import align, first_cycle, is_placed
from recipsim.studies.comparison.fitting import Fitter
from recipsim.studies.pistons import chosen_pump, periodic_case
from recipsim.studies.run import run
from recipsim.studies.storing import prepare, with_study
from recipsim.summary import CompareStudy
from recipsim.system.case import Case
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.units.kinds import RPM

# A misfit of this share of the whole signal is no match at all.
_UNLIKE = 0.7


def compare(
    case: Case | PathLike,
    trace: PathLike | Mapping[str, Any],
    *,
    fit: Sequence[str] = (),
    model: str | None = None,
    pump: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
) -> Result:
    """The run, with its comparison to the trace of its first chamber under "study".

    `trace` is a file, or a table of `file` and any help that it needs. The keys in `fit` are first
    estimated by least squares, starting from the case's own values.
    """
    case, notes = as_case(case), list[str]()
    measured = read_trace(trace if isinstance(trace, Mapping) else {"file": str(trace)}, case.conditions, notes)
    with located(file=case.source):
        model, pump = prepare(case, model, "rigid", output), chosen_pump(case, pump)
        if case.has_events:
            raise InputError("a trace is compared with the periodic state, so the case can have no event.")
        case = periodic_case(case)
        fitter = Fitter(case, model, pump, measured, [fit] if isinstance(fit, str) else list(fit), progress)
        estimates = fitter.fit(notes) if fit else {}
        result = run(fitter.case, model=model)
    piston, cycle = result.case.pistons[pump], first_cycle(result, pump)
    alignment = fitter.alignment or align(measured, piston, cycle)
    order = alignment.angles.argsort()
    angles, heads, weight = alignment.angles[order], measured.heads[order], case.conditions.specific_weight
    works = [weight * _work(piston, *curve) for curve in ((angles, heads), cycle)]
    misfit = float(np.sqrt(np.mean((heads - cycle.at(angles))[is_placed(measured, angles)] ** 2)))
    study: CompareStudy = {
        "kind": "compare",
        "pump": pump,
        "axis": measured.axis,
        "dead_centre_deg": degrees(alignment.dead_centre) % 360 if measured.axis == "angle" else None,
        "dead_centre_s": (
            float(measured.along.min() + alignment.dead_centre % tau / (piston.first_speed * alignment.stretch))
            if measured.axis == "time"
            else None
        ),
        "speed_rpm": float(piston.first_speed * alignment.stretch / RPM),
        "measured_work_j": works[0],
        "simulated_work_j": works[1],
        "work_difference_j": works[0] - works[1],
        "rms_difference_pa": weight * misfit,
        "fitted": estimates,
    }
    if misfit > _UNLIKE * max(heads.std(), cycle.heads.std()):
        notes.append(
            "The trace does not resemble the simulation, so its dead centre and its work mean little. "
            "Check its units, whether its pressure is gauge, and the pump's speed."
        )
    elif abs(alignment.stretch - 1) > 0.005:
        notes.append(
            f"The trace repeats at {study['speed_rpm']:.4g} rpm, not at the case's speed. Correct {pump}.speed."
        )
    curves = {"trace_angle": np.degrees(angles), "trace_travel": _travel(piston, angles), "trace_head": heads}
    return with_study(result, study, curves, notes, output)


def _travel(pump: ReciprocatingPump, angles: Floats) -> Floats:
    revolution = revolve(pump)
    return np.asarray(np.interp(angles, revolution.angles, revolution.motion.travel))


def _work(pump: ReciprocatingPump, angles: Floats, heads: Floats) -> float:
    """−∮ H dV of the first chamber."""
    travel = _travel(pump, angles)
    return -pump.chamber_areas[0] * float(np.trapezoid(np.append(heads, heads[0]), np.append(travel, travel[0])))
