"""A pump's own NPSH required, by the test that a maker would run, and its range where it rests on estimates."""

from itertools import groupby
from math import isclose
from typing import NamedTuple

from recipsim.errors import InputError, located
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.kernels.crank import SUCTION
from recipsim.messages import Amount, Message
from recipsim.models.results import assumed_keys
from recipsim.models.transient.start import Start
from recipsim.result import NpshTest, Progress
from recipsim.studies.base.npsh_rig import NpshRig
from recipsim.studies.base.progress import StudyProgress
from recipsim.studies.base.pump_cases import at_speed, chosen_pump, without_events
from recipsim.studies.base.ranges import read_speeds
from recipsim.studies.base.trials import NoAnswer, Trials
from recipsim.studies.base.uncertainty import Deviation
from recipsim.summary import NpshAtSpeed, NpshSummary
from recipsim.system.case import Case
from recipsim.units.kinds import RPM

# As shares of the pump's own. They span what a variable-speed drive usually covers.
_USUAL_SPEEDS = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5)
# As a share of the NPSH. The ends of a range are only as sure as the ranges of the estimates.
_PRECISION_OF_A_RANGE = 0.03


class _Corners(NamedTuple):
    """The ends of the estimates' ranges that ease the filling, those that hinder it, and the key that costs most."""

    easiest: list[Deviation]
    hardest: list[Deviation]
    costliest: str


def npsh(
    case: Case | PathLike, *, speeds: object = None, pump: str | None = None, progress: Progress | None = None
) -> NpshTest:
    """The NPSH at which a reciprocating pump loses 3 % of its flow, at its own speed and at others.

    Where it rests on estimates, the summary also gives its range, and the key that would narrow that most.

    `speeds` is a list or "FROM:TO:COUNT". By default they run from a quarter to one and a half times its own.
    """
    case = as_case(case)
    with located(file=case.source):
        name = chosen_pump(case, pump)
        if not case.pistons[name].suction_valve:
            raise InputError(
                "a perfect valve needs no NPSH. State this, or a design that estimates it.",
                table=name,
                key="suction_valve",
            )
        frozen = without_events(case)
        own = frozen.pistons[name].first_speed / RPM
        asked = read_speeds(speeds) or [own * share for share in _USUAL_SPEEDS]
        rpms = sorted({own, *(rpm for rpm in asked if not isclose(rpm, own))})
        found, start = {}, Start(frozen, "rigid")

        def tested(rpm: float) -> tuple[float, NpshRig]:
            rig = NpshRig(Start(at_speed(frozen, [name], rpm), "rigid"), name)
            return rig.npsh3(), rig

        with StudyProgress(progress, "Fewer speeds would shorten it.") as report, Trials(tested) as tests:
            for rpm in tests.in_turn(rpms):
                found[rpm] = tests.required(rpm)
                best = Message("{npsh} at {rpm:.4g} rpm", npsh=Amount(found[rpm][0], "length"), rpm=rpm)
                report("Testing speeds", len(found) / len(rpms) / 2, best)
            corners = _corners(found[own][1], found[own][0])
            ranges = _ranges(found, corners, report) if corners else {}
    speed_rows: list[NpshAtSpeed] = [
        {"speed_rpm": rpm, "npsh3_m": found[rpm][0], "npsh3_range_m": ranges.get(rpm)} for rpm in rpms
    ]
    assumed, piston = assumed_keys(case), case.pistons[name]
    summary: NpshSummary = {
        "title": case.title,
        "pump": name,
        "speed_rpm": own,
        "npsh3_m": found[own][0],
        "npsh3_range_m": ranges.get(own),
        "narrowed_by": f"{name}.{corners.costliest}" if corners else None,
        "npsh_steady_m": start.gauge_heads(name)[0] - case.conditions.vapour_head,
        "speeds": speed_rows,
        "assumed": assumed,
        "warnings": [*case.notes],
    }
    if corners and len(ranges) < len(rpms):
        summary["warnings"].append(
            f"With its estimates at the ends of their ranges, the test of {name} has no answer at some speeds. "
            "No range is given for those, and the true figure may be far higher."
        )
    if any(f"{name}.suction_valve.{key}" in assumed for key in ("seat", "preload", "spring_rate", "max_lift")):
        summary["warnings"].append(
            f"The suction valve of {name} is estimated, and it decides this figure. Ask the maker."
        )
    if piston.npsh_required and (stated := case.conditions.head(piston.npsh_required)) > found[own][0]:
        summary["warnings"].append(
            Message("The maker asks for more, {stated}. Go by that.", stated=Amount(stated, "length"))
        )
    heads, shares = found[own][1].curve(found[own][0])
    return NpshTest(case, summary, {"test.npsh_head": heads, "test.flow_share": shares})


def _corners(rig: NpshRig, npsh3: float) -> _Corners | None:
    """Each estimate is judged by the flow that is left at the NPSH required, which takes two runs and not a search."""
    ends = rig.uncertain()
    if not ends:
        return None
    with Trials[int, float](lambda at: rig.deviated([ends[at]]).share_at(npsh3), is_warm=True) as trials:
        shares = [0.0 if isinstance(one, NoAnswer) else one for one in trials.all(range(len(ends)))]

    def share(end: Deviation) -> float:
        return shares[ends.index(end)]

    usual, pairs = rig.share_at(npsh3), [list(pair) for _, pair in groupby(ends, lambda end: end.key)]
    hardest = [end for pair in pairs if share(end := min(pair, key=share)) < usual]
    helpful = [end for pair in pairs if share(end := max(pair, key=share)) > usual]
    # Two changes to the valve that each ease it may together make it shut late, so only the better one is taken.
    of_the_valve = max((end for end in helpful if end.side == SUCTION), key=share, default=None)
    easiest = [end for end in helpful if end.side != SUCTION or end is of_the_valve]
    return _Corners(easiest, hardest, min(ends, key=share).key.partition(".")[2])


def _ranges(
    found: dict[float, tuple[float, NpshRig]], corners: _Corners, report: StudyProgress
) -> dict[float, list[float]]:
    """The least and the most NPSH required, at each speed at which both tests have an answer."""

    def tested(rpm: float) -> list[float]:
        usual, rig = found[rpm]
        ends = [rig.deviated(corner).npsh3(_PRECISION_OF_A_RANGE) for corner in (corners.easiest, corners.hardest)]
        return [min(usual, *ends), max(usual, *ends)]

    ranges = {}
    with Trials(tested, is_warm=True) as tests:
        for done, rpm in enumerate(tests.in_turn(list(found)), start=1):
            if not isinstance(outcome := tests.answer(rpm), NoAnswer):
                ranges[rpm] = outcome
            report("Testing the range of the estimates", (1 + done / len(found)) / 2)
    return ranges
