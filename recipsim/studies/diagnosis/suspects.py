"""Every fault that is tried: each kind, in each place, at a ladder of sizes."""

from collections.abc import Iterator, Sequence
from math import acos, log, radians, sqrt
from typing import Literal, NamedTuple, get_args

import numpy as np

from recipsim.hydraulics.basics import velocity_head
from recipsim.studies.diagnosis.rig import Build, Cycle, CylinderRig, Trial
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.faults import ChamberPlace, Fault, FaultKind, size_key

STARVED = "starved"
FLAT_DAMPENER = "flat_dampener"
# Both empty a single-acting chamber alike. Only the suction line knows where the liquid went.
TWIN_LEAKS = ("suction_leak", "piston_leak")

# Of one chamber's flow. Sound valves differ by about this much, so a smaller loss is no fault.
LEAST_LOSS = 0.012
# The same, for a loss in every chamber at once. An error in the dead volume can pass for a smaller one.
_LEAST_COMMON_LOSS = 0.03
# Of a fault of the whole pump, the standard deviations between its chambers that are tried. A starved pump's chambers
# may fill alike, or very differently.
_UNLIKE = (0.03, 0.3)
# The shares of a chamber's flow that the ladder aims at. Each is a fifth above the last, which is finer than a
# recording tells a loss.
_SHARES = np.geomspace(0.012, 0.74, 24)
# The throttles that starve the pump, as multiples of that which takes its whole NPSH at the piston's highest speed.
_THROTTLING = 0.5 + np.geomspace(0.1, 12, 24)
# In m. Where a shared line starves a pump, this is about what is left beside what its valve takes.
_STARVED_SPARE = 0.5
# What is left of a flat dampener's gas. One with more than a quarter is only out of tune.
_GAS_LEFT = (0.2, 0.1, 0.04, 0.002)
# The odds of a fault in one chamber before the recording is seen. They are low, since a false alarm opens a pump.
_ODDS = 0.02
# Those of a starved suction, and of each dampener being flat. Each is about as common as all those together.
_ODDS_OF_THE_PLANT = 0.02
# Those of one kind of fault being alike in every chamber, which is rare.
_ODDS_OF_A_COMMON_FAULT = 1e-4
# The unit in which each size is written into a case, and how much that is in SI.
_UNITS = {"area": ("mm^2", 1e-6), "volume": ("mL", 1e-6), "lag": ("deg", radians(1))}


class Suspect(NamedTuple):
    """A fault at one size. `place` is None for one of the whole pump, and `loss` is a share of the whole pump's flow.

    `cycles` has each cylinder that it changes, with the rig's turn for that. The `size` of a flat dampener is the share
    of its gas that is left. `unlike` is the share by which a fault of the whole pump differs between its chambers.
    """

    kind: str
    place: ChamberPlace | None
    size: float
    loss: float
    cycles: tuple[tuple[int, Cycle], ...]
    log_odds: float = 0.0
    vessel: str = ""
    unlike: float = 0.0

    def excludes(self, other: "Suspect") -> bool:
        """A chamber is given one fault, and so are the whole pump and each vessel."""
        return (self.place, self.vessel) == (other.place, other.vessel)


def _stated(kind: FaultKind, place: ChamberPlace, size: float) -> Fault:
    end: Literal["crank"] | None = "crank" if place.is_crank_end else None
    unit, each = _UNITS[key := size_key(kind)]
    return Fault(kind=kind, cylinder=place.cylinder, end=end, **{key: f"{size / each:.3g} {unit}"})


def case_faults(suspect: Suspect, pump: ReciprocatingPump) -> Iterator[Fault]:
    """As a case states it. A fault of the suction line or of a vessel is not among a pump's."""
    for kind in get_args(FaultKind):
        if kind == suspect.kind:
            for place in [suspect.place] if suspect.place else pump.chamber_places:
                yield _stated(kind, place, suspect.size)


