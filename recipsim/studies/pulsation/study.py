"""The pulsation study: one speed in full, and the checks at others."""

from collections.abc import Callable, Iterator

import numpy as np

from recipsim.errors import InputError, located
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.kernels.compiler import Floats
from recipsim.messages import Message
from recipsim.models.reciprocating.rods import IN_A_DESIGN, missing_rods
from recipsim.result import Progress, Result
from recipsim.studies.base.allowances import WAVE_SPEED_UNCERTAINTY
from recipsim.studies.base.duties import sharing_a_speed
from recipsim.studies.base.progress import StudyProgress
from recipsim.studies.base.pump_cases import at_speed, chosen_pump, periodic_case
from recipsim.studies.base.ranges import read_speeds
from recipsim.studies.base.resonances import over_speeds, sources_of, strongest
from recipsim.studies.base.storing import prepare, with_study
from recipsim.studies.base.trials import NoAnswer, Trials
from recipsim.studies.pulsation.api_674 import shares_of_limit, worst_at
from recipsim.studies.pulsation.modes import listed_modes
from recipsim.studies.pulsation.trial import Pulsation, proof, pulsation_at
from recipsim.summary import Harmonic, PulsationChecks, PulsationStudy
from recipsim.system.case import Case
from recipsim.units.kinds import RPM

# Even steps of speed would pass over a sharp resonance, so this many of the strongest are run besides.
_MOST_PEAKS = 10
# Each harmonic that fails has the mode behind it listed, up to this many.
_MOST_CAUSES = 4
# Of the pump's speed. Without a range, the modes are listed with the speeds that a usual drive can reach.
_USUAL_SPAN = (0.5, 1.5)


def pulsation(
    case: Case | PathLike,
    *,
    speeds: object = None,
    model: str | None = None,
    pump: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
) -> Result:
    """The periodic run, with its harmonics and verdicts under "study". `speeds` is a list or "FROM:TO:COUNT".

    All pumps count, at their worst phase. `speeds` varies that of `pump`, and of any other that shares it.
    """
    case = as_case(case)
    with located(file=case.source):
        model, pistons = prepare(case, model, "elastic", output), case.pistons
        pump = chosen_pump(case, pump or (None if speeds else next(iter(pistons), None)))
        if case.has_events or not case.pipes:
            raise InputError("pulsation is that of pipes in the periodic state. The case needs a pipe, and no event.")
        rpms, own_rpm = read_speeds(speeds), pistons[pump].first_speed / RPM
        mates = sharing_a_speed(case, pump)
        case = periodic_case(case).replace({"run.model": model})
        own, warnings = pulsation_at(case, model, pump, has_profiles=True), list(missing_rods(case, IN_A_DESIGN))
        span = (rpms[0], rpms[-1]) if len(rpms) > 1 else (_USUAL_SPAN[0] * own_rpm, _USUAL_SPAN[1] * own_rpm)
        study = _study(case, own)
        study["resonances"] = listed_modes(case, pump, own.groups[0].ripples, span, _worst_harmonics(own))

        def trial_at(rpm: float) -> Pulsation:
            return pulsation_at(at_speed(case, mates, rpm), model, pump)

        if len(rpms) > 1:
            found = over_speeds(sources_of(own.runs), mates, *span, own.judged)
            peaks = [round(one.place, 3) for one in found if one.measure == "pulsation"]
            rpms = sorted({*rpms, *peaks[:_MOST_PEAKS]})
        elif study["api_674"]["passes"] and model == "elastic":
            warnings[:0] = _near_misses(trial_at, own, mates)
        tried, rows = _at_speeds(trial_at, rpms, warnings, progress)
        result = proof(case, model, own)
    curves = {"limit_share": own.shares[own.spectra.frequencies.argsort()]}
    if tried:
        study["speeds"] = tried
        rows = [np.pad(row, (0, max(map(len, rows)) - len(row))) for row in rows]
        curves |= {"speed": np.array([one["speed_rpm"] for one in tried]), "limit_by_speed_share": np.array(rows)}
    return with_study(result, study, curves, warnings, output)


