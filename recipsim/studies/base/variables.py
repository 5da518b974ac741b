"""A key that a study varies, and a result that it watches."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, get_args

from recipsim.errors import InputError, suggestion
from recipsim.models.reciprocating.drive import pinned_rating
from recipsim.models.rotodynamic.characteristic import setting
from recipsim.summary import Summary
from recipsim.system.case import Case
from recipsim.system.devices.pipe import Pipe
from recipsim.system.devices.tank import SATURATED
from recipsim.system.keys import Reader
from recipsim.system.settings import SETTINGS
from recipsim.system.table import Table
from recipsim.units import kinds
from recipsim.units.conversion import from_si, kind_of, to_si
from recipsim.units.numerals import split
from recipsim.units.quantity import read_pressure, read_quantity

# Where a key has no value, or one of 0, its search starts on this scale.
_USUAL_SIZES = {
    "altitude": 100.0,
    "free_gas": 1e-4,
    "Pa": 1e4,
    "m^3/s": 1e-3,
    "m^3": 1e-3,
    "m^2": 1e-6,
    "m^3/Pa": 1e-13,
}
_RESULT_UNITS = {
    "m3s": (kinds.FLOW, "m^3/s"),
    "m": (kinds.LENGTH, "m"),
    "m3": (kinds.VOLUME, "m^3"),
    "w": (kinds.POWER, "W"),
    "n": (kinds.FORCE, "N"),
    "nm": (kinds.TORQUE, "N*m"),
    "s": (kinds.TIME, "s"),
    "pa": (kinds.PRESSURE, "Pa"),
    "mps": (kinds.VELOCITY, "m/s"),
    "rpm": (kinds.SPEED, "rpm"),
    "deg": (kinds.ANGLE, "deg"),
}


@dataclass(frozen=True)
class Variable:
    """A key with one number. Values are in `unit`: the one that the case uses for the key, or else SI."""

    key: str
    unit: str
    value: float
    is_count: bool
    usual_size: float = 1.0

    def text(self, value: float) -> str:
        return f"{value!r} {self.unit}".strip()

    def read(self, given: object) -> float:
        """A value in this unit, from a plain number or from a quantity in any unit of its kind."""
        number, unit = split(given if isinstance(given, str) else str(given))
        if not unit or unit == self.unit:
            return number
        every = tuple(kind for kind in vars(kinds).values() if isinstance(kind, kinds.Kind))
        if not (kind := kind_of(self.unit, every)) or not kind_of(unit, (kind,)):
            raise InputError(f'"{given}" cannot be converted. Give it in "{self.unit}".', key=self.key)
        return from_si(to_si(number, unit, kind), self.unit, kind)


def find_variable(case: Case, key: str) -> Variable:
    tables: dict[str, Any] = {name: getattr(case, name) for name in SETTINGS} | dict(case.components)
    *path, name = key.split(".")
    if not path or path[0] not in tables:
        raise InputError(f"write NAME.KEY, with a table's name. {suggestion(key.split('.')[0], tables)}", key=key)
    table = tables[path[0]]
    for step in path[1:]:
        is_numbered = isinstance(table, tuple) and step.isdecimal() and 0 < int(step) <= len(table)
        table = table[int(step) - 1] if is_numbered else getattr(table, step, None)
    fields = type(table).model_fields if isinstance(table, Table) else {}
    if name not in fields:
        raise InputError(f"this key is not known. {suggestion(name, fields) if fields else ''}".strip(), key=key)
    field, value = fields[name], table.given().get(name, getattr(table, name))
    kind = next((reader.kind for reader in _readers(field.annotation, *field.metadata)), None)
    if kind is None or isinstance(value, tuple | Mapping):
        remedy = f" Write {key}.1.share or {key}.1.delay." if name == "creep" else ""
        raise InputError(f"only a key with one number can be varied.{remedy}", key=key)
    if value == SATURATED:
        value = case.conditions.vapour_pressure - case.conditions.atmosphere
    elif isinstance(text := getattr(value, "text", value), str):
        number, unit = split(text)
        return Variable(key, unit, number, is_count=False)
    if value is None and len(path) == 1 and (pump := case.rotodynamic_pumps.get(path[0])):
        value = setting(pump, name)
    elif value is None and name == "elevation":
        value = table.height
    elif value is None and path[0] in ("fluid", "site"):
        value = getattr(case.conditions, name, None)
    usual_size = _USUAL_SIZES.get(name) or _USUAL_SIZES.get(kind.si, 1.0)
    if value is None:
        value = 0.0 if name in ("pressure", "altitude") else usual_size
    return Variable(key, kind.si, value, isinstance(value, int), usual_size)


def made_variable(case: Case, key: str) -> Case:
    """The case with a pipe's nominal size turned into its bore, or a pump's rating pinned, if the key needs it."""
    name, _, field = key.partition(".")
    if field == "diameter" and (pipe := case.pipes.get(name)) and not pipe.diameter:
        return case.replace(rebored(name, pipe, f"{pipe.bore * 1e3:.6g} mm"))
    return pinned_for(case, [key])


def rebored(name: str, pipe: Pipe, bore: str) -> dict[str, object]:
    """The changes that give a pipe this bore, in place of its standard size. It keeps its wall."""
    changes: dict[str, object] = dict.fromkeys(pipe.model_fields_set & {"nominal_size", "schedule", "tubing"})
    if changes and (pipe.material or pipe.youngs_modulus):
        changes["wall"] = f"{(pipe.wall_thickness or 0) * 1e3:.6g} mm"
    if pipe.tubing and "roughness" in pipe.assumed:
        changes["roughness"] = f"{(pipe.roughness or 0) * 1e3:g} mm"
    return {f"{name}.{key}": value for key, value in (changes | {"diameter": bore}).items()}


def pinned_for(case: Case, keys: Collection[str]) -> Case:
    """The case in which a pump stays the same pump, if its speed is among the keys that vary."""
    return case.replace(changes) if (changes := pinned_ratings(case, keys)) else case


def pinned_ratings(case: Case, keys: Collection[str]) -> dict[str, object]:
    """The changes that give that case."""
    varied = (pinned_rating(name, pump) for name, pump in case.pistons.items() if f"{name}.speed" in keys)
    changes = {key: value for pinned in varied for key, value in pinned.items()}
    for name, pump in case.rotodynamic_pumps.items():
        if f"{name}.speed" in keys and pump.rated and not pump.rated.speed and pump.running_speed:
            changes[f"{name}.rated.speed"] = f"{pump.running_speed / kinds.RPM:.15g} rpm"
    return changes


def _readers(*annotations: object) -> Iterator[Reader]:
    for annotation in annotations:
        if isinstance(annotation, Reader):
            yield annotation
        elif getattr(annotation, "__origin__", None) is not tuple:
            yield from _readers(*get_args(annotation))


def look_up(summary: Summary, name: str) -> float | None:
    """A result by its dotted name: at the top of the summary, or else under a component."""
    value: Any = {**summary["components"], **{key: part for key, part in summary.items() if key != "assumed"}}
    for step in name.split("."):
        if not isinstance(value, dict) or step not in value:
            remedy = suggestion(step, value) if isinstance(value, dict) else "Drop that part."
            raise InputError(f'there is no result "{step}". {remedy}', key=name)
        value = value[step]
    if isinstance(value, bool) or not isinstance(value, int | float | None):
        raise InputError("this result is not a number. Choose one that is, such as separation.margin_m.", key=name)
    return value


def read_result(given: object, name: str, case: Case) -> float:
    """A value for a result, in the unit that ends its name, from a plain number or a quantity."""
    kind, unit = _RESULT_UNITS.get(name.rpartition("_")[2], (kinds.NUMBER, ""))
    if isinstance(given, int | float) or (isinstance(given, str) and not split(given)[1]):
        return float(read_quantity(str(given), kinds.NUMBER))
    if kind is kinds.NUMBER and split(str(given))[1] != "%":
        raise InputError(
            "a result with a unit ends in it, as pump.flow_m3s does. This one is a plain number.", key=name
        )
    if kind is kinds.LENGTH:
        return case.conditions.head(read_pressure(given, "m"))
    return from_si(read_quantity(given, kind, unit), unit, kind)
