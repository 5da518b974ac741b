"""Read a text file, whatever saved it."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from recipsim.errors import InputError

# In bytes. A file is read whole, so this bounds the memory that a wrong one can take.
LARGEST_FILE = 20_000_000
_IS_PAST_ASCII = b"\0" * 128 + b"\1" * 128  # A table for translate, which is far faster than a pattern.
_NOT_IN_CP1252 = b"\x81\x8d\x8f\x90\x9d"
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "gb18030",
    "cp932",
    "cp949",
    "big5",
]


def too_large(limit: int) -> str:
    return f"this is larger than the limit of {limit / 1e6:g} MB."


TOO_LARGE = too_large(LARGEST_FILE)


def first_bytes(path: Path, count: int) -> bytes:
    try:
        with path.open("rb") as file:
            # Python sets aside room for all that is asked for. A pipe has no size.
            return file.read(min(count, path.stat().st_size or count))
    except FileNotFoundError:
        raise InputError("there is no such file. Check the name and the folder.", file=str(path)) from None
    except OSError as error:
        raise InputError(f"this cannot be read: {error.strerror}.", file=str(path)) from None


def read_bytes(path: Path, largest: int | None = None) -> bytes:
    """`largest` takes the place of the usual limit."""
    limit = largest or LARGEST_FILE
    content = first_bytes(path, limit + 1)
    if len(content) > limit:
        raise InputError(too_large(limit), file=str(path))
    return content


def read_text(path: Path, notes: list[str], *, may_hold_nul: bool = False, largest: int | None = None) -> str:
    """The text of a file, with every line end as a newline. A guess at its encoding is added to `notes`.

    NUL bytes that pad it are dropped.
    """
    content = read_bytes(path, largest).rstrip(b"\0")
    wide = _unicode_encoding(re.sub(b"\0{4,}", b"", content) if 0 in content else content)
    try:
        text = (content + bytes(-len(content) % 4)).decode(wide).rstrip("\0")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        # A file that is UTF-8 but for a stray byte is damaged, not in some other code page.
        replaced = content.decode("utf-8", "replace")
        stray = replaced.count("\ufffd")
        valid = len(replaced) - len(replaced.encode("ascii", "ignore")) - stray
        is_binary = 0 in content and not (may_hold_nul and wide == "utf-8-sig")
        encoding = None if is_binary or valid > stray else _code_page(content)
        if not encoding:
            raise InputError(f"line {line} is not readable text. Save the file as UTF-8.", file=str(path)) from None
        text = content.decode(encoding)
        notes.append(f"{path.name} is not UTF-8, and was read as {encoding}. If names look wrong, save it as UTF-8.")
    if "\0" in text and not may_hold_nul:
        raise InputError("this is not a text file.", file=str(path))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _code_page(content: bytes) -> str | None:
    from charset_normalizer import from_bytes

    # A lone ³, ° or é among Latin letters gives a detector too little to go on.
    if b"\1\1\1" not in content.translate(_IS_PAST_ASCII) and not any(byte in content for byte in _NOT_IN_CP1252):
        return "cp1252"
    lines = [line for line in content[:1_000_000].splitlines() if not line.isascii()]
    for match in from_bytes(b"\n".join(lines[:200]), cp_isolation=_CODE_PAGES, threshold=0.5):
        with suppress(UnicodeDecodeError):
            content.decode(match.encoding)
            return match.encoding
    return None


def _unicode_encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows in the zero half of each digit, space and line end.
    if content.count(0) > len(content) / 8:
        return "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    return "utf-8-sig"
