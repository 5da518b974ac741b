"""A reciprocating pump as its nameplate gives it, and the rules that estimate the rest.

The usual ranges are recalled from handbooks, and were not confirmed: see docs/how-to/datasheet.md.
"""

from collections.abc import Mapping
from math import pi, sqrt, tau
from typing import Annotated, Any, Literal, NamedTuple

from recipsim.errors import InputError, located
from recipsim.hydraulics.basics import circle_area
from recipsim.messages import Amount, Message
from recipsim.system.component import ShortLink
from recipsim.system.estimates import Estimate, estimated, stated_value
from recipsim.system.keys import Efficiency, Flow, PressureOrHead, Size, Speed, counted, measured
from recipsim.system.motion import read_motion, valve_quickness
from recipsim.system.schedule import SpeedSchedule, highest_value
from recipsim.system.valve_estimates import Duty, ValveDesign, check_valves_can_follow, estimate_valve
from recipsim.units import kinds

# Liquid that coasts through can lift the flow above the swept one, but twice that suggests a wrong unit.
MOST_DISCHARGE = 2
# A datasheet rounds its figures.
ROUNDING = 1.02
# In Pa, at room temperature. A design's compliance is stated against that of water.
_WATER_MODULUS = 2.2e9
# In crank radii: the middle of the usual 4 to 6.
USUAL_ROD = 5.0


class _Design(NamedTuple):
    stroke: float  # over the bore
    dead_volume: float  # over the stroke volume
    compliance: float  # of the walls, over that of water in the dead volume
    creep: float
    valves: tuple[ValveDesign, ValveDesign]  # suction and delivery
    efficiency: float


# A connecting rod shuts the delivery valve a fifth faster, and a stronger spring there costs no NPSH.
_DISCS = (ValveDesign(1.5, 3e3, 20e3), ValveDesign(3.0, 5e3, 35e3, impact=0.15))
# A diaphragm pump has the same valve on both sides, and a wide one, to pass solids.
_BALLS = (ValveDesign(1.0, 3e3, 20e3, is_ball=True),) * 2
_DESIGNS = {
    "plunger": _Design(1.2, 1.7, 0.2, 1.0, _DISCS, 0.9),
    "piston": _Design(1.7, 1.7, 0.3, 1.0, _DISCS, 0.9),
    "diaphragm": _Design(0.25, 3.0, 1.3, 2.5, _BALLS, 0.8),
}

Acting = Literal["single", "double", "lift"]


class Nameplate(ShortLink):
    speed: SpeedSchedule
    """The speed of the crank."""
    bore: Size = estimated()
    """The diameter of a piston or plunger. Give this and `stroke`, or a `stroke_volume`, or a `rated_flow`."""
    stroke: Size = estimated()
    """The length of its full stroke."""
    stroke_volume: Annotated[float, measured(kinds.VOLUME, "mL", above=0)] | None = None
    """What one chamber sweeps in its full stroke."""
    rated_flow: Flow | None = None
    """What the whole pump delivers at its full stroke."""
    rated_speed: Speed | None = None
    """The speed at which `rated_flow` holds, and for which `design` sizes the valves. By default, `speed`."""
    rated_pressure: PressureOrHead | None = None
    """The gauge pressure against which `rated_flow` holds, by default that of the case."""
    rated_efficiency: Efficiency | None = None
    """The `rated_flow` over the swept flow. By default, what compression and late valves leave in the model."""
    stroke_setting: Annotated[float, measured(kinds.NUMBER, least=0.01, most=1)] = 1.0
    """The share of its full stroke to which a metering pump is set."""
    design: Literal["plunger", "piston", "diaphragm"] | None = None
    """`plunger`, `piston` or `diaphragm`: estimate each detail that is not stated."""
    acting: Acting = "single"
    """`single`, `double`, or `lift` for a bucket with a valve in it, which draws and delivers on its upstroke."""
    cylinders: Annotated[int, counted(1, 100)] = 1
    """The number of cylinders, up to 100."""
    piston_rod: Annotated[float, measured(kinds.LENGTH, "mm", least=0)] = 0.0
    """The diameter of the piston rod, which narrows a double-acting cylinder's crank end, or a bucket's top."""
    discharge_coefficient: Annotated[float, measured(kinds.NUMBER, above=0, most=MOST_DISCHARGE)] = 1.0
    """A stated volumetric efficiency: the delivered over the swept flow. Give this or `measured_flow`."""

    @property
    def nameplate_speed(self) -> float:
        return self.rated_speed or highest_value(self.speed)

    def swept_by(self, bore: float, stroke: float) -> float:
        """In a revolution."""
        crank_end = circle_area(bore) - circle_area(self.piston_rod) if self.acting == "double" else 0.0
        return self.cylinders * (circle_area(bore) + crank_end) * stroke


def has_own_size(keys: Mapping[str, Any]) -> bool:
    return "stroke_volume" in keys or keys.keys() >= {"bore", "stroke"}


