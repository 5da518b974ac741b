"""The ways in which a request can fail, and the wording of their messages."""

import copy
import difflib
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from recipsim.messages import Message, joined, parts_of

# What a terminal obeys and does not show: control characters, line breaks, and orders to reverse the text after them.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    r"""The text as one line, with each control character spelled out.

    >>> print(printable("red\x1b[31m"))
    red\x1b[31m
    """
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def _printable_message(text: str) -> Message:
    return joined(printable(part) if isinstance(part, str) else part for part in parts_of(text))


class InputError(ValueError):
    """Bad input. The message says where it is, what is wrong and how to mend it."""

    def __init__(self, problem: str, *, file: str = "", table: str = "", key: str = "") -> None:
        super().__init__(problem)
        self.problem, self.file, self.table, self.key = problem, file, table, key

    @property
    def message(self) -> Message:
        """The text of the error, with its amounts kept."""
        entry = f"[{self.table}] {self.key}".strip() if self.table else self.key
        place = ", ".join(filter(None, (self.file, entry)))
        return _printable_message(joined([place, self.problem], ": ") if place else self.problem)

    @property
    def message_without_file(self) -> Message:
        return InputError(self.problem, table=self.table, key=self.key).message

    def __str__(self) -> str:
        return str(self.message)


class SolveError(RuntimeError):
    """The input is well formed, but no answer was found."""

    @property
    def message(self) -> Message:
        """The text of the error, with its amounts kept."""
        is_one_text = len(self.args) == 1 and isinstance(self.args[0], str)
        return _printable_message(self.args[0] if is_one_text else super().__str__())

    def __str__(self) -> str:
        return str(self.message)


@contextmanager
def located(*, file: str = "", table: str = "", key: str = "") -> Iterator[None]:
    """Add what is known of the place to any InputError that passes through."""
    try:
        yield
    except InputError as error:
        placed = copy.copy(error)
        placed.file, placed.table, placed.key = error.file or file, error.table or table, error.key or key
        raise placed.with_traceback(error.__traceback__) from None


@contextmanager
def reworded(words: Callable[[str], str]) -> Iterator[None]:
    """Put any error that passes through into the reader's units."""
    try:
        yield
    except SolveError as error:
        raise SolveError(words(error.message)) from None
    except InputError as error:
        error.problem = words(error.problem)
        raise


def first_few(words: Sequence[str], most: int) -> str:
    """With commas between them, and an ellipsis for any that are left out."""
    return ", ".join(words) if len(words) <= most else ", ".join([*words[:most], "…"])


def in_words(items: Iterable[object], last_link: str = "and") -> str:
    """As a sentence lists them: 1, 2 and 3."""
    *others, last = map(str, items)
    return f"{', '.join(others)} {last_link} {last}" if others else last


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word or, failing that, lists them."""
    choices = list(known)
    if nearest := difflib.get_close_matches(word.lower(), choices, n=1):
        return f'Did you mean "{nearest[0]}"?'
    return f"Choose from: {first_few(choices, 40)}."


class Stopped(KeyboardInterrupt):
    """Ctrl-C during a study. Its message is the best answer so far, which has not had all the study's checks."""
