"""An open standpipe."""

from typing import Annotated, Self

from pydantic import StrictBool, model_validator

from recipsim.errors import InputError
from recipsim.fluid import Conditions
from recipsim.system.component import Necked
from recipsim.system.keys import Height, example, measured
from recipsim.system.signatures import SurgeTankKeys
from recipsim.units import kinds


class SurgeTank(SurgeTankKeys, Necked):
    """An open standpipe. A `one_way` tank stands at its own `level`, and only ever feeds the line."""

    type = "surge_tank"
    has_level = True
    transient_keys = ("area", "level", *Necked.neck_keys)
    initial_key = "initial_level"

    area: Annotated[float, measured(kinds.AREA, "m^2", above=0), example('"5 m^2"')]
    """The area of its surface. Its floor is at its `elevation`."""
    one_way: StrictBool = False
    """Whether it only ever feeds the line."""
    level: Height | None = None
    """The level at which a one-way tank stands."""
    initial_level: Height | None = None
    """The level at which an open one starts, if valves shut it in or the run starts from rest."""

    @model_validator(mode="after")
    def _check_level(self) -> Self:
        if self.one_way != (self.level is not None):
            raise InputError("a one-way tank needs this, and an open one takes the head of its line.", key="level")
        self._one_of("level", "initial_level")
        for key, level in (("level", self.level), ("initial_level", self.initial_level)):
            if level is not None and level <= self.height:
                raise InputError("it must be above the tank's elevation, which is its floor.", key=key)
        return self

    def initial_head(self, conditions: Conditions) -> float | None:
        return self.initial_level

    @property
    def takes_pulses(self) -> bool:
        return not self.one_way
