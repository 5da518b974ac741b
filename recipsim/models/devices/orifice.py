"""The lasting loss of an orifice depends on the pipes around it."""

from __future__ import annotations

from collections.abc import Iterator
from math import sqrt

from recipsim.messages import Amount, Message
from recipsim.models.devices.base import models
from recipsim.models.devices.restriction import RestrictionModel
from recipsim.summary import LinkResults
from recipsim.system.devices.orifice import Orifice


@models(Orifice)
class OrificeModel(RestrictionModel[Orifice, LinkResults]):
    symbol = "orifice"

    @property
    def k(self) -> float:
        """The jet's velocity head, less what a pipe behind it recovers. Between like pipes, that of ISO 5167."""
        jet, behind = self._velocities()
        return max(jet - behind, 0.0) ** 2

    def check(self, found: LinkResults, model: str) -> Iterator[str]:
        """The pressure in the jet is lower than any that the network shows."""
        name, conditions, (jet, behind) = self.name, self.case.conditions, self._velocities()
        if behind == 1:
            yield f"{name} is no narrower than the pipe behind it, so it loses no head. Check its diameter."
        recovery = 2 * behind * max(jet - behind, 0.0) * self.velocity_head * max(found["flow_max_m3s"], 0.0) ** 2
        if recovery and found["outlet_head_min_m"] - recovery - self.keys.elevation < conditions.separation_head:
            yield Message(
                "The jet of {name} may cavitate: it is up to {recovery} below the pipe behind.",
                name=name,
                recovery=Amount(recovery, "head"),
            )

    def _velocities(self) -> tuple[float, float]:
        """In the jet and in the pipe behind it, over that in the orifice's bore."""
        (before, behind), free_k = map(self._area_ratio, self.case.network.ends[self.name]), self.keys.k
        if behind in (0, 1):
            # A free jet follows its discharge coefficient alone, and a plate as wide as its pipe makes no jet.
            return behind or sqrt(free_k), behind
        return sqrt(free_k - before**2 * (free_k - 1)), behind

    def _area_ratio(self, node: str) -> float:
        """β² to the pipe or valve that goes straight on from one end. 0 at a tank, a vessel, a pump or a branch."""
        case = self.case
        bores = [case.links[link].line_bore for link in case.network.links_at[node] if link != self.name]
        if len(bores) != 1 or not bores[0] or (node in case.nodes and not case.nodes[node].is_bare):
            return 0.0
        return min(self.keys.diameter / bores[0], 1.0) ** 2
