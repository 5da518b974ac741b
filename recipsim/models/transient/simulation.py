"""A case made ready to march, and the means to march it."""

from collections.abc import Callable, Mapping
from functools import cache
from math import inf
from typing import Any, NamedTuple, cast

import numpy as np

from recipsim.errors import SolveError
from recipsim.kernels.compiler import Floats, Integers, Records, layout, totals
from recipsim.kernels.devices.reciprocating_pump import Chamber, Crank, Pistons, Port
from recipsim.kernels.gas import next_gas
from recipsim.kernels.rotodynamic import Pump
from recipsim.kernels.transient.creep import Element
from recipsim.kernels.transient.devices import KINDS, Devices
from recipsim.kernels.transient.drivers import Driver, Drivers, Flap
from recipsim.kernels.transient.equations import Coupling, Island, Islands
from recipsim.kernels.transient.grid import SLACK, Grid, Grids
from recipsim.kernels.transient.law import Tables, Term
from recipsim.kernels.transient.march import WILDEST_HEAD, Probe, Solver, march
from recipsim.kernels.transient.node import storage
from recipsim.kernels.transient.state import Clock, Link, Node
from recipsim.kernels.transient.steering import Controller, Trigger
from recipsim.kernels.transient.watch import Watch
from recipsim.models.transient.envelope import PipeEnvelope, pipe_envelope
from recipsim.models.transient.rows.assembly import Assembly
from recipsim.models.transient.rows.ordering import arrange_islands
from recipsim.models.transient.start import Start
from recipsim.models.transient.stepping import Stepping
from recipsim.models.transient.stopping import raise_if_stopped

_ROWS: tuple[type, ...] = (
    Clock,
    Node,
    Link,
    Island,
    Coupling,
    Grid,
    Term,
    Pump,
    Crank,
    Chamber,
    Port,
    Driver,
    Flap,
    Trigger,
    Controller,
    Element,
    Probe,
    Watch,
)
_ROWS += tuple(KINDS)
# About a twentieth of a second's work, so that Ctrl-C and the progress bar get their turn.
_WORK_A_CALL = 2e7
NO_CHANNELS = np.empty(0, np.int64)
NO_BLOCK = np.empty((0, 0))
# A pair of fields NAME_min and NAME_max holds the extremes of the field NAME, or of the one given here.
_EXTREMES_OF: dict[tuple[type, str], str] = {
    (Grid, "flow"): "inlet_flow",
    (Crank, "flow"): "outlet_flow",
}


