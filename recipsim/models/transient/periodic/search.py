"""Find the state that one cycle of the cranks brings back, or learn that there is none.

Left to itself a large vessel takes hundreds of revolutions to settle, and a smooth pipe rings for ever. So the search
mixes its states, and waits in plain cycles only where that finds nothing, or finds a state that would not last.
"""

from collections import deque
from contextlib import suppress
from math import inf, isfinite
from typing import NamedTuple

import numpy as np

from recipsim.errors import SolveError
from recipsim.kernels.compiler import Floats
from recipsim.kernels.devices.storage import Storage
from recipsim.models.transient.periodic.guide import Guide
from recipsim.models.transient.periodic.mixing import Anderson
from recipsim.models.transient.periodic.rams import creeping_rams
from recipsim.models.transient.periodic.sectors import Sectors
from recipsim.models.transient.periodic.stability import MARCHES_USED, is_unstable
from recipsim.models.transient.periodic.statistics import Statistics, largest_cavity
from recipsim.models.transient.results.separation import LEAST_CAVITY
from recipsim.models.transient.simulation import Simulation
from recipsim.result import Progress

# In sectors. Most plants settle in 5 to 20, so mixing that takes this many has failed.
_MOST_MIXED = 80
# Sectors with no new best, after which mixing ends. It often stalls for a few and then goes on.
_PATIENCE = 15
# Fewer for a real pump, where plain cycles do better once its gas has defeated the guide.
_PATIENCE_IN_HASTE = 8
# Fewer still where cavities keep the state far off, since there is then seldom a periodic one.
_PATIENCE_WITH_CAVITIES = 5
# A new best counts as progress below this share of the last.
_PROGRESS = 0.9
# Of the scales. Mixing in haste ends if it stays further off: what it finds later, the pump may never reach.
_LOST = 0.2
# The sectors that it is given to come that near.
_SOON = 10
# A change beyond this share of the scales is no small disturbance of a periodic state.
_FAR_OFF = 0.05
# In cycles. A pump may knock irregularly for dozens of revolutions before it falls into step.
_WORTH_WAITING = 40
# In grid points times steps. That wait is a gamble, so it may cost only some tenths of a second.
_WORK_OF_WAITING = 2e8
# The search must end even if the statistics never settle.
_MOST_CYCLES = 200
# A costly plant gets fewer cycles than that: some tens of seconds' work.
_WORK_BUDGET = 1e10
# In cycles. Even the costliest plant needs enough for their statistics.
_ALWAYS_AFFORDED = 24
# The length of a search is not known beforehand, so its progress is shown as half after this many.
_USUAL_CYCLES = 10


class Search(NamedTuple):
    """`change` is the largest change of any state over the last sector or cycle, as a share of its scale."""

    is_periodic: bool
    cycles: int
    change: float
    is_unstable: bool = False
    swing_scatter: float | None = None  # see Statistics

    @property
    def is_irregular(self) -> bool:
        """Whether its cycles differ by more than a state that is still settling would."""
        return self.change > _FAR_OFF


def settle(simulation: Simulation, steps: int, progress: Progress | None) -> Search:
    """March cycles of so many steps with every schedule frozen, until the state repeats or its statistics settle.

    A verdict on separation needs no statistics, so for that the search does not wait for them.
    """
    search, memory = _Search(simulation, steps, progress).settle(), simulation.solver.memory
    if simulation.stepping.duration or not (stops := creeping_rams(simulation)):
        return search
    creeping = memory.copy()
    for name, volume in stops.items():
        storage = simulation.rows[Storage][simulation.parts.devices[name].index]
        storage["gas_volume"], storage["gas_volume_change"] = volume, 0.0
    # Where the liquid then has nowhere to go, there is no lasting state, and a warning says that the ram creeps.
    with suppress(SolveError):
        if (stopped := _Search(simulation, steps, progress).settle()).is_periodic:
            return stopped._replace(cycles=search.cycles + stopped.cycles)
    memory[:] = creeping
    return search


