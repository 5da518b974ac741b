"""A vessel's gas is stiffer when it is squeezed. That can pump up a swing at a lower frequency, as a child does.

A stiffness that varies at f couples a swing at ν to one at f − ν. If the gain around that loop is below 1 for every ν,
neither can grow.
"""

from math import tau

import numpy as np

from recipsim.kernels.devices.storage import Storage
from recipsim.models.reciprocating.symmetry import like_sectors
from recipsim.models.transient.acoustics.network import Acoustics
from recipsim.models.transient.simulation import Simulation

_PARTS, _HARMONICS = 64, 2
# The swing of the gas is no sine, and the damping is that of small swings, so a lesser gain is suspect too.
_SUSPECT_GAIN = 0.5


def pumped_vessel(simulation: Simulation) -> str:
    """After a cycle or a sector, a vessel that may make the periodic state unstable, if there is one."""
    start, stepping, depths = simulation.start, simulation.stepping, {}
    for name, row in simulation.parts.devices.items():
        if row.kind is Storage and row["gas_head"] > 0:
            least, most = row["gas_volume_min"], row["gas_volume_max"]
            depths[name] = (row["exponent"] + 1) * (most - least) / (most + least)
    if not depths:
        return ""
    first = like_sectors(start.pistons.values()) / (stepping.cycle * stepping.time_step)
    frequencies = first * np.arange(1, _HARMONICS * _PARTS) / _PARTS
    responses = Acoustics(start).responses(frequencies, list(depths))
    for at, (name, depth) in enumerate(depths.items()):
        gains = np.abs(responses[name][at]) * tau * frequencies * start.capacity(name) * depth / 2
        for order in range(1, _HARMONICS + 1):
            below = gains[: order * _PARTS - 1] / order
            if (below * below[::-1]).max() > _SUSPECT_GAIN:
                return name
    return ""
