"""What the page asks for, as plain data. Each answer is a public call, and the views of what that returns."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock

import numpy as np
import tomli_w

import recipsim
from recipsim.app import editing, form
from recipsim.app.adding import added
from recipsim.app.case_files import CaseFiles, PageRequest
from recipsim.app.draft import Draft, Tables
from recipsim.app.recordings import columns_of, places, reading_keys
from recipsim.app.studies import STUDIES, Question, said
from recipsim.errors import InputError, SolveError, reworded
from recipsim.formats.case_file import as_in_a_file, case_text
from recipsim.messages import Message
from recipsim.models.reciprocating.stroke import stroke_law
from recipsim.result import MARGIN_CURVES, Progress, Result, is_still_to_find
from recipsim.system.case import Case
from recipsim.system.preferred_units import display_for
from recipsim.units.display import Display
from recipsim.views.charts.marks import Json
from recipsim.views.charts.menu import OF_A_RUN, result_charts
from recipsim.views.figures.animation import turn_of
from recipsim.views.figures.menu import FIGURES, overview
from recipsim.views.sketch.drawing import drawing_of
from recipsim.views.sketch.parts import Plant, plant_of
from recipsim.views.terminal.summary import conditions_line, model_caveat, result_tables
from recipsim.views.terminal.tables import as_text
from recipsim.views.verdicts import verdicts

# One for each degree, set off from the dead centres, where the head jumps.
_FRAMES = np.arange(0.25, 360)
# Charts of one figure. All are drawn again whenever a slider moves.
_MOST_SUBJECTS = 3
# The page draws whole symbols, but a program may read the marker that the releases' route gave to each.
_MARKERS = {
    "pipe": "",
    "junction": ".",
    "tank": "s",
    "vessel": "h",
    "endless line": ">",
    **dict.fromkeys(("piston pump", "rotor pump"), "o"),
    **dict.fromkeys(("accumulator", "standpipe"), "H"),
    **dict.fromkeys(("valve", "check valve", "orifice", "loaded valve", "turbine"), "X"),
}
_Lane = Callable[[PageRequest, Progress], Json]


def problem(error: InputError | SolveError, show: Display | None = None) -> Json:
    """`key` is that of the field beside which it belongs. No path of the server's own is shown."""
    if isinstance(error, SolveError):
        words, key = Message("No answer: {cause}", cause=error.message), ""
    else:
        words = error.message_without_file
        key = f"{error.table}.{error.key}" if error.table else error.key
    return {"error": {"words": show.words(words) if show else words, "key": key}}


