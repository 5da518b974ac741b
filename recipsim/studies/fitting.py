"""Estimate keys of a case from a measured trace, by least squares."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import OptimizeResult, least_squares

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
_BLURS = (6.0, 1.5)  # in degrees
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
        self._time_step, self._cycles = 0.0, dict[tuple[bytes, float], Cycle]()

    def fit(self, warnings: list[str]) -> Summary:
        count, base = len(self._variables), self._case_at(np.zeros(len(self._variables)))
        first, may_shift = run(base, model=self._model), self._trace.axis != "travel"
        self._time_step = first.summary["solver"]["time_step_s"]
        alignment = align(
            self._trace, dict(base.of_type(ReciprocatingPump))[self._pump], first_cycle(first, self._pump)
        )
        used = np.flatnonzero(is_placed(self._trace, alignment.angles))
        used = used[alignment.angles[used].argsort()]
        angles, heads = alignment.angles[used], self._trace.heads[used]

        def residuals(point: Floats, blur: float = 0.0, step_share: float = 1.0) -> Floats:
            """A point holds the logarithm of each key's factor, and then the shift in tenths of a radian."""
            misses = self._simulated(point[:count], step_share).at(angles - point[count:].sum() / 10) - heads
            return np.asarray(gaussian_filter1d(misses, blur / 360 * len(misses), mode="wrap")) if blur else misses

        # A ringing trace has a false best fit at every period of its ring. Blurred, it has only one.
        point = np.zeros(count + may_shift)
        for blur in _BLURS:
            blurred = point = _descend(partial(residuals, blur=blur), point, 5 * _NUDGE, 1e-3).x
        best = _descend(residuals, point, _NUDGE, 1e-4)
        point = best.x
        if not best.success:
            raise SolveError("the fit did not settle. Start from nearer values, or fit fewer keys.")
        self.case = self._case_at(point[:count])
        self.alignment = alignment._replace(dead_centre=alignment.dead_centre + point[count:].sum() / 10)
        spreads = _spreads(best.fun, best.jac, residuals(point, step_share=0.5))
        if not _is_noise(best.fun):
            spreads = np.hypot(spreads, point - blurred)
            warnings.append(
                "What the fit leaves is not noise: the model lacks something, or the fit began too far off. "
                "The uncertainties may be far too small."
            )
        return self._estimates(point[:count], spreads[:count], warnings)

    def _estimates(self, logs: Floats, spreads: Floats, warnings: list[str]) -> Summary:
        estimates = {}
        for variable, value, spread in zip(self._variables, self._starts * np.exp(logs), spreads, strict=True):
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

    def _simulated(self, logs: Floats, step_share: float) -> Cycle:
        if (key := (logs.tobytes(), step_share)) not in self._cycles:
            # One time step and a tight tolerance, or the solver's own jitter would pass for a slope.
            fixed = {
                "run.time_step": step_share * self._time_step,
                "run.tolerance": 1e-6,
                "output.record": [self._pump],
            }
            self._cycles[key] = first_cycle(run(self._case_at(logs).replace(fixed), model=self._model), self._pump)
            if self._progress:
                self._progress("Fitting", min(len(self._cycles) / (20 + 30 * len(logs)), 0.95))
        return self._cycles[key]


def _descend(residuals: Callable[[Floats], Floats], start: Floats, nudge: float, precision: float) -> OptimizeResult:
    def slopes(point: Floats) -> Floats:
        steps = nudge * np.eye(len(point))
        return np.transpose([(residuals(point + step) - residuals(point - step)) / (2 * nudge) for step in steps])

    bounds = (-_WIDEST_FACTOR, _WIDEST_FACTOR)
    return least_squares(residuals, start, slopes, bounds, xtol=precision, ftol=precision / 10, max_nfev=40)


def _is_noise(residuals: Floats) -> bool:
    """Several lags, since a ring of four samples a period is uncorrelated with its next sample."""
    bound = max(0.3, 4 / np.sqrt(len(residuals)))
    return all(abs(np.corrcoef(residuals[:-lag], residuals[lag:])[0, 1]) < bound for lag in range(1, 7))


def _spreads(residuals: Floats, slopes: Floats, at_half_the_step: Floats) -> Floats:
    """One standard deviation from the noise, together with how far the time step may have moved the fit."""
    normal = slopes.T @ slopes
    # The small ridge turns a key that does nothing into a huge uncertainty, and not into an error.
    inverse = np.linalg.inv(normal + (1e-12 * normal.max() + 1e-30) * np.eye(len(normal)))
    variance = residuals @ residuals / (len(residuals) - len(normal))
    # At first order, the whole error of a step is twice what halving it changes.
    moved = 2 * inverse @ slopes.T @ (at_half_the_step - residuals)
    return np.asarray(np.sqrt(variance * np.diag(inverse) + moved**2))
