"""Seeded plants such as users have, each given by its nameplate. Some are badly designed, as real ones are."""

from math import pi, sqrt

import numpy as np

from recipsim import (
    BackPressureValve,
    Case,
    CentrifugalPump,
    Fluid,
    Junction,
    Pipe,
    ReciprocatingPump,
    Tank,
    Valve,
    Vessel,
)

FITTINGS = ("bare", "dampener", "both")


def _steel(length, flow, velocity):
    bore = sqrt(4 * flow / (pi * velocity))
    return Pipe(length=length, diameter=bore, wall=bore / 10, material="steel", roughness=5e-5, k=2)


def _fitted(pump, bar, fitting, suffix=""):
    """The pump between its vessels, each of some strokes."""
    stroke = pump.head_end_volume
    parts = {f"bottle{suffix}": Vessel(gas_volume=8 * stroke)} if fitting == "both" else {}
    parts[f"pump{suffix}"] = pump
    if fitting != "bare":
        parts[f"dampener{suffix}"] = Vessel(volume=12 * stroke, precharge=f"{0.65 * bar} bar")
    return parts


def _in_a_row(parts, **settings):
    return Case(layout=" -> ".join(parts), components=parts, **settings)


def _plunger(between, cylinders):
    bore = between(0.03, 0.08)
    speed = f"{between(160, 340):.0f} rpm"
    return ReciprocatingPump(
        design="plunger", cylinders=cylinders, bore=bore, stroke=between(1.1, 1.6) * bore, speed=speed
    )


def process(between, fitting, cylinders=3):
    pump, bar = _plunger(between, cylinders), between(30, 160)
    tank = Tank(level=between(2, 5), pressure=f"{between(1, 2.5) if fitting != 'both' else 0} bar")
    suction = _steel(between(4, 10), pump.swept_flow, between(0.4, 0.8))
    delivery = _steel(between(50, 280), pump.swept_flow, between(1.4, 2.4))
    ends = {"delivery": delivery, "receiver": Tank(level=0, pressure=f"{bar} bar")}
    return _in_a_row({"tank": tank, "suction": suction, **_fitted(pump, bar, fitting), **ends})


def quintuplex(between, fitting):
    return process(between, fitting, cylinders=5)


def choked(case):
    """A process plant in which a choke takes two thirds of the pressure."""
    bar, flow = float(case.components["receiver"].pressure.text.split()[0]), case.pistons["pump"].swept_flow
    *parts, _ = case.components.items()
    ends = {"choke": Valve(kv=3600 * flow / sqrt(2 * bar / 3)), "receiver": Tank(level=0, pressure=f"{bar / 3} bar")}
    return _in_a_row(dict(parts) | ends)


def dosing(between, fitting):
    flow, bar = between(30, 200) / 3.6e6, between(3, 9)
    pump = ReciprocatingPump(design="diaphragm", rated_flow=flow, speed=f"{between(70, 130):.0f} rpm")

    def tube(length, velocity):
        bore = sqrt(4 * flow / (pi * velocity))
        wall = {"wall": bore / 7, "material": "polyethylene", "creep": "polyethylene", "roughness": 2e-6}
        return Pipe(length=length, diameter=bore, **wall)

    supply = {"drum": Tank(level=between(0.4, 1.4)), "suction": tube(between(1, 1.6), between(0.06, 0.1))}
    holder = BackPressureValve(set_pressure=f"{bar} bar", rated_flow=4 * flow)
    ends = {"delivery": tube(between(8, 28), between(0.17, 0.3)), "holder": holder, "main": Tank(level=bar * 3)}
    return _in_a_row(supply | _fitted(pump, bar, fitting) | ends)


def mud(between, fitting):
    speed, bar = f"{between(80, 115):.0f} rpm", between(150, 250)
    pump = ReciprocatingPump(design="piston", cylinders=3, bore=between(0.15, 0.18), stroke=0.3, speed=speed)
    flow = pump.swept_flow
    rated = {"flow": 1.5 * flow, "head": f"{between(25, 33)} m", "efficiency": 0.65, "speed": "1450 rpm"}
    supply = {
        "pit": Tank(level=2),
        "charge": CentrifugalPump(rated=rated),
        "suction": _steel(between(4, 9), flow, 0.65),
    }
    bit = Valve(kv=3600 * flow / sqrt(bar / 1.2))
    ends = {"delivery": _steel(between(30, 50), flow, 5), "bit": bit, "well": Tank(level=40)}
    fluid = Fluid(name="mud", density=1200, viscosity=0.02, vapour_pressure="5 kPa", bulk_modulus="2 GPa")
    return _in_a_row(supply | _fitted(pump, bar, fitting) | ends, fluid=fluid)


def waterworks(between, fitting):
    bore, speed, lift = between(0.1, 0.16), f"{between(25, 48):.0f} rpm", between(25, 35)
    size = {"bore": bore, "stroke": 1.6 * bore, "piston_rod": bore / 5, "cylinders": round(between(1, 2))}
    pump = ReciprocatingPump(design="piston", acting="double", speed=speed, **size)
    supply = {"sump": Tank(level=-between(1.5, 2.5)), "suction": _steel(between(4, 7), pump.swept_flow, 0.5)}
    ends = {"delivery": _steel(between(90, 260), pump.swept_flow, 0.8), "reservoir": Tank(level=lift)}
    return _in_a_row(supply | _fitted(pump, lift / 10, fitting) | ends)


def header(between, fitting):
    """Two like pumps between one suction header and one delivery header."""
    pump, bar = _plunger(between, 3), between(50, 110)
    flow = pump.swept_flow
    supply = {"tank": Tank(level=between(3, 6), pressure="1 bar"), "suction": _steel(between(6, 13), 2 * flow, 0.55)}
    ends = {"delivery": _steel(between(70, 290), 2 * flow, 2), "receiver": Tank(level=0, pressure=f"{bar} bar")}
    rows = [supply | {"tee": Junction()}, {"join": Junction()} | ends]
    for suffix in ("", "_b"):
        inlet, outlet = _steel(between(2, 5), flow, 0.55), _steel(between(2, 6), flow, 2)
        branch = {f"inlet{suffix}": inlet, **_fitted(pump, bar, fitting, suffix), f"outlet{suffix}": outlet}
        rows.append({"tee": Junction()} | branch | {"join": Junction()})
    parts = {name: part for row in rows for name, part in row.items()}
    return Case(layout=[" -> ".join(row) for row in rows], components=parts)


FAMILIES = (dosing, header, mud, process, quintuplex, waterworks)


def plant(family, fitting, seed=0):
    random = np.random.default_rng([seed, FAMILIES.index(family), FITTINGS.index(fitting)])
    return family(random.uniform, fitting).replace({"run.model": "elastic"})


def plants(seed=0):
    return {f"{family.__name__}-{fitting}": plant(family, fitting, seed) for family in FAMILIES for fitting in FITTINGS}