def suspects(rig: CylinderRig, build: Build, places: Sequence[ChamberPlace], vessels: Sequence[str]) -> list[Suspect]:
    """Faults of one chamber are tried in each of `places`."""
    pump, healthy = rig.pump, rig.cycle(Trial(build))
    ends = [place for place in pump.chamber_places if place.cylinder == 1]
    cylinders, kinds = range(1, pump.cylinders + 1), get_args(FaultKind)

    def ladder(sizes: Sequence[float], trials: list[Trial], least: float) -> Iterator[tuple[float, float, Cycle]]:
        for size, cycle in zip(sizes, rig.cycles(trials), strict=True):
            if cycle and least <= (loss := 1 - cycle.delivered / healthy.delivered) < 0.9:
                yield size, loss, cycle

    found: list[Suspect] = []
    for kind in kinds:
        rungs = []
        # A double-acting piston's leak is between both ends.
        for end in ends[:1] if kind == "piston_leak" else ends:
            sizes = [_size(rig, kind, share) for share in _SHARES]
            trials = [Trial(build, _stated(kind, end, size)) for size in sizes]
            rungs.append(own := list(ladder(sizes, trials, LEAST_LOSS / len(ends))))
            for place in (place for place in places if place.is_crank_end == end.is_crank_end):
                one = [
                    Suspect(kind, place, size, loss / pump.cylinders, ((place.cylinder, cycle),))
                    for size, loss, cycle in own
                ]
                found += _sharing(one, _ODDS / len(kinds) / len(places))
        if len(pump.chamber_places) > 1:
            common = []
            for by_end in zip(*(own[::-1] for own in rungs), strict=False):
                cycles = tuple((cylinder, cycle) for cylinder in cylinders for *_, cycle in by_end)
                common.append(
                    Suspect(
                        kind, None, by_end[0][0], sum(loss for _, loss, _ in by_end), cycles, unlike=max(_UNLIKE) / 2
                    )
                )
            found += _sharing([one for one in common if one.loss >= _LEAST_COMMON_LOSS], _ODDS_OF_A_COMMON_FAULT)
    trials = _starved_trials(rig, build)
    starved = [
        Suspect(STARVED, None, size, loss, tuple((cylinder, cycle) for cylinder in cylinders), unlike=unlike)
        for size, loss, cycle in ladder([trial.throttle for trial in trials], trials, LEAST_LOSS)
        for unlike in _UNLIKE
    ]
    found += _sharing(starved, _ODDS_OF_THE_PLANT)
    for vessel in vessels:
        flat = [Suspect(FLAT_DAMPENER, None, left, 0.0, (), vessel=vessel) for left in _GAS_LEFT]
        found += _sharing(flat, _ODDS_OF_THE_PLANT)
    return found


def _sharing(sizes: list[Suspect], odds: float) -> list[Suspect]:
    return [one._replace(log_odds=log(odds / len(sizes))) for one in sizes]


def _size(rig: CylinderRig, kind: FaultKind, share: float) -> float:
    """That which costs a chamber about this share of its flow. The rig then tells what it does cost."""
    pump, conditions = rig.pump, rig.conditions
    if size_key(kind) == "lag":
        return acos(1 - 2 * share)
    if kind == "gas":
        suction = rig.suction - conditions.separation_head
        squeezed = rig.rise / (suction + rig.rise)
        return share * pump.head_end_volume * suction / max(-conditions.separation_head, 1.0) / squeezed
    # A leak runs for half of each turn.
    flow = pump.head_end_volume * pump.first_speed / np.pi
    return share * flow / sqrt(2 * conditions.gravity * rig.rise)


def _starved_trials(rig: CylinderRig, build: Build) -> list[Trial]:
    """One chamber's throttle lowers its pressure only at speed. A line that several share is low all the time."""
    pump, trials = rig.pump, []
    fastest = velocity_head(pump.stroke / 2 * pump.first_speed, rig.conditions.gravity)
    for spare in (rig.suction - rig.least_suction, _STARVED_SPARE):
        drop = rig.suction - rig.least_suction - spare
        choking = (rig.suction - drop - rig.conditions.separation_head) / fastest
        trials += [Trial(build, drop=drop, throttle=choking * float(factor)) for factor in _THROTTLING]
    return trials
