"""The headings and the units by which the columns of a recording are known."""

import re

from recipsim.formats.schedules import TIME_COLUMN
from recipsim.formats.tables.headings import Column, recognise, tidy_unit
from recipsim.units import kinds
from recipsim.units.conversion import scale_in_list, tidied
from recipsim.units.kinds import Kind
from recipsim.units.quantity import split_datum

VOLTAGE = Kind("a voltage", {"V": 1, "mV": 1e-3, "volt": 1, "volts": 1, "VDC": 1})
CURRENT = Kind("a current", {"A": 1, "mA": 1e-3, "amps": 1, "ampere": 1})
FULL_SCALE = "FS"
"""The unit of a sound file, whose samples run from -1 to 1."""
ELECTRICAL = (VOLTAGE, CURRENT)
OF_PRESSURE = (kinds.PRESSURE, kinds.LENGTH)
OF_FLOW = (kinds.FLOW, kinds.VELOCITY)

ANGLE = Column("angle", (kinds.ANGLE,), "angle, crank angle, crank, theta, θ, phi, φ, ca, winkel, kurbelwinkel")
TIME = TIME_COLUMN._replace(
    names=f"{TIME_COLUMN.names}, elapsed, timestamp, relative time, x value, x axis, zeit, temps, tiempo, tempo, tijd"
)
TRAVEL = Column("travel", (kinds.LENGTH,), "x, travel, piston travel, position, piston position, stroke, displacement")
AXES = (ANGLE, TIME, TRAVEL)

SIGNAL = Column("signal", OF_PRESSURE + OF_FLOW + ELECTRICAL, "")
_PRESSURE = "p, pressure, abs, absolute, gauge, cylinder pressure, chamber pressure, chamber, h, head, chamber head"
_EDGES = {"low": "low, lowest, min, minimum, lower", "high": "high, highest, max, maximum, upper"}
# What a file of one channel holds is the first of these that it has.
CONTENTS = (
    [Column("pressure", OF_PRESSURE + ELECTRICAL, f"{_PRESSURE}, druck, pression")],
    [Column(key, SIGNAL.kinds, f"{names}, p {names.replace(', ', ', p ')}") for key, names in _EDGES.items()],
    [Column("flow", OF_FLOW, "q, flow, flow rate, discharge, v, velocity")],
)

_COUNTER = re.compile(r"(?i)(sample|scan|point|record|row)s?[ _]?(#|no\.?|nr\.?|number|index)?|index|n[or]?\.?|i|#")
_USUAL_KINDS = (kinds.TIME, kinds.ANGLE, *SIGNAL.kinds, kinds.TEMPERATURE, kinds.SPEED)
_OTHER_UNITS = {"us", "μs", "ns", "sequence", "counts", "%"}


def is_counter(heading: str, unit: str) -> bool:
    """Whether a column numbers the samples."""
    return bool(_COUNTER.fullmatch(heading)) or unit.casefold() == "sequence"


def is_known(heading: str) -> bool:
    return recognise(heading, "", [*AXES, *(column for columns in CONTENTS for column in columns)]) is not None


def is_usual_unit(text: str) -> bool:
    unit = tidied(split_datum(tidy_unit(text))[0])
    # As a heading, this is a channel more often than amperes.
    if unit == "A":
        return False
    return unit.casefold() in _OTHER_UNITS or any(scale_in_list(unit, kind) for kind in _USUAL_KINDS)
