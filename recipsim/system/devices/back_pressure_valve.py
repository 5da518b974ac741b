"""A spring-loaded valve that holds a pressure before it."""

from typing import Annotated

from recipsim.errors import InputError
from recipsim.fluid import Conditions
from recipsim.system.component import ShortLink
from recipsim.system.keys import Flow, Overpressure, PressureOrHead, example
from recipsim.system.signatures import BackPressureValveKeys


class BackPressureValve(BackPressureValveKeys, ShortLink):
    """Shut until its inlet reaches `set_pressure`. It passes `rated_flow` a share `overpressure` above that."""

    type = "back_pressure_valve"
    is_conduit = True

    set_pressure: Annotated[PressureOrHead, example('"3 bar"')]
    """The gauge pressure at its inlet at which it starts to open."""
    rated_flow: Flow | None = None
    """The flow that it is made for. Without it, the valve holds its set pressure at any flow."""
    overpressure: Overpressure = 0.1
    """The share of the set pressure by which its inlet rises at that flow."""

    @property
    def is_one_way(self) -> bool:
        return True

    def set_head(self, conditions: Conditions) -> float:
        if (head := conditions.head(self.set_pressure)) <= 0:
            raise InputError("it must be above the atmosphere's pressure.", key="set_pressure")
        return head
