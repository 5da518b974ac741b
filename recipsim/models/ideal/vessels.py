"""What an infinitely large vessel takes in, stores and saves."""

import numpy as np

from recipsim.models.devices.storage import NeckedResults
from recipsim.models.ideal.lines import smoothed_line
from recipsim.models.ideal.machine import Cycle, Machine


class VesselCycle:
    """A vessel at the end of a pulsating line takes all of its ripple; any other takes none."""

    def __init__(self, machine: Machine, cycle: Cycle, name: str) -> None:
        self._machine, self._cycle = machine, cycle
        self._sides = [side for side, line in enumerate(machine.lines) if line.nodes[-1] == name]
        angles = machine.revolution.angles
        self.inflow = sum((machine.ripple(side, cycle.speed) for side in self._sides), np.zeros(len(angles)))
        gains = (self.inflow[1:] + self.inflow[:-1]) / 2 * np.diff(angles) / cycle.speed
        stored = np.concatenate(([0.0], np.cumsum(gains)))
        self.stored_volume = stored - stored.min()

    def add_results(self, found: NeckedResults) -> None:
        pump, swing = self._machine.pump, float(self.stored_volume.max())
        found["inflow_max_m3s"], found["outflow_max_m3s"] = float(self.inflow.max()), abs(float(self.inflow.min()))
        found["volume_swing_m3"], found["volume_swing_strokes"] = swing, swing / pump.head_end_volume
        found["friction_saved_w"], found["friction_saved_fraction"] = self._friction_saved()
        found["gas_volume_min_m3"] = found["gas_volume_max_m3"] = None

    def _friction_saved(self) -> tuple[float | None, float | None]:
        """Against the same line without this vessel. Unknown where that line branches."""
        machine, cycle = self._machine, self._cycle
        if len(self._sides) != 1:
            return None, None
        [side] = self._sides
        line = smoothed_line(machine.case, machine.circuit, machine.name, machine.lines[side])
        if line is None:
            return None, None
        pulsating = machine.drive(line, side, cycle.speed, cycle.mean)
        steady = machine.drive(line, side, 0.0, cycle.mean)
        without, with_vessel = (float(machine.friction_powers(state).sum()) for state in (pulsating, steady))
        return without - with_vessel, 1 - with_vessel / without if without else None
