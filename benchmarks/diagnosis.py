"""A diagnosis by each set of sensors, and of a long recording, in floors."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from startup import floor_in
from timing import alternate, report_value

import recipsim

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import ordinary_plants
import recordings

MOST_FLOORS = 30


def main():
    random = np.random.default_rng(0)
    case = ordinary_plants.plant(ordinary_plants.quintuplex, "both")
    real = recordings.as_built(case, random)
    result = recordings.simulate(recordings.with_faults(real, recordings.fault(real, "delivery_leak", 0.15, 2)))
    with tempfile.TemporaryDirectory() as scratch:
        files = {one: recordings.record(result, Path(scratch, f"{one}.csv"), one, random) for one in recordings.SENSORS}
        turns = real.pistons["pump"].first_speed * 30 / np.pi
        time, phase = recordings.drifting_clock(result, random, turns, rate=25_000)
        bars = recordings.pressures(result, phase, random)
        files["chambers, a minute at 25 kHz"] = recordings.write(Path(scratch, "long.csv"), time, bars)
        floor = floor_in(scratch)
        floor()
        for name, keys in files.items():
            study = recipsim.diagnose(case, keys).summary["study"]
            assert [fault["kinds"][0] for fault in study["faults"]] == ["delivery_leak"], study
            job = partial(recipsim.diagnose, case, keys)
            seconds = alternate({"floor": floor, "job": job}, rounds=1, warms_up=False)
            floors = seconds["job"][0] / seconds["floor"][0]
            report_value(f"diagnosis of a quintuplex by {name}, in floors", floors, at_most=MOST_FLOORS)


if __name__ == "__main__":
    main()
