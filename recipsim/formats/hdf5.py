"""Result files, in HDF5. docs/reference/hdf5.md describes the layout."""

import json
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

from recipsim.errors import InputError
from recipsim.formats.case_file import case_text, parse_case
from recipsim.formats.output import PathLike, check_room, drafted, explained
from recipsim.formats.text import read_bytes
from recipsim.result import Arrays, Result, unit_of
from recipsim.summary import Summary
from recipsim.system.case import Case
from recipsim.version import __version__

FORMAT_VERSION = 1
MOST_VALUES_IN_MEMORY = 2_000_000
DATASET_OVERHEAD = 8192
_LONGEST_CHUNK = 8192


class StoredSeries(Mapping[str, NDArray[np.float64]]):
    """The series of a large result or, with a shape, the results of a sweep: each read from its file when asked for."""

    def __init__(self, path: Path, run_id: str, names: list[str], samples: int, shape: tuple[int, ...] = ()) -> None:
        self._shape = shape
        self._path, self._run_id, self._names, self._samples = path.resolve(), run_id, names, samples

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        if name not in self._names:
            raise KeyError(name)
        with opened(self._path) as file:
            if file.attrs["run_id"] != self._run_id:
                raise InputError("another run has replaced this file, so its series are gone.", file=str(self._path))
            if self._shape:
                return np.asarray(file[f"sweep/results/{name}"][:].reshape(self._shape))
            return np.asarray(file[_series_path(name)][: self._samples])

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class ResultWriter:
    """Appends blocks of time series to an open file, which is readable after each."""

    def __init__(self, file: h5py.File, case: str, target: Path) -> None:
        self._file, self._target = file, target
        self._datasets: dict[str, h5py.Dataset] = {}
        file.attrs.update(format_version=FORMAT_VERSION, recipsim_version=__version__, run_id=secrets.token_hex(8))
        file.attrs.update(complete=0, case=case)
        file.flush()

    def append(self, time: NDArray[np.float64], series: Arrays) -> None:
        check_room(Path(self._file.filename), _room_for(series))
        if "time" not in self._file:
            self._create_datasets(time, series)
        else:
            # Time goes last, so that after a kill every series is at least as long as it.
            start = len(self._time)
            for dataset, values in (*zip(self._datasets.values(), series.values(), strict=True), (self._time, time)):
                dataset.resize(start + len(values), axis=0)
                dataset[start:] = values
        self._file.flush()

    def finish(self, summary: Summary, curves: Arrays) -> None:
        text = json.dumps(summary, allow_nan=False)
        check_room(Path(self._file.filename), _room_for(curves) + len(text))
        for name, values in curves.items():
            dataset = self._file.create_dataset(f"curves/{name.replace('.', '/')}", data=values)
            dataset.attrs["units"] = unit_of(name)
        self._file.attrs.update(summary=text, complete=1)

    def stored(self) -> tuple[NDArray[np.float64], StoredSeries]:
        """The time, and the series as they can be read once the file has its final name."""
        return self._time[:], StoredSeries(
            self._target, self._file.attrs["run_id"], list(self._datasets), len(self._time)
        )

    def _create_datasets(self, time: NDArray[np.float64], series: Arrays) -> None:
        def create(path: str, values: NDArray[np.float64], unit: str) -> h5py.Dataset:
            chunks, most = (min(len(time), _LONGEST_CHUNK), *values.shape[1:]), (None, *values.shape[1:])
            # Blocks are written once and never read back, so a cache of chunks would only hold memory.
            dataset = self._file.create_dataset(path, data=values, maxshape=most, chunks=chunks, rdcc_nbytes=1)
            dataset.attrs["units"] = unit
            return dataset

        self._time = create("time", time, "s")
        self._time.make_scale("time")
        for name, values in series.items():
            self._datasets[name] = create(_series_path(name), values, unit_of(name))
            h5py.h5ds.attach_scale(self._datasets[name].id, self._time.id, 0)


def _room_for(arrays: Arrays) -> int:
    return sum(2 * values.nbytes + DATASET_OVERHEAD for values in arrays.values())


def _series_path(name: str) -> str:
    return f"components/{name.replace('.', '/')}"


def check_replaceable(target: Path) -> None:
    """Only a result that this recipsim could have written may be replaced, or the wreck of one."""
    with explained(target):
        if not (target.is_file() and target.stat().st_size):
            return
        is_other = target.suffix != ".h5" and not is_hdf5(target)
    if is_other:
        raise InputError("this is not a result file, so it is left alone. End the name in .h5.", file=str(target))
    with suppress(OSError), h5py.File(target, "r") as file:
        if stranger := _stranger(file):
            raise InputError(f"{stranger} It is left alone: choose another name.", file=str(target))


def _stranger(file: h5py.File) -> str | None:
    if not {"format_version", "recipsim_version"} <= set(file.attrs):
        return "this HDF5 file was not written by recipsim."
    if (version := file.attrs["format_version"]) > FORMAT_VERSION:
        return f"this has format {version}; this recipsim reads up to {FORMAT_VERSION}. Upgrade it."
    return None


@contextmanager
def result_writer(target: Path, case: Case) -> Iterator[ResultWriter]:
    check_replaceable(target)
    with drafted(target, is_kept_if_stopped=True) as draft:
        text = case_text(case)
        check_room(draft, len(text))
        with h5py.File(draft, "w") as file:
            yield ResultWriter(file, text, target)


def is_hdf5(path: Path) -> bool:
    return bool(h5py.is_hdf5(path))


def stored_case(path: Path, changes: Mapping[str, object]) -> Case:
    with opened(path) as file:
        return parse_case(file.attrs["case"], str(path), changes)


def load_run(path: PathLike) -> Result:
    """Read a result file. That of a killed run opens too, with `complete` false and an empty summary."""
    with opened(Path(path)) as file:
        time = file["time"][:] if "time" in file else np.empty(0)
        datasets = dict(_datasets(file, "components"))
        series: Arrays = StoredSeries(Path(path), file.attrs["run_id"], list(datasets), len(time))
        if sum(dataset.size for dataset in datasets.values()) <= MOST_VALUES_IN_MEMORY:
            series = {name: dataset[: len(time)] for name, dataset in datasets.items()}
        return Result(
            case=parse_case(file.attrs["case"], str(path), {}),
            summary=json.loads(file.attrs.get("summary", "{}")),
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
        raise fault("this file is damaged, cut short or still being written. Run the case again.") from None
