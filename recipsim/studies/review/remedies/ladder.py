"""A remedy, the ladder of its sizes, and the failing design from which it starts."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from recipsim.errors import in_words
from recipsim.kernels.crank import DELIVERY
from recipsim.models.reciprocating.lines import sides_of
from recipsim.models.transient.start import Start
from recipsim.studies.base.duties import Design, duties_of
from recipsim.studies.base.uncertainty import zones_of
from recipsim.studies.review.findings import Finding, Line, Review
from recipsim.system.case import Case
from recipsim.system.preferred_units import display_for

Wording = Callable[[Case], str]
"""Words that depend on later remedies, and so are made from the case that has them all."""


class Remedy(NamedTuple):
    """A later remedy of the same `kind` replaces an earlier one, so its `words` say all that it changes."""

    kind: str
    words: str | Wording
    design: Design

    def words_in(self, mended: Case) -> str:
        return self.words if isinstance(self.words, str) else self.words(mended)


class Ladder(NamedTuple):
    """The sizes of one remedy, mildest first, and the one that is `likely` to be the first that works.

    A ladder that is a last resort starts from its top, so that one trial shows if it is no use.
    If it `is_ordered`, every step above one that works is taken to work. One that `smooths` eases every swing on its
    side, about as one over the step, and so is sized for all the lines of that side at once.
    """

    steps: Sequence[float]
    build: Callable[[float], Remedy]
    likely: float = 0.0
    is_ordered: bool = True
    smooths: bool = False


class FailingDesign:
    """A design with its review, one line of which is to be mended. `stated` is its case before any remedy."""

    def __init__(self, design: Design, review: Review, line: Line, stated: Case, model: str) -> None:
        self.design, self.review, self.line, self.stated, self.model = design, review, line, stated, model
        self.case = design.case
        self.show = display_for(stated)
        self._zones = zones_of(self.case)
        self.subject = line.criterion.subject
        self.finding = line.worst_place

    def remedy(self, kind: str, words: str | Wording, case: Case) -> Remedy:
        return Remedy(kind, words, self.design._replace(case=case))

    @cached_property
    def sides(self) -> dict[str, int]:
        return sides_of(self.case, self.case.pistons or self.case.rotodynamic_pumps)

    @property
    def side(self) -> int:
        return self.side_of(self.finding)

    def side_of(self, finding: Finding) -> int:
        return self.sides.get(finding.component or "", DELIVERY) if finding.side is None else finding.side

    def near(self, finding: Finding) -> set[str]:
        """The nodes and links that ring together with a finding's place, or all if it has none."""
        place = finding.component and finding.component.partition(".")[0]
        if place in self.case.pistons:
            place = self.case.network.ends[place][self.side_of(finding)]
        zones = [zone.members for zone in self._zones if place in zone.members]
        if zones or place in self.case.network.elevations:
            return zones[0] if zones else {str(place)}
        return {*self.case.network.elevations, *self.case.links}

    @cached_property
    def pumps(self) -> list[str]:
        """Those that work at the failing place, on its side: the reciprocating ones, if there are any."""
        near, ends = self.near(self.finding), self.case.network.ends
        pistons = [name for name in self.case.pistons if ends[name][self.side] in near]
        return pistons or [name for name in self.case.rotodynamic_pumps if name in near]

    @property
    def pipes(self) -> list[str]:
        """Those of the failing place, on its side."""
        near = self.near(self.finding)
        return [name for name in self.case.pipes if name in near and self.sides.get(name, DELIVERY) == self.side]

    @cached_property
    def running(self) -> list[Start]:
        """The steady state of each duty."""
        cases = [duty.case for duty in duties_of(self.design) if not duty.case.has_events]
        return [Start(case, "rigid") for case in cases or [self.case]]

    def pressures(self, node: str) -> list[float]:
        """The mean gauge pressure at a node, in each duty."""
        if len(simulated := self.review.mean_pressures.get(node, [])) >= len(self.running):
            return simulated
        return [
            (start.head(node) - start.case.network.elevations[node]) * start.case.conditions.specific_weight
            for start in self.running
        ]

    def is_at_the_failure(self, place: Finding) -> bool:
        """Whether a finding is on the failing side of the failing pumps, or has no place."""
        if not place.component or place.component.partition(".")[0] not in {*self.sides, *self.case.pistons}:
            return place.side in (None, self.side)
        return self.side_of(place) == self.side and not self.near(place).isdisjoint(self.near(self.finding))

    def excess_of_swings(self, review: Review) -> float | None:
        """The worst share by which the pulsation on the failing side passes its limits."""
        places = review.places("pulsation", "resonance")
        return max((one.excess for one in places if one.excess >= -1 and self.is_at_the_failure(one)), default=None)

    @property
    def swing_excess(self) -> float:
        return self.excess_of_swings(self.review) or 0.0

    def is_new(self, name: str) -> bool:
        return name not in self.stated.components


Way = Callable[[FailingDesign], Ladder | None]
"""A kind of remedy. It gives nothing if it does not suit the design."""


def quoted(names: Iterable[str]) -> str:
    return in_words(f'"{name}"' for name in names)
