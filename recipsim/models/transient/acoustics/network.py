"""Small oscillations of the liquid about its mean flow, one frequency at a time.

Arrays have an entry for each frequency, in Hz. A piston pump is a source of flow, and otherwise a closed end.
"""

from collections.abc import Mapping, Sequence
from math import pi, tau
from typing import NamedTuple

import numpy as np

from recipsim.kernels.compiler import Complexes, Floats, Integers
from recipsim.kernels.transient.state import INLET
from recipsim.models.compliance import creep_factor, open_compliance, open_volume
from recipsim.models.transient.acoustics.admittances import Admittances
from recipsim.models.transient.free_gas import thermal_factor
from recipsim.models.transient.start import Start
from recipsim.models.transient.walls import pulse_resistance, unsteady_terms, wall_laws

# In s. It stands for the time step in unsteady friction, and is far shorter than the period of any pulsation.
_FINEST_TIME = 1e-5
# Even a pipe without friction loses this share of a wave in each radian, so that no resonance is infinite.
_LEAST_DAMPING = 1e-4
# An open valve has at least this share of the impedance of a metre of the widest pipe.
_LEAST_IMPEDANCE = 1e-5
# A pump's chambers come and go, which blurs a resonance about as much as if they lost this share in each radian.
_CHAMBER_BLUR = 0.3


class Propagation(NamedTuple):
    """A wave crosses its pipe as exp(−exponent), and carries `admittance` times its head as flow."""

    exponent: Complexes
    admittance: Complexes

    def entering_waves(self, heads: Complexes, flows: Complexes) -> tuple[Complexes, Complexes]:
        """The forward wave at the inlet and the backward one at the outlet, from the heads and flows at both ends."""
        return (heads[0] + flows[0] / self.admittance) / 2, (heads[1] - flows[1] / self.admittance) / 2

    def mean_flows(self, forward: Complexes, backward: Complexes) -> Complexes:
        """Over the pipe's length. Their rate of change, times the liquid's mass for each unit of area, is its force."""
        return np.asarray(self.admittance * (forward - backward) * -np.expm1(-self.exponent) / self.exponent)

    def two_port(self) -> tuple[Complexes, Complexes]:
        """For a unit head at one end and none at the other: the flow in at the first, and out at the second."""
        crossing = np.exp(-self.exponent)
        scale = self.admittance / (1 - crossing**2)
        return scale * (1 + crossing**2), 2 * scale * crossing

    def waves(self, inlet_heads: Complexes, outlet_heads: Complexes) -> tuple[Complexes, Complexes]:
        """The forward wave at the inlet and the backward one at the outlet, from the heads at both ends."""
        crossing = np.exp(-self.exponent)
        scale = 1 / (1 - crossing**2)
        return (inlet_heads - crossing * outlet_heads) * scale, (outlet_heads - crossing * inlet_heads) * scale


