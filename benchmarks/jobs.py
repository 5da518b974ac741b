"""The jobs that users come for, beside the first release, which marched every revolution on one core.

That release is taken from the repository's history, and each version is timed warm, in a process of its own.
"""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from timing import alternate, report_missing, report_ratio

import recipsim

RELEASE, ROOT = "569d892", Path(__file__).parents[1]
TRIPLEX = ROOT / "configs" / "industrial-triplex.toml"
TARGETS = {
    "periodic state": 8,
    "delivery line of 500 m": 50,
    "delivery line of 3 km": 200,
    "separation": 25,
    "pulsation at 31 speeds": 15,
    "size": 8,
    "compare --fit": 10,
}


def periodic(length="40 m"):
    found = recipsim.run(recipsim.load(TRIPLEX, {"discharge.length": length})).summary["components"]
    return found["pump"]["flow_m3s"]


def write_trace(path):
    """A synthetic one, of a chamber with a quarter more dead volume than the case states."""
    series = recipsim.run(recipsim.load(TRIPLEX, {"pump.dead_volume": "1 L", "run.time_step": "2e-5 s"})).series
    angles, heads = series["pump.crank_angle"][1::4], series["pump.chamber_head"][1::4]
    rows = np.column_stack((angles, heads + np.random.default_rng(0).normal(0, 1, len(heads))))
    np.savetxt(path, rows, delimiter=",", header="angle (deg),head (m)", comments="")


def jobs(trace):
    """Each returns a number on which both versions must agree, but for the speed limit, which the release had wrong."""

    def pulsation():
        speeds = recipsim.pulsation(TRIPLEX, speeds="150 rpm:300 rpm:31").summary["study"]["speeds"]
        return speeds[0]["api_674"]["share_of_limit"]

    def size():
        found = recipsim.size(TRIPLEX, vessel="dampener", pulsation="1 %", model="elastic")
        return found.summary["study"]["gas_volume_m3"]

    def fit():
        found = recipsim.compare(TRIPLEX, trace, fit=["pump.dead_volume"], model="elastic")
        return found.summary["study"]["fitted"]["pump.dead_volume"]["value"]

    def separation():
        return float(recipsim.separation_speed(TRIPLEX).max_speed_rpm > 200)

    lines = [partial(periodic, length) for length in ("40 m", "500 m", "3 km")]
    return dict(zip(TARGETS, (*lines, separation, pulsation, size, fit), strict=True))


def time_jobs(trace, rounds):
    periodic()
    answers = {}
    rivals = {name: lambda name=name, job=job: answers.update({name: job()}) for name, job in jobs(trace).items()}
    print(json.dumps({"seconds": alternate(rivals, rounds, warms_up=rounds > 1), "answers": answers}))


def timed(source, trace, rounds):
    environment = os.environ | {"PYTHONPATH": str(source)}
    arguments = [sys.executable, __file__, trace, str(rounds)]
    return json.loads(subprocess.run(arguments, env=environment, check=True, stdout=subprocess.PIPE).stdout)


def main():
    lengths = ("10 m", "40 m", "200 m", "1 km", "5 km", "20 km")
    seconds = alternate({length: partial(periodic, length) for length in lengths}, rounds=9)
    for length in lengths:
        report_ratio(f"periodic state with a delivery line of {length} / 40 m", seconds[length], seconds["40 m"])
    with tempfile.TemporaryDirectory() as scratch:
        archive = subprocess.run(["git", "archive", RELEASE, "recipsim"], cwd=ROOT, capture_output=True)
        if archive.returncode:
            report_missing(f"Commit {RELEASE}", "Use a clone with the whole history.")
            return
        subprocess.run(["tar", "-x", "-C", scratch], input=archive.stdout, check=True)
        write_trace(trace := str(Path(scratch, "trace.csv")))
        old, new = timed(scratch, trace, 1), timed(ROOT, trace, 5)
    for name, target in TARGETS.items():
        tolerance = 1e-3 if "line" in name or "periodic" in name else 0.02
        assert abs(new["answers"][name] / old["answers"][name] - 1) < tolerance, f"the answers of {name} differ"
        report_ratio(f"{name}: {RELEASE} / today", old["seconds"][name] * 5, new["seconds"][name], at_least=target)


if __name__ == "__main__":
    time_jobs(sys.argv[1], int(sys.argv[2]))
