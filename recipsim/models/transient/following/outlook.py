"""What could still bring a new extreme. Each test gives its reasons, in words that can follow a colon."""

from collections.abc import Iterator

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.kernels.devices.air_valve import AirPocket
from recipsim.kernels.devices.reciprocating_pump import Crank, Port
from recipsim.kernels.devices.rotodynamic_pump import Rotor
from recipsim.kernels.devices.storage import Storage
from recipsim.kernels.transient.devices import KINDS
from recipsim.kernels.transient.drivers import Flap
from recipsim.kernels.transient.grid import Grid
from recipsim.kernels.transient.state import Link, Node
from recipsim.kernels.transient.steering import Controller, Trigger
from recipsim.models.transient.following.history import History
from recipsim.models.transient.following.names import named
from recipsim.models.transient.following.records import LEAST_HEAD, SHARE_OF_RANGE, least_heads, tolerance
from recipsim.models.transient.following.sections import NO_FLOW, Flags, Sections
from recipsim.models.transient.following.trends import Windows, change_to_come, drift_to_come, reach
from recipsim.models.transient.simulation import Simulation

# A trigger that has fired so often is cycling, as a pressure switch does, and its surges have been seen.
CYCLING = 3
# As a share of a void. The free gas beside it swells and shrinks by less than this, with every wave.
_TRACE = 1e-4


