"""Estimate keys of a case from a measured trace, by least squares."""

import numpy as np
from scipy.optimize import least_squares

from recipsim.errors import InputError, SolveError
from recipsim.formats.traces import Trace
from recipsim.kernels.compiler import Floats
from recipsim.result import Progress, Summary
from recipsim.studies.alignment import Alignment, Cycle, align, first_cycle, is_placed
from recipsim.studies.run import run
from recipsim.studies.variables import find_variable
from recipsim.system.case import Case
from recipsim.system.reciprocating import ReciprocatingPump

_NUDGE = 0.01
_WIDEST_FACTOR = np.log(1e3)


class Fitter:
    """Each key moves by a factor, so none can change its sign. The dead centre moves with them."""

    def __init__(
        self,
        case: Case,
        model: str,
        pump: str,
        trace: Trace,
        keys: list[str],
        progress: Progress | None,
    ) -> None:
        self.case, self._model, self._pump, self._trace, self._progress = case, model, pump, trace, progress
        self._variables = [find_variable(case, key) for key in dict.fromkeys(keys)]
        if counts := [variable.key for variable in self._variables if variable.is_count]:
            raise InputError("a whole number cannot be fitted.", key=counts[0])
        if f"{pump}.speed" in keys:
            raise InputError("the speed is not fitted. State it: a trace against time checks it.", key=f"{pump}.speed")
        self._starts = np.array([one.value or one.usual_size for one in self._variables])
        self.alignment: Alignment | None = None
        self._settings: dict[str, object] = {}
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
        alignment = align(
            self._trace, dict(base.of_type(ReciprocatingPump))[self._pump], first_cycle(first, self._pump)
        )
        may_shift = self._trace.axis != "travel"

        is_used = is_placed(self._trace, alignment.angles)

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
            self._cycles[key] = first_cycle(
                run(self._case_at(logs).replace(self._settings), model=self._model), self._pump
            )
            if self._progress:
                self._progress("Fitting", min(len(self._cycles) / (10 + 20 * len(logs)), 0.95))
        return self._cycles[key]
