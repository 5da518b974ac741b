"""One cylinder of the pump between two tanks, on which each fault is tried in a few milliseconds.

The pipes are left out, so an error in them cannot pass for a fault in a chamber.
"""

from collections.abc import Iterable
from functools import cached_property
from math import exp, tau
from typing import Any, NamedTuple, Self

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.kernels.crank import SUCTION
from recipsim.models.reciprocating.standstill import cracking_head
from recipsim.models.transient.model import TransientRun
from recipsim.models.transient.start import Start
from recipsim.studies.base.npsh_rig import rig_surface_pressure
from recipsim.studies.base.pump_cases import EVERY_STEP
from recipsim.studies.base.run_in_time import Samples
from recipsim.studies.base.trials import NoAnswer, Trials
from recipsim.studies.base.turns import CELLS, mean_turn
from recipsim.studies.diagnosis.edges import Edges, edges_of
from recipsim.system.case import Case
from recipsim.system.devices.reciprocating_pump import PumpValve, ReciprocatingPump
from recipsim.system.devices.tank import Tank
from recipsim.system.devices.valve import Valve
from recipsim.system.faults import Fault
from recipsim.system.output import Output
from recipsim.system.settings import RunSettings

# Two steps in a cell put an edge within a tenth of a degree of where finer steps do.
_STEPS_A_CELL = 2
# In m. With this much NPSH to spare, a healthy cylinder fills, even where the case itself is starved.
_LEAST_SPARE = 3.0
# In m. With less, a chamber's trace has no edges.
_LEAST_RISE = 10.0
# Of the chamber. No real one holds less gas, and a factor could not move none at all.
_LEAST_GAS = 2e-4
# Of the crank's radius. No real rod is shorter.
_SHORTEST_ROD = 2.5
# What a drive does to the crank of a single cylinder, it does on the rig too. More cylinders even it out.
_OF_THE_DRIVE = ("inertia", "motor", "mechanical_efficiency")
_COPIED = ("bore", "acting", "piston_rod", "motion", "lost_motion", "creep", "thermal_lag")
_LEAKS = ("piston_leak", "suction_leak", "delivery_leak")


class Build(NamedTuple):
    """How the real pump differs from its case: the natural logarithm of the factor on each of these."""

    compliance: float = 0.0  # with the dead volume
    gas: float = 0.0
    suction_spring: float = 0.0
    delivery_spring: float = 0.0
    rod: float = 0.0
    rise: float = 0.0  # of the pressure


# These spreads are judgements, each a standard deviation. This is how far a real pump may be from its case.
BUILD_SPREAD = Build(compliance=0.5, gas=1.0, suction_spring=0.7, delivery_spring=0.7, rod=0.15, rise=0.03)
# How far the sound chambers of one pump are from each other.
OWN_SPREAD = Build(compliance=0.04, gas=0.3, suction_spring=0.15, delivery_spring=0.15, rod=0.0, rise=0.015)
# Of its speed, how much a sound crank varies once in each turn, as by a pulley that runs out.
UNEVEN_SPEED = 0.007


class Trial(NamedTuple):
    """A starved pump has its supply lowered by a `drop` in m, and a `throttle`: a loss coefficient in its own bore."""

    build: Build
    fault: Fault | None = None
    drop: float = 0.0
    throttle: float = 0.0


class Cycle:
    """One turn, by cells. `heads` has a row for each chamber, and `flows` one for each side."""

    def __init__(self, heads: Floats, flows: Floats, inlet_head: float) -> None:
        self.heads, self.flows, self.inlet_head = heads, flows, inlet_head

    @property
    def delivered(self) -> float:
        return float(self.flows[-1].mean())

    @cached_property
    def edges(self) -> list[Edges]:
        """Of each chamber."""
        return [edges_of(heads) for heads in self.heads]


