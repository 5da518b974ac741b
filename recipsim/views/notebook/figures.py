"""Show a figure as its cell ends, as pyplot would, but without choosing a back end."""

import sys
from typing import Any

from matplotlib.figure import Figure

_waiting: list[Figure] = []


def _kernel_shell() -> Any:
    """IPython is never imported here: a notebook has done that. A terminal's shell has no kernel, and no pictures."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell if hasattr(shell, "kernel") else None


def show_as_the_cell_ends(figure: Figure) -> None:
    """Outside a notebook this does nothing."""
    if shell := _kernel_shell():
        if _show_waiting not in shell.events.callbacks["post_execute"]:
            shell.events.register("post_execute", _show_waiting)
        _waiting.append(figure)


def mark_as_shown(figure: Figure) -> None:
    if figure in _waiting:
        _waiting.remove(figure)


def _show_waiting() -> None:
    while _waiting:
        sys.modules["IPython.display"].display(_waiting.pop(0))
