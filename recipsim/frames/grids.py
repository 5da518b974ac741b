"""What has several axes: a sweep over its keys, and a run over time and along its pipes."""

from collections.abc import Mapping
from contextlib import suppress
from functools import reduce
from itertools import product
from operator import getitem
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from recipsim.errors import InputError
from recipsim.frames.base import Frame
from recipsim.result_units import unit_of, unit_of_result
from recipsim.system.case import Case
from recipsim.units.numerals import in_one_unit, split

if TYPE_CHECKING:
    from xarray import Dataset


class _Array(NamedTuple):
    axes: tuple[str, ...]
    values: Any
    unit: str


def _dataset(arrays: Mapping[str, _Array], case: Case) -> "Dataset":
    """An array that is named as its own axis becomes that coordinate."""
    try:
        from xarray import Dataset
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            "to_xarray needs xarray. Install it with `pip install xarray`, or use to_pandas.", name="xarray"
        ) from error
    variables = {name: (axes, values, {"units": unit} if unit else {}) for name, (axes, values, unit) in arrays.items()}
    return Dataset(variables, attrs={"title": case.title})


def run_dataset(case: Case, time: Any, series: Mapping[str, Any]) -> "Dataset":
    arrays = {"time": _Array(("time",), time, "s")}
    for name, values in series.items():
        axes: tuple[str, ...] = ("time",)
        if values.ndim > 1:
            pipe = name.partition(".")[0]
            along = f"{pipe}.distance"
            arrays[along] = _Array((along,), np.linspace(0, case.pipes[pipe].length, values.shape[1]), "m")
            axes = ("time", along)
        arrays[name] = _Array(axes, values, unit_of(name))
    return _dataset(arrays, case)


def _axis(case: Case, key: str, given: list[Any]) -> _Array:
    """Values that share a unit become numbers, and any others stay text."""
    if not (found := in_one_unit(given)):
        return _Array((key,), [str(value) for value in given], "")
    numbers, unit = found
    return _Array((key,), numbers, unit or _unit_of_plain_numbers(case, key, given))


def _unit_of_plain_numbers(case: Case, key: str, given: list[Any]) -> str:
    """They are in SI, and the case tells in what once it has read one. An end of the range may be refused."""
    for value in (given[len(given) // 2], given[0], given[-1]):
        with suppress(InputError, KeyError, TypeError):
            written = reduce(getitem, key.split("."), case.replace({key: value}).document())
            return split(str(written))[1]
    return ""


def _sweep_arrays(case: Case, values: Mapping[str, list[Any]], results: Mapping[str, Any]) -> dict[str, _Array]:
    arrays = {key: _axis(case, key, given) for key, given in values.items()}
    for name, found in results.items():
        # A pump's efficiency, for one, is both a key and a result.
        arrays[f"{name}_result" if name in values else name] = _Array(tuple(values), found, unit_of_result(name))
    return arrays


def sweep_dataset(case: Case, values: Mapping[str, list[Any]], results: Mapping[str, Any]) -> "Dataset":
    return _dataset(_sweep_arrays(case, values, results), case)


def sweep_frame(case: Case, values: Mapping[str, list[Any]], results: Mapping[str, Any]) -> Frame:
    arrays = _sweep_arrays(case, values, results)
    cases = product(*(arrays[key].values for key in values))
    columns: dict[str, Any] = dict(zip(values, zip(*cases, strict=True), strict=True))
    columns |= {name: array.values.ravel() for name, array in arrays.items() if name not in values}
    return Frame(columns, list(values), {name: array.unit for name, array in arrays.items()})
