"""One side of a reciprocating pump: its acceleration and friction heads, and the head in the cylinder."""

from math import degrees, isclose
from typing import NamedTuple

from recipsim.kernels.column import acceleration_head
from recipsim.kernels.crank import SUCTION
from recipsim.models.ideal.lines import lines_to_the_end
from recipsim.models.ideal.machine import Cycle, Machine
from recipsim.models.network.places import first_lowest
from recipsim.models.reciprocating.lines import OUTFLOW, SIDES
from recipsim.models.reciprocating.moments import stroke_names
from recipsim.studies.explain.conduits import Conduits
from recipsim.studies.explain.piston import Drive, Piston
from recipsim.studies.explain.sheet import NOTHING, Sheet
from recipsim.studies.explain.steady_line import FROM_THE_NETWORK, way_from, work_line
from recipsim.working.measures import FLOW, HEAD, VELOCITY
from recipsim.working.terms import Symbol, Term, total


class Moment(NamedTuple):
    """The heads that each link of a line takes at one crank angle. One that is 0 is left out."""

    at: str
    acceleration: dict[str, Symbol]
    friction: dict[str, Symbol]


class Side:
    """Writes its section as it is made. A `sample` is an index into the revolution."""

    def __init__(
        self, sheet: Sheet, conduits: Conduits, piston: Piston, machine: Machine, cycle: Cycle, side: int
    ) -> None:
        self._sheet, self._conduits, self._piston = sheet, conduits, piston
        self._machine, self._cycle, self.side = machine, cycle, side
        self.line, self.state, self.word = machine.lines[side], cycle.lines[side], SIDES[side]
        self.letter = self.word[0]
        self._moments: dict[int, Moment] = {}
        self._cylinder_heads: dict[int, Symbol] = {}
        self._mean_flows: dict[str, Symbol] = {}
        stroke, revolution = machine.law.strokes[side], machine.revolution
        self._first, self.middle = revolution.after(stroke.start), revolution.after(stroke.middle)
        self._corners = {"start": self._first, "middle": self.middle, "end": revolution.before(stroke.end)}

        sheet.section(f"{self.word.capitalize()} side")
        is_upstream, end, behind = side == SUCTION, self.line.nodes[-1], [machine.name, *self.line.links][-1]
        way = way_from(sheet, end, behind, is_upstream=is_upstream)
        conduits.tag([*self.line.links, *(step.link for step in way)], self.letter)
        if end not in sheet.case.tanks:
            sheet.remark(f'"{end}" takes up the pulsation, so the flow beyond it is the mean flow.')
        self._atmosphere = sheet.atmosphere
        self.steady = work_line(sheet, conduits, machine.name, end, way, piston.flow, is_upstream=is_upstream)
        if self.line.links:
            self._work_corners()
        else:
            self._work_level_stroke()

    def _work_level_stroke(self) -> None:
        note = f'No pipe lies between the pump and "{self.line.nodes[0]}", so this holds through the whole stroke.'
        formula, result = self.steady.near_head(), f"{self._machine.name}.{self.word}_middle_m"
        head = self._sheet.step("Gauge head in the cylinder", f"H_c{self.letter}", HEAD, formula, result, note=note)
        self._cylinder_heads = dict.fromkeys(range(len(self._machine.revolution.angles)), head)
        self._work_absolute(head, "")

    def _work_corners(self) -> None:
        sheet, stroke = self._sheet, stroke_names(self._piston.pump)[self.side]
        for link in filter(self._conduits.has_a_formula, self.line.links):
            self._conduits.area(link)
        for corner, sample in self._corners.items():
            sheet.remark(f"At the {corner} of {stroke}, θ = {self.angle(sample)}:")
            head = self.cylinder_head(sample, f"{self._machine.name}.{self.word}_{corner}_m")
            self._work_absolute(head, self.moment(sample).at)

    def _work_absolute(self, gauge: Symbol, at: str) -> None:
        self._sheet.step("Absolute head in the cylinder", f"H_c{self.letter},abs{at}", HEAD, self._atmosphere + gauge)

    def angle(self, sample: int) -> str:
        return f"{degrees(self._machine.revolution.angles[sample]):.4g}°"

    def lowest_sample(self, node: str) -> int:
        """When the head at a node of the line is lowest. Of equal lows, one that has been worked already."""
        heads = self.state.heads[self.line.nodes.index(node)]
        samples = [*self._moments, *range(self._first, len(heads)), *range(self._first)]
        sample = samples[first_lowest(heads[samples])]
        if self.line.links and sample not in self._moments:
            self._sheet.remark(
                f"On the {self.word} side, a search through the turn finds the lowest head at θ = {self.angle(sample)}:"
            )
        return sample

    def cylinder_head(self, sample: int, result: str = "") -> Symbol:
        """The gauge head at this side's flange, and so in any cylinder that is open to it."""
        if sample not in self._cylinder_heads:
            moment, flange = self.moment(sample), self.line.nodes[0]
            solved = result or float(self.state.heads[0, sample]) - self._piston.pump.elevation
            self._cylinder_heads[sample] = self._sheet.step(
                "Gauge head in the cylinder", f"H_c{self.letter}{moment.at}", HEAD, self.head_at(flange, sample), solved
            )
        return self._cylinder_heads[sample]

    def head_at(self, node: str, sample: int) -> Term:
        """Above the pump, at a node of the line."""
        moment = self.moment(sample)
        return self.steady.near_head(*self.beyond(node, moment.acceleration), *self.beyond(node, moment.friction))

    def beyond(self, node: str, heads: dict[str, Symbol]) -> list[Symbol]:
        """Those of the links between a node and the far end of the line."""
        return [heads[link] for link in self.line.links[self.line.nodes.index(node) :] if link in heads]

    def moment(self, sample: int) -> Moment:
        if sample not in self._moments:
            at = f"({self.angle(sample)})"
            self._moments[sample] = Moment(at, self._accelerations(sample, at), self._frictions(sample, at))
        return self._moments[sample]

    def _accelerations(self, sample: int, at: str) -> dict[str, Symbol]:
        sheet, conduits, machine = self._sheet, self._conduits, self._machine
        pipes = [link for link in self.line.links if link in sheet.case.pipes]
        if not pipes or not (change := self._piston.change_at(self.side, sample, at)):
            return {}
        rate = OUTFLOW[self.side] * machine.ripple_rate(self.side, self._cycle.speed)[sample]
        return {
            pipe: sheet.step(
                f'Acceleration head in "{pipe}"',
                f"h_a{conduits.tags[pipe]}{at}",
                HEAD,
                conduits.length(pipe) / sheet.gravity * change.over(conduits.area(pipe)),
                acceleration_head(sheet.circuit.resistances["inertance"][sheet.circuit.links[pipe]], rate),
                may_be=f"{machine.name}.{self.word}_acceleration_head_m",
            )
            for pipe in pipes
        }

    def _frictions(self, sample: int, at: str) -> dict[str, Symbol]:
        """Velocities and losses count along the pump's flow, whichever way a link was drawn."""
        sheet, conduits, frictions = self._sheet, self._conduits, {}
        signs = [outward * OUTFLOW[self.side] for outward in self.line.outward]
        losing = [index for index, loss in enumerate(self.state.losses[:, sample]) if abs(loss) > NOTHING]
        swept = self._piston.flow_at(self.side, sample, at) if losing else None
        for index in losing:
            link, sign, velocity = self.line.links[index], signs[index], None
            flow = sign * float(self.state.flows[index, sample])
            if conduits.has_a_formula(link) and abs(flow) > NOTHING * self._piston.swept.value:
                formula, solved = self._velocity(link, sign, swept), flow / conduits.area(link).value
                name, symbol = f'Velocity in "{link}"', f"v_{conduits.tags[link]}{at}"
                note = "While nothing is swept, the leak runs backwards." if flow < 0 and not swept else ""
                may_be = f"{link}.velocity_max_mps"
                velocity = sheet.step(name, symbol, VELOCITY, formula, solved, may_be=may_be, note=note)
            loss = sign * float(self.state.losses[index, sample])
            frictions[link] = conduits.loss(link, velocity, loss, at, is_brief=sample != self.middle)
        return frictions

    def _velocity(self, link: str, sign: float, swept: Drive | None) -> Term:
        sheet, piston, area = self._sheet, self._piston, self._conduits.area(link)
        added, less = [swept.whole] if swept else [], [piston.leak] if piston.leak else []
        if not isclose(mean := sign * sheet.flow(link), piston.pump.mean_flow, rel_tol=1e-6):
            if link not in self._mean_flows:
                symbol = f"Q_{self._conduits.tags[link]}"
                self._mean_flows[link] = sheet.read(f'Mean flow in "{link}"', symbol, FLOW, FROM_THE_NETWORK, mean)
            added, less = [*added, self._mean_flows[link]], [piston.swept]
        return swept.over(area) if swept and not less else total(added, less) / area

    def mean_friction(self) -> float:
        """The work against this line for each unit of weight that is swept."""
        machine = self._machine
        taken = OUTFLOW[self.side] * (self.state.heads[0] - self.state.heads[-1])
        swept = machine.revolution.motion.flow[self.side]
        return float(machine.revolution.mean(swept * taken) / machine.revolution.mean(swept))

    def smoothed_links(self) -> list[str]:
        """Those that would pulsate too, without the vessel that ends the line."""
        lines = lines_to_the_end(self._sheet.case, self._sheet.circuit, self._machine.name, self.line)
        return lines[1].links if len(lines) > 1 else []
