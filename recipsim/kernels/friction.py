"""The head lost in pipes, fittings and valves. Every model uses these laws."""

from math import copysign, log, log10, pi

import numpy as np

from recipsim.kernels.compiler import Floats, Record, Records, called, inner, kernel
from recipsim.kernels.mud import Mud, laminar_excess, turbulent_stress

# The Reynolds number at which the critical zone of Moody's chart begins.
LAMINAR_LIMIT = 2000.0
# Where that zone ends, and Colebrook's law holds.
TURBULENT_LIMIT = 4000.0
# The formula has the velocity as the 0.54th power of the slope, and this is 1/0.54.
HAZEN_WILLIAMS_POWER = 1.852
# The loss falls as this power of the bore.
HAZEN_WILLIAMS_BORE_POWER = 4.871
# The constant of that formula, for lengths in m and flows in m³/s.
HAZEN_WILLIAMS_CONSTANT = 10.667
# As a relative roughness, this asks for Blasius's law in place of Colebrook's.
BLASIUS = -1.0
# In m/s, or 3 cm a year. A steady network takes up the yield stress over this much creep, so that its heads are set.
CREEP = 1e-9
# Of 8V/D, in 1/s. Below it a mud's loss beyond its yield stress is taken as straight, or its slope would be infinite.
_LEAST_SHEAR_RATE = 1e-3

RESISTANCE = np.dtype(
    [
        ("square_law", float),  # loss over Q²: fittings, and a wall with a stated factor
        ("hazen_williams", float),  # loss over Q^1.852
        ("rough_wall", float),  # loss over λQ², where λ follows the Reynolds number
        ("reynolds_per_flow", float),
        ("relative_roughness", float),
        ("inertance", float),  # l / (g a)
        ("yield_head", float),  # below which a mud does not move
        ("mud_wall", float),  # loss over the wall's stress, 4l/(gd). The rest is as in `Mud`
        ("yield_stress", float),
        ("consistency", float),
        ("flow_index", float),
        ("bore", float),
    ]
)


@kernel
def colebrook(reynolds: float, relative_roughness: float) -> tuple[float, float]:
    """The turbulent Darcy factor, and its derivative by the Reynolds number."""
    wall, viscous = relative_roughness / 3.7, 2.51 / reynolds
    # Newton's method on 1/√λ from the Swamee-Jain estimate reaches round-off in three steps.
    root = -2 * log10(wall + 5.74 / reynolds**0.9)
    gain = 0.0
    for _ in range(3):
        inner = wall + viscous * root
        gain = 2 / log(10) * viscous / inner
        root -= (root + 2 * log10(inner)) / (1 + gain)
    darcy = 1 / root**2
    return darcy, -2 * darcy * gain / (1 + gain) / reynolds


@kernel
def blasius(reynolds: float) -> tuple[float, float]:
    """The same for a smooth pipe, up to a Reynolds number of 100,000."""
    darcy = 0.3164 / reynolds**0.25
    return darcy, -darcy / (4 * reynolds)


@kernel
def darcy_factor(reynolds: float, relative_roughness: float) -> tuple[float, float]:
    """The Darcy factor at any Reynolds number above 0, and its derivative by that number.

    It is 64/Re when laminar and Colebrook's when turbulent, with a straight line between.
    """
    if reynolds <= LAMINAR_LIMIT:
        return 64 / reynolds, -64 / reynolds**2
    at = max(reynolds, TURBULENT_LIMIT)
    turbulent, slope = blasius(at) if relative_roughness == BLASIUS else colebrook(at, relative_roughness)
    if reynolds >= TURBULENT_LIMIT:
        return turbulent, slope
    slope = (turbulent - 64 / LAMINAR_LIMIT) / (TURBULENT_LIMIT - LAMINAR_LIMIT)
    return turbulent - slope * (TURBULENT_LIMIT - reynolds), slope


