"""Pipes and valves: the links that only lose head."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Self, cast

from pydantic import model_validator

from recipsim.errors import InputError, suggestion
from recipsim.hydraulics.waves import MATERIALS, Restraint
from recipsim.system.component import Device, Link
from recipsim.system.keys import Coefficient, Efficiency, Length, PressureOrHead, Reader, Size, difference, measured
from recipsim.system.piping import bore_and_wall, fitting_laws, read_fittings
from recipsim.system.schedule import Schedule, first_value, scheduled
from recipsim.units import kinds
from recipsim.units.quantity import Pressure, read_quantity


class Pipe(Link):
    """A straight pipe. Its fittings lose `k` velocity heads, besides those named in `fittings`."""

    type = "pipe"
    transient_keys = ("wave_speed", "wall", "material", "youngs_modulus", "poisson_ratio", "restraint")

    length: Length
    diameter: Size | None = None
    nominal_size: str | None = None
    schedule: str = "40"
    darcy: Coefficient | None = None
    fanning: Coefficient | None = None
    roughness: Annotated[float, measured(kinds.LENGTH, "mm", least=0)] | None = None
    hazen_williams: Annotated[float, measured(kinds.NUMBER, least=10, most=200)] | None = None
    k: Coefficient = 0.0
    fittings: Annotated[Mapping[str, int], Reader(read_fittings)] | None = None
    equivalent_length: Annotated[float, measured(kinds.LENGTH, "m", least=0)] = 0.0
    wave_speed: Annotated[float, measured(kinds.VELOCITY, "m/s", above=0)] | None = None
    wall: Size | None = None
    material: str | None = None
    youngs_modulus: Annotated[float, measured(kinds.PRESSURE, "GPa", above=0)] | None = None
    poisson_ratio: Annotated[float, measured(kinds.NUMBER, least=0, most=0.5)] | None = None
    restraint: Restraint = "anchored"
    rating: PressureOrHead | None = None

    @property
    def wall_thickness(self) -> float | None:
        return self.wall or (bore_and_wall(self.nominal_size, self.schedule)[1] if self.nominal_size else None)

    @property
    def bore(self) -> float:
        return self.diameter or bore_and_wall(self.nominal_size or "", self.schedule)[0]

    @property
    def loss_coefficient(self) -> float:
        """`k` and the named fittings together."""
        return self.k + sum(count * fitting_laws()[name](self.bore) for name, count in (self.fittings or {}).items())

    @model_validator(mode="after")
    def _check_bore_and_friction(self) -> Self:
        self._one_of("diameter", "nominal_size", missing='Write, for example, diameter = "75 mm".')
        self._one_of("diameter", "schedule")
        remedy = 'Write, for example, roughness = "0.05 mm", or darcy = 0 for no friction.'
        self._one_of("darcy", "fanning", "roughness", "hazen_williams", missing=remedy)
        if (self.roughness or 0.0) > 0.1 * self.bore:
            raise InputError("it is more than a tenth of the diameter. Check its unit.", key="roughness")
        return self

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        self._one_of("wave_speed", "material", "youngs_modulus")
        if self.material is not None and self.material not in MATERIALS:
            raise InputError(f'"{self.material}" is not known. {suggestion(self.material, MATERIALS)}', key="material")
        is_elastic = self.material or self.youngs_modulus
        if is_elastic and not self.wall_thickness:
            raise InputError('the wave speed needs this too. Add, for example, wall = "5 mm".', key="wall")
        if not is_elastic and (unused := self.model_fields_set & {"wall", "poisson_ratio", "restraint"}):
            raise InputError("this needs a material or a youngs_modulus, and no wave_speed.", key=min(unused))
        return self


def _read_share(given: object) -> float:
    share = read_quantity(given, kinds.NUMBER)
    if not 0 <= share <= 1:
        raise InputError(f"{share.text} is out of range. An opening goes from 0 (shut) to 1 (fully open).")
    return share


def _read_characteristic(given: object) -> str | tuple[tuple[float, float], ...]:
    shapes = ("globe", "gate", "butterfly", "ball")
    if isinstance(given, str):
        if given not in shapes:
            raise InputError(f'"{given}" is not known. {suggestion(given, shapes)}')
        return given
    if isinstance(given, list | tuple) and all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in given):
        pairs = tuple(sorted((_read_share(opening), _read_share(area)) for opening, area in given))
        if pairs and pairs[0][0] == 0 and pairs[-1] == (1, 1) and len(dict(pairs)) == len(pairs):
            return pairs
    raise InputError("write a name, or pairs of opening and relative area from an opening of 0 to [1, 1], each once.")


_SETTINGS = ("outlet_pressure", "inlet_pressure", "flow_limit", "head_loss")


def _read_loss(given: object) -> Pressure | tuple[tuple[float, Pressure], ...]:
    read = difference("m").read
    if not isinstance(given, list | tuple):
        return cast(Pressure, read(given))
    if len(given) > 1 and all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in given):
        pairs = tuple((read_quantity(flow, kinds.FLOW), cast(Pressure, read(head))) for flow, head in given)
        if all(first[0] < second[0] for first, second in pairwise(pairs)):
            return pairs
    raise InputError("write one head, or at least two pairs of flow and head, in rising order of flow.")


class Valve(Device):
    """A valve that loses k/τ² velocity heads. The relative area τ follows the `opening` by its `characteristic`."""

    type = "valve"
    scheduled_keys = ("opening",)

    diameter: Size
    k: Coefficient
    opening: Annotated[Schedule, scheduled(Reader(_read_share, kinds.NUMBER))] = 1.0
    characteristic: Annotated[str | tuple[tuple[float, float], ...], Reader(_read_characteristic)] = "globe"
    outlet_pressure: PressureOrHead | None = None
    inlet_pressure: PressureOrHead | None = None
    flow_limit: Annotated[float, measured(kinds.FLOW, "L/s", least=0)] | None = None
    head_loss: Annotated[Pressure | tuple[tuple[float, Pressure], ...], Reader(_read_loss, kinds.PRESSURE)] | None = (
        None
    )

    @property
    def is_regulating(self) -> bool:
        return bool(self.model_fields_set & {*_SETTINGS})

    @model_validator(mode="after")
    def _check_setting(self) -> Self:
        self._one_of(*_SETTINGS)
        if self.is_regulating and (first_value(self.opening) != 1 or self.characteristic != "globe"):
            raise InputError(
                "a control valve's opening is a share of its steady area, so it starts at 1.", key="opening"
            )
        return self


class CheckValve(Device):
    """Passes flow one way. With a `closing_time`, it takes that long to shut once the flow has reversed."""

    type = "check_valve"
    transient_keys = ("closing_time",)

    diameter: Size
    k: Coefficient = 0.0
    closing_time: Annotated[float, measured(kinds.TIME, "s", least=0)] = 0.0


class Orifice(Device):
    """A plate or a nozzle. As a free jet it passes Cd · area · √(2g · head lost); in a pipe it loses less."""

    type = "orifice"

    diameter: Size
    discharge_coefficient: Efficiency = 0.62

    @property
    def k(self) -> float:
        return 1 / self.discharge_coefficient**2


Conduit = Pipe | Valve | CheckValve | Orifice
