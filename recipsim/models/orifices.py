"""The lasting loss of an orifice, which depends on the pipes around it."""

from collections.abc import Iterator, Mapping
from math import sqrt

from recipsim.hydraulics.basics import circle_area
from recipsim.result import Summary
from recipsim.system.case import Case
from recipsim.system.devices.pipe import CheckValve, Orifice, Pipe, Valve
from recipsim.system.devices.tank import Junction


def orifice_k(case: Case, name: str, orifice: Orifice) -> float:
    """Velocity heads of its own bore that it loses for good: the jet's, less what a pipe behind it recovers.

    Between two like pipes this is the permanent loss of ISO 5167.
    """
    jet, behind = _velocities(case, name, orifice)
    return max(jet - behind, 0.0) ** 2


def orifice_warnings(case: Case, results: Mapping[str, Summary]) -> Iterator[str]:
    """The pressure in the jet is lower than any that the network shows."""
    for name, orifice in case.of_type(Orifice):
        found, (jet, behind) = results[name], _velocities(case, name, orifice)
        if behind == 1:
            yield f"{name} is no narrower than the pipe behind it, so it loses no head. Check its diameter."
        velocity = max(found["flow_max_m3s"], 0.0) / circle_area(orifice.diameter)
        recovery = behind * max(jet - behind, 0.0) * velocity**2 / case.conditions.gravity
        if recovery and found["outlet_head_min_m"] - recovery - orifice.elevation < case.conditions.separation_head:
            yield f"The jet of {name} may cavitate: its head is up to {recovery:.3g} m below that in the pipe behind."


def _velocities(case: Case, name: str, orifice: Orifice) -> tuple[float, float]:
    """In the jet and in the pipe behind it, over that in the orifice's bore."""
    before, behind = (_area_ratio(case, name, orifice, node) for node in case.network.ends[name])
    if behind in (0, 1):
        # A free jet follows its discharge coefficient alone, and a plate as wide as its pipe makes no jet.
        return behind or sqrt(orifice.k), behind
    return sqrt(orifice.k - before**2 * (orifice.k - 1)), behind


def _area_ratio(case: Case, name: str, orifice: Orifice, node: str) -> float:
    """β² to the pipe or valve that goes straight on from one end. 0 at a tank, a vessel, a pump or a branch."""
    others = [case.components[link] for link in case.network.links_at[node] if link != name]
    if not isinstance(case.components.get(node), Junction | None):
        return 0.0
    match others:
        case [Pipe(bore=bore) | Valve(diameter=bore) | CheckValve(diameter=bore)]:
            return min(orifice.diameter / bore, 1.0) ** 2
    return 0.0
