"""A valve that throttles, shuts or controls."""

from itertools import pairwise
from typing import Annotated, Self, cast

from pydantic import model_validator

from recipsim.errors import InputError, suggestion
from recipsim.system.component import Restriction
from recipsim.system.keys import Coefficient, PressureOrHead, Reader, difference, measured
from recipsim.system.schedule import Schedule, first_value, scheduled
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


def _read_loss(given: object) -> Pressure | tuple[tuple[float, Pressure], ...]:
    read = difference("m").read
    if not isinstance(given, list | tuple):
        return cast(Pressure, read(given))
    if len(given) > 1 and all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in given):
        pairs = tuple((read_quantity(flow, kinds.FLOW), cast(Pressure, read(head))) for flow, head in given)
        if all(first[0] < second[0] for first, second in pairwise(pairs)):
            return pairs
    raise InputError("write one head, or at least two pairs of flow and head, in rising order of flow.")


class Valve(Restriction):
    """A valve that loses k/τ² velocity heads. The relative area τ follows the `opening` by its `characteristic`."""

    type = "valve"
    scheduled_keys = ("opening",)

    k: Coefficient
    """The velocity heads that it loses when fully open."""
    opening: Annotated[Schedule, scheduled(Reader(_read_share, kinds.NUMBER))] = 1.0
    """From 0 (shut) to 1 (fully open)."""
    characteristic: Annotated[str | tuple[tuple[float, float], ...], Reader(_read_characteristic)] = "globe"
    """How the opening sets the loss: `globe`, `gate`, `butterfly`, `ball`, or pairs of opening and relative area."""
    outlet_pressure: PressureOrHead | None = None
    """Makes it a pressure-reducing valve, which holds this gauge pressure behind it."""
    inlet_pressure: PressureOrHead | None = None
    """Makes it a back-pressure valve, which holds this gauge pressure before it."""
    flow_limit: Annotated[float, measured(kinds.FLOW, "L/s", least=0)] | None = None
    """Makes it a flow-control valve, which passes no more than this in the steady state."""
    head_loss: (
        Annotated[Pressure | tuple[tuple[float, Pressure], ...], Reader(_read_loss, kinds.PRESSURE, "m")] | None
    ) = None
    """Makes it lose this head, or follow these pairs of flow and head."""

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
