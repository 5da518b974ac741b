"""From the command line to a case, and from a summary to the two output streams."""

import json
import logging
import os
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import recipsim
from recipsim.errors import InputError, Stopped, printable, reworded

if TYPE_CHECKING:
    from functools import partial

    from recipsim.result import Result
    from recipsim.system.case import Case
    from recipsim.units.display import Display


def load_case(path: Path, settings: list[str] | None) -> "Case":
    from recipsim.formats.case_file import parse_setting
    from recipsim.formats.sources import load

    return load(path, dict(map(parse_setting, settings or ())))


def check_picture(picture: Path | None, figure: str | None, output: Path | None) -> None:
    """Refuse a figure that could not be drawn, before the work."""
    if figure and not picture:
        raise InputError("--figure chooses what --plot draws. Add, for example, --plot figure.png.")
    if picture:
        from recipsim.views.figures.sheet import check_request

        check_request(picture, figure)
        if output and output.resolve() == picture.resolve():
            raise InputError("-o and --plot name the same file. Give each its own.", file=str(output))


def check_page(page: Path | None) -> None:
    """Refuse a report that could not be written, before the work."""
    if page:
        from recipsim.formats.output import check_writable

        if page.suffix.lower() not in (".html", ".htm"):
            raise InputError("a report's name must end in .html.", file=str(page))
        check_writable(page)


@contextmanager
def progress_bar(units: "Display | None" = None) -> Iterator[Callable[[str, float], None]]:
    """A bar on standard error, once the work has lasted a second. Where that is no terminal, a line now and then.

    What a study says on its way, or as it fails, is put into these units.
    """

    def worded(text: str) -> str:
        return units.words(text) if units else text

    due, bar, task = time.monotonic() + (1 if sys.stderr.isatty() else 10), None, None
    with ExitStack() as stack, reworded(worded):

        def show(doing: str, share: float) -> None:
            nonlocal due, bar, task
            doing = printable(worded(doing))
            if bar and task is not None:
                bar.update(task, description=doing, completed=share)
            elif time.monotonic() > due and sys.stderr.isatty():
                from recipsim.views.terminal.progress import new_progress

                bar = stack.enter_context(new_progress())
                task = bar.add_task(doing, total=1)
            elif time.monotonic() > due:
                due = time.monotonic() + 10
                tell(f"{doing}: {share:.0%}")

        try:
            yield show
        except Stopped as stopped:
            stack.close()
            tell(worded(stopped.args[0]))
            raise


def display(case: "Case | None", units: str) -> "Display":
    """Call it before the work, so that a wrong unit is refused at once."""
    from recipsim.system.preferred_units import display_for

    return display_for(case, units)


def answer(summary: Mapping[str, Any], as_json: bool, units: "Display", show: Callable[[], None]) -> None:
    try:
        if as_json:
            print(json.dumps(summary, indent=2, allow_nan=False))
        else:
            show()
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        # Python would try the failed output once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise InputError(f"the answer cannot be written: {error.strerror}.", file="standard output") from None
    for warning in summary["warnings"]:
        tell(f"Warning: {warning if as_json else units.words(warning)}")


def conduct(
    study: "partial[Result]",
    output: Path | None,
    picture: Path | None,
    units: str,
    as_json: bool,
    write_more: "Callable[[Result], list[Path | None]]" = lambda _result: [],
) -> "Result":
    """The case is the first argument of the study. `write_more` returns the files that it wrote."""
    shown = display(study.args[0], units)
    check_picture(picture, None, output)
    with progress_bar(shown) as progress:
        result = study(output=output, progress=progress)
    if picture:
        recipsim.plot(result, picture, units=units)
    others = write_more(result)

    def show() -> None:
        from recipsim.views.terminal.summary import show_study

        show_study(result, shown)

    answer(result.summary, as_json, shown, show)
    tell_written(output, picture, *others)
    return result


def tell_written(*paths: Path | None) -> None:
    for path in filter(None, paths):
        tell(f"Wrote {path}")


def tell(message: str) -> None:
    """One line on standard error."""
    print(printable(message), file=sys.stderr)


class PrintableLog(logging.Formatter):
    """A message may quote a user's text. Only a traceback has lines of its own."""

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        return "\n".join(map(printable, text.split("\n"))) if record.exc_info else printable(text)
