"""The figures of sweeps and of pulsation studies."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from recipsim.errors import InputError, suggestion
from recipsim.kernels.compiler import Floats
from recipsim.result import Result, Sweep
from recipsim.summary import PulsationStudy
from recipsim.units.display import RPM, Display, bare
from recipsim.units.numerals import in_one_unit
from recipsim.views.figures.style import BLUE, GREY, RED, legend_below, nth_line

# As many as there are colours of line.
_MOST_CURVES = 5


def draw_sweep(axes: Axes, sweep: Sweep, name: str, show: Display) -> None:
    """One key draws a curve. Two draw a map or, if the second has only a few values, a curve for each."""
    if name not in sweep.results:
        raise InputError(f'this sweep has no result "{name}". {suggestion(name, sweep.results)}', key="figure")
    keys = [key for key, values in sweep.values.items() if len(values) > 1] or list(sweep.values)[:1]
    if len(keys) > 2:
        raise InputError(
            f"a figure shows one or two keys, and this sweep varies {len(keys)}. Use its CSV.", key="figure"
        )
    unit = show.of_result(name)
    values = sweep.results[name].reshape(len(sweep.values[keys[0]]), -1) / unit.size
    words = f"{bare(name)} ({unit.label})" if unit.label else name
    across = _axis(axes.xaxis, keys[0], sweep.values[keys[0]])
    is_margin = "margin" in name
    if values.shape[1] > _MOST_CURVES:
        up = _axis(axes.yaxis, keys[1], sweep.values[keys[1]])
        axes.figure.colorbar(
            axes.pcolormesh(across, up, values.T, shading="nearest", cmap="cividis", rasterized=True), label=words
        )
        occurs = sweep.results.get("separation.occurs", np.zeros(values.shape)).reshape(values.shape)
        if np.nanmin(occurs, initial=1) < np.nanmax(occurs, initial=0):
            margin = sweep.results["separation.margin_m"].reshape(values.shape)
            # Where no cavity holds it up, the margin itself gives a smooth boundary.
            field = -margin if np.nanmin(margin) < -0.02 else occurs - 0.5
            axes.contourf(across, up, field.T, (0, np.inf), colors="none", hatches=["//"])
            axes.contour(across, up, field.T, (0,), colors=RED, linewidths=2)
            axes.fill([], [], facecolor="none", edgecolor=RED, hatch="//", label="separation")
            legend_below(axes, 1)
    else:
        for index, column in enumerate(values.T):
            label = f"{keys[1]} = {sweep.values[keys[1]][index]}" if len(keys) > 1 else None
            axes.plot(
                across, column, marker="o" if len(across) < 40 else None, markersize=4, label=label, **nth_line(index)
            )
        if is_margin:
            axes.axhline(0, color=RED, linewidth=1.2)
        axes.set_ylabel(words)
        if len(keys) > 1:
            legend_below(axes, 2)
    axes.set_title(f"{bare(name)} over {' and '.join(keys)}")


def _axis(axis: Axis, key: str, values: list[object]) -> Floats:
    """Numbers in one unit are set to scale; anything else, in a row."""
    if found := in_one_unit(values):
        numbers, unit = found
        steps = np.diff(numbers)
        if (steps > 0).all() or (steps < 0).all():
            axis.set_label_text(f"{key} ({unit})" if unit else key)
            return np.array(numbers)
    axis.set_label_text(key)
    axis.set_ticks(range(len(values)), [str(value) for value in values])
    return np.arange(len(values), dtype=float)


def draw_spectrum(axes: Axes, result: Result, _show: Display, _subject: str) -> None:
    study: PulsationStudy = result.summary["study"]
    shares = 100 * result.curves["study.limit_share"]
    frequencies = study["frequencies_hz"]
    axes.bar(frequencies, shares, 0.7 * frequencies[0], color=BLUE, label="worst place in any pipe")
    axes.axhline(100, color=RED, linestyle="--", label="API 674 limit")
    for index, mode in enumerate(one for one in study["resonances"] if one["frequency_hz"] <= frequencies[-1]):
        axes.axvline(
            mode["frequency_hz"], color=GREY, linewidth=0.8, linestyle=":", label=None if index else "natural frequency"
        )
    axes.set(
        title=f"Harmonics at {RPM(study['speed_rpm'])}", xlabel="Frequency (Hz)", ylabel="Pulsation (% of the limit)"
    )
    legend_below(axes, 3)


def draw_harmonics(axes: Axes, result: Result, _show: Display, _subject: str) -> None:
    speeds, shares = result.curves["study.speed"], 100 * result.curves["study.limit_by_speed_share"]
    axes.plot(speeds, shares.max(axis=1), color=GREY, alpha=0.4, linewidth=5, label="worst of all orders")
    # Each order is ranked by how near it comes to being the worst at some speed.
    ranks = np.lexsort((-shares.max(axis=0), -(shares / shares.max(axis=1, keepdims=True).clip(1e-30)).max(axis=0)))
    for index, order in enumerate(sorted(ranks[:_MOST_CURVES])):
        drawn = np.where(shares[:, order] > 0, shares[:, order], np.nan)
        axes.plot(speeds, drawn, marker=".", label=f"order {order + 1}", **nth_line(index))
    axes.axhline(100, color=RED, linewidth=1.2, label="API 674 limit")
    axes.set(
        yscale="log", title="Harmonics against speed", xlabel="Speed (rpm)", ylabel="Worst pulsation (% of the limit)"
    )
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")
    axes.set_ylim(bottom=max(axes.get_ylim()[0], min(shares.max(), 100) / 1000))
    legend_below(axes, 3)
