"""Centrifugal, mixed-flow and axial pumps."""

from collections.abc import Iterator
from itertools import pairwise
from math import pi
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import StrictBool, model_validator

from recipsim.errors import InputError
from recipsim.hydraulics.similarity import TrimLaw
from recipsim.system.component import ShortLink
from recipsim.system.controls import SteeredPump
from recipsim.system.curve import VARIED, Curve, read_curves
from recipsim.system.keys import Efficiency, Flow, Head, Reader, Size, Speed, counted, example, measured
from recipsim.system.schedule import SpeedSchedule, first_value, highest_value
from recipsim.system.signatures import ImpellerKeys, QuadrantsKeys, RatedKeys, RotodynamicPumpKeys
from recipsim.system.table import Table
from recipsim.units import kinds
from recipsim.units.quantity import Pressure

_Resistance = Annotated[float, measured(kinds.RESISTANCE, "s^2/m^5", least=0)]


class Impeller(ImpellerKeys, Table):
    """A radial impeller (with a `width`) or an axial one (with a `hub_diameter`)."""

    speed: Annotated[Speed, example('"1450 rpm"')]
    """The speed at which this geometry is described."""
    diameter: Size
    """Its outlet diameter."""
    blade_angle: Annotated[float, measured(kinds.ANGLE, "deg", above=0, most=pi * 17 / 18), example('"30 deg"')]
    """The outlet angle of its blades, from the tangent."""
    width: Size | None = None
    """The outlet width of a radial impeller. Give this or `hub_diameter`."""
    hub_diameter: Size | None = None
    """The diameter of the hub of an axial impeller."""
    inlet_diameter: Size | None = None
    """The diameter at which the blades of a radial impeller begin. It gives the inlet triangle."""
    inlet_width: Size | None = None
    """The width there. By default the flow velocity is that of the outlet."""
    blockage: Annotated[float, measured(kinds.NUMBER, least=0, most=0.9)] = 0.0
    """The share of the flow area that the blades take."""
    slip_factor: Efficiency = 1.0
    """The share of the Euler head that the liquid receives."""
    friction_loss: _Resistance = 0.0
    """C₁ in the loss C₁Q²."""
    shock_loss: _Resistance = 0.0
    """C₂ in the loss C₂(Q − Qn)²."""
    shockless_flow: Flow | None = None
    """Qn, the flow at which there is no shock loss."""
    mechanical_efficiency: Efficiency | None = None
    """With leakage and disc friction. It gives the shaft power."""

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        self._one_of("width", "hub_diameter", missing="A radial impeller has a width, an axial one a hub.")
        if self.hub_diameter and self.hub_diameter >= self.diameter:
            raise InputError("it must be less than the diameter.", key="hub_diameter")
        if self.hub_diameter and (stated := self.model_fields_set & {"inlet_diameter", "inlet_width"}):
            raise InputError("an axial impeller's inlet is the same ring as its outlet. Remove this.", key=min(stated))
        if self.inlet_width and not self.inlet_diameter:
            raise InputError("inlet_width needs this.", key="inlet_diameter")
        if self.inlet_diameter and self.inlet_diameter >= self.diameter:
            raise InputError("it must be less than the diameter.", key="inlet_diameter")
        if self.shock_loss and not self.shockless_flow:
            raise InputError("shock_loss needs this, the flow at which it vanishes.", key="shockless_flow")
        return self


class Rated(RatedKeys, Table):
    """One stage's point of best efficiency, at its own `speed` or else the pump's."""

    flow: Flow
    """The flow at the best efficiency."""
    head: Head
    """The head of one stage at that flow."""
    efficiency: Efficiency
    """The efficiency at that flow."""
    speed: Speed | None = None
    """The speed at which that holds, by default the pump's."""

    @model_validator(mode="after")
    def _check_head(self) -> Self:
        if not self.head.value:
            raise InputError("it must be more than 0.", key="head")
        return self


class Quadrants(QuadrantsKeys, Table):
    """Suter's WH and WB, against his angle from 0° to 360°. Both are 0.5 at the rated point, 225°."""

    angle: tuple[Annotated[float, measured(kinds.ANGLE, "deg")], ...]
    """Suter's angle, as a list from 0 to 360 deg."""
    head: tuple[Annotated[float, measured(kinds.NUMBER)], ...]
    """WH at each angle."""
    torque: tuple[Annotated[float, measured(kinds.NUMBER)], ...]
    """WB at each angle."""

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


