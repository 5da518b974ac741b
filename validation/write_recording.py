"""Write the example synthetic-recording, which the tutorial on diagnosis reads."""

import sys
from pathlib import Path

import numpy as np

import recipsim

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))
import recordings  # noqa: E402

TITLE = "Synthetic recording: industrial-triplex simulated with a fault, for recipsim diagnose."
# What the plant's documents do not know.
AS_BUILT = {
    "pump.speed": "196 rpm",
    "pump.dead_volume": "1.1 L",
    "dampener.precharge": "30 bar",
    "pump.faults": {"kind": "delivery_leak", "cylinder": 2, "area": "3 mm^2"},
}


def main():
    case, random = recipsim.load(recipsim.examples()["industrial-triplex"]), np.random.default_rng(0)
    result, healthy = (recordings.simulate(case.replace(AS_BUILT | more)) for more in ({}, {"pump.faults": []}))
    print(f"The fault costs {1 - recordings.flow_of(result) / recordings.flow_of(healthy):.2%} of the flow.")
    time, phase = recordings.drifting_clock(result, random, turns=6, rate=1000)
    columns = [*recordings.pressures(result, phase, random).values(), recordings.trigger(phase, random)]
    heading = "Time (s),Discharge (bar),Cyl 1 (bar),Cyl 2 (bar),Cyl 3 (bar),Trigger (V)"
    table, formats = np.column_stack((time, *columns)), ["%.3f", *["%.2f"] * 4, "%.1f"]
    np.savetxt(ROOT / "configs/synthetic-recording.csv", table, formats, ",", header=f"{TITLE}\n{heading}", comments="")


if __name__ == "__main__":
    main()
