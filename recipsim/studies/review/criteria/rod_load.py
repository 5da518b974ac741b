"""The load in a pump's rods is within the maker's rating."""

from collections.abc import Iterable, Iterator

from recipsim.hydraulics.basics import circle_area
from recipsim.kernels.crank import DELIVERY
from recipsim.messages import Amount, Message, joined
from recipsim.models.reciprocating.lines import follow_line
from recipsim.models.reciprocating.stroke import stroke_law
from recipsim.studies.review.criteria.base import (
    AskedLimits,
    Criterion,
    unresolved,
)
from recipsim.studies.review.criteria.relief_notes import relief_head, with_relief_note
from recipsim.studies.review.findings import Finding, at_most, not_known, nothing_to_judge
from recipsim.studies.review.remedies import pump, vessels
from recipsim.studies.review.run_results import RunResults
from recipsim.system.case import Case
from recipsim.system.schedule import highest_value

# In kg/m³. A rod is seldom of anything heavier.
_STEEL = 7850.0


class RodLoad(Criterion):
    name = "rod_load"
    title = "rod load"
    rank = 220
    quantity = "force"
    is_least = False
    source = "the maker's rating"
    is_confirmed = True
    duties = "all"
    remedies = (vessels.dampener, pump.larger_frame)

    @classmethod
    def subjects(cls, case: Case, asked: AskedLimits) -> Iterable[str]:
        return case.pistons

    def measure(self, results: RunResults) -> Iterator[Finding]:
        case, name, found = results.case, self.subject, results.of_piston(self.subject)
        piston, loads = case.pistons[name], (found["rod_compression_max_n"], found["rod_tension_max_n"])
        if loads[0] is None or loads[1] is None:
            yield not_known(unresolved(name), name) if piston.rod_rating else nothing_to_judge(unresolved(name), name)
            return
        added = results.added_by_others(name, "outlet", "max") * case.conditions.specific_weight
        load = max(loads[0], loads[1]) + added * max(piston.chamber_areas)
        if piston.rod_rating:
            finding = at_most(name, load, piston.rod_rating, DELIVERY)
            if (head := relief_head(results, name)) is not None:
                relieving = head * case.conditions.specific_weight * max(piston.chamber_areas)
                finding = with_relief_note(finding, relieving, "force")
            yield _with_its_own_weight(finding, case, name) if piston.acting == "lift" else finding
        else:
            yield nothing_to_judge(f"No rating is stated. Give {name}.rod_rating.", name, load)


def _with_its_own_weight(finding: Finding, case: Case, name: str) -> Finding:
    """A bucket's rod reaches the top of the delivery line. A pass must hold with a solid steel one hanging from it."""
    piston, line = case.pistons[name], follow_line(case, case.network.ends[name].outlet, name)
    if not piston.piston_rod:
        return finding.unsure(f"This leaves out the rod's own weight. State {name}.piston_rod.")
    length = max(case.network.elevations[node] for node in line.nodes) - piston.elevation
    law = stroke_law(piston)
    acceleration = law.radius * (law.sharpness + law.rod_ratio) * highest_value(piston.speed) ** 2
    own = _STEEL * circle_area(piston.piston_rod) * length * (case.conditions.gravity + acceleration)
    note = Message(
        "This is the liquid's load. The weight and inertia of {length} of steel rod add {own} at its top.",
        length=Amount(length, "length"),
        own=Amount(own, "force"),
    )
    note = joined([note, finding.note], " ") if finding.note else note
    finding = finding.with_note(note)
    return finding.unsure(note) if (finding.value or 0.0) + own > (finding.limit or 0.0) else finding
