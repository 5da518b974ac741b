"""The time series of a result file. A network has tens of thousands, so this uses h5py's quick, low-level calls."""

from typing import Any

import h5py
import numpy as np
from h5py import h5a, h5d, h5p, h5s, h5t
from numpy.typing import NDArray

from recipsim.result import Arrays
from recipsim.result_units import unit_of

# In samples. HDF5 allots whole chunks, so a longer one would waste room at the end of each series.
_LONGEST_CHUNK = 8192
# A scale lists what it is attached to in one attribute, which is rewritten for each and holds at most 64 kB.
_MOST_LISTED = 300
_TEXT = h5py.string_dtype()
_SCALES = h5py.vlen_dtype(h5py.ref_dtype)


def _path(name: str) -> str:
    return f"components/{name.replace('.', '/')}"


def read_series(file: h5py.File, name: str) -> NDArray[np.float64]:
    dataset = h5d.open(file.id, _path(name).encode())
    dataset.read(h5s.ALL, h5s.ALL, values := np.empty(dataset.shape), h5t.NATIVE_DOUBLE)
    return values


class SeriesWriter:
    def __init__(self, file: h5py.File) -> None:
        self._file, self.names, self.samples = file, list[str](), 0
        self._links, self._access = h5p.create(h5p.LINK_CREATE), h5p.create(h5p.DATASET_ACCESS)
        self._links.set_create_intermediate_group(True)
        self._links.set_char_encoding(h5t.CSET_UTF8)
        # Blocks are written once and never read back, so a cache of chunks would only hold memory.
        self._access.set_chunk_cache(1, 1, 0.75)

    def append(self, time: NDArray[np.float64], series: Arrays) -> None:
        if not self.samples:
            self.names = list(series)
            self._create(time, series)
        else:
            # Time goes last, so that after a kill every series is at least as long as it.
            for path, values in (*zip(map(_path, self.names), series.values(), strict=True), ("time", time)):
                self._write(h5d.open(self._file.id, path.encode(), self._access), values)
        self.samples += len(time)

    def _write(self, dataset: h5d.DatasetID, values: NDArray[np.float64]) -> None:
        dataset.set_extent((self.samples + len(values), *values.shape[1:]))
        target = dataset.get_space()
        target.select_hyperslab((self.samples, *[0] * (values.ndim - 1)), values.shape)
        dataset.write(h5s.create_simple(values.shape), target, np.ascontiguousarray(values, float), h5t.NATIVE_DOUBLE)

    def _create(self, time: NDArray[np.float64], series: Arrays) -> None:
        file, kinds = self._file, {}
        clock = file.create_dataset("time", data=time, maxshape=(None,), chunks=(min(len(time), _LONGEST_CHUNK),))
        clock.attrs["units"] = "s"
        clock.make_scale("time")
        scalar = h5s.create(h5s.SCALAR)
        text, scales = ((h5t.py_create(kind, logical=True), h5t.py_create(kind)) for kind in (_TEXT, _SCALES))
        for number, (name, values) in enumerate(series.items()):
            if values.shape not in kinds:
                kinds[values.shape] = self._kind(values.shape, [clock, *map(self._places, values.shape[1:])])
            space, layout, axes, axes_space, references = kinds[values.shape]
            path = _path(name).encode()
            dataset = h5d.create(file.id, path, h5t.IEEE_F64LE, space, layout, self._links, self._access)
            dataset.write(h5s.ALL, h5s.ALL, np.ascontiguousarray(values, float), h5t.NATIVE_DOUBLE)
            h5a.create(dataset, b"units", text[0], scalar).write(np.array(unit_of(name), _TEXT), text[1])
            if number >= _MOST_LISTED:
                h5a.create(dataset, b"DIMENSION_LIST", scales[0], axes_space).write(references, scales[1])
            for axis, scale in enumerate(axes if number < _MOST_LISTED else ()):
                h5py.h5ds.attach_scale(dataset, scale.id, axis)

    def _kind(self, shape: tuple[int, ...], axes: list[h5py.Dataset]) -> tuple[Any, ...]:
        """What all series of one shape share."""
        layout, references = h5p.create(h5p.DATASET_CREATE), np.empty(len(axes), _SCALES)
        layout.set_chunk((min(shape[0], _LONGEST_CHUNK), *shape[1:]))
        layout.set_obj_track_times(False)
        for at, axis in enumerate(axes):
            references[at] = np.array([axis.ref], h5py.ref_dtype)
        space = h5s.create_simple(shape, (h5s.UNLIMITED, *shape[1:]))
        return space, layout, axes, h5s.create_simple((len(axes),)), references

    def _places(self, count: int) -> h5py.Dataset:
        """The scale of a profile's columns, as shares of its pipe. xarray needs one for every axis, or for none."""
        if (name := f"place_{count}") not in self._file:
            self._file[name] = np.linspace(0, 1, count)
            self._file[name].attrs["units"] = ""
            self._file[name].make_scale(name)
        return self._file[name]