def full_size(plate: Nameplate) -> tuple[float, float, dict[str, Estimate]]:
    """The bore and the full stroke, and which of them was estimated."""
    stated = plate.model_fields_set
    _check_keys(plate)
    bore, stroke, volume = plate.bore, plate.stroke, plate.stroke_volume
    if bore and stroke:
        if volume and not 1 / ROUNDING < volume / (swept := circle_area(bore) * stroke) < ROUNDING:
            problem = Message(
                "bore and stroke sweep {swept}. Correct one, or remove it.", swept=Amount(swept, "volume", 4)
            )
            raise InputError(problem, key="stroke_volume, bore and stroke")
        return bore, stroke, {}
    ratio, source = _DESIGNS[plate.design].stroke if plate.design else 1.0, "stroke_volume" if volume else "rated_flow"
    if not volume:
        share = (plate.rated_efficiency or 1.0) * plate.discharge_coefficient
        volume = _head_end(plate, (plate.rated_flow or 0.0) * tau / plate.nameplate_speed / share, ratio)
    bore = bore or (sqrt(4 * volume / (pi * stroke)) if stroke else (4 * volume / (pi * ratio)) ** (1 / 3))
    rule = f"from {source}"
    if not stated & {"bore", "stroke"}:
        rule += f", for a stroke of {ratio:g} times the bore"
    size = {"bore": bore, "stroke": volume / circle_area(bore)}
    return bore, size["stroke"], {key: Estimate(value, rule) for key, value in size.items() if key not in stated}


def _check_keys(plate: Nameplate) -> None:
    stated = plate.model_fields_set
    if not has_own_size(plate.given()) and not plate.rated_flow:
        key, example = ("stroke", "200 mm") if plate.bore else ("bore", "75 mm")
        remedy = f'Add, for example, {key} = "{example}". Or state a stroke_volume or a rated_flow.'
        raise InputError(f"this key is missing. {remedy}", key=key)
    if not plate.rated_flow and (unused := stated & {"rated_pressure", "rated_efficiency"}):
        raise InputError("this needs a rated_flow.", key=min(unused))
    if (
        has_own_size(plate.given())
        and plate.rated_flow
        and (extra := stated & {"discharge_coefficient", "rated_efficiency"})
    ):
        raise InputError(
            "with the pump's size stated, these say the same. Remove one.", key=f"rated_flow and {min(extra)}"
        )


def _head_end(plate: Nameplate, displacement: float, ratio: float) -> float:
    """The stroke volume. A piston rod takes from the crank end, by a stroke that may itself follow from that volume."""
    if plate.bore:
        return displacement * circle_area(plate.bore) / max(plate.swept_by(plate.bore, 1.0), 1e-30)
    if plate.acting != "double":
        return displacement / plate.cylinders
    volume = each = displacement / plate.cylinders / 2
    for _ in range(40):
        volume = each + circle_area(plate.piston_rod) * (plate.stroke or (4 * volume * ratio**2 / pi) ** (1 / 3)) / 2
    return volume


def rated_share(plate: Nameplate, bore: float, stroke: float) -> float:
    """The volumetric efficiency that a rated flow implies, where the size is stated too."""
    swept = plate.swept_by(bore, stroke) * plate.nameplate_speed / tau
    if (share := (plate.rated_flow or 0.0) / swept) > ROUNDING:
        raise InputError(
            Message(
                "the rated flow is {share:.3g} times the {swept} that the pump sweeps at its speed, and no "
                "pump delivers that. Check the units, the speed and the number of cylinders.",
                share=share,
                swept=Amount(swept, "flow", 4),
            ),
            key="rated_flow and stroke_volume" if plate.stroke_volume else "rated_flow, bore and stroke",
        )
    return min(share, 1.0)


def details(plate: Nameplate, bore: float, stroke: float, keys: Mapping[str, Any]) -> dict[str, Estimate]:
    """Every key that a `design` can estimate, stated or not. An estimate that rests on a stated key follows it."""
    design, volume = _DESIGNS[str(plate.design)], circle_area(bore) * stroke
    dead = stated_value(keys, "dead_volume", kinds.VOLUME) or design.dead_volume * volume
    found = {
        "connecting_rod": Estimate(USUAL_ROD * stroke / 2, f"{USUAL_ROD:g} crank radii", (0.8, 1.2)),
        "dead_volume": Estimate(design.dead_volume * volume, f"{design.dead_volume:g} stroke volumes", (0.6, 1.8)),
        "compliance": Estimate(
            design.compliance * dead / _WATER_MODULUS,
            f"{design.compliance:g} times that of water in the dead volume",
            (0.3, 3),
        ),
        "creep.1.delay": Estimate(2e-3, "near that of one measured pump"),
        "creep.1.share": Estimate(design.creep, "near that of one measured pump" if design.creep > 1 else "a guess"),
        "free_gas": Estimate(5e-4, "a third of that in one measured pump", (0.2, 4)),
        "mechanical_efficiency": Estimate(design.efficiency, f"usual for a {plate.design} pump", (0.9, 1.05)),
    }
    with located(key="motion"):
        quicknesses = valve_quickness(read_motion(keys["motion"]) if "motion" in keys else None, plate.acting)
    for name, valve, quickness in zip(("suction_valve", "delivery_valve"), design.valves, quicknesses, strict=True):
        if isinstance(own := keys.get(name, {}), Mapping):
            # A lag is judged in degrees of the shaft, so a slow stroke needs the spring of a crank all the same.
            duty = Duty(volume, plate.nameplate_speed, max(quickness, 1.0))
            if name == "suction_valve" and own.keys().isdisjoint({"seat", "preload"}):
                check_valves_can_follow(valve, duty)
            found |= {f"{name}.{key}": one for key, one in estimate_valve(valve, duty, own)}
    return found
