"""A main of 1 km whose supply is cut off, for the devices that protect it."""

import numpy as np
from builders import G, area, pipe, tank, textbook
from scipy.integrate import solve_ivp

from recipsim import Valve

AREA, INERTANCE, SHUT = area(0.3), 1000 / (G * area(0.3)), [(0, 1), (0, 0)]
LOSS = 0.02 * 1000 / 0.3 / (2 * G * AREA**2)


def cut_off(device, duration, level=50, flow=0.1):
    """The supply of a rising main stops at once, and the device must feed it."""
    supply = tank(level + LOSS * flow**2 + 1000 * flow**2)
    valve = Valve(diameter=0.3, k=1000 * 2 * G * AREA**2, opening=SHUT)
    run = {"model": "rigid", "duration": duration}
    return textbook(
        supply=supply, valve=valve, device=device, main=pipe(1000, 0.3, darcy=0.02), top=tank(level), run=run
    )


def integrate(rates, start, duration):
    return solve_ivp(
        rates, (0, duration), start, t_eval=np.linspace(0, duration, 5000), rtol=1e-9, atol=1e-11, method="LSODA"
    ).y