class Outlook:
    def __init__(self, simulation: Simulation, history: History, sections: Sections, windows: Windows) -> None:
        self._simulation, self._rows = simulation, simulation.rows
        self._history, self._sections, self._windows = history, sections, windows

    def reasons(self, *, has_trends: bool = True) -> Iterator[str]:
        """Without `has_trends`, where the heads and the storages are going is known by other means."""
        for words, find, kinds in (
            ("there is still a cavity or air at {}", self._voids, [Node]),
            ("{} may yet shut, or has only just done so", self._check_valves, [Link]),
            ("the speed of {} is still changing", self._speeds, [Rotor, Crank]),
            ("{} is still filling or draining", self._storages, [Storage]),
            ("the head at {} is still rising or falling", self._heads, [Node]),
            ("a trigger of {} may yet fire", self._triggers, [Trigger]),
            ("the controller of {} is still moving", self._controllers, [Controller]),
        ):
            if not any(len(self._rows[kind]) for kind in kinds):
                continue
            if not has_trends and find in (self._storages, self._heads):
                continue
            if names := named(self._simulation, find()):
                yield words.format(names)

    def _passes_its_records(self, kind: type, field: str, least: Floats | float, drift: Floats | float = 0.0) -> Flags:
        lowest, highest = self._history.records(kind, field)
        low, high = reach(self._history.trace(kind, field), self._windows, drift)
        return np.asarray(np.maximum(lowest - low, high - highest) > tolerance(lowest, highest, least))

    def _heads(self) -> dict[type, Flags]:
        drift = drift_to_come(self._sections.filling(), self._windows)
        least = least_heads(self._sections)
        return {Node: self._passes_its_records(Node, "head", least, drift) & self._sections.inside}

    def _storages(self) -> dict[type, Flags]:
        least = LEAST_HEAD * self._sections.storage_capacities()
        is_working = self._sections.passes_flow()[self._sections.storage_links]
        return {Storage: self._passes_its_records(Storage, "gas_volume", least) & is_working}

    def _speeds(self) -> dict[type, Flags]:
        """A rotor no longer matters behind its shut check valve, or once its head, as its speed squared, is gone."""
        links = self._sections.links_of(Rotor)
        passes_flow = self._sections.passes_flow()[links]
        makes_head = np.square(self._history.lately(Rotor, "speed")).max(axis=0) > SHARE_OF_RANGE
        is_turning_back = self._rows[Link]["flow"][links] < 0
        _, fastest = self._history.records(Crank, "speed")
        matters = passes_flow & (makes_head | is_turning_back)
        return {
            Rotor: self._passes_its_records(Rotor, "speed", SHARE_OF_RANGE) & matters,
            Crank: self._passes_its_records(Crank, "speed", SHARE_OF_RANGE * fastest),
        }

    def _check_valves(self) -> dict[type, Flags]:
        links, flaps, windows = self._rows[Link], self._rows[Flap], self._windows
        is_one_way = (links["low"] == 0) & ~np.isin(links["kind"], (KINDS[Storage], KINDS[AirPocket]))
        is_one_way[flaps["link"]] = True
        is_one_way[self._rows[Port]["link"]] = False
        flows, no_flow = self._history.trace(Link, "flow"), NO_FLOW * links["tolerance"]
        was_open = flows.lows[windows.before_last].min(axis=0) > no_flow
        has_stopped = flows.lows[windows.last].min(axis=0) <= no_flow
        will_stop = reach(flows, windows)[0] < -tolerance(*self._history.records(Link, "flow"), no_flow)
        is_closing = links["flow"] < -links["tolerance"]
        return {Link: is_one_way & (is_closing | (was_open & (has_stopped | will_stop)))}

    def _voids(self) -> dict[type, Flags]:
        """A cavity or a pocket of air ends in a slam, unless it stays for good or a piston opens it in every turn."""
        history, last, states = self._history, self._windows.last, self._sections.voids()
        opened = {kind: np.asarray(ever[last].any(axis=0)) for kind, (ever, _) in states.items()}
        lasting = {kind: always[self._windows.last_two].all(axis=0) for kind, (_, always) in states.items()}
        if not any(flags.any() for flags in lasting.values()):
            return {} if self._rows[Crank]["speed"].any() and self._recurs(states) else opened
        grids = self._rows[Grid]
        in_grids = history.trace(Grid, "void").means * grids["admittance"] * self._simulation.stepping.time_step
        in_nodes = history.trace(Node, "void").means
        in_pockets = history.trace(AirPocket, "pocket").means
        volumes: dict[type, Floats] = {Node: in_nodes, Grid: in_grids, AirPocket: in_pockets}
        open_volumes = np.hstack([volumes[kind][:, flags] for kind, flags in opened.items()])
        return opened if self._may_close(open_volumes) else {}

    def _recurs(self, states: dict[type, tuple[Flags, Flags]]) -> bool:
        """Whether each void of the last window both opened and closed in it, and in the one before."""
        for ever, always in states.values():
            comes_and_goes = [
                ever[window].any(axis=0) & ~always[window].all(axis=0)
                for window in (self._windows.before_last, self._windows.last)
            ]
            if (ever[self._windows.last].any(axis=0) & ~np.all(comes_and_goes, axis=0)).any():
                return False
        return True

    def _may_close(self, volumes: Floats) -> bool:
        """Whether any void that counts has shrunk of late, or its growth is slowing so much that it may turn."""
        sizes = volumes[self._windows.last].mean(axis=0)
        growths = self._windows.of(np.gradient(volumes, axis=0)) * self._windows.length
        shrinking = np.diff(volumes[self._windows.last_two], axis=0).min(axis=0) * self._windows.length
        least = np.minimum(growths[-1] + change_to_come(growths), shrinking)
        counts = sizes > _TRACE * sizes.max()
        return bool((counts & (least < -_TRACE * sizes)).any())

    def _triggers(self) -> dict[type, Flags]:
        triggers, readings = self._rows[Trigger], self._history.trace(Trigger, "place")
        low, high = reach(readings, self._windows)
        furthest = np.where(triggers["sign"] > 0, high, low)
        will_pass = triggers["sign"] * (furthest - triggers["limit"]) > 0
        return {Trigger: will_pass & (triggers["is_past"] == 0) & (triggers["count"] < CYCLING)}

    def _controllers(self) -> dict[type, Flags]:
        controllers = self._rows[Controller]
        outputs = self._history.trace(Controller, "output")
        low, high = reach(outputs, self._windows)
        lows, highs, _ = outputs.joined([self._windows.last])
        beyond = np.maximum(
            lows[0] - np.maximum(low, controllers["lowest"]), np.minimum(high, controllers["highest"]) - highs[0]
        )
        return {Controller: beyond > tolerance(controllers["lowest"], controllers["highest"], 0.0)}
