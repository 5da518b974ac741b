"""What a column's heading means: which quantity, in which unit."""

import difflib
import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from recipsim.errors import InputError
from recipsim.units.conversion import kind_of, to_si
from recipsim.units.kinds import Kind
from recipsim.units.quantity import split_datum

_BRACKETS = re.compile(r"(?P<name>.*?)\s*[(\[{](?P<unit>.*)[)\]}] ?(?P<datum>(?i:abs|absolute|gauge))?")
_QUALIFIER = re.compile(r"(?i)[x×*] ?10+\b|\b10+ ?[x×]|\b10\^?\d+\b|\b(imp|imperial|uk|thousands?)\b")
# The number in an instrument's tag, such as PT-103, is no power of ten.
_TAG = re.compile(r"\b[PF][DI]?[TI]?-\d+|\b[PF][DI]?[TI] \d+")
_OF_SOMETHING_ELSE = ("motor", "avail", "available", "loss")
_SHORTHANDS = {
    "m3h": "m3/h",
    "m3ph": "m3/h",
    "m3hr": "m3/h",
    "cmh": "m3/h",
    "m3s": "m3/s",
    "m3ps": "m3/s",
    "m3d": "m3/day",
    "m3min": "m3/min",
    "ls": "L/s",
    "lmin": "L/min",
    "mps": "m/s",
    "usgpm": "gpm",
    "pct": "%",
    "percent": "%",
    "bhp": "hp",
    "-": "",
    "–": "",
    "1": "",
    "fraction": "",
}


class Column(NamedTuple):
    """A column that a reader looks for. One without `kinds` holds text."""

    key: str
    kinds: tuple[Kind, ...]
    names: str
    is_required: bool = False


class Heading(NamedTuple):
    column: Column
    unit: str
    text: str = ""

    @property
    def is_absolute(self) -> bool:
        return bool({"abs", "absolute"} & {*re.findall(r"[a-z]+", self.text.casefold())})

    @property
    def qualifier(self) -> str:
        """Words that change the size of the unit, as in "Flow x1000 (gpm)"."""
        found = _QUALIFIER.search(_TAG.sub("", unicodedata.normalize("NFKC", self.text)))
        return found[0] if found else ""


def names_in(heading: str) -> set[str]:
    """The heading, and each start of it that a unit may follow, in lower case."""
    return {name.casefold() for name, _ in _readings(heading)} | {heading.casefold()}


def mentions(heading: str, column: Column) -> bool:
    """Whether the heading holds one of the column's longer names, as a word among others."""
    words = {*re.findall(r"[^\W_]{3,}", heading.casefold())}
    return words.isdisjoint(_OF_SOMETHING_ELSE) and not words.isdisjoint(column.names.split(", "))


def recognise(heading: str, unit_below: str, columns: Sequence[Column]) -> Heading | None:
    readings = list(_readings(heading))
    for is_called in (_is_called, _is_nearly_called):
        for name, unit in readings:
            named = [column for column in columns if is_called(column, name)]
            stated = tidy_unit(unit or unit_below)
            for column in named:
                if not stated or (measures(stated, column) if column.kinds else not unit):
                    return Heading(column, stated)
            # What stands in brackets or below is surely meant as a unit, so a wrong one is reported.
            if named and named[0].kinds and len(name) > 1 and (not unit or (name, unit) == readings[0]):
                return Heading(named[0], stated)
    return None


def unit_in(heading: str, column: Column) -> str:
    """The unit in a heading of any name, if it has one."""
    units = [tidy_unit(unit) for _, unit in _readings(heading)]
    if heading.casefold() in ("rpm", "hp", "bhp", "kw", "gpm"):
        units.append(tidy_unit(heading))
    return next((unit for unit in units if unit and measures(unit, column)), "")


def is_same_unit(first: str, second: str, column: Column) -> bool:
    sizes = []
    for unit, datum in map(split_datum, (first, second)):
        kind = kind_of(unit, column.kinds)
        sizes.append((kind, kind and f"{to_si(1.0, unit, kind):.9g}", datum[:1]))
    return sizes[0] == sizes[1]


def measures(unit: str, column: Column) -> bool:
    try:
        return kind_of(split_datum(unit)[0], column.kinds) is not None
    except InputError:
        return False


def tidy_unit(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", unit).replace("−", "-").strip(" ,:").removeprefix("in ")
    if unit[:1] in "([{" and unit[-1:] in ")]}":
        unit = unit[1:-1].strip()
    unit = re.sub(r"(?i)_(?=abs(olute)?$|gauge$)", " ", unit).replace("_per_", "/").replace("_", "/")
    return _SHORTHANDS.get(unit.lower().replace(" ", ""), unit)


def _readings(heading: str) -> Iterator[tuple[str, str]]:
    """The ways to part a heading into a name and a unit, longest name first."""
    heading = unicodedata.normalize("NFKC", heading[:100]).strip("# ")
    if match := _BRACKETS.fullmatch(heading):
        yield match["name"], f"{match['unit']} {match['datum']}" if match["datum"] else match["unit"]
    yield heading, ""
    for gap in reversed(list(re.finditer(r"[\s_,/]+", heading))):
        yield heading[: gap.start()], heading[gap.end() :]


def _is_called(column: Column, name: str) -> bool:
    """By a known name, or by two together, as in "Head H"."""
    known, words = column.names.replace(" ", "").split(","), re.findall(r"[^\W_]+", name.casefold())
    return "".join(words) in known or any(
        "".join(words[:at]) in known and "".join(words[at:]) in known for at in (1, -1)
    )


def _is_nearly_called(column: Column, name: str) -> bool:
    """By a slip of the pen in a long name."""
    word = re.sub(r"[\W_]+", "", name.casefold())
    known = (other for other in column.names.replace(" ", "").split(",") if len(word) > 7 and other[-2:] == word[-2:])
    return any(difflib.SequenceMatcher(None, word, other).ratio() > 0.89 for other in known)
