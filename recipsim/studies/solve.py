"""Find the value of one key that gives one result."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from math import copysign

import numpy as np
from fluids.numerics import brenth

from recipsim.errors import InputError, SolveError, located
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.messages import Message
from recipsim.models.choice import Choice, with_chosen_model
from recipsim.models.dispatch import summarise
from recipsim.result import Progress, Result, Solution
from recipsim.studies.base.progress import StudyProgress
from recipsim.studies.base.trials import NoAnswer, Trials
from recipsim.studies.base.variables import find_variable, look_up, made_variable, read_result
from recipsim.studies.run import run_chosen
from recipsim.summary import Document
from recipsim.system.case import Case

# Steps away from the case's own value, as a share of it: fine nearby, and out to 100,000 times.
_STRIDES = (0.05, 0.12, 0.25, 0.5, 1, 2, 4, 10, 30, 100, 1000, 1e4, 1e5)
# They find the edge of what the case allows to seven figures, since a result may change steeply just beside it.
_EDGE_HALVINGS = 24


def solve(
    case: Case | PathLike,
    vary: str,
    target: str,
    value: object,
    *,
    model: str | None = None,
    between: tuple[object, object] | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Find the value of the key `vary`, nearest the case's own, at which the result `target` equals `value`.

    Raises SolveError, with the range that can be reached, if there is none.
    """
    case = as_case(case)
    with located(file=case.source), StudyProgress(progress) as report:
        case = made_variable(case, vary)

        def solved(choice: Choice) -> tuple[_Search, float, Result]:
            search = _Search(case, choice, vary, target, read_result(value, target, case), report)
            with search.trials:
                found = search.root(between and sorted(map(search.variable.read, between)))
            return search, found, search.result(found)

        search, found, result = with_chosen_model(_with_key_stated(case, vary), model, solved)
    reached, warnings = look_up(result.summary, target), list(result.summary["warnings"])
    warnings[:0] = search.unanswered_nearer_than(found)
    if search.variable.is_count and reached != search.goal:
        warnings.insert(0, f"{vary} is a whole number, so {target} passes its target rather than meets it.")
    summary: Document = {
        "value": found,
        "unit": search.variable.unit,
        "key": vary,
        "target": target,
        "reached": reached,
    }
    return Solution(found, search.variable.unit, result, {**summary, **result.summary, "warnings": warnings})


def _with_key_stated(case: Case, key: str) -> Case:
    """One model serves every trial. A leak or a dead volume that is varied counts in its choice, though not stated."""
    variable = find_variable(case, key)
    with suppress(InputError):
        return case.replace({key: variable.text(variable.value or variable.usual_size)})
    return case


