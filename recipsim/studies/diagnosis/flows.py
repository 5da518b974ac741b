"""The harmonics of the flow at the pump's flanges: the healthy pump's, and what each fault changes in them."""

from collections.abc import Sequence

import numpy as np

from recipsim.kernels.compiler import Complexes, Floats
from recipsim.studies.base.turns import harmonics
from recipsim.studies.diagnosis.rig import BUILD_SPREAD, OWN_SPREAD, UNEVEN_SPEED, Build, Cycle, CylinderRig, Trial
from recipsim.studies.diagnosis.suspects import Suspect

# Of a cylinder's flow, the standard deviation of what a sound cylinder leaks more than another.
_OWN_LEAK = 0.003
# An order is the pump's own if like cylinders leave more than this share of it uncancelled.
_OWN_ORDER = 0.01


class FlangeFlows:
    """Arrays are by side, plant, sensor and order, as the impedances are. A flow is the same for every sensor.

    `builds` has a row for each plant: how far its pump is from `build`, in spreads. `scatter` is the variance that the
    small differences between sound cylinders give, with an uneven speed.
    """

    def __init__(self, rig: CylinderRig, build: Build, builds: Floats, count: int) -> None:
        orders, self._count = np.arange(1, count + 1), count
        self._cycle, self._changes = rig.cycle(Trial(build)), dict[Cycle, Complexes]()
        self._turned = np.exp(-1j * np.outer(rig.pump.crank_lags, orders))
        nudged = np.array([harmonics(cycle.flows, count) for cycle in rig.around(build)])
        by_spread = nudged[1::2] - nudged[::2]
        one = harmonics(self._cycle.flows, count)[:, None] + np.einsum("pb,bsk->spk", builds, by_spread)
        self.healthy = (one * self._turned.sum(axis=0))[:, :, None]
        self.is_own = np.abs(self._turned.mean(axis=0)) > _OWN_ORDER
        of_builds = (np.abs(by_spread) * np.divide(OWN_SPREAD, BUILD_SPREAD)[:, None, None]) ** 2
        # A leak is a square wave.
        of_leaks = (4 / np.pi * _OWN_LEAK * self._cycle.delivered / orders) ** 2
        of_speed = np.where(orders == 1, UNEVEN_SPEED * rig.pump.cylinders * self._cycle.delivered, 0.0) ** 2
        self.scatter = (rig.pump.cylinders * (of_builds.sum(axis=0) + of_leaks) + of_speed)[:, None, None]

    def change(self, faults: Sequence[Suspect]) -> Complexes:
        total = np.zeros((2, self._count), complex)
        for cylinder, cycle in (pair for fault in faults for pair in fault.cycles):
            total += self._of_a_cylinder(cycle) * self._turned[cylinder - 1]
        return total[:, None, None]

    def unlikeness(self, fault: Suspect) -> Floats:
        """The variance that a fault of the whole pump adds, by differing between the cylinders."""
        each = [(fault.unlike * np.abs(self._of_a_cylinder(cycle))) ** 2 for _, cycle in fault.cycles]
        return np.asarray(np.sum(each, axis=0)[:, None, None])

    def _of_a_cylinder(self, cycle: Cycle) -> Complexes:
        if cycle not in self._changes:
            self._changes[cycle] = harmonics(cycle.flows - self._cycle.flows, self._count)
        return self._changes[cycle]
