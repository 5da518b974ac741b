"""The reciprocating pump and its valves."""

from collections.abc import Mapping
from functools import reduce
from math import pi, tau
from typing import Annotated, Any, Self

from pydantic import model_validator

from recipsim.errors import InputError, located
from recipsim.hydraulics.basics import circle_area
from recipsim.hydraulics.pump_valves import GAP_COEFFICIENT, valve_speed_limit
from recipsim.messages import Amount, Message
from recipsim.system.controls import SteeredPump
from recipsim.system.creep import Creep, read_creep
from recipsim.system.estimates import Estimate, stated_value
from recipsim.system.faults import ChamberPlace, Fault, FaultKind, size_key
from recipsim.system.keys import Efficiency, Flow, Head, Reader, Size, Speed, ThermalLag, example, measured
from recipsim.system.motion import Points, read_motion, valve_quickness
from recipsim.system.nameplate import (
    MOST_DISCHARGE,
    Nameplate,
    details,
    full_size,
    has_own_size,
    rated_share,
)
from recipsim.system.schedule import first_value
from recipsim.system.signatures import MotorKeys, PumpValveKeys, ReciprocatingPumpKeys
from recipsim.system.table import Table, read_tables
from recipsim.units import kinds
from recipsim.units.quantity import Quantity, read_quantity

_OF_A_NAMEPLATE = {"stroke_volume", "stroke_setting", "design"}
_OF_A_NAMEPLATE |= {"rated_flow", "rated_speed", "rated_pressure", "rated_efficiency"}
_Leak = Annotated[float, measured(kinds.AREA, "mm^2", least=0)]


class PumpValve(PumpValveKeys, Table):
    """A spring-loaded disc valve. `preload` is all the closing force on the seat."""

    seat: Size
    """The diameter of its seat."""
    mass: Annotated[float, measured(kinds.MASS, "kg", least=0), example('"0.2 kg"')]
    """The mass that moves."""
    spring_rate: Annotated[float, measured(kinds.STIFFNESS, "N/m", least=0), example('"3000 N/m"')]
    """The stiffness of its spring."""
    preload: Annotated[float, measured(kinds.FORCE, "N", least=0), example('"30 N"')]
    """All the force that holds it on its seat."""
    max_lift: Size
    """The lift at which it meets its stop."""
    discharge_coefficient: Efficiency = GAP_COEFFICIENT
    """The discharge coefficient of the gap under the disc."""
    force_coefficient: Annotated[float, measured(kinds.NUMBER, above=0)] = 1.0
    """The force on the disc, over the pressure difference times the area of the seat."""
    damping: Annotated[float, measured(kinds.DAMPING, "N*s/m", least=0)] = 0.0
    """The damping of its motion in water. A more viscous liquid adds its own."""
    seat_width: Size | None = None
    """The width of the face on which it seats, which holds back a viscous liquid. By default, 5 % of `seat`."""


class Motor(MotorKeys, Table):
    """An induction motor, referred to the crank. Its torque falls in a straight line as its speed rises."""

    power: Annotated[float, measured(kinds.POWER, "kW", above=0), example('"7.5 kW"')]
    """Its rated power."""
    slip: Annotated[float, measured(kinds.NUMBER, above=0, most=0.5), example('"3 %"')]
    """The share by which its rated speed is below that at no load."""
    breakdown: Annotated[float, measured(kinds.NUMBER, least=1)] = 2.5
    """The torque at which it stalls, over its rated torque."""
    speed: Speed | None = None
    """Its rated speed, by default the pump's `speed`. If stated, an inverter holds the pump's `speed` on average."""


