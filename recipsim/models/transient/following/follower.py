"""Look at a run now and then, and tell whether its extremes are past."""

from itertools import combinations
from math import ceil, inf, tau

import numpy as np

from recipsim.kernels.devices.reciprocating_pump import Crank
from recipsim.kernels.transient.drivers import Driver
from recipsim.kernels.transient.steering import Trigger
from recipsim.models.transient.following.creeping import creep_to_come, only_creeps
from recipsim.models.transient.following.history import History
from recipsim.models.transient.following.names import named
from recipsim.models.transient.following.outlook import CYCLING, Outlook
from recipsim.models.transient.following.records import Records
from recipsim.models.transient.following.sections import Sections
from recipsim.models.transient.following.trends import Windows
from recipsim.models.transient.simulation import Simulation
from recipsim.models.transient.time_scales import last_event
from recipsim.system.controls import Steered

# Two periods, in whole slices, are then at most an eighth too long.
_SLICES_A_PERIOD = 8
# A window is at least this part of the time since the last event, so that what is slower than expected still shows.
_WINDOWS_A_RUN = 4
# Fewer slices in a window could all move one way by chance.
_FEWEST_SLICES = 4
# A rigid line has no period, and a few steps show no trend.
_FEWEST_STEPS_A_SLICE = 16


class Follower:
    """`least_steps` is how long the run lasts in any case, so that it is not looked at more often than needed.

    `is_creeping` tells that the last objection was only that a mud still creeps.
    """

    def __init__(self, simulation: Simulation, least_steps: int) -> None:
        self._simulation, self._least_steps, self._time_step = simulation, least_steps, simulation.stepping.time_step
        self._history = History(simulation)
        self._sections = Sections(simulation, self._history)
        self._records = Records(simulation, self._sections)
        # A corner of a schedule acts in the step after it.
        self._last_event = ceil(last_event(simulation.start) / self._time_step) + 1
        self._has_begun, self._is_acting = False, False
        self._firings = np.zeros(len(simulation.rows[Trigger]), int)
        self._trigger_cycle = 0.0
        self.is_creeping = False

    @property
    def next_look(self) -> int:
        return self._history.slice_end if self._has_begun else self._last_event

    def look(self) -> None:
        """At step `next_look`."""
        step = int(self._simulation.clock["step"])
        self._records.look()
        if self._has_new_action() or not self._has_begun:
            self._has_begun = True
            self._history.restart(step, self._slice_steps(step))
        else:
            self._history.close_slice()

    def _slice_steps(self, step: int) -> int:
        """Short enough to tell soon after two periods, or at the least duration if that is later."""
        of_the_period = self._period() / self._time_step / _SLICES_A_PERIOD
        of_the_run = (self._least_steps - step) / (_WINDOWS_A_RUN * _FEWEST_SLICES)
        return int(max(of_the_period, of_the_run, _FEWEST_STEPS_A_SLICE))

    def _has_new_action(self) -> bool:
        """Whether a trigger that is not yet cycling has fired since the last look, or was still acting then."""
        triggers, drivers = self._simulation.rows[Trigger], self._simulation.rows[Driver]
        if not len(triggers):
            return False
        has_fired, is_cycling = triggers["count"] > self._firings, triggers["count"] > CYCLING
        self._firings = triggers["count"].copy()
        for trigger in triggers[has_fired & (triggers["count"] >= CYCLING)]:
            cycle = (self._simulation.clock["time"] - trigger["first_time"]) / (trigger["count"] - 1)
            self._trigger_cycle = max(self._trigger_cycle, float(cycle))
        is_moving = (drivers["is_taken"] != 0) & (drivers["value"] != drivers["goal"])
        is_acting = (triggers["due"] < inf) | is_moving[triggers["driver"]]
        is_acting &= ~is_cycling & (triggers["count"] > 0)
        was_acting, self._is_acting = self._is_acting, bool(is_acting.any())
        return was_acting or self._is_acting or bool((has_fired & ~is_cycling).any())

    def _period(self) -> float:
        """In s, of the slowest thing that repeats: a swing, a crank, a beat between two, a trigger or a controller."""
        speeds = {float(speed) for speed in self._simulation.rows[Crank]["set_speed"] if speed > 0}
        rates = [*speeds, *(abs(one - other) for one, other in combinations(speeds, 2))]
        periods = [self._sections.slowest_period(), self._trigger_cycle, *(tau / rate for rate in rates)]
        for _, part in self._simulation.start.case.of_type(Steered):
            if control := part.control:
                periods += [control.lag, control.integral_time or 0.0, control.stroke_time or 0.0]
        return max(periods)

    def objection(self) -> str | None:
        """Why the extremes may not be past, in words that can follow a colon. It is None if they are."""
        self.is_creeping = False
        if not self._has_begun:
            return "the run ends before its last event is over"
        history, period = self._history, self._period()
        self._records.look()
        count, slice_time = history.count, history.slice_steps * self._time_step
        length = max(ceil(period / slice_time), count // _WINDOWS_A_RUN, _FEWEST_SLICES)
        if count < 2 * length:
            needed = history.began * self._time_step + 2 * length * slice_time
            return f"the plant may need until {needed:.3g} s to swing twice after its last event"
        windows = Windows(count, length, min(length, (count - length) // 2))
        outlook = Outlook(self._simulation, history, self._sections, windows)
        reason = next(outlook.reasons(), None) or self._late_record(windows)
        if reason and only_creeps(self._simulation, history, self._sections, windows):
            self.is_creeping = not any(outlook.reasons(has_trends=False))
        return creep_to_come(self._simulation, history, self._sections) if self.is_creeping else reason

    def _late_record(self, windows: Windows) -> str | None:
        history = self._history
        quiet_since = history.began + min(windows.last.start, ceil(history.count / 2)) * history.slice_steps
        if self._records.step > quiet_since:
            names = named(self._simulation, self._records.latest)
            return f"{names} set a record as late as {self._records.step * self._time_step:.3g} s"
        return None
