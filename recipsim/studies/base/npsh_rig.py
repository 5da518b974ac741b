"""The test by which a maker finds a pump's NPSH required.

The pump stands alone between two tanks, at the rise in pressure that it has in its case. The supply is lowered until
it delivers 3 % less than with ample NPSH.
"""

from collections.abc import Iterable
from copy import copy
from math import exp, floor, log, log2

import numpy as np
from fluids.numerics import brenth

from recipsim.errors import SolveError
from recipsim.fluid import Conditions
from recipsim.hydraulics.institute import FLOW_LOSS
from recipsim.kernels.compiler import Floats
from recipsim.kernels.crank import DELIVERY
from recipsim.models.dispatch import summarise
from recipsim.models.reciprocating.drive import at_mean_speeds
from recipsim.models.reciprocating.standstill import cracking_head
from recipsim.models.transient.start import Start
from recipsim.studies.base.trials import Trials, Variant
from recipsim.studies.base.uncertainty import Deviation, ends_of_estimates
from recipsim.system.case import Case
from recipsim.system.devices.tank import Tank
from recipsim.system.settings import RunSettings

# As a share of the NPSH. Makers quote it to two figures.
_PRECISION = 0.005
# In m. With less rise than this, a real test would fit a back-pressure valve.
_LEAST_RISE = 20.0
# In m. The full flow is first sought at this NPSH, which is five atmospheres of water and fills any usual pump.
_AMPLE = 50.0
# In m. No supply has such a head, so a pump that needs it has a fault in its keys.
_MOST_HEAD = 1e5


def rig_surface_pressure(conditions: Conditions) -> float:
    """On a rig's tanks. A named liquid is taken at the pressure on its supply, so that stays, and the level moves."""
    return conditions.liquid.pressure if conditions.liquid else conditions.atmosphere


class NpshRig:
    """The test rig of one pump at one speed. Two are equal if they would make the same test.

    Heads here are the supply's, above the separation limit.
    """

    def __init__(self, start: Start, name: str) -> None:
        case, (inlet, outlet) = at_mean_speeds(start.case, {name: 0.0}), start.gauge_heads(name)
        conditions, pump = case.conditions, case.pistons[name]
        # Rounded, as the rise is, so that nearly like cases make the very same test.
        share = pump.rated_efficiency and round(pump.rated_efficiency, 2)
        pump = pump.with_keys({"elevation": None, "crank_offset": None, "rated_efficiency": share})
        rise = float(f"{max(outlet - inlet, _LEAST_RISE):.2g}")
        self._rise, self._floor = rise, conditions.separation_head - conditions.vapour_head
        surface = rig_surface_pressure(conditions)
        self._level = (conditions.separation_pressure - surface) / conditions.specific_weight
        tank = Tank(level=0, pressure=f"{surface!r} Pa abs")
        rig = Case(
            layout="supply -> pump -> receiver",
            components={"supply": tank, "pump": pump, "receiver": tank},
            fluid=case.fluid,
            site=case.site,
            run=RunSettings(free_gas=case.run.free_gas, thermal_lag=case.run.thermal_lag),
        )
        self._mount(rig)

    def _mount(self, rig: Case) -> None:
        self._rig = rig
        self._first = 1.5 * max(cracking_head(rig, rig.pistons["pump"].suction_valve), 0.2)
        self.key = (Variant(rig), self._rise)
        self._flows = Trials(self._run_at)

    def uncertain(self) -> list[Deviation]:
        """Both ends of each estimate that bears on how the pump fills. Their keys call it "pump"."""
        return [one for one in ends_of_estimates(self._rig) if one.factor and one.side != DELIVERY]

    def deviated(self, deviations: Iterable[Deviation]) -> "NpshRig":
        other, rig = copy(self), self._rig
        for deviation in deviations:
            rig = deviation.applied(rig)
        other._mount(rig)
        return other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NpshRig) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def _run_at(self, head: float) -> float:
        levels = {"supply.level": self._level + head, "receiver.level": self._level + head + self._rise}
        return float(summarise(self._rig.replace(levels), "rigid")["components"]["pump"]["flow_m3s"])

    def _flow(self, head: float) -> float:
        return self._flows.required(head)

    def fills_at(self, npsh: float) -> bool:
        """Whether it loses less than 3 % at this NPSH, which takes two runs and not a search."""
        if (head := npsh - self._floor) <= 0:
            return False
        # Rounded down to a power of two, so that like questions share their run.
        flow, full = (
            self._flow(2.0 ** floor(log2(head))),
            self._flow(max(_AMPLE, 10 * self._first, 3 * 2 ** floor(log2(head)))),
        )
        return full > 0 and flow >= (1 - FLOW_LOSS) * full

    def share_at(self, npsh: float) -> float:
        """Of its flow with ample NPSH."""
        head = npsh - self._floor
        full = self._flow(max(_AMPLE, 10 * self._first, 3 * head))
        return self._flow(head) / full if full > 0 else 0.0

    def npsh3(self, precision: float = _PRECISION) -> float:
        ample = max(_AMPLE, 10 * self._first)
        while self._flow(ample / 3) < 0.99 * self._flow(ample) or self._flow(ample) <= 0:
            if (ample := 3 * ample) > _MOST_HEAD:
                raise SolveError("the pump does not fill at any NPSH. Check the size of its suction valve.")

        def surplus(log_head: float) -> float:
            return self._flow(exp(log_head)) / self._flow(ample) - (1 - FLOW_LOSS)

        low = high = log(self._first)
        while surplus(high) < 0:
            low, high = high, high + 0.7
        while surplus(low) >= 0 and low > log(1e-3):
            low, high = low - 0.7, low
        return self._floor + exp(brenth(surplus, low, high, xtol=precision) if surplus(low) < 0 else low)

    def curve(self, npsh3: float) -> tuple[Floats, Floats]:
        """The NPSH of each trial, with some more around the answer, and the share of the full flow that it gave."""
        for factor in (0.7, 0.85, 1.2, 1.5, 2.0, 3.0):
            self._flow(factor * (npsh3 - self._floor))
        heads = sorted(self._flows.found)
        flows = np.array([self._flow(head) for head in heads])
        return self._floor + np.array(heads), flows / flows[-1]
