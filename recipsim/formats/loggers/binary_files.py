"""Recordings in the binary formats: NI's TDMS, MATLAB's, and sound files."""

import logging
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recipsim.errors import InputError
from recipsim.formats.loggers.names import FULL_SCALE
from recipsim.formats.loggers.preamble import interval_of, stated_timing
from recipsim.formats.loggers.recording import (
    FEWEST_SAMPLES,
    LARGEST_RECORDING,
    Block,
    Recording,
    Series,
    Timing,
    check_length,
)
from recipsim.formats.text import too_large

# Of the longest column. Those that were recorded together end within a buffer of each other.
_SHORTEST_SHARE = 0.9
# A matrix with more columns than this is an image or a spectrum, and no set of channels.
_MOST_CHANNELS = 256
_CUT_SHORT = "the end: the file is cut short, and is read as far as it goes."

_Values = Callable[[], NDArray[Any]]


@contextmanager
def _opening(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001 - a damaged file fails anywhere in the library that reads it
        raise InputError(
            f"this cannot be read as a {kind} file ({str(error)[:80]}). Save it again, or as CSV."
        ) from None


def _recording(kind: str, columns: list[tuple[Series, _Values]]) -> Recording:
    if not columns:
        raise InputError(f"this {kind} file holds no series of at least {FEWEST_SAMPLES} numbers.")

    def blocks(places: Sequence[int]) -> Iterator[Block]:
        with _opening(kind):
            cells = {at: np.asarray(columns[at][1](), float) for at in places}
        count = max(map(len, cells.values()))
        if min(map(len, cells.values())) < _SHORTEST_SHARE * count:
            lengths = ", ".join(f'"{columns[at][0].heading}" has {len(cells[at]):,}' for at in places)
            raise InputError(f"its columns differ in length, so their samples cannot be paired: {lengths}.")
        cells = {at: np.pad(one, (0, count - len(one)), constant_values=np.nan) for at, one in cells.items()}
        yield Block(np.arange(1, count + 1), cells, np.zeros(count, bool))

    return Recording([series for series, _ in columns], blocks, is_written=False)


def _short_names(paths: Sequence[Sequence[str]], joint: str) -> list[str]:
    """The last step of each path, or the whole path where that is needed to tell it from another."""
    counts = Counter(path[-1] for path in paths)
    return [path[-1] if counts[path[-1]] == 1 else joint.join(path) for path in paths]


def read_wav(path: Path, notes: list[str]) -> Recording:
    from scipy.io import wavfile

    with _opening("WAV"), warnings.catch_warnings(record=True, action="always") as caught:
        rate, samples = wavfile.read(path)
        timing = Timing(1 / rate)
    if any("EOF" in str(one.message) for one in caught or ()):
        notes.append(_CUT_SHORT)
    check_length(len(samples))
    middle, half = 0.0, 1.0
    if samples.dtype.kind in "iu":
        limits = np.iinfo(samples.dtype)
        half = (limits.max - limits.min + 1) / 2
        middle = limits.min + half

    def channel(values: NDArray[Any]) -> _Values:
        return lambda: (values - middle) / half

    channels = enumerate(np.atleast_2d(samples.T), start=1)
    return _recording("WAV", [(Series(f"CH{at}", FULL_SCALE, timing=timing), channel(one)) for at, one in channels])


def read_tdms(path: Path, notes: list[str]) -> Recording:
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    # It would print its own remarks on a file that is cut short.
    log_manager.set_level(logging.ERROR)
    with _opening("TDMS"):
        file = TdmsFile.read_metadata(path)
        channels = [one for group in file.groups() for one in group.channels() if len(one) >= FEWEST_SAMPLES]
        channels = [one for one in channels if one.dtype.kind in "fiubM"]
        check_length(max(map(len, channels), default=0))
        if file.file_status.incomplete_final_segment:
            notes.append(_CUT_SHORT)
        begins = [one.properties["wf_start_time"] for one in channels if "wf_start_time" in one.properties]
        names = _short_names([(one.group_name, one.name) for one in channels], "/")
        series = [
            Series(name, _tdms_unit(one), timing=_tdms_timing(one, file, min(begins, default=None)))
            for name, one in zip(names, channels, strict=True)
        ]

    def values(group: str, name: str) -> _Values:
        def read() -> NDArray[Any]:
            with TdmsFile.open(path) as opened:
                found = opened[group][name][:]
            return np.asarray((found - found[0]) / np.timedelta64(1, "s") if found.dtype.kind == "M" else found)

        return read

    return _recording(
        "TDMS", [(own, values(one.group_name, one.name)) for own, one in zip(series, channels, strict=True)]
    )


def _tdms_unit(channel: Any) -> str:
    stated = channel.properties.get("unit_string") or channel.properties.get("NI_UnitDescription", "")
    return "s" if channel.dtype.kind == "M" else str(stated)


def _tdms_timing(channel: Any, file: Any, earliest: Any) -> Timing | None:
    own = channel.properties
    # LabVIEW writes an increment of 1 for an array that has no timing.
    if own.get("wf_increment", 1) != 1:
        interval = interval_of(float(own["wf_increment"]), str(own.get("wf_xunit_string") or "s"))
        lag = (own["wf_start_time"] - earliest) / np.timedelta64(1, "s") if "wf_start_time" in own else 0.0
        return Timing(interval, float(own.get("wf_start_offset", 0.0) + lag)) if interval else None
    properties = (own, file[channel.group_name].properties, file.properties)
    return stated_timing([[label, str(value)] for some in properties for label, value in some.items()])


def read_mat(path: Path, notes: list[str]) -> Recording:
    import h5py

    with _opening("MATLAB"), warnings.catch_warnings(action="ignore"):
        variables = dict(_leaves(_hdf5_variables(path) if h5py.is_hdf5(path) else _older_variables(path), ()))
    scalars = {steps: str(value.item()) for steps, value in variables.items() if value.size == 1}
    arrays = {
        steps: value.T if value.shape[0] > value.shape[-1] else value
        for steps, value in variables.items()
        if value.dtype.kind in "fiub" and value.ndim in (1, 2) and max(value.shape) >= FEWEST_SAMPLES
    }
    columns: list[tuple[Series, _Values]] = []
    for name, (steps, array) in zip(_short_names(list(arrays), "."), arrays.items(), strict=True):
        rows = np.atleast_2d(array)
        check_length(rows.shape[1])
        # The settings in a struct are its own, and those outside it hold for all.
        near = [own for depth in range(len(steps), 0, -1) for own in scalars if own[:-1] == steps[: depth - 1]]
        timing = stated_timing([[own[-1], scalars[own]] for own in near])
        labels = (f"{steps[-1]}_unit", f"{steps[-1]}_units", "unit", "units")
        unit = next((scalars[own] for label in labels for own in near if own[-1].casefold() == label.casefold()), "")
        for number, row in enumerate(rows if len(rows) <= _MOST_CHANNELS else (), start=1):
            columns.append((Series(name if len(rows) == 1 else f"{name} {number}", unit, timing=timing), row.view))
    return _recording("MATLAB", columns)


def _leaves(variables: Mapping[str, Any], steps: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], NDArray[Any]]]:
    for name, value in variables.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, (*steps, name))
        elif isinstance(value, list):
            yield from _leaves({f"{name}({at})": one for at, one in enumerate(value, start=1)}, steps)
        elif not name.startswith("__"):
            yield (*steps, name), np.asarray(value)


