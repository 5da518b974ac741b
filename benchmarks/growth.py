"""How the cost of a run in time grows with its length and with its network, and that of reading a recording."""

import subprocess
import sys
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from timing import alternate, report_ratio, report_value

import recipsim
from recipsim import Case, Junction, Pipe, RunSettings, Tank, Valve
from recipsim.formats.traces import read_trace
from recipsim.models.transient.model import TransientRun
from recipsim.models.transient.start import Start

PEAK_MEMORY = """
import resource, sys, recipsim
changes = {"run.duration": sys.argv[1], "output.interval": "0.02 s"}
recipsim.run(recipsim.load(recipsim.examples()["valve-closure"], changes), output=sys.argv[2])
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def ladder(pipes):
    """Two rails of 20-reach pipes joined by rungs, with a valve that shuts at the far end."""
    bays, line = pipes // 3, Pipe(length=200, diameter=0.4, darcy=0.02, wave_speed=1000)
    parts = {"a0": Tank(level=150), "b0": Tank(level=150), "out": Tank(level=0)}
    parts["valve"], layout = Valve(diameter=0.4, k=3000, opening=[(0, 1), (0, 0)]), [f"a{bays} -> valve -> out"]
    for bay in range(1, bays + 1):
        parts |= {f"a{bay}": Junction(), f"b{bay}": Junction()} | dict.fromkeys((f"p{bay}", f"q{bay}", f"r{bay}"), line)
        layout += [f"a{bay - 1} -> p{bay} -> a{bay}", f"b{bay - 1} -> q{bay} -> b{bay} -> r{bay} -> a{bay}"]
    settings = RunSettings(duration=20, time_step=0.01)
    return Case(layout=layout, components=parts, run=settings)


def write_recording(path, seconds):
    """Six channels at 25 kHz."""
    times = np.arange(25_000 * seconds) / 25_000
    bars = 40 + 40 * np.sin(27 * times[:, None] + np.arange(6))
    headings = ",".join(["time (s)", *(f"p{at} (bar)" for at in range(6))])
    np.savetxt(path, np.c_[times, bars], ["%.5f"] + ["%.3f"] * 6, ",", header=headings, comments="")
    return {"file": str(path), "channels": {f"pump:{at + 1}": f"p{at}" for at in range(6)}}


def peak_memory(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def recordings():
    conditions = recipsim.load(recipsim.examples()["industrial-triplex"]).conditions
    with tempfile.TemporaryDirectory() as scratch:
        tables = {length: write_recording(Path(scratch, f"{length}.csv"), length) for length in (6, 60)}
        reads = {length: partial(read_trace, table, conditions, []) for length, table in tables.items()}
        seconds = alternate(reads, rounds=3)
        report_ratio("reading a recording of 60 s / 6 s (10 is linear)", seconds[60], seconds[6], at_most=12)
        report_value("its peak memory", peak_memory(reads[60]) / peak_memory(reads[6]), at_most=12)


def main():
    short, long = (recipsim.load(recipsim.examples()["valve-closure"], {"run.duration": time}) for time in (200, 2000))
    seconds = alternate({"short": partial(recipsim.run, short), "long": partial(recipsim.run, long)}, rounds=5)
    report_ratio("time for ten times the duration (10 is linear)", seconds["long"], seconds["short"])
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-c", PEAK_MEMORY]
        peaks = [int(subprocess.check_output([*command, f"{time} s", Path(scratch, "run.h5")])) for time in (800, 8000)]
    report_value("peak memory for ten times the duration", peaks[1] / peaks[0], at_most=1.2)
    for model, steps in (("elastic", 200), ("rigid", 1000)):
        # The steps alone: setting up so large a network would drown them.
        runs = {size: TransientRun(Start(ladder(size), model), is_recorded=False) for size in (200, 2000)}
        seconds = alternate({size: partial(run.simulation.skip, steps) for size, run in runs.items()}, rounds=15)
        report_ratio(f"{model}, a step of 2,000 / 200 pipes (10 is linear)", seconds[2000], seconds[200])
    recordings()


if __name__ == "__main__":
    main()
