"""A weighted accumulator."""

from typing import Annotated

from recipsim.system.component import Node
from recipsim.system.keys import Length, Size, example, measured
from recipsim.system.signatures import AccumulatorKeys
from recipsim.units import kinds


class Accumulator(AccumulatorKeys, Node):
    """A ram that carries a `mass`. With a `travel`, it starts halfway."""

    type = "accumulator"
    transient_keys = ("friction", "travel")

    ram: Size
    """The diameter of its ram."""
    mass: Annotated[float, measured(kinds.MASS, "kg", above=0), example('"8000 kg"')]
    """The mass that the ram carries, which sets the steady head."""
    friction: Annotated[float, measured(kinds.FORCE, "N", least=0)] = 0.0
    """The force of friction in its packing."""
    travel: Length | None = None
    """The whole travel of the ram, which starts halfway. Without it there is no end stop."""

    @property
    def takes_pulses(self) -> bool:
        return True
