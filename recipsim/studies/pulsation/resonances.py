"""The natural frequencies that matter to a pump, and the speeds at which it excites them."""

from math import inf

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.models.reciprocating.lines import node_sides
from recipsim.models.transient.acoustics.modes import Mode, natural_frequencies
from recipsim.models.transient.start import Start
from recipsim.summary import Excitation, Harmonic, Resonance
from recipsim.system.case import Case

_MOST_MODES, _LOWEST_MODES = 12, 5
_FAINTEST_EXCITATION = 2e-4


def resonances(
    case: Case, pump: str, ripples: Floats, span: tuple[float, float], worst: list[Harmonic]
) -> tuple[list[Resonance], list[float]]:
    """The modes to list; and the speeds in the span that excite any mode, strongest first.

    Those listed are the lowest, the one nearest each of the worst harmonics, and the strongest.
    """
    orders, ranked, peaks = (
        np.arange(1, ripples.shape[1] + 1),
        list[tuple[float, Resonance]](),
        list[tuple[float, float]](),
    )
    highest = max(len(orders) * span[1] / 60, *(1.2 * harmonic["frequency_hz"] for harmonic in worst))
    modes = natural_frequencies(Start(case, "elastic"), highest)
    causes = [_nearest(case, modes, harmonic) for harmonic in worst]
    for mode in modes:
        gains = [mode.gains[flange] for flange in case.network.ends[pump]]
        side, rpms = int(np.argmax(gains)), 60 * mode.frequency / orders
        is_met = (ripples[side] > _FAINTEST_EXCITATION) & (rpms >= span[0]) & (rpms <= span[1]) & (gains[side] > 0)
        met: list[Excitation] = [{"order": int(order), "speed_rpm": float(rpms[order - 1])} for order in orders[is_met]]
        strengths = gains[side] * ripples[side][is_met]
        peaks += zip(strengths.tolist(), rpms[is_met].tolist(), strict=True)
        rank = inf if len(ranked) < _LOWEST_MODES or mode in causes else strengths.max(initial=0)
        ranked.append((rank, {"frequency_hz": mode.frequency, "pipe": mode.pipe, "excited_at": met}))
    kept = [mode for _, mode in sorted(ranked, key=lambda entry: -entry[0])[:_MOST_MODES]]
    speeds = dict.fromkeys(round(rpm, 3) for _, rpm in sorted(peaks, reverse=True))
    return sorted(kept, key=lambda mode: mode["frequency_hz"]), list(speeds)


def _nearest(case: Case, modes: list[Mode], harmonic: Harmonic) -> Mode | None:
    """Of the modes on the side of the pump on which a harmonic was found."""
    sides = node_sides(case, harmonic["pump"])
    side = max(sides.get(end, 0) for end in case.network.ends[harmonic["pipe"]])
    driven = (mode for mode in modes if mode.gains[case.network.ends[harmonic["pump"]][side]])
    return min(driven, key=lambda mode: abs(mode.frequency - harmonic["frequency_hz"]), default=None)
