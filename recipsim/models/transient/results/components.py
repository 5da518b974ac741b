"""Name the totals of a finished run."""

import re
from math import degrees, inf, tau

import numpy as np

from recipsim.hydraulics.basics import circle_area
from recipsim.hydraulics.waves import joukowsky_head
from recipsim.kernels.compiler import Floats
from recipsim.kernels.transient.devices import DISC
from recipsim.kernels.transient.node import HELD_UP
from recipsim.models.reciprocating.lines import SIDES
from recipsim.models.results import Envelope, component_results
from recipsim.models.rotodynamic.characteristic import setting
from recipsim.models.steady.model import steady_friction_powers
from recipsim.models.transient.results.separation import node_cavity
from recipsim.models.transient.rows.plan import Row
from recipsim.models.transient.simulation import Simulation
from recipsim.result import Summary
from recipsim.system.devices.pipe import Pipe
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump
from recipsim.system.devices.vessel import Accumulator, AirValve, SurgeTank, Vessel
from recipsim.units.kinds import RPM

_OF_THE_WHOLE_RUN = re.compile("_min_|_max_|npsh|cavity|impact")
# Of a chamber's volume. A trace of gas that swells to less is no cavity.
_LEAST_CAVITY = 1e-4


class RunResults:
    """A bare name is the mean where a piston pump runs, and otherwise the steady value before any event."""

    def __init__(self, simulation: Simulation) -> None:
        self._simulation, self._parts, self._start = simulation, simulation.parts, simulation.start
        self._steps, self._weight = int(simulation.clock["step"]), simulation.start.case.conditions.specific_weight
        self._time_step = simulation.stepping.time_step
        self._has_means = any(pump.first_speed for pump in self._start.pistons.values())
        self.curves: dict[str, Floats] = {}

    def means(self) -> dict[str, Summary]:
        """Those results that describe steady running, and so must be taken before any event."""
        results = self.network()
        for name, pump in self._start.pistons.items():
            results[name] |= self._piston(name, pump)
        return {
            name: {key: value for key, value in found.items() if not _OF_THE_WHOLE_RUN.search(key)}
            for name, found in results.items()
        }

    def network(self) -> dict[str, Summary]:
        start, parts = self._start, self._parts
        heads, flows = Envelope.steady(start.state.heads), Envelope.steady(start.state.flows)
        powers = steady_friction_powers(start.case, start.circuit, start.state)
        for name, at in start.circuit.nodes.items():
            node = parts.nodes[name]
            heads.low[at], heads.high[at] = node["head_min"], node["head_max"]
            if self._has_means:
                heads.mean[at] = min(max(node["head_sum"] / self._steps, node["head_min"]), node["head_max"])
        for name, at in start.circuit.links.items():
            row = parts.grids.get(name) or parts.links.get(name) or parts.devices[name]
            flows.low[at], flows.high[at] = row["flow_min"], row["flow_max"]
            if self._has_means:
                flows.mean[at] = row["inlet_sum" if name in parts.grids else "flow_sum"] / self._steps
                if name in start.pipes:
                    scale = row["admittance"] / 2 if name in parts.grids else 1.0
                    powers[at] = self._weight * scale * row["loss_work"] / self._steps
        return component_results(start.case, start.circuit, heads, flows, powers)

    def details(self, name: str) -> Summary:
        part, parts = self._start.case.components[name], self._parts
        match part:
            case ReciprocatingPump():
                return self._piston(name, part)
            case Pipe():
                return self._pipe(name, part)
            case RotodynamicPump() if name in parts.devices and (speed := setting(part, "speed")):
                return {f"speed_{end}_rpm": parts.devices[name][f"speed_{end}"] * speed / RPM for end in ("min", "max")}
        if name not in parts.nodes:
            return {}
        node = parts.nodes[name]
        results = {"time_of_min_s": node["time_of_min"], "time_of_max_s": node["time_of_max"]}
        results["cavity_max_m3"] = self._cavity(node)
        if isinstance(part, Vessel):
            results |= dict.fromkeys(("gas_volume_min_m3", "gas_volume_max_m3"))
        for link in parts.inner_links.get(name, ()):
            results |= self._device(part, link, parts.devices.get(name))
        return results

    def _cavity(self, node: Row) -> float:
        if node["head_min"] - node["floor"] < HELD_UP:
            return float(node["void_max"])
        cavity = node_cavity(self._start, node)
        return cavity if cavity > _LEAST_CAVITY * node["volume"] > 0 else 0.0

    def _device(self, part: object, link: Row, device: Row | None) -> Summary:
        if isinstance(part, AirValve) and device:
            return {"air_volume_max_m3": device["pocket_max"]}
        if not (isinstance(part, Vessel | SurgeTank | Accumulator) and device):
            return {"vented_flow_max_m3s": link["flow_max"], "vented_volume_m3": link["flow_sum"] * self._time_step}
        least, most = device["gas_volume_min"], device["gas_volume_max"]
        results = {"inflow_max_m3s": max(link["flow_max"], 0.0), "outflow_max_m3s": max(-link["flow_min"], 0.0)}
        results["volume_swing_m3"] = most - least
        if isinstance(part, Vessel):
            return results | {"gas_volume_min_m3": least, "gas_volume_max_m3": most}
        if isinstance(part, SurgeTank):
            return results | {
                "level_min_m": device["base_head"] - most / part.area,
                "level_max_m": device["base_head"] - least / part.area,
            }
        return results | {"ram_travel_m": (most - least) / circle_area(part.ram)}

    def _pipe(self, name: str, pipe: Pipe) -> Summary:
        start, ends, limit = self._start, self._parts.ends(name), self._start.case.conditions.separation_head
        heights = np.array([start.case.network.elevations[end] for end in start.case.network.ends[name]])
        lows, highs = (
            [node[f"head_{which}"] - z for node, z in zip(ends, heights, strict=True)] for which in ("min", "max")
        )
        times = ends[int(np.argmin(lows))]["time_of_min"], ends[int(np.argmax(highs))]["time_of_max"]
        cavity = max(map(self._cavity, ends))
        if grid := self._parts.grids.get(name):
            grids, inside = self._simulation.solver.grids, slice(grid["first"] + 1, grid["first"] + grid["count"] - 1)
            lows[1:1], highs[1:1] = (
                (grids.lows[inside].clip(0) + limit).tolist(),
                (grids.highs[inside] + limit).tolist(),
            )
            times = grid["time_of_lowest"], grid["time_of_highest"]
            if min(lows[1:-1], default=inf) - limit < HELD_UP:
                cavity = max(cavity, grid["void_max"] * grid["admittance"] * self._time_step)
        heights, distances = np.linspace(heights[0], heights[1], len(lows)), np.linspace(0, pipe.length, len(lows))
        results: Summary = {"cavity_max_m3": cavity}
        for which, gauges, sign, time in (("min", np.array(lows), 1, times[0]), ("max", np.array(highs), -1, times[1])):
            # Of equal extremes, that at an end is quoted: it is the cause of the others.
            at = int(np.argmin(sign * gauges - 1e-3 * np.isin(range(len(gauges)), (0, len(gauges) - 1))))
            results |= {
                f"head_{which}_m": float(sign * (sign * (gauges + heights)).min()),
                f"pressure_{which}_pa": float(gauges[at]) * self._weight,
                f"pressure_{which}_at_m": float(distances[at]),
                f"pressure_{which}_time_s": time,
            }
            if grid:
                self.curves |= {f"{name}.distance": distances, f"{name}.{which}_head": gauges + heights}
        if start.is_elastic:
            speed, velocity = start.wave_speeds[name], abs(start.flow(name)) / start.area(name)
            results |= {
                "wave_speed_mps": speed,
                "reaches": len(lows) - 1 if grid else 0,
                "round_trip_s": 2 * pipe.length / speed,
                "joukowsky_head_m": joukowsky_head(speed, velocity, start.case.conditions.gravity),
            }
        return results

    def _piston(self, name: str, pump: ReciprocatingPump) -> Summary:
        crank, chambers, steps = self._parts.devices[name], self._parts.chambers[name], self._steps
        swept = pump.displacement / tau * crank["turned"] / (steps * self._time_step)
        power, flow = self._weight * crank["work"] / steps, crank["flow_sum"] / steps
        available = self._parts.ends(name)[0]["head_min"] - pump.elevation - self._start.case.conditions.vapour_head
        worst = max(chambers, key=lambda node: round(self._cavity(node), 12))
        has_collapsed = self._cavity(worst) and worst["collapse_time"] >= 0 and not pump.events
        results = {
            "speed_rpm": swept / pump.displacement * 60,
            "theoretical_flow_m3s": swept,
            "discharge_coefficient": flow / swept if swept else None,
            "slip": 1 - flow / swept if swept else None,
            "flow_variation": (crank["flow_max"] - crank["flow_min"]) / swept if swept else None,
            "head_m": power / (self._weight * swept) if swept else None,
            "indicated_power_w": power,
            "shaft_power_w": power / pump.mechanical_efficiency if pump.mechanical_efficiency else None,
            "torque_nm": power * pump.displacement / (tau * swept) if swept else None,
            "torque_min_nm": self._weight * crank["torque_min"],
            "torque_max_nm": self._weight * crank["torque_max"],
            "rod_compression_max_n": max(0.0, self._weight * crank["rod_load_max"]),
            "rod_tension_max_n": max(0.0, -self._weight * crank["rod_load_min"]),
            "chamber_head_min_m": min(node["head_min"] for node in chambers) - pump.elevation,
            "chamber_head_max_m": max(node["head_max"] for node in chambers) - pump.elevation,
            "npsh_available_m": available,
            "npsh_margin_m": available - self._start.case.conditions.head(pump.npsh_required)
            if pump.npsh_required
            else None,
            "cavity_max_m3": self._cavity(worst),
            # The cavity closed somewhere in the step before that time.
            "cavity_collapse_deg": degrees((worst["collapse_time"] - self._time_step / 2) * pump.first_speed) % 360
            if has_collapsed
            else None,
        }
        for side, port in zip(SIDES, self._parts.ports[name], strict=False):
            for moment in ("start", "middle", "end"):
                results[f"{side}_{moment}_m"] = (
                    crank[f"{side}_{moment}"] - pump.elevation if crank["turned"] > 6.28 else None
                )
            valve = port.fields["link"]
            results[f"{side}_valve_lag_deg"] = degrees(port["lag"]) if port["lag"] > -inf else None
            if valve["kind"] == DISC:
                results[f"{side}_valve_impact_mps"] = port["impact"]
                results[f"{side}_valve_backflow_m3"] = (
                    valve["backflow_sum"] * self._time_step * tau / (crank["turned"] or inf)
                )
        return results
