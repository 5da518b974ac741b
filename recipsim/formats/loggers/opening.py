"""Tell the format of a recording by its first bytes, and open it."""

from pathlib import Path

from recipsim.errors import InputError
from recipsim.formats.loggers.binary_files import read_mat, read_tdms, read_wav
from recipsim.formats.loggers.keys import TraceFile
from recipsim.formats.loggers.recording import LARGEST_RECORDING, Recording
from recipsim.formats.loggers.written_files import read_delimited, read_workbook
from recipsim.formats.tables.grids import OLD_WORKBOOK, WORKBOOK
from recipsim.formats.text import first_bytes, too_large

_BINARY = {b"TDSm": read_tdms, b"RIFF": read_wav, b"RIFX": read_wav, b"RF64": read_wav}


def open_recording(source: TraceFile, notes: list[str]) -> Recording:
    path = Path(source.file)
    if path.exists() and not path.is_file() and not path.is_dir():
        # A pipe can be read only once.
        return read_delimited(source, notes)
    start = first_bytes(path, len(WORKBOOK))
    if path.stat().st_size > LARGEST_RECORDING:
        raise InputError(f"{too_large(LARGEST_RECORDING)} Save a shorter part of it.")
    if source.sheet or start in (WORKBOOK, OLD_WORKBOOK):
        return read_workbook(source, notes)
    if start in _BINARY:
        return _BINARY[start](path, notes)
    # The oldest MATLAB files, which oscilloscopes still write, begin with no mark.
    if path.suffix.lower() == ".mat":
        return read_mat(path, notes)
    return read_delimited(source, notes)
