"""Choose the time step, and how many reaches it gives each pipe."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, floor, lcm, tau

import numpy as np

from recipsim.errors import InputError
from recipsim.kernels.compiler import Floats
from recipsim.models.reciprocating.lines import exposed_links
from recipsim.models.reciprocating.symmetry import like_sectors
from recipsim.models.transient.start import Start
from recipsim.models.transient.time_scales import default_duration, longest_step

MOST_GRID_POINTS = 2_000_000
MOST_STEPS = 200_000_000
MOST_STEPS_A_CYCLE = 5_000_000

# The share by which a wave speed may be changed. A crank excites sharp resonances, which must stay where they are.
_LARGEST_FIT, _GOOD_FIT = 0.01, 5e-4
_LONGEST_CYCLE = 12
# The step is fitted to a pipe with fewer reaches. Beside a real pump's chambers it stays a grid, which settles sooner.
_FEW_REACHES = 32


@dataclass(frozen=True)
class Stepping:
    """`cycle` is the number of steps in which all cranks return together, or 0 if they never do or none turns.

    For the shortcut to the periodic state, a cycle is so many like `sectors`, and the pipes in `lines` have no grid.
    """

    time_step: float
    cycle: int
    duration: float | None
    is_shortcut: bool = False
    sectors: int = 1
    lines: tuple[str, ...] = ()

    @property
    def sector(self) -> int:
        return self.cycle // self.sectors

    def halved(self) -> "Stepping":
        return replace(self, time_step=self.time_step / 2, cycle=2 * self.cycle)

    def marched(self) -> "Stepping":
        return Stepping(self.time_step, self.cycle, self.duration)

    @property
    def steps(self) -> int:
        return max(ceil((self.duration or 0.0) / self.time_step - 1e-6), 1)

    def reaches(self, travel_time: float) -> tuple[int, float]:
        """A pipe's reaches, and the share of a step left over. None is, if the wave speed can be bent to fit."""
        exact = travel_time / self.time_step
        if abs(round(exact) - exact) <= (_GOOD_FIT if self.cycle else _LARGEST_FIT) * round(exact):
            return round(exact), 0.0
        return floor(exact), exact % 1


def choose_stepping(start: Start, *, has_shortcut: bool = False) -> Stepping:
    run, times = start.case.run, start.travel_times if start.is_elastic else {}
    travel = np.array(list(times.values()))
    period, corners = _common_period(start)
    duration = run.duration or default_duration(start, period, travel)
    longest, sectors, lines = run.time_step or longest_step(start, travel, duration), 1, tuple[str, ...]()
    if period and has_shortcut:
        short = {name: time for name, time in times.items() if time < _FEW_REACHES * longest}
        has_chambers = any(pump.opens_late for pump in start.pistons.values())
        lines = tuple(
            name for name, time in times.items() if name not in short or (time > longest and not has_chambers)
        )
        times, sectors = short, like_sectors(start.pistons.values())
        travel, corners = np.array(list(times.values())), lcm(corners, sectors)
    if period:
        least = ceil(period / longest / corners - 1e-9)
        ringing = list(_ringing_pipes(start, times))
        most = least if run.time_step else (2 if ringing else 1.5) * least
        counts = np.unique(np.linspace(least, most, 1000 if ringing else 300).round())
        if lines and not times and not run.time_step:
            counts = np.array([_fast_count(least)])
        time_step = _best_fit(period / (corners * counts), [travel, *ringing])
    elif len(travel) and not run.time_step:
        least = ceil(travel.max() / longest - 1e-9)
        time_step = _best_fit(travel.max() / np.unique(np.linspace(least, 1.5 * least, 300).round()), [travel])
    else:
        time_step = float(longest)
    stepping = Stepping(time_step, round(period / time_step), duration, bool(period) and has_shortcut, sectors, lines)
    check_size(stepping, travel)
    return stepping


def _fast_count(least: int) -> int:
    """The next with only small factors, for the Fourier transform. SciPy's own takes long to import."""
    return next(count for count in range(least, 2 * least + 1) if not 2310**20 % count)


def check_size(stepping: Stepping, travel: Floats) -> None:
    for count, most, words, key in (
        (travel.sum() / stepping.time_step, MOST_GRID_POINTS, "grid points", "time_step"),
        (stepping.cycle, MOST_STEPS_A_CYCLE, "steps a revolution", "time_step"),
        (stepping.steps, MOST_STEPS, "steps", "duration or time_step"),
    ):
        if count > most:
            raise InputError(
                f"a time step of {stepping.time_step:.3g} s asks for {count:.3g} {words}, and the limit is {most:,}. "
                f"Choose a longer time_step{' or a shorter duration' * ('duration' in key)}.",
                table="run",
                key=key,
            )


def _best_fit(time_steps: Floats, groups: list[Floats]) -> float:
    """The longest step that fits each group of travel times well, or else the one that fits the worst group best."""
    misfits = np.zeros(len(time_steps))
    for travel in groups:
        reaches = travel / time_steps[:, None]
        misses = (np.abs(reaches - reaches.round()) * (reaches >= 1)).sum(axis=1)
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
    parts = (int(ratio * turns) * lcm(4, 2 * pump.cylinders) for ratio, pump in zip(ratios, pumps, strict=True))
    return turns * tau / slowest, min(lcm(*parts), 3600)