class ReciprocatingPump(ReciprocatingPumpKeys, SteeredPump, Nameplate):
    """A piston or plunger pump. Without a `connecting_rod` or a `motion`, its stroke is simple harmonic."""

    type = "reciprocating_pump"
    transient_keys = (
        "crank_offset",
        "dead_volume",
        "compliance",
        "creep",
        "suction_valve",
        "delivery_valve",
        "free_gas",
        "thermal_lag",
        "piston_leak",
        "suction_leak",
        "delivery_leak",
        "faults",
    )
    scheduled_keys = ("speed",)

    phases: tuple[Annotated[float, measured(kinds.ANGLE, "deg")], ...] | None = None
    """The lag of each cylinder. By default they are 360°/n apart, or 180°/n for an even double-acting number."""
    crank_offset: Annotated[float, measured(kinds.ANGLE, "deg")] | None = None
    """The lag of its crank behind crank angle 0. Without it, a study of several pumps takes the worst phase."""
    connecting_rod: Size | None = None
    """The length of the rod. Without it the motion is simple harmonic."""
    motion: Annotated[Points, Reader(read_motion)] | None = None
    """Pairs of crank angle and share of the stroke through one turn, or a `file` of them, in place of a crank."""
    lost_motion: bool = False
    """Whether `stroke_setting` stops the plunger's return, so that it rests and is then picked up at speed."""
    measured_flow: Flow | None = None
    """The flow that it delivers at `speed`."""
    mechanical_efficiency: Efficiency | None = None
    """The indicated over the shaft power."""
    inertia: Annotated[float, measured(kinds.INERTIA, "kg*m^2", above=0)] | None = None
    """Of all that turns, referred to the crank: times the square of the gear ratio for a motor. WR², not GD²."""
    motor: Motor | None = None
    """With `inertia` and no motor, the drive gives a steady torque."""
    npsh_required: Head | None = None
    """The maker's NPSH required, which gives the NPSH margin."""
    rod_rating: Annotated[float, measured(kinds.FORCE, "kN", above=0), example('"20 kN"')] | None = None
    """The maker's greatest rod load, in compression or tension, against which a review judges it."""
    dead_volume: Annotated[float, measured(kinds.VOLUME, "L", least=0)] | None = None
    """What delivery leaves in each chamber: a volume, or a % of that swept. Without it a chamber is incompressible."""
    compliance: Annotated[float, measured(kinds.COMPLIANCE, "mL/bar", least=0)] = 0.0
    """The volume that each chamber gains with pressure, at once, beside its liquid and its gas."""
    creep: Annotated[tuple[Creep, ...], Reader(read_creep)] = ()
    """Pairs of delay and share: more of that compliance, which follows late."""
    suction_valve: PumpValve | None = None
    """A disc valve. Without it the valve is perfect."""
    delivery_valve: PumpValve | None = None
    """A disc valve. Without it the valve is perfect."""
    free_gas: Annotated[float, measured(kinds.NUMBER, least=0, most=0.5)] | None = None
    """The share of a full chamber that is trapped gas, at atmospheric pressure. By default, `run.free_gas`."""
    thermal_lag: ThermalLag | None = None
    """The time in which that gas gives its heat to the liquid. By default, `run.thermal_lag`."""
    piston_leak: _Leak = 0.0
    """The effective area of a leak past each piston or bucket. A single-acting piston leaks to the air."""
    suction_leak: _Leak = 0.0
    """The effective area of a leak through each suction valve."""
    delivery_leak: _Leak = 0.0
    """The effective area of a leak through each delivery valve."""
    faults: Annotated[tuple[Fault, ...], Reader(lambda given: read_tables(Fault, given))] = ()
    """A list of faults, each in one cylinder."""

    def _read(self, keys: dict[str, Any]) -> None:
        shares = _as_a_share(keys, "dead_volume")
        if keys.keys() >= {"bore", "stroke"} and keys.keys().isdisjoint(_OF_A_NAMEPLATE) and not shares:
            super()._read(keys)
            return
        self._refuse_unknown(keys)
        plate = Nameplate(**{key: keys[key] for key in keys.keys() & Nameplate.model_fields})
        bore, stroke, assumed = full_size(plate)
        keys |= {key: share * circle_area(bore) * stroke for key, share in shares.items()}
        derived = {"stroke": stroke * plate.stroke_setting} if plate.stroke_setting < 1 else {}
        if plate.rated_flow and "measured_flow" in keys:
            raise InputError("only one of these can be given. Remove the other.", key="rated_flow and measured_flow")
        if plate.rated_flow and has_own_size(keys):
            derived["discharge_coefficient"] = rated_share(plate, bore, stroke)
        if plate.design:
            assumed |= {key: one for key, one in details(plate, bore, stroke, keys).items() if _is_open(key, keys)}
        super()._read(_completed(keys, assumed) | derived)
        changed = {key.partition(".")[0] for key in assumed} & keys.keys()
        stated: dict[str, Any] = {
            name: {key: getattr(getattr(self, name), key) for key in keys[name]} for name in changed
        }
        stated |= {key: share.text for key, share in shares.items()}
        self._mark(assumed, {*derived}, stated | dict.fromkeys(derived.keys() & keys, plate.stroke))

    @model_validator(mode="after")
    def _check_mechanism(self) -> Self:
        if self.motion and self.connecting_rod:
            raise InputError("each sets how the piston moves. Remove one.", key="motion and connecting_rod")
        if self.lost_motion and self.acting != "single":
            raise InputError(
                "lost motion needs a single-acting plunger, which a spring returns. Remove one of these.",
                key="lost_motion and acting",
            )
        if self.connecting_rod is not None and self.connecting_rod <= self.crank_radius:
            raise InputError(
                Message(
                    "it must be longer than the crank, which is half the stroke ({crank}). "
                    "Lengthen it, or leave it out for simple harmonic motion.",
                    crank=Amount(self.crank_radius, "size", 6),
                ),
                key="connecting_rod",
            )
        if self.piston_rod >= self.bore:
            problem = Message("it must be thinner than the bore ({bore}).", bore=Amount(self.bore, "size", 6))
            raise InputError(problem, key="piston_rod")
        if self.phases is not None and len(self.phases) != self.cylinders:
            raise InputError(
                f"{len(self.phases)} angles are given, but cylinders = {self.cylinders}. Give one for each.",
                key="phases",
            )
        if self.phases and self.phases[0] != 0:
            raise InputError('each is the lag behind the first cylinder, so start with "0 deg".', key="phases")
        return self

    @model_validator(mode="after")
    def _check_slip(self) -> Self:
        self._one_of("discharge_coefficient", "measured_flow")
        if self.measured_flow and not self.first_speed:
            raise InputError(
                "a pump that starts at rest has no such flow. State discharge_coefficient.", key="measured_flow"
            )
        if self.free_gas and self.dead_volume is None:
            raise InputError("a chamber without this is incompressible, and holds no gas.", key="dead_volume")
        if self.creep and not self.compliance:
            raise InputError('creep is a share of this. Add, for example, "0.05 mL/bar".', key="compliance")
        if self.delivered_share > MOST_DISCHARGE:
            raise InputError(
                Message(
                    "it is {share:.3g} times the swept flow of {swept}. Check its unit and the speed.",
                    share=self.delivered_share,
                    swept=Amount(self.swept_flow, "flow", 4),
                ),
                key="measured_flow",
            )
        return self

    @model_validator(mode="after")
    def _check_drive(self) -> Self:
        if self.motor and not self.inertia:
            raise InputError('a motor needs this, of all that turns, at the crank: "20 kg*m^2".', key="inertia")
        if self.standby and not self.triggers:
            raise InputError("nothing starts it. Give it a trigger, or leave it out of the case.", key="standby")
        if self.inertia and not self.motor and self.events:
            raise InputError(
                'a flywheel follows a schedule only with one: { power = "5 kW", slip = "3 %" }.', key="motor"
            )
        return self

    @model_validator(mode="after")
    def _check_faults(self) -> Self:
        for fault in self.faults:
            if fault.cylinder > self.cylinders:
                problem = f"there is no cylinder {fault.cylinder}, since cylinders = {self.cylinders}."
                raise InputError(problem, key="faults.cylinder")
            if fault.place not in self.chamber_places:
                raise InputError("only a double-acting cylinder has a chamber at its crank end.", key="faults.end")
            if fault.kind == "gas" and self.dead_volume is None:
                raise InputError("a chamber without this is incompressible, and holds no gas.", key="dead_volume")
        return self

    @property
    def chamber_places(self) -> list[ChamberPlace]:
        """Cylinder by cylinder, head end first."""
        ends = (False, True) if self.acting == "double" else (False,)
        return [ChamberPlace(cylinder + 1, end) for cylinder in range(self.cylinders) for end in ends]

    def fault_size(self, kind: FaultKind, place: ChamberPlace) -> float:
        """Of all such faults in that chamber together, or 0."""
        sizes = [fault.size for fault in self.faults if (fault.kind, fault.place) == (kind, place)]
        return max(sizes, default=0.0) if size_key(kind) == "lag" else sum(sizes)

    @property
    def picks_up_at_speed(self) -> bool:
        return self.lost_motion and self.stroke_setting < 1

    @property
    def crank_radius(self) -> float:
        """Half the stroke of the drive. Lost motion shortens only that of the plunger."""
        return self.stroke / (self.stroke_setting if self.lost_motion else 1.0) / 2

    @property
    def head_end_volume(self) -> float:
        """What one piston sweeps at its head end in a stroke."""
        return self.chamber_areas[0] * self.stroke

    @property
    def opens_late(self) -> bool:
        """Whether its chambers are compressible or its valves are discs, as in any real pump."""
        return bool(self.dead_volume is not None or self.compliance or self.suction_valve or self.delivery_valve)

    @property
    def is_bare(self) -> bool:
        """Whether it is the textbook's pump, with no design, valve, dead volume, compliance, gas, leak or fault."""
        has_leak = self.piston_leak or self.suction_leak or self.delivery_leak
        return not (self.design or self.opens_late or self.free_gas or has_leak or self.faults)

    @property
    def is_cushioned(self) -> bool:
        """Whether its chambers have a compliance at the end of delivery, when the piston has swept them."""
        return bool(self.dead_volume or self.compliance)

    @property
    def valve_speed_limit(self) -> float:
        """By a rule of thumb. A suction valve that is not stated is given a seat as wide as the bore."""
        seat = self.suction_valve.seat if self.suction_valve else self.bore
        quickness, _ = valve_quickness(self.motion, self.acting)
        return valve_speed_limit(self.bore, 2 * self.crank_radius, seat) / quickness

    @property
    def first_speed(self) -> float:
        return 0.0 if self.standby else first_value(self.speed)

    @property
    def chamber_areas(self) -> tuple[float, ...]:
        """The piston area of each chamber of one cylinder, head end first."""
        area = circle_area(self.bore)
        return (area, area - circle_area(self.piston_rod)) if self.acting == "double" else (area,)

    @property
    def crank_lags(self) -> tuple[float, ...]:
        """The angle by which each cylinder follows the first."""
        return self.phases or self._even_lags()

    @property
    def is_evenly_phased(self) -> bool:
        if not self.phases:
            return True
        pairs = zip(sorted(lag % tau for lag in self.crank_lags), self._even_lags(), strict=True)
        return all(abs(lag - even) < 0.01 for lag, even in pairs)

    def _even_lags(self) -> tuple[float, ...]:
        # Opposite cranks would make an even number of double-acting cylinders beat in pairs.
        spread = pi if self.acting == "double" and self.cylinders % 2 == 0 else tau
        return tuple(spread * cylinder / self.cylinders for cylinder in range(self.cylinders))

    @property
    def displacement(self) -> float:
        """Volume swept in one revolution."""
        return self.cylinders * sum(self.chamber_areas) * self.stroke

    @property
    def swept_flow(self) -> float:
        return self.displacement * self.first_speed / tau

    @property
    def delivered_share(self) -> float:
        """The discharge coefficient, as stated or from the measured flow."""
        return self.measured_flow / self.swept_flow if self.measured_flow else self.discharge_coefficient

    @property
    def mean_flow(self) -> float:
        return self.swept_flow * self.delivered_share


