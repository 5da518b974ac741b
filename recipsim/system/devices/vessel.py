"""An air vessel or a bladder dampener."""

from typing import Annotated, Self

from pydantic import model_validator

from recipsim.errors import InputError
from recipsim.system.component import Necked
from recipsim.system.keys import PressureOrHead, Volume, measured
from recipsim.units import kinds


class Vessel(Necked):
    """A gas vessel. Without a size it is infinitely large."""

    type = "vessel"
    transient_keys = ("gas_volume", "volume", "precharge", "exponent", *Necked.neck_keys)

    gas_volume: Volume | None = None
    """The volume of its gas at the steady head of the mean flow."""
    volume: Volume | None = None
    """Its whole volume. With `gas_volume`, this gives a warning if it empties."""
    precharge: PressureOrHead | None = None
    """The gauge pressure to which a bladder is charged. It needs `volume`, and takes the place of `gas_volume`."""
    exponent: Annotated[float, measured(kinds.NUMBER, least=1, most=1.7)] = 1.2
    """The n of pVⁿ = constant for its gas."""

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        self._one_of("gas_volume", "precharge")
        if self.precharge and not self.volume:
            raise InputError("a precharge needs the volume that it fills.", key="volume")
        if self.volume and not (self.precharge or self.gas_volume):
            raise InputError("a volume needs one of these, to say how much is gas.", key="gas_volume or precharge")
        if self.volume and self.gas_volume and self.gas_volume > self.volume:
            raise InputError("it is more than the vessel's whole volume.", key="gas_volume")
        return self

    @property
    def takes_pulses(self) -> bool:
        return True

    @property
    def is_infinite(self) -> bool:
        return not (self.gas_volume or self.volume)
