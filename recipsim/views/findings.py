"""What each study found, in sentences."""

from collections.abc import Iterator
from typing import Any

from recipsim.summary import (
    CompareStudy,
    Document,
    PulsationStudy,
    Reached,
    SizeStudy,
)
from recipsim.units.display import PERCENT, PLAIN, RPM, SECONDS, Display


def study_verdicts(study: Any, show: Display) -> Iterator[tuple[str, bool]]:
    """Each with whether it is bad news."""
    if study["kind"] == "pulsation":
        return _pulsation(study, show)
    return _size(study, show) if study["kind"] == "size" else _comparison(study, show)


def sweep_verdict(summary: Document) -> tuple[str, bool]:
    left = summary["cases"] - summary["solved"] - summary["failed"]
    rest = f", {summary['failed']:,} failed" * bool(summary["failed"]) + f", {left:,} still to do" * bool(left)
    return f"{summary['solved']:,} of {summary['cases']:,} cases solved{rest}.", bool(rest)


def _pulsation(study: PulsationStudy, show: Display) -> Iterator[tuple[str, bool]]:
    worst, suction = study["api_674"], study["suction"]
    why = f"against {show.pressure(suction['limit_pa'], 3)}" + "; and the liquid separates" * suction["separates"]
    yield (
        f"API 674 pulsation at {RPM(study['speed_rpm'])}: {'pass' if worst['passes'] else 'FAIL'}. The worst is "
        f"{PERCENT(worst['share_of_limit'], 3)} of "
        f"the limit: {show.pressure(worst['peak_to_peak_pa'], 3)} at {PLAIN(worst['frequency_hz'], 3)} Hz (order "
        f'{worst["order"]}), {show.length(worst["at_m"], 3)} along "{worst["pipe"]}".',
        not worst["passes"],
    )
    for pipe in worst.get("exempt", ()):
        yield (
            f'"{pipe["pipe"]}" lies between a pump and its dampener, which the standard exempts. It reaches '
            f"{PERCENT(pipe['share_of_limit'], 3)} of the limit: {show.pressure(pipe['peak_to_peak_pa'], 3)} at "
            f"{PLAIN(pipe['frequency_hz'], 3)} Hz.",
            pipe["share_of_limit"] > 1,
        )
    yield (
        f"Suction margin: {'pass' if suction['passes'] else 'FAIL'}. The lowest is "
        f"{show.pressure(suction['pressure_min_pa'], 3)} "
        f'absolute, in "{suction["component"]}", {why}.',
        not suction["passes"],
    )
    if speeds := study.get("speeds"):
        on_pulsation = [RPM.number(one["speed_rpm"]) for one in speeds if not one["api_674"]["passes"]]
        on_suction = [RPM.number(one["speed_rpm"]) for one in speeds if not one["suction"]["passes"]]
        for failing, words in ((on_pulsation, "on pulsation"), (on_suction, "on suction")):
            listed = f": {', '.join(failing[:12])}{', …' * (len(failing) > 12)} rpm" * bool(failing)
            yield f"{len(failing)} of the {len(speeds)} speeds tried fail {words}{listed}.", bool(failing)


def _size(study: SizeStudy, show: Display) -> Iterator[tuple[str, bool]]:
    def outcome(reached: Reached) -> str:
        if "pulsation" in reached:
            return f"a pulsation of {PERCENT(reached['pulsation'], 3)}"
        faults = ", and separation" * reached["separates"] + ", past a rating" * (not reached["is_within_ratings"])
        low, high = show.pressure.number(reached["pressure_min_pa"]), show.pressure(reached["pressure_max_pa"])
        return f"{low} to {high} gauge{faults}"

    volume, charge = show.volume(study["volume_m3"], 3), show.pressure(study["precharge_pa"], 3)
    yield f'Smallest "{study["vessel"]}": {volume}, precharged to {charge} gauge.', False
    gas, hand = show.volume(study["gas_volume_m3"], 3), show.volume(study["hand_gas_volume_m3"], 3)
    yield f"It then holds {gas} of gas; the hand formula gives {hand}.", False
    yield (
        f"Simulated, it gives {outcome(study['reached'])}; 10 % smaller, {outcome(study['reached_if_smaller'])}.",
        False,
    )


def _comparison(study: CompareStudy, show: Display) -> Iterator[tuple[str, bool]]:
    measured, simulated = show.work(study["measured_work_j"]), show.work(study["simulated_work_j"])
    share = f" ({study['work_difference_j'] / study['simulated_work_j']:+.1%})" if study["simulated_work_j"] else ""
    yield f"Indicated work of one chamber: {measured} in the trace, {simulated} simulated{share}.", False
    place = "at the end of its travel"
    if study["axis"] != "travel":
        place = (
            f"at {study['dead_centre_deg']:.1f}°"
            if study["axis"] == "angle"
            else f"at {SECONDS(study['dead_centre_s'])}"
        )
    yield (
        f"The trace's dead centre is {place}. The two differ by {show.pressure(study['rms_difference_pa'], 3)} rms.",
        False,
    )
    for key, found in study["fitted"].items():
        yield f"{key} = {found['value']:.4g} ± {found['uncertainty']:.2g} {found['unit']}".strip(), False
