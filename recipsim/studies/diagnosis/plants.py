"""Many plants that the case might be, and the pulsation that a flow at the pump gives in each."""

from collections.abc import Sequence
from math import tau

import numpy as np
from scipy.stats import norm, qmc

from recipsim.kernels.compiler import Complexes, Floats, Integers
from recipsim.models.reciprocating.lines import OUTFLOW
from recipsim.models.reciprocating.revolution import own_angles
from recipsim.models.transient.acoustics.network import Acoustics
from recipsim.models.transient.start import Start
from recipsim.studies.base.pump_cases import EVERY_STEP
from recipsim.studies.base.sensors import Sensor, recording
from recipsim.studies.base.turns import CELLS, mean_turn
from recipsim.studies.diagnosis.rig import Build
from recipsim.studies.diagnosis.suspects import Suspect
from recipsim.studies.run import run

# A power of two, as Sobol's sequence wants. Their wave speeds then lie a fraction of a per cent apart.
COUNT = 256
# The plant that is just as the case states it.
AS_STATED = 0
# These are standard deviations of logarithms, judged from how closely plants are usually documented.
# Of the wave speeds, which gas and hoses lower.
_WAVE_SPREAD = 0.12
# Of each vessel's stiffness, whose precharge and exponent are seldom known.
_VESSEL_SPREAD = 0.35
# Of the valves' resistance.
_LOSS_SPREAD = 0.2


class Plants:
    """`load` is the recorded over the case's delivery pressure. Valves resist and gas stiffens in that ratio."""

    def __init__(self, start: Start, pump: str, sensors: Sequence[Sensor], orders: Integers, load: float) -> None:
        self._start, self._pump, self._sensors, self._orders = start, pump, sensors, orders
        vessels = list(start.case.vessels)
        # The seed is fixed, so that a recording always gets the same answer.
        draws = norm.ppf(qmc.Sobol(2 + len(Build._fields) + len(vessels), seed=0).random(COUNT)).T
        draws[:, AS_STATED] = 0.0
        self._waves, self._losses = np.exp(_WAVE_SPREAD * draws[0]), load * np.exp(_LOSS_SPREAD * draws[1])
        self.builds = draws[2 : 2 + len(Build._fields)].T
        is_loaded = self._delivery_side(vessels)
        self._stiffness = {
            name: (load if name in is_loaded else 1.0) * np.exp(_VESSEL_SPREAD * draw)
            for name, draw in zip(vessels, draws[2 + len(Build._fields) :], strict=True)
        }
        for factors in (self._losses, *self._stiffness.values()):
            factors[AS_STATED] = 1.0
        self._impedances: dict[tuple[tuple[str, float], ...], Complexes] = {}

    def _delivery_side(self, vessels: list[str]) -> list[str]:
        inlet, outlet = (self._start.head(end) for end in self._start.case.network.ends[self._pump])
        return [name for name in vessels if self._start.head(name) > (inlet + outlet) / 2]

    def impedances(self, faults: Sequence[Suspect] = ()) -> Complexes:
        """The head for a unit flow through a flange: by side, plant, sensor and order."""
        flat = tuple((fault.vessel, fault.size) for fault in faults if fault.vessel)
        if flat not in self._impedances:
            self._impedances[flat] = self._solve(dict(flat))
        return self._impedances[flat]

    def _solve(self, gas_left: dict[str, float]) -> Complexes:
        start, count = self._start, len(self._orders)

        def each(factors: Floats) -> Floats:
            return np.repeat(factors, count)

        acoustics = Acoustics(
            start,
            wave_factors=dict.fromkeys(start.pipes, each(self._waves)),
            vessel_factors={name: each(own / gas_left.get(name, 1.0)) for name, own in self._stiffness.items()},
            loss_factors=each(self._losses),
        )
        frequencies = np.tile(self._orders * start.case.pistons[self._pump].first_speed / tau, COUNT)
        responses = acoustics.responses(frequencies, start.case.network.ends[self._pump])
        heads = np.array([self._at(sensor, acoustics, frequencies, responses) for sensor in self._sensors])
        by_side = heads.reshape(len(self._sensors), 2, COUNT, count).transpose(1, 2, 0, 3)
        return np.asarray(by_side * np.reshape([*OUTFLOW.values()], (2, 1, 1, 1)))

    def _at(self, sensor: Sensor, acoustics: Acoustics, frequencies: Floats, heads: dict[str, Complexes]) -> Complexes:
        if sensor.share is None:
            return heads[sensor.component]
        inlet, outlet = (heads[end] for end in self._start.case.network.ends[sensor.component])
        if not (self._start.is_elastic and sensor.distance(self._start.case)):
            return inlet + sensor.share * (outlet - inlet)
        pipe = acoustics.propagation(sensor.component, frequencies)
        forward, backward = pipe.waves(inlet, outlet)
        arriving = forward * np.exp(-pipe.exponent * sensor.share)
        return np.asarray(arriving + backward * np.exp(-pipe.exponent * (1 - sensor.share)))


def simulated_turn(start: Start, pump: str, sensors: Sequence[Sensor]) -> Floats:
    """At each sensor, from a run in time of the case as it is stated. That has all that linear acoustics leaves out."""
    recorded = sorted({pump, *(sensor.component for sensor in sensors)})
    output = recording(start.case, list(sensors)) | {"interval": EVERY_STEP, "record": recorded}
    result = run(start.stated.replace({"output": output}), model="elastic" if start.is_elastic else "rigid")
    own = result.case.pistons[pump]
    heads = mean_turn(result.time, np.array([sensor.read(result) for sensor in sensors]), own.first_speed)
    [first] = own_angles(own, result.series[f"{pump}.crank_angle"][:1])
    return np.roll(heads, round(first / 360 * CELLS), axis=1)
