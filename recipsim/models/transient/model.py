"""Run the rigid or the elastic model, and gather the result."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from math import ceil, inf, tau
from typing import Any

import numpy as np

from recipsim.errors import SolveError
from recipsim.kernels.devices.reciprocating_pump import Crank
from recipsim.kernels.transient.node import HELD_UP
from recipsim.models.reciprocating.phasing import assumed_phases
from recipsim.models.reciprocating.rating import assumed_ratings
from recipsim.models.reciprocating.rods import missing_rods
from recipsim.models.results import add_duties, check_devices, whole_summary
from recipsim.models.transient.accuracy import FULL
from recipsim.models.transient.course import Course
from recipsim.models.transient.free_gas import most_in_pipes, without_gas
from recipsim.models.transient.periodic.governors import CrankStopsError, better_speeds, limit_torques, note_leads
from recipsim.models.transient.periodic.like_chambers import share_lows
from recipsim.models.transient.periodic.search import Search, settle
from recipsim.models.transient.recording import Recording, Sink
from recipsim.models.transient.results.balances import Holdings, balances, holdings
from recipsim.models.transient.results.components import add_run_results, envelope_curves, mean_results, network_results
from recipsim.models.transient.results.impacts import withhold_unresolved_peaks
from recipsim.models.transient.results.separation import (
    LEAST_CAVITY,
    SEPARATING_CAVITY,
    Cranks,
    Location,
    cushion,
    locations,
    verdict,
    worst_location,
)
from recipsim.models.transient.results.steering import add_steering
from recipsim.models.transient.results.warnings import outcome_warnings, run_warnings, setting_warnings
from recipsim.models.transient.simulation import Simulation
from recipsim.models.transient.start import Start
from recipsim.models.transient.stepping import Stepping, choose_stepping
from recipsim.models.warnings import case_warnings
from recipsim.result import Arrays, Progress
from recipsim.summary import Document, Solver, Summary

# Searches for the mean speed of a motor. Each lands near its line, so this many mean that there is none.
_MOST_SPEEDS = 10
# Of a state that nearly repeats, those few may show only this share of its largest cavity.
_SHARE_SEEN = 0.5


class TransientRun:
    """Without a sink, nothing is recorded. With `to_extremes`, a stated duration is only the least."""

    def __init__(
        self,
        start: Start,
        *,
        is_recorded: bool,
        has_profiles: bool = True,
        stepping: Stepping | None = None,
        may_separate: bool = True,
        dips: Mapping[str, float] | None = None,
        to_extremes: bool = False,
    ) -> None:
        self.recording, self._stated = Recording(has_profiles=has_profiles), stepping
        choose = self.recording.choose if is_recorded else None
        self._assemble = partial(Simulation, may_separate=may_separate, dips=dips, add_probes=choose)
        self._opening: dict[str, Document] = {}
        self._before = Holdings(0.0, 0.0)
        self._to_extremes = to_extremes
        self._objection: str | None = None
        self._is_creeping = False
        self._begin(start)

    def _begin(self, start: Start) -> None:
        self.start = start
        stepping = self._stated or choose_stepping(start, to_extremes=self._to_extremes)
        self.simulation = self._assemble(start, stepping)
        self.search: Search | None = None

    @property
    def stepping(self) -> Stepping:
        return self.simulation.stepping

    def _cycle(self) -> int:
        """The steps in which all cranks return together, or else the slowest. 0 if none turns."""
        speeds = [pump.first_speed for pump in self.start.pistons.values() if pump.first_speed]
        return self.stepping.cycle or ceil(tau / min(speeds, default=inf) / self.stepping.time_step)

    def _seek(self, progress: Progress | None) -> None:
        """Find the periodic state, and with it the mean speed of each pump that runs free."""
        for _ in range(_MOST_SPEEDS):
            try:
                self.search = settle(self.simulation, self._cycle(), progress)
                speeds = {} if self._stated else better_speeds(self.simulation)
            except CrankStopsError as stop:
                speeds = {str(stop): 0.0}
            if not speeds:
                return
            self._begin(self.start.at_speeds(speeds))
        raise SolveError(f"no steady speed was found for {', '.join(speeds)}. State its motor.speed, to hold one.")

    def march(self, sink: Sink | None = None, progress: Progress | None = None) -> None:
        if self._cycle():
            self._seek(progress)
        simulation, stepping = self.simulation, self.stepping
        steps = stepping.steps
        if self.search:
            speeds = [pump.first_speed for pump in self.start.pistons.values() if pump.first_speed]
            cycle = self._cycle()
            whole = cycle * (1 if self.search.is_periodic else self.start.accuracy.irregular_cycles)
            whole = whole if stepping.cycle else _nearly_whole_turns(speeds, stepping.time_step)
            if stepping.duration:
                # A mean over part of a revolution would show as slip.
                simulation.rewind(is_frozen=True, counts_now=False)
                simulation.skip(whole)
                self._opening = mean_results(simulation)
            else:
                steps = stepping.sector if self._takes_one_sector else whole
            if stepping.cycle:
                angles = simulation.rows[Crank]["angle"]
                angles[np.isclose(angles, tau)] = 0.0
                note_leads(simulation)
        # The search ended with such a sector, so only a recording needs another.
        if sink or not self._takes_one_sector:
            self._follow(steps, sink, progress)
        if self._takes_one_sector:
            share_lows(simulation)

    @property
    def _takes_one_sector(self) -> bool:
        return bool(self.search and self.search.is_periodic) and not self.start.accuracy.covers_the_cycle

    def _follow(self, steps: int, sink: Sink | None, progress: Progress | None) -> None:
        simulation = self.simulation
        if self.start.has_events:
            limit_torques(simulation)
        simulation.rewind(is_frozen=False, counts_now=self.search is None)
        self._before = holdings(simulation)
        course = Course(simulation, steps, follows_creep=self._to_extremes)
        if sink:
            self.recording.march(course, sink, progress)
        while not course.is_over:
            course.advance()
        self._objection, self._is_creeping = course.objection, course.is_creeping

    @property
    def stepping_taken(self) -> Stepping:
        """For another run that is to cover the same time as this one has."""
        if not self.stepping.is_open_ended:
            return self.stepping
        return replace(self.stepping, duration=float(self.simulation.clock["time"]), is_open_ended=False)

    def component_results(self) -> tuple[dict[str, Any], list[str]]:
        """Those of each component, and the warnings that the components give."""
        simulation, start = self.simulation, self.start
        grids = simulation.solver.grids
        if not np.isfinite(grids.forward.sum() + grids.backward.sum()):
            raise SolveError(f"the run diverged inside a pipe before {simulation.clock['time']:.6g} s.")
        model, devices = "elastic" if start.is_elastic else "rigid", start.circuit.devices
        results = network_results(simulation)
        at_mean_flow = add_duties(start.circuit, start.state, results)
        add_run_results(simulation, results)
        for name, means in self._opening.items():
            results[name] |= means
        of_devices = [text for name, device in devices.items() for text in device.finish_run(simulation, results[name])]
        of_devices += add_steering(simulation, results)
        warnings = [] if start.is_elastic else withhold_unresolved_peaks(simulation, results)
        return results, [*warnings, *check_devices(start.circuit, results, model), *of_devices, *at_mean_flow]

    def summarise(self) -> tuple[Summary, Arrays]:
        simulation, start, case = self.simulation, self.start, self.start.case
        results, warnings = self.component_results()
        model, solver = "elastic" if start.is_elastic else "rigid", self._solver()
        warnings += outcome_warnings(simulation, results)
        warnings += run_warnings(simulation, self.search, solver, self._objection, is_creeping=self._is_creeping)
        warnings += [*assumed_phases(case), *setting_warnings(simulation)]
        warnings += [*case_warnings(case, start.circuit), *missing_rods(case)]
        found = self.locations({})
        separation = verdict(found)
        if self.stepping.cycle and not start.has_events:
            separation = {**separation, **Cranks(start, next(iter(start.pistons))).moment(worst_location(found))}
        else:
            separation["time_s"] = worst_location(found).time
        if separation["occurs"] and separation["cavity_share"] is None and separation["margin_m"] >= HELD_UP:
            warnings.insert(0, "Only the free gas holds the head above the limit. Without it, the liquid separates.")
        summary = whole_summary(case, model, results, separation, warnings, solver)
        summary["assumed"] |= assumed_ratings(start.stated, case)
        return summary, envelope_curves(simulation)

    @property
    def _separating_cavity(self) -> float:
        """As a share of the stroke.

        A pump that knocks at random may be quiet for a dozen revolutions, and then open a cavity fifty times as large.
        A verdict does not wait for that, so there any cavity counts.
        """
        if self.start.accuracy.waits_for_statistics or not self.search or self.search.is_periodic:
            return SEPARATING_CAVITY
        return LEAST_CAVITY if self.search.is_irregular else _SHARE_SEEN * SEPARATING_CAVITY

    def locations(self, dips: Mapping[str, float]) -> list[Location]:
        """Gas in a pipe swells as the head nears the limit, and so leaves some margin. A run without it tells."""
        cavity = self._separating_cavity
        start, parts, found = self.start, self.simulation.parts, locations(self.simulation, dips, cavity)
        gas_cushion = cushion(start, most_in_pipes(start.case)) if parts.may_separate and parts.grids else 0.0
        by_head = [at for at, location in enumerate(found) if location.cavity_share is None and location.reserve < inf]
        if any(location.reserve < 0 for location in found) or not any(found[at].margin < gas_cushion for at in by_head):
            return found
        gas_free = Start(without_gas(start.case), "elastic", start.pistons, accuracy=start.accuracy)
        has_cavities = any(pump.opens_late for pump in start.pistons.values())
        twin = TransientRun(
            gas_free, is_recorded=False, stepping=self.stepping_taken, may_separate=has_cavities, dips=parts.dips
        )
        twin.march()
        without = locations(twin.simulation, dips, cavity)
        for at in by_head:
            reserve = min(
                [found[at].reserve, *(location.reserve for location in without if location.place == found[at].place)]
            )
            found[at] = found[at]._replace(reserve=reserve, onset=reserve)
        return found

    def _why_marched(self) -> str | None:
        if not self.search:
            return None
        if self.start.case.run.method == "march":
            return "run.method asks for it"
        if self.search.is_unstable:
            return "the periodic state is unstable"
        return None if self.search.is_periodic else "no two revolutions are alike"

    def _solver(self) -> Solver:
        simulation, search, why_marched = self.simulation, self.search, self._why_marched()
        solver: Solver = {
            "time_step_s": self.stepping.time_step,
            "steps": simulation.steps,
            "grid_points": simulation.grid_points,
            "duration_s": float(simulation.clock["time"]),
            "friction": self.start.friction,
            "wave_speed_change": simulation.pipes.wave_speed_change,
            "method": "shortcut" if search and not why_marched else "march",
            "why_marched": why_marched,
            "periodic": search.is_periodic if search else None,
            "cycles": search.cycles if search else None,
            "periodic_change": search.change if search else None,
            "swing_scatter": search.swing_scatter if search else None,
            **balances(simulation, self._before),
        }
        if self.start.has_events:
            solver["extremes_are_past"] = self._objection is None
        return solver


def _nearly_whole_turns(speeds: list[float], time_step: float) -> int:
    """The steps in which the slowest crank makes whole turns, and the others come nearest to it."""
    slowest = np.arange(FULL.irregular_cycles, 4 * FULL.irregular_cycles)
    turns = np.outer(slowest, speeds) / min(speeds)
    return round(float(slowest[np.abs(turns - turns.round()).max(axis=1).argmin()]) * tau / min(speeds) / time_step)
