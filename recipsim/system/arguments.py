"""What a key may be given as in Python, before its table reads it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import wraps
from typing import Any, Protocol, TypeAlias, TypeVar, cast

from recipsim.system.table import Table
from recipsim.units.quantity import Pressure, Viscosity


class PintQuantity(Protocol):
    """Of any registry. Naming pint's own class would import pint."""

    @property
    def magnitude(self) -> Any: ...

    @property
    def units(self) -> Any: ...


Amount: TypeAlias = str | float | PintQuantity | Pressure | Viscosity
"""Text with its unit, a number in SI, a pint quantity, or a value that another table has read."""
Amounts: TypeAlias = Sequence[Amount]
Pairs: TypeAlias = Sequence[Amounts]
Column: TypeAlias = Collection[Amount | None] | PintQuantity
"""A list or an array, with a value for each row of a curve."""
Keys: TypeAlias = Mapping[str, Any]
"""An inner table, as a case file writes it."""

Signature = TypeVar("Signature", bound=Callable[..., None])


def read_by_table(signature: Signature) -> Signature:
    """An `__init__` that shows this signature. The table judges the keys, since it complains more clearly."""

    @wraps(signature)
    def build(self: Table, /, **keys: Any) -> None:
        Table.__init__(self, **keys)

    return cast(Signature, build)
