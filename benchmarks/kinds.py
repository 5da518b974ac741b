"""What a mud, a lift pump, a cam, lost motion and a boiling drum cost, beside the same plant without them."""

import time
from functools import partial

import numpy as np
from timing import alternate, report_ratio, report_value

import recipsim
from recipsim import Case, Fluid, Pipe, SurgeTank, Tank, Valve
from recipsim.hydraulics.cams import fit_cam

LIQUID = {"name": "mud", "density": 1200, "viscosity": 0.03, "vapour_pressure": "3 kPa", "bulk_modulus": 2e9}
STIFF_PIPES = {"pump.design": None, "suction.wave_speed": 1200, "line.wave_speed": 1200}


def example(name):
    return recipsim.load(recipsim.examples()[name])


def closure(length, level, yield_stress, **between):
    parts = {
        "upper": Tank(level=level),
        "main": Pipe(length=length, diameter=0.05, roughness=5e-5, wave_speed=1000),
        **between,
        "valve": Valve(diameter=0.05, k=1, opening=[(1, 1), (6, 0)]),
        "lower": Tank(level=0),
    }
    mud = Case(layout=" -> ".join(parts), components=parts, fluid=Fluid(**LIQUID, yield_stress=yield_stress))
    return mud, {"fluid.yield_stress": None}


def pairs():
    """Each is a case of that kind, and the changes that make it plain."""
    knocking = example("lost-motion").replace(STIFF_PIPES | {"pump.rated_flow": "300 L/h"})
    return {
        "a mud's pump that stops": (example("slurry-line"), {"fluid.yield_stress": None}),
        "a mud's water hammer": closure(2000, 400, 10),
        "a mud that packs its line": closure(2000, 400, 25),
        "a mud that creeps up a shaft": closure(300, 60, 10, shaft=SurgeTank(area=0.002)),
        "a lift pump": (example("lift-pump"), {"pump.acting": "single", "pump.piston_rod": None}),
        "a cam": (example("cam-pump"), {"pump.motion": None}),
        "lost motion": (example("lost-motion"), {"pump.lost_motion": False}),
        "lost motion that cavitates, beside a crank that does not": (knocking, {"pump.lost_motion": False}),
        "lost motion that cavitates, beside a crank that does too": (
            knocking,
            {"pump.lost_motion": False, "pump.rated_speed": "100 rpm", "pump.speed": "330 rpm"},
        ),
        "a boiling drum": (example("boiler-feed"), {"fluid.temperature": "20 degC"}),
    }


def main():
    run = partial(recipsim.run, model="elastic")
    for name, (case, changes) in pairs().items():
        cases = {"kind": case, "plain": case.replace(changes)}
        seconds = alternate({key: partial(run, one) for key, one in cases.items()}, rounds=7, clock=time.process_time)
        report_ratio(f"{name} / plain", seconds["kind"], seconds["plain"], at_most=2)
        steps = [run(one).summary["solver"]["steps"] for one in cases.values()]
        report_value("  the same in steps", steps[0] / steps[1])
    cam = example("cam-pump")
    angles, shares = np.array(cam.pistons["pump"].motion[:-1], float).T
    rivals = {"fit": partial(fit_cam, angles, shares), "run": partial(run, cam)}
    seconds = alternate(rivals, rounds=7, clock=time.process_time)
    report_ratio("fitting a cam, once / its run", seconds["fit"], seconds["run"], at_most=1)
