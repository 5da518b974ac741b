"""Set keys by their dotted names, as --set and Case.replace do."""

from collections.abc import Mapping
from typing import Any

from recipsim.errors import InputError, located, suggestion
from recipsim.system.component import Component
from recipsim.system.creep import read_creep
from recipsim.system.settings import SETTINGS
from recipsim.system.table import Table, numbered_tables

# Keys of a component that hold a list of tables. Anywhere else, these words may be a user's names.
_LISTS = ("triggers", "emitter", "faults")


def overridden(tables: Mapping[str, Any], changes: Mapping[str, object]) -> dict[str, Any]:
    """A copy of the tables with the changes made. None removes a key."""
    tables = dict(tables)
    for dotted, value in changes.items():
        *path, key = (step.strip() for step in dotted.split("."))
        if path and path[0] not in tables and path[0] not in SETTINGS and f"{path[0]}.type" not in changes:
            names = [name for name, table in tables.items() if isinstance(table, Mapping | Table)]
            raise InputError(
                f"there is no table [{path[0]}]. {suggestion(path[0], dict.fromkeys([*names, *SETTINGS]))}", key=dotted
            )
        table, path = tables, _numbered(tables, path, dotted)
        for depth, step in enumerate(path):
            inner = table.get(step, {})
            table[step] = numbered_tables(inner) if depth == 1 and step in _LISTS else _opened(inner, step, dotted)
            table = table[step]
        if value is not None:
            table[key] = value
        elif key in table:
            del table[key]
        else:
            raise InputError("this key is not set, so it cannot be removed.", key=dotted)
    return tables


def _numbered(tables: Mapping[str, Any], path: list[str], dotted: str) -> list[str]:
    """The only table of a list needs no number."""
    if len(path) < 2 or path[1] not in _LISTS or dotted.split(".")[2].strip().isdecimal():
        return path
    if len(numbered_tables(_opened(tables.get(path[0], {}), path[0], dotted).get(path[1], {}))) > 1:
        raise InputError(
            f"there are several. Say which, as in {path[0]}.{path[1]}.1.{dotted.split('.')[2]}.", key=dotted
        )
    return [*path[:2], "1", *path[2:]]


def _opened(table: object, name: str, dotted: str) -> dict[str, Any]:
    if isinstance(table, Component):
        return {"type": table.type} | table.given()
    if isinstance(table, Table):
        return table.given()
    if isinstance(table, Mapping):
        return dict(table)
    if name == "creep" and isinstance(table, list | tuple):
        with located(key=dotted):
            return {str(number): element for number, element in enumerate(read_creep(table), start=1)}
    raise InputError(f'"{name}" is one value, not a table of keys.', key=dotted)
