"""Rank the pumps of a catalogue for a duty."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np
from fluids.numerics import brenth

from recipsim.errors import InputError, located, suggestion
from recipsim.formats.catalogue import Entry, read_catalogue
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.formats.tables.header import TableFile
from recipsim.hydraulics.similarity import DEEPEST_TRIM
from recipsim.kernels.compiler import Floats
from recipsim.messages import Amount, Message
from recipsim.models.rotodynamic.characteristic import characteristic
from recipsim.models.steady.model import solve_steady
from recipsim.result import Selection
from recipsim.summary import Document
from recipsim.system.case import Case
from recipsim.system.devices.rotodynamic_pump import CentrifugalPump
from recipsim.system.devices.tank import Tank
from recipsim.system.preferred_units import units_of_duty
from recipsim.units import kinds
from recipsim.units.quantity import read_pressure, read_quantity

Adjustment = Literal["any", "trim", "speed"]

# Of a pump's top speed, unless its maker says. A motor that cools itself is seldom run slower.
_SLOWEST = 0.5
_SHOWN = (
    "speed_rpm",
    "diameter_m",
    "efficiency",
    "flow_over_best",
    "shaft_power_w",
    "motor_rating_w",
    "npsh_required_m",
    "npsh_margin_m",
    "max_suction_lift_m",
)
_DESCRIBING = ("curve", "impeller", "flow", "speed", "diameter", "blade_angle", "size_ratio", "stages", "efficiency")


class _Range(NamedTuple):
    """The values of one key that a pump offers, with its other keys held."""

    key: str
    least: float
    most: float
    held: dict[str, Any]

    def pump(self, value: float, stages: int) -> CentrifugalPump:
        return CentrifugalPump(**self.held, **self.keys(value), stages=stages)

    def keys(self, value: float) -> dict[str, Any]:
        return {self.key: f"{value!r} rad/s" if self.key == "speed" else value}


def select(
    catalogue: PathLike,
    *,
    flow: object = None,
    head: object = None,
    case: Case | PathLike | None = None,
    pump: str | None = None,
    adjust: Adjustment = "any",
    least_efficiency: object = 0.7,
) -> Selection:
    """Rank a catalogue's pumps, nearest their best efficiency point first.

    The duty is a `flow` and a `head` of cold water, or that of a `pump` in a `case`, at `flow` if given.
    """
    if adjust not in ("any", "trim", "speed"):
        raise InputError(f'"{adjust}" is not known. Write "any", "trim" or "speed".', key="adjust")
    with located(key="least_efficiency"):
        floor = read_quantity(least_efficiency, kinds.NUMBER)
        if not 0 <= floor <= 1:
            raise InputError(f'{floor.text} is out of range. Write a fraction, or a percentage as "70 %".')
    notes: list[str] = []
    entries = read_catalogue(TableFile(file=str(catalogue)), notes)
    plant = None if case is None else as_case(case)
    duty = _Duty(flow, head, plant, pump)
    typed_flow, typed_head = (given if isinstance(given, str) else None for given in (flow, head))
    units = units_of_duty(plant, typed_flow, typed_head)
    pumps, rejected, fields = [], [], {}
    for entry in entries:
        with located(file=str(catalogue), table=entry.name):
            ranges = list(_ranges(entry, adjust))
            answers = [duty.answer(entry, span, floor) for span in ranges]
            used = next((at for at, answer in enumerate(answers) if isinstance(answer, dict)), 0)
            answer = answers[used] if answers else None
            stages = answer["stages"] if isinstance(answer, dict) else 1
            if ranges and (outline := _field(ranges[used], duty, floor, stages)):
                fields[entry.name] = outline
        if isinstance(answer, dict):
            pumps.append(answer)
        else:
            lack = f"the catalogue gives no {'diameter' if adjust == 'trim' else 'speed'} to adjust"
            rejected.append({"name": entry.name, "reason": answers[-1] if answers else lack})
    if case is not None and (unchecked := [pump["name"] for pump in pumps if pump["npsh_margin_m"] is None]):
        notes.append(f"Cavitation is not checked for {', '.join(unchecked)}: no NPSH is given at this flow.")
    pumps.sort(key=lambda pump: abs((pump["flow_over_best"] or np.inf) - 1))
    summary = {"duty": {"flow_m3s": duty.flow, "head_m": duty.head}, "pumps": pumps, "rejected": rejected}
    return Selection(summary | {"warnings": notes}, fields, units)


def _ranges(entry: Entry, adjust: Adjustment) -> Iterator[_Range]:
    """A trim comes first, since it needs no variable-speed drive."""
    sizes = [curve.diameter for curve in entry.curves if curve.diameter]
    speeds = [curve.speed for curve in entry.curves if curve.speed]
    if sizes and adjust != "speed":
        least = entry.limits.get("min_diameter", min(sizes) if len(set(sizes)) > 1 else (1 - DEEPEST_TRIM) * sizes[0])
        yield _Range("diameter", least, max(sizes), {"curve": entry.curves, "speed": max(speeds, default=None)})
    if speeds and adjust != "trim":
        least, most = entry.limits.get("min_speed", _SLOWEST * max(speeds)), entry.limits.get("max_speed", max(speeds))
        yield _Range("speed", least, most, {"curve": entry.curves, "diameter": max(sizes, default=None)})


class _Duty:
    def __init__(self, flow: object, head: object, case: Case | None, pump: str | None) -> None:
        if (case is None) == (head is None) or (case is None and flow is None):
            raise InputError("give the duty as a flow and a head, or as a case, from which the head follows.")
        self._is_sited = case is not None
        case = case or _bare_case(flow, head)
        names = list(case.rotodynamic_pumps)
        if pump not in names and (pump or len(names) != 1):
            remedy = suggestion(pump or "", names) if names else "This case has none."
            raise InputError(f"name the rotodynamic pump to be replaced. {remedy}", file=case.source, key="pump")
        self._name, self.conditions = pump or names[0], case.conditions
        given = case.components[self._name].given()
        self._case = case
        self._dropped = {key: None for key in (*_DESCRIBING, "npsh_required", "critical_thoma") if key in given}
        duty = self._readings(self._with({"flow": flow}) if flow is not None else case)
        self.flow, self.head = duty["flow_m3s"], duty["head_m"]
        if self.flow <= 0 or self.head <= 0:
            raise InputError(
                Message(
                    "a duty of {flow} at {head} needs no pump. State another flow.",
                    flow=Amount(self.flow, "flow", 4),
                    head=Amount(self.head, "length", 4),
                )
            )

    def answer(self, entry: Entry, span: _Range, floor: float) -> Document | str:
        """How the pump meets the duty, or why it does not."""

        def surplus(value: float, stages: int) -> float:
            return float(characteristic(span.pump(value, stages), self.conditions).law.at(self.flow)[0] - self.head)

        counts = range(1, min(int(entry.limits.get("max_stages", 1)), 500) + 1)
        stages = next((count for count in counts if surplus(span.most, count) >= -1e-9 * self.head), None)
        if stages is None:
            return "too little head: its curve passes below the duty"
        if surplus(span.least, stages) > 0:
            return f"too much head: at its least {span.key} its curve passes above the duty"
        value = span.most
        if surplus(value, stages) > 0:
            value = brenth(surplus, span.least, span.most, args=(stages,), xtol=1e-12 * span.most)
        tested = characteristic(span.pump(value, stages), self.conditions).head.x
        if not tested[0] <= self.flow <= tested[-1]:
            return "the duty lies outside its tested flows"
        found = self._readings(self._with(span.held | span.keys(value) | {"stages": stages}))
        if abs(found["flow_m3s"] / self.flow - 1) > 1e-4:
            return "the duty lies on the unstable part of its curve"
        if (found["efficiency"] or 0.0) < floor:
            known = found["efficiency"]
            return (
                f"its efficiency of {known:.1%} is below {floor:.1%}" if known else "its efficiency there is not known"
            )
        if not self._is_sited:
            found["npsh_margin_m"] = None
        elif (found["npsh_margin_m"] or 0.0) < 0:
            return Message(
                "it would cavitate, {short} short of its NPSH", short=Amount(-found["npsh_margin_m"], "length")
            )
        way = {"name": entry.name, "adjusted_by": "trim" if span.key == "diameter" else "speed", "stages": stages}
        return way | {"share_of_full": value / span.most} | {name: found[name] for name in _SHOWN}

    def _with(self, keys: dict[str, Any]) -> Case:
        changes = self._dropped | {key: value for key, value in keys.items() if value is not None}
        return self._case.replace({f"{self._name}.{key}": value for key, value in changes.items()})

    def _readings(self, case: Case) -> Document:
        with located(file=case.source):
            results: Document = solve_steady(case).summary["components"][self._name]
        return results


def _bare_case(flow: Any, head: object) -> Case:
    with located(key="head"):
        pressure = read_pressure(head, "m")
        if pressure.value <= 0:
            raise InputError(f"{pressure.text} is out of range. It must be more than 0.")
    parts = {"sump": Tank(level=0), "pump": CentrifugalPump(flow=flow), "top": Tank(level=0, pressure=pressure)}
    return Case(layout="sump -> pump -> top", components=parts)


def _field(span: _Range, duty: _Duty, floor: float, stages: int) -> tuple[Floats, Floats] | None:
    """Along the top curve, down one side, back along the bottom curve and up the other."""
    arcs = []
    for value in (span.most, span.least):
        curve = characteristic(span.pump(value, stages), duty.conditions)
        flows = np.linspace(curve.head.x[0], curve.head.x[-1], 201)
        flows = flows[np.nan_to_num(curve.efficiencies(flows)) >= floor]
        arcs.append(np.array((flows, curve.law.values(flows))))
    outline = np.hstack((arcs[0], arcs[1][:, ::-1]))
    return (outline[0], outline[1]) if outline.size else None
