"""The `recipsim` program. Each command imports what it needs, so that none waits for the others."""

import gc
import io
import logging
import sys
from typing import Annotated

import typer

from recipsim.cli import bench, convert, design, diagnose, example, explain, review, serve, simulate, studies
from recipsim.cli.exchange import PrintableLog, tell
from recipsim.cli.help import Command, Program
from recipsim.errors import InputError, SolveError
from recipsim.version import __version__

app = typer.Typer(
    cls=Program, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
for command in (
    simulate.run,
    explain.explain,
    serve.app,
    review.check,
    simulate.separation,
    review.npsh,
    studies.solve,
    studies.select,
    design.sweep,
    design.pulsation,
    design.size,
    design.compare,
    diagnose.diagnose,
    simulate.plot,
    simulate.report,
    example.example,
    bench.bench,
    convert.schema,
):
    app.command(cls=Command)(command)
app.command("import", cls=Command)(convert.import_network)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"recipsim {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    """Simulate pumps and their pipes. To begin: recipsim example"""


def execute(arguments: list[str] | None = None) -> int:
    """Run one command. The status is 0 for an answer, 2 for bad input and 1 for a failed solve."""
    try:
        app(arguments, prog_name="recipsim")
    except SystemExit as done:
        return int(done.code or 0)
    except InputError as error:
        tell(str(error))
        return 2
    except SolveError as error:
        tell(f"No answer: {error}")
        return 1
    return 0


def main() -> None:
    # Imports make a great many objects and no garbage; looking for it takes a fifth of a short run.
    gc.set_threshold(200_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    log = logging.getLogger("recipsim")
    handler = logging.StreamHandler()
    handler.setFormatter(PrintableLog())
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    status = execute()
    gc.freeze()
    sys.exit(status)
