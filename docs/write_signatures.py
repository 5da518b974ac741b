"""Write recipsim/system/signatures.py from the fields of the tables. `make tables` runs this.

A table gets its signature by naming `<its name>Keys` as its first base.
"""

import json
from collections.abc import Mapping
from pathlib import Path
from textwrap import wrap
from types import NoneType, UnionType
from typing import Annotated, Literal, Union, get_args, get_origin

import recipsim
from recipsim.formats.meanings import keys_of
from recipsim.system.creep import Creep
from recipsim.system.curve import Curve
from recipsim.system.motion import Points
from recipsim.system.table import Table
from recipsim.units.quantity import Pressure, Quantity, Viscosity

TARGET = Path(__file__).parents[1] / "recipsim" / "system" / "signatures.py"
WIDTH = 120
HEAD = '''\
"""The keys of each table as named, typed arguments, for editors, type checkers and `help`.

`make tables` writes this file from the tables' fields. Change those, and not this.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal

from recipsim.system.arguments import Amount, Amounts, Column, Keys, Pairs, read_by_table

if TYPE_CHECKING:
'''


def public_tables():
    things = (getattr(recipsim, name) for name in sorted(recipsim.__all__) if name[0].isupper())
    return [thing for thing in things if issubclass(thing, Table)]


def signed_tables():
    """Public tables that only inherit their keys, as the rotodynamic pumps do, share their parent's signature."""
    return list(dict.fromkeys(table if table.__annotations__ else table.__base__ for table in public_tables()))


def accepted(held):
    """The types that a reader takes, for a field that holds this type."""
    origin, parts = get_origin(held), get_args(held)
    if origin is Annotated:
        return accepted(parts[0])
    if origin in (Union, UnionType):
        return list(dict.fromkeys(name for part in parts if part is not NoneType for name in accepted(part)))
    if origin is Literal:
        return [f"Literal[{', '.join(json.dumps(part) if isinstance(part, str) else str(part) for part in parts)}]"]
    if origin is Mapping:
        return [f"Mapping[str, {' | '.join(accepted(parts[1]))}]"]
    if origin is tuple:
        return accepted_list(parts[0])
    if held is Points:
        return ["Pairs"]
    if held in (float, Quantity, Pressure, Viscosity):
        return ["Amount"]
    if held in (bool, int, str):
        return [held.__name__]
    if issubclass(held, Table):
        return [held.__name__, "Keys"]
    raise TypeError(f"Say here what a key that holds {held} accepts.")


def accepted_list(item):
    if get_origin(item) is tuple:
        return ["Pairs"]
    if item is Creep:
        return ["Pairs", "Sequence[Keys]"]
    names = accepted(item)
    if names == ["Amount"]:
        return ["Amounts"]
    # One table will do for a list of them.
    return [*(names if "Keys" in names else []), f"Sequence[{' | '.join(names)}]"]


def argument(table, key):
    field = table.model_fields[key]
    is_column = table is Curve and get_origin(field.annotation) is tuple
    written = "Column" if is_column else " | ".join(accepted(field.annotation))
    return f"{key}: {written}," if field.is_required() else f"{key}: {written} | None = None,"


def described(key, about):
    unit = f" Usual unit: {about.unit}." if about.unit else ""
    default = "" if about.default is None else f" Default: {about.default!r}."
    return wrap(f"{key}: {about.meaning}{unit}{default}", WIDTH - 8, subsequent_indent="    ")


def signature(table):
    keys = dict(sorted(keys_of(table).items(), key=lambda item: not item[1].is_required))
    lines = [
        *("    self,", "    *,"),
        *(f"    {argument(table, key)}" for key in keys),
        ") -> None:",
        '    """A key that is None is not stated.',
        "",
        *(f"    {line}" for key, about in keys.items() for line in described(key, about)),
        '    """',
    ]
    body = "".join(f"    {line}".rstrip() + "\n" for line in ["@read_by_table", "def __init__(", *lines])
    return f"\n\nclass {table.__name__}Keys:\n{body}"


def source():
    classes, modules = "".join(map(signature, signed_tables())), {}
    for table in public_tables():
        if f": {table.__name__} | Keys" in classes:
            modules.setdefault(table.__module__, []).append(table.__name__)
    imports = "".join(f"    from {module} import {', '.join(names)}\n" for module, names in sorted(modules.items()))
    return HEAD + imports + classes


if __name__ == "__main__":
    TARGET.write_text(source(), "utf-8")
