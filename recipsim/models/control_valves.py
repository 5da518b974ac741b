"""What a control valve does when its flow is not the steady one."""

from typing import NamedTuple

import numpy as np

from recipsim.hydraulics.basics import circle_area, velocity_head
from recipsim.kernels.compiler import Floats
from recipsim.kernels.transient.state import INLET, NEITHER, OUTLET
from recipsim.models.splines import Spline
from recipsim.system.case import Case
from recipsim.system.devices.pipe import Valve
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump


class Setting(NamedTuple):
    """The head that a valve holds at one end or, if it holds NEITHER, its curve of loss against flow."""

    holds: int
    head: float
    curve: Spline | None
    open_law: float

    def losses(self, flows: Floats, inlet_heads: Floats | None, outlet_heads: Floats | None) -> Floats:
        """At flows that it cannot change, given the heads at the end that it does not hold."""
        fully_open = self.open_law * flows**2
        if self.curve:
            # The creep of slip through an idle line does not turn a constant loss round.
            at_rest = max(self.curve.at(0.0)[0], 0.0)
            losses = np.maximum(self.curve.values(np.abs(flows)), fully_open) - at_rest
            return np.asarray(np.sign(flows) * losses + np.copysign(at_rest, flows.sum()))
        if self.holds == INLET and outlet_heads is not None:
            return np.maximum(self.head - outlet_heads, fully_open)
        if self.holds == OUTLET and inlet_heads is not None:
            return np.maximum(inlet_heads - self.head, fully_open)
        return np.asarray(np.sign(flows) * fully_open)


def valve_setting(case: Case, name: str, valve: Valve) -> Setting | None:
    """None for a plain valve, and for one that limits its flow."""
    head, (before, after) = case.conditions.head, (case.network.elevations[end] for end in case.network.ends[name])
    open_law = valve.k * velocity_head(1 / circle_area(valve.diameter), case.conditions.gravity)
    if valve.inlet_pressure:
        return Setting(INLET, before + head(valve.inlet_pressure), None, open_law)
    if valve.outlet_pressure:
        return Setting(OUTLET, after + head(valve.outlet_pressure), None, open_law)
    if not valve.head_loss:
        return None
    pairs = valve.head_loss if isinstance(valve.head_loss, tuple) else ((0.0, valve.head_loss), (1.0, valve.head_loss))
    curve = Spline.lines(np.array([flow for flow, _ in pairs]), np.array([head(drop) for _, drop in pairs]))
    return Setting(NEITHER, 0.0, curve, open_law)


def followed_settings(case: Case) -> dict[str, Setting]:
    """A loss always follows its curve. A pressure is held against a piston's pulses, but not against a surge."""
    has_piston = any(case.of_type(ReciprocatingPump))
    settings = {name: valve_setting(case, name, valve) for name, valve in case.of_type(Valve) if valve.is_regulating}
    return {name: setting for name, setting in settings.items() if setting and (has_piston or setting.curve)}
