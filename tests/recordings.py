"""Simulated recordings of pumps that are not quite what their cases say, through sensors that are not perfect."""

from math import acos, degrees, pi, sqrt, tau

import numpy as np

import recipsim
from recipsim.studies.base.pump_cases import at_speed

# A line sensor is on the delivery flange. `chambers` has one in each chamber as well.
SENSORS = ("chambers", "trigger", "line")


def as_built(case, random):
    """With its speed, wave speeds, dead volume, gas, springs and precharge off, and a trace of wear in each valve."""
    between, pump = random.uniform, case.pistons["pump"]
    changes = {
        "pump.dead_volume": pump.dead_volume * between(0.6, 1.7),
        "pump.free_gas": pump.free_gas * between(0.2, 3),
        "pump.connecting_rod": pump.connecting_rod * between(0.85, 1.2),
    }
    for valve in ("suction_valve", "delivery_valve"):
        changes[f"pump.{valve}.preload"] = getattr(pump, valve).preload * between(0.6, 1.7)
    waves, results = between(0.85, 1.1), recipsim.run(case, model="elastic").summary["components"]
    for name, pipe in case.pipes.items():
        changes |= {f"{name}.{key}": None for key in ("wall", "material") if getattr(pipe, key)}
        changes[f"{name}.wave_speed"] = waves * results[name]["wave_speed_mps"]
    for name, vessel in case.vessels.items():
        key = "volume" if vessel.volume else "gas_volume"
        changes[f"{name}.{key}"] = getattr(vessel, key) * between(0.7, 1.3)
    worn = [
        fault(case, kind, between(1e-4, 4e-3), cylinder)
        for cylinder in range(1, pump.cylinders + 1)
        for kind in ("suction_leak", "delivery_leak")
    ]
    case = at_speed(case, ["pump"], pump.first_speed * 30 / pi * between(0.97, 1.03))
    return case.replace(changes | {"pump.faults": worn})


def fault(case, kind, share, cylinder):
    """One that costs its chamber about this share of its flow, by the orifice's law, Boyle's or the crank's."""
    pump, conditions = case.pistons["pump"], case.conditions
    found = recipsim.run(case, model="steady").summary["components"]["pump"]
    suction = found["inlet_head_min_m"] - pump.elevation - conditions.separation_head
    if kind.endswith("leak"):
        flow = share * pump.head_end_volume * pump.first_speed / pi
        size = {"area": flow / sqrt(2 * conditions.gravity * found["head_m"])}
    elif kind == "gas":
        squeezed = found["head_m"] / (suction + found["head_m"])
        size = {"volume": share * pump.head_end_volume * suction / -conditions.separation_head / squeezed}
    else:
        size = {"lag": f"{degrees(acos(1 - 2 * share))} deg"}
    return {"kind": kind, "cylinder": cylinder, **size}


def with_faults(case, *faults):
    return case.replace({"pump.faults": [*case.pistons["pump"].faults, *faults]})


def simulate(case):
    return recipsim.run(case.replace({"output": {"record": ["pump"], "interval": 1e-12}}), model="elastic")


def flow_of(result):
    return result.summary["components"]["pump"]["flow_m3s"]


def drifting_clock(result, random, turns=8, rate=None, drift=0.005):
    """The times of the samples, and the crank's phase at each, in turns."""
    period = tau / result.case.pistons["pump"].first_speed
    rate = rate or (max(2000, 400 / period) if period < 1 else 2000 / period)
    time = np.arange(0, turns * period, 1 / rate)
    wander = drift * turns / tau * np.sin(tau * time / time[-1] + random.uniform(0, tau))
    return time, time / period + wander + random.uniform(1, 2)


def pressures(result, phase, random):
    """In bar, at the delivery flange and in each chamber, by sensors with errors of gain, zero and noise."""
    pump, weight = result.case.pistons["pump"], result.case.conditions.specific_weight
    series = {"pump:outlet": result.series["pump.outlet_head"] - pump.elevation}
    for place in pump.chamber_places:
        series[f"pump:{place.cylinder}{' crank' if place.is_crank_end else ''}"] = result.series[f"pump.{place.series}"]
    span, found = 1.25 * weight / 1e5 * series["pump:outlet"].max(), {}
    for place, heads in series.items():
        along = np.interp(phase * tau / pump.first_speed, result.time[1:], heads[1:], period=result.time[-1])
        errors = span * (random.uniform(-0.004, 0.004) + random.normal(0, 0.0007, len(phase)))
        found[place] = weight / 1e5 * along * random.uniform(0.99, 1.01) + errors
    return found


def trigger(phase, random):
    """In volts. It is set within 2° of the dead centre."""
    return 5.0 * ((phase - random.uniform(-2, 2) / 360) % 1 < 0.03) + random.normal(0, 0.03, len(phase))


def write(file, time, bars, volts=None):
    """Returns the keys that read the file."""
    keys = {"file": str(file), "channels": {place: number for number, place in enumerate(bars, start=2)}}
    columns = {f"{place} (bar)": values for place, values in bars.items()}
    if volts is not None:
        columns["Trigger (V)"], keys["trigger"] = volts, len(columns) + 2
    table = np.column_stack((time, *columns.values()))
    np.savetxt(file, table, "%.8g", ",", header=",".join(("Time (s)", *columns)), comments="")
    return keys


def record(result, file, sensors, random):
    time, phase = drifting_clock(result, random)
    bars = pressures(result, phase, random)
    if sensors != "chambers":
        bars = {"pump:outlet": bars["pump:outlet"]}
    return write(file, time, bars, trigger(phase, random) if sensors == "trigger" else None)
