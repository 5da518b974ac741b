"""How far a run goes: for its duration, or on until its extremes are past."""

from recipsim.errors import SolveError
from recipsim.kernels.compiler import Floats, Integers
from recipsim.kernels.transient.state import Node
from recipsim.models.transient.following.follower import Follower
from recipsim.models.transient.simulation import NO_BLOCK, NO_CHANNELS, Simulation

# Beyond its duration. It takes five to ten seconds, which a piston may need to fill a vessel until a relief lifts.
_MOST_WORK = 3e9
# In Pa. No piping holds this, so a pump that works against a shut line need not be followed further.
_BURSTING_PRESSURE = 1e9


class Course:
    """It takes `steps` at least. Once a run with events is over, `objection` says why its extremes may not be past.

    Unless it `follows_creep`, it ends when a mud's surge is over.
    """

    def __init__(self, simulation: Simulation, steps: int, *, follows_creep: bool = False) -> None:
        self.simulation, self.steps, self.done = simulation, steps, 0
        self._follower = Follower(simulation, steps) if simulation.start.has_events else None
        self._last_step, self._follows_creep = steps, follows_creep
        if self._follower and simulation.stepping.is_open_ended:
            self._last_step += int(_MOST_WORK / simulation.work_a_step)
        self.objection: str | None = None
        self.is_over = False

    def end_by(self, step: int) -> None:
        self._last_step = max(min(self._last_step, step), self.steps)

    @property
    def progress(self) -> tuple[str, float]:
        if self.done <= self.steps:
            return "Running", self.done / self.steps
        share = (self.done - self.steps) / (self._last_step - self.steps)
        return "Running on until the extremes are past", 1.0 if self.is_over else share

    def advance(
        self, most_steps: int | None = None, every: int = 0, channels: Integers = NO_CHANNELS, block: Floats = NO_BLOCK
    ) -> int:
        """Take one call's worth of steps at most, and return how many columns of the block were filled."""
        simulation, follower, is_beyond = self.simulation, self._follower, self.done >= self.steps
        goal = self._last_step if is_beyond else self.steps
        if follower:
            goal = min(goal, follower.next_look)
        count = min(goal - self.done, simulation.steps_a_call, most_steps or goal)
        sound_state = simulation.solver.memory.copy() if is_beyond else None
        try:
            columns = simulation.advance(count, every, channels, block)
        except SolveError as error:
            if sound_state is None:
                raise
            # What the run was asked to cover stands, though it cannot be followed further.
            simulation.solver.memory[:] = sound_state
            self.objection, self.is_over = f"when it was followed further, {str(error).partition('. ')[0]}", True
            return 0
        self.done += count
        if follower and self.done == follower.next_look:
            follower.look()
        if self.done == goal >= self.steps:
            self.objection = follower.objection() if follower else None
            is_enough = not self.objection or (self.is_creeping and not self._follows_creep)
            self.is_over = is_enough or self.done == self._last_step or self._would_burst()
        return columns

    @property
    def is_creeping(self) -> bool:
        return bool(self._follower and self._follower.is_creeping)

    def _would_burst(self) -> bool:
        nodes, weight = self.simulation.rows[Node], self.simulation.start.case.conditions.specific_weight
        return bool(((nodes["head"] - nodes["elevation"]) * weight).max() > _BURSTING_PRESSURE)
