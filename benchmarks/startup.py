"""A whole `recipsim run`, beside the least that any Numba and h5py program can take."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from itertools import count
from pathlib import Path

from timing import alternate, report_ratio

import recipsim

FLOOR = """
import h5py
import numba

@numba.njit(cache=True)
def double(x):
    return 2 * x

double(1.0)
"""


def main():
    with tempfile.TemporaryDirectory() as scratch:
        script = Path(scratch, "floor.py")
        script.write_text(FLOOR)
        fresh = count()

        def python(*arguments, cold=False):
            cache = Path(scratch, f"cold{next(fresh)}" if cold else "warm")
            environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
            subprocess.run([sys.executable, *arguments], env=environment, check=True, capture_output=True)

        floor = partial(python, script)
        run = partial(python, "-m", "recipsim", "run", recipsim.examples()["simplex"], "--json")
        seconds = alternate({"floor": floor, "warm": run}, rounds=9)
        report_ratio("warm run / floor", seconds["warm"], seconds["floor"], at_most=1.75)
        seconds = alternate({"floor": floor, "cold": partial(run, cold=True)}, rounds=3)
        report_ratio("first ideal run / floor", seconds["cold"], seconds["floor"], at_most=6)
        elastic = partial(python, "-m", "recipsim", "run", recipsim.examples()["valve-closure"], "--json", cold=True)
        seconds = alternate({"floor": floor, "cold": elastic}, rounds=2, warms_up=False)
        report_ratio("first elastic run / floor", seconds["cold"], seconds["floor"], at_most=25)


if __name__ == "__main__":
    main()