class Simulation:
    def __init__(
        self,
        start: Start,
        stepping: Stepping,
        *,
        may_separate: bool = True,
        dips: Mapping[str, float] | None = None,
        add_probes: Callable[[Assembly], None] | None = None,
    ) -> None:
        self.start, self.stepping, self.steps = start, stepping, 0
        parts = self.parts = Assembly(start, stepping, dips or {}, may_separate=may_separate)
        parts.plan.add(Clock, time_step=stepping.time_step, most_parts=stepping.parts, parts=1, share=1.0, growth=1.0)
        parts.add_devices()
        self.pipes = parts.pipes
        if add_probes:
            add_probes(parts)
        arrange_islands(parts.plan)
        parts.plan.allocate(_ROWS, self.pipes.sizes())
        parts.steering.connect()
        self.rows = parts.plan.arrays
        self._envelopes: dict[str, PipeEnvelope] = {}
        self.solver = self._solver()
        self.pipes.fill(self.solver.grids)
        self._fill_nodes()
        self.grid_points = len(self.solver.grids.lows)
        self.work_a_step = (
            self.grid_points + len(self.solver.grids.histories) / 2 + 30 * (len(self.rows[Node]) + len(self.rows[Link]))
        )

    def _fill_nodes(self) -> None:
        """With what they hold at rest, at their first heads."""
        nodes, creep = self.rows[Node], self.rows[Element]
        heads = nodes["head"][creep["node"]]
        creep["volume"] = creep["compliance"] * heads
        creep["carried"] = (creep["compliance"] - creep["at_once"]) * heads
        np.add.at(nodes["crept"], creep["node"], creep["carried"])
        nodes["charge"] = nodes["content"] = nodes["gas"]
        for node in map(nodes.__getitem__, np.flatnonzero(nodes["cooling"])):
            volume = node["gas"] / (node["head"] - node["floor"])
            node["charge"], node["held_void"] = next_gas(node["gas"], volume, node["gas"], node["cooling"])
        is_compliant = nodes["gas"] + nodes["compliance"] + nodes["wall_compliance"] + nodes["volume"] > 0
        for index in np.flatnonzero(is_compliant & (nodes["is_fixed"] == 0)):
            nodes["stored"][index], _, nodes["void"][index] = storage(nodes[index], nodes["head"][index])

    @property
    def clock(self) -> np.void:
        row: np.void = self.rows[Clock][0]
        return row

    def advance(self, steps: int, every: int = 0, channels: Integers = NO_CHANNELS, block: Floats = NO_BLOCK) -> int:
        """Take at most one call's worth of the steps, and return how many columns of the block were filled."""
        raise_if_stopped()
        columns = march(self.solver, steps, every or 2**62, channels, block)
        self.steps += steps
        self._envelopes.clear()
        if columns < 0:
            node = self.parts.plan.rows[Node][self.clock["failed_node"]]
            fault = "did not converge" if abs(node["head"]) < WILDEST_HEAD else "diverged"
            while_seeking = ", while seeking the periodic state" if self.clock["is_frozen"] else ""
            raise SolveError(
                f'the run {fault} at "{self.parts.owners[node]}" after {self.clock["time"]:.6g} s{while_seeking}. '
                "Does the liquid there have somewhere to go? If so, try a shorter run.time_step."
            )
        return columns

    def watch(self, places: Integers) -> Records:
        """From now on, keep the extremes and the sum of the numbers at these places in memory."""
        watches = np.zeros(len(places), layout(Watch))
        watches["place"] = places
        self.solver = self.solver._replace(watches=cast(Any, watches))
        return watches

    def envelope(self, pipe: str) -> PipeEnvelope:
        if pipe not in self._envelopes:
            extremes = self.extremes(pipe) if pipe in self.parts.grids else None
            self._envelopes[pipe] = pipe_envelope(self.parts, pipe, extremes)
        return self._envelopes[pipe]

    def extremes(self, pipe: str) -> tuple[Floats, Floats]:
        """The least and the greatest head above the separation limit, at each station along it."""
        grid, grids = self.parts.grids[pipe], self.solver.grids
        points = slice(grid["first"], grid["first"] + grid["count"])
        return grids.lows[points], grids.highs[points]

    @property
    def steps_a_call(self) -> int:
        return max(int(_WORK_A_CALL / self.work_a_step), 1)

    def skip(self, steps: int) -> None:
        for done in range(0, steps, self.steps_a_call):
            self.advance(min(self.steps_a_call, steps - done))

    def turn_frozen(self, steps: int, to_angle: float | None) -> None:
        """March a stretch of the search for the periodic state. Turning cranks then stand at exactly `to_angle`."""
        self.rewind(is_frozen=True, counts_now=False)
        self.skip(steps)
        self.recentre()
        if to_angle is not None:
            self.rows[Crank]["angle"] = np.where(self.rows[Crank]["speed"] > 0, to_angle, 0.0)

    def rewind(self, *, is_frozen: bool, counts_now: bool) -> None:
        """Set the clock to 0 and clear the totals. If `counts_now`, the present state is the first extreme."""
        self.recentre()
        self.clock["step"], self.clock["time"], self.clock["is_frozen"] = 0, 0.0, is_frozen
        for kind, rows in self.rows.items():
            if len(rows) and len((columns := _tallies(kind)).all):
                table = rows.view(float).reshape(len(rows), -1)
                table[:, columns.all] = columns.cleared
                if counts_now:
                    table[:, columns.lows] = table[:, columns.highs] = table[:, columns.present]
        nodes, grids, pipes = self.rows[Node], self.solver.grids, self.rows[Grid]
        nodes["last_head"], nodes["held_max"], nodes["collapse_time"] = nodes["head"], nodes["head_max"], -1.0
        nodes["time_of_min"] = nodes["time_of_max"] = pipes["time_of_lowest"] = pipes["time_of_highest"] = 0.0
        self.rows[Port]["lag"] = -inf
        grids.lows[:], grids.highs[:] = inf, -inf
        if counts_now:
            points = grids.stations + np.repeat(pipes["first_point"], pipes["count"])
            grids.lows[:] = grids.highs[:] = (grids.forward[SLACK + points] + grids.backward[points]) / 2
        if len(pipes):
            pipes["lowest"] = np.minimum.reduceat(grids.lows, pipes["first"])
            pipes["highest"] = np.maximum.reduceat(grids.highs, pipes["first"])

    def recentre(self) -> None:
        """Slide the waves back to where they began, so that each point has a fixed place in memory."""
        grids, slide = self.solver.grids, int(self.clock["slide"])
        if not slide:
            return
        count = len(grids.forward) - SLACK
        grids.forward[SLACK:] = grids.forward[SLACK - slide : SLACK - slide + count].copy()
        grids.backward[:count] = grids.backward[slide : slide + count].copy()
        self.clock["slide"] = 0

    def _solver(self) -> Solver:
        parts = self.parts
        rows: dict[type, Any] = parts.plan.arrays
        pairs = np.array(parts.pairs, float).reshape(-1, 2).T.copy()
        walls, knots = self.pipes.column_walls, parts.knots.array()
        return Solver(
            parts.plan.memory,
            rows[Clock],
            Drivers(rows[Driver], pairs, rows[Flap], rows[Trigger], rows[Controller]),
            Pistons(rows[Crank], rows[Chamber], rows[Port], np.array(parts.cam_heights, float)),
            Grids(rows[Grid], self.pipes.stations, **parts.plan.floats),
            Islands(rows[Island], rows[Node], rows[Link], rows[Coupling]),
            Devices(tuple(rows[kind] for kind in KINDS), Tables(walls, rows[Term], rows[Pump], knots)),
            rows[Element],
            rows[Probe],
            rows[Watch],
        )


class _Tallies(NamedTuple):
    """Of a kind of row, taken as floats: the columns of its sums and extremes, and their first values."""

    all: Integers
    cleared: Floats
    lows: list[int]
    highs: list[int]
    present: list[int]  # what those are the extremes of


@cache
def _tallies(kind: type) -> _Tallies:
    columns = {name: field[1] // 8 for name, field in (layout(kind).fields or {}).items()}
    names = [name.removesuffix("_min") for name in columns if name.endswith("_min") and "time" not in name]
    sums = [columns[name] for name in totals(kind)]
    lows, highs = ([columns[f"{name}_{end}"] for name in names] for end in ("min", "max"))
    cleared = np.repeat((0.0, inf, -inf), (len(sums), len(lows), len(highs)))
    present = [columns[_EXTREMES_OF.get((kind, name), name)] for name in names]
    return _Tallies(np.array(sums + lows + highs), cleared, lows, highs, present)
