"""The keys that name a file of measurements, and say how to read it."""

from collections.abc import Mapping
from typing import Annotated

from recipsim.formats.tables.header import TableFile
from recipsim.system.keys import measured
from recipsim.units import kinds


class TraceFile(TableFile):
    """A file of measurements, and where they were taken."""

    at: str | None = None
    """The place of its one channel. By default, the pump's first chamber."""
    channels: Mapping[str, str | int | tuple[str | int, ...]] = {}
    """For a file of several channels: each place, with the heading or the number of its column, or a list of them."""
    trigger: str | int | None = None
    """The heading or the number of the column of a pulse that rises at crank angle 0."""
    rate: str | float | None = None
    """The sample rate of a file that gives no times, such as `"2 kHz"`, or the interval between its samples."""
    scale: str | tuple[str, ...] = ()
    """What a signal stands for, such as `"4..20 mA = 0..100 bar"` or `"CH1=6 bar/V"`, or a list of those."""
    dead_centre: str | None = None
    """The angle or the time in the trace at which the first cylinder starts to suck, if that is known."""
    start: Annotated[float, measured(kinds.TIME, "s")] | None = None
    """For a case with an event, the time in the trace that is the run's time 0, if that is known."""
