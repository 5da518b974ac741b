"""At which points of a pipe's grid its friction, gas and creep act, and its extremes are seen."""

from math import ceil, sqrt, tau

import numpy as np

from recipsim.kernels.compiler import Integers
from recipsim.kernels.friction import head_loss
from recipsim.models.reciprocating.lines import exposed_links
from recipsim.models.reciprocating.time_scales import has_discs
from recipsim.models.transient.start import Start
from recipsim.models.transient.time_scales import SURGE_REACHES
from recipsim.models.transient.walls import unsteady_terms
from recipsim.system.schedule import highest_value

# A span is the pipe between two stations. With so many in the length of a pulse, the extremes along a pipe are
# within 2 % of a full grid's.
_SPANS_A_PULSE = 32
# Even a pipe that is short beside a pulse has standing waves to show.
_FEWEST_SPANS = 16
# So that a step costs about the same for a pipe of any length.
_MOST_SPANS = 128
# A pipe that a pump's valves reach with no vessel between carries fronts, whose peaks last only a short way.
_SPANS_FOR_SHARP_FRONTS = 96
# A suction disc rounds them off a little. With fewer, the trough of its ring can pass between two stations.
_SPANS_BEHIND_A_DISC = 64
# A wall that creeps rounds them off.
_SPANS_FOR_ROUNDED_FRONTS = 24
# The share of a wave that steady friction may take at one station. The pipe's impedance is out by about as much.
_FRICTION_A_SPAN = 1e-3
# This bounds the cost of that in a very long or viscous line.
_MOST_SPANS_FOR_FRICTION = 512
# The same for all that acts on the very shortest waves. It is explicit, and would be unstable near 1.
_LOSS_A_SPAN = 0.1
# The share of a span over which stations are scattered. It is below 1, so that they keep their order.
_UNEVENNESS = 0.8
# In reaches. In a shorter span, two scattered stations could fall on one point.
_LEAST_UNEVEN_SPAN = 10
# Its multiples scatter evenly, and the same in every run.
_GOLDEN_RATIO = (1 + sqrt(5)) / 2


def stations(start: Start, name: str, reaches: int, time_step: float) -> Integers:
    """All of them, unless a reciprocating pump makes that grid far finer than it need be."""
    spans = reaches
    if start.pistons and start.case.run.method != "march":
        for_friction, for_stability = _spans_for_losses(start, name, time_step)
        for_accuracy = max(_spans_for_waves(start, name), for_friction)
        if any(pump.opens_late for pump in start.pistons.values()):
            for_accuracy = max(for_accuracy * start.accuracy.share_of_spans, _FEWEST_SPANS)
        wanted = ceil(max(for_accuracy, for_stability))
        # Picking stations out costs about as much as the points that it spares, unless those are half of all.
        spans = wanted if 2 * wanted <= reaches else reaches
    places = np.arange(spans + 1.0)
    if (
        spans < reaches / _LEAST_UNEVEN_SPAN
        and spans < _SPANS_A_PULSE * _pulses_a_second(start) * start.travel_times[name]
    ):
        # A standing wave with a node at each of some evenly spaced stations would feel no friction, and grow for ever.
        places[1:-1] += _UNEVENNESS * (places[1:-1] ** 2 * _GOLDEN_RATIO % 1 - 0.5)
    return (places * reaches / spans).round().astype(np.int64)


def _pulses_a_second(start: Start) -> float:
    return max(
        len(pump.chamber_areas) * pump.cylinders * highest_value(pump.speed) / tau for pump in start.pistons.values()
    )


def _spans_for_waves(start: Start, name: str) -> float:
    case = start.case
    if any(part.events for part in start.stated.components.values()):
        # A surge that parts the liquid needs as many as it would get without a pump.
        return SURGE_REACHES
    spans = min(_SPANS_A_PULSE * _pulses_a_second(start) * start.travel_times[name], _MOST_SPANS)
    spans = max(spans, _FEWEST_SPANS)
    for pump_name, pump in start.pistons.items():
        inlet, outlet = case.network.ends[pump_name]
        if name in exposed_links(case, inlet, pump_name):
            spans = max(spans, _SPANS_BEHIND_A_DISC if has_discs(pump) else _SPANS_FOR_SHARP_FRONTS)
        if name in exposed_links(case, outlet, pump_name):
            spans = max(spans, _SPANS_FOR_ROUNDED_FRONTS if start.creep[name] else _SPANS_FOR_SHARP_FRONTS)
    return spans


def _spans_for_losses(start: Start, name: str, time_step: float) -> tuple[float, float]:
    """For steady friction, and for everything. Each rate is twice the share of a wave that is lost in a second."""
    wall, travel = start.circuit.resistances[start.circuit.links[name]], start.travel_times[name]
    steady = head_loss(wall, max(abs(start.flow(name)), start.flow_scale))[1] / wall["inertance"]
    terms, rest = unsteady_terms(start, name, time_step)
    unsteady = rest / time_step + sum(share * decay / (1 + decay * time_step) for share, decay in terms)
    creep = sum(element.share / (element.delay + time_step) for element in start.creep[name])
    # The gas has this share of the compliance of the liquid and the wall, and so turns back the short waves.
    head = max(min(start.gauge_heads(name)) - start.case.conditions.separation_head, 1.0)
    gas = start.free_gas(name).share * start.gas_head / head**2 * start.wave_speeds[name] ** 2
    turned = gas / start.case.conditions.gravity * tau * _pulses_a_second(start) * _SPANS_A_PULSE
    return (
        min(steady * travel / 2 / _FRICTION_A_SPAN, _MOST_SPANS_FOR_FRICTION),
        (steady + unsteady + creep + turned) * travel / 2 / _LOSS_A_SPAN,
    )
