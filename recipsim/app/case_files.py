"""The cases and files that a page may use."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pydantic import BaseModel, ConfigDict

import recipsim
from recipsim.app.draft import Draft, Tables
from recipsim.app.uploads import Uploads
from recipsim.errors import InputError
from recipsim.formats.case_file import parse_setting, parse_tables, parse_toml, read_case
from recipsim.formats.curves import curves_from_file
from recipsim.formats.sources import example_path
from recipsim.formats.text import read_text
from recipsim.result import Result
from recipsim.system.case import Case
from recipsim.system.curve import Curve
from recipsim.system.overrides import overridden
from recipsim.system.rerating import with_rerating_notes

_OF_CELLS = 'Write each heading with its unit, as in "Flow (m3/h)", and each number without a mark for thousands.'


class PageRequest(BaseModel):
    """A request of the page. It keeps the case itself, as its `document` and the `changes` that are typed on it."""

    model_config = ConfigDict(extra="forbid")

    page: str = ""
    number: int = 0
    document: dict[str, Any] = {}
    changes: dict[str, str] = {}
    units: str = "case"
    figures: dict[str, bool] = {}
    options: dict[str, str] = {}


class CaseFiles:
    """`scratch` is an empty folder for uploads and downloads. Nothing is written anywhere else.

    `reviewed` is the last review, which is kept for the report, and `last_run` is kept for the working.
    """

    def __init__(self, opened: Path | None, scratch: Path) -> None:
        self.opened, self.scratch, self.uploads = opened, scratch, Uploads(scratch)
        self._source = opened or example_path("simplex")
        self.reviewed: Result | None = None
        self.last_run: Result | None = None

    def gallery(self) -> list[dict[str, str]]:
        cases = {name: path for name, path in recipsim.examples().items() if path.suffix == ".toml"}
        return [
            {"name": name, "title": tomllib.loads(path.read_text("utf-8"))["title"]} for name, path in cases.items()
        ]

    def open(self, example: str) -> Case:
        """That example, or else the user's file."""
        return recipsim.load(example_path(example) if example or not self.opened else self.opened)

    def open_upload(self, key: str) -> Case | Draft:
        """A case file or an EPANET file. It can read only the tables that came with it."""
        path = self.uploads.path(key)
        if path.suffix.lower() == ".inp":
            return read_case(path, {})
        tables = parse_toml(read_text(path, []))
        chosen = {one.name for one in path.parent.iterdir()}
        for name, field, file in _named_files(tables):
            if file.removeprefix("./") not in chosen:
                raise InputError(
                    f'this names the file "{file}". Choose it together with the case or, if it is in another folder, '
                    "start the app with the case: recipsim app CASE.",
                    table=name,
                    key=field,
                )
        try:
            return read_case(path, {})
        except InputError:
            # A plant that was saved half built opens as it is, unless it would lose its tables.
            if not any(_named_files(tables)):
                with suppress(InputError):
                    return Draft(tables)
            raise

    def tables(self, request: PageRequest) -> Tables:
        """The document with the changes that are typed on it. It need not be a valid case."""
        return self._changed(request)[0]

    def case(self, request: PageRequest) -> Case:
        tables, changes = self._changed(request)
        return parse_tables(tables, str(self._source), with_rerating_notes((), request.document, tables, changes))

    def draft(self, request: PageRequest) -> Draft:
        with suppress(InputError):
            return Draft(self.case(request).document())
        return Draft(self.tables(request))

    def _changed(self, request: PageRequest) -> tuple[Tables, dict[str, object]]:
        changes = dict(parse_setting(f"{key}={text}") for key, text in request.changes.items())
        changes = {key: value for key, value in changes.items() if value is not None or _has(request.document, key)}
        tables = overridden(request.document, changes)
        for name, table in tables.items():
            if isinstance(table, dict):
                tables[name] = {key: value for key, value in table.items() if value != {}}
        for name, key, file in _named_files(tables):
            if not _is_in(file, self._source.parent):
                raise InputError("the app reads only files in the folder of the opened case.", table=name, key=key)
        return tables, changes

    def read_curve(self, table: str, notes: list[str]) -> Curve | tuple[Curve, ...]:
        """From cells that are parted by tabs."""
        found: list[str] = []
        with TemporaryDirectory(dir=self.scratch) as folder:
            Path(folder, name := "The curve").write_text(table, "utf-8", "replace")
            try:
                curve = curves_from_file({"file": name}, Path(folder), found)
            except InputError as error:
                raise InputError(_for_cells(error.problem), key=error.key) from None
        notes += map(_for_cells, found)
        return curve


def _for_cells(words: str) -> str:
    """The reader's remedies that name keys of a file cannot be followed in the page's cells."""
    sentences = re.split(r"(?<=\.) (?=[A-Z])", words)
    if kept := [one for one in sentences if " = " not in one]:
        return words if kept == sentences else " ".join([*kept, _OF_CELLS])
    return words


def _is_in(file: str, folder: Path) -> bool:
    return "\0" not in file and (folder / file).resolve().is_relative_to(folder.resolve())


def _named_files(tables: Tables) -> Iterator[tuple[str, str, str]]:
    """Each with the table and the key that name it."""
    for name, table in tables.items():
        for key, value in table.items() if isinstance(table, dict) else ():
            yield from ((name, key, file) for file in _files(value))


def _has(tables: Any, dotted: str) -> bool:
    for step in dotted.split("."):
        if isinstance(tables, list):
            tables = {str(number): one for number, one in enumerate(tables, start=1)}
        if not isinstance(tables, dict) or step not in tables:
            return False
        tables = tables[step]
    return True


def _files(value: Any) -> Iterator[str]:
    if isinstance(value, dict) and "file" in value:
        yield str(value["file"])
    for inner in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _files(inner)