def _at_speeds(
    trial_at: Callable[[float], Pulsation], rpms: list[float], warnings: list[str], progress: Progress | None
) -> tuple[list[PulsationChecks], list[Floats]]:
    """The checks at each speed, and the share of the limit for each order."""
    tried, rows = list[PulsationChecks](), []
    with StudyProgress(progress, "Fewer speeds would shorten it.") as report, Trials(trial_at) as trials:
        for done, rpm in enumerate(trials.in_turn(rpms), start=1):
            trial = trials.take(rpm)
            if isinstance(trial, NoAnswer):
                warnings.append(_no_answer(rpm, trial))
                continue
            tried.append(trial.checks)
            rows.append(trial.shares[: len(trial.groups[0].frequencies)])
            share, worst_rpm = max((one["api_674"]["share_of_limit"], one["speed_rpm"]) for one in tried)
            best = f"up to {rpm:.4g} rpm, the worst is {share:.0%} of the API 674 limit, at {worst_rpm:.4g} rpm"
            report("Trying speeds", done / len(rpms), best)
    return tried, rows


def _study(case: Case, trial: Pulsation) -> PulsationStudy:
    spectra = trial.spectra
    rising, shares = spectra.frequencies.argsort(), shares_of_limit(case, spectra)
    return {
        "kind": "pulsation",
        "speed_rpm": trial.checks["speed_rpm"],
        "api_674": trial.checks["api_674"],
        "suction": trial.checks["suction"],
        "frequencies_hz": spectra.frequencies[rising].tolist(),
        "orders": spectra.orders[rising].tolist(),
        "nodes": {name: {"peak_to_peak_pa": swings[rising].tolist()} for name, swings in spectra.nodes.items()},
        "pipes": {
            name: {
                "peak_to_peak_pa": spectra.pipes[name].max(axis=0)[rising].tolist(),
                "at_m": (
                    pipe.length * spectra.places[name][spectra.pipes[name].argmax(axis=0)[rising], rising]
                ).tolist(),
                "force_peak_to_peak_n": spectra.forces[name][rising].tolist(),
                "share_of_limit": shares[name].max(axis=0)[rising].tolist(),
            }
            for name, pipe in case.pipes.items()
        },
    }


def _worst_harmonics(trial: Pulsation) -> list[Harmonic]:
    """The very worst, and the next worst of those that fail."""
    failing = [int(at) for at in np.argsort(-trial.shares)[1:_MOST_CAUSES] if trial.shares[at] > 1]
    return [trial.checks["api_674"], *(worst_at(trial.runs[0].run.start, trial.spectra, at) for at in failing)]


def _near_misses(trial_at: Callable[[float], Pulsation], own: Pulsation, pumps: list[str]) -> Iterator[str]:
    """A pass beside a sharp resonance hangs on wave speeds that nobody knows so well."""
    slowest, fastest = (own.checks["speed_rpm"] * (1 + way * WAVE_SPEED_UNCERTAINTY) for way in (-1, 1))
    found = over_speeds(sources_of(own.runs), pumps, slowest, fastest, own.judged)
    peaks = strongest((one for one in found if one.measure == "pulsation"), lambda one: one)
    with Trials(trial_at, is_warm=True) as trials:
        for rpm in trials.in_turn([peak.place for peak in peaks]):
            if isinstance(trial := trials.take(rpm), NoAnswer):
                yield _no_answer(rpm, trial)
            elif not (worst := trial.checks["api_674"])["passes"]:
                yield (
                    f'At {rpm:.4g} rpm, a resonance in "{worst["pipe"]}" reaches {worst["share_of_limit"]:.0%} of the '
                    "API 674 limit. Real wave speeds may move it onto this speed, so do not rely on the pass."
                )
                return


def _no_answer(rpm: float, trial: NoAnswer) -> Message:
    return Message("At {rpm:.4g} rpm there is no answer: {reason}", rpm=rpm, reason=trial.reason)
