"""With n like cylinders on even cranks, everything repeats n times a turn, each cylinder in the place of the last."""

from collections.abc import Iterable
from math import gcd, isclose, tau

import numpy as np

from recipsim.models.reciprocating.revolution import pump_chambers
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump


def like_sectors(pumps: Iterable[ReciprocatingPump]) -> int:
    """How many times a turn the state of these pumps repeats."""
    turning = [pump for pump in pumps if pump.first_speed]
    if not all(isclose(pump.first_speed, turning[0].first_speed) for pump in turning):
        return 1
    if any(pump.faults for pump in turning):
        return 1
    return gcd(*(next(count for count in range(pump.cylinders, 0, -1) if successors(pump, count)) for pump in turning))


def successors(pump: ReciprocatingPump, sectors: int) -> list[int]:
    """For each chamber, the one that is in its place a sector later. Empty if one has none of its own."""
    chambers = pump_chambers(pump)
    areas, lags = (chambers[field][~chambers["is_open"]] for field in ("area", "lag"))
    misses = np.abs(np.exp(1j * lags) - np.exp(1j * (lags[:, None] + tau / sectors)))
    matches = (misses < 1e-9) & (areas == areas[:, None])
    if sectors == 1:
        return list(range(len(lags)))
    return matches.argmax(axis=1).tolist() if (matches.sum(axis=1) == 1).all() else []
