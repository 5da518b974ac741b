"""What each key and result means, read from the line of text that follows it in the source."""

import ast
import inspect
from collections.abc import Iterator
from itertools import pairwise
from textwrap import dedent
from typing import Any, NamedTuple, cast, get_args

from pydantic.fields import FieldInfo

from recipsim.system.keys import Reader
from recipsim.system.table import Table
from recipsim.units import kinds
from recipsim.units.conversion import from_si
from recipsim.units.quantity import Pressure


class Key(NamedTuple):
    meaning: str
    unit: str
    """The usual one. Any other of its kind will do."""
    default: str | float | bool | None
    """As a case file writes it."""
    is_required: bool


def meanings_of(kind: type) -> dict[str, str]:
    """For the names of a table or of a typed dictionary, with those that it inherits."""
    found: dict[str, str] = {}
    (definition,) = ast.parse(dedent(inspect.getsource(kind))).body
    # A typed dictionary forgets its bases, so they are looked up by name.
    for parent in cast(ast.ClassDef, definition).bases:
        base = getattr(inspect.getmodule(kind), ast.unparse(parent), None)
        if isinstance(base, type) and not base.__module__.startswith("pydantic"):
            found |= meanings_of(base)
    for pair in pairwise(ast.iter_child_nodes(definition)):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                found[name] = " ".join(text.split())
    return found


def keys_of(table: type[Table]) -> dict[str, Key]:
    meanings = meanings_of(table)
    return {name: _key(meanings.get(name, ""), field) for name, field in table.model_fields.items()}


def _key(meaning: str, field: FieldInfo) -> Key:
    reader = next(_readers([*field.metadata, field.annotation]), None)
    kind = (reader and reader.kind) or kinds.NUMBER
    unit = (reader and reader.usual_unit) or kind.si
    match field.default:
        case Pressure(text=text):
            default: Any = text
        case float(number) if unit:
            default = f"{from_si(number, unit, kind):g} {unit}"
        case str() | bool() | int() | float():
            default = field.default
        case _:
            default = None
    return Key(meaning, unit, default, field.is_required())


def _readers(parts: Any) -> Iterator[Reader]:
    for part in parts:
        yield from [part] if isinstance(part, Reader) else _readers(get_args(part))
