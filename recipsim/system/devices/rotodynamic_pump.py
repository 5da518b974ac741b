"""Centrifugal, mixed-flow and axial pumps, and the turbine."""

from itertools import pairwise
from math import pi
from typing import Annotated, Self

import numpy as np
from pydantic import StrictBool, model_validator

from recipsim.errors import InputError
from recipsim.hydraulics.similarity import TrimLaw
from recipsim.system.component import Device
from recipsim.system.curve import VARIED, Curve, read_curves
from recipsim.system.keys import Efficiency, Flow, Head, Reader, Size, Speed, counted, example, measured
from recipsim.system.schedule import SpeedSchedule, first_value, highest_value
from recipsim.system.table import Table
from recipsim.units import kinds
from recipsim.units.quantity import Pressure

_Resistance = Annotated[float, measured(kinds.RESISTANCE, "s^2/m^5", least=0)]


class Impeller(Table):
    """The outlet of a radial impeller (with a `width`) or an axial one (with a `hub_diameter`)."""

    speed: Annotated[Speed, example('"1450 rpm"')]
    diameter: Size
    blade_angle: Annotated[float, measured(kinds.ANGLE, "deg", above=0, most=pi * 17 / 18), example('"30 deg"')]
    width: Size | None = None
    hub_diameter: Size | None = None
    blockage: Annotated[float, measured(kinds.NUMBER, least=0, most=0.9)] = 0.0
    slip_factor: Efficiency = 1.0
    friction_loss: _Resistance = 0.0
    shock_loss: _Resistance = 0.0
    shockless_flow: Flow | None = None
    mechanical_efficiency: Efficiency | None = None

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        self._one_of("width", "hub_diameter", missing="A radial impeller has a width, an axial one a hub.")
        if self.hub_diameter and self.hub_diameter >= self.diameter:
            raise InputError("it must be less than the diameter.", key="hub_diameter")
        if self.shock_loss and not self.shockless_flow:
            raise InputError("shock_loss needs this, the flow at which it vanishes.", key="shockless_flow")
        return self


class Rated(Table):
    """One stage's point of best efficiency, at its own `speed` or else the pump's."""

    flow: Flow
    head: Head
    efficiency: Efficiency
    speed: Speed | None = None

    @model_validator(mode="after")
    def _check_head(self) -> Self:
        if not self.head.value:
            raise InputError("it must be more than 0.", key="head")
        return self


class Quadrants(Table):
    """Suter's WH and WB, against his angle from 0° to 360°. Both are 0.5 at the rated point, 225°."""

    angle: tuple[Annotated[float, measured(kinds.ANGLE, "deg")], ...]
    head: tuple[Annotated[float, measured(kinds.NUMBER)], ...]
    torque: tuple[Annotated[float, measured(kinds.NUMBER)], ...]

    @model_validator(mode="after")
    def _check_table(self) -> Self:
        if not len(self.angle) == len(self.head) == len(self.torque) >= 9:
            raise InputError("angle, head and torque must be lists of one length, at least 9.")
        for row, (earlier, later) in enumerate(pairwise(self.angle), start=2):
            if later <= earlier:
                raise InputError(f"row {row} does not rise. Put the angles in rising order.", key="angle")
        if abs(self.angle[0]) > 1e-3 or abs(self.angle[-1] - 2 * pi) > 1e-3:
            raise InputError("the angles must run from 0 to 360 deg.", key="angle")
        for key in ("head", "torque"):
            if abs((rated := np.interp(1.25 * pi, self.angle, getattr(self, key))) - 0.5) > 0.05:
                raise InputError(f"it is {rated:.2f} at 225 deg, not 0.5. The angle is 180 deg + atan2(v, α).", key=key)
        return self


