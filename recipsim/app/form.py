"""What the page offers to change: sliders for the main keys of a case, and a field for every key."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from math import ceil, floor, log10
from typing import Any, Literal, get_args, get_origin

from recipsim.app.palette import asked_of
from recipsim.errors import InputError
from recipsim.formats.meanings import keys_of
from recipsim.kernels.crank import DELIVERY, SUCTION
from recipsim.models.devices.base import model_of
from recipsim.models.reciprocating.lines import sides_of
from recipsim.models.rotodynamic.characteristic import setting
from recipsim.models.warnings import unused_keys
from recipsim.result import Result
from recipsim.studies.base.variables import Variable, find_variable, pinned_ratings
from recipsim.system.case import Case
from recipsim.system.component import Node
from recipsim.system.curve import COLUMNS, Curve
from recipsim.system.devices.relief_valve import ReliefValve
from recipsim.system.faults import Fault, FaultKind, example_size, size_key
from recipsim.system.registry import COMPONENT_TYPES
from recipsim.system.settings import SETTINGS
from recipsim.system.table import Table
from recipsim.units import kinds
from recipsim.units.conversion import from_si
from recipsim.units.quantity import Pressure
from recipsim.views.diagnosis import KIND_WORDS
from recipsim.views.sketch.shapes import icon

# About as many as fit beside the charts. Every other key has a field.
_MOST_SLIDERS = 10
# Their speeds have sliders. More would crowd out the tanks and the pipes.
_MOST_PUMPS = 2
# Components. In a larger network no one pipe or tank is the main one, so none gets a slider.
_MOST_SEARCHED = 60
_OF_ANY_DEVICE = ("stroke_setting", "inertia", "area", "inlet_diameter", "set_pressure", "stroke_time")
# A level may change sign. This is how far it slides either way, in m.
_LEAST_REACH = 6.0


def steadied(case: Case) -> Case:
    """The same plant, stated so that each pump stays the same pump when a slider moves its speed."""
    return case.replace(changes) if (changes := _steadying(case)) else case


def _steadying(case: Case) -> dict[str, object]:
    changes: dict[str, object] = {}
    for name, rotor in list(case.rotodynamic_pumps.items())[:_MOST_PUMPS]:
        if rotor.speed is None and (speed := setting(rotor, "speed")):
            changes[f"{name}.speed"] = f"{speed / kinds.RPM:.12g} rpm"
    changes |= pinned_ratings(case, {f"{name}.speed" for name in case.links})
    for name, pump in case.pistons.items():
        if pump.measured_flow:
            changes |= {f"{name}.measured_flow": None, f"{name}.discharge_coefficient": pump.delivered_share}
    return changes


def sliders(case: Case) -> list[dict[str, Any]]:
    """Each has the `pins` that must be typed with its first move, for a pump to stay the same pump."""
    found, pins, case = list[dict[str, Any]](), _steadying(case), steadied(case)
    for key in dict.fromkeys(_main_keys(case)):
        name, _, field = key.partition(".")
        with suppress(InputError):  # it is a schedule
            if field in (case.fluid if name == "fluid" else case.components[name]).model_fields_set:
                slider = _slider(find_variable(case, key), is_a_rotor=name in case.rotodynamic_pumps)
                own = [pin for pin in pins if field == "speed" and pin.startswith(f"{name}.") and pin != key]
                found.append(slider | {"pins": {pin: str(pins[pin] or "") for pin in own}})
    return [slider for slider in found if slider["low"] < slider["high"]][:_MOST_SLIDERS]


def ignored(result: Result) -> dict[str, str]:
    """The keys that took no part in a run, each with a sentence that says so."""
    case, model = result.case, result.summary["model"]
    found = dict.fromkeys(unused_keys(case, model), f"The {model} model ignores this.")
    for name, pump in case.rotodynamic_pumps.items():
        if pump.inertia and not pump.may_trip:
            found.setdefault(f"{name}.inertia", "The model ignores this, since the pump has no trip.")
    if model in ("steady", "ideal"):
        words = f"The {model} model never opens this valve. It only warns if the pressure passes this."
        found |= {f"{name}.set_pressure": words for name, _ in case.of_type(ReliefValve)}
    return found


def _main_keys(case: Case) -> Iterator[str]:
    pumps = [*case.pistons, *case.rotodynamic_pumps][:_MOST_PUMPS]
    yield from (f"{name}.speed" for name in pumps)
    yield "fluid.yield_stress"
    if len(case.components) > _MOST_SEARCHED:
        return
    sides = sides_of(case, pumps[:1])
    for side in (SUCTION, DELIVERY):
        for name in (name for name in case.tanks if sides.get(name, DELIVERY) == side):
            yield f"{name}.{'pressure' if isinstance(case.tanks[name].pressure, Pressure) else 'level'}"
        pipes = sorted(
            (name for name in case.pipes if sides.get(name, DELIVERY) == side), key=lambda one: case.pipes[one].length
        )
        yield from (f"{name}.{key}" for name in pipes[-1:] for key in ("length", "diameter"))
        for name, vessel in case.vessels.items() if side == SUCTION else ():
            yield f"{name}.{'gas_volume' if vessel.gas_volume else 'volume'}"
    yield from (f"{name}.{key}" for key in _OF_ANY_DEVICE for name in case.components)


def _slider(variable: Variable, *, is_a_rotor: bool) -> dict[str, Any]:
    name, _, field = variable.key.partition(".")
    value = variable.value
    low, high = sorted((value / 5, value * 3))
    if field == "level":
        reach = max(from_si(_LEAST_REACH, variable.unit, kinds.LENGTH), abs(value))
        low, high = value - reach, value + reach
    elif field == "speed" and is_a_rotor:
        low, high = value / 2, value * 1.3
    elif field == "stroke_setting":
        high = from_si(1.0, variable.unit, kinds.NUMBER)
    step = 10.0 ** floor(log10((high - low) / 60 or 1.0))
    ends = {"low": round(ceil(low / step) * step, 12), "high": round(floor(high / step + 1e-9) * step, 12)}
    label = f"{name} {field.replace('_', ' ')}"
    return {"key": variable.key, "label": label, "value": value, "unit": variable.unit, "step": step} | ends


@cache
def types() -> dict[str, dict[str, Any]]:
    """For each type of component: its symbol, and the keys that its form asks for."""
    return {
        name: {"icon": icon(model_of(kind).symbol), "is_node": issubclass(kind, Node), **asked_of(kind)._asdict()}
        for name, kind in COMPONENT_TYPES.items()
    }


@cache
def fields() -> dict[str, list[dict[str, Any]]]:
    """By the type of a component, or the name of a table of settings, and those of a pump's faults."""
    return {name: list(_fields(kind, "")) for name, kind in (COMPONENT_TYPES | SETTINGS | {"faults": Fault}).items()}


def faults() -> list[dict[str, str]]:
    """Each kind that a pump can be given, with the key of its `size`."""
    return [
        {"kind": kind, "words": KIND_WORDS[kind], "size": size_key(kind), "example": example_size(kind)}
        for kind in get_args(FaultKind)
    ]


def _fields(kind: type[Table], prefix: str) -> Iterator[dict[str, Any]]:
    for key, about in keys_of(kind).items():
        annotation = kind.model_fields[key].annotation
        parts = get_args(annotation) if get_origin(annotation) is not tuple else ()
        if inner := [one for one in parts if isinstance(one, type) and issubclass(one, Table) and one is not Curve]:
            yield from _fields(inner[0], f"{prefix}{key}.")
            continue
        choices = [word for one in (annotation, *parts) if get_origin(one) is Literal for word in get_args(one)]
        yield {"key": prefix + key, "choices": choices, **about._asdict()}
        if key == "curve":
            # Its points have a table of their own on the page, and these tell of its test.
            points = [f"curve.{column}" for column in ("flow", *COLUMNS)]
            yield from (field for field in _fields(Curve, "curve.") if field["key"] not in points)
