"""In one sector of a periodic state, the like chambers together go through all that each does in a cycle."""

from math import tau

import numpy as np

from recipsim.kernels.compiler import Integers
from recipsim.kernels.devices.reciprocating_pump import Chamber, Crank, Port
from recipsim.kernels.transient.node import HELD_UP
from recipsim.kernels.transient.state import Node
from recipsim.models.reciprocating.symmetry import successors
from recipsim.models.transient.simulation import Simulation
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump


def share_lows(simulation: Simulation) -> None:
    """After any sector, give each chamber the lowest head, the cavities and the lags of a cycle from crank angle 0."""
    rows, parts, stepping = simulation.rows, simulation.parts, simulation.stepping
    if simulation.clock["step"] == stepping.cycle:
        return
    last = round(rows[Crank]["angle"].max() / tau * stepping.sectors) - 1
    for name, chambers in parts.chambers.items():
        if not (pump := simulation.start.pistons[name]).first_speed:
            continue
        like = np.roll(_predecessors(pump, stepping.sectors), last, axis=0)
        places = [chamber.index for chamber in chambers]
        seen = rows[Node][places][like]
        # Of a cavity that lasts into the next sector, the moment that matters is its opening.
        sector = np.lexsort((-seen["time_of_min"], (seen["head_min"] - seen["floor"]).clip(HELD_UP)), axis=0)[0]
        time = seen["time_of_min"][sector, np.arange(len(chambers))]
        rows[Node]["time_of_min"][places] = time + sector * stepping.sector * stepping.time_step
        rows[Node]["head_min"][places] = seen["head_min"].min(axis=0)
        rows[Node]["void_max"][places] = seen["void_max"].max(axis=0)
        unfilled = rows[Chamber]["unfilled_max"][parts.devices[name]["chambers"] :][: len(chambers)]
        unfilled[:] = unfilled[like].max(axis=0)
        ports = np.reshape([port.index for port in parts.ports[name]], (len(chambers), -1))
        rows[Port]["lag"][ports] = rows[Port]["lag"][ports[like]].max(axis=0)


def _predecessors(pump: ReciprocatingPump, sectors: int) -> Integers:
    """Row s has, for each chamber, the one that now does what it will do s sectors later."""
    previous = np.argsort(successors(pump, sectors))
    found = [np.arange(len(previous))]
    while len(found) < sectors:
        found.append(previous[found[-1]])
    return np.array(found)
