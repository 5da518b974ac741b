"""What `explain` returns: what is given, the steps in their sections, and how another model's answer compares."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from recipsim.frames.base import Frames, Tabled
from recipsim.frames.studies import working_frames
from recipsim.shown import Shown
from recipsim.summary import ComparedResult, GivenValue, WorkedStep, WorkingSummary
from recipsim.system.case import Case
from recipsim.working.measures import Measure
from recipsim.working.notation import TIE, Figures, Notation
from recipsim.working.terms import Reading, Symbol, Term

# A program may check the numbers of the JSON more closely than a reader does those on a page.
_IN_JSON = Figures(6)


class Given(NamedTuple):
    """`source` says where a value that the case does not state is from."""

    owner: str
    name: str
    symbol: Symbol
    source: str


class Step(NamedTuple):
    """The value of `symbol` is the solver's, and `formula` has been checked against it."""

    name: str
    symbol: Symbol
    formula: Term
    result: str | None = None
    note: str = ""


class Remark(NamedTuple):
    text: str
    is_bad: bool = False


class Section(NamedTuple):
    title: str
    entries: list[Step | Remark]


class Estimate(NamedTuple):
    """What the hand makes of a `result` that only a run in time has."""

    name: str
    result: str
    symbol: Symbol


class Difference(NamedTuple):
    """`result` is the other model's name for it."""

    name: str
    result: str
    measure: Measure
    by_hand: float
    by_model: float


class Comparison(NamedTuple):
    model: str
    differences: list[Difference]
    reasons: list[str]


@dataclass(frozen=True, eq=False, repr=False)
class Working(Shown, Tabled):
    """The hand calculation of a case. `summary` is what `recipsim explain --json` prints.

    `model` is the one whose laws the steps follow. A notebook shows the working typeset, in `units`.
    """

    case: Case
    model: str
    verdicts: list[Remark]
    given: list[Given]
    assumptions: list[str]
    sections: list[Section]
    comparison: Comparison | None
    warnings: list[str]
    units: str = "case"

    @cached_property
    def summary(self) -> WorkingSummary:
        entries = [(section.title, entry) for section in self.sections for entry in section.entries]
        summary: WorkingSummary = {
            "title": self.case.title,
            "model": self.model,
            "verdicts": [verdict.text for verdict in self.verdicts],
            "given": [_given(one) for one in self.given],
            "assumptions": self.assumptions,
            "steps": [_step(title, entry) for title, entry in entries if isinstance(entry, Step)],
            "remarks": [entry.text for _, entry in entries if isinstance(entry, Remark)],
            "comparison": None,
            "warnings": self.warnings,
        }
        if other := self.comparison:
            results = [_difference(one) for one in other.differences]
            summary["comparison"] = {"model": other.model, "results": results, "reasons": other.reasons}
        return summary

    def _frames(self) -> Frames:
        return working_frames(self.summary)


def _given(given: Given) -> GivenValue:
    symbol = given.symbol
    return {
        "of": given.owner,
        "name": given.name,
        "symbol": symbol.name,
        "value": symbol.value,
        "unit": symbol.measure.in_ascii,
        "source": given.source or "stated",
    }


def _step(section: str, step: Step) -> WorkedStep:
    symbol = step.symbol
    written: WorkedStep = {
        "section": section,
        "name": step.name,
        "symbol": symbol.name,
        "formula": Notation().write(step.formula).replace(TIE, " "),
        "numbers": Notation(_IN_JSON.enough_for(step.formula)).write(step.formula).replace(TIE, " "),
        "value": symbol.value,
        "unit": symbol.measure.in_ascii,
        "is_read": isinstance(step.formula, Reading),
        "note": step.note,
    }
    if step.result:
        written["result"] = step.result
    return written


def _difference(one: Difference) -> ComparedResult:
    return {
        "name": one.name,
        "result": one.result,
        "unit": one.measure.in_ascii,
        "by_hand": one.by_hand,
        "by_model": one.by_model,
    }
