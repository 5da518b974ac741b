"""The tables that are not components: [fluid], [site] and [run]."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from recipsim.errors import InputError
from recipsim.fluid.names import advice_on_name, coolprop_name
from recipsim.system.keys import Duration, GasShare, PressureOrHead, Reader, ThermalLag, difference, measured
from recipsim.system.output import Output
from recipsim.system.signatures import FluidKeys, RunSettingsKeys, SiteKeys
from recipsim.system.table import Table
from recipsim.units import kinds
from recipsim.units.quantity import Pressure, Viscosity, read_viscosity

Model = Literal["steady", "ideal", "rigid", "elastic"]

# Each with the unit in which a datasheet gives it.
_NEEDED_PROPERTIES = {"density": "kg/m3", "viscosity": "cP", "vapour_pressure": "kPa"}
# In Pa. The stiffest pastes that are pumped have about a tenth of this yield stress, so more suggests a wrong unit.
_STIFFEST = 2e4


def properties_to_type(keys: list[str]) -> str:
    """The lines that [fluid] needs for these keys, with a gap for each number."""
    return ", ".join(f'{key} = "… {_NEEDED_PROPERTIES[key]}"' for key in keys)


class Fluid(FluidKeys, Table):
    """A liquid by its name and `temperature`, or by its stated properties. Those that are stated win."""

    name: str = "water"
    """Any that CoolProp knows, such as `CO2`. Another must state `density`, `viscosity` and `vapour_pressure`."""
    temperature: Annotated[float, measured(kinds.TEMPERATURE, "degC", above=0)] = 293.15
    """Sets the properties of a named liquid. Water is known from 0 to 350 °C."""
    density: Annotated[float, measured(kinds.DENSITY, "kg/m^3", above=0)] | None = None
    """By default that of the named liquid."""
    viscosity: Annotated[Viscosity, Reader(read_viscosity, kinds.VISCOSITY)] | None = None
    """Dynamic (`"1 cP"`) or kinematic (`"1 cSt"`). By default that of the named liquid."""
    yield_stress: Annotated[float, measured(kinds.PRESSURE, "Pa", least=0, most=_STIFFEST)] | None = None
    """Of a mud or a slurry, as `"10 Pa"` or `"20 lbf/100ft2"`. Its `viscosity` is then the plastic viscosity."""
    consistency: Annotated[float, measured(kinds.NUMBER, above=0)] | None = None
    """K in τ = τy + K·γⁿ, as a bare number in Pa·sⁿ. With `flow_index`, it takes the place of `viscosity`."""
    flow_index: Annotated[float, measured(kinds.NUMBER, least=0.1, most=1.5)] | None = None
    """The n of that law, from 0.1 to 1.5. Below 1, the liquid thins as it is sheared."""
    vapour_pressure: PressureOrHead | None = None
    """Absolute. By default that of the named liquid."""
    separation_pressure: PressureOrHead | None = None
    """Absolute, by default the vapour pressure. It is about `"2.4 m"` for cold water with its dissolved air."""
    bulk_modulus: Annotated[float, measured(kinds.PRESSURE, "GPa", above=0)] | None = None
    """For wave speeds and compressible chambers. Stated, it is constant; a named liquid's rises with pressure."""
    acceleration_factor: Annotated[float, measured(kinds.NUMBER, above=0)] = 1.5
    """The Hydraulic Institute's K: 1.4 for deaerated water, 1.5 for water, 2 for hydrocarbons, 2.5 for hot oil."""

    @property
    def is_water(self) -> bool:
        return self.name.strip().lower() == "water"

    @property
    def missing(self) -> list[str]:
        """Of the properties that every model needs, those that are not stated."""
        stated = {"viscosity"} if self.consistency else set()
        return [key for key in _NEEDED_PROPERTIES if getattr(self, key) is None and key not in stated]

    @property
    def is_mud(self) -> bool:
        """Whether it has a yield stress or a flow index, and so is not Newtonian."""
        return bool(self.yield_stress or self.consistency)

    @model_validator(mode="after")
    def _check_rheology(self) -> Self:
        self._one_of("viscosity", "consistency")
        self._one_of("viscosity", "flow_index")
        if (self.consistency is None) != (self.flow_index is None):
            lacking = "consistency" if self.consistency is None else "flow_index"
            raise InputError("this is missing. consistency and flow_index are given together.", key=lacking)
        if self.yield_stress and not (self.viscosity or self.consistency):
            raise InputError(
                'a yield_stress needs the plastic viscosity too, as viscosity = "20 cP", or else a consistency and '
                "a flow_index.",
                key="viscosity",
            )
        return self

    @model_validator(mode="after")
    def _check_properties(self) -> Self:
        if self.viscosity and self.viscosity.value <= 0:
            raise InputError(f"{self.viscosity.text} is out of range. It must be more than 0.", key="viscosity")
        if self.is_water and not 273.15 - 1e-9 <= self.temperature <= 623.15 + 1e-9:
            raise InputError("the properties of water are known from 0 to 350 degC only.", key="temperature")
        if self.missing and not self.is_water and not coolprop_name(self.name):
            advice = advice_on_name(self.name)
            remedy = f"{advice} Otherwise state" if advice else "State"
            raise InputError(
                f'recipsim does not know "{self.name}". {remedy} {properties_to_type(self.missing)}, from its '
                'datasheet. Waves and compressible chambers also need bulk_modulus = "… GPa".',
                key=", ".join(self.missing),
            )
        return self


