"""Where cases come from: a case file, a result file, or the examples that ship with the package."""

import os
from collections.abc import Mapping
from pathlib import Path

from recipsim.errors import InputError, suggestion
from recipsim.formats.case_file import read_case
from recipsim.formats.hdf5 import is_hdf5, load_run, opened, stored_case
from recipsim.formats.output import PathLike
from recipsim.formats.sweep_file import load_sweep
from recipsim.result import Result, Sweep
from recipsim.system.case import Case


def load(path: PathLike, changes: Mapping[str, object] | None = None) -> Case:
    """Read a case file, or the case stored in a result file. `changes` are as for `Case.replace`."""
    path = _as_path(path, "a case")
    return (stored_case if path.is_file() and is_hdf5(path) else read_case)(path, changes or {})


def load_result(path: PathLike) -> Result | Sweep:
    """Read the file of a run or of a sweep. One that was stopped opens too, with `complete` false."""
    with opened(_as_path(path, "a result")) as file:
        is_sweep = "sweep" in file
    return load_sweep(path) if is_sweep else load_run(path)


def _as_path(given: PathLike, wanted: str) -> Path:
    """In a notebook it is easy to hand a call the answer of another."""
    if not isinstance(given, str | os.PathLike):
        raise TypeError(f"this call needs {wanted} or the path of its file, and cannot take a {type(given).__name__}.")
    return Path(given)


def as_case(case: Case | PathLike) -> Case:
    return case if isinstance(case, Case) else load(case)


def examples() -> dict[str, Path]:
    """The example cases, tables and notebook, by name."""
    package = Path(__file__).parents[1]
    # A wheel carries configs/ inside the package; a checkout has it beside the package.
    folder = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return {path.stem: path for path in sorted(folder.iterdir()) if path.suffix in (".toml", ".csv", ".ipynb")}


def example_path(name: str) -> Path:
    known = examples()
    if (stem := Path(name).stem) not in known:
        raise InputError(f'there is no example "{name}". {suggestion(stem, known)}')
    return known[stem]
