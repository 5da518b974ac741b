"""Where cases come from: a case file, a result file, or the examples that ship with the package."""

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
    path = Path(path)
    return (stored_case if path.is_file() and is_hdf5(path) else read_case)(path, changes or {})


def load_result(path: PathLike) -> Result | Sweep:
    """Read the file of a run or of a sweep. One that was stopped opens too, with `complete` false."""
    with opened(Path(path)) as file:
        is_sweep = "sweep" in file
    return load_sweep(path) if is_sweep else load_run(path)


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
