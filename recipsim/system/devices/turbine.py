"""A turbine."""

from recipsim.system.component import ShortLink
from recipsim.system.keys import Efficiency, Flow
from recipsim.system.signatures import TurbineKeys


class Turbine(TurbineKeys, ShortLink):
    """Passes a given `flow`, and takes whatever head the pipes leave."""

    type = "turbine"
    can_be_shut = True

    flow: Flow
    """The flow that it passes."""
    efficiency: Efficiency
    """Its shaft power over the water power."""
