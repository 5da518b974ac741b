"""Whether a periodic state would last. Mixing finds an unstable one as readily as a stable one.

A disturbance grows if the largest Floquet multiplier exceeds 1, be the cause a vessel, a cavity or a chattering valve.
The search's own marches estimate that multiplier. Where it may exceed 1, the state is disturbed and watched.
"""

from collections.abc import Iterable
from math import tau

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.kernels.devices.storage import Storage
from recipsim.models.reciprocating.symmetry import like_sectors
from recipsim.models.transient.acoustics.network import Acoustics
from recipsim.models.transient.periodic.sectors import Sectors
from recipsim.models.transient.simulation import Simulation

# The estimate rests on only so many of the last marches, since on a very long line each is large.
MARCHES_USED = 12
# Of the scales. Marches that began further apart than this are no small disturbance of each other.
_LINEAR = 0.1
# As a share of the scales: small enough to be linear, and above the search's tolerance.
_KICK = 0.01
# A kick beats, so its size is the greatest in a window of so many sectors.
_WINDOW = 5
# Its growth is measured over two windows, which takes three.
_FEWEST_WINDOWS = 3
# This bounds the wait. A growth of under 1 % a sector can escape it.
_MOST_WINDOWS = 40
# A kick that has grown or died by this factor is past what beating explains.
_DECISIVE = 8
# A lesser growth counts too, if it is still there in the last window.
_GROWN = 1.5
# Over two windows. A kick that gains less has levelled off, and is watched no longer.
_STILL_GROWING = 1.1
# The frequencies that are tried between two harmonics of the pulses, so as not to step over a vessel's resonance.
_PARTS = 64
# Only the first harmonics of the pulses are strong enough to pump.
_HARMONICS = 2
# The swing of the gas is no sine, and the damping is that of small swings, so a lesser gain is suspect too.
_SUSPECT_GAIN = 0.5


def is_unstable(sectors: Sectors, first: Floats, marches: Iterable[tuple[Floats, Floats]], *, is_suspect: bool) -> bool:
    """The search began at `first`, and `marches` are the states before and after its last sectors.

    A state that `is_suspect` is watched whatever those show. An unstable state is left disturbed.
    """
    is_suspect = is_suspect or _has_pumped_vessel(sectors.simulation)
    if not is_suspect and _largest_multiplier(sectors, marches) < 1:
        return False
    state, kept = sectors.state, sectors.remember()
    periodic = state.get()
    # The way back to where the search began has a part of every mode in it.
    kick = first - periodic
    state.set(periodic + kick * _KICK / (np.abs(kick * state.weights).max() or 1.0))
    sizes = [_farthest(sectors, periodic)]
    while True:
        sizes.append(_farthest(sectors, periodic))
        has_left = sizes[-1] > _DECISIVE * _KICK and sizes[-1] > sizes[0]
        has_died = sizes[-1] <= sizes[0] / _DECISIVE
        # A swing that the search did not show may at first hide behind others that are dying.
        may_grow = is_suspect or len(sizes) < _FEWEST_WINDOWS or sizes[-1] > _STILL_GROWING * sizes[-3]
        if has_left or (len(sizes) == _MOST_WINDOWS and sizes[-1] > _GROWN * sizes[0]):
            return True
        if has_died or not may_grow or len(sizes) == _MOST_WINDOWS:
            sectors.recall(kept)
            return False


def _farthest(sectors: Sectors, periodic: Floats) -> float:
    """The greatest distance from the periodic state in the next window of sectors, as a share of the scales."""
    distances = []
    for _ in range(_WINDOW):
        sectors.march()
        distances.append(float(np.abs((sectors.state.get() - periodic) * sectors.state.weights).max()))
    return max(distances)


def _largest_multiplier(sectors: Sectors, marches: Iterable[tuple[Floats, Floats]]) -> float:
    """Of a sector, among the disturbances that the last marches had: the largest Ritz value."""
    befores, afters = (np.array(states) * sectors.state.weights for states in zip(*marches, strict=True))
    causes, effects = befores[:-1] - befores[-1], afters[:-1] - afters[-1]
    # Only small disturbances are linear, and the very smallest are round-off.
    sizes = np.abs(causes).max(axis=1, initial=0)
    used = (sizes > 0) & (sizes < _LINEAR)
    if not used.any():
        return 0.0
    causes, effects = causes[used] / sizes[used, None], effects[used] / sizes[used, None]
    gram, mixed, spread = (
        np.einsum("ik,jk", *pair) for pair in ((causes, causes), (causes, effects), (effects, effects))
    )
    values, modes = np.linalg.eig(np.linalg.lstsq(gram, mixed, rcond=1e-4)[0])
    # Each counts only as far as its mode really comes back as itself.
    before, after = (np.einsum("ij,ik,kj->j", modes.conj(), products, modes).real for products in (gram, spread))
    return float((np.abs(values) ** 2 * np.sqrt(before.clip(0) / after.clip(1e-300))).max())


def _has_pumped_vessel(simulation: Simulation) -> bool:
    """A vessel's gas is stiffer when it is squeezed. That can pump up a swing that the search never stirred.

    A stiffness that varies at f couples a swing at ν to one at f − ν. If the gain around that loop is below 1 for every
    ν, neither can grow.
    """
    start, stepping, depths = simulation.start, simulation.stepping, {}
    for name, row in simulation.parts.devices.items():
        if row.kind is Storage and row["gas_head"] > 0:
            least, most = row["gas_volume_min"], row["gas_volume_max"]
            depths[name] = (row["exponent"] + 1) * (most - least) / (most + least)
    if not depths:
        return False
    first = like_sectors(start.pistons.values()) / (stepping.cycle * stepping.time_step)
    frequencies = first * np.arange(1, _HARMONICS * _PARTS) / _PARTS
    responses = Acoustics(start).responses(frequencies, list(depths))
    for at, (name, depth) in enumerate(depths.items()):
        gains = np.abs(responses[name][at]) * tau * frequencies * start.capacity(name) * depth / 2
        for order in range(1, _HARMONICS + 1):
            below = gains[: order * _PARTS - 1] / order
            if (below * below[::-1]).max() > _SUSPECT_GAIN:
                return True
    return False
