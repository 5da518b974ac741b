"""The relief valves of a line can pass all that its pumps deliver."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from math import tau

from recipsim.kernels.crank import DELIVERY
from recipsim.messages import Amount, Message
from recipsim.studies.review.criteria.base import (
    AskedLimits,
    Criterion,
    unless_unsolved,
)
from recipsim.studies.review.findings import Finding, at_least, not_known, nothing_to_judge
from recipsim.studies.review.protection import Protection
from recipsim.studies.review.relieving import relieving_in
from recipsim.studies.review.remedies import relief
from recipsim.studies.review.run_results import RunResults
from recipsim.system.case import Case
from recipsim.system.nameplate import ROUNDING
from recipsim.system.schedule import highest_value

# Every choice of the pumps that share valves is tried, and each pump more doubles that work.
_MOST_PUMPS = 14


class ReliefCapacity(Criterion):
    """Any choice of the pumps may be shut in together, with only the valves that those rely on."""

    name = "relief_capacity"
    title = "relief capacity"
    rank = 170
    quantity = "flow"
    is_least = True
    source = "the pumps' flow"
    is_confirmed = True
    duties = "all"
    is_simulated = False
    remedies = (relief.larger_relief_valve,)

    @classmethod
    def subjects(cls, case: Case, asked: AskedLimits) -> Iterable[str]:
        return {valve for name in case.pistons for valve in Protection(case).relied_on(name)}

    def measure(self, results: RunResults) -> Iterator[Finding]:
        return unless_unsolved(self._judge(results))

    def _judge(self, results: RunResults) -> Iterator[Finding]:
        relieving = relieving_in(results.start)
        valves_of = {name: set(relieving.relied_on(name)) for name in results.case.pistons}
        sharing = [name for name, valves in valves_of.items() if self.subject in valves]
        if not sharing:
            yield nothing_to_judge(f"The way to or from {self.subject} is hindered, so only the other valves count.")
            return
        for name in sharing:
            sharing += [
                other for other, valves in valves_of.items() if valves & valves_of[name] and other not in sharing
            ]
        if len(sharing) > _MOST_PUMPS:
            yield not_known(f"More than {_MOST_PUMPS} pumps share these relief valves. Review a part of the plant.")
            return
        flows = {name: pump_flow(results, name) for name in sharing}
        capacities = {valve: relieving.capacity(valve) for name in sharing for valve in valves_of[name]}
        findings = []
        for count in range(1, len(sharing) + 1):
            for pumps in combinations(sharing, count):
                if self.subject in (valves := set[str]().union(*(valves_of[name] for name in pumps))):
                    passed, delivered = sum(capacities[one] for one in valves), sum(flows[name] for name in pumps)
                    finding = at_least(self.subject, passed, delivered / ROUNDING, DELIVERY)
                    most = sum(flows[name] / results.case.pistons[name].stroke_setting for name in pumps)
                    if delivered / ROUNDING <= passed < most / ROUNDING:
                        note = "That is too little once the stroke is turned up: at full stroke it must pass {most}."
                        finding = finding.with_note(Message(note, most=Amount(most, "flow")))
                    findings.append(finding)
        yield max(findings, key=lambda finding: finding.excess)


def pump_flow(results: RunResults, name: str) -> float:
    """In a case with events, that at the highest speed which any of them reaches."""
    if not results.case.has_events:
        return float(results.of_piston(name)["flow_m3s"])
    piston = results.start.case.pistons[name]
    return piston.displacement * piston.delivered_share * piston.highest_share * highest_value(piston.speed) / tau
