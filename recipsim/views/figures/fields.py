"""Where pumps work well: one pump's family of curves, and a catalogue's selection chart."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from recipsim.kernels.compiler import Floats
from recipsim.models.rotodynamic.characteristic import characteristic, family_key, setting
from recipsim.models.rotodynamic.results import RotodynamicResults
from recipsim.result import Result, Selection
from recipsim.summary import results_of
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump
from recipsim.units import kinds
from recipsim.units.display import Display, Unit
from recipsim.views.figures.pump_curves import label_flow_axes, mark_duty
from recipsim.views.figures.style import BLUE, GREEN, GREY, INK, RED, legend_below, nth_line

# In per cent. Teaching texts draw a pump's operating field at this efficiency.
_FIELD_EFFICIENCY = 70
# As many as there are colours of line.
_MOST_RANKED = 5
_SI = {"speed": "rad/s", "diameter": "m", "blade_angle": "rad"}
# Of the highest speed or diameter. The diameters end at the deepest trim for which a law holds.
_DRAWN_SHARES = {"speed": (0.6, 0.7, 0.8, 0.9, 1.0), "diameter": (0.8, 0.85, 0.9, 0.95, 1.0)}


def family_values(pump: RotodynamicPump, key: str) -> list[float]:
    """The speeds, diameters or blade angles to draw: those tested, or else those that the laws reach."""
    if family_key(pump) == key:
        return sorted(pump.as_described(curve, key) or 0.0 for curve in pump.curves)
    holder = pump.curves[0] if pump.curves else pump.impeller if key == "speed" else None
    if key not in _DRAWN_SHARES or not (tested := pump.as_described(holder, key)):
        return []
    return [share * max(tested, setting(pump, key) or 0.0) for share in _DRAWN_SHARES[key]]


def draw_family(axes: Axes, result: Result, show: Display, name: str, *, key: str) -> None:
    pump = result.case.rotodynamic_pumps[name]
    unit = {"speed": Unit("rpm", kinds.RPM), "diameter": show.size, "blade_angle": Unit("°", np.pi / 180)}[key]

    def along(value: float) -> tuple[Floats, Floats, Floats]:
        curve = characteristic(pump.with_keys({key: f"{value!r} {_SI[key]}"}), result.case.conditions)
        flows = np.linspace(curve.head.x[0], curve.head.x[-1], 121)
        return flows / show.flow.size, curve.law.values(flows) / show.head.size, 100 * curve.efficiencies(flows)

    values = family_values(pump, key)
    for value in values:
        flows, heads, _ = along(value)
        axes.plot(flows, heads, color=INK, linewidth=1.4)
        words = unit(value).replace(" °", "°")
        axes.annotate(words, (flows[-1], heads[-1]), (3, -2), textcoords="offset points", fontsize=8, va="top")
    fine = np.array([along(value) for value in np.linspace(values[0], values[-1], 41).tolist()])
    flows, heads, efficiencies = fine[:, 0], fine[:, 1], fine[:, 2]
    if np.isfinite(efficiencies).any() and np.nanmax(efficiencies) > np.nanmin(efficiencies) + 1:
        best = np.nanmax(efficiencies)
        levels = sorted(
            {2 * int((best - 0.3) / 2), *(level for level in range(5, 100, 5) if best - 25 < level < best - 3)}
        )
        axes.clabel(
            axes.contour(flows, heads, efficiencies, levels, colors=BLUE, linewidths=0.9), fmt="%g %%", fontsize=8
        )
        axes.plot([], [], color=BLUE, linewidth=0.9, label="equal efficiency")
        if best > _FIELD_EFFICIENCY:
            axes.contourf(flows, heads, efficiencies, (_FIELD_EFFICIENCY, 101), colors=GREEN, alpha=0.15)
            axes.fill([], [], color=GREEN, alpha=0.15, label=f"operating field, above {_FIELD_EFFICIENCY} %")
    results = results_of(result.summary, name, RotodynamicResults)
    mark_duty(axes, results["flow_m3s"], results["head_m"], show, show.head)
    axes.set(xlim=(0, 1.15 * flows.max()), ylim=(0, 1.1 * heads.max()))
    label_flow_axes(axes, f"Curves of {name} by {key.replace('_', ' ')}", f"Head ({show.head.label})", show)


def draw_selection(axes: Axes, selection: Selection, show: Display) -> None:
    suited = [pump["name"] for pump in selection.summary["pumps"]]
    for name in [*suited, *(other for other in selection.fields if other not in suited)]:
        flows, heads = selection.fields.get(name, np.empty((2, 0)))
        keep = (flows > 0) & (heads > 0)
        flows, heads = flows[keep] / show.flow.size, heads[keep] / show.head.size
        if name in suited[:_MOST_RANKED]:
            line, label = nth_line(suited.index(name)), f"{suited.index(name) + 1}. {name}"
            axes.fill(flows, heads, fill=False, linewidth=1.8, zorder=2, label=label, **line)
        elif len(flows):
            axes.fill(flows, heads, facecolor=(GREY, 0.1), edgecolor=(GREY, 0.5), linewidth=0.7)
            axes.text(
                np.exp(np.log(flows).mean()), np.exp(np.log(heads).mean()), name, ha="center", fontsize=7, color=GREY
            )
    duty = selection.summary["duty"]
    label = f"duty, {show.flow(duty['flow_m3s'])} at {show.head(duty['head_m'])}"
    axes.plot(duty["flow_m3s"] / show.flow.size, duty["head_m"] / show.head.size, "o", color=RED, label=label)
    axes.set(xscale="log", yscale="log", title="Selection chart")
    axes.set(xlabel=f"Flow ({show.flow.label})", ylabel=f"Head ({show.head.label})")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set(
            major_locator=LogLocator(subs=(1, 2, 3, 5)),
            major_formatter=ScalarFormatter(),
            minor_formatter=NullFormatter(),
        )
    legend_below(axes, 3)
