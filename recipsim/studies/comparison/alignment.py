"""Give each sample of a trace its crank angle, by matching the trace to a simulated revolution."""

from math import pi, tau
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.optimize import minimize

from recipsim.errors import InputError
from recipsim.formats.traces import Trace
from recipsim.kernels.compiler import Flags, Floats
from recipsim.models.reciprocating.revolution import first_turn, revolve
from recipsim.result import Result
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump

_WIDEST_GAP = pi / 6
_SPEED_DOUBT = 0.03


class Cycle(NamedTuple):
    angles: Floats
    heads: Floats

    def at(self, angles: Floats) -> Floats:
        return np.asarray(np.interp(angles % tau, self.angles, self.heads))


class Alignment(NamedTuple):
    """The crank angle is `raw` times `stretch`, less `dead_centre`."""

    raw: Floats
    dead_centre: float = 0.0
    stretch: float = 1.0

    @property
    def angles(self) -> Floats:
        return (self.raw * self.stretch - self.dead_centre) % tau


def first_cycle(result: Result, pump: str) -> Cycle:
    """The first recorded revolution."""
    samples, angles = first_turn(result.case.pistons[pump], result.series[f"{pump}.crank_angle"])
    return Cycle(np.radians(angles), result.series[f"{pump}.chamber_head"][samples])


def is_placed(trace: Trace, angles: Floats) -> Flags:
    """Near a dead centre, travel hardly tells the angle, nor even the stroke."""
    return np.asarray((trace.axis != "travel") | (np.abs(np.sin(angles)) > 0.15))


def align(trace: Trace, pump: ReciprocatingPump, cycle: Cycle) -> Alignment:
    def misfit(alignment: Alignment) -> float:
        return float(np.std(cycle.at(alignment.angles) - trace.heads))

    if trace.axis == "travel":
        # The piston's own turning points are the dead centres. Travel may be counted from either end.
        best = min((Alignment(_angles_of_travel(sign * trace.along, pump)) for sign in (1, -1)), key=misfit)
    else:
        raw = trace.along if trace.axis == "angle" else (trace.along - trace.along.min()) * pump.first_speed
        # Over more than a turn, a clock also tells how far the pump ran from its stated speed.
        finds_speed = trace.axis == "time" and np.ptp(raw) > 1.5 * tau
        stretches = (
            np.linspace(1 - _SPEED_DOUBT, 1 + _SPEED_DOUBT, 2 * int(np.ptp(raw) / 4) + 3) if finds_speed else [1.0]
        )
        rough = min((Alignment(raw, _best_shift(raw * one, trace.heads, cycle), one) for one in stretches), key=misfit)

        def moved(step: Floats) -> Alignment:
            return Alignment(raw, rough.dead_centre + step[0], rough.stretch + finds_speed * step[1] / np.ptp(raw))

        simplex = 0.02 * np.array(((0, 0), (1, 0), (0, 1)))
        best = moved(
            minimize(
                lambda step: misfit(moved(step)), (0, 0), method="Nelder-Mead", options={"initial_simplex": simplex}
            ).x
        )
    angles = np.sort(best.angles)
    if (gap := np.diff(angles, append=angles[0] + tau).max()) > _WIDEST_GAP:
        raise InputError(
            f"the trace leaves {np.degrees(gap):.0f}° of the revolution uncovered. Check its units and the speed."
        )
    return best


def _best_shift(angles: Floats, heads: Floats, cycle: Cycle) -> float:
    grid = np.linspace(0, tau, 720, endpoint=False)
    measured, simulated = np.interp(grid, angles % tau, heads, period=tau), cycle.at(grid)
    return float(grid[np.fft.irfft(np.fft.rfft(measured) * np.fft.rfft(simulated).conj()).argmax()])


def _angles_of_travel(travel: Floats, pump: ReciprocatingPump) -> Floats:
    if abs(np.ptp(travel) / pump.stroke - 1) > 0.1:
        raise InputError(
            f"the trace's travel spans {np.ptp(travel) * 1e3:.4g} mm, but the stroke is {pump.stroke * 1e3:.4g} mm."
        )
    steps = np.diff(travel)
    if np.median(np.abs(steps)) > 0.15 * pump.stroke or (steps >= 0).all() or (steps <= 0).all():
        raise InputError(
            "the rows of a trace against travel must be in the order of time, which tells the strokes apart."
        )
    revolution = revolve(pump)
    outward = revolution.angles <= pi
    turns = max(int(np.count_nonzero(np.diff(travel > np.median(travel)))) // 2, 1)
    smooth = uniform_filter1d(travel, max(len(travel) // (60 * turns), 1), mode="nearest")
    centred = travel - (smooth.min() + smooth.max() - pump.stroke) / 2
    angles = np.interp(centred, revolution.motion.travel[outward], revolution.angles[outward])
    return np.asarray(np.where(np.gradient(smooth) >= 0, angles, tau - angles))
