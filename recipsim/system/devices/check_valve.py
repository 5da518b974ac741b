"""A valve that passes flow one way."""

from typing import Annotated

from recipsim.system.component import Restriction
from recipsim.system.keys import Coefficient, measured
from recipsim.system.signatures import CheckValveKeys
from recipsim.units import kinds


class CheckValve(CheckValveKeys, Restriction):
    """Passes flow one way. With a `closing_time`, it takes that long to shut once the flow has reversed."""

    type = "check_valve"
    transient_keys = ("closing_time",)

    k: Coefficient = 0.0
    """The velocity heads that it loses when open."""
    closing_time: Annotated[float, measured(kinds.TIME, "s", least=0)] = 0.0
    """The time over which its area falls to nothing, once the flow has reversed."""

    @property
    def is_one_way(self) -> bool:
        return True
