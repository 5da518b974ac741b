"""Find the pipes whose flow the crank dictates."""

from recipsim.errors import InputError
from recipsim.models.reciprocating.lines import SIDES, Line, follow_line, holds_its_head, outward_sign
from recipsim.system.case import Case
from recipsim.system.devices.pipe import Conduit
from recipsim.system.devices.tank import Tank
from recipsim.system.devices.vessel import Accumulator


def pulsating_line(case: Case, pump: str, side: int) -> Line:
    """The line from one flange of the pump to the first tank or vessel."""
    line = follow_line(case, case.network.ends[pump][side], pump)
    if not holds_its_head(case, line.nodes[-1]):
        raise InputError(
            f'the ideal model needs one unbranched line of pipes and valves from "{pump}" to a tank or vessel, '
            f'and the {SIDES[side]} line stops being that at "{line.nodes[-1]}". '
            "Use the rigid or the elastic model, which take any layout: --model elastic.",
            key="layout",
        )
    return line


def smoothed_line(case: Case, pump: str, line: Line) -> Line | None:
    """The line that would pulsate too without the vessel that ends `line`, if there is just one."""
    vessel = line.nodes[-1]
    others = [link for link in case.network.links_at[vessel] if link != [pump, *line.links][-1]]
    if isinstance(case.components[vessel], Tank | Accumulator) or len(others) != 1:
        return None
    if not isinstance(case.components[others[0]], Conduit):
        return None
    rest = follow_line(case, case.network.other_end(others[0], vessel), others[0])
    if not holds_its_head(case, rest.nodes[-1]):
        return None
    return Line([vessel, *rest.nodes], [*others, *rest.links], [outward_sign(case, others[0], vessel), *rest.outward])
