"""What each study found, in sentences."""

from collections.abc import Iterator
from typing import Any

from recipsim.errors import first_few
from recipsim.frames.runs import channels_of
from recipsim.summary import (
    ChannelMatch,
    CompareStudy,
    Document,
    PulsationStudy,
    Reached,
    SizeStudy,
)
from recipsim.units.display import PERCENT, PLAIN, RPM, SECONDS, Display
from recipsim.views.diagnosis import diagnosis_verdicts
from recipsim.views.review import review_verdicts


def study_verdicts(study: Any, show: Display) -> Iterator[tuple[str, bool]]:
    """Each with whether it is bad news."""
    if study["kind"] == "check":
        return review_verdicts(study)
    if study["kind"] == "diagnosis":
        return diagnosis_verdicts(study, show)
    if study["kind"] == "pulsation":
        return _pulsation(study, show)
    return _size(study, show) if study["kind"] == "size" else _comparison(study, show)


def sweep_verdict(summary: Document) -> tuple[str, bool]:
    left = summary["cases"] - summary["solved"] - summary["failed"]
    rest = f", {summary['failed']:,} failed" if summary["failed"] else ""
    if left:
        rest += f", {left:,} still to do"
    return f"{summary['solved']:,} of {summary['cases']:,} cases solved{rest}.", bool(rest)


def _pulsation(study: PulsationStudy, show: Display) -> Iterator[tuple[str, bool]]:
    worst, suction = study["api_674"], study["suction"]
    why = f"against {show.pressure(suction['limit_pa'], 3)}"
    if suction["separates"]:
        why += "; and the liquid separates"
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
            listed = f": {first_few(failing, 12)} rpm" if failing else ""
            yield f"{len(failing)} of the {len(speeds)} speeds tried fail {words}{listed}.", bool(failing)


def _size(study: SizeStudy, show: Display) -> Iterator[tuple[str, bool]]:
    def outcome(reached: Reached) -> str:
        if "pressure_swing_pa" in study["limits"]:
            return f"a pulsation of {show.pressure(reached['pressure_swing_pa'], 3)}"
        if "pulsation" in reached:
            return f"a pulsation of {PERCENT(reached['pulsation'], 3)}"
        faults = ", and separation" if reached["separates"] else ""
        if not reached["is_within_ratings"]:
            faults += ", past a rating"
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
    if (measured := study["measured_work_j"]) is not None and (simulated := study["simulated_work_j"]):
        share = measured / simulated - 1
        words = f"{PERCENT(abs(share), 2)} {'more' if measured > simulated else 'less'} work than"
        yield (
            f"The trace shows {words if abs(share) >= 5e-4 else 'the same work as'} the simulation: "
            f"{show.work(measured)} in one chamber, against {show.work(simulated)}.",
            False,
        )
    channels = channels_of(study)
    yield from ((_channel(channel, show, is_named=len(channels) > 1), False) for channel in channels)
    for key, found in study["fitted"].items():
        yield f"{key} = {found['value']:.4g} ± {found['uncertainty']:.2g} {found['unit']}".strip(), False
    for keys in study.get("confounded", ()):
        yield (
            f"The data cannot tell {', '.join(keys[:-1])} and {keys[-1]} apart: a change in one is nearly undone by "
            f"the {'others' if len(keys) > 2 else 'other'}. Measure one, and fit the rest.",
            True,
        )


def _channel(channel: ChannelMatch, show: Display, *, is_named: bool) -> str:
    zero = "dead centre is at the end of its travel"
    if "dead_centre_deg" in channel:
        zero = f"dead centre is at {channel['dead_centre_deg']:.1f}°"
    elif "dead_centre_s" in channel:
        zero = f"dead centre is at {SECONDS(channel['dead_centre_s'])}"
    elif "start_s" in channel:
        zero = f"clock reads {SECONDS(channel['start_s'])} as the run starts"
    is_flow = "rms_difference_m3s" in channel
    misfit = show.flow(channel["rms_difference_m3s"], 3) if is_flow else show.pressure(channel["rms_difference_pa"], 3)
    lead = ""
    if is_named or not channel.get("is_chamber", True):
        lead = f'{channel["file"]}, {"flow" if is_flow else "pressure"} at "{channel["place"]}". '
    band = f" The band holds {PERCENT(channel['within_band'], 3)} of it." if "within_band" in channel else ""
    return f"{lead}The trace's {zero}. The simulation differs by {misfit} rms.{band}"
