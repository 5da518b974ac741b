"""What the rigid or the elastic model finds at one speed."""

from math import cos, inf, radians
from typing import NamedTuple

import numpy as np

from recipsim.errors import InputError, SolveError
from recipsim.kernels.crank import SUCTION
from recipsim.kernels.transient.node import HELD_UP
from recipsim.models.network.circuit import build_circuit
from recipsim.models.network.places import ROUND_OFF, Places
from recipsim.models.network.posedness import check_determined
from recipsim.models.reciprocating.lines import SIDES, node_sides
from recipsim.models.reciprocating.phasing import locked_groups
from recipsim.models.reciprocating.rating import needs_rating, rated
from recipsim.models.reciprocating.results import of_side
from recipsim.models.reciprocating.run_results import piston_results
from recipsim.models.reciprocating.standstill import cracking_head
from recipsim.models.transient.accuracy import FOR_A_VERDICT
from recipsim.models.transient.free_gas import TRACE, most_in_pipes, without_gas
from recipsim.models.transient.results.separation import Cranks, dips_below_the_mean, worst_location
from recipsim.models.transient.results.warnings import setting_warnings
from recipsim.models.transient.start import Start
from recipsim.studies.base.forecast import Pulses, pulses_of
from recipsim.studies.base.pump_cases import EVERY_STEP, at_speed, without_events
from recipsim.studies.base.worst_phase import LoneRun, lone_runs
from recipsim.studies.separation.ladder import is_rung
from recipsim.studies.separation.limits import NOWHERE
from recipsim.summary import Where
from recipsim.system.case import Case
from recipsim.system.schedule import first_value, highest_value
from recipsim.units.kinds import RPM

# It stands for rest, since a pump at no speed at all has no cycle.
_CREEPING_RPM = 1e-4
# A slow pump has thousands. Those past this many are too faint to dip a margin, and would slow the forecast.
_MOST_HARMONICS = 128
# Of the swept flow. The shape of a smaller flow is no guide to that at other speeds.
_LEAST_FLOW = 0.01


class Side(NamedTuple):
    """`reserve` is below 0 just where the liquid separates, and `onset` where it cavitates at all."""

    reserve: float
    onset: float
    margin: float
    where: Where


class SpeedOutcome(NamedTuple):
    sides: list[Side]
    efficiency: float | None = None  # volumetric
    late_share: float = 0.0  # of the stroke, that goes back through late valves
    is_periodic: bool = True
    taken: float = 0.0  # the greatest share of the margin at the mean flow that pulsation takes, at any place
    work: float = 0.0  # in the units of `Simulation.work_a_step`
    failure: str = ""
    # At a rung of the ladder, the flow out of the pumps at each flange, by order from 1
    pulses: Pulses | None = None
    # How far other pumps can lower each place
    dips: dict[str, float] = {}  # noqa: RUF012
    warnings: tuple[str, ...] = ()

    def reserve(self, side: int | None = None) -> float:
        return min(one.reserve for one in self.sides) if side is None else self.sides[side].reserve

    def counted_as_separating(self, side: int) -> "SpeedOutcome":
        """The same, with a side counted as just separating."""
        sides = list(self.sides)
        sides[side] = sides[side]._replace(reserve=-HELD_UP)
        return self._replace(sides=sides)

    @property
    def is_held_up(self) -> bool:
        """Whether it separates at a place where the head decides, which says nothing of how far."""
        return abs(self.reserve() + HELD_UP) < HELD_UP / 2

    @property
    def onset(self) -> float:
        return min(side.onset for side in self.sides)


