"""A value that may change with time."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Annotated, Any, cast

from recipsim.errors import InputError
from recipsim.system.keys import Reader, example, measured
from recipsim.units.kinds import SPEED, TIME
from recipsim.units.quantity import read_quantity

Schedule = float | tuple[tuple[float, float], ...]
"""One value, or pairs of time and value joined linearly. A repeated time is a step."""


def scheduled(reader: Reader) -> Reader:
    return replace(reader, read=partial(_read_schedule, read_value=reader.read))


def _read_schedule(given: object, read_value: Callable[[object], Any]) -> Schedule:
    if not isinstance(given, list | tuple):
        return cast(float, read_value(given))
    if not given or not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in given):
        raise InputError('a schedule is one value, or pairs of time and value: [["0 s", 1], ["2 s", 0]].')
    pairs = tuple((read_quantity(time, TIME), read_value(value)) for time, value in given)
    if pairs[0][0] < 0:
        raise InputError(f"{pairs[0][0].text} is before the start. Times begin at 0 s.")
    for (earlier, _), (later, _) in pairwise(pairs):
        if later < earlier:
            raise InputError(f"{later.text} follows {earlier.text}. Put the times in rising order.")
    return pairs


def first_value(schedule: Schedule) -> float:
    return schedule[0][1] if isinstance(schedule, tuple) else schedule


def changes(schedule: Schedule) -> bool:
    return isinstance(schedule, tuple) and len({value for _, value in schedule}) > 1


def highest_value(schedule: Schedule) -> float:
    return max(value for _, value in schedule) if isinstance(schedule, tuple) else schedule


def lowest_value(schedule: Schedule) -> float:
    return min(value for _, value in schedule) if isinstance(schedule, tuple) else schedule


def is_gradual(schedule: Schedule) -> bool:
    """Whether some change takes time."""
    return isinstance(schedule, tuple) and any(
        later[0] > earlier[0] and later[1] != earlier[1] for earlier, later in pairwise(schedule)
    )


def read_speed(given: object) -> Schedule:
    """A speed above 0, or a schedule that may pass through rest."""
    speed = _read_schedule(
        given, measured(SPEED, "rpm", **{"least" if isinstance(given, list | tuple) else "above": 0}).read
    )
    if not highest_value(speed):
        raise InputError("the pump never turns. Give it a speed above 0 at some time.")
    return speed


SpeedSchedule = Annotated[Schedule, Reader(read_speed, SPEED, "rpm"), example('"60 rpm"')]
