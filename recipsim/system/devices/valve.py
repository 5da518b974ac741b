"""A valve that throttles, shuts or controls."""

from itertools import pairwise
from math import pi, sqrt
from typing import Annotated, Any, Self, cast

from pydantic import model_validator

from recipsim.errors import InputError, suggestion
from recipsim.hydraulics.basics import circle_area
from recipsim.system.component import Restriction
from recipsim.system.controls import Steered
from recipsim.system.estimates import estimated
from recipsim.system.keys import Coefficient, Duration, PressureOrHead, Reader, Size, difference, measured
from recipsim.system.schedule import Schedule, scheduled
from recipsim.system.signatures import ValveKeys
from recipsim.units import kinds
from recipsim.units.quantity import Pressure, read_quantity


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

_Rating = Annotated[float, measured(kinds.NUMBER, above=0)]
# It follows from their units: US gpm at 1 psi, and m³/h at 1 bar.
_CV_IN_A_KV = 1.1561
# In m/s, to give a bore to a valve that states only its Kv. Its loss does not depend on that bore.
_VELOCITY_AT_1_BAR = 5.0


def _read_loss(given: object) -> Pressure | tuple[tuple[float, Pressure], ...]:
    read = difference("m").read
    if not isinstance(given, list | tuple):
        return cast(Pressure, read(given))
    if len(given) > 1 and all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in given):
        pairs = tuple((read_quantity(flow, kinds.FLOW), cast(Pressure, read(head))) for flow, head in given)
        if all(first[0] < second[0] for first, second in pairwise(pairs)):
            return pairs
    raise InputError("write one head, or at least two pairs of flow and head, in rising order of flow.")


class Valve(ValveKeys, Steered, Restriction):
    """A valve that loses k/τ² velocity heads. The relative area τ follows the `opening` by its `characteristic`."""

    type = "valve"
    can_be_shut = True
    scheduled_keys = ("opening",)
    transient_keys = ("stroke_time",)
    actions = ("open", "close")

    diameter: Size = estimated()
    """Its bore, in which its velocity head is taken. With `kv` or `cv` it may be left out."""
    k: Coefficient = estimated()
    """The velocity heads that it loses when fully open. Give this, `kv` or `cv`."""
    kv: _Rating | None = None
    """The flow of water in m³/h that it passes fully open at a loss of 1 bar, as a bare number."""
    cv: _Rating | None = None
    """The same in US gpm, at 1 psi."""
    opening: Annotated[Schedule, scheduled(Reader(_read_share, kinds.NUMBER))] = 1.0
    """From 0 (shut) to 1 (fully open)."""
    characteristic: Annotated[str | tuple[tuple[float, float], ...], Reader(_read_characteristic)] = "globe"
    """How the opening sets the loss: `globe`, `gate`, `butterfly`, `ball`, or pairs of opening and relative area."""
    outlet_pressure: PressureOrHead | None = None
    """Makes it a pressure-reducing valve, which holds this gauge pressure behind it."""
    inlet_pressure: PressureOrHead | None = None
    """Makes it a back-pressure valve, which holds this gauge pressure before it."""
    flow_limit: Annotated[float, measured(kinds.FLOW, "L/s", least=0)] | None = None
    """Makes it a flow-control valve, which passes no more than this."""
    head_loss: (
        Annotated[Pressure | tuple[tuple[float, Pressure], ...], Reader(_read_loss, kinds.PRESSURE, "m")] | None
    ) = None
    """Makes it lose this head, or follow these pairs of flow and head."""
    stroke_time: Duration | None = None
    """The time in which a valve that holds a pressure or a flow can travel from open to shut."""

    def _read(self, keys: dict[str, Any]) -> None:
        super()._read(keys)
        self._one_of("k", "kv", "cv", missing="Write, for example, k = 0.5 with its diameter, or kv = 16.")
        if not (kv := self.kv or (self.cv and self.cv / _CV_IN_A_KV)):
            if not self.diameter:
                raise InputError('this key is missing. Add, for example, diameter = "75 mm".', key="diameter")
            return
        if not self.diameter and self.characteristic in ("gate", "butterfly", "ball"):
            raise InputError(f"the loss of a {self.characteristic} valve as it shuts needs this.", key="diameter")
        # Water loses 1 bar at a flow of kv, and so 200 m²/s² is k times its velocity squared.
        area = circle_area(self.diameter) if self.diameter else kv / 3600 / _VELOCITY_AT_1_BAR
        self.__dict__.update(diameter=self.diameter or sqrt(4 * area / pi), k=200 * (area / (kv / 3600)) ** 2)

    @property
    def line_bore(self) -> float | None:
        return self.diameter if "diameter" in self.model_fields_set else None

    @property
    def is_regulating(self) -> bool:
        return bool(self.model_fields_set & {*_SETTINGS})

    @model_validator(mode="after")
    def _check_setting(self) -> Self:
        self._one_of(*_SETTINGS)
        if self.stroke_time and (self.head_loss or not self.is_regulating):
            raise InputError("this needs an outlet_pressure, an inlet_pressure or a flow_limit.", key="stroke_time")
        if self.is_regulating and self.characteristic != "globe":
            if not self.stroke_time:
                raise InputError("a control valve follows this only with a stroke_time.", key="characteristic")
            if not isinstance(self.characteristic, str):
                raise InputError("a control valve takes only a named one.", key="characteristic")
        if self.is_regulating and self.control:
            raise InputError("it holds its own setting already. Remove that, or this.", key="control")
        is_lossless = (
            self.k == 0 and self.characteristic not in ("gate", "butterfly", "ball") and not (self.kv or self.cv)
        )
        if is_lossless and (self.stroke_time or self.control):
            raise InputError("with 0, the valve throttles nothing until it is shut. State its loss when open.", key="k")
        if max([one.goal for one in self.triggers] + [self.control.highest if self.control else 0]) > 1:
            raise InputError("an opening goes from 0 to 1.", key="control.highest" if self.control else "triggers.to")
        return self
