"""The friction of pipe walls, as a run in time takes it."""

from recipsim.hydraulics.waves import weighting_terms
from recipsim.kernels.compiler import Record, Records
from recipsim.kernels.friction import TURBULENT_LIMIT, flowing_loss, head_loss, mud_reynolds
from recipsim.models.transient.start import Start

# Of a plant's usual flow. A mud that stands has no slope of loss, so pulses in it are taken to be at least this large.
_LEAST_PULSE = 0.1


def wall_laws(start: Start) -> Records:
    """A row for each link. Steady friction keeps each turbulent pipe's factor as it is at the start."""
    walls = start.circuit.resistances.copy()
    for name in start.pipes if start.friction == "steady" else ():
        wall, flow = walls[start.circuit.links[name]], abs(start.flow(name))
        if _reynolds(start, name) >= TURBULENT_LIMIT:
            wall["square_law"] = head_loss(wall, flow)[0] / flow**2
            wall["hazen_williams"] = wall["rough_wall"] = 0.0
    return walls


def pulse_resistance(start: Start, wall: Record, flow: float) -> float:
    """The slope of a pipe's loss, for pulses about this flow. It leaves out the damping that a yield stress adds."""
    if wall["mud_wall"]:
        return flowing_loss(wall, max(abs(flow), _LEAST_PULSE * start.flow_scale))[1]
    return head_loss(wall, flow)[1]


def unsteady_terms(
    start: Start, name: str, time_step: float, multiple: int = 1
) -> tuple[list[tuple[float, float]], float]:
    """Unsteady friction as pairs (g, r) and a share c: it loses I (c Q' + Σ g r ∫ exp(−r (t − u)) Q'(u) du).

    I is the pipe's inertance, r is per second, and c stands for all that dies within a time step.
    """
    pipe, conditions = start.pipes[name], start.case.conditions
    if start.friction != "unsteady" or pipe.is_frictionless:
        return [], 0.0
    viscosity = conditions.rheology.tangent_viscosity if conditions.rheology else conditions.viscosity
    diffusion = 4 * viscosity / conditions.density / pipe.bore**2
    terms, rest = weighting_terms(_reynolds(start, name), diffusion * time_step, multiple)
    return [(4 * weight / rate, rate * diffusion) for weight, rate in terms], 4 * rest


def _reynolds(start: Start, name: str) -> float:
    conditions = start.case.conditions
    if conditions.rheology:
        return mud_reynolds(start.circuit.resistances[start.circuit.links[name]], abs(start.flow(name)))
    return abs(start.flow(name)) / start.area(name) * start.pipes[name].bore * conditions.density / conditions.viscosity