class SpeedRuns:
    """Runs a case with one pump at other speeds, and with it any that is locked to it, or with `are_all_varied` all.

    With perfect valves and no gas to speak of, the first touch of the limit decides. Cavities are then left out, so
    that the margin falls smoothly below 0, where a cavity would hold it at 0.
    """

    def __init__(self, case: Case, model: str, pump: str, *, are_all_varied: bool = False) -> None:
        self.model, self.name, self.pump = model, pump, case.pistons[pump]
        self.own_rpm = (first_value(self.pump.speed) or highest_value(self.pump.speed)) / RPM
        self.events = [f"{name}.{key}" for name, part in case.components.items() for key in part.events]
        self.case = without_events(case)
        # Its rating is the same at every speed, so the trials need not each find it.
        if any(map(needs_rating, self.case.pistons.values())):
            check_determined(circuit := build_circuit(self.case))
            self.case = rated(self.case, circuit)
        self.group = next(group for group in locked_groups(self.case) if pump in group)
        self._groups = sorted(locked_groups(self.case), key=lambda group: pump not in group)
        self._varied = list(case.pistons) if are_all_varied else self.group
        self._recorded = self.case.replace({"output": {"record": self.group, "interval": EVERY_STEP}})
        has_late_valves = any(piston.opens_late for piston in case.pistons.values())
        self.has_cavities = has_late_valves or (model == "elastic" and most_in_pipes(case) > 10 * TRACE)

    def start(self, rpm: float) -> Start:
        case = self.case if self.has_cavities else without_gas(self.case)
        return Start(at_speed(case, self._varied, rpm), self.model, self.group)

    def at(self, rpm: float, *, with_cavities: bool = False) -> SpeedOutcome:
        if not rpm:
            return self._at_rest()
        case, may_separate = at_speed(self._recorded, self._varied, rpm), with_cavities or self.has_cavities
        try:
            runs = lone_runs(
                case,
                self.model,
                groups=self._groups,
                is_recorded=is_rung(rpm),
                may_separate=may_separate,
                accuracy=FOR_A_VERDICT,
            )
        except (InputError, SolveError) as error:
            # Far past the limit, the mean flow alone can pull a vessel below a vacuum.
            return self._without_a_run(rpm, error)
        own = next(lone for lone in runs if self.name in lone.run.start.pistons)
        sides, found = (
            [self._side(runs, side) for side in range(len(SIDES))],
            piston_results(own.run.simulation, self.name, own.run.start.pistons[self.name]),
        )
        lags = [radians(of_side(found, side)["valve_lag_deg"] or 0.0) for side in SIDES]
        return SpeedOutcome(
            sides,
            found["discharge_coefficient"] if may_separate or min(side.reserve for side in sides) >= 0 else None,
            sum(1 - cos(lag) for lag in lags) / 2,
            all(lone.run.search and lone.run.search.is_periodic for lone in runs),
            max(map(_share_taken, runs)),
            sum(lone.run.simulation.steps * lone.run.simulation.work_a_step for lone in runs),
            pulses=pulses_of(own, most_harmonics=_MOST_HARMONICS)
            if is_rung(rpm) and (found["discharge_coefficient"] or 0.0) > _LEAST_FLOW
            else None,
            dips=own.dips,
            warnings=tuple(setting_warnings(own.run.simulation)),
        )

    def _side(self, runs: list[LoneRun], side: int) -> Side:
        locations = []
        for lone in runs:
            cranks = Cranks(lone.run.start, self.name)
            locations += [
                (location, cranks) for location in lone.locations if (cranks.side(location) or SUCTION) == side
            ]
        worst = worst_location([location for location, _ in locations])
        moment = next(cranks.moment(location) for location, cranks in locations if location is worst)
        least = (min(getattr(location, name) for location, _ in locations) for name in ("reserve", "onset", "margin"))
        return Side(
            next(least), next(least), next(least), {"component": worst.component, "place": worst.words, **moment}
        )

    def _at_rest(self) -> SpeedOutcome:
        """A disc must still be lifted off its seat, and other pumps still run."""
        suction, delivery = self._at_mean_flow(_CREEPING_RPM).sides
        if self.pump.suction_valve:
            inlet = self.start(_CREEPING_RPM).head(self.case.network.ends[self.name][0]) - self.pump.elevation
            margin = inlet - self.case.conditions.separation_head - cracking_head(self.case, self.pump.suction_valve)
            if margin - HELD_UP < suction.reserve:
                where = suction.where | {"component": self.name, "place": f'in the cylinder of "{self.name}"'}
                suction = Side(margin - HELD_UP, margin - HELD_UP, margin, where)
        sides = [suction, delivery]
        if others := [group for group in self._groups if group[0] not in self._varied]:
            case = at_speed(self.case, self._varied, _CREEPING_RPM)
            runs = lone_runs(case, self.model, groups=others, may_separate=self.has_cavities, accuracy=FOR_A_VERDICT)
            sides = [min(own, self._side(runs, side), key=lambda one: one.reserve) for side, own in enumerate(sides)]
        return SpeedOutcome(sides)

    def _without_a_run(self, rpm: float, error: InputError | SolveError) -> SpeedOutcome:
        nowhere = Side(-inf, -inf, -inf, NOWHERE)
        try:
            steady = self._at_mean_flow(rpm)
        except SolveError:
            steady = None
        if steady and steady.reserve() < 0:
            return steady
        if isinstance(error, InputError):
            raise error
        return SpeedOutcome([nowhere._replace(reserve=-1.0, onset=-1.0)] * len(SIDES), failure=error.message)

    def _at_mean_flow(self, rpm: float) -> SpeedOutcome:
        start = self.start(rpm)
        places, sides = Places(start.case, start.circuit), node_sides(start.case, self.name)
        margins, found = places.margins(start.state.heads), []
        for side, stroke in enumerate(SIDES):
            own = np.where([sides.get(place.node, SUCTION) == side for place in places.all], margins, inf)
            place, margin = places.all[int(own.argmin())], float(own.min())
            where: Where = {
                "component": place.component,
                "place": place.words,
                "stroke": stroke,
                "crank_angle_deg": None,
            }
            found.append(Side(margin + ROUND_OFF, margin + ROUND_OFF, margin, where))
        return SpeedOutcome(found)


def _share_taken(lone: LoneRun) -> float:
    simulation, case, shares = lone.run.simulation, lone.run.start.case, []
    means = {
        name: max(
            node["head_sum"] / simulation.clock["step"] - node["elevation"] - case.conditions.separation_head, HELD_UP
        )
        for name, node in simulation.parts.nodes.items()
    }
    for place, dip in dips_below_the_mean(simulation).items():
        mean = means[place] if place in means else min(means[end] for end in case.network.ends[place])
        shares.append((dip + lone.dips.get(place, 0.0)) / mean)
    return min(float(max(shares)), 1.0)