def _older_variables(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    shapes = [shape for _, shape, _ in whosmat(path, appendmat=False)]
    _check_unpacked(shapes)
    return dict(loadmat(path, appendmat=False, simplify_cells=True))


def _hdf5_variables(path: Path) -> dict[str, Any]:
    """MATLAB's version 7.3 is HDF5, with a group for each struct."""
    import h5py

    shapes: list[tuple[int, ...]] = []

    def read(item: Any) -> Any:
        if isinstance(item, h5py.Group):
            own = (name for name in item if isinstance(item.get(name, getlink=True), h5py.HardLink))
            return {name: read(item[name]) for name in own if not name.startswith("#")}
        shapes.append(item.shape)
        _check_unpacked(shapes)
        values = np.squeeze(item[()])
        return "".join(map(chr, values.flat)) if item.attrs.get("MATLAB_class") in (b"char", "char") else values

    with h5py.File(path) as file:
        return dict(read(file))


def _check_unpacked(shapes: list[tuple[int, ...]]) -> None:
    """A compressed file says little of the memory that it takes."""
    check_length(max((size for shape in shapes for size in shape), default=0))
    if sum(np.prod(shape, dtype=float) for shape in shapes) * np.dtype(float).itemsize > LARGEST_RECORDING:
        raise InputError(f"unpacked, {too_large(LARGEST_RECORDING)}")
