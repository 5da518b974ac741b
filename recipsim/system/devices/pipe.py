"""A straight pipe."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from recipsim.errors import InputError, located, suggestion
from recipsim.hydraulics.waves import CREEPING_WALLS, MATERIALS, Restraint
from recipsim.system.component import Link
from recipsim.system.creep import Creep, read_creep
from recipsim.system.keys import Coefficient, GasShare, Length, PressureOrHead, Reader, Size, ThermalLag, measured
from recipsim.system.piping import bore_and_wall, fitting_laws, read_fittings
from recipsim.system.signatures import PipeKeys
from recipsim.system.tubing import HOSE_SPEEDS, SMOOTH, hose_bore, tubing_size
from recipsim.units import kinds

_OF_FRICTION = ("darcy", "fanning", "roughness", "hazen_williams", "blasius")
_OF_THE_WALL = ("wave_speed", "material", "youngs_modulus")
# Of the bore. Moody's chart ends at half of this, so more suggests a wrong unit.
_ROUGHEST = 0.1
# Far below any real pipe's C. A smaller number is likely a roughness or a friction factor.
_LEAST_HAZEN_WILLIAMS = 10
# The smoothest pipes have a C of about 150.
_MOST_HAZEN_WILLIAMS = 200


def _read_creep(given: object) -> tuple[Creep, ...] | str:
    if isinstance(given, str) and given not in CREEPING_WALLS:
        raise InputError(
            f'"{given}" is not known. {suggestion(given, CREEPING_WALLS)} Or give pairs of delay and share.'
        )
    return given if isinstance(given, str) else read_creep(given)


def unusual_friction(bore: float, roughness: float | None, hazen_williams: float | None) -> str:
    if (roughness or 0.0) > _ROUGHEST * bore:
        return "it is more than a tenth of the diameter. Check its unit."
    if hazen_williams and not _LEAST_HAZEN_WILLIAMS <= hazen_williams <= _MOST_HAZEN_WILLIAMS:
        return f"{hazen_williams:g} is out of range. It must be from {_LEAST_HAZEN_WILLIAMS} to {_MOST_HAZEN_WILLIAMS}."
    return ""


class Pipe(PipeKeys, Link):
    """A straight pipe. Its fittings lose `k` velocity heads, besides those named in `fittings`."""

    type = "pipe"
    is_conduit = True
    transient_keys = (
        "wave_speed",
        "wall",
        "material",
        "youngs_modulus",
        "poisson_ratio",
        "restraint",
        "creep",
        "free_gas",
        "thermal_lag",
    )

    length: Length
    """Its length."""
    diameter: Size | None = None
    """Its bore. Give this, a `nominal_size` or a size of `tubing`."""
    nominal_size: str | None = None
    """A standard size, such as `"DN100"` or `"4 in"`, which gives the bore and the wall."""
    schedule: str = "40"
    """The schedule of a nominal size: any that the `fluids` library knows."""
    tubing: str | None = None
    """The outside of a tube, by its bore or its wall: `"6 x 4 mm"` or `"1/4 x 0.035 in"`."""
    hose: Literal["wire", "textile"] | None = None
    """Makes it a hose, with `wire` or `textile` in its wall. Its `nominal_size` is then its bore."""
    darcy: Coefficient | None = None
    """The Darcy friction factor. 0 means no friction. Give one of the five keys for friction."""
    fanning: Coefficient | None = None
    """The Fanning friction factor, a quarter of Darcy's."""
    roughness: Annotated[float, measured(kinds.LENGTH, "mm", least=0)] | None = None
    """The roughness of its wall, from which the friction factor follows the flow."""
    hazen_williams: Annotated[float, measured(kinds.NUMBER, above=0)] | None = None
    """The Hazen-Williams coefficient C, from 10 to 200."""
    blasius: Literal[True] | None = None
    """`true` for Blasius's law of a smooth pipe, in which the Darcy factor is 0.3164/Re^¼."""
    unusual: Literal[True] | None = None
    """`true` accepts a C beyond that range, or a roughness of more than a tenth of the bore."""
    k: Coefficient = 0.0
    """The velocity heads lost in its fittings. 1 is the exit loss."""
    fittings: Annotated[Mapping[str, int], Reader(read_fittings)] | None = None
    """Counts of named fittings, which add to `k`: `{ elbow_90 = 2, exit = 1 }`."""
    equivalent_length: Annotated[float, measured(kinds.LENGTH, "m", least=0)] = 0.0
    """More length, for friction alone."""
    wave_speed: Annotated[float, measured(kinds.VELOCITY, "m/s", above=0)] | None = None
    """The speed of pressure waves in it. Give this, a `material` or a `youngs_modulus`."""
    wall: Size | None = None
    """The thickness of its wall, for the wave speed."""
    material: str | None = None
    """The material of its wall, for the wave speed."""
    youngs_modulus: Annotated[float, measured(kinds.PRESSURE, "GPa", above=0)] | None = None
    """The Young's modulus of its wall, for the wave speed."""
    poisson_ratio: Annotated[float, measured(kinds.NUMBER, least=0, most=0.5)] | None = None
    """The Poisson's ratio of its wall, by default that of its material, or else 0.3."""
    restraint: Restraint = "anchored"
    """Whether it is `anchored` throughout, anchored `upstream` only, or free in expansion `joints`."""
    creep: Annotated[tuple[Creep, ...] | str, Reader(_read_creep)] = ()
    """Pairs of delay and share of its 1/a², or `"polyethylene"` or `"pvc"`. Its wave speed is that of a sharp front."""
    free_gas: GasShare | None = None
    """The share of gas in its liquid, at atmospheric pressure. By default, `run.free_gas`."""
    thermal_lag: ThermalLag | None = None
    """The time in which that gas gives its heat to the liquid. By default, `run.thermal_lag`."""
    rating: PressureOrHead | None = None
    """The highest gauge pressure allowed. Every model checks it, but only `elastic` sees waves."""

    def _read(self, keys: dict[str, Any]) -> None:
        stated, assumed = set(keys), {}
        if stated & {"hose", "tubing"} and stated.isdisjoint(_OF_FRICTION):
            assumed["roughness"] = SMOOTH
        if (speed := HOSE_SPEEDS.get(str(keys.get("hose")))) and stated.isdisjoint(_OF_THE_WALL):
            assumed["wave_speed"] = speed
        super()._read(keys | {key: estimate.value for key, estimate in assumed.items()})
        self._mark(assumed, set(), {})

    @property
    def _standard_size(self) -> tuple[float, float | None]:
        """The bore and the wall that a size gives."""
        if self.tubing is not None:
            with located(key="tubing"):
                return tubing_size(self.tubing)
        size = self.nominal_size or ""
        return (hose_bore(size), None) if self.hose else bore_and_wall(size, self.schedule)

    @property
    def wall_thickness(self) -> float | None:
        return self.wall or (None if self.diameter else self._standard_size[1])

    @property
    def bore(self) -> float:
        return self.diameter or self._standard_size[0]

    @property
    def run_length(self) -> float:
        return self.length

    @property
    def line_bore(self) -> float | None:
        return self.bore

    @property
    def friction_key(self) -> str:
        return next(key for key in _OF_FRICTION if getattr(self, key) is not None)

    @property
    def is_frictionless(self) -> bool:
        return self.darcy == 0 or self.fanning == 0

    @property
    def loss_coefficient(self) -> float:
        """`k` and the named fittings together."""
        return self.k + sum(count * fitting_laws()[name](self.bore) for name, count in (self.fittings or {}).items())

    @model_validator(mode="after")
    def _check_bore_and_friction(self) -> Self:
        self._one_of("diameter", "nominal_size", "tubing", missing='Write, for example, diameter = "75 mm".')
        self._one_of("diameter", "schedule", "tubing")
        self._one_of("hose", "schedule")
        remedy = 'Write, for example, roughness = "0.05 mm", or darcy = 0 for no friction.'
        self._one_of(*_OF_FRICTION, missing=remedy)
        if not self.unusual and (fault := unusual_friction(self.bore, self.roughness, self.hazen_williams)):
            raise InputError(fault, key="roughness" if self.roughness else "hazen_williams")
        return self

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        self._one_of(*_OF_THE_WALL)
        if self.material is not None and self.material not in MATERIALS:
            raise InputError(f'"{self.material}" is not known. {suggestion(self.material, MATERIALS)}', key="material")
        is_elastic = self.material or self.youngs_modulus
        if is_elastic and not self.wall_thickness:
            raise InputError('the wave speed needs this too. Add, for example, wall = "5 mm".', key="wall")
        if not is_elastic and (unused := self.model_fields_set & {"wall", "poisson_ratio", "restraint"}):
            raise InputError("this needs a material or a youngs_modulus, and no wave_speed.", key=min(unused))
        if isinstance(self.creep, str) and not (is_elastic or self.wave_speed):
            raise InputError(
                "named creep needs the wall's own compliance. State wave_speed, or wall and material.", key="creep"
            )
        if isinstance(self.creep, str) and self.material not in (None, self.creep):
            raise InputError(f"a wall of {self.material} does not creep as {self.creep} does.", key="creep")
        return self
