"""One line between two tanks, with no pump."""

from recipsim.messages import Amount, Message
from recipsim.models.reciprocating.lines import follow_line, outward_sign
from recipsim.studies.explain.conduits import Conduits
from recipsim.studies.explain.sheet import Sheet
from recipsim.studies.explain.steady_line import tank_head
from recipsim.working.measures import FLOW, HEAD
from recipsim.working.terms import sqrt, total


def gravity_line(sheet: Sheet) -> tuple[str, list[str], str] | None:
    """The upper tank, the links and the lower tank, if those are the whole case and all carry one flow."""
    case = sheet.case
    if len(case.tanks) != 2 or not all(link.is_conduit for link in case.links.values()):
        return None
    upper, lower = sorted(case.tanks, key=sheet.head, reverse=True)
    first = case.network.links_at[upper][0]
    rest = follow_line(case, case.network.other_end(first, upper), first)
    links, signs = [first, *rest.links], [outward_sign(case, first, upper), *rest.outward]
    flows = [sign * sheet.flow(link) for link, sign in zip(links, signs, strict=True)]
    is_one_flow = max(flows) - min(flows) < 1e-6 * min(flows)
    return (upper, links, lower) if is_one_flow and len(links) == len(case.links) else None


def work_gravity_line(sheet: Sheet, conduits: Conduits, upper: str, links: list[str], lower: str) -> None:
    sheet.section("Steady flow")
    conduits.tag(links, "p")
    formula = tank_head(sheet, upper, "s") - tank_head(sheet, lower, "d")
    fall = sheet.step("Head that drives the flow", "ΔH", HEAD, formula, sheet.head(upper) - sheet.head(lower))
    solved, may_be = abs(sheet.flow(links[0])), f"{links[0]}.flow_m3s"
    coefficients = [one for link in links if (one := conduits.fixed_coefficient(link)) is not None]
    if len(coefficients) == len(links):
        resistance = total(k / conduits.area(link) ** 2 for link, k in zip(links, coefficients, strict=True))
        flow = sheet.step("Flow", "Q", FLOW, sqrt(2 * sheet.gravity * fall / resistance), solved, may_be=may_be)
    else:
        source = "by trial, until the losses below use up"
        flow = sheet.read("Flow", "Q", FLOW, source, may_be if sheet.flow(links[0]) > 0 else solved, fall)
    sheet.worked_flows |= dict.fromkeys(links, flow)
    drops = (abs(sheet.circuit.rise(sheet.circuit.links[link], sheet.state.heads)) for link in links)
    losses = [conduits.steady_loss(link, flow, drop) for link, drop in zip(links, drops, strict=True)]
    sheet.step("Sum of the losses, which is that head", "h_f", HEAD, total(filter(None, losses)), fall.value)
    sheet.conclude(Message("By hand the steady flow is {flow}.", flow=Amount(flow.value, "flow", 4)))
