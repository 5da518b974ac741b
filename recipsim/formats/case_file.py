"""Case files, in TOML."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w

from recipsim.collector import without_collecting
from recipsim.errors import InputError, located
from recipsim.formats.linked_files import with_files_read
from recipsim.formats.old_units import OldUnits
from recipsim.formats.output import PathLike, drafted
from recipsim.formats.text import read_text
from recipsim.messages import joined
from recipsim.system.case import Case, case_from_tables
from recipsim.system.overrides import overridden
from recipsim.system.rerating import with_rerating_notes
from recipsim.system.table import written

# Of lists and tables inside each other. No case needs as many, and far more would overflow the stack.
_DEEPEST = 8
# A pair of a schedule or of a cam, as tomli_w spreads it over four lines.
_PAIR = re.compile(r"^( +)\[\n +(.+),\n +(.+),\n +\],$", re.MULTILINE)


def read_case(path: Path, changes: Mapping[str, object]) -> Case:
    notes: list[str] = []
    if path.suffix.lower() == ".inp":
        return _parse_epanet(read_text(path, notes, may_hold_nul=True), path, changes, notes)
    return parse_case(read_text(path, notes), str(path), changes, notes)


def _parse_epanet(text: str, path: Path, changes: Mapping[str, object], notes: list[str]) -> Case:
    from recipsim.formats.epanet.network import epanet_tables

    found: list[str] = []
    with located(file=str(path)), without_collecting():
        tables, lines = epanet_tables(text, found)
        notes += [joined([path.name, note], ", ") if note.startswith("line") else note for note in found]
        try:
            return built_case(tables, str(path), changes, notes)
        except InputError as error:
            if error.table in lines and not any(key.startswith(f"{error.table}.") for key in changes):
                raise InputError(str(error).removeprefix(f"{path}, "), key=f"line {lines[error.table]}") from None
            raise


def parse_case(text: str, source: str, changes: Mapping[str, object], notes: Iterable[str] = ()) -> Case:
    """Nothing tells which release a case file was written for, so a unit that any of them read is read, with a note."""
    with located(file=source):
        tables = (old := OldUnits()).tables(parse_toml(text))
        try:
            return built_case(tables, source, changes, [*notes, *old.notes(changes)])
        except InputError as error:
            for one in old.found:
                error.problem = error.problem.replace(one.read, one.typed)
            raise


def parse_tables(tables: dict[str, Any], source: str, notes: Iterable[str] = ()) -> Case:
    """Tables of plain values, such as `Case.document` gives, by the rules of a file."""
    with located(file=source):
        return built_case(as_in_a_file(tables), source, {}, list(notes))


def as_in_a_file(tables: Mapping[str, Any]) -> dict[str, Any]:
    """Tables of plain values, as they would be read from TOML."""
    try:
        read: dict[str, Any] = _numbers_as_text(dict(tables), 0)
    except RecursionError:
        raise InputError(f"lists and tables are nested more than {_DEEPEST} deep.") from None
    return read


def built_case(tables: dict[str, Any], source: str, changes: Mapping[str, object], notes: list[str]) -> Case:
    # Changes come first, so that they can mend a file or supply a key that it lacks.
    stated, tables, folder = tables, overridden(tables, changes), Path(source).parent
    for name, table in tables.items():
        if isinstance(table, dict):
            tables[name] = with_files_read(name, table, folder, notes)
            if tables[name] is not table:
                notes += _notes_on_linked_units(name, table, tables[name])
    notes = with_rerating_notes(notes, _with_speeds_read(stated, changes, folder), tables, changes)
    return case_from_tables(tables, source, tuple(notes))


def _with_speeds_read(tables: dict[str, Any], changes: Mapping[str, object], folder: Path) -> dict[str, Any]:
    """With the schedule in each file that a changed speed replaces. That file need not exist any more."""
    tables = dict(tables)
    for name in (dotted.removesuffix(".speed") for dotted in changes if dotted.endswith(".speed")):
        if isinstance(table := tables.get(name), dict) and isinstance(table.get("speed"), dict):
            with suppress(InputError):
                tables[name] = with_files_read(name, table, folder, [])
    return tables


def _notes_on_linked_units(name: str, stated: dict[str, Any], read: dict[str, Any]) -> list[str]:
    old = OldUnits()
    for key, value in read.items():
        if value is not stated[key]:
            old.value(f"{name}.{key}", written(tuple(value)))
    return old.notes()


def parse_setting(setting: str) -> tuple[str, object]:
    """The key and value of a "NAME.KEY=VALUE". Quotes are optional, and no value removes the key."""
    key, equals, value = (part.strip() for part in setting.partition("="))
    if not (key and equals):
        raise InputError(f'"{setting}" is not NAME.KEY=VALUE. Write, for example, --set "pump.speed=40 rpm".')
    try:
        return key, parse_toml(f"value = {value}")["value"] if value else None
    except InputError:
        if value.startswith(("[", "{")) and key != "title":
            raise InputError(
                f"{value} is not a TOML list or table. Close each bracket, and put text in quotes.", key=key
            ) from None
        return key, value


def case_text(case: Case) -> str:
    return _PAIR.sub(r"\1[\2, \3],", tomli_w.dumps(case.document()))


def save(case: Case, path: PathLike) -> None:
    """Write a case file that `load` reads back as an equal case."""
    with drafted(Path(path)) as draft:
        comments = "".join(f"# {' '.join(filter(str.isprintable, note.split()))}\n" for note in case.notes)
        draft.write_text(comments + case_text(case), encoding="utf-8")


def parse_toml(text: str) -> dict[str, Any]:
    try:
        tables: dict[str, Any] = _numbers_as_text(tomllib.loads(text), 0)
    except RecursionError:
        raise InputError(f"lists and tables are nested more than {_DEEPEST} deep.") from None
    except ValueError as error:
        raise InputError(_explain(str(error), text)) from None
    return tables


def _numbers_as_text(value: Any, depth: int) -> Any:
    """In Python a plain number means SI. In a file it has lost its unit, and as text it is refused for that."""
    if depth > _DEEPEST:
        raise RecursionError
    if isinstance(value, dict):
        return {key: _numbers_as_text(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list):
        return [_numbers_as_text(item, depth + 1) for item in value]
    return value if isinstance(value, str | bool) else str(value)


def _explain(complaint: str, text: str) -> str:
    number = re.search(r"at line (\d+)", complaint)
    line = text.split("\n")[int(number[1]) - 1].strip()[:80] if number else ""
    if "twice" in complaint or "overwrite" in complaint:
        remedy = "Give each table, and each key in it, only once."
    elif re.search("[“”„‘’]", line):
        remedy = 'Use straight quotes (") in place of curly ones.'
    elif re.fullmatch(r"\[[^\"']*[^\w\"'-].*\]", line, re.ASCII):
        remedy = f'Put a name with spaces or letters beyond A to Z in quotes: ["{line[1:-1]}"].'
    else:
        remedy = 'Write each entry as key = "value", with its unit inside the quotes.'
    return f"this is not valid TOML: {complaint}{f', in `{line}`' if line else ''}. {remedy}"


def keys_as_typed(table: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each key by its dotted name, with its value."""
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from keys_as_typed(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", _typed(value)


def _typed(value: object) -> str:
    match value:
        case Mapping():
            return f"{{{', '.join(f'{key} = {text}' for key, text in keys_as_typed(value))}}}"
        case list() | tuple():
            return f"[{', '.join(map(_typed, value))}]"
        case bool():
            return str(value).lower()
        case None:
            return "–"
    return str(value)