class _Search:
    def __init__(self, simulation: Simulation, steps: int, progress: Progress | None) -> None:
        accuracy = simulation.start.accuracy
        self._simulation, self._progress, self._accuracy = simulation, progress, accuracy
        self._sectors, run = Sectors(simulation, steps), simulation.start.case.run
        is_stated = "tolerance" in run.model_fields_set
        self._tolerance = run.tolerance if is_stated or accuracy.tolerance is None else accuracy.tolerance
        self._can_repeat = bool(simulation.stepping.cycle)
        self._guide = Guide(simulation) if self._can_repeat and run.method != "march" else None
        work = steps * simulation.work_a_step
        self._most = min(_MOST_CYCLES, max(int(_WORK_BUDGET / work), _ALWAYS_AFFORDED))
        self._worth_waiting = min(_WORTH_WAITING, int(_WORK_OF_WAITING / work)) if accuracy.waits_for_statistics else 0
        self._has_chambers = any(pump.opens_late for pump in simulation.start.pistons.values())
        self._most_cycles_mixed = accuracy.most_cycles_mixed if self._has_chambers else None
        self._change, self._is_unstable, self._is_near_unstable = inf, False, False
        self._has_mixed = False

    @property
    def _is_periodic(self) -> bool:
        return self._can_repeat and self._change < self._tolerance

    def settle(self) -> Search:
        self._sectors.begin()
        if self._can_repeat:
            # The gas in real chambers is far from linear. Where that defeats the guide, plain cycles do better.
            self._mix(self._guide, is_hasty=self._has_chambers and self._guide is not None)
        statistics = Statistics(self._simulation)
        if not self._is_periodic:
            self._wait(statistics)
        if self._accuracy.covers_the_cycle or creeping_rams(self._simulation):
            self._sectors.complete_cycle()
        if self._is_periodic:
            return Search(True, self._sectors.cycles, self._change)
        # Pumps that drift differ by their phases, which their results cover, and not by chance.
        scatter = statistics.swing_scatter() if self._can_repeat else None
        return Search(False, self._sectors.cycles, self._change, self._is_unstable, scatter)

    def _tell(self) -> None:
        if self._progress:
            self._progress("Seeking the periodic state", self._sectors.cycles / (self._sectors.cycles + _USUAL_CYCLES))

    def _mix(self, guide: Guide | None, *, is_hasty: bool) -> None:
        """Leaves the periodic state, if it finds one that lasts, and otherwise the nearest to one that it met."""
        sectors, state = self._sectors, self._sectors.state
        mixer, first = Anderson(len(state.weights)), state.get()
        marches = deque[tuple[Floats, Floats]](maxlen=MARCHES_USED)
        least, best_at, nearest = inf, 0, sectors.remember()
        most = self._most_cycles_mixed * sectors.in_a_cycle if is_hasty and self._most_cycles_mixed else _MOST_MIXED
        for count in range(most):
            before = state.get()
            try:
                sectors.march(guide=guide)
            except SolveError:
                if not count:
                    raise
                break
            marched, reached = state.get(), sectors.remember()
            if guide:
                guide.correct()
            after = state.get()
            residual = (after - before) * state.weights
            change = float(np.abs(residual).max(initial=0))
            if not isfinite(change):
                break
            marches.append((before, marched))
            best_at = count if change < _PROGRESS * least else best_at
            if change < least:
                least, nearest = change, reached
            self._tell()
            patience = _PATIENCE_IN_HASTE if is_hasty else _PATIENCE
            if least > _FAR_OFF and largest_cavity(self._simulation) > LEAST_CAVITY:
                patience = _PATIENCE_WITH_CAVITIES
            is_lost = is_hasty and least > _LOST and count >= _SOON
            if change < self._tolerance or is_lost or count - best_at >= patience:
                break
            state.set(mixer.mix(after, residual))
        sectors.recall(nearest)
        self._change = least
        # Where gas has defeated the guide once, the few marches of a later attempt may not show a swing that grows.
        is_suspect = self._has_mixed and self._has_chambers and self._accuracy.waits_for_statistics
        self._has_mixed = True
        if self._is_periodic and is_unstable(sectors, first, marches, is_suspect=is_suspect):
            self._change, self._is_unstable, self._is_near_unstable = inf, True, True

    def _further_attempts(self) -> list[Guide | None]:
        """The guide of each. In case the guide itself is at fault, the last does without it."""
        if not self._can_repeat:
            return []
        if self._most_cycles_mixed:
            return [self._guide]
        return [self._guide, self._guide, None]

    def _wait(self, statistics: Statistics) -> None:
        """Plain cycles let a knock die away that mixing only stirs. Once they near a periodic state, it mixes again."""
        sectors = self._sectors
        sectors.complete_cycle()
        first = sectors.cycles
        # From an unstable state, the swing takes as long to level off as it took to show itself.
        least = max(self._worth_waiting, first if self._is_unstable else 0)
        attempts = self._further_attempts()
        while not self._is_periodic and sectors.cycles - first < self._most:
            before = sectors.state.get()
            sectors.march_cycle()
            self._change = float(np.abs((sectors.state.get() - before) * sectors.state.weights).max(initial=0))
            self._tell()
            statistics.add()
            self._is_near_unstable &= self._change <= _FAR_OFF
            # Near an unstable state, mixing would only find that again.
            if attempts and not self._is_near_unstable and self._tolerance <= self._change < _FAR_OFF:
                self._mix(attempts.pop(0), is_hasty=self._most_cycles_mixed is not None)
                sectors.complete_cycle()
                continue
            has_waited = sectors.cycles - first >= least and statistics.have_settled()
            if has_waited or (not self._accuracy.waits_for_statistics and self._can_repeat and not self._is_unstable):
                return
