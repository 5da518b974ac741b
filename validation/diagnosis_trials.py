"""Diagnose simulated recordings of seeded plants, and print the rates that docs/reference/diagnosis.md gives.

usage: diagnosis_trials.py FIRST_SEED COUNT
"""

import sys
from collections import Counter
from multiprocessing import Pool
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, get_args

import numpy as np

import recipsim
from recipsim.system.faults import FaultKind

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import ordinary_plants
import recordings

FAMILIES = ("process", "quintuplex", "mud", "choked", "waterworks", "dosing")
# A third of the pumps are healthy.
STATES = (*get_args(FaultKind), "starved", "flat_dampener", None, None, None, None)
# Of one chamber's flow, the losses that are tried, and where the small ones end.
LOSSES = (0.03, 0.4)
SMALL = 0.1


class Truth(NamedTuple):
    """`share` is of one chamber's flow, and `loss` of the pump's."""

    family: str
    state: str | None
    cylinder: int | None
    share: float
    loss: float


def documented(random, state):
    family = FAMILIES[random.integers(len(FAMILIES))]
    fitting = "both" if state == "flat_dampener" or random.random() < 0.6 else "bare"
    if state == "starved" and fitting == "both":
        # A run cannot start with a vessel whose mean pressure is below a vacuum.
        fitting = "dampener"
    if family != "choked":
        return family, getattr(ordinary_plants, family)(random.uniform, fitting)
    case = ordinary_plants.process(random.uniform, fitting, int(random.choice((2, 3, 4, 5, 7))))
    return family, ordinary_plants.choked(case)


def starved(case, loss):
    """A strainer before the pump is clogged until the pump loses that share of its flow."""
    healthy, k = recordings.flow_of(recordings.simulate(case)), 20.0
    while recordings.flow_of(recordings.simulate(found := case.replace({"suction.k": k}))) > (1 - loss) * healthy:
        k *= 1.4
    return found


def recorded(seed, folder):
    """The documented case, the truth, and the keys of a recording by each set of sensors."""
    random, state = np.random.default_rng(seed), STATES[seed % len(STATES)]
    # A plant that cavitates when healthy is not healthy, so another is drawn.
    while True:
        family, case = documented(random, state)
        healthy = recordings.simulate(real := recordings.as_built(case, random))
        if not healthy.summary["separation"]["occurs"]:
            break
    pump, share = case.pistons["pump"], float(np.exp(random.uniform(*np.log(LOSSES))))
    cylinder = int(random.integers(pump.cylinders)) + 1
    if state == "starved":
        real, cylinder = starved(real, share / 2), None
    elif state == "flat_dampener":
        real, cylinder = real.replace({"dampener.precharge": "0 bar", "dampener.volume": pump.head_end_volume}), None
    elif state:
        real = recordings.with_faults(real, recordings.fault(real, state, share, cylinder))
    result = recordings.simulate(real)
    loss = 1 - recordings.flow_of(result) / recordings.flow_of(healthy)
    keys = {one: recordings.record(result, folder / f"{seed}-{one}.csv", one, random) for one in recordings.SENSORS}
    return case, Truth(family, state, cylinder, share, loss), keys


def trial(seed):
    with TemporaryDirectory() as folder:
        case, truth, keys = recorded(seed, Path(folder))
        studies = {sensors: recipsim.diagnose(case, own).summary["study"] for sensors, own in keys.items()}
    return truth, {sensors: judge(study, truth) for sensors, study in studies.items()}


def judge(study, truth):
    state, loss, cylinder = truth.state, truth.loss, truth.cylinder if study["marks_the_crank"] else None
    named = [fault for fault in study["faults"] if fault["kinds"]]
    if not named:
        return "missed" if state and study["verdict"] == "healthy" else study["verdict"]
    if not state:
        return "false alarm"
    [first, *more] = study["faults"]
    if more or state not in first["kinds"] or (cylinder and cylinder not in first["cylinders"]):
        return "misnamed"
    return "right" if abs(first["flow_loss"] - loss) <= 0.35 * abs(loss) + 0.005 else "wrong size"


def main():
    first, count = map(int, sys.argv[1:])
    with Pool() as pool:
        rows = pool.map(trial, range(first, first + count), chunksize=1)
    groups = {state or "healthy": [row for row in rows if row[0].state == state] for state in STATES}
    of_chambers = [row for row in rows if row[0].state in get_args(FaultKind)]
    groups["small"] = [row for row in of_chambers if row[0].share < SMALL]
    groups["large"] = [row for row in of_chambers if row[0].share >= SMALL]
    groups |= {family: [row for row in rows if row[0].family == family and row[0].state] for family in FAMILIES}
    for name, own in groups.items():
        print(f"{name}, {len(own)} pumps")
        for sensors in recordings.SENSORS:
            print(f"  {sensors}: {dict(Counter(outcomes[sensors] for _, outcomes in own))}")


if __name__ == "__main__":
    main()
