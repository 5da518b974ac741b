"""Run every benchmark, or those named, and write the figures to benchmarks.json."""

import json
import sys
import time
from contextlib import suppress
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from timing import FIGURES

from recipsim.studies.bench.timing import machine

if __name__ == "__main__":
    document = machine() | {"figures": FIGURES}
    for peer in ("rthym-moc", "wntr", "scipy"):
        with suppress(PackageNotFoundError):
            document["versions"][peer] = version(peer)
    for name in sys.argv[1:] or (
        "plants",
        "jobs",
        "real",
        "kinds",
        "diagnosis",
        "pipes",
        "triplex",
        "startup",
        "steady",
        "sweeps",
        "growth",
        "app",
    ):
        start = time.perf_counter()
        import_module(name).main()
        print(f"({name} took {time.perf_counter() - start:.0f} s)", flush=True)
        Path("benchmarks.json").write_text(json.dumps(document, indent=2))
