"""Estimate keys of a case from measured traces, by least squares."""

from collections.abc import Iterable
from contextlib import suppress
from math import inf, tau
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from recipsim.errors import InputError, SolveError
from recipsim.kernels.compiler import Floats, Integers
from recipsim.messages import Message
from recipsim.result import Progress
from recipsim.studies.base.progress import StudyProgress
from recipsim.studies.base.trials import NoAnswer, Trials
from recipsim.studies.base.variables import find_variable
from recipsim.studies.comparison.alignment import Alignment, align, is_free, is_placed
from recipsim.studies.comparison.signals import Record, Signal, signals_of
from recipsim.studies.comparison.uncertainty import confounded, is_noise, spreads
from recipsim.studies.run import run
from recipsim.summary import Estimate
from recipsim.system.case import Case

# The share by which a key is moved to find a slope. It is well above the solver's own jitter.
_NUDGE = 0.01
# A descent is repeated from where it ended at most this often, which bounds the time of a fit that only creeps.
_MOST_DESCENTS = 4
# It is not repeated once it leaves this share of the misfit, since the rest is not worth another dozen runs.
_NO_BETTER = 0.98
# The logs of the factors that are scanned. A user's first guess is seldom out by more than three times.
_SCANNED = np.log(3) * np.linspace(-1, 1, 19)
# The same, for stepping over the small ridges that a steep front leaves in the misfit.
_NEARBY = np.array((0, -0.02, -0.007, 0.007, 0.02))
# A key that moves by more than this is one that the trace does not determine.
_WIDEST_FACTOR = np.log(1e3)
# The logs of the keys' factors, and a share of the time step
_Point = tuple[tuple[float, ...], float]
_Signals = list[list[Signal]]


class _Layout(NamedTuple):
    """For each trace its alignment and the rows that are fitted, in their order. For each channel its weight."""

    alignments: list[Alignment]
    rows: list[Integers]
    weights: Floats


class _Fit(NamedTuple):
    logs: Floats  # of each key's factor
    layout: _Layout
    residuals: Floats
    slopes: Floats
    has_settled: bool


