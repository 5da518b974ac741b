"""The studies that the page shows in panels. Each has a lane of its name, and a panel in `static/panels.js`."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import recipsim
from recipsim.app.case_files import CaseFiles
from recipsim.app.markup import nodes_of
from recipsim.app.recordings import reading_keys, sensed_pump
from recipsim.errors import InputError, located
from recipsim.result import Progress, Result
from recipsim.system.case import Case
from recipsim.units.display import Display
from recipsim.views.charts.marks import Json
from recipsim.views.charts.menu import limit_charts, result_charts
from recipsim.views.findings import study_verdicts
from recipsim.views.report.working import working_html
from recipsim.views.review import label_of, limit_of, mended_outcome, value_of, verdict_of
from recipsim.views.terminal.studies import study_tables
from recipsim.views.terminal.tables import as_text
from recipsim.views.verdicts import speed_verdicts

_NOT_FOR_THE_READER = ("upload", "upload_name", "baseline", "baseline_name", "pump")


class Question(NamedTuple):
    """`options` are the fields of the panel that are filled in, and its `upload` if it takes a file."""

    case: Case
    units: str
    show: Display
    options: dict[str, str]
    files: CaseFiles
    progress: Progress


def said(sentences: Iterable[tuple[str, bool]], warnings: Iterable[str], show: Display) -> Json:
    return {"verdicts": list(sentences), "warnings": [show.words(text) for text in warnings]}


def limit(question: Question) -> Json:
    case, show = question.case, question.show
    found = recipsim.separation_speed(case, pump=next(iter(case.pistons), None), progress=question.progress)
    words = said(speed_verdicts(found.summary, case, show), found.summary["warnings"], show)
    return words | {"charts": limit_charts(found, show)}


def spectrum(question: Question) -> Json:
    case = question.case
    result = recipsim.pulsation(case, pump=next(iter(case.pistons), None), progress=question.progress)
    return _of_a_study(result, question.show, ["spectrum"])


def working(question: Question) -> Json:
    """The run that the page shows is not repeated."""
    last = question.files.last_run
    subject = last if last and last.case == question.case else question.case
    found = recipsim.explain(subject, pump=question.options.get("pump"), progress=question.progress)
    return {"typeset": nodes_of(working_html(found, question.units))}


def trace(question: Question) -> Json:
    result = recipsim.compare(question.case, _recording(question), pump=_pump(question), progress=question.progress)
    figures = ["trace-diagram", "channel" if "channels" in result.summary["study"] else "trace"]
    return _of_a_study(result, question.show, figures)


def diagnosis(question: Question) -> Json:
    keys = _recording(question)
    if not keys.get("channels"):
        raise InputError("Give at least one column its place: a chamber, a flange or another place on the lines.")
    with located(key="baseline"):
        baseline = question.files.uploads.path(key) if (key := question.options.get("baseline")) else None
    try:
        result = recipsim.diagnose(
            question.case, keys, baseline=baseline, pump=_pump(question), progress=question.progress
        )
    except InputError as error:
        # The page shows no paths, so it must be told which of the two files is meant.
        if baseline and error.file in {str(baseline), baseline.name} - {Path(keys["file"]).name}:
            error.key = "baseline"
        raise
    return _of_a_study(result, question.show, ["diagnosis"])


def _recording(question: Question) -> Json:
    options = {key: text for key, text in question.options.items() if key not in _NOT_FOR_THE_READER}
    return reading_keys(options, question.files.uploads.path(question.options.get("upload", "")))


def _pump(question: Question) -> str | None:
    return question.options.get("pump") or sensed_pump(question.case, question.options)


def review(question: Question) -> Json:
    """With each check in brief, and the case that its remedies would give."""
    case, show, options = question.case, question.show, question.options
    result = recipsim.check(
        case, speeds=options.get("speeds"), pulsation=options.get("pulsation"), progress=question.progress
    )
    question.files.reviewed = result
    study = result.summary["study"]
    checks = [
        {
            "label": label_of(one),
            "verdict": verdict_of(one),
            "value": value_of(one, show),
            "limit": limit_of(one, show),
            "note": show.words(one["note"]),
        }
        for one in study["checks"]
    ]
    answer = _of_a_study(result, show, []) | {"checks": checks, "mended": None}
    if mended := study["mended"]:
        answer["mended"] = case.replace(mended["changes"]).document()
        answer["remedies"] = [show.words(words) for words in mended["remedies"]]
        answer["outcome"] = mended_outcome(mended)
    return answer


def _of_a_study(result: Result, show: Display, figures: list[str]) -> Json:
    study = result.summary["study"]
    words = said(study_verdicts(study, show), result.summary["warnings"], show)
    return words | {"tables": as_text(study_tables(study, show)), "charts": result_charts(result, show, figures)}


# Each returns any of `verdicts`, `charts`, `tables`, `warnings` and `typeset`, which is all that a panel needs.
STUDIES: tuple[Callable[[Question], Json], ...] = (working, limit, spectrum, trace, diagnosis, review)
