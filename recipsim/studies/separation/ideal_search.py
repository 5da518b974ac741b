"""The separation margin on each side of a pump at any speed in rpm, as each model finds it."""

from functools import cache
from itertools import takewhile
from typing import Protocol

import numpy as np

from recipsim.errors import SolveError
from recipsim.models.ideal.cautions import cycle_cautions
from recipsim.models.ideal.machine import Machine
from recipsim.models.lines import SIDES
from recipsim.models.places import ROUND_OFF
from recipsim.result import Summary
from recipsim.units.kinds import RPM

FASTEST_RPM = 100_000


class Margins(Protocol):
    """A margin is below 0 just where the liquid separates."""

    own_rpm: float
    precision: float

    def at(self, rpm: float) -> list[float]: ...
    def speeds_to_scan(self) -> list[float]: ...
    def weakest(self, rpm: float, side: int) -> Summary: ...
    def cautions(self, rpm: float) -> dict[str, str]: ...
    def standing_cautions(self) -> list[str]: ...


class IdealMargins:
    precision = 1e-11

    def __init__(self, machine: Machine) -> None:
        self._machine, self.own_rpm = machine, machine.pump.first_speed / RPM
        self._cached = cache(self._margins)

    def at(self, rpm: float) -> list[float]:
        return self._cached(rpm)

    def _margins(self, rpm: float) -> list[float]:
        cycle = self._machine.turn(rpm * RPM)
        return [float(self._machine.margins(cycle, side).min()) + ROUND_OFF for side in range(len(SIDES))]

    def speeds_to_scan(self) -> list[float]:
        # A margin that starts positive crosses zero once. One that starts negative may rise above
        # zero for a while, as friction lifts the head at a summit, and that takes a finer search.
        count = 16 if min(self.at(0.0)) >= 0 else 300
        speeds = sorted({0.0, self.own_rpm, *np.geomspace(0.1, FASTEST_RPM, count).tolist()})
        return list(takewhile(self._has_steady_state, speeds))

    def _has_steady_state(self, rpm: float) -> bool:
        """There is none once the pump sweeps more than a valve's flow limit."""
        try:
            self.at(rpm)
        except SolveError:
            return False
        return True

    def weakest(self, rpm: float, side: int) -> Summary:
        return self._machine.weakest(self._machine.turn(rpm * RPM), side)

    def cautions(self, rpm: float) -> dict[str, str]:
        return cycle_cautions(self._machine, self._machine.turn(rpm * RPM))

    def standing_cautions(self) -> list[str]:
        return self._machine.standing_cautions