class RotodynamicPump(RotodynamicPumpKeys, SteeredPump, ShortLink):
    """A pump known by its `curve`, by its `rated` point, by its `impeller`, or only by the `flow` that it must give."""

    transient_keys = ("inertia",)
    scheduled_keys = ("speed",)
    actions = ("trip", "start", "stop")
    usual_specific_speed: ClassVar[float] = 25.0
    """Chooses the built-in curves for a pump of this type that states no speed."""
    stalls_near_shut_off: ClassVar[bool] = False

    curve: Annotated[Curve | tuple[Curve, ...], Reader(read_curves)] | None = None
    """Its test points, or a list of such tables. Give one of `curve`, `impeller`, `rated` and `flow`."""
    impeller: Impeller | None = None
    """Its geometry, from which its curve is found."""
    rated: Rated | None = None
    """Its best point, through which the built-in curve of the nearest specific speed is laid."""
    flow: Flow | None = None
    """A fixed flow, for which the head is found."""
    quadrants: Quadrants | None = None
    """Its head and torque in all four quadrants, in place of the built-in ones."""
    speed: SpeedSchedule | None = None
    """Its speed, by default that of its curve. The curve must then state its own."""
    diameter: Size | None = None
    """The diameter of its impeller, by default that of its curve."""
    blade_angle: Annotated[float, measured(kinds.ANGLE, "deg")] | None = None
    """The angle of its blades, by default that of its curve."""
    size_ratio: Annotated[float, measured(kinds.NUMBER, least=0.01, most=100)] = 1.0
    """Its size over that of the similar pump which its `curve`, `rated` point or `impeller` describes."""
    trim_law: TrimLaw = "hydraulic_institute"
    """`hydraulic_institute` takes Q ∝ D, and `textbook` Q ∝ D². In both, H ∝ D²."""
    stages: Annotated[int, counted(1, 500)] = 1
    """The number of stages. The curve is that of one."""
    eyes: Annotated[int, counted(1, 2)] = 1
    """Two eyes halve the flow in the specific speed."""
    check_valve: StrictBool = True
    """Whether a check valve stops reverse flow."""
    efficiency: Efficiency | None = None
    """Its efficiency, where the curve gives none."""
    npsh_required: Head | None = None
    """Where the curve gives none. It holds at the curve's speed, and scales with the square of speed."""
    critical_thoma: Annotated[float, measured(kinds.NUMBER, above=0)] | None = None
    """The NPSH required over the head of a stage, in place of `npsh_required`."""
    npsh_allowance: Head = Pressure(0.5, is_head=True, text="0.5 m")
    """A smaller NPSH margin than this gets a warning."""
    drive_efficiency: Efficiency = 1.0
    """The efficiency of a belt or gearbox between motor and pump."""
    motor_efficiency: Efficiency | None = None
    """The efficiency of its motor, which gives the motor's input and the energy."""
    safety_factor: Annotated[float, measured(kinds.NUMBER, least=1, most=5)] = 1.15
    """The motor's rating over the power that it must give."""
    hours_per_day: Annotated[float, measured(kinds.NUMBER, above=0, most=24)] = 24.0
    """The hours that it runs each day, for energy and cost."""
    price_per_kwh: Annotated[float, measured(kinds.NUMBER, least=0)] | None = None
    """The price of energy, in any currency."""
    inertia: Annotated[float, measured(kinds.INERTIA, "kg*m^2", above=0)] | None = None
    """The moment of inertia of pump and motor together: WR², not GD²."""
    trip: Annotated[float, measured(kinds.TIME, "s", least=0)] | None = None
    """The time at which its power fails."""

    @property
    def curves(self) -> tuple[Curve, ...]:
        return (self.curve,) if isinstance(self.curve, Curve) else self.curve or ()

    def as_described(self, holder: object, key: str) -> float | None:
        """The speed, diameter or blade angle of a curve, an impeller or a rated point, at this pump's size."""
        if (value := getattr(holder, key, None)) is None:
            return None
        return float(value * self.size_ratio if key == "diameter" else value)

    @property
    def events(self) -> tuple[str, ...]:
        return super().events + (() if self.trip is None else ("trip",))

    def event_times(self) -> Iterator[list[float]]:
        yield from super().event_times()
        yield from [] if self.trip is None else [[self.trip]]

    @property
    def is_one_way(self) -> bool:
        return self.check_valve

    @property
    def may_trip(self) -> bool:
        return self.trip is not None or any(trigger.action == "trip" for trigger in self.triggers)

    @property
    def running_speed(self) -> float | None:
        """The first speed or, for a pump that starts at rest, the highest."""
        return None if self.speed is None else first_value(self.speed) or highest_value(self.speed)

    @property
    def starts_at_rest(self) -> bool:
        return self.standby or (self.speed is not None and not first_value(self.speed))

    @model_validator(mode="after")
    def _check_sources(self) -> Self:
        self._one_of("curve", "rated", "impeller", "flow", missing='Write, for example, curve = { file = "pump.csv" }.')
        self._one_of("npsh_required", "critical_thoma")
        if self.flow and (keys := [*self.events, *(key for key in ("quadrants", "standby") if getattr(self, key))]):
            raise InputError("a pump of fixed flow cannot follow this. Give it a curve or a rated point.", key=keys[0])
        if self.flow and self.size_ratio != 1:
            raise InputError("a pump of fixed flow has nothing to scale. Give it a rated point.", key="size_ratio")
        if self.may_trip and not self.inertia:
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
    usual_specific_speed = 147.0


class AxialPump(RotodynamicPump):
    type = "axial_pump"
    usual_specific_speed = 261.0
    stalls_near_shut_off = True
