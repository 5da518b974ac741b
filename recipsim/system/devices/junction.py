"""A meeting of links."""

from typing import Annotated, Self

from pydantic import StrictBool, model_validator

from recipsim.errors import InputError
from recipsim.fluid import Conditions
from recipsim.system.component import Node
from recipsim.system.keys import Flow, Head, PressureOrHead, Reader, measured
from recipsim.system.schedule import Schedule, first_value, lowest_value, scheduled
from recipsim.system.signatures import EmitterKeys, JunctionKeys
from recipsim.system.table import Table, read_tables
from recipsim.units import kinds

_Exponent = Annotated[float, measured(kinds.NUMBER, least=0.05, most=5)]


class Emitter(EmitterKeys, Table):
    """An opening to the air, such as a sprinkler or a leak, whose flow goes as a power of the pressure."""

    flow: Flow
    """What it passes at its `pressure`."""
    pressure: Head
    """The pressure above the atmosphere's at which it passes that."""
    exponent: _Exponent = 0.5
    """The power of the pressure. It is 0.5 for a fixed opening."""
    backflow: StrictBool = False
    """Whether it draws liquid in below atmospheric pressure, as EPANET's do."""

    @model_validator(mode="after")
    def _check_pressure(self) -> Self:
        if not self.pressure.value:
            raise InputError("it must be more than 0.", key="pressure")
        return self


class Junction(JunctionKeys, Node):
    """A meeting of links, from which a `demand` may be drawn."""

    type = "junction"
    is_bare = True
    scheduled_keys = ("demand", "burst")

    demand: Annotated[Schedule, scheduled(measured(kinds.FLOW, "L/s"))] = 0.0
    """A flow that is drawn off. It is negative for a supply."""
    required_pressure: PressureOrHead | None = None
    """The gauge pressure below which the demand is not met in full. Without it, the demand is met at any pressure."""
    least_pressure: PressureOrHead | None = None
    """The gauge pressure at which none of it is met, by default 0."""
    demand_exponent: _Exponent = 0.5
    """Between the two, the flow goes as this power of the pressure above the least."""
    emitter: Annotated[tuple[Emitter, ...], Reader(lambda given: read_tables(Emitter, given))] = ()
    """An opening to the air, or a list of them: `{ flow = "1.5 L/s", pressure = "1 bar" }`."""
    burst: Annotated[Schedule, scheduled(measured(kinds.AREA, "mm^2", least=0))] = 0.0
    """The effective area (Cd times area) of a hole to the air, as a schedule that starts from 0."""

    def demand_heads(self, conditions: Conditions) -> tuple[float, float]:
        """The gauge heads at which none and all of the demand is met."""
        least, required = (
            conditions.head(one) if one else 0.0 for one in (self.least_pressure, self.required_pressure)
        )
        return least, required

    def check(self, conditions: Conditions) -> None:
        if self.required_pressure and (heads := self.demand_heads(conditions))[1] <= heads[0]:
            raise InputError("it must be above the least_pressure, which is 0 by default.", key="required_pressure")

    @model_validator(mode="after")
    def _check_outflows(self) -> Self:
        if first_value(self.burst):
            raise InputError('a burst starts from nothing: [["1 s", "0 mm^2"], ["1.1 s", "500 mm^2"]].', key="burst")
        if not self.required_pressure and (unused := self.model_fields_set & {"least_pressure", "demand_exponent"}):
            raise InputError("this needs a required_pressure.", key=min(unused))
        if self.required_pressure and lowest_value(self.demand) < 0:
            raise InputError("a supply cannot follow the pressure. Remove required_pressure.", key="demand")
        return self
