"""What a run leaves: a summary, time series and curves."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recipsim.summary import Document, Limit, NpshSummary, Summary
from recipsim.system.case import Case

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


@dataclass(frozen=True, eq=False)
class Result:
    """The answer to one case.

    `summary` is what `--json` prints. `series` holds an array over `time` for each "NAME.QUANTITY",
    and `curves` the arrays that are not over time, named in the same way.
    """

    case: Case = field(repr=False)
    summary: Summary
    time: NDArray[np.float64] = field(repr=False)
    series: Arrays = field(repr=False)
    curves: Arrays = field(default_factory=dict, repr=False)
    complete: bool = True

    def _repr_html_(self) -> str:
        return _framed_report(self)


@dataclass(frozen=True, eq=False)
class Sweep:
    """`values` lists what each key took. Each of `results` has an axis for each key, and NaN where a case gave none."""

    case: Case = field(repr=False)
    values: dict[str, list[Any]] = field(repr=False)
    results: Arrays = field(repr=False)
    summary: Document
    complete: bool = True

    def _repr_html_(self) -> str:
        return _framed_report(self)


def _framed_report(subject: Result | Sweep) -> str:
    """How a notebook shows a result. The views lie above this floor, so they are reached by their public name."""
    page = import_module("recipsim").report(subject)
    return f'<iframe srcdoc="{escape(page)}" style="width: 100%; height: 40rem; border: 0"></iframe>'


@dataclass(frozen=True)
class SpeedLimit:
    """`summary` is what `recipsim separation --json` prints. `curves` hold the margins and the flow against speed."""

    summary: Limit
    curves: Arrays = field(default_factory=dict, repr=False, compare=False)
    case: Case | None = field(default=None, repr=False, compare=False)

    @property
    def max_speed_rpm(self) -> float | None:
        """The speed at which separation first appears: 0 if it does at rest, None if it never does."""
        speed: float | None = self.summary["max_speed_rpm"]
        return speed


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


@dataclass(frozen=True)
class NpshTest:
    """`summary` is what `recipsim npsh --json` prints. `curves` hold the flow against the NPSH, at the case's speed."""

    case: Case = field(repr=False)
    summary: NpshSummary
    curves: Arrays = field(repr=False, compare=False)

    @property
    def npsh3_m(self) -> float:
        return self.summary["npsh3_m"]


@dataclass(frozen=True)
class Solution:
    """The key's `value` in `unit`, and the `result` with it. `summary` is what `--json` prints."""

    value: float
    unit: str
    result: Result = field(repr=False)
    summary: Document = field(repr=False)


@dataclass(frozen=True)
class Selection:
    """`summary` is what `--json` prints. `fields` outlines, for each pump, the flows and heads that it serves."""

    summary: Document
    fields: dict[str, tuple[NDArray[np.float64], NDArray[np.float64]]] = field(repr=False)
