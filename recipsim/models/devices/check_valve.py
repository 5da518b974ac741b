"""A check valve stops reverse flow, at once or over its closing time."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf
from typing import TYPE_CHECKING

from recipsim.kernels.transient import drivers
from recipsim.models.devices.base import models
from recipsim.models.devices.restriction import RestrictionModel
from recipsim.summary import LinkResults
from recipsim.system.devices.check_valve import CheckValve

if TYPE_CHECKING:
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.start import Start


@models(CheckValve)
class CheckValveModel(RestrictionModel[CheckValve, LinkResults]):
    symbol = "check valve"
    is_one_way = True

    @property
    def k(self) -> float:
        return self.keys.k

    def add_rows(self, assembly: Assembly) -> None:
        link = self.add_link(assembly, self.k)
        if closing_time := self.keys.closing_time:
            fields = {"k": self.k, "velocity_head": self.velocity_head, "opening": link.fields["flow"] > 0}
            assembly.plan.add(drivers.Flap, link=link, closing_time=closing_time, **fields)

    def event_steps(self, start: Start) -> Iterator[float]:
        yield self.keys.closing_time / 16 or inf