class Acoustics:
    """Without damping, a valve is open or shut as its resistance is below or above the pipes' impedance.

    `wave_factors` are those by which some pipes' wave speeds are off, with one for each frequency that will be asked.
    So are `vessel_factors` for some vessels' stiffness, and `loss_factors` for the resistance of every valve.
    """

    def __init__(
        self,
        start: Start,
        *,
        is_damped: bool = True,
        has_gas: bool = True,
        least_damping: float = _LEAST_DAMPING,
        blurs_resonances: bool = False,
        wave_factors: Mapping[str, Floats] | None = None,
        vessel_factors: Mapping[str, Floats] | None = None,
        loss_factors: Floats | float = 1.0,
    ) -> None:
        self._wave_factors, self._vessel_factors = wave_factors or {}, vessel_factors or {}
        self._loss_factors = loss_factors
        self._start, self._is_damped, self._has_gas, case = start, is_damped, has_gas, start.case
        self._walls, self._slopes = wall_laws(start), start.circuit.losses(start.state.flows)[1]
        self._least_damping, self._blur = least_damping, _CHAMBER_BLUR if blurs_resonances else 0.0
        widest = max(map(start.area, start.pipes), default=1.0)
        self._least_inertance = _LEAST_IMPEDANCE / (case.conditions.gravity * widest)
        swings = {name: start.circuit.devices[name].swing(start.head(name)) for name in case.nodes}
        self.swings = {name: swing for name, swing in swings.items() if swing}

    def responses(self, frequencies: Floats, sources: Sequence[str]) -> dict[str, Complexes]:
        """The head at each node, with a row for a unit flow into each of the sources."""
        heads = self.admittances(frequencies).solve(
            dict(zip(sources, np.eye(len(sources))[..., None] + 0j, strict=True))
        )
        still = np.zeros((len(sources), len(frequencies)), complex)
        return {node: heads.get(node, 0) + still for node in self._start.circuit.nodes}

    def modes_below(self, frequencies: Floats) -> Integers:
        """Without damping, how many natural frequencies lie below each, by the count of Wittrick and Williams."""
        count = sum((pivot.imag > 0).astype(int) for pivot in self.admittances(frequencies).pivots())
        for name in self._start.pipes if self._start.is_elastic else ():
            count = count + (self.propagation(name, frequencies).exponent.imag / pi).astype(int)
        for name, swing in self.swings.items():
            is_past_its_own = swing.inertance * (tau * frequencies) ** 2 > self.stiffness(name, frequencies).real
            count = np.where(is_past_its_own, count + 1, count)
        return np.asarray(count + np.zeros(len(frequencies), int))

    def propagation(self, name: str, frequencies: Floats) -> Propagation:
        start, rate = self._start, 2j * pi * frequencies
        travel_time = start.travel_times[name] / self._wave_factors.get(name, 1.0)
        capacity = travel_time**2 / self._walls["inertance"][start.circuit.links[name]]
        capacity = capacity * self._felt(creep_factor(start.creep[name], rate))
        inlet, outlet = map(self._gas_head, start.case.network.ends[name])
        capacity = capacity + self._gas(name, rate) * start.area(name) * start.pipes[name].length / (inlet * outlet)
        root = np.sqrt(self.impedance(name, rate) / rate / capacity)
        return Propagation(rate * capacity * root, 1 / root)

    def _chamber_capacities(self, frequencies: Floats) -> dict[str, Complexes]:
        """At each flange of a piston pump."""
        start, case, capacities = self._start, self._start.case, dict[str, Complexes]()
        for name, pump in case.pistons.items():
            walls = open_compliance(case, pump) * self._felt(creep_factor(pump.creep, 2j * pi * frequencies))
            for flange in case.network.ends[name] if pump.dead_volume is not None or pump.compliance else ():
                capacities[flange] = capacities.get(flange, 0) + walls
                if pump.dead_volume is not None:
                    gas = self._gas(name, 2j * pi * frequencies) / self._gas_head(flange) ** 2
                    compressibility = start.compression(name).at(start.head(flange) - pump.elevation)[1] + gas
                    capacities[flange] = capacities[flange] + open_volume(pump) * compressibility
        return capacities

    def _gas(self, name: str, rate: Complexes) -> Complexes | float:
        """The compliance of the gas in a unit volume, at a unit head. A trace must not move natural frequencies."""
        gas = self._start.free_gas(name)
        if not self._has_gas or (gas.is_trace and not self._is_damped):
            return 0.0
        return gas.share * self._start.gas_head * (self._felt(thermal_factor(gas.lag, rate)) if gas.lag else 1.0)

    def _felt(self, compliance: Complexes) -> Complexes:
        """Without damping, only the part that is in step with the head."""
        return compliance if self._is_damped else np.asarray(compliance.real + 0j)

    def stiffness(self, name: str, frequencies: Floats) -> Complexes | Floats | float:
        """Of a vessel, as head per volume."""
        stiffness, _, lag, exponent = self.swings[name]
        actual = stiffness * self._vessel_factors.get(name, 1.0)
        if not lag:
            return actual
        return actual / (exponent * self._felt(thermal_factor(lag, 2j * pi * frequencies, exponent)))

    def storage_admittance(self, name: str, frequencies: Floats) -> Complexes:
        rate = 2j * pi * frequencies
        return np.asarray(rate / (self.stiffness(name, frequencies) + self.swings[name].inertance * rate**2))

    def _gas_head(self, node: str) -> float:
        case = self._start.case
        return max(self._start.head(node) - case.network.elevations[node] - case.conditions.separation_head, 1.0)

    def impedance(self, name: str, rate: Complexes) -> Complexes:
        """Of a pipe's whole column."""
        wall = self._walls[self._start.circuit.links[name]]
        if not self._is_damped:
            return np.asarray(rate * wall["inertance"])
        terms, rest = unsteady_terms(self._start, name, _FINEST_TIME)
        unsteady = rest + sum(share * decay / (rate + decay) for share, decay in terms)
        inertia = rate * wall["inertance"] * (1 + unsteady - 2j * self._least_damping)
        return np.asarray(inertia + pulse_resistance(self._start, wall, self._start.flow(name)))

    def admittances(
        self, frequencies: Floats, known: Mapping[str, Propagation] | None = None, freed: Sequence[str] = ()
    ) -> Admittances:
        """The nodes that are `freed` are in it, though they hold their heads."""
        start, rate = self._start, 2j * pi * frequencies
        network = Admittances(
            [node for node in start.circuit.nodes if node in freed or not start.holds_head(node)], len(frequencies)
        )
        for name, ends in start.case.network.ends.items():
            if name not in start.pipes:
                self._add_valve(network, name, rate)
            elif start.is_elastic:
                network.join(*ends, *((known or {}).get(name) or self.propagation(name, frequencies)).two_port())
            else:
                network.join(*ends, *[1 / self.impedance(name, rate)] * 2)
        for name in self.swings:
            network.add(name, name, self.storage_admittance(name, frequencies))
        for name in start.case.nodes if self._is_damped else ():
            if conductance := start.circuit.devices[name].conductance(start):
                network.add(name, name, np.full(len(rate), conductance, complex))
        for flange, capacity in self._chamber_capacities(frequencies).items():
            network.add(flange, flange, np.asarray(rate * capacity + self._blur * rate.imag * capacity.real))
        return network

    def _add_valve(self, network: Admittances, name: str, rate: Complexes) -> None:
        """Or an orifice, or a rotodynamic pump."""
        start, link = self._start, self._start.circuit.links[name]
        (inlet, outlet), flow, resistance = start.case.network.ends[name], start.flow(name), self._slopes[link]
        if start.circuit.is_blocked(link, flow):
            return
        setting, wide_open = start.settings.get(name), np.reciprocal(rate * self._least_inertance)
        if setting and start.head(inlet) - start.head(outlet) > 1.01 * setting.open_law * flow**2:
            if not setting.curve:
                held, other = (inlet, outlet) if setting.holds == INLET else (outlet, inlet)
                admittance = wide_open / (1 + setting.droop * wide_open) if self._is_damped else wide_open
                network.add(held, held, admittance)
                network.add(other, held, -admittance)
                return
            resistance = setting.curve.at(abs(flow))[1]
        if self._is_damped:
            admittance = wide_open / (1 + max(float(resistance), 0.0) * self._loss_factors * wide_open)
            network.join(inlet, outlet, admittance, admittance)
        elif resistance * start.case.conditions.gravity < min(
            start.wave_speeds[pipe] / start.area(pipe) for pipe in start.pipes
        ):
            network.join(inlet, outlet, wide_open, wide_open)
