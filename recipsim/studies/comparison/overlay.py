"""One trace laid over the finished run: how far each channel is from it, and the curves to draw."""

from collections.abc import Iterator
from math import degrees, tau

import numpy as np

from recipsim.errors import InputError
from recipsim.kernels.compiler import Floats
from recipsim.models.reciprocating.revolution import revolve
from recipsim.result import Result
from recipsim.studies.comparison.alignment import Alignment, is_placed
from recipsim.studies.comparison.signals import Record, Signal, signal_of
from recipsim.summary import ChannelMatch
from recipsim.units.kinds import RPM

# A misfit of this share of the whole signal is no match at all.
_UNLIKE = 0.7


class Overlay:
    def __init__(
        self, result: Result, pump: str | None, record: Record, signals: list[Signal], alignment: Alignment
    ) -> None:
        self.record, self.alignment, self._result, self._pump, self._signals = record, alignment, result, pump, signals
        self._placed = is_placed(record, alignment, signals[0])
        if not self._placed.any():
            raise InputError("all of it lies after the run's end. Check its start.", file=record.trace.file)
        self._misses = [misses[:, self._placed] for misses in alignment.misses(record, signals)]
        self._angles, self._along = signals[0], alignment.places
        if pump:
            # Against time, a crank that slows is not where its phase is.
            self._angles = signal_of(result, pump, "angle", result.time)
            self._along = np.interp(alignment.places % tau, signals[0].along, self._angles.along)
        self._order = self._along.argsort()

    @property
    def speed_rpm(self) -> float | None:
        if not self._pump:
            return None
        if self.record.turns:
            return self.record.turns.mean_speed(self.record.trace.along) / RPM
        return float(self._result.case.pistons[self._pump].first_speed * self.alignment.stretch / RPM)

    @property
    def _speed_ratio(self) -> float:
        """Of the trace's speed to the case's."""
        if not (self._pump and self.speed_rpm):
            return 1.0
        return self.speed_rpm * RPM / self._result.case.pistons[self._pump].first_speed

    def match(self, index: int) -> ChannelMatch:
        trace, sensor, misses = self.record.trace, self.record.sensors[index], self._misses[index]
        found: ChannelMatch = {
            "file": trace.file,
            "place": sensor.place,
            "is_chamber": sensor.in_first_chamber,
        }
        rms, mean = float(np.sqrt(np.mean(misses**2))), -float(misses.mean())
        if sensor.is_flow:
            found["rms_difference_m3s"], found["mean_difference_m3s"] = rms, mean
        else:
            weight = self._result.case.conditions.specific_weight
            found["rms_difference_pa"], found["mean_difference_pa"] = weight * rms, weight * mean
        if len(values := self.record.values[index]) > 1:
            simulated = self._signals[index].at(self.alignment.places)
            found["within_band"] = float(np.mean(((values[0] <= simulated) & (simulated <= values[1]))[self._placed]))
        if trace.axis == "angle":
            found["dead_centre_deg"] = degrees(self.alignment.zero if trace.zero is None else trace.zero) % 360
        elif (turns := self.record.turns) and trace.zero is None:
            zero = self.alignment.zero / tau
            found["dead_centre_s"] = float(turns.time_at(zero + np.ceil(turns.phase_at(trace.along[0]) - zero)))
        elif trace.axis == "time" and self.speed_rpm:
            after = self.alignment.zero % tau / (self.speed_rpm * RPM)
            found["dead_centre_s"] = float(trace.along.min() + after) if trace.zero is None else trace.zero
        elif trace.axis == "time":
            found["start_s"] = float(trace.along.min() + self.alignment.zero) if trace.zero is None else trace.zero
        return found

    def curves(self, index: int) -> dict[str, Floats]:
        axis, scale = ("angle", degrees(1)) if self._pump else ("time", 1.0)
        quantity, values = "flow" if self.record.sensors[index].is_flow else "head", self.record.values[index]
        curves = {axis: scale * self._along[self._order], quantity: values.mean(axis=0)[self._order]}
        if len(values) > 1:
            curves |= {f"low_{quantity}": values[0, self._order], f"high_{quantity}": values[1, self._order]}
        return curves | {
            f"simulated_{axis}": scale * self._angles.along,
            f"simulated_{quantity}": self._signals[index].values,
        }

    def travel(self, angles: Floats) -> Floats:
        revolution = revolve(self._result.case.pistons[str(self._pump)])
        return np.asarray(np.interp(np.radians(angles), revolution.angles, revolution.motion.travel))

    def work(self, angles: Floats, heads: Floats) -> float:
        """−∮ p dV of the first chamber."""
        case, travel = self._result.case, self.travel(angles)
        loop = float(np.trapezoid(np.append(heads, heads[0]), np.append(travel, travel[0])))
        return -case.conditions.specific_weight * case.pistons[str(self._pump)].chamber_areas[0] * loop

    def warnings(self) -> Iterator[str]:
        file, zero = self.record.trace.file, "dead centre" if self._pump else "start"
        each = zip(self.record.sensors, self.record.values, self._signals, self._misses, strict=True)
        unlike = [
            sensor.place
            for sensor, values, signal, misses in each
            if np.sqrt(np.mean(misses**2)) > _UNLIKE * max(values.std(), signal.values.std())
        ]
        if unlike:
            yield (
                f"The trace at {', '.join(unlike)} does not resemble the simulation, so its {zero} and its work mean "
                "little. Check its units, whether its pressure is gauge, and the pump's speed."
            )
        elif abs(self._speed_ratio - 1) > 0.005:
            yield f"The trace repeats at {self.speed_rpm:.4g} rpm, not at the case's speed. Correct {self._pump}.speed."
        if self.alignment.is_ambiguous:
            yield f"{file} matches nearly as well with another {zero}. State its {zero.replace(' ', '_')}."
        if not self._pump and not self._placed.all():
            yield f"The last {np.mean(~self._placed):.0%} of {file} is left out. Lengthen run.duration to compare it."
