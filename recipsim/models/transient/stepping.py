"""Choose the time step, and how many reaches it gives each pipe."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, floor, inf, lcm, log2, tau

import numpy as np

from recipsim.errors import InputError
from recipsim.kernels.compiler import Floats
from recipsim.models.reciprocating.lines import exposed_links
from recipsim.models.reciprocating.stroke import stroke_law
from recipsim.models.reciprocating.symmetry import like_sectors
from recipsim.models.reciprocating.time_scales import longest_parts, steps_for_fronts
from recipsim.models.transient.start import Start
from recipsim.models.transient.time_scales import default_duration, longest_step

# A finer grid takes hundreds of megabytes, and most likely comes from a slip in the time step.
MOST_GRID_POINTS = 2_000_000
# A longer run is very slow, and most likely comes from a slip in the duration.
MOST_STEPS = 200_000_000
# Far fewer, since the search marches many cycles, and holds the harmonics of one.
MOST_STEPS_A_CYCLE = 5_000_000

# The share by which a wave speed may be changed to fit the grid. No real one is known as closely.
_LARGEST_FIT = 0.01
# The same beside a crank, which excites sharp resonances. They must stay where they are.
_GOOD_FIT = 5e-4
# In steps. A disc's ring lasts a few steps, so in a long pipe even that fit would move its echoes against each other.
_SHIFT_OF_FRONTS = 0.02
# In turns of the slowest crank. Pumps that take longer to return together are taken to drift.
_LONGEST_CYCLE = 12
# Through thousands of revolutions it is the mean pressure that is asked for, and not the last per cent of the ripple.
_MOST_STEPS_FOR_FRONTS = 2_000_000
# Of a step, while a disc opens. It bounds the cost of a very light disc.
_MOST_PARTS = 32
# How many times the steps may be taken so that the pipes beside a pump fit them. A misfit there moves a sharp
# resonance.
_FIT_OF_RINGING_PIPES = 2.0
# Other pipes are worth fewer, since a misfit only damps their waves a little.
_FIT_OF_OTHERS = 1.5


@dataclass(frozen=True)
class Stepping:
    """`cycle` is the number of steps in which all cranks return together, or 0 if they never do or none turns.

    A cycle is so many like `sectors`. While a pump's disc opens, a step is taken in so many `parts`.
    A run that `is_open_ended` goes on beyond its `duration`, until its extremes are past.
    To fit the grid, a wave may cross a pipe sooner or later by `most_shift` steps.
    """

    time_step: float
    cycle: int
    duration: float | None
    sectors: int = 1
    parts: int = 1
    is_open_ended: bool = False
    most_shift: float = inf

    @property
    def sector(self) -> int:
        return self.cycle // self.sectors

    def halved(self) -> "Stepping":
        return replace(self, time_step=self.time_step / 2, cycle=2 * self.cycle)

    @property
    def steps(self) -> int:
        return max(ceil((self.duration or 0.0) / self.time_step - 1e-6), 1)

    def reaches(self, travel_time: float) -> tuple[int, float]:
        """A pipe's reaches, and the share of a step left over. None is, if the wave speed can be bent to fit."""
        exact = travel_time / self.time_step
        if abs(round(exact) - exact) <= min(
            (_GOOD_FIT if self.cycle else _LARGEST_FIT) * round(exact), self.most_shift
        ):
            return round(exact), 0.0
        return floor(exact), exact % 1


