"""What is recorded, how often, and the marching that fills block after block."""

import sys
import time
from math import ceil
from typing import Protocol

import numpy as np

from recipsim.errors import InputError, suggestion
from recipsim.kernels.compiler import Floats
from recipsim.models.transient.course import Course
from recipsim.models.transient.rows.assembly import Assembly
from recipsim.models.transient.rows.channels import point_series, usual_series
from recipsim.models.transient.rows.plan import Channel
from recipsim.models.transient.simulation import Simulation
from recipsim.result import Arrays, Progress

# Of a series by default, which is more than a figure can show.
_SAMPLES = 4000
# In all series together, so that a large network gets fewer samples, and a file of about 8 MB.
_DEFAULT_VALUES = 1_000_000
# Held between two saves, so that memory does not grow with a run. A default recording fits, and need not be joined.
_BLOCK_VALUES = 1_100_000
# In s of the wall's clock. It is all that a run loses if it is killed.
_LONGEST_UNSAVED = 2.0
# Such a wide block may take up to 64 MB.
_WIDE_BLOCK_VALUES = 8_000_000
# Each series takes a time to save, however few its samples. So with many series, a block still has this many.
_WIDE_SAMPLES = 256
# The saves are at least this far apart for each series, so that with many they do not take over the run.
_SECONDS_A_SERIES = 1e-3
# A run that goes on keeps its interval for so many durations. Then that doubles whenever the time does.
_DURATIONS_AT_ONE_INTERVAL = 4
# A stated interval cannot be widened, so a run that goes on is given up once it has recorded this many numbers.
_MOST_VALUES_OF_AN_OPEN_END = 20_000_000


class Sink(Protocol):
    def append(self, time: Floats, series: Arrays) -> None: ...


class Recording:
    """A series has one channel or, for a profile along a pipe, several."""

    def __init__(self, *, has_profiles: bool = True) -> None:
        self._has_profiles = has_profiles
        self._series: dict[str, list[Channel]] = {}

    def choose(self, parts: Assembly) -> None:
        output = parts.case.output
        series = usual_series(parts, has_profiles=self._has_profiles)
        if output.record is not None:
            for wanted in output.record:
                if wanted not in series and wanted not in parts.case.components:
                    remedy = suggestion(wanted, [*parts.case.components, *series])
                    raise InputError(f'"{wanted}" is not recorded. {remedy}', table="output", key="record")
            series = {
                name: channels for name, channels in series.items() if {name, name.partition(".")[0]} & {*output.record}
            }
        self._series = series | point_series(parts)

    def interval(self, simulation: Simulation, steps: int) -> int:
        """Steps between samples."""
        if interval := simulation.start.case.output.interval:
            return max(round(interval / simulation.stepping.time_step), 1)
        return ceil(steps / min(_SAMPLES, max(_DEFAULT_VALUES // max(self.width, 1), 200)))

    @property
    def width(self) -> int:
        return sum(map(len, self._series.values()))

    def march(self, course: Course, sink: Sink, progress: Progress | None) -> None:
        simulation, steps = course.simulation, course.steps
        every, channels = self.interval(simulation, steps), [one for group in self._series.values() for one in group]
        places = np.array([channel.row.place(channel.field) for channel in channels], np.int64)
        scales, shifts = (
            np.array([getattr(one, part) for one in channels]).reshape(-1, 1) for part in ("scale", "shift")
        )
        width, patience = max(len(channels), 1), max(_LONGEST_UNSAVED, _SECONDS_A_SERIES * len(self._series))
        capacity = max(_BLOCK_VALUES // width, min(_WIDE_BLOCK_VALUES // width, _WIDE_SAMPLES), 16)
        capacity = min(capacity, steps // every + 1)
        block, fresh = np.empty((len(places), capacity)), np.empty((len(places), capacity))
        block[:, 0], filled = simulation.solver.memory[places], 1
        # Each sample's time, as a count of the first interval.
        ticks, first_interval = np.zeros(capacity), every
        widens_at = _DURATIONS_AT_ONE_INTERVAL * steps
        if simulation.start.case.output.interval:
            widens_at = sys.maxsize
            course.end_by(every * (_MOST_VALUES_OF_AN_OPEN_END // width))
        deadline = time.monotonic() + patience

        def save() -> None:
            # Fresh memory is slow, so a full block is handed on as it is.
            values = np.ascontiguousarray(block[:, :filled])
            values *= scales
            values += shifts
            ends = np.cumsum([len(group) for group in self._series.values()])
            groups = zip(self._series, np.split(values, ends[:-1]), strict=False)
            times = ticks[:filled] * (first_interval * simulation.stepping.time_step)
            sink.append(
                times, {name: rows.T if "profile" in name.partition(".")[2] else rows[0] for name, rows in groups}
            )

        try:
            while not course.is_over:
                if filled == capacity or (filled and time.monotonic() > deadline):
                    save()
                    block, filled, deadline = np.empty_like(block), 0, time.monotonic() + patience
                if course.done >= widens_at:
                    every, widens_at = 2 * every, 2 * widens_at
                passed = course.done // every
                columns = course.advance((capacity - filled) * every, every, places, fresh)
                block[:, filled : filled + columns] = fresh[:, :columns]
                ticks[filled : filled + columns] = (passed + 1 + np.arange(columns)) * (every // first_interval)
                filled += columns
                if progress:
                    progress(*course.progress)
        except KeyboardInterrupt:
            if filled:
                save()
            raise
        if filled:
            save()