class Site(SiteKeys, Table):
    """The atmosphere and gravity. By default, sea level."""

    atmosphere: PressureOrHead | None = None
    """Absolute, by default 101.325 kPa. Give this or `altitude`."""
    altitude: Annotated[float, measured(kinds.LENGTH, "m", least=-5000, most=20000)] | None = None
    """Gives the pressure of the US Standard Atmosphere 1976."""
    weather_allowance: Annotated[Pressure, difference("kPa")] | None = None
    """Is taken off the atmosphere. 3.5 kPa is usual."""
    gravity: Annotated[float, measured(kinds.ACCELERATION, "m/s^2", above=0)] = kinds.STANDARD_GRAVITY
    """The acceleration of gravity."""

    @model_validator(mode="after")
    def _check_atmosphere(self) -> Self:
        self._one_of("atmosphere", "altitude")
        if self.atmosphere and (self.atmosphere.datum == "gauge" or self.atmosphere.value <= 0):
            raise InputError(
                f'"{self.atmosphere.text}" is not an absolute pressure above 0. Write, for example, "101.3 kPa".',
                key="atmosphere",
            )
        return self


class RunSettings(RunSettingsKeys, Table):
    """The [run] table: which model, and how it is integrated."""

    transient_keys = (
        "start",
        "duration",
        "time_step",
        "friction",
        "free_gas",
        "gas_release",
        "thermal_lag",
        "tolerance",
        "wave_speed",
        "method",
        "demands",
    )

    model: Model | None = None
    """`steady`, `ideal`, `rigid` or `elastic`. By default it follows from the pump and the events."""
    start: Literal["steady", "rest"] = "steady"
    """With `rest`, the liquid stands still at its tank's head, and the pumps turn from time 0. That is an event."""
    duration: Duration | None = None
    """By default one periodic revolution, or, with events, until the extremes are past."""
    time_step: Duration | None = None
    """By default it is chosen for you. With a reciprocating pump it is shortened to divide the revolution."""
    friction: Literal["steady", "quasi-steady", "unsteady"] | None = None
    """`steady`, `quasi-steady` (the default in `rigid`) or `unsteady` (the default in `elastic`)."""
    free_gas: GasShare | None = None
    """The share of gas in the liquid at atmospheric pressure, by default 1e-7. 0 gives plain vapour cavities."""
    gas_release: GasShare | None = None
    """The share that comes out of solution where the liquid has parted. By default 1.5e-6 for a surge in water."""
    thermal_lag: ThermalLag = 0.0
    """The time in which that gas gives its heat to the liquid. With 0 it is isothermal."""
    wave_speed: Annotated[float, measured(kinds.VELOCITY, "m/s", above=0)] | None = None
    """For pipes that state neither their own nor a wall."""
    tolerance: Annotated[float, measured(kinds.NUMBER, least=1e-9, most=0.01)] = 1e-4
    """The change in one revolution, as a share of its scale, below which a state is periodic."""
    method: Literal["auto", "march"] = "auto"
    """`auto` takes the shortcut to the periodic state. `march` is the plain and slow way, by which to check it."""
    demands: Literal["fixed", "orifice"] = "fixed"
    """With `orifice`, each demand follows the root of its pressure, from its steady value."""


SETTINGS: dict[str, type[Table]] = {"fluid": Fluid, "site": Site, "run": RunSettings, "output": Output}
