"""What makes a pump or a valve react: triggers, and a PI controller."""

from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import StrictBool, model_validator

from recipsim.errors import InputError, suggestion
from recipsim.system.component import Component, Node
from recipsim.system.keys import Duration, Reader, example, measured
from recipsim.system.signatures import ControllerKeys, TriggerKeys
from recipsim.system.table import Table, read_tables
from recipsim.units import kinds
from recipsim.units.conversion import kind_of
from recipsim.units.numerals import split
from recipsim.units.quantity import Pressure, Quantity, read_pressure, read_quantity

Reading = Pressure | Quantity
_OF_NODES = ("head", "pressure", "level")
_OF_LINKS = ("flow", "inlet_head", "outlet_head", "inlet_pressure", "outlet_pressure")


def _read_reading(given: object) -> Reading:
    if isinstance(given, Pressure | Quantity):
        return given
    unit = split(given)[1] if isinstance(given, str) else f"{getattr(given, 'units', '')}"
    if not unit:
        raise InputError(f'{given} has no unit. Write, for example, "3 bar", "40 m" or "20 L/s".')
    is_flow = kind_of(unit, (kinds.PRESSURE, kinds.LENGTH, kinds.FLOW)) is kinds.FLOW
    return read_quantity(given, kinds.FLOW) if is_flow else read_pressure(given)


_Reading = Annotated[Reading, Reader(_read_reading), example('"3 bar"')]
_Sensor = Annotated[str, example('"station.pressure"')]
_Time = Annotated[float, measured(kinds.TIME, "s", least=0)]
_Share = Annotated[float, measured(kinds.NUMBER, least=0, most=2)]


class _Watching(Table):
    def _check_readings(self, sensor: str, *keys: str) -> None:
        quantity = sensor.rpartition(".")[2]
        for key in keys:
            if (reading := getattr(self, key)) is None or quantity not in (*_OF_NODES, *_OF_LINKS):
                continue
            if isinstance(reading, Pressure) == (quantity == "flow"):
                raise InputError(f'"{reading.text}" is not a {quantity.rpartition("_")[2]}.', key=key)
            if quantity.endswith(("head", "level")) and not (reading.is_head and not reading.datum):
                raise InputError("this is a height above the datum, so write a length. Or watch a pressure.", key=key)


class Trigger(TriggerKeys, _Watching):
    """An action that follows each time that a value passes a limit."""

    when: _Sensor
    """What it watches, as `NAME.QUANTITY`."""
    above: _Reading | None = None
    """It fires when that rises above this. Give this or `below`."""
    below: _Reading | None = None
    """It fires when that falls below this."""
    action: Annotated[Literal["trip", "start", "stop", "open", "close"], example('"trip"')]
    """`trip`, `start` or `stop` for a pump, and `open` or `close` for a valve."""
    delay: _Time = 0.0
    """The time from its firing to its action."""
    over: _Time = 0.0
    """The time that the action takes."""
    to: _Share | None = None
    """The opening, or the share of the pump's speed, at which the action ends. By default 1 or 0."""

    @property
    def goal(self) -> float:
        return float(self.action in ("start", "open")) if self.to is None else self.to

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._one_of("above", "below", missing='Write, for example, above = "6 bar".')
        self._check_readings(self.when, "above", "below")
        if self.action == "trip" and (unused := self.model_fields_set & {"over", "to"}):
            raise InputError('a tripped pump runs down by its inertia. For a ramp, write "stop".', key=min(unused))
        return self


class Controller(ControllerKeys, _Watching):
    """A PI controller, which moves a pump's speed or a valve's opening to hold a value."""

    holds: _Sensor
    """What it holds, as `NAME.QUANTITY`."""
    at: _Reading
    """Its set point."""
    band: _Reading
    """Its proportional band: the error that moves the output by 100 %."""
    integral_time: Duration | None = None
    """The time in which a steady error moves the output by as much again. Without it, the control is proportional."""
    lag: Duration = 0.1
    """The time constant of its sensor."""
    raises: StrictBool | None = None
    """Whether more output raises the value. By default it does, but for a head before the pump or valve."""
    lowest: _Share = 0.0
    """The least output: an opening, or a share of the pump's speed."""
    highest: _Share = 1.0
    """The greatest output."""
    stroke_time: Duration | None = None
    """The least time in which the output can move by 100 %."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_readings(self.holds, "at", "band")
        band = self.band
        if (band.value <= 0 or band.datum) if isinstance(band, Pressure) else band <= 0:
            raise InputError("it must be a difference, and more than 0.", key="band")
        if self.lowest >= self.highest:
            raise InputError("it must be less than highest.", key="lowest")
        return self


class Steered(Component):
    actions: ClassVar[tuple[str, ...]] = ("start", "stop")

    triggers: Annotated[tuple[Trigger, ...], Reader(lambda given: read_tables(Trigger, given))] = ()
    """What it does when a head, a level or a flow passes a limit: one table, or a list."""
    control: Controller | None = None
    """A PI controller that moves it."""

    @property
    def events(self) -> tuple[str, ...]:
        return super().events + tuple(key for key in ("triggers", "control") if getattr(self, key))

    def event_times(self) -> Iterator[list[float]]:
        """When a trigger will fire is not known, so its times count from the start."""
        yield from super().event_times()
        yield from ([trigger.delay, trigger.delay + trigger.over] for trigger in self.triggers)

    def check_sensors(self, components: Mapping[str, Component]) -> None:
        sensors = [("triggers.when", trigger.when) for trigger in self.triggers]
        for key, sensor in sensors + ([("control.holds", self.control.holds)] if self.control else []):
            name, _, quantity = sensor.rpartition(".")
            if name not in components:
                remedy = suggestion(name, components) if name else 'Write, for example, "station.pressure".'
                raise InputError(f'"{sensor}" names no component and quantity. {remedy}', key=key)
            part = components[name]
            known: tuple[str, ...] = _OF_LINKS
            if isinstance(part, Node):
                known = _OF_NODES if part.has_level else ("head", "pressure")
            if quantity not in known:
                raise InputError(f'"{name}" has no "{quantity}". {suggestion(quantity, known)}', key=key)

    @model_validator(mode="after")
    def _check_steering(self) -> Self:
        for trigger in self.triggers:
            if trigger.action not in self.actions:
                problem = f'this {self.type.replace("_", " ")} cannot "{trigger.action}".'
                raise InputError(f"{problem} Choose from: {', '.join(self.actions)}.", key="triggers.action")
        if self.control and (scheduled := self.schedules):
            raise InputError("only one of these can move it. Remove the other.", key=f"control and {scheduled[0]}")
        return self


class SteeredPump(Steered):
    standby: StrictBool = False
    """Whether it stands still until a trigger starts it."""

    @property
    def events(self) -> tuple[str, ...]:
        return (*super().events, "standby") if self.standby and self.triggers else super().events

    @property
    def highest_share(self) -> float:
        """Of its stated speed, to which a trigger or its controller can take it."""
        return max(1.0, *(trigger.goal for trigger in self.triggers), self.control.highest if self.control else 1.0)

    @model_validator(mode="after")
    def _check_standby(self) -> Self:
        if self.standby and "speed" in self.events:
            raise InputError("a schedule can start from 0 rpm itself. Remove one of them.", key="standby and speed")
        return self
