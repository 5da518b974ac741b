"""A valve that lets air into a main, so that it does not separate."""

import re
from itertools import pairwise
from typing import Annotated, Self, cast

from pydantic import model_validator

from recipsim.errors import InputError
from recipsim.system.component import Node
from recipsim.system.keys import Efficiency, Reader, Size, difference, measured
from recipsim.system.signatures import AirValveKeys
from recipsim.units import kinds
from recipsim.units.numerals import split
from recipsim.units.quantity import Pressure

AirCurve = tuple[tuple[Pressure, float], ...]


def _read_free_air(given: object) -> object:
    """At 20 °C. A normal cubic metre is at 0 °C, and a standard cubic foot at 60 °F."""
    read = measured(kinds.FLOW, "m^3/h", least=0).read
    number, unit = split(given) if isinstance(given, str) else (0.0, "")
    for mark, kelvin in ((r"N(?=m\^?3/)", 273.15), (r"[sS](?=cfm|CFM)", 288.71)):
        if re.match(mark, unit):
            return read(f"{number * 293.15 / kelvin:.12g} {unit[1:]}")
    return read(given)


def _read_curve(given: object) -> AirCurve:
    if not (isinstance(given, list | tuple) and all(isinstance(one, list | tuple) and len(one) == 2 for one in given)):
        raise InputError('write pairs of a difference of pressure and a flow of air: [["0.1 bar", "500 m3/h"]].')
    drop, flow = difference("bar").read, _read_free_air
    pairs = cast(AirCurve, tuple((drop(first), flow(second)) for first, second in given))
    if len({first.is_head for first, _ in pairs}) > 1:
        raise InputError("write every difference as a pressure, or every one as a head.")
    if any(later[0].value <= earlier[0].value or later[1] < earlier[1] for earlier, later in pairwise(pairs)):
        raise InputError("put the pairs in rising order of pressure. The flow must not fall along them.")
    if any(second and not first.value for first, second in pairs) or not any(second for _, second in pairs):
        raise InputError("some air must flow, and none without a difference of pressure.")
    return pairs


class AirValve(AirValveKeys, Node):
    """Lets air in below atmospheric pressure, and out again above it."""

    type = "air_valve"
    transient_keys = ("inlet_diameter", "outlet_diameter", "discharge_coefficient", "inflow", "outflow")

    inlet_diameter: Size | None = None
    """The bore through which air enters. Give this or `inflow`."""
    outlet_diameter: Annotated[float, measured(kinds.LENGTH, "mm", least=0)] | None = None
    """The bore through which air leaves. Give this or `outflow`."""
    discharge_coefficient: Efficiency = 0.6
    """The discharge coefficient of both."""
    inflow: Annotated[AirCurve, Reader(_read_curve)] = ()
    """The maker's curve: pairs of the pressure below the atmosphere's and the flow of free air."""
    outflow: Annotated[AirCurve, Reader(_read_curve)] = ()
    """The same, for the pressure above the atmosphere's."""

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        self._one_of("inlet_diameter", "inflow", missing='Write, for example, inlet_diameter = "75 mm".')
        self._one_of("outlet_diameter", "outflow", missing='Write, for example, outlet_diameter = "5 mm".')
        if self.inflow and self.outflow and "discharge_coefficient" in self.model_fields_set:
            raise InputError("the curves hold this already. Remove it.", key="discharge_coefficient")
        return self
