"""A run, a speed limit and a review of 18 ordinary plants, in floors, and each run beside a converged march.

usage: python benchmarks/plants.py [SEED | FOLDER] [times | accuracy]
"""

import statistics
import sys
import tempfile
from functools import partial
from math import tau
from pathlib import Path

from startup import floor_in
from timing import alternate, report_value

import recipsim

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import ordinary_plants

# In revolutions
LONG_RUN = 64
# The call, and the median and the longest time allowed
JOBS = {
    "run": (recipsim.run, 0.15, 1.5),
    "separation": (recipsim.separation_speed, 2.5, 12),
    "review": (partial(recipsim.check, remedies=False), 4, 15),
    "review with remedies": (recipsim.check, 8, 40),
}


def time_jobs(cases):
    for case in cases.values():
        recipsim.run(case)
    with tempfile.TemporaryDirectory() as scratch:
        floor = floor_in(scratch)
        floor()
        for name, (job, usual, longest) in JOBS.items():
            floors = {}
            for plant, case in cases.items():
                seconds = alternate({"floor": floor, "job": partial(job, case)}, rounds=1, warms_up=False)
                floors[plant] = seconds["job"][0] / seconds["floor"][0]
            print(", ".join(f"{plant} {time:.2f}" for plant, time in floors.items()))
            report_value(f"{name}: the median plant, in floors", statistics.median(floors.values()), at_most=usual)
            report_value(f"{name}: the slowest plant, in floors", max(floors.values()), at_most=longest)


def swings(summary):
    pump = summary["components"]["pump"]
    return [pump[f"{end}_head_max_m"] - pump[f"{end}_head_min_m"] for end in ("inlet", "outlet")]


def errors(case):
    """Beside the plain march on a full grid, at a third of the step. Without a periodic state, that runs for long."""
    ours = recipsim.run(case).summary
    judge = case.replace({"run.method": "march", "run.time_step": ours["solver"]["time_step_s"] / 3})
    if not ours["solver"]["periodic"]:
        judge = judge.replace({"run.duration": LONG_RUN * tau / case.pistons["pump"].first_speed})
    theirs = recipsim.run(judge).summary
    flows = [one["components"]["pump"]["flow_m3s"] for one in (ours, theirs)]
    swing = max(abs(other / one - 1) for one, other in zip(swings(ours), swings(theirs), strict=True))
    return {
        "periodic": ours["solver"]["periodic"],
        "flow": 100 * abs(flows[0] / flows[1] - 1),
        "swing": 100 * swing,
        "scatter": 100 * (ours["solver"]["swing_scatter"] or 0.0),
        "margin": ours["separation"]["margin_m"] - theirs["separation"]["margin_m"],
        "verdict": ours["separation"]["occurs"] != theirs["separation"]["occurs"],
    }


def check_accuracy(cases):
    found = []
    for plant, case in cases.items():
        found.append(errors(case))
        print(plant, {key: round(value, 3) for key, value in found[-1].items()}, flush=True)
    for kind, is_periodic in (("periodic", True), ("irregular", False)):
        if own := [one for one in found if one["periodic"] == is_periodic]:
            label = f"{len(own)} {kind} plants"
            report_value(f"{label}: worst flow, in %", max(one["flow"] for one in own), at_most=0.1)
            if is_periodic:
                report_value(f"{label}: worst swing, in %", max(one["swing"] for one in own), at_most=3)
            else:
                shares = [one["swing"] / one["scatter"] for one in own]
                report_value(f"{label}: worst swing, as a share of its stated scatter", max(shares), at_most=1)
            report_value(f"{label}: kindest margin, in m", max(one["margin"] for one in own))
    report_value("verdicts that differ", sum(one["verdict"] for one in found))


def main(source="0", part=""):
    if source.isdigit():
        cases = ordinary_plants.plants(int(source))
    else:
        cases = {
            path.stem: recipsim.load(path, {"run.model": "elastic"}) for path in sorted(Path(source).glob("*.toml"))
        }
    if part != "accuracy":
        time_jobs(cases)
    if part != "times":
        check_accuracy(cases)


if __name__ == "__main__":
    main(*sys.argv[1:])
