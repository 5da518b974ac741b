"""The studies that the page shows in panels. Each has a lane of its name, and a panel in `static/panels.js`."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import recipsim
from recipsim.app.case_files import CaseFiles
from recipsim.formats.case_file import parse_setting
from recipsim.result import Progress, Result
from recipsim.system.case import Case
from recipsim.units.display import Display
from recipsim.views.charts.marks import Json
from recipsim.views.charts.menu import limit_charts, result_charts
from recipsim.views.findings import study_verdicts
from recipsim.views.review import label_of, limit_of, mended_outcome, value_of, verdict_of
from recipsim.views.terminal.studies import study_tables
from recipsim.views.terminal.tables import as_text
from recipsim.views.verdicts import speed_verdicts


class Question(NamedTuple):
    """`options` are the fields of the panel that are filled in, and its `upload` if it takes a file."""

    case: Case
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


def trace(question: Question) -> Json:
    options = dict(question.options)
    file = question.files.upload(options.pop("upload", ""))
    keys = dict(parse_setting(f"{key}={text}") for key, text in options.items())
    result = recipsim.compare(question.case, keys | {"file": str(file)}, progress=question.progress)
    figures = ["trace-diagram", "channel" if "channels" in result.summary["study"] else "trace"]
    return _of_a_study(result, question.show, figures)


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


# Each returns any of `verdicts`, `charts`, `tables` and `warnings`, which is all that a panel needs to show it.
STUDIES: tuple[Callable[[Question], Json], ...] = (limit, spectrum, trace, review)
