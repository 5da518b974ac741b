"""The compliance of pipes and chambers: what they take in under a small change of head."""

from collections.abc import Iterable
from math import inf, sqrt

import numpy as np

from recipsim.hydraulics.waves import CREEPING_WALLS, MATERIALS, USUAL_POISSON_RATIO, wave_speed
from recipsim.kernels.compiler import Complexes
from recipsim.models.compression import bulk_modulus
from recipsim.system.case import Case
from recipsim.system.creep import Creep
from recipsim.system.devices.pipe import Pipe
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump

# In m/s: about that of water in a steel pipe. It only decides whether to warn of a long line.
_USUAL_WAVE_SPEED = 1200.0


def wall_elasticity(pipe: Pipe) -> tuple[float | None, float]:
    """The Young's modulus of its wall for a sharp front, if that is known, and its Poisson's ratio."""
    modulus, poisson = MATERIALS[pipe.material] if pipe.material else (pipe.youngs_modulus, USUAL_POISSON_RATIO)
    if pipe.material and isinstance(pipe.creep, str):
        modulus = CREEPING_WALLS[pipe.creep][0]
    return modulus, poisson if pipe.poisson_ratio is None else pipe.poisson_ratio


def pipe_wave_speed(case: Case, name: str, head: float = -inf) -> float:
    """At the pressure of the supply, or at a gauge head."""
    if (pipe := case.pipes[name]).wave_speed:
        return float(pipe.wave_speed)
    modulus, poisson = wall_elasticity(pipe)
    density, wall = case.conditions.density, pipe.wall_thickness
    if not (modulus and wall):
        return float(case.run.wave_speed or sqrt(bulk_modulus(case, head) / density))
    return wave_speed(bulk_modulus(case, head), density, pipe.bore, wall, modulus, poisson, pipe.restraint)


def pipe_creep(case: Case, name: str) -> tuple[Creep, ...]:
    """As shares of the whole 1/a². A named material has shares of the wall's part of that."""
    if not isinstance(creep := case.pipes[name].creep, str):
        return creep
    modulus, elements = CREEPING_WALLS[creep]
    of_wall = max(1 - pipe_wave_speed(case, name) ** 2 * case.conditions.density / bulk_modulus(case), 0.0)
    return tuple(Creep(delay=delay, share=of_wall * modulus * compliance) for delay, compliance in elements)


def likely_wave_speed(case: Case, name: str) -> float:
    """For a warning from a model without waves, which must not ask for the liquid's modulus."""
    if case.conditions.bulk_modulus:
        return pipe_wave_speed(case, name)
    return float(case.pipes[name].wave_speed or case.run.wave_speed or _USUAL_WAVE_SPEED)


def open_volume(pump: ReciprocatingPump) -> float:
    """The compressible liquid behind each flange. On average half the chambers are open to it, each half full."""
    if pump.dead_volume is None:
        return 0.0
    return (pump.cylinders * len(pump.chamber_areas) * pump.dead_volume + pump.displacement / 2) / 2


def open_compliance(case: Case, pump: ReciprocatingPump) -> float:
    """The same for the walls of its chambers, in m³ for each metre of head."""
    return pump.cylinders * len(pump.chamber_areas) / 2 * pump.compliance * case.conditions.specific_weight


def least_capacity(case: Case, pump: ReciprocatingPump) -> float:
    """What one chamber takes in at once for each metre of head, at the end of delivery."""
    liquid = pump.dead_volume / bulk_modulus(case) if pump.dead_volume else 0.0
    return (liquid + pump.compliance) * case.conditions.specific_weight


def creep_factor(creep: Iterable[Creep], rate: Complexes) -> Complexes:
    """What creep makes of a unit compliance, at a value of the Laplace variable."""
    return np.asarray(1 + sum(element.share / (1 + rate * element.delay) for element in creep))
