"""The base of every table of a case: frozen, closed to unknown keys, and clear in its complaints."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

from pydantic import ConfigDict, ValidationError
from pydantic.fields import FieldInfo

from recipsim.errors import InputError, suggestion
from recipsim.units.kinds import NUMBER
from recipsim.units.quantity import Pressure, Quantity, Viscosity
from recipsim.units.si import si_text

if TYPE_CHECKING:
    # Seen as a pydantic model, a pipe with length="6 m" would fail users' type checks, since `length` ends as a float.
    class BaseModel:
        model_fields: ClassVar[dict[str, FieldInfo]]
        model_fields_set: set[str]

else:
    from pydantic import BaseModel


class Table(BaseModel):
    # Building validators on first use keeps unused components out of the start-up time.
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, arbitrary_types_allowed=True)

    transient_keys: ClassVar[tuple[str, ...]] = ()
    """Keys that mean something only to a model that integrates in time."""

    def __init__(self, /, **keys: Any) -> None:
        self._read({key: value for key, value in keys.items() if value is not None})

    def _read(self, keys: dict[str, Any]) -> None:
        """Check and store the keys that were stated. A table that completes its keys extends this."""
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise self._complaint(error) from None

    def given(self) -> dict[str, Any]:
        """The keys that the user stated, with their values."""
        return {key: value for key, value in self.__dict__.items() if key in self.model_fields_set}

    def with_keys(self, changes: Mapping[str, object]) -> Self:
        """A table of the keys that were stated, with these changes. None removes a key."""
        return type(self)(**{**self.given(), **changes})

    def _one_of(self, *keys: str, missing: str | None = None) -> None:
        """Refuse two keys that say the same thing and, if `missing` gives a remedy, none of them."""
        stated = [key for key in keys if key in self.model_fields_set]
        if len(stated) > 1:
            raise InputError("only one of these can be given. Remove the others.", key=" and ".join(stated))
        if missing and not stated:
            raise InputError(f"one of these is needed. {missing}", key=" or ".join(keys))

    @classmethod
    def _refuse_unknown(cls, keys: Mapping[str, Any]) -> None:
        if unknown := [key for key in keys if key not in cls.model_fields]:
            raise InputError(cls._unknown(unknown[0]), key=unknown[0])

    @classmethod
    def _unknown(cls, key: str) -> str:
        return f"this key is not known. {suggestion(key, cls.model_fields)}"

    @classmethod
    def _complaint(cls, error: ValidationError) -> InputError:
        # A misspelt key also makes one missing, and the misspelling is the cause.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        key = "".join(f", item {step + 1}" if isinstance(step, int) else f".{step}" for step in fault["loc"])
        key = key.lstrip(".")
        match fault["type"], fault.get("ctx", {}):
            case _, {"error": InputError() as cause}:
                return InputError(cause.problem, key=".".join(filter(None, (key, cause.key))))
            case "extra_forbidden", _:
                problem = cls._unknown(key)
            case "missing", _:
                examples = cls.model_fields[key].examples if key in cls.model_fields else None
                remedy = f"Add, for example, {key} = {examples[0]}." if examples else "Add it."
                problem = f"this key is missing. {remedy}"
            case "literal_error", {"expected": expected}:
                problem = f"{fault['input']!r} is not known. Write {expected}.".replace("'", '"')
            case kind, _:
                needed = _NEEDED.get(kind)
                found = str(fault["input"])[:60]
                problem = f"{needed} is needed here, not {found}." if needed else f"{fault['msg']}."
        return InputError(problem, key=key)


_NEEDED = {
    "tuple_type": "a list in square brackets",
    "model_type": "a table in braces",
    "dict_type": "a table in braces",
    "bool_type": "true or false",
    "string_type": "text in quotes",
}


T = TypeVar("T", bound=Table)


def numbered_tables(given: object) -> dict[str, Any]:
    """One table or a list of them, by their numbers from 1, which is how --set names them."""
    if isinstance(given, Mapping) and all(str(key).isdecimal() for key in given):
        return dict(given)
    return {str(at): one for at, one in enumerate(given if isinstance(given, list | tuple) else [given], start=1)}


def read_tables(kind: type[T], given: object) -> tuple[T, ...]:
    """One table, or a list of them."""
    items = list(numbered_tables(given).values())
    if not all(isinstance(item, (kind, Mapping)) for item in items):
        raise InputError(f"a table in braces is needed here, with the keys {', '.join(kind.model_fields)}.")
    tables = []
    for number, item in enumerate(items, start=1):
        try:
            tables.append(item if isinstance(item, kind) else kind(**item))
        except InputError as error:
            problem = f"in item {number}, " + error.problem if len(items) > 1 else error.problem
            raise InputError(problem, key=error.key) from None
    return tuple(tables)


def written(value: object, *, in_si: bool = False) -> Any:
    """A validated value as a case file would hold it."""
    match value:
        case Table():
            return written(value.given(), in_si=in_si)
        case Quantity() if value.kind.name == NUMBER.name:
            return float(value)
        case Quantity() | Pressure() | Viscosity():
            return si_text(value) if in_si else value.text
        case Mapping():
            return {key: written(item, in_si=in_si) for key, item in value.items()}
        case None:
            return ""
        case tuple():
            return [written(item, in_si=in_si) for item in value]
    return value