@called
def _mud_excess(mud: Mud, velocity: float) -> tuple[float, float]:
    """The wall stress beyond the yield stress, and its derivative by the logarithm of the velocity.

    Across the critical zone of Metzner and Reed's Reynolds number, it passes evenly from one law to the other.
    """
    excess, index = laminar_excess(mud, velocity)
    laminar = mud.yield_stress + excess
    reynolds, gain = 8 * velocity**2 / laminar, index * laminar
    if reynolds <= LAMINAR_LIMIT:
        return excess, gain
    turbulent, power = turbulent_stress(mud, velocity, laminar)
    if turbulent == laminar:
        return excess, gain
    width = TURBULENT_LIMIT - LAMINAR_LIMIT
    share = min((reynolds - LAMINAR_LIMIT) / width, 1.0)
    share_gain = (2 - index) * reynolds / width if share < 1 else 0.0
    added = turbulent - laminar
    return excess + share * added, gain + share * (power * turbulent - gain) + share_gain * added


@inner
def _mud(link: Record) -> Mud:
    return Mud(link.yield_stress, link.consistency, link.flow_index, link.bore, link.relative_roughness)


@kernel
def mud_reynolds(link: Record, size: float) -> float:
    """Metzner and Reed's number: 8ρV² over the wall stress of laminar flow."""
    velocity = size / (pi / 4 * link.bore**2)
    return 8 * velocity**2 / (link.yield_stress + laminar_excess(_mud(link), velocity)[0]) if size > 0 else 0.0


@kernel
def flowing_loss(link: Record, size: float) -> tuple[float, float]:
    """The head that a pipe of mud loses beyond its yield head, at a flow that is not negative, and its derivative."""
    area = pi / 4 * link.bore**2
    at = max(size, _LEAST_SHEAR_RATE * link.bore / 8 * area)
    excess, gain = _mud_excess(_mud(link), at / area)
    slope = link.mud_wall * (gain if size == at else excess) / at
    return (link.mud_wall * excess / at + link.square_law * size) * size, slope + 2 * link.square_law * size


def flowing_losses(link: Record, sizes: Floats) -> Floats:
    links, losses = np.full(len(sizes), link), np.empty(len(sizes))
    links["yield_head"] = 0.0
    head_losses(links, sizes, losses, np.empty(len(sizes)))
    return losses


@kernel
def head_loss(link: Record, flow: float) -> tuple[float, float]:
    """Head lost in m, with the sign of the flow, and its derivative by the flow."""
    if link.mud_wall == 0:
        return newtonian_loss(link, flow)
    loss, slope = flowing_loss(link, abs(flow))
    creep = CREEP * pi / 4 * link.bore**2
    if abs(flow) < creep:
        return copysign(loss, flow) + link.yield_head * flow / creep, slope + link.yield_head / creep
    return copysign(loss + link.yield_head, flow), slope


@inner
def newtonian_loss(link: Record, flow: float) -> tuple[float, float]:
    """As `head_loss`, for any link but a pipe of mud."""
    size = abs(flow)
    loss_per_flow = link.square_law * size
    slope = 2 * loss_per_flow
    if link.hazen_williams > 0:
        wall = link.hazen_williams * size ** (HAZEN_WILLIAMS_POWER - 1)
        loss_per_flow += wall
        slope += HAZEN_WILLIAMS_POWER * wall
    if link.rough_wall > 0:
        # λ·Re is constant in laminar flow, so a floor on Re is exact and avoids 0/0 at rest.
        reynolds = max(size * link.reynolds_per_flow, 1.0)
        darcy, darcy_slope = darcy_factor(reynolds, link.relative_roughness)
        scale = link.rough_wall * reynolds / link.reynolds_per_flow
        loss_per_flow += scale * darcy
        slope += scale * (2 * darcy + reynolds * darcy_slope)
    return loss_per_flow * flow, slope


@kernel
def head_losses(links: Records, flows: Floats, losses: Floats, slopes: Floats) -> None:
    for index in range(len(links)):
        losses[index], slopes[index] = head_loss(links[index], flows[index])