class RotodynamicPump(Device):
    """A pump known by its `curve`, by its `rated` point, by its `impeller`, or only by the `flow` that it must give."""

    transient_keys = ("inertia",)
    scheduled_keys = ("speed",)

    curve: Annotated[Curve | tuple[Curve, ...], Reader(read_curves)] | None = None
    impeller: Impeller | None = None
    rated: Rated | None = None
    flow: Flow | None = None
    quadrants: Quadrants | None = None
    speed: SpeedSchedule | None = None
    diameter: Size | None = None
    blade_angle: Annotated[float, measured(kinds.ANGLE, "deg")] | None = None
    trim_law: TrimLaw = "hydraulic_institute"
    stages: Annotated[int, counted(1, 500)] = 1
    eyes: Annotated[int, counted(1, 2)] = 1
    check_valve: StrictBool = True
    efficiency: Efficiency | None = None
    npsh_required: Head | None = None
    critical_thoma: Annotated[float, measured(kinds.NUMBER, above=0)] | None = None
    npsh_allowance: Head = Pressure(0.5, is_head=True, text="0.5 m")
    drive_efficiency: Efficiency = 1.0
    motor_efficiency: Efficiency | None = None
    safety_factor: Annotated[float, measured(kinds.NUMBER, least=1, most=5)] = 1.15
    hours_per_day: Annotated[float, measured(kinds.NUMBER, above=0, most=24)] = 24.0
    price_per_kwh: Annotated[float, measured(kinds.NUMBER, least=0)] | None = None
    inertia: Annotated[float, measured(kinds.INERTIA, "kg*m^2", above=0)] | None = None
    trip: Annotated[float, measured(kinds.TIME, "s", least=0)] | None = None

    @property
    def curves(self) -> tuple[Curve, ...]:
        return (self.curve,) if isinstance(self.curve, Curve) else self.curve or ()

    @property
    def events(self) -> tuple[str, ...]:
        return super().events + (() if self.trip is None else ("trip",))

    @property
    def running_speed(self) -> float | None:
        """The first speed or, for a pump that starts at rest, the highest."""
        return None if self.speed is None else first_value(self.speed) or highest_value(self.speed)

    @property
    def starts_at_rest(self) -> bool:
        return self.speed is not None and not first_value(self.speed)

    @model_validator(mode="after")
    def _check_sources(self) -> Self:
        self._one_of("curve", "rated", "impeller", "flow", missing='Write, for example, curve = { file = "pump.csv" }.')
        self._one_of("npsh_required", "critical_thoma")
        if self.flow and (keys := [*self.events, *["quadrants"] * bool(self.quadrants)]):
            raise InputError("a pump of fixed flow cannot follow this. Give it a curve or a rated point.", key=keys[0])
        if self.trip is not None and not self.inertia:
            raise InputError('a trip needs this, of pump and motor together: "2 kg*m^2".', key="inertia")
        has_efficiency = self.rated or any(curve.efficiency or curve.power for curve in self.curves)
        if self.efficiency and (has_efficiency or (self.impeller and self.impeller.mechanical_efficiency)):
            raise InputError("the curve or impeller gives this already. Remove one of the two.", key="efficiency")
        if (self.npsh_required or self.critical_thoma) and any(curve.npsh_required for curve in self.curves):
            raise InputError("the curve gives this already. Remove one of the two.", key="npsh_required")
        if self.price_per_kwh is not None and not self.motor_efficiency:
            raise InputError("price_per_kwh needs this, to find the power drawn.", key="motor_efficiency")
        return self

    @model_validator(mode="after")
    def _check_setting(self) -> Self:
        for key in VARIED:
            setting, tested = getattr(self, key), [getattr(curve, key) for curve in self.curves]
            if setting is None:
                if len(set(tested)) > 1:
                    raise InputError(f"the curves differ in {key}. State the one that this pump has.", key=key)
            elif None in tested:
                raise InputError(f"the curve does not say at which {key} it was tested. Add curve.{key}.", key=key)
            elif key != "speed" and not tested:
                raise InputError("this adjusts a curve, and the pump has none. Remove it.", key=key)
            elif key == "blade_angle" and not min(tested) - 1e-9 <= setting <= max(tested) + 1e-9:
                raise InputError("no law carries a curve beyond the tested blade angles. Add its curve.", key=key)
        return self


class CentrifugalPump(RotodynamicPump):
    type = "centrifugal_pump"


class MixedFlowPump(RotodynamicPump):
    type = "mixed_flow_pump"


class AxialPump(RotodynamicPump):
    type = "axial_pump"


class Turbine(Device):
    """Passes a given `flow`, and takes whatever head the pipes leave."""

    type = "turbine"

    flow: Flow
    efficiency: Efficiency