class _Search:
    def __init__(self, case: Case, choice: Choice, vary: str, target: str, goal: float, report: StudyProgress) -> None:
        self.variable = find_variable(case, vary)
        self.goal = goal
        self.trials = Trials(self._try, on_trial=self._tell)
        self._case, self._choice, self._target, self._report = case, choice, target, report

    @property
    def _misses(self) -> dict[float, float]:
        return {value: miss for value, miss in self.trials.found.items() if isinstance(miss, float)}

    def result(self, value: float) -> Result:
        return run_chosen(self._case_at(value), self._choice, is_named=True)

    def _try(self, value: float) -> float | InputError:
        """The result less its target, or why the case does not allow the value."""
        try:
            if "speed_limit" in self._target or self._choice.replaces_ideal:
                summary = self.result(value).summary
            else:
                summary = summarise(self._case_at(value), self._choice.model)
        except InputError as error:
            return error
        if (reached := look_up(summary, self._target)) is None:
            raise SolveError(f"{self._target} has no value.")
        return float(reached - self.goal)

    def _tell(self) -> None:
        if misses := self._misses:
            nearest = min(misses, key=lambda tried: abs(misses[tried]))
            best = f"{self._shown(nearest)} gives {misses[nearest] + self.goal:.5g}"
            self._report("Solving", 1 - 0.9 ** len(misses), best)

    def unanswered_nearer_than(self, root: float) -> list[str]:
        """A warning if a value nearer the case's own had no answer, since a nearer root may lie there."""
        own = self.variable.value
        for value, outcome in self.trials.found.items():
            if isinstance(outcome, NoAnswer) and abs(value - own) < abs(root - own):
                template = "A nearer value may serve too, but there is no answer at {value}: {cause}"
                return [Message(template, value=self._shown(value), cause=outcome.reason)]
        return []

    def _why_not(self, value: float) -> InputError | SolveError:
        """For a value that gave no result."""
        outcome = self.trials.found[value]
        if isinstance(outcome, NoAnswer):
            return SolveError(outcome.reason)
        assert isinstance(outcome, InputError)
        return outcome

    def _case_at(self, value: float) -> Case:
        return self._case.replace({self.variable.key: self.variable.text(value)})

    def root(self, between: list[float] | None) -> float:
        for values in self._values_to_try(between):
            # Only a run in time leaves Python for long enough to gain by threads.
            is_slow = self._choice.model in ("rigid", "elastic") and not self.variable.is_count
            for value in self.trials.in_turn(values) if is_slow else values:
                self._miss(value)
            if (found := self._crossing()) is not None:
                return found
        for _ in self._closer_looks():
            if (found := self._crossing()) is not None:
                return found
        raise self._failure()

    def _miss(self, value: float) -> float | None:
        """The result less its target, or None where the case is refused or gives no such result."""
        miss = self.trials.answer(round(value) if self.variable.is_count else float(value))
        return miss if isinstance(miss, float) else None

    def _values_to_try(self, between: list[float] | None) -> Iterator[Sequence[float]]:
        if between:
            yield np.linspace(between[0], between[1], 17).tolist()
            return
        start, size = self.variable.value, abs(self.variable.value) or self.variable.usual_size
        yield [start]
        rising = (start + size * stride for stride in _STRIDES)
        if start > 0 and not self._is_allowed(-start):
            falling = (start / (1 + stride) for stride in _STRIDES)
        else:
            falling = (start - size * stride for stride in _STRIDES)
        yield from zip(rising, falling, strict=True)
        if self._is_allowed(0):
            yield [0]

    def _is_allowed(self, value: float) -> bool:
        """Whether the key's own range holds the value, whatever the rest of the case makes of it."""
        try:
            self._case_at(value)
        except InputError as error:
            return f"{error.table}.{error.key}" != self.variable.key
        return True

    def _closer_looks(self) -> Iterator[None]:
        """Go up to the edges of what the case allows, and then over the closest approach."""
        misses = self._misses
        for low, high in pairwise(sorted(self.trials.found)):
            if (low in misses) != (high in misses):
                good, bad = (low, high) if low in misses else (high, low)
                for _ in range(_EDGE_HALVINGS):
                    middle = (good + bad) / 2
                    good, bad = (good, middle) if self._miss(middle) is None else (middle, bad)
                    yield None
        for _ in range(12 if self._misses else 0):
            misses = self._misses
            tried = sorted(misses)
            at = tried.index(min(tried, key=lambda value: abs(misses[value])))
            for neighbour in tried[max(at - 1, 0) : at + 2]:
                self._miss((tried[at] + neighbour) / 2)
            yield None

    def _crossing(self) -> float | None:
        misses, start = self._misses, self.variable.value
        pairs = [(low, high) for low, high in pairwise(sorted(self.trials.found)) if low in misses and high in misses]
        pairs = [(low, high) for low, high in pairs if np.sign(misses[low]) != np.sign(misses[high])]
        nearest = sorted(pairs, key=lambda pair: abs(sum(pair) / 2 - start))[:2]
        return min((self._refine(*pair) for pair in nearest), key=lambda root: abs(root - start), default=None)

    def _refine(self, low: float, high: float) -> float:
        ends = (self._misses[low], self._misses[high])
        # A result that sits on its target, like a flow of 0, is followed to where it starts to move.
        at_target = copysign(1e-300, -sum(ends))

        def miss(value: float) -> float:
            found = self._miss(value)
            if found is None:
                cause = self._why_not(value).message
                raise SolveError(Message("at {value}, on the way: {cause}", value=self._shown(value), cause=cause))
            return found or at_target

        if self.variable.is_count:
            near, far = sorted((int(low), int(high)), key=lambda end: abs(end - self.variable.value))
            steps = range(near, far + 1) if far > near else range(near, far - 1, -1)
            return next(count for count in steps if not self._miss(count) or miss(count) * miss(near) < 0)
        root = brenth(miss, low, high, xtol=1e-10 * (high - low), maxiter=300)
        if abs(miss(root)) > 1e-4 * abs(ends[1] - ends[0]):
            near_root = [miss for value, miss in self._misses.items() if abs(value - root) < 1e-6 * (high - low)]
            raise SolveError(
                f"{self._target} jumps past {self.goal:g} at {self._shown(root)}, "
                f"from {min(near_root) + self.goal:.5g} to {max(near_root) + self.goal:.5g}. No value gives it exactly."
            )
        return float(root)

    def _failure(self) -> Exception:
        misses = self._misses
        refused = [value for value in self.trials.found if value not in misses]
        if not misses:
            return self._why_not(refused[0])
        least, most = min(misses), max(misses)
        reached = [miss + self.goal for miss in misses.values()]
        words = (
            f"no value of {self.variable.key} gives {self._target} = {self.goal:g}. From {least:.5g} to "
            f"{f'{most:.5g} {self.variable.unit}'.strip()}, it ranges from {min(reached):.5g} to {max(reached):.5g}."
        )
        closest = min(misses, key=lambda value: abs(misses[value]))
        beyond = [value for value in refused if abs(value - closest) < 1e-4 * (most - least)]
        beyond.sort(key=lambda value: abs(value - closest))
        unanswered = [value for value in refused if isinstance(self.trials.found[value], NoAnswer)]
        if unanswered and not beyond:
            template = "{words} There is no answer at {value}: {cause}"
            cause = self._why_not(unanswered[0]).message
            return SolveError(Message(template, words=words, value=self._shown(unanswered[0]), cause=cause))
        if not beyond:
            return SolveError(f"{words} --between searches elsewhere.")
        cause = self._why_not(beyond[0]).message
        return SolveError(
            Message("{words} Beyond {edge}: {cause}", words=words, edge=self._shown(closest), cause=cause)
        )

    def _shown(self, value: float) -> str:
        return f"{self.variable.key} = {value:.5g} {self.variable.unit}".strip()
