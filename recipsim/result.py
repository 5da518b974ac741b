"""What a run leaves: a summary, time series and curves."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from recipsim.frames.base import Frames, Tabled, from_rows
from recipsim.frames.grids import run_dataset, sweep_dataset, sweep_frame
from recipsim.frames.runs import run_frames
from recipsim.frames.studies import limit_frames, npsh_frames, selection_frames, solution_frames
from recipsim.shown import Shown
from recipsim.summary import Document, Limit, NpshSummary, Summary
from recipsim.system.case import Case

if TYPE_CHECKING:
    from xarray import Dataset

Arrays = Mapping[str, NDArray[np.float64]]
Progress = Callable[[str, float], None]
"""Is told now and then what is being done, and what share of it is."""
MARGIN_CURVES = ("separation.speed", "separation.suction_margin", "separation.delivery_margin")


class Deferred(Mapping[str, NDArray[np.float64]]):
    """Arrays that cost time to make, and so are made only if someone looks. Given `names`, listing them is free."""

    def __init__(self, make: Callable[[], Arrays], names: Collection[str] = ()) -> None:
        self._make, self._names = make, names

    @cached_property
    def _arrays(self) -> Arrays:
        return self._make()

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        if name not in self:
            raise KeyError(name)
        return self._arrays[name]

    def __contains__(self, name: object) -> bool:
        return name in (self._names or self._arrays)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names or self._arrays)

    def __len__(self) -> int:
        return len(self._names or self._arrays)


@dataclass(frozen=True, eq=False, repr=False)
class Result(Shown, Tabled):
    """The answer to one case.

    `summary` is what `--json` prints. `series` holds an array over `time` for each "NAME.QUANTITY",
    and `curves` the arrays that are not over time, named in the same way.
    `to_pandas()` gives the series of a run, or the main table of a study, whose series are `to_pandas("series")`.
    """

    case: Case
    summary: Summary
    time: NDArray[np.float64]
    series: Arrays
    curves: Arrays = field(default_factory=dict)
    complete: bool = True

    def _frames(self) -> Frames:
        return run_frames(self.summary, self.time, self.series)

    def to_xarray(self) -> "Dataset":
        """The series over `time`, and each pipe's profile over its distance too. Each has the attribute `units`."""
        return run_dataset(self.case, self.time, self.series)


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Shown, Tabled):
    """`values` lists what each key took. Each of `results` has an axis for each key, and NaN where a case gave none."""

    case: Case
    values: dict[str, list[Any]]
    results: Arrays
    summary: Document
    complete: bool = True

    def _frames(self) -> Frames:
        return {
            "cases": lambda: sweep_frame(self.case, self.values, self.results),
            "failures": lambda: from_rows(self.summary["failures"], [*self.values, "reason"]),
        }

    def to_xarray(self) -> "Dataset":
        """Each result over the keys that were varied. Each that has a unit has the attribute `units`."""
        return sweep_dataset(self.case, self.values, self.results)


@dataclass(frozen=True, repr=False)
class SpeedLimit(Shown, Tabled):
    """`summary` is what `recipsim separation --json` prints. `curves` hold the margins and the flow against speed."""

    summary: Limit
    curves: Arrays = field(default_factory=dict, compare=False)
    case: Case | None = field(default=None, compare=False)

    @property
    def max_speed_rpm(self) -> float | None:
        """The speed at which separation first appears: 0 if it does at rest, None if it never does."""
        speed: float | None = self.summary["max_speed_rpm"]
        return speed

    def _frames(self) -> Frames:
        return limit_frames(self.summary, self.curves)


def _once_found(method: Callable[..., Any]) -> Any:
    """A method of dict that first has the search made, for itself and for any other such limit that it is given."""

    def call(*arguments: Any, **keywords: Any) -> Any:
        for argument in arguments:
            if isinstance(argument, DeferredLimit):
                argument.find()
        return method(*arguments, **keywords)

    return call


class DeferredLimit(dict[str, Any]):
    """A run's `separation.speed_limit`, whose search takes seconds, and so is made only when the entry is first read.

    It is a dict, so that json and programs take it as they do the rest of a summary. Comparing it or writing it as
    JSON reads it. Printing, pickling and the copy module do not, and a copy makes its own search.
    """

    def __init__(self, model: str, search: Callable[[Progress | None], SpeedLimit]) -> None:
        # The json module writes a dict that holds nothing as {}, without asking it.
        super().__init__(model=model)
        self._model, self._search = model, search
        self._curves: Arrays | None = None

    @property
    def is_found(self) -> bool:
        return self._curves is not None

    def find(self, progress: Progress | None = None) -> None:
        if not self.is_found:
            found = self._search(progress)
            dict.update(self, found.summary)
            self._curves = found.curves

    def curves(self) -> Arrays:
        self.find()
        return self._curves or {}

    def __repr__(self) -> str:
        return dict.__repr__(self) if self.is_found else f"<the {self._model} model's limit, found when it is read>"

    def __reduce__(self) -> tuple[Any, ...]:
        return DeferredLimit, (self._model, self._search), (dict(dict.items(self)), self._curves)

    def __setstate__(self, state: tuple[Document, Arrays | None]) -> None:
        entries, self._curves = state
        dict.clear(self)
        dict.update(self, entries)


for _name in (
    *("__getitem__", "__setitem__", "__delitem__", "__contains__", "__iter__", "__reversed__", "__len__"),
    *("__eq__", "__ne__", "__or__", "__ror__", "__ior__"),
    *("get", "keys", "values", "items", "copy", "pop", "popitem", "setdefault", "update", "clear"),
):
    setattr(DeferredLimit, _name, _once_found(getattr(dict, _name)))


def is_still_to_find(limit: object) -> bool:
    """Whether reading a run's `speed_limit` would start a search."""
    return isinstance(limit, DeferredLimit) and not limit.is_found


@dataclass(frozen=True, repr=False)
class NpshTest(Shown, Tabled):
    """`summary` is what `recipsim npsh --json` prints. `curves` hold the flow against the NPSH, at the case's speed."""

    case: Case
    summary: NpshSummary
    curves: Arrays = field(compare=False)

    @property
    def npsh3_m(self) -> float:
        return self.summary["npsh3_m"]

    def _frames(self) -> Frames:
        return npsh_frames(self.summary, self.curves)


@dataclass(frozen=True, repr=False)
class Solution(Shown, Tabled):
    """The key's `value` in `unit`, and the `result` with it. `summary` is what `--json` prints."""

    value: float
    unit: str
    result: Result
    summary: Document

    def _frames(self) -> Frames:
        return solution_frames(self.summary) | self.result._frames()


@dataclass(frozen=True, repr=False)
class Selection(Shown, Tabled):
    """`summary` is what `--json` prints. `fields` outlines, for each pump, the flows and heads that it serves.

    `units` are those of the duty, in which it is shown.
    """

    summary: Document
    fields: dict[str, tuple[NDArray[np.float64], NDArray[np.float64]]]
    units: str = field(default="si", compare=False)

    def _frames(self) -> Frames:
        return selection_frames(self.summary)
