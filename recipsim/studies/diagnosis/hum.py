"""Take the hum of the mains out of a recording, where it could pass for an order of the pump."""

from math import tau

import numpy as np

from recipsim.formats.traces import Trace
from recipsim.kernels.compiler import Floats
from recipsim.models.reciprocating.revolution import revolve
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump

# In Hz, the two that the world's grids have.
_MAINS = (50.0, 60.0)
# In s. Over this time the mains keeps its phase, though its frequency wanders by a tenth of a per cent.
_STEADY_FOR = 2.0
# Of a channel's standard deviation. Weaker hum is left, since it cannot mislead.
_LOUD = 0.3
# A pump whose speed is within this share of putting a strong order at the mains has that order left alone.
_NEAR = 0.05
# Of the pump's strongest order, the least that counts as strong.
_STRONG = 0.1


def without_hum(trace: Trace, pump: ReciprocatingPump, notes: list[str]) -> Trace:
    strong = (1 + np.flatnonzero(revolve(pump).harmonics > _STRONG)) * pump.first_speed / tau
    channels = list(trace.channels)
    for mains in _MAINS:
        if (np.abs(strong / mains - 1) < _NEAR).any() or np.median(np.diff(trace.along)) > 0.4 / mains:
            continue
        for at, channel in enumerate(channels):
            hum = _hum(trace.along, channel.values.mean(axis=0), mains)
            if hum.std() > _LOUD * channel.values.std():
                channels[at] = channel._replace(values=channel.values - hum)
                notes.append(f'{trace.file} hums at {mains:g} Hz at "{channel.place}". That was taken out.')
    return trace._replace(channels=channels)


def _hum(time: Floats, values: Floats, frequency: float) -> Floats:
    wave, parts = np.exp(1j * tau * frequency * time), max(round(np.ptp(time) / _STEADY_FOR), 1)
    each = zip(np.array_split(values, parts), np.array_split(wave, parts), strict=True)
    return np.concatenate([(2 * np.mean((own - own.mean()) * part.conj()) * part).real for own, part in each])
