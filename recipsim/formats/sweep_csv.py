"""A sweep as CSV that a spreadsheet can open safely."""

import csv
from itertools import product
from math import isnan
from pathlib import Path
from typing import Any

from recipsim.formats.hdf5 import opened
from recipsim.formats.output import drafted
from recipsim.formats.stored_case import read_stored_values
from recipsim.formats.sweep_file import ROWS_AT_ONCE
from recipsim.units.numerals import in_one_unit


def write_csv(source: Path, target: Path) -> None:
    """One row for each case, with a mark by which spreadsheets know UTF-8."""
    with opened(source) as file, drafted(target) as draft, draft.open("w", newline="", encoding="utf-8-sig") as text:
        values, group, writer = read_stored_values(file), file["sweep"], csv.writer(text)
        values = dict(_as_numbers(key, given) for key, given in values.items())
        results, settings = dict(group["results"].items()), product(*values.values())
        writer.writerow(map(_as_text, [*values, *results, "failure", "warnings"]))
        for start in range(0, len(group["status"]), ROWS_AT_ONCE):
            rows = slice(start, start + ROWS_AT_ONCE)
            columns = [dataset[rows].tolist() for dataset in results.values()]
            for reason, warnings, *numbers in zip(
                group["reason"].asstr()[rows], group["warnings"].asstr()[rows], *columns, strict=True
            ):
                cells = ["" if isnan(number) else number for number in numbers]
                writer.writerow([*map(_as_text, next(settings)), *cells, _as_text(reason), _as_text(warnings)])


def _as_numbers(key: str, values: list[Any]) -> tuple[str, list[Any]]:
    """Values that share a unit become numbers, with the unit in their heading."""
    if key != "title" and (found := in_one_unit(values)):
        numbers, unit = found
        return f"{key} ({unit})" if unit else key, numbers
    return key, values


def _as_text(value: object) -> object:
    """A spreadsheet would run a cell that starts as a formula does."""
    if isinstance(value, int | float) or str(value).lstrip("-").replace(".", "", 1).isdecimal():
        return value
    return f"'{value}" if str(value).lstrip()[:1] in ("=", "+", "-", "@") else value
