"""How much pipes, vessels and chambers give under a small change of head."""

from math import sqrt

from recipsim.errors import InputError
from recipsim.hydraulics.waves import MATERIALS, wave_speed
from recipsim.system.case import Case
from recipsim.system.devices.pipe import Pipe
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.devices.vessel import SurgeTank, Vessel

_USUAL_WAVE_SPEED = 1200.0


def bulk_modulus(case: Case) -> float:
    if not (modulus := case.conditions.bulk_modulus):
        raise InputError('this model needs it for this liquid: "1.5 GPa".', table="fluid", key="bulk_modulus")
    return modulus


def pipe_wave_speed(case: Case, pipe: Pipe) -> float:
    if pipe.wave_speed:
        return float(pipe.wave_speed)
    modulus, poisson = MATERIALS[pipe.material] if pipe.material else (pipe.youngs_modulus, 0.3)
    density, wall = case.conditions.density, pipe.wall_thickness
    if not (modulus and wall):
        return float(case.run.wave_speed or sqrt(bulk_modulus(case) / density))
    poisson = poisson if pipe.poisson_ratio is None else pipe.poisson_ratio
    return wave_speed(bulk_modulus(case), density, pipe.bore, wall, modulus, poisson, pipe.restraint)


def likely_wave_speed(case: Case, pipe: Pipe) -> float:
    """For a warning from a model without waves, which must not ask for the liquid's modulus."""
    if case.conditions.bulk_modulus:
        return pipe_wave_speed(case, pipe)
    return float(pipe.wave_speed or case.run.wave_speed or _USUAL_WAVE_SPEED)


def capacity(case: Case, store: Vessel | SurgeTank, head: float) -> float:
    """The volume that it takes in for each metre of head, in a small swing about a steady head."""
    if isinstance(store, SurgeTank):
        return float(store.area)
    conditions = case.conditions
    vacuum = -conditions.atmosphere / conditions.specific_weight
    absolute, gas = max(head - store.height - vacuum, 1.0), store.gas_volume or 0.0
    if store.precharge and store.volume:
        gas = store.volume * min((conditions.head(store.precharge) - vacuum) / absolute, 1.0)
    return max(gas, 0.0) / (store.exponent * absolute)


def open_volume(pump: ReciprocatingPump) -> float:
    """The compressible liquid behind each flange. On average half the chambers are open to it, each half full."""
    if pump.dead_volume is None:
        return 0.0
    return (pump.cylinders * len(pump.chamber_areas) * pump.dead_volume + pump.displacement / 2) / 2
