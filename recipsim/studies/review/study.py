"""The whole review of a design."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count

from recipsim.errors import InputError, located
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.result import Progress, Result
from recipsim.studies.base.duties import Design, read_range_of_speeds, read_ranges
from recipsim.studies.base.progress import StudyProgress
from recipsim.studies.base.pump_cases import named_pump, periodic_case
from recipsim.studies.base.storing import prepare, with_study
from recipsim.studies.base.swing import read_pulsation
from recipsim.studies.review.criteria.base import AskedLimits
from recipsim.studies.review.edits import differences, listed_changes
from recipsim.studies.review.findings import NOT_CHECKED, Line, Review
from recipsim.studies.review.mending import Mended, Mender
from recipsim.studies.review.reviewer import Reviewer
from recipsim.summary import Check, CheckStudy
from recipsim.system.case import Case
from recipsim.units.quantity import read_pressure

_UNITS = {
    "head": "m",
    "length": "m",
    "pressure": "Pa",
    "share": "",
    "angle": "deg",
    "velocity": "m/s",
    "flow": "m^3/s",
    "power": "W",
    "force": "N",
}
# A review that passes takes about this many runs, and the bar is then half full.
_USUAL_RUNS = 30


def check(
    case: Case | PathLike,
    *,
    speeds: object = None,
    over: Mapping[str, object] | None = None,
    pulsation: object = None,
    lowest: object = None,
    remedies: bool = True,
    model: str | None = None,
    pump: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
) -> Result:
    """The run of the case as it is stated, with its review under "study".

    `speeds` is a list or "FROM:TO[:COUNT]". `over` gives other keys a range, as in {"sump.level": "-2 m:1 m"}.
    `pulsation` is a limit on the swing in the delivery pipes, and `lowest` one on the gauge pressure in every pipe.
    Without `remedies`, failures are not mended.
    """
    case = as_case(case)
    shorter = "Fewer speeds or ranges, or no remedies, would shorten it."
    with located(file=case.source), StudyProgress(progress, shorter) as tell:
        model = prepare(case, model or "elastic", "elastic", output)
        design = _design(case, speeds, {} if over is None else over, pump, has_a_swing=pulsation is not None)
        runs, doing = count(1), "Reviewing"

        def on_trial() -> None:
            done = next(runs)
            tell(doing, done / (done + _USUAL_RUNS))

        with Reviewer(model, _asked_limits(case, pulsation, lowest), on_trial) as reviewer:
            result = reviewer.show(case if case.has_events else periodic_case(case))
            review = reviewer.review(design)
            doing = "Trying remedies"
            mended = Mender(reviewer, design, review).mend() if remedies else None
    return with_study(replace(result, case=case), _study(design, review, mended, remedies), {}, [], output)


def _design(case: Case, speeds: object, over: Mapping[str, object], pump: str | None, *, has_a_swing: bool) -> Design:
    if not case.pistons and (speeds or has_a_swing or pump):
        raise InputError("speeds, pulsation and pump are for a reciprocating pump, and the case has none.")
    if case.pistons:
        pump = named_pump(case, pump or (None if speeds else next(iter(case.pistons))))
    return Design(case, pump, read_range_of_speeds(speeds), read_ranges(case, over))


def _asked_limits(case: Case, pulsation: object, lowest: object) -> AskedLimits:
    asked = AskedLimits(None if pulsation is None else read_pulsation(pulsation, case.conditions))
    if lowest is None:
        return asked
    with located(key="lowest"):
        head = case.conditions.head(read_pressure(lowest, "bar"))
    return asked._replace(lowest_pressure=head * case.conditions.specific_weight)


def _study(design: Design, review: Review, mended: Mended | None, has_sought_remedies: bool) -> CheckStudy:
    study: CheckStudy = {
        "kind": "check",
        "passes": review.passes,
        "is_complete": all(line.finding.verdict != NOT_CHECKED for line in review.lines.values()),
        "speeds_rpm": review.rpms,
        "duties": review.duties,
        "uncertain_keys": review.uncertain_keys,
        "checks": [_check(design, line, mended) for line in review.lines.values()],
        "spectra": review.spectra,
        "has_sought_remedies": has_sought_remedies,
        "mended": None,
    }
    if mended:
        study["mended"] = {
            "passes": mended.review.passes,
            "remedies": list(mended.steps.values()),
            "changes": differences(design.case, mended.design.case),
            "listed": listed_changes(design.case, mended.design.case),
            "checks": [_check(design, line, None) for line in mended.review.lines.values()],
            "spectra": mended.review.spectra,
        }
    return study


def _check(design: Design, line: Line, mended: Mended | None) -> Check:
    criterion, finding, condition = line.criterion, line.finding, line.condition
    check: Check = {
        "criterion": criterion.name,
        "name": criterion.title,
        "subject": criterion.subject,
        "component": finding.component,
        "value": finding.value,
        "limit": finding.limit,
        "is_least": criterion.is_least if finding.is_least is None else finding.is_least,
        "quantity": criterion.quantity,
        "unit": _UNITS[criterion.quantity],
        "source": criterion.source,
        "is_confirmed": criterion.is_confirmed,
        "verdict": finding.verdict,
        "note": finding.note,
        "blocks": finding.blocks,
        "speed_rpm": condition.rpm(design.pump) if condition else None,
        "duty": ", ".join(condition.duty.words) if condition else "",
        "turns_on": list(line.turns_on),
        "remedy": None,
        "mended_value": None,
    }
    if mended and line.needs_remedy and (kind := mended.cures.get(criterion.key)):
        after = mended.review.lines.get(criterion.key)
        if not (after and after.finding.stops_a_pass):
            check["remedy"], check["mended_value"] = mended.steps[kind], after.finding.value if after else None
    return check
