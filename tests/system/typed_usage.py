"""What a user's type checker must accept and refuse. `make lint` checks it, and fails on an `ignore` that is unused."""

import numpy as np
import pint

import recipsim
from recipsim import CentrifugalPump, Curve, Fluid, Motor, Pipe, ReciprocatingPump, Site, Tank, Valve


def accepted() -> float:
    pipe = Pipe(length="6 m", diameter=0.075, roughness=pint.Quantity(0.05, "mm"), fittings={"elbow_90": 2})
    pump = ReciprocatingPump(design="plunger", speed="200 rpm", motor=Motor(power="4 kW", slip=0.03))
    ReciprocatingPump(bore=pump.bore, speed=[("0 s", "0 rpm"), (2, "60 rpm")], suction_valve={"seat": "20 mm"})
    CentrifugalPump(curve=Curve(flow=np.array([0, 0.01]), head=["30 m", "27 m"]))
    Valve(kv=16, opening=[["0 s", 1], ["2 s", 0]])
    parts = {"sump": Tank(level=-3), "pipe": pipe, "top": Tank(level=0, pressure=pump.rated_pressure)}
    case = recipsim.Case(layout="sump -> pipe -> top", components=parts, fluid=Fluid(name="water"), site=Site())
    same: Pipe = case.pipes["pipe"]
    return same.length


def refused() -> None:
    Pipe(length="6 m", diametre="75 mm")  # type: ignore[call-arg]
    Pipe(diameter="75 mm")  # type: ignore[call-arg]
    Pipe(length=["6 m"])  # type: ignore[arg-type]
    ReciprocatingPump(speed="60 rpm", acting="triple")  # type: ignore[arg-type]
    Fluid(temprature="20 degC")  # type: ignore[call-arg]