class Fitter:
    """Each key moves by a factor, so none can change its sign. Each zero that is not known moves with them."""

    def __init__(
        self,
        case: Case,
        model: str,
        pump: str | None,
        records: list[Record],
        keys: list[str],
        progress: Progress | None,
    ) -> None:
        self.case, self._model, self._pump, self._records = case, model, pump, records
        self._report = StudyProgress(progress, "Fewer keys to fit would shorten it.")
        self._variables = [find_variable(case, key) for key in dict.fromkeys(keys)]
        if counts := [variable.key for variable in self._variables if variable.is_count]:
            raise InputError("a whole number cannot be fitted.", key=counts[0])
        if f"{pump}.speed" in keys:
            raise InputError("the speed is not fitted. State it: a trace against time checks it.", key=f"{pump}.speed")
        self._starts = np.array([one.value or one.usual_size for one in self._variables])
        self.alignments: list[Alignment] = []
        self.confounded: list[list[str]] = []
        self._time_step = 0.0
        self._trials = Trials(self._simulate, on_trial=self._tell)
        self._least_misfit = inf

    def fit(self, warnings: list[str]) -> dict[str, Estimate]:
        with self._report, self._trials:
            return self._fit(warnings)

    def _fit(self, warnings: list[str]) -> dict[str, Estimate]:
        logs = np.zeros(len(self._variables))
        self._time_step = run(self._case_at(logs), model=self._model).summary["solver"]["time_step_s"]
        best = self._descend(logs)
        if not is_noise(best.residuals):
            # A ringing trace fits well only within some per cent of the truth, and a descent cannot see that far.
            fits = best, self._descend(self._scan(logs, _SCANNED))
            best = min(fits, key=lambda fit: self._misfit(fit.logs, fit.layout))
        # The weights and the alignments came from where the descent began, and a steep front can stop it short.
        may_improve = len(best.layout.weights) > 1 or not is_noise(best.residuals)
        for _ in range(_MOST_DESCENTS if may_improve else 0):
            before, again = self._misfit(best.logs, best.layout), self._descend(self._scan(best.logs, _NEARBY))
            after = self._misfit(again.logs, again.layout)
            best = again if after < before else best
            if after > _NO_BETTER * before:
                break
        if not best.has_settled:
            raise SolveError("the fit did not settle. Start from nearer values, or fit fewer keys.")
        if not is_noise(best.residuals):
            warnings.append(
                "What the fit leaves is not noise: the model lacks something, or the fit began too far off. "
                "The uncertainties may be far too small."
            )
        if failed := [outcome for outcome in self._trials.found.values() if isinstance(outcome, NoAnswer)]:
            template = "The fit had no answer in {count} of its runs, so it may have missed better values: {cause}"
            warnings.append(Message(template, count=len(failed), cause=failed[0].reason))
        self.case, self.alignments = self._case_at(best.logs), best.layout.alignments
        self.confounded = confounded(best.slopes, [variable.key for variable in self._variables])
        at_half_the_step = self._residuals(best.logs, best.layout, 0.5)
        return self._estimates(best.logs, spreads(best.residuals, best.slopes, at_half_the_step), warnings)

    def _descend(self, logs: Floats) -> _Fit:
        count, first = len(logs), self._aligned(logs)
        free, size = np.flatnonzero(list(map(is_free, self._records))), len(self._residuals(logs, first))

        def moved(point: Floats) -> _Layout:
            """After the keys, a point holds the shift of each free zero, in its strides."""
            shifts = dict(zip(free, point[count:], strict=True))
            alignments = enumerate(first.alignments)
            return first._replace(
                alignments=[one._replace(zero=one.zero + shifts.get(at, 0.0) * one.stride) for at, one in alignments]
            )

        def residuals(point: Floats) -> Floats:
            """Not finite where a key is out of its range, so that the descent takes a shorter step."""
            with suppress(InputError, SolveError):
                return self._residuals(point[:count], moved(point))
            return np.full(size, np.nan)

        def slopes(point: Floats) -> Floats:
            self._note(point[:count], self._misfit(point[:count], moved(point)))
            nudges, here = _NUDGE * np.eye(len(point)), residuals(point)
            self._expect((point + sign * one)[:count] for one in nudges for sign in (1, -1))
            sides = np.array([[sign * (residuals(point + sign * one) - here) for one in nudges] for sign in (1, -1)])
            return np.transpose(np.nansum(sides, axis=0) / np.isfinite(sides).sum(axis=0).clip(1) / _NUDGE)

        start, bounds = np.append(logs, np.zeros(len(free))), (-_WIDEST_FACTOR, _WIDEST_FACTOR)
        best = least_squares(residuals, start, slopes, bounds, xtol=1e-4, ftol=1e-5, max_nfev=30 + 10 * count)
        return _Fit(best.x[:count], moved(best.x), best.fun, best.jac, best.success)

    def _scan(self, logs: Floats, steps: Floats) -> Floats:
        """Each key in turn, at the factor that fits best."""

        def misfit(trial: Floats) -> float:
            with suppress(InputError, SolveError):
                return self._misfit(trial, self._aligned(trial))
            return inf

        for direction in np.eye(len(logs)):
            self._expect(trials := logs + np.outer(steps, direction))
            logs = min(trials, key=misfit)
        return logs

    def _aligned(self, logs: Floats) -> _Layout:
        """Each channel is weighed by the inverse of its misfit, and counts as much as any other."""
        pump, alignments, rows = self._case_at(logs).pistons.get(self._pump or ""), [], []
        for record, signals in zip(self._records, self._simulated(logs, 1.0), strict=True):
            alignments.append(alignment := align(record, pump, signals))
            order = (alignment.places % tau if pump else alignment.places).argsort()
            rows.append(order[is_placed(record, alignment, signals[0])[order]])
        misses = self._misses(logs, _Layout(alignments, rows, np.empty(0)))
        return _Layout(alignments, rows, np.array([1 / (np.linalg.norm(own) or 1.0) for own in misses]))

    def _misses(self, logs: Floats, layout: _Layout, step_share: float = 1.0) -> list[Floats]:
        each = zip(self._records, self._simulated(logs, step_share), layout.alignments, layout.rows, strict=True)
        return [
            misses[:, rows].ravel()
            for record, signals, alignment, rows in each
            for misses in alignment.misses(record, signals)
        ]

    def _residuals(self, logs: Floats, layout: _Layout, step_share: float = 1.0) -> Floats:
        pairs = zip(layout.weights, self._misses(logs, layout, step_share), strict=True)
        return np.concatenate([weight * misses for weight, misses in pairs])

    def _misfit(self, logs: Floats, layout: _Layout) -> float:
        """The product over the channels, which needs no weights."""
        return float(np.prod([np.sqrt(np.mean(misses**2)) for misses in self._misses(logs, layout)]))

    def _estimates(self, logs: Floats, shares: Floats, warnings: list[str]) -> dict[str, Estimate]:
        estimates: dict[str, Estimate] = {}
        for variable, value, share in zip(self._variables, self._starts * np.exp(logs), shares, strict=False):
            estimates[variable.key] = {
                "value": float(value),
                "uncertainty": float(abs(value) * share),
                "unit": variable.unit,
            }
            if abs(value) < 0.02 * abs(variable.value):
                warnings.append(f"{variable.key} ran to 0, which a fit cannot cross. Might it have the other sign?")
            elif share > 0.5:
                warnings.append(f"The trace says little about {variable.key}: its uncertainty is over half its value.")
        return estimates

    def _case_at(self, logs: Floats) -> Case:
        values = (self._starts * np.exp(logs)).tolist()
        return self.case.replace({one.key: one.text(value) for one, value in zip(self._variables, values, strict=True)})

    def _simulated(self, logs: Floats, step_share: float) -> _Signals:
        return self._trials.required((tuple(logs), step_share))

    def _simulate(self, point: _Point) -> _Signals:
        recorded = {sensor.component for record in self._records for sensor in record.sensors}
        fixed: dict[str, object] = {"output.record": sorted(recorded | {*filter(None, [self._pump])})}
        # One time step and a tight tolerance, or the solver's own jitter would pass for a slope. But in a surge, a
        # fixed step would bend a fitted wave speed.
        if self._pump or point[1] != 1:
            fixed |= {"run.time_step": point[1] * self._time_step, "run.tolerance": 1e-6}
        result = run(self._case_at(np.array(point[0])).replace(fixed), model=self._model)
        return signals_of(result, self._pump, self._records)

    def _expect(self, trials: Iterable[Floats]) -> None:
        self._trials.expect((tuple(logs), 1.0) for logs in trials)

    def _note(self, logs: Floats, misfit: float) -> None:
        if misfit < self._least_misfit:
            self._least_misfit, values = misfit, zip(self._variables, self._starts * np.exp(logs), strict=True)
            self._tell(", ".join(f"{one.key} = {value:.4g} {one.unit}".strip() for one, value in values))

    def _tell(self, best: str = "") -> None:
        self._report("Fitting", min(len(self._trials.found) / (20 + 30 * len(self._variables)), 0.95), best)
