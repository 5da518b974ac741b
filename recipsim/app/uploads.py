"""The files that a page has sent. Each is written as it arrives, so that a long recording is never held whole."""

import re
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from recipsim.errors import InputError
from recipsim.formats.loggers.recording import LARGEST_RECORDING
from recipsim.formats.text import LARGEST_FILE, too_large

# Older ones are deleted, so that a page that stays open does not fill the disk.
_MOST_UPLOADS = 8
# In bytes, for the same reason. It has room for a trace, a recording and its baseline, each of the largest size.
_MOST_KEPT = 3 * LARGEST_RECORDING
# A case and the tables that it names. The same bound for the disk, with room for a station of many pumps.
_MOST_TOGETHER = 32
# In letters. With its folder, a longer name could pass the limit that Windows sets on a path.
_LONGEST_NAME = 60


class Uploads:
    """Each has a key by which the page names it, and a folder of its own in `scratch`."""

    def __init__(self, scratch: Path) -> None:
        self._scratch, self._paths = scratch, dict[str, Path]()

    @contextmanager
    def receiving(self, name: str, beside: str = "", size: int = 0) -> Iterator[tuple[str, Callable[[bytes], None]]]:
        """Gives the key, and a function that takes each part in turn. A file that does not arrive whole is deleted.

        A table `beside` a case shares its folder and key. A stated `size` that is too large is refused at once.
        """
        largest = LARGEST_FILE if beside else LARGEST_RECORDING
        if size > largest:
            raise InputError(too_large(largest))
        key = beside or secrets.token_hex(8)
        folder = self.path(beside).parent if beside else self._scratch / key
        if beside and len(list(folder.iterdir())) >= _MOST_TOGETHER:
            raise InputError(f"at most {_MOST_TOGETHER} files can be opened together.")

        def write(part: bytes) -> None:
            if file.tell() + len(part) > largest:
                raise InputError(too_large(largest))
            file.write(part)

        try:
            folder.mkdir(exist_ok=True)
            self._paths.setdefault(key, path := folder / _plain(name))
            with path.open("wb") as file:
                yield key, write
        except BaseException as error:
            self.forget(key)
            if isinstance(error, OSError):
                raise InputError(f"this cannot be kept in the temporary folder: {error.strerror}.") from None
            raise
        self._make_room()

    def path(self, key: str) -> Path:
        if not (path := self._paths.get(key)):
            raise InputError("this file is no longer here. Choose it again.")
        return path

    def forget(self, key: str) -> None:
        if path := self._paths.pop(key, None):
            # Windows cannot delete a file that is being read. That one goes as the app ends.
            shutil.rmtree(path.parent, ignore_errors=True)

    def _make_room(self) -> None:
        kept = 0
        for count, (key, path) in enumerate(reversed(list(self._paths.items())), start=1):
            kept += sum(one.stat().st_size for one in path.parent.glob("*"))
            if count > _MOST_UPLOADS or kept > _MOST_KEPT:
                self.forget(key)


def _plain(name: str) -> str:
    """A name that every system can store, and that leads into no other folder."""
    return re.sub(r"[^\w .,+&#%()-]", "_", name)[-_LONGEST_NAME:].strip(". ") or "upload"
