"""Find the state that one cycle of the cranks brings back, by Anderson mixing.

Left to itself a large vessel takes hundreds of revolutions to settle, and a smooth pipe rings for ever.
"""

from collections import deque
from functools import cache
from math import inf, tau
from typing import NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from recipsim.errors import SolveError
from recipsim.kernels.compiler import Floats
from recipsim.kernels.devices.reciprocating_pump import Crank
from recipsim.models.transient.periodic.cycle_state import CycleState, InfiniteVessels
from recipsim.models.transient.simulation import Simulation
from recipsim.result import Progress

_DEPTH = 30
# Cycles with mixing (True) and without. Plain cycles let a knock die away that mixing only stirs.
_ROUNDS = ((False, 2), (True, 60), (False, 30), (True, 60), (False, 30))
_WORK_BUDGET = 1e10
# A round ends after so many cycles with no new best, and the search after a round that ends far off.
_PATIENCE, _FAR_OFF, _ASTRAY = 15, 0.02, 30


class Search(NamedTuple):
    """`change` is the largest change of any state over the last cycle, as a share of its scale."""

    is_periodic: bool
    cycles: int
    change: float


def settle(simulation: Simulation, steps: int, progress: Progress | None) -> Search:
    # More threads only slow these small sums, and would make their round-off depend on the machine.
    with _thread_pools().limit(limits=1):
        return _settle(simulation, steps, progress)


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def _settle(simulation: Simulation, steps: int, progress: Progress | None) -> Search:
    """March cycles of so many steps with every schedule frozen, until the state repeats or the budget is spent."""
    state, vessels = CycleState(simulation), InfiniteVessels(simulation, steps)
    tolerance, can_repeat = simulation.start.case.run.tolerance, bool(simulation.stepping.cycle)
    most = min(sum(count for _, count in _ROUNDS), max(int(_WORK_BUDGET / (steps * simulation.work_a_step)), 24))
    cycles, change, least, nearest = 0, inf, inf, simulation.solver.memory.copy()
    for is_mixed, count in _ROUNDS:
        mixer = _Anderson() if is_mixed and can_repeat else None
        unmixed, best, best_at = None, inf, cycles
        if is_mixed and cycles > 2 and change > _FAR_OFF:
            break
        for _ in range(min(count, most - cycles)):
            simulation.rewind(is_frozen=True, counts_now=False)
            before, cycles = state.get(), cycles + 1
            try:
                simulation.skip(steps)
            except SolveError:
                if unmixed is None:
                    raise
                simulation.solver.memory[:] = unmixed
                break
            simulation.recentre()
            vessels.adjust()
            if can_repeat:
                simulation.rows[Crank]["angle"] = np.where(simulation.rows[Crank]["speed"] > 0, tau, 0.0)
            if cycles <= 2:
                state.take_scales(vessels)
            after = state.get()
            residual = (after - before) * state.weights
            if (change := float(np.abs(residual).max(initial=0))) < tolerance and can_repeat and cycles > 1:
                return Search(True, cycles, change)
            if change < least and cycles > 1:
                least, nearest[:] = change, simulation.solver.memory
            if progress:
                progress("Seeking the periodic state", cycles / most)
            if change < 0.9 * best:
                best, best_at = change, cycles
            if cycles - best_at >= _PATIENCE:
                unmixed = None
                break
            if mixer:
                unmixed = simulation.solver.memory.copy()
                state.set(mixer.mix(after, residual))
        if mixer and unmixed is not None:
            simulation.solver.memory[:] = unmixed
    if change > _ASTRAY * least:
        # Mixing has led to a state that the pump would never reach.
        simulation.solver.memory[:], change = nearest, least
    return Search(False, cycles, change)


class _Anderson:
    def __init__(self) -> None:
        self._last: tuple[Floats, Floats] | None = None
        self._state_steps, self._residual_steps = deque[Floats](maxlen=_DEPTH), deque[Floats](maxlen=_DEPTH)
        self._sizes = deque[float](maxlen=_DEPTH + 1)

    def mix(self, state: Floats, residual: Floats) -> Floats:
        """The blend of the recent states whose residuals best cancel."""
        last, self._last, size = self._last, (state, residual), float(residual @ residual)
        # One bad blend still tells the next something. After two, the cycle is too far from linear for these.
        if last is None or min(size, self._sizes[-1]) > 25 * min(self._sizes):
            for history in (self._state_steps, self._residual_steps, self._sizes):
                history.clear()
            self._sizes.append(size)
            return state
        self._state_steps.append(state - last[0])
        self._residual_steps.append(residual - last[1])
        self._sizes.append(size)
        steps = np.array(self._residual_steps)
        normal = steps @ steps.T
        normal[np.diag_indices_from(normal)] *= 1 + 1e-8
        shares = np.linalg.lstsq(normal, steps @ residual, rcond=1e-14)[0]
        mixed: Floats = state - shares @ np.array(self._state_steps)
        return mixed