def choose_stepping(start: Start, *, to_extremes: bool = False) -> Stepping:
    """With `to_extremes`, a stated duration is only the least."""
    run, times = start.case.run, start.travel_times if start.is_elastic else {}
    travel = np.array(list(times.values()))
    period, corners = _common_period(start)
    duration = run.duration or default_duration(start, period, travel)
    is_open_ended = start.has_events and (to_extremes or not run.duration)
    # A short stated duration must not make the step too fine for the run that follows it.
    likely = max(duration or 0.0, default_duration(start, period, travel) or 0.0) if is_open_ended else duration
    longest, sectors = run.time_step or longest_step(start, travel, likely), 1
    fronts = []
    if start.accuracy.resolves_fronts:
        fronts = [step for name, pump in start.pistons.items() for step in steps_for_fronts(start, name, pump)]
    if not run.time_step:
        longest = min([longest, *(max(step, (likely or 0.0) / _MOST_STEPS_FOR_FRONTS) for step in fronts)])
    longest_part = min((part for pump in start.pistons.values() for part in longest_parts(start, pump)), default=inf)
    if period:
        if run.method != "march":
            sectors = like_sectors(start.pistons.values())
            corners = lcm(corners, sectors)
        least = ceil(period / longest / corners - 1e-9)
        if run.time_step:
            time_step = period / (corners * least)
        elif longest_part < inf and not start.has_events:
            # Discs blur a resonance too much for a fit to be worth its steps.
            time_step = period / (corners * _fast_count(least))
        else:
            ringing = list(_ringing_pipes(start, times))
            most = least * (_FIT_OF_RINGING_PIPES if ringing else _FIT_OF_OTHERS)
            counts = np.unique(np.linspace(least, most, 1000 if ringing else 300).round())
            time_step = _best_fit(period / (corners * counts), [travel, *ringing])
    elif len(travel) and not run.time_step:
        least = ceil(travel.max() / longest - 1e-9)
        time_step = _best_fit(
            travel.max() / np.unique(np.linspace(least, _FIT_OF_OTHERS * least, 300).round()), [travel]
        )
    else:
        time_step = float(longest)
    parts = min(2 ** ceil(log2(max(time_step / longest_part, 1.0))), _MOST_PARTS)
    # With an event, a pipe that does not fit would damp its fronts, which is worse.
    most_shift = _SHIFT_OF_FRONTS if fronts and period and not start.has_events else inf
    stepping = Stepping(time_step, round(period / time_step), duration, sectors, parts, is_open_ended, most_shift)
    check_size(stepping, travel)
    return stepping


def _fast_count(least: int) -> int:
    """The next with only small factors, for the Fourier transform. SciPy's own takes long to import."""
    return next(count for count in range(least, 2 * least + 1) if not 210**20 % count)


def check_size(stepping: Stepping, travel: Floats) -> None:
    for count, most, words, key in (
        (travel.sum() / stepping.time_step, MOST_GRID_POINTS, "grid points", "time_step"),
        (stepping.cycle, MOST_STEPS_A_CYCLE, "steps a revolution", "time_step"),
        (stepping.steps, MOST_STEPS, "steps", "duration or time_step"),
    ):
        if count > most:
            raise InputError(
                f"a time step of {stepping.time_step:.3g} s asks for {count:.3g} {words}, and the limit is {most:,}. "
                f"Choose a longer time_step{' or a shorter duration' if 'duration' in key else ''}.",
                table="run",
                key=key,
            )


def _best_fit(time_steps: Floats, groups: list[Floats]) -> float:
    """The longest step that fits each group of travel times well, or else the one that fits the worst group best."""
    misfits = np.zeros(len(time_steps))
    for travel in groups:
        reaches = travel / time_steps[:, None]
        misses = np.where(reaches >= 1, np.abs(reaches - reaches.round()), 0.0).sum(axis=1)
        misfits = np.maximum(misfits, misses / reaches.sum(axis=1).clip(1))
    return float(time_steps[np.argmax(misfits <= max(misfits.min() + 1e-9, _GOOD_FIT))])


def _ringing_pipes(start: Start, times: dict[str, float]) -> Iterator[Floats]:
    """The travel times on each side of each piston, up to the first vessels. A misfit there moves a sharp resonance."""
    for pump in start.pistons:
        for flange in start.case.network.ends[pump]:
            if pipes := [link for link in exposed_links(start.case, flange, pump) if link in times]:
                yield np.array([times[name] for name in pipes])


def _common_period(start: Start) -> tuple[float, int]:
    """The time in which all turning cranks return together, and how many even parts hold their dead centres."""
    pumps = [pump for pump in start.pistons.values() if pump.first_speed]
    if not pumps:
        return 0.0, 1
    slowest = min(pump.first_speed for pump in pumps)
    ratios = [Fraction(pump.first_speed / slowest).limit_denominator(_LONGEST_CYCLE) for pump in pumps]
    turns = lcm(*(ratio.denominator for ratio in ratios))
    is_exact = all(
        abs(ratio * slowest / pump.first_speed - 1) < 1e-9 for ratio, pump in zip(ratios, pumps, strict=True)
    )
    if turns > _LONGEST_CYCLE or not is_exact:
        return 0.0, 1
    parts = (
        int(ratio * turns) * lcm(4, 2 * pump.cylinders, stroke_law(pump).even_parts)
        for ratio, pump in zip(ratios, pumps, strict=True)
    )
    return turns * tau / slowest, min(lcm(*parts), 3600)
