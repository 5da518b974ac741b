"""What vessels, surge tanks and accumulators share: liquid that is held beside a node."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import inf
from typing import TYPE_CHECKING, TypeVar

from recipsim.errors import InputError
from recipsim.hydraulics.basics import circle_area, velocity_head
from recipsim.kernels.compiler import Floats
from recipsim.kernels.devices.storage import LEAST_TRIAL_SHARE, Storage
from recipsim.messages import Amount, Message
from recipsim.models.devices.base import Device, Rows, Swing
from recipsim.models.transient.rows.plan import Channel
from recipsim.summary import NodeResults
from recipsim.system.component import Necked, Node
from recipsim.units.display import PERCENT, PLAIN, Display

if TYPE_CHECKING:
    from recipsim.models.ideal.machine import Cycle, Machine
    from recipsim.models.network.circuit import Circuit
    from recipsim.models.network.operating_point import Operation
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.simulation import Simulation

# In m/s. Round-off in the heads drives a tenth of this through a pipe.
_STILL = 1e-5


class StorageResults(NodeResults, total=False):
    inflow_max_m3s: float
    """The greatest flow into it."""
    outflow_max_m3s: float
    """The greatest flow out of it."""
    volume_swing_m3: float
    """The most less the least liquid that it holds."""


class NeckedResults(StorageResults, total=False):
    volume_swing_strokes: float
    """In `ideal` or a model that replaces it, that swing over the stroke volume of one head end."""
    friction_saved_w: float | None
    """In `ideal` or a model that replaces it, the friction that it saves in the unbranched line beyond it."""
    friction_saved_fraction: float | None
    """That saving, as a share of the friction without it."""
    gas_volume_min_m3: float | None
    """The least volume of a vessel's gas. It is `null` in `ideal`, and for a vessel without a size."""
    gas_volume_max_m3: float | None
    """The greatest volume of a vessel's gas."""


Keys = TypeVar("Keys", bound=Node)
NeckedKeys = TypeVar("NeckedKeys", bound=Necked)
Results = TypeVar("Results", bound=StorageResults)
Found = TypeVar("Found", bound=NeckedResults)


class StorageModel(Device[Keys, Results]):
    """In time it is one link, from its node into the liquid that it holds."""

    symbol = "accumulator"

    @property
    def keeps_its_gas(self) -> bool:
        """Whether nothing enters the line when it empties."""
        return False

    @property
    def remedy(self) -> str:
        return "Make it larger."

    def add_storage(self, assembly: Assembly, flow: float = 0.0, inertance: float = 0.0, **fields: float) -> None:
        name, first = self.name, fields.get("gas_volume", 0.0)
        fields = {"least_volume": -inf, "most_volume": inf, "least_trial": LEAST_TRIAL_SHARE * first} | fields
        storage = assembly.devices[name] = assembly.plan.add(Storage, head=assembly.start.head(name), **fields)
        assembly.inner_link(name, assembly.nodes[name], assembly.datum, flow, row=storage, inertance=inertance)

    def series(self, assembly: Assembly) -> Iterator[tuple[str, Channel]]:
        yield "inflow", Channel(assembly.inner_links[self.name][0], "flow")

    def add_run_results(self, simulation: Simulation, found: Results) -> None:
        storage, [link] = simulation.parts.devices[self.name], simulation.parts.inner_links[self.name]
        found["inflow_max_m3s"], found["outflow_max_m3s"] = max(link["flow_max"], 0.0), max(-link["flow_min"], 0.0)
        found["volume_swing_m3"] = storage["gas_volume_max"] - storage["gas_volume_min"]

    def finish_run(self, simulation: Simulation, found: Results) -> Iterator[str]:
        storage = simulation.parts.devices[self.name]
        empty = storage["most_volume"] - 1e-9 * abs(storage["most_volume"])
        if storage["gas_volume_min"] >= empty:
            yield f"{self.name} stays empty, and so never protects the line. {self.remedy}"
        elif storage["gas_volume_max"] >= empty:
            after = "no longer protects the line" if self.keeps_its_gas else "would let gas into the line"
            yield f"{self.name} empties, and then {after}. {self.remedy}"

    def table(self, found: Results, show: Display) -> Rows:
        if "inflow_max_m3s" in found:
            yield "Peak flow", f"{show.flow(found['inflow_max_m3s'])} in, {show.flow(found['outflow_max_m3s'])} out"
            yield "Volume swing", show.volume(found["volume_swing_m3"]) + self._in_strokes(found)

    def _in_strokes(self, found: Results) -> str:
        return ""


class NeckedModel(StorageModel[NeckedKeys, Found]):
    """Behind a neck. In the ideal model it is infinitely large."""

    def add_to_circuit(self, circuit: Circuit) -> None:
        if (head := self.keys.initial_head(self.case.conditions)) is not None:
            circuit.fixed_heads[circuit.nodes[self.name]] = head

    def add_duty(self, circuit: Circuit, state: Operation, found: Found) -> Iterable[str]:
        self.check_shut_in(circuit, state)
        return ()

    def check_shut_in(self, circuit: Circuit, state: Operation) -> None:
        """A stated head that made it fill or drain would be no steady state."""
        if self.keys.initial_head(self.case.conditions) is None:
            return
        node = circuit.nodes[self.name]
        inflow = state.flows[circuit.outlets == node].sum() - state.flows[circuit.inlets == node].sum()
        if abs(inflow) > _STILL * circuit.areas[(circuit.outlets == node) | (circuit.inlets == node)].max():
            raise InputError(
                Message(
                    "{name} is not shut in: at this, {flow} would flow {way} it. Remove this key, so that the line "
                    'sets it, or state run.start = "rest" in rigid or elastic.',
                    name=self.name,
                    flow=Amount(abs(inflow), "flow"),
                    way="into" if inflow > 0 else "out of",
                ),
                table=self.name,
                key=self.keys.initial_key,
            )

    def swing(self, head: float) -> Swing | None:
        capacity = self.capacity(head) if self.keys.takes_pulses else 0.0
        return Swing(1 / capacity, self.keys.neck_inertance(self.case.conditions.gravity)) if capacity else None

    def add_behind_neck(self, assembly: Assembly, **fields: float) -> None:
        keys, gravity = self.keys, self.case.conditions.gravity
        law = velocity_head(1 / circle_area(keys.neck_diameter), gravity) if keys.neck_diameter else 0.0
        laws = {"inflow_law": keys.k_in * law, "outflow_law": keys.k_out * law}
        self.add_storage(assembly, 0.0, keys.neck_inertance(gravity), **laws, **fields)

    def add_ideal_results(self, machine: Machine, cycle: Cycle, found: Found) -> dict[str, Floats]:
        from recipsim.models.ideal.vessels import VesselCycle

        vessel = VesselCycle(machine, cycle, self.name)
        vessel.add_results(found)
        return {"inflow": vessel.inflow, "stored_volume": vessel.stored_volume}

    def table(self, found: Found, show: Display) -> Rows:
        yield from super().table(found, show)
        if "friction_saved_fraction" in found and (share := found["friction_saved_fraction"]) is not None:
            saved = show.any_power(found["friction_saved_w"])
            yield "Friction saved", f"{saved}, or {PERCENT(share, 3)} of that in the pipes beyond it"

    def _in_strokes(self, found: Found) -> str:
        is_known = "volume_swing_strokes" in found and found["volume_swing_strokes"]
        return f", or {PLAIN(found['volume_swing_strokes'], 3)} of one stroke" if is_known else ""