class Answers:
    """The methods in `lanes` take a request, and a function to tell of their progress."""

    def __init__(self, cases: CaseFiles) -> None:
        self._cases, self._drawing = cases, Lock()
        others = self.run, self.draft, self.open, self.add, self.remove, self.join, self.rename, self.curve
        self.lanes: dict[str, _Lane] = {lane.__name__: lane for lane in others}
        self.lanes |= dict.fromkeys(("trace-columns", "diagnosis-columns"), self.columns)
        self.lanes |= {study.__name__: partial(self._study, study) for study in STUDIES}

    def _study(self, study: Callable[[Question], Json], request: PageRequest, progress: Progress) -> Json:
        """What a study says on its way, or as it fails, is worded as its answer is."""
        case, show = self._read(request)
        options = {key: text for key, text in request.options.items() if text}

        def tell(doing: str, share: float) -> None:
            progress(show.words(doing), share)

        with reworded(show.words):
            return study(Question(case, request.units, show, options, self._cases, tell))

    def _read(self, request: PageRequest) -> tuple[Case, Display]:
        return (case := self._cases.case(request)), display_for(case, request.units)

    def open(self, request: PageRequest, _progress: Progress) -> Json:
        """An `upload`, an `example`, or else the file that the app was started with."""
        options = request.options
        upload = options.get("upload")
        found = self._cases.open_upload(upload) if upload else self._cases.open(options.get("example", ""))
        if isinstance(found, Draft):
            return {"document": found.tables, "notes": []}
        case = form.steadied(found)
        show = display_for(case, request.units)
        return {"document": case.document(), "notes": [show.words(note) for note in case.notes]}

    def draft(self, request: PageRequest, _progress: Progress) -> Json:
        """The sketch of a plant that need not be a whole case, and what it still needs."""
        draft = self._cases.draft(request)
        show = draft.display(request.units)
        needs = [need._asdict() | {"words": show.words(need.words)} for need in draft.needs()]
        return _sketch(draft.plant(show), show) | {"needs": needs}

    def add(self, request: PageRequest, _progress: Progress) -> Json:
        """`guessed` lists the keys that were filled in for the user."""
        kind, beside = (request.options.get(key, "") for key in ("type", "name"))
        draft = self._cases.draft(request)
        tables, name = added(draft, kind, beside, request.options.get("side") or "before")
        new = [one for one in tables if one not in draft.tables and one != "layout"]
        guessed = [f"{one}.{key}" for one in new for key in tables[one] if key != "type"]
        return self._edited(tables) | {"name": name, "guessed": guessed}

    def remove(self, request: PageRequest, _progress: Progress) -> Json:
        return self._edited(editing.removed(self._cases.draft(request), request.options.get("name", "")))

    def join(self, request: PageRequest, _progress: Progress) -> Json:
        name, side, node = (request.options.get(key, "") for key in ("name", "side", "to"))
        return self._edited(editing.joined(self._cases.draft(request), name, side, node)) | {"name": name}

    def rename(self, request: PageRequest, _progress: Progress) -> Json:
        name, new = request.options.get("name", ""), request.options.get("to", "").strip()
        return self._edited(editing.renamed(self._cases.draft(request), name, new)) | {"name": new}

    def curve(self, request: PageRequest, _progress: Progress) -> Json:
        """Gives a pump the curve in a `table` of text, which is read as a file would be."""
        name, notes, draft = request.options.get("name", ""), list[str](), self._cases.draft(request)
        curve = self._cases.read_curve(request.options.get("table", ""), notes)
        return self._edited(editing.with_curve(draft, name, curve)) | {"name": name, "notes": notes}

    def columns(self, request: PageRequest, _progress: Progress) -> Json:
        """Of an `upload`. Each panel asks in a lane of its own, so that neither stops the other."""
        file = self._cases.uploads.path(request.options.get("upload", ""))
        return {"columns": columns_of(reading_keys({"table": request.options.get("table", "")}, file))}

    def _edited(self, tables: Tables) -> Json:
        """An edit is refused if it leaves not even a draft."""
        return {"document": self._cases.draft(PageRequest(document=tables)).tables}

    def run(self, request: PageRequest, progress: Progress) -> Json:
        """A case that is valid is described, even if it has no answer.

        The charts of several rotodynamic pumps take many steady runs, so an answer to a `slider` leaves them out.
        """
        case, show = self._read(request)
        about: Json = {"document": case.document(), "sliders": form.sliders(case), "places": places(case)}
        about |= {"pistons": list(case.pistons), "pumps": [*case.pistons, *case.rotodynamic_pumps], "bare": _bare(case)}
        try:
            result = self._cases.last_run = recipsim.run(case, progress=progress)
            if (
                request.options.get("slider")
                and len(case.rotodynamic_pumps) > 1
                and result.summary["model"] == "steady"
            ):
                result = replace(result, curves={})
            else:
                about |= _charts_of_a_run(result, show, request.figures)
            return about | _words_of_a_run(result, show) | _sketch(plant_of(case, show), show, result)
        except (InputError, SolveError) as error:
            if isinstance(error, InputError) and error.key == "layout":
                about["needs"] = [need._asdict() for need in Draft(about["document"]).dead_ends()]
            return about | problem(error, show) | _sketch(plant_of(case, show), show)

    def download(self, kind: str, request: PageRequest, progress: Progress) -> bytes:
        """A `draft` is the case file, whole or not. The report holds the review, if that was of this very case."""
        if kind == "draft":
            try:
                return case_text(self._cases.case(request)).encode()
            except InputError:
                return tomli_w.dumps(as_in_a_file(self._cases.tables(request))).encode()
        case = self._cases.case(request)
        if kind == "toml":
            return case_text(case).encode()
        if kind == "html":
            reviewed = self._cases.reviewed
            result = reviewed if reviewed and reviewed.case == case else recipsim.run(case, progress=progress)
            # The case lives in the page, so only the page knows what its file is called.
            result = replace(result, case=replace(result.case, source=request.options.get("file", "")))
            with self._drawing:  # Matplotlib's styles are global
                return recipsim.report(result, units=request.units).encode()
        with TemporaryDirectory(dir=self._cases.scratch) as folder:
            recipsim.run(case, output=(path := Path(folder, "result.h5")), progress=progress)
            return path.read_bytes()


