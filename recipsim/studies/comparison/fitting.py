"""Estimate keys of a case from a measured trace, by least squares."""

from collections.abc import Iterable
from contextlib import suppress
from math import inf
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from recipsim.errors import InputError, SolveError
from recipsim.formats.traces import Trace
from recipsim.kernels.compiler import Floats, Integers
from recipsim.result import Progress
from recipsim.studies.ahead import Ahead
from recipsim.studies.comparison.alignment import Alignment, Cycle, align, first_cycle, is_placed
from recipsim.studies.run import run
from recipsim.studies.so_far import SoFar
from recipsim.studies.variables import find_variable
from recipsim.summary import Estimate
from recipsim.system.case import Case

_NUDGE = 0.01
_SCANNED = np.log(3) * np.linspace(-1, 1, 19)
_WIDEST_FACTOR = np.log(1e3)
# The logs of the keys' factors, and a share of the time step
_Point = tuple[tuple[float, ...], float]


class _Fit(NamedTuple):
    logs: Floats  # of each key's factor
    alignment: Alignment
    rows: Integers
    residuals: Floats
    slopes: Floats
    has_settled: bool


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
        self.case, self._model, self._pump, self._trace, self._so_far = case, model, pump, trace, SoFar(progress)
        self._variables = [find_variable(case, key) for key in dict.fromkeys(keys)]
        if counts := [variable.key for variable in self._variables if variable.is_count]:
            raise InputError("a whole number cannot be fitted.", key=counts[0])
        if f"{pump}.speed" in keys:
            raise InputError("the speed is not fitted. State it: a trace against time checks it.", key=f"{pump}.speed")
        self._starts = np.array([one.value or one.usual_size for one in self._variables])
        self.alignment: Alignment | None = None
        self._time_step, self._cycles, self._ahead = 0.0, dict[_Point, Cycle](), Ahead(self._simulate)
        self._least_misfit = inf

    def fit(self, warnings: list[str]) -> dict[str, Estimate]:
        with self._so_far, self._ahead:
            return self._fit(warnings)

    def _fit(self, warnings: list[str]) -> dict[str, Estimate]:
        logs = np.zeros(len(self._variables))
        self._time_step = run(self._case_at(logs), model=self._model).summary["solver"]["time_step_s"]
        best = self._descend(logs)
        if not _is_noise(best.residuals):
            # A ringing trace fits well only within some per cent of the truth, and a descent cannot see that far.
            best = min(best, self._descend(self._scan(logs)), key=lambda fit: float(fit.residuals.std()))
        if not best.has_settled:
            raise SolveError("the fit did not settle. Start from nearer values, or fit fewer keys.")
        if not _is_noise(best.residuals):
            warnings.append(
                "What the fit leaves is not noise: the model lacks something, or the fit began too far off. "
                "The uncertainties may be far too small."
            )
        self.case, self.alignment = self._case_at(best.logs), best.alignment
        at_half_the_step = self._misses(best.logs, best.alignment, best.rows, 0.5)
        return self._estimates(best.logs, _spreads(best.residuals, best.slopes, at_half_the_step), warnings)

    def _descend(self, logs: Floats) -> _Fit:
        count, (first, rows) = len(logs), self._aligned(logs)

        def moved(point: Floats) -> Alignment:
            """After the keys, a point holds the shift of the dead centre, in tenths of a radian."""
            return first._replace(dead_centre=first.dead_centre + point[count:].sum() / 10)

        def residuals(point: Floats) -> Floats:
            return self._misses(point[:count], moved(point), rows)

        def slopes(point: Floats) -> Floats:
            self._note(point[:count], float(residuals(point).std()))
            nudges = _NUDGE * np.eye(len(point))
            self._expect((point + sign * one)[:count] for one in nudges for sign in (1, -1))
            return np.transpose([(residuals(point + one) - residuals(point - one)) / (2 * _NUDGE) for one in nudges])

        start, bounds = np.append(logs, [0.0] * (self._trace.axis != "travel")), (-_WIDEST_FACTOR, _WIDEST_FACTOR)
        best = least_squares(residuals, start, slopes, bounds, xtol=1e-4, ftol=1e-5, max_nfev=40)
        return _Fit(best.x[:count], moved(best.x), rows, best.fun, best.jac, best.success)

    def _scan(self, logs: Floats) -> Floats:
        """Each key in turn, at the factor that fits best."""

        def misfit(trial: Floats) -> float:
            with suppress(InputError, SolveError):
                return float(self._misses(trial, *self._aligned(trial)).std())
            return inf

        for direction in np.eye(len(logs)):
            self._expect(trials := logs + np.outer(_SCANNED, direction))
            logs = min(trials, key=misfit)
        return logs

    def _aligned(self, logs: Floats) -> tuple[Alignment, Integers]:
        """With the rows that are fitted, in the order of their angles."""
        pump = self._case_at(logs).pistons[self._pump]
        alignment = align(self._trace, pump, self._simulated(logs, 1.0))
        rows = alignment.angles.argsort()
        return alignment, rows[is_placed(self._trace, alignment.angles[rows])]

    def _misses(self, logs: Floats, alignment: Alignment, rows: Integers, step_share: float = 1.0) -> Floats:
        return self._simulated(logs, step_share).at(alignment.angles[rows]) - self._trace.heads[rows]

    def _estimates(self, logs: Floats, spreads: Floats, warnings: list[str]) -> dict[str, Estimate]:
        estimates: dict[str, Estimate] = {}
        for variable, value, spread in zip(
            self._variables, self._starts * np.exp(logs), spreads[: len(logs)], strict=True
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

    def _simulated(self, logs: Floats, step_share: float) -> Cycle:
        if (point := (tuple(logs), step_share)) not in self._cycles:
            self._cycles[point] = self._ahead(point)
            self._tell()
        return self._cycles[point]

    def _simulate(self, point: _Point) -> Cycle:
        # One time step and a tight tolerance, or the solver's own jitter would pass for a slope.
        fixed = {"run.time_step": point[1] * self._time_step, "run.tolerance": 1e-6, "output.record": [self._pump]}
        return first_cycle(run(self._case_at(np.array(point[0])).replace(fixed), model=self._model), self._pump)

    def _expect(self, trials: Iterable[Floats]) -> None:
        self._ahead.expect(point for logs in trials if (point := (tuple(logs), 1.0)) not in self._cycles)

    def _note(self, logs: Floats, misfit: float) -> None:
        if misfit < self._least_misfit:
            self._least_misfit, values = misfit, zip(self._variables, self._starts * np.exp(logs), strict=True)
            self._tell(", ".join(f"{one.key} = {value:.4g} {one.unit}".strip() for one, value in values))

    def _tell(self, best: str = "") -> None:
        self._so_far("Fitting", min(len(self._cycles) / (20 + 30 * len(self._variables)), 0.95), best)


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
