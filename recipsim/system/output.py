"""The [output] table: what a time-domain run records."""

from collections.abc import Mapping
from typing import Annotated

from recipsim.system.keys import Duration, measured
from recipsim.system.signatures import OutputKeys
from recipsim.system.table import Table
from recipsim.units import kinds


class Output(OutputKeys, Table):
    """What the rigid and elastic models record."""

    transient_keys = ("record", "interval", "points")

    record: tuple[str, ...] | None = None
    """A list of components, or of `"NAME.QUANTITY"`. By default everything is recorded."""
    interval: Duration | None = None
    """The time between samples. By default there are about 4,000. Extremes always use every step."""
    points: Mapping[str, tuple[Annotated[float, measured(kinds.LENGTH, "m", least=0)], ...]] = {}
    """Places inside pipes, by their distance from the inlet: `{ main = ["250 m", "600 m"] }`."""
