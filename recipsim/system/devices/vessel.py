"""An air vessel or a bladder dampener."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from recipsim.errors import InputError
from recipsim.fluid import Conditions
from recipsim.system.component import Necked
from recipsim.system.keys import PressureOrHead, ThermalLag, Volume, measured
from recipsim.system.signatures import VesselKeys
from recipsim.units import kinds


class Vessel(VesselKeys, Necked):
    """A gas vessel. Without a size it is infinitely large."""

    type = "vessel"
    transient_keys = ("gas_volume", "volume", "precharge", "exponent", "gas", "thermal_lag", *Necked.neck_keys)
    initial_key = "initial_pressure"

    gas_volume: Volume | None = None
    """The volume of its gas at the steady head of the mean flow, or at its `initial_pressure`."""
    volume: Volume | None = None
    """Its whole volume. With `gas_volume`, this gives a warning if it empties."""
    precharge: PressureOrHead | None = None
    """The gauge pressure to which a bladder is charged. It needs `volume`, and takes the place of `gas_volume`."""
    initial_pressure: PressureOrHead | None = None
    """The gauge pressure at which it starts, if valves shut it in or the run starts from rest."""
    exponent: Annotated[float, measured(kinds.NUMBER, least=1, most=1.7)] = 1.2
    """The n of pVⁿ = constant for its gas. With a `thermal_lag` it is that of a quick change, by default 1.4."""
    gas: Literal["nitrogen", "air"] | None = None
    """A real gas, `nitrogen` or `air`, at the temperature of the liquid. Give this or `exponent`."""
    thermal_lag: ThermalLag | None = None
    """The time in which its gas gives its heat to the wall. Without it, the gas keeps to its exponent."""

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        self._one_of("gas_volume", "precharge")
        self._one_of("exponent", "gas")
        if self.thermal_lag == 0:
            raise InputError("it must be more than 0. For isothermal gas, state exponent = 1.", key="thermal_lag")
        if self.precharge and not self.volume:
            raise InputError("a precharge needs the volume that it fills.", key="volume")
        if self.volume and not (self.precharge or self.gas_volume):
            raise InputError("a volume needs one of these, to say how much is gas.", key="gas_volume or precharge")
        if self.volume and self.gas_volume and self.gas_volume > self.volume:
            raise InputError("it is more than the vessel's whole volume.", key="gas_volume")
        return self

    def check(self, conditions: Conditions) -> None:
        if self.initial_pressure and conditions.head(self.initial_pressure) <= conditions.vapour_head:
            raise InputError(f'at "{self.initial_pressure.text}" the liquid boils. Raise it.', key="initial_pressure")

    def initial_head(self, conditions: Conditions) -> float | None:
        return None if self.initial_pressure is None else self.height + conditions.head(self.initial_pressure)

    @property
    def takes_pulses(self) -> bool:
        return True

    @property
    def is_infinite(self) -> bool:
        return not (self.gas_volume or self.volume)
