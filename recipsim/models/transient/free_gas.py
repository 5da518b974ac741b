"""The gas that is spread through the liquid in pipes and chambers."""

from typing import NamedTuple

import numpy as np

from recipsim.kernels.compiler import Complexes
from recipsim.kernels.gas import HEAT_RATIO
from recipsim.system.case import Case
from recipsim.system.devices.pipe import Pipe
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump

# The default share of free gas. It stops the spikes that pure vapour makes on a fine grid, and hardly slows a wave.
TRACE = 1e-7
# Fitted to the peak after column separation in four runs with cold water: see docs/reference/validation.md.
_RELEASED = 1.5e-6
# Of the atmosphere. A hot liquid has less than this above its limit, or nothing, but needs the trace like a cold one.
_LEAST_GAS_PRESSURE = 0.5


class FreeGas(NamedTuple):
    """`share` is at the `gas_head` above the separation limit."""

    share: float
    lag: float

    @property
    def is_trace(self) -> bool:
        return self.share <= TRACE


def gas_head(case: Case) -> float:
    """Above the separation limit, at which shares of gas are counted. In a cold liquid it is that of the atmosphere."""
    conditions = case.conditions
    return max(-conditions.separation_head, _LEAST_GAS_PRESSURE * conditions.atmosphere_head)


def _counted(case: Case, stated: float) -> float:
    """A share at atmospheric pressure, as one at the `gas_head`. Bubbles in a boiling liquid are all vapour."""
    return stated * (max(-case.conditions.separation_head, 0.0) / gas_head(case))


def free_gas_in(case: Case, part: Pipe | ReciprocatingPump) -> FreeGas:
    stated = next(share for share in (part.free_gas, case.run.free_gas, TRACE) if share is not None)
    share = max(_counted(case, stated), min(stated, TRACE) if isinstance(part, Pipe) else 0.0)
    lag = case.run.thermal_lag if part.thermal_lag is None else part.thermal_lag
    return FreeGas(share, lag if share else 0.0)


def released_in(case: Case, pipe: Pipe) -> float:
    """The share that a cavity shakes out. In a periodic state it would have built up, and so is free gas."""
    if case.pistons or not free_gas_in(case, pipe).share:
        return 0.0
    if case.run.gas_release is not None:
        return _counted(case, case.run.gas_release)
    is_usual = case.fluid.is_water and pipe.free_gas is None and case.run.free_gas is None
    return _counted(case, _RELEASED) if is_usual else 0.0


def gas_without_effect(case: Case) -> list[str]:
    """The stated keys that count gas at the atmosphere, where this liquid would boil."""
    if case.conditions.holds_gas:
        return []
    tables = {"run": case.run, **case.pipes, **case.pistons}
    return [f"{name}.free_gas" for name, table in tables.items() if table.given().get("free_gas")]


def most_in_pipes(case: Case) -> float:
    return max((free_gas_in(case, pipe).share for pipe in case.pipes.values()), default=0.0)


def without_gas(case: Case) -> Case:
    """But for what a pump states for its own chambers."""
    stated = {f"{name}.free_gas": None for name, pipe in case.pipes.items() if pipe.free_gas}
    return case.replace(stated | {"run.free_gas": 0})


def thermal_factor(lag: float, rate: Complexes, ratio: float = HEAT_RATIO) -> Complexes:
    """The compliance of a gas over the isothermal one, at a value of the Laplace variable."""
    return np.asarray((1 + rate * lag) / (1 + ratio * rate * lag))
