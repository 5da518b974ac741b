"""Lay a measured trace over the simulation, and estimate the keys that are not known."""

from collections.abc import Callable, Mapping, Sequence
from math import degrees, tau
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from recipsim.errors import InputError, SolveError, located
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.formats.traces import Trace, read_trace
from recipsim.kernels.compiler import Flags, Floats
from recipsim.models.revolution import revolve
from recipsim.result import Result, Summary
from recipsim.studies.alignment import Alignment, Cycle, align
from recipsim.studies.pistons import chosen_pump, periodic_case
from recipsim.studies.run import run
from recipsim.studies.storing import prepare, with_study
from recipsim.studies.variables import find_variable
from recipsim.system.case import Case
from recipsim.system.reciprocating import ReciprocatingPump
from recipsim.units.kinds import RPM

_NUDGE, _UNLIKE = 0.01, 0.7
_WIDEST_FACTOR = np.log(1e3)


def compare(
    case: Case | PathLike,
    trace: PathLike | Mapping[str, Any],
    *,
    fit: Sequence[str] = (),
    model: str | None = None,
    pump: str | None = None,
    output: PathLike | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Result:
    """The run, with its comparison to the trace of its first chamber under "study".

    `trace` is a file, or a table of `file` and any help that it needs. The keys in `fit` are first
    estimated by least squares, starting from the case's own values.
    """
    case, notes = as_case(case), list[str]()
    measured = read_trace(trace if isinstance(trace, Mapping) else {"file": str(trace)}, case.conditions, notes)
    with located(file=case.source):
        model, pump = prepare(case, model, "rigid", output), chosen_pump(case, pump)
        if any(part.events for part in case.components.values()):
            raise InputError("a trace is compared with the periodic state, so the case can have no event.")
        case = periodic_case(case)
        fitter = _Fitter(case, model, pump, measured, [fit] if isinstance(fit, str) else list(fit), progress)
        estimates = fitter.fit(notes) if fit else {}
        result = run(fitter.case, model=model)
    piston, cycle = dict(result.case.of_type(ReciprocatingPump))[pump], _cycle(result, pump)
    alignment = fitter.alignment or align(measured, piston, cycle)
    order = alignment.angles.argsort()
    angles, heads, weight = alignment.angles[order], measured.heads[order], case.conditions.specific_weight
    works = [weight * _work(piston, *curve) for curve in ((angles, heads), cycle)]
    misfit = float(np.sqrt(np.mean((heads - cycle.at(angles))[_is_placed(measured, angles)] ** 2)))
    study = {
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


def _cycle(result: Result, pump: str) -> Cycle:
    """The first recorded revolution."""
    angles = np.radians(result.series[f"{pump}.crank_angle"])
    count = int(np.argmax(np.diff(angles, append=-1) < 0)) + 1
    return Cycle(angles[:count], result.series[f"{pump}.chamber_head"][:count])


def _is_placed(trace: Trace, angles: Floats) -> Flags:
    """Near a dead centre, travel hardly tells the angle, nor even the stroke."""
    return np.asarray((trace.axis != "travel") | (np.abs(np.sin(angles)) > 0.15))


def _travel(pump: ReciprocatingPump, angles: Floats) -> Floats:
    revolution = revolve(pump)
    return np.asarray(np.interp(angles, revolution.angles, revolution.motion.travel))


def _work(pump: ReciprocatingPump, angles: Floats, heads: Floats) -> float:
    """−∮ H dV of the first chamber."""
    travel = _travel(pump, angles)
    return -pump.chamber_areas[0] * float(np.trapezoid(np.append(heads, heads[0]), np.append(travel, travel[0])))


class _Fitter:
    """Each key moves by a factor, so none can change its sign. The dead centre moves with them."""

    def __init__(
        self,
        case: Case,
        model: str,
        pump: str,
        trace: Trace,
        keys: list[str],
        progress: Callable[[str, float], None] | None,
    ) -> None:
        self.case, self._model, self._pump, self._trace, self._progress = case, model, pump, trace, progress
        self._variables = [find_variable(case, key) for key in dict.fromkeys(keys)]
        if counts := [variable.key for variable in self._variables if variable.is_count]:
            raise InputError("a whole number cannot be fitted.", key=counts[0])
        if f"{pump}.speed" in keys:
            raise InputError("the speed is not fitted. State it: a trace against time checks it.", key=f"{pump}.speed")
        self._starts = np.array([one.value or one.usual_size for one in self._variables])
        self.alignment: Alignment | None = None
        self._cycles: dict[bytes, Cycle] = {}

    def fit(self, warnings: list[str]) -> Summary:
        count, base = len(self._variables), self._case_at(np.zeros(len(self._variables)))
        first = run(base, model=self._model)
        # One time step and a tight tolerance, or the solver's own jitter would pass for a slope.
        self._settings = {
            "run.time_step": first.summary["solver"]["time_step_s"],
            "run.tolerance": 1e-6,
            "output.record": [self._pump],
        }
        alignment = align(self._trace, dict(base.of_type(ReciprocatingPump))[self._pump], _cycle(first, self._pump))
        may_shift = self._trace.axis != "travel"

        is_used = _is_placed(self._trace, alignment.angles)

        def residuals(point: Floats) -> Floats:
            moved = alignment.angles - (point[count] / 10 if may_shift else 0.0)
            return (self._simulated(point[:count]).at(moved) - self._trace.heads)[is_used]

        def slopes(point: Floats) -> Floats:
            nudges = _NUDGE * np.eye(len(point))
            return np.transpose(
                [(residuals(point + nudge) - residuals(point - nudge)) / (2 * _NUDGE) for nudge in nudges]
            )

        start, bounds = np.zeros(count + may_shift), (-_WIDEST_FACTOR, _WIDEST_FACTOR)
        best = least_squares(residuals, start, slopes, bounds, xtol=1e-4, ftol=1e-5, max_nfev=40)
        if not best.success:
            raise SolveError("the fit did not settle. Start from nearer values, or fit fewer keys.")
        self.case = self._case_at(best.x[:count])
        self.alignment = alignment._replace(
            dead_centre=alignment.dead_centre + (best.x[count] / 10 if may_shift else 0.0)
        )
        variance = best.fun @ best.fun / (len(best.fun) - len(best.x))
        # The small ridge turns a key that does nothing into a huge uncertainty, and not into an error.
        normal = best.jac.T @ best.jac
        spreads = np.sqrt(
            variance * np.diag(np.linalg.inv(normal + (1e-12 * normal.max() + 1e-30) * np.eye(len(normal))))
        )
        if np.corrcoef(best.fun[:-1], best.fun[1:])[0, 1] > 0.5:
            warnings.append(
                "What the fit leaves is not noise, so the model lacks something. The uncertainties are too small."
            )
        estimates = {}
        for variable, value, spread in zip(
            self._variables, self._starts * np.exp(best.x[:count]), spreads, strict=False
        ):
            estimates[variable.key] = {
                "value": float(value),
                "uncertainty": float(abs(value) * spread),
                "unit": variable.unit,
            }
            if abs(value) < 0.02 * abs(variable.value):
                warnings.append(f"{variable.key} ran to 0, which a fit cannot cross. Might it have the other sign?")
            elif spread > 0.5:
                warnings.append(f"The trace says little about {variable.key}: its uncertainty is over half its value.")
        return estimates

    def _case_at(self, logs: Floats) -> Case:
        values = (self._starts * np.exp(logs)).tolist()
        return self.case.replace({one.key: one.text(value) for one, value in zip(self._variables, values, strict=True)})

    def _simulated(self, logs: Floats) -> Cycle:
        if (key := logs.tobytes()) not in self._cycles:
            self._cycles[key] = _cycle(run(self._case_at(logs).replace(self._settings), model=self._model), self._pump)
            if self._progress:
                self._progress("Fitting", min(len(self._cycles) / (10 + 20 * len(logs)), 0.95))
        return self._cycles[key]