class CylinderRig:
    """`suction` is a gauge head, and `rise` the head that the pump adds. Leaving its `with` block stops its trials."""

    def __init__(self, start: Start, name: str, rise: float) -> None:
        self.pump, self._start, self._name = start.case.pistons[name], start, name
        self.conditions = conditions = start.case.conditions
        # At its full lift, a usual valve takes twice the head that opens it.
        self.least_suction = conditions.separation_head + 2 * cracking_head(start.case, self.pump.suction_valve)
        self.suction = max(start.gauge_heads(name)[SUCTION], self.least_suction + _LEAST_SPARE)
        self.rise = max(rise, _LEAST_RISE)
        self._trials = Trials(self._run)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self._trials.__exit__(*details)

    def cycle(self, trial: Trial) -> Cycle:
        return self._trials.required(trial)

    def around(self, build: Build) -> list[Cycle]:
        """For each part of the build, the turn with that part half a spread less, and then half a spread more."""
        steps = np.diag(BUILD_SPREAD) / 2
        return [self.cycle(Trial(Build(*np.add(build, sign * step)))) for step in steps for sign in (-1, 1)]

    def cycles(self, trials: Iterable[Trial]) -> list[Cycle | None]:
        """None for a trial with no answer."""
        return [None if isinstance(one, NoAnswer) else one for one in self._trials.all(trials)]

    def _run(self, trial: Trial) -> Cycle:
        run, samples = TransientRun(Start(self._case(trial), "rigid"), is_recorded=True), Samples(None)
        run.march(samples)
        time, series = samples.whole()
        names = [place.series for place in self.pump.chamber_places if place.cylinder == 1]
        signals = np.array([series[f"pump.{name}"] for name in (*names, "inlet_flow", "flow")])
        values = mean_turn(time, signals, self.pump.first_speed)
        return Cycle(values[: len(names)], values[len(names) :], float(series["pump.inlet_head"].mean()))

    def _case(self, trial: Trial) -> Case:
        case, conditions = self._start.case, self.conditions
        surface = rig_surface_pressure(conditions)
        level = self.suction - (surface - conditions.atmosphere) / conditions.specific_weight
        components = {
            "supply": Tank(level=level - trial.drop, pressure=f"{surface!r} Pa abs"),
            "throttle": Valve(diameter=self.pump.bore, k=max(trial.throttle, 1e-3)),
            "pump": self._cylinder(trial),
            "receiver": Tank(level=level + self.rise * exp(trial.build.rise), pressure=f"{surface!r} Pa abs"),
        }
        step = tau / self.pump.first_speed / (_STEPS_A_CELL * CELLS)
        return Case(
            layout="supply -> throttle -> pump -> receiver",
            components=components,
            fluid=case.fluid,
            site=case.site,
            run=RunSettings(time_step=step, thermal_lag=case.run.thermal_lag),
            output=Output(record=["pump"], interval=EVERY_STEP),
        )

    def _cylinder(self, trial: Trial) -> ReciprocatingPump:
        """Every key is stated, so that no estimate moves with another."""
        pump, build = self.pump, trial.build
        copied = (*_COPIED, *_LEAKS, *(_OF_THE_DRIVE if pump.cylinders == 1 else ()))
        keys: dict[str, Any] = {key: getattr(pump, key) for key in copied if getattr(pump, key)}
        keys |= {
            "speed": f"{pump.first_speed!r} rad/s",
            "stroke": pump.stroke / pump.stroke_setting,
            "stroke_setting": pump.stroke_setting,
            "dead_volume": (pump.dead_volume or 0.0) * exp(build.compliance),
            "compliance": pump.compliance * exp(build.compliance),
            "free_gas": min(max(self._start.free_gas(self._name).share, _LEAST_GAS) * exp(build.gas), 0.5),
            "suction_valve": _sprung(pump.suction_valve, build.suction_spring),
            "delivery_valve": _sprung(pump.delivery_valve, build.delivery_spring),
            "faults": [trial.fault] if trial.fault else None,
        }
        if pump.connecting_rod:
            shortest = min(pump.connecting_rod, _SHORTEST_ROD * pump.crank_radius)
            keys["connecting_rod"] = max(pump.connecting_rod * exp(build.rod), shortest)
        return ReciprocatingPump(**keys)


def _sprung(valve: PumpValve | None, log_factor: float) -> PumpValve | None:
    if valve is None:
        return None
    return PumpValve(
        **valve.given() | {key: getattr(valve, key) * exp(log_factor) for key in ("preload", "spring_rate")}
    )
