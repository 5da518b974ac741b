"""The components that can be added: the keys that each asks for, and its first sizes."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from recipsim.fluid import Conditions
from recipsim.hydraulics.basics import circle_area
from recipsim.studies.review.edits import spool
from recipsim.system.component import Component
from recipsim.system.devices.back_pressure_valve import BackPressureValve
from recipsim.system.devices.pipe import Pipe
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.devices.relief_valve import ReliefValve
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump
from recipsim.system.devices.tank import Tank
from recipsim.system.devices.vessel import Vessel
from recipsim.units.display import Display

# These get first sizes that suit their line, so that a plant which ran still runs with one.
FITTINGS = (
    "pipe",
    "vessel",
    "valve",
    "check_valve",
    "relief_valve",
    "back_pressure_valve",
    "orifice",
    "air_valve",
    "surge_tank",
    "junction",
)
# Nothing in a plant tells the level of a new tank or the size of a new pump, so they wait for the user.
ADDABLE = ("tank", "reciprocating_pump", "centrifugal_pump", *FITTINGS)
# A new vessel's gas, in stroke volumes. It is only a first size to edit, large enough to show an effect.
_STROKES = 10
# The same without a piston pump, as a share of the liquid in the pipes.
_OF_THE_LINE = 0.02


class _Asked(NamedTuple):
    """Each of `needed` is a key, and those that can take its place. `usual` ones have a field even while empty.

    Once a key of `replaces` is typed, the first guess of the key that it names is dropped.
    """

    needed: tuple[tuple[str, ...], ...]
    usual: tuple[str, ...]
    replaces: Mapping[str, str] = {}


_ASKED: dict[type[Component], _Asked] = {
    Tank: _Asked((("level",),), ("pressure", "elevation")),
    Pipe: _Asked(
        (("length",), ("diameter", "nominal_size", "tubing")),
        ("k", "rating"),
        dict.fromkeys(("nominal_size", "tubing"), "diameter"),
    ),
    ReciprocatingPump: _Asked((("rated_flow", "bore", "stroke", "stroke_volume"), ("speed",)), ("elevation",)),
    RotodynamicPump: _Asked((("curve", "rated", "impeller", "flow"),), ("elevation",)),
    Vessel: _Asked((), ("elevation", "volume", "precharge"), {"precharge": "gas_volume"}),
    ReliefValve: _Asked((("set_pressure",),), ("elevation", "returns_to")),
    BackPressureValve: _Asked((("set_pressure",),), ("elevation",)),
}


def asked_of(kind: type[Component]) -> _Asked:
    return next((_ASKED[base] for base in kind.__mro__ if base in _ASKED), _Asked((), ("elevation",)))


def missing_keys(kind: type[Component], table: Mapping[str, object]) -> list[str]:
    return [keys[0] for keys in asked_of(kind).needed if table.keys().isdisjoint(keys)]


def first_keys(
    kind: str, bore: float, others: Mapping[str, Component], lowest: float, conditions: Conditions, show: Display
) -> dict[str, Any]:
    """For a new component in a line of that bore, in a plant whose `lowest` point has that elevation."""
    held = sum(circle_area(one.bore) * one.length for one in others.values() if isinstance(one, Pipe))
    strokes = (one.head_end_volume for one in others.values() if isinstance(one, ReciprocatingPump))
    gas = _STROKES * max(strokes, default=0.0) or _OF_THE_LINE * held or 0.01
    highest = max((one.head(conditions) for one in others.values() if isinstance(one, Tank)), default=0.0)
    setting = 1.5 * max(highest - lowest, 20.0) * conditions.specific_weight
    size = show.size(bore, 3)
    keys: dict[str, dict[str, Any]] = {
        "reciprocating_pump": {"design": "plunger", "cylinders": 3},
        "vessel": {"gas_volume": show.volume(gas, 2)},
        "pipe": spool(bore, show) | {"length": show.length(40 * bore, 2)},
        "valve": {"diameter": size, "k": 0.5},
        "check_valve": {"diameter": size, "k": 2},
        "orifice": {"diameter": show.size(0.6 * bore, 2)},
        "back_pressure_valve": {"set_pressure": show.pressure(setting, 2)},
        "relief_valve": {"set_pressure": show.pressure(2 * setting, 2), "diameter": show.size(0.5 * bore, 2)},
        "surge_tank": {"area": f"{25 * circle_area(bore):.2g} m2"},
        "air_valve": {"inlet_diameter": show.size(bore / 4, 2), "outlet_diameter": show.size(bore / 50, 1)},
    }
    return {"type": kind} | keys.get(kind, {})
