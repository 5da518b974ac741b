"""The heads along a line in steady flow, from a pump or a valve out to where the head is known."""

from itertools import takewhile
from math import isclose
from typing import NamedTuple

from recipsim.studies.explain.conduits import Conduits
from recipsim.studies.explain.sheet import Sheet
from recipsim.system import paths
from recipsim.working.measures import FLOW, HEAD, HEIGHT, PRESSURE
from recipsim.working.terms import Symbol, Term, total

# A longer way through a network would bury the calculation, so the head at its end is read.
_MOST_LINKS = 12
FROM_THE_NETWORK = "from the balance of the whole network"


class SteadyLine(NamedTuple):
    """`static` is the gauge head at its end, above the pump or valve. `gains` are from other pumps on the way."""

    static: Symbol
    level: Symbol | None  # of the tank at its end
    losses: list[Symbol]
    gains: list[Symbol]
    is_upstream: bool

    def near_head(self, *more_losses: Term) -> Term:
        """The gauge head at the pump or valve."""
        losses = [*self.losses, *more_losses]
        if self.is_upstream:
            return total([self.static, *self.gains], losses)
        return total([self.static, *losses], self.gains)


def way_from(sheet: Sheet, node: str, behind: str, *, is_upstream: bool) -> list[paths.Step]:
    """Along the greatest flow, to a tank. It stops short of a piston, whose head follows from no flow."""
    flows = {link: sheet.flow(link) for link in sheet.circuit.links}
    way = paths.follow_flow(sheet.case, flows, node, behind, upstream=is_upstream)
    return list(takewhile(lambda step: step.link not in sheet.case.pistons, way))[:_MOST_LINKS]


def flow_along(sheet: Sheet, step: paths.Step, *, is_upstream: bool) -> float:
    return sheet.flow(step.link) * (1 if step.is_forward != is_upstream else -1)


def work_line(
    sheet: Sheet, conduits: Conduits, owner: str, start: str, way: list[paths.Step], flow: Symbol, *, is_upstream: bool
) -> SteadyLine:
    """From the node `start` along a way whose links are tagged. `flow` is that of the `owner`, a pump or a valve."""
    end, side = way[-1].end if way else start, "suction" if is_upstream else "delivery"
    level = _level(sheet, end, side[0]) if end in sheet.case.tanks else None
    line = SteadyLine(_static_head(sheet, owner, end, side), level, [], [], is_upstream)
    carried = sheet.flow(owner)
    for step in way:
        link, tag, own = step.link, conduits.tags[step.link], flow_along(sheet, step, is_upstream=is_upstream)
        if not isclose(own, carried, rel_tol=1e-6):
            carried, note = own, "The line branches, and no single formula divides the flow."
            flow = sheet.read(f'Flow in "{link}"', f"Q_{tag}", FLOW, FROM_THE_NETWORK, own, note=note)
        drop = (sheet.head(step.end) - sheet.head(step.start)) * (1 if is_upstream else -1)
        if link in sheet.case.rotodynamic_pumps:
            line.gains.append(sheet.read(f'Head of "{link}"', f"H_p{tag}", HEAD, "what it gives at", -drop, flow))
        elif loss := conduits.steady_loss(link, flow, drop if own else 0.0):
            line.losses.append(loss)
        elif not own and not isclose(drop, 0, abs_tol=1e-9):
            line.losses.append(conduits.loss(link, None, drop))
    return line


def tank_head(sheet: Sheet, name: str, tag: str) -> Term:
    """Above the datum."""
    tank, conditions, level = sheet.case.tanks[name], sheet.case.conditions, _level(sheet, name, tag)
    if tank.is_saturated:
        return level + sheet.vapour - sheet.atmosphere
    if not tank.pressure:
        return level
    gauge = tank.surface_pressure(conditions) - conditions.atmosphere
    return level + sheet.given(name, "gauge pressure", f"p_{tag}", PRESSURE, gauge) / (sheet.density * sheet.gravity)


def _level(sheet: Sheet, tank: str, tag: str) -> Symbol:
    return sheet.given(tank, "level", f"z_{tag}", HEIGHT, sheet.case.tanks[tank].first_level)


def _static_head(sheet: Sheet, owner: str, end: str, side: str) -> Symbol:
    height, symbol = sheet.elevation(owner, "z"), f"H_{side[0]}"
    solved = sheet.head(end) - height.value
    if end not in sheet.case.tanks:
        place = f'"{end}"' if end in sheet.case.nodes else "the end of this line"
        return sheet.read(f'Head at {place}, above "{owner}"', symbol, HEAD, FROM_THE_NETWORK, solved)
    name, formula = f'Static head of "{end}", above "{owner}"', tank_head(sheet, end, side[0]) - height
    return sheet.step(name, symbol, HEAD, formula, solved, may_be=f"{owner}.{side}_static_head_m")


def work_side(sheet: Sheet, conduits: Conduits, owner: str, flow: Symbol, *, is_upstream: bool) -> SteadyLine:
    """One side of a pump or a valve."""
    inlet, outlet = sheet.case.network.ends[owner]
    start = inlet if is_upstream else outlet
    way = way_from(sheet, start, owner, is_upstream=is_upstream)
    conduits.tag((step.link for step in way), "s" if is_upstream else "d")
    return work_line(sheet, conduits, owner, start, way, flow, is_upstream=is_upstream)