def _bare(case: Case) -> list[tuple[str, str]]:
    """Each side of the first reciprocating pump that has no vessel."""
    return [
        (name, side)
        for name in list(case.pistons)[:1]
        for side, node in zip(("before", "after"), case.network.ends[name], strict=True)
        if node not in case.vessels
    ]


def _sketch(plant: Plant, show: Display, result: Result | None = None) -> Json:
    """`sketch` holds the components, and `backdrop` the rest."""
    if not plant.parts:
        return {"sketch": [], "backdrop": None}
    symbols, lines, words, frame = drawing_of(plant, show, result)
    sketch = [one._asdict() | {"marker": _MARKERS.get(plant.symbol_of(one.name), "^")} for one in symbols]
    return {"sketch": sketch, "backdrop": {"lines": lines, "words": words, "frame": frame}}


def _words_of_a_run(result: Result, show: Display) -> Json:
    return said(verdicts(result, show), result.summary["warnings"], show) | {
        "model": result.summary["model"],
        "ignored": form.ignored(result),
        "caveat": model_caveat(result),
        "conditions": conditions_line(result.case, show),
        "tables": as_text(result_tables(result, show)),
    }


def _charts_of_a_run(result: Result, show: Display, wishes: dict[str, bool]) -> Json:
    usual, offered = {name for name, _ in overview(result)}, {}
    # A slider must not wait for the search for the speed limit, which has a study of its own.
    needs_a_search = is_still_to_find(result.summary["separation"].get("speed_limit"))
    for name, label in OF_A_RUN.items():
        if FIGURES[name].subjects(result) and not (name == "margin" and needs_a_search):
            offered[name] = {"label": label, "is_shown": wishes.get(name, name in usual and name != "map")}
    drawn, shown = result, [name for name, figure in offered.items() if figure["is_shown"]]
    if textbook := [name for name in result.curves if name.partition(".")[2].startswith("textbook_")]:
        offered["textbook"] = {"label": "Textbook diagram beneath", "is_shown": wishes.get("textbook", True)}
        if not offered["textbook"]["is_shown"]:
            kept = result.curves.keys() - {*textbook, *(MARGIN_CURVES if needs_a_search else ())}
            drawn = replace(result, curves={name: result.curves[name] for name in kept})
    return {
        "figures": offered,
        "charts": result_charts(drawn, show, shown, _MOST_SUBJECTS),
        "turn": _turn(result, show) if "indicator" in shown else None,
    }


def _turn(result: Result, show: Display) -> Json | None:
    """At each degree, just after the jump that a dead centre has."""
    if not (turn := turn_of(result, show)) or np.ptp(turn.angles) < 300:
        return None
    travel, head, *lifts = (np.interp(_FRAMES, turn.angles, one).round(4).tolist() for one in (*turn[1:3], *turn.lifts))
    units = {"travel_unit": show.size.label, "head_unit": show.head.label}
    pump = result.case.pistons[FIGURES["indicator"].subjects(result)[0]]
    law = stroke_law(pump)
    drive = {"is_lift": pump.acting == "lift", "is_cam": law.points is not None, "has_lost_motion": law.stop < inf}
    sizes = {"rod": turn.rod, "stroke": 2 * law.radius / show.size.size}
    return {"travel": travel, "head": head, "lifts": lifts} | drive | sizes | units
