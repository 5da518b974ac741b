"""Result files, in HDF5. docs/reference/hdf5.md describes the layout."""

import json
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

from recipsim.errors import InputError
from recipsim.formats.output import PathLike, check_room, drafted, explained
from recipsim.formats.series_file import SeriesWriter, read_series
from recipsim.formats.stored_case import case_attributes, read_stored_case
from recipsim.formats.stored_messages import restore_summary, summary_records
from recipsim.formats.text import read_bytes
from recipsim.result import Arrays, Result
from recipsim.result_units import unit_of
from recipsim.summary import Summary
from recipsim.system.case import Case
from recipsim.version import __version__

# Raised with each change of the layout. Format 2 keeps the case in SI beside its typed form.
FORMAT_VERSION = 2
# That is 16 MB. A larger result is read one series at a time, as each is asked for.
MOST_VALUES_IN_MEMORY = 2_000_000
# In bytes: an ample allowance for a dataset's header and index, in the check for room on the disk.
DATASET_OVERHEAD = 8192
# A network's many short series are slow to read at once, too.
_VALUES_AN_OPENING = 200


class StoredSeries(Mapping[str, NDArray[np.float64]]):
    """The series of a large result or, with a shape, the results of a sweep: each read from its file when asked for."""

    def __init__(self, path: Path, run_id: str, names: list[str], samples: int, shape: tuple[int, ...] = ()) -> None:
        self._shape = shape
        self._path, self._run_id, self._names, self._samples = path.resolve(), run_id, dict.fromkeys(names), samples

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        if name not in self._names:
            raise KeyError(name)
        with opened(self._path) as file:
            if file.attrs["run_id"] != self._run_id:
                raise InputError("another run has replaced this file, so its series are gone.", file=str(self._path))
            if self._shape:
                return np.asarray(file[f"sweep/results/{name}"][:].reshape(self._shape))
            return read_series(file, name)[: self._samples]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class ResultWriter:
    """Appends blocks of time series to an open file, which is readable after each."""

    def __init__(self, file: h5py.File, case: Mapping[str, str], target: Path) -> None:
        self._file, self._target, self._series = file, target, SeriesWriter(file)
        file.attrs.update(format_version=FORMAT_VERSION, recipsim_version=__version__, run_id=secrets.token_hex(8))
        file.attrs.update(case, complete=0)
        file.flush()

    def append(self, time: NDArray[np.float64], series: Arrays) -> None:
        check_room(Path(self._file.filename), _room_for(series))
        self._series.append(time, series)
        self._file.flush()

    def finish(self, summary: Summary, curves: Arrays) -> None:
        text, messages = json.dumps(summary, allow_nan=False), summary_records(summary)
        check_room(Path(self._file.filename), _room_for(curves) + len(text) + len(messages))
        for name, values in curves.items():
            dataset = self._file.create_dataset(f"curves/{name.replace('.', '/')}", data=values)
            dataset.attrs["units"] = unit_of(name)
        self._file.attrs.update(summary=text, messages=messages, complete=1)

    def stored(self) -> tuple[NDArray[np.float64], StoredSeries]:
        """The time, and the series as they can be read once the file has its final name."""
        series = StoredSeries(self._target, self._file.attrs["run_id"], self._series.names, self._series.samples)
        return self._file["time"][:], series


def _room_for(arrays: Arrays) -> int:
    return sum(2 * values.nbytes + DATASET_OVERHEAD for values in arrays.values())


def check_replaceable(target: Path) -> None:
    """Only an empty file may be replaced, or one that shows itself to be a result that this recipsim can read."""
    with explained(target):
        if not (target.is_file() and target.stat().st_size):
            return
        remedy = "Choose another name." if target.suffix == ".h5" else "End the name in .h5."
        if not is_hdf5(target):
            raise InputError(f"this is not a result file, so it is left alone. {remedy}", file=str(target))
    try:
        with h5py.File(target, "r") as file:
            stranger = _stranger(file)
    except (OSError, KeyError, RuntimeError):
        stranger = "this file cannot be read: another program has it open, or it is damaged."
    if stranger:
        raise InputError(f"{stranger} It is left alone: choose another name.", file=str(target))


def check_still_replaceable(target: Path, draft: Path) -> None:
    """Another file may have taken the name during a long run. The finished draft is then kept beside it."""
    try:
        check_replaceable(target)
    except InputError as error:
        kept = draft.replace(draft.with_suffix(f".{secrets.token_hex(2)}.h5"))
        raise InputError(f"{error.problem} The result is in {kept}.", file=error.file) from None


def _stranger(file: h5py.File) -> str | None:
    if "recipsim_version" not in file.attrs or not isinstance(version := file.attrs.get("format_version"), np.integer):
        return "this HDF5 file was not written by recipsim."
    if version > FORMAT_VERSION:
        return f"this has format {version}; this recipsim reads up to {FORMAT_VERSION}. Upgrade it."
    return None


@contextmanager
def result_writer(target: Path, case: Case) -> Iterator[ResultWriter]:
    check_replaceable(target)
    with drafted(target, is_kept_if_stopped=True) as draft:
        attributes = case_attributes(case)
        check_room(draft, sum(map(len, attributes.values())))
        with h5py.File(draft, "w") as file:
            yield ResultWriter(file, attributes, target)
        check_still_replaceable(target, draft)


def is_hdf5(path: Path) -> bool:
    return bool(h5py.is_hdf5(path))


def stored_case(path: Path, changes: Mapping[str, object]) -> Case:
    with opened(path) as file:
        return read_stored_case(file, path, changes)


def load_run(path: PathLike) -> Result:
    """Read a result file. That of a killed run opens too, with `complete` false and an empty summary."""
    with opened(Path(path)) as file:
        time = file["time"][:] if "time" in file else np.empty(0)
        names = [f"{name}.{quantity}" for name, group in file.get("components", {}).items() for quantity in group]
        series: Arrays = StoredSeries(Path(path), file.attrs["run_id"], names, len(time))
        if len(names) * max(len(time), _VALUES_AN_OPENING) <= MOST_VALUES_IN_MEMORY:
            series = {name: read_series(file, name)[: len(time)] for name in names}
        summary = json.loads(file.attrs.get("summary", "{}"))
        restore_summary(summary, file.attrs.get("messages", "{}"))
        return Result(
            case=read_stored_case(file, Path(path), {}),
            summary=summary,
            time=time,
            series=series,
            curves={name: dataset[:] for name, dataset in _datasets(file, "curves")},
            complete=bool(file.attrs["complete"]),
        )


def _datasets(file: h5py.File, folder: str) -> Iterator[tuple[str, h5py.Dataset]]:
    for name, group in file.get(folder, {}).items():
        for quantity, dataset in group.items():
            yield f"{name}.{quantity}", dataset


@contextmanager
def opened(path: Path) -> Iterator[h5py.File]:
    def fault(problem: str) -> InputError:
        return InputError(problem, file=str(path))

    if not is_hdf5(path):
        read_bytes(path)  # names the cause, if the file is missing or unreadable
        raise fault("this is not an HDF5 file. Make one with: recipsim run CASE -o result.h5")
    try:
        with h5py.File(path, "r") as file:
            if stranger := _stranger(file):
                raise fault(stranger)
            yield file
    except (OSError, KeyError, RuntimeError, json.JSONDecodeError):
        raise fault(
            "this file is damaged, cut short or still being written. Run the case again, to another file."
        ) from None
