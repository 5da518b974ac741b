"""A ram can creep for ever without changing any head. If its travel has an end, the lasting state is there."""

from math import isfinite

from recipsim.kernels.devices.storage import Storage
from recipsim.models.transient.simulation import Simulation

CREEPING = 1e-3  # as a share of the scale of flows


def creeping_rams(simulation: Simulation) -> dict[str, float]:
    """After a cycle, those that head for an end of their travel, each with the volume above it there."""
    stops = {}
    for name, row in simulation.parts.devices.items():
        if row.kind is Storage and not (row["gas_head"] or row["head_per_volume"]):
            inflow = simulation.parts.inner_links[name][0]["flow_sum"] / simulation.clock["step"]
            stop = row["least_volume" if inflow > 0 else "most_volume"]
            if isfinite(stop) and abs(inflow) > CREEPING * simulation.start.flow_scale:
                stops[name] = stop
    return stops
