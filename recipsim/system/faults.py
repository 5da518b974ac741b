"""A fault in one chamber of a reciprocating pump."""

from math import radians
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import model_validator

from recipsim.errors import InputError
from recipsim.system.keys import counted, example, measured
from recipsim.system.signatures import FaultKeys
from recipsim.system.table import Table
from recipsim.units import kinds

FaultKind = Literal["suction_leak", "delivery_leak", "piston_leak", "gas", "late_suction_valve", "late_delivery_valve"]

# In the order of the sides.
LATE_VALVES: tuple[FaultKind, FaultKind] = ("late_suction_valve", "late_delivery_valve")
# The key that says how large each kind is, with an example.
_SIZES: dict[FaultKind, tuple[str, str]] = {
    "suction_leak": ("area", "2 mm^2"),
    "delivery_leak": ("area", "2 mm^2"),
    "piston_leak": ("area", "2 mm^2"),
    "gas": ("volume", "50 mL"),
    "late_suction_valve": ("lag", "20 deg"),
    "late_delivery_valve": ("lag", "20 deg"),
}
# In degrees. A valve that is open for longer has lost three quarters of the stroke, and is better stated as a leak.
_LATEST = 120


class ChamberPlace(NamedTuple):
    """Cylinders count from 1. Only a double-acting one has a chamber at its crank end."""

    cylinder: int
    is_crank_end: bool = False

    @property
    def series(self) -> str:
        """The name under which its head is recorded."""
        if self.is_crank_end:
            return f"chamber_{self.cylinder}_crank_end_head"
        return "chamber_head" if self.cylinder == 1 else f"chamber_{self.cylinder}_head"

    def __str__(self) -> str:
        return f"the crank end of cylinder {self.cylinder}" if self.is_crank_end else f"cylinder {self.cylinder}"


class Fault(FaultKeys, Table):
    """A fault in one cylinder. It adds to the leaks and the gas that the pump's own keys give to all."""

    kind: Annotated[FaultKind, example('"suction_leak"')]
    """`suction_leak`, `delivery_leak`, `piston_leak`, `gas`, `late_suction_valve` or `late_delivery_valve`."""
    cylinder: Annotated[int, counted(1, 100)] = 1
    """The cylinder that has it, from 1."""
    end: Literal["head", "crank"] = "head"
    """`head`, or `crank` for that end of a double-acting cylinder."""
    area: Annotated[float, measured(kinds.AREA, "mm^2", above=0)] | None = None
    """The effective area of a leak."""
    volume: Annotated[float, measured(kinds.VOLUME, "mL", above=0)] | None = None
    """The volume that trapped gas would have at atmospheric pressure."""
    lag: Annotated[float, measured(kinds.ANGLE, "deg", above=0)] | None = None
    """The crank angle past its dead centre until which a late valve stays open."""

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        key, usual = _SIZES[self.kind]
        if others := self.model_fields_set & {one for one, _ in _SIZES.values()} - {key}:
            raise InputError(f"the size of a {self.kind} is its {key}. Remove this.", key=min(others))
        if key not in self.model_fields_set:
            raise InputError(f'this key is missing. Add, for example, {key} = "{usual}".', key=key)
        if self.lag and self.lag > radians(_LATEST):
            raise InputError(f"it can be at most {_LATEST} deg. State a valve that never shuts as a leak.", key="lag")
        return self

    @property
    def place(self) -> ChamberPlace:
        return ChamberPlace(self.cylinder, self.end == "crank")

    @property
    def size(self) -> float:
        return float(getattr(self, size_key(self.kind)))


def size_key(kind: FaultKind) -> str:
    return _SIZES[kind][0]


def example_size(kind: FaultKind) -> str:
    return _SIZES[kind][1]