def _as_a_share(keys: Mapping[str, Any], key: str) -> dict[str, Quantity]:
    """That key, if it is written as a percentage. A plain number is in SI, and no share."""
    if not (isinstance(given := keys.get(key), str) and given.rstrip().endswith("%")):
        return {}
    with located(key=key):
        if (share := read_quantity(given, kinds.NUMBER)) < 0:
            raise InputError(f"{share.text} is out of range. It must be at least 0 %.")
    return {key: share}


def _is_open(key: str, keys: Mapping[str, Any]) -> bool:
    """Whether an estimate is wanted. A chamber that is stated to have no compliance cannot creep."""
    table, _, inner = key.partition(".")
    if table == "connecting_rod" and "motion" in keys:
        return False
    if table == "creep" and "compliance" in keys:
        return "creep" not in keys and bool(stated_value(keys, "compliance", kinds.COMPLIANCE))
    return inner not in keys.get(table, {}) if table.endswith("_valve") else table not in keys


def _completed(keys: Mapping[str, Any], assumed: Mapping[str, Estimate]) -> dict[str, Any]:
    tables = {key: dict(value) if isinstance(value, Mapping) else value for key, value in keys.items()}
    for dotted, estimate in assumed.items():
        *path, key = dotted.split(".")
        reduce(lambda table, step: table.setdefault(step, {}), path, tables)[key] = estimate.value
    return tables
