"""The answers, in sentences."""

from collections.abc import Iterator
from itertools import chain, islice

from recipsim.hydraulics.institute import FLOW_LOSS_WORDS
from recipsim.hydraulics.pump_valves import FASTEST_IN_A_SEAT
from recipsim.kernels.transient.node import HELD_UP
from recipsim.models.devices.base import devices_of
from recipsim.models.devices.pipe import PipeResults
from recipsim.result import Result, is_still_to_find
from recipsim.summary import (
    Limit,
    Separation,
    Where,
    results_of,
)
from recipsim.system.case import Case
from recipsim.system.controls import Steered
from recipsim.units import kinds
from recipsim.units.display import PERCENT, RPM, SECONDS, Display
from recipsim.views.findings import study_verdicts

# More ranges of speed would make the sentence unreadable. The JSON has all.
_MOST_BANDS = 4
# A network with many pumps must not push the verdict off the screen.
_MOST_HEADLINES = 8
UNFINISHED = ("This run did not finish, and has no verdict.", True)
_MOMENTS = {
    ("suction", 0): "at the start of suction",
    ("suction", 180): "at the end of suction",
    ("delivery", 180): "at the start of delivery",
    ("delivery", 360): "at the end of delivery",
}


def where(point: Where, show: Display) -> str:
    """The place and moment of a least margin."""
    words = show.words(point["place"] or "by a run that gave no answer")
    stroke = point.get("stroke")
    angle = point.get("crank_angle_deg")
    if point.get("time_s") is not None:
        return f"{words}, after {SECONDS(point['time_s'])}"
    if angle is None:
        return f"{words}, on the {stroke} side" if stroke else str(words)
    moment = _MOMENTS.get((str(stroke), round(angle)), f"during {stroke}" if stroke else "once a turn")
    return f"{words} {point.get('moment', moment)} (crank angle {angle:.4g}°)"


def _reactions(result: Result) -> Iterator[str]:
    for name, part in result.case.of_type(Steered):
        found = result.summary["components"][name]
        fired = zip(part.triggers, found.get("trigger_times_s", ()), found.get("trigger_counts", ()), strict=False)
        for trigger, time, count in fired:
            when = "never fires" if time is None else f"fires at {SECONDS(time)}"
            if count > 1:
                when += f", and {count} times in all"
            yield f'The trigger of "{name}" on {trigger.when} {when}.'
        if "final_output" in found:
            low, high, last = (PERCENT(found[key], 3) for key in ("output_min", "output_max", "final_output"))
            yield f'The controller moves "{name}" between {low} and {high}, and ends at {last}.'


def verdicts(result: Result, show: Display) -> Iterator[tuple[str, bool]]:
    """The sentences that a summary leads with, each with whether it is bad news."""
    separation, conditions = result.summary["separation"], result.case.conditions
    if study := result.summary.get("study"):
        yield from study_verdicts(study, show)
        if study["kind"] in ("check", "diagnosis"):
            # The rest is of one speed and one guess at each estimate, and must not read as a second verdict.
            return
    if separation["occurs"]:
        yield separation_verdict(separation, show), True
    model, results = result.summary["model"], result.summary["components"]
    headlines = (device.headlines(results[name], model, show) for name, device in devices_of(result.case).items())
    of_devices = list(islice(chain.from_iterable(headlines), _MOST_HEADLINES))
    if any(results[name].get("air_locked") for name in result.case.pistons):
        # The margins of a pump that delivers nothing must not read as good news.
        yield from (*of_devices, *_pressure_verdicts(result, show))
        return
    # In steady flow the operating point is the answer, and elsewhere the margin is.
    if model == "steady":
        yield from of_devices
    if not separation["occurs"]:
        if separation["margin_m"] + conditions.separation_head < conditions.vapour_head - 1e-6:
            yield (
                f"The liquid boils {where(separation, show)}, though it stays above the stated separation pressure.",
                True,
            )
        elif unproven := _unproven_pass(result, show):
            yield unproven, True
        else:
            yield separation_verdict(separation, show), bool(separation.get("incipient"))
    if model != "steady":
        yield from of_devices
    yield from _npsh_that_waves_take(result, show)
    yield from _pressure_verdicts(result, show)
    yield from ((sentence, False) for sentence in islice(_reactions(result), _MOST_HEADLINES))
    if (limit := separation.get("speed_limit")) is None or is_still_to_find(limit):
        return
    if model == "ideal":
        caveat = " This takes each vessel as infinitely large." if result.case.vessels else ""
        yield from _ideal_speed_verdicts(limit, result.case, show, caveat)
    elif limit["verdict"] == "unknown":
        yield show.words(limit["warnings"][0]), True
    else:
        yield from _limits_in_order(limit, result.case, show)


def _unproven_pass(result: Result, show: Display) -> str:
    """The headline of a model without waves that finds no separation, where what it leaves out could bring some."""
    separation, model = result.summary["separation"], result.summary["model"]
    found = f"the least margin is {show.head(abs(separation['margin_m']))}, {where(separation, show)}"
    if separation.get("waves_could_overturn"):
        loss = separation["margin_m"] - separation["wave_margin_m"]
        why = "a line is long enough to resonate"
        if separation["wave_margin_m"] < 0:
            why = f"their overshoot can take about {show.head(loss, 2)}"
        return f"Pressure waves may separate the liquid. Without them {found}, but {why}. Use --model elastic."
    if model != "ideal":
        return ""
    if not all(pump.is_bare for pump in result.case.pistons.values()):
        return (
            f"The pump's valves and chambers may separate the liquid. With perfect ones {found}. Use --model elastic."
        )
    if "waves_could_overturn" not in separation:
        return f"This stored result does not tell what pressure waves would do. Without them {found}."
    return ""


def _npsh_that_waves_take(result: Result, show: Display) -> Iterator[tuple[str, bool]]:
    separation = result.summary["separation"]
    if result.summary["model"] != "ideal" or separation["occurs"] or "wave_margin_m" not in separation:
        return
    loss = separation["margin_m"] - separation["wave_margin_m"]
    for name in result.case.pistons:
        margin = result.summary["components"][name].get("npsh_margin_m")
        if margin is not None and 0 <= margin < loss:
            yield (
                f'Pressure waves may take the NPSH margin of "{name}": it is {show.height(margin)} without them, but '
                f"their overshoot can take about {show.height(loss, 2)}. Use --model elastic.",
                True,
            )


def _pressure_verdicts(result: Result, show: Display) -> Iterator[tuple[str, bool]]:
    pipes = {name: results_of(result.summary, name, PipeResults) for name in result.case.pipes}
    if over := [name for name, pipe in pipes.items() if pipe.get("rating_margin_pa", 0) < 0]:
        yield f"The pressure exceeds the rating of {', '.join(over[:6])}{' and others' if len(over) > 6 else ''}.", True
    if "solver" not in result.summary:
        return
    if any(pipe["pressure_max_pa"] is None for pipe in pipes.values()):
        yield "The highest pressure is an impact that this model cannot resolve.", True
    elif pipes:
        name, pipe = max(pipes.items(), key=lambda entry: entry[1]["pressure_max_pa"] or 0.0)
        place = f'{show.length(pipe["pressure_max_at_m"])} along "{name}"'
        when = f", after {SECONDS(pipe['pressure_max_time_s'])}" if "time_s" in result.summary["separation"] else ""
        yield f"Highest pressure: {show.pressure(pipe['pressure_max_pa'])} gauge, {place}{when}.", bool(over)


def separation_verdict(separation: Separation, display: Display) -> str:
    margin = display.head(abs(separation["margin_m"]))
    if (share := separation.get("cavity_share")) is not None and (separation["occurs"] or separation["incipient"]):
        size = f"of {PERCENT(share, 2)} of the stroke" if share > 1e-4 else "of under 0.01 % of the stroke"
        lead = "The liquid separates: a cavity" if separation["occurs"] else "Incipient cavitation: a brief cavity"
        rest = "" if separation["occurs"] else " That is not yet separation, but it can pit valves and plungers."
        return f"{lead} {size} opens {where(separation, display)}.{rest}"
    if separation["occurs"] and separation["margin_m"] > -HELD_UP:
        return f"The liquid separates: a cavity opens {where(separation, display)}."
    if separation["occurs"]:
        place = where(separation, display)
        return f"The liquid separates: the {display.head_word} falls {margin} below the limit {place}."
    return f"No separation: the least margin is {margin}, {where(separation, display)}."


def speed_verdict(limit: Limit, show: Display) -> str:
    bands = [
        f"above {RPM(slow)}" if fast is None else f"from {RPM.number(slow)} to {RPM(fast)}"
        for slow, fast in limit["safe_bands_rpm"]
        if slow
    ]
    if len(bands) > _MOST_BANDS:
        bands = [f"in {len(bands)} bands between resonances, up to {RPM(limit['safe_bands_rpm'][-1][1])}"]
    match limit["verdict"]:
        case "never":
            return f"The liquid does not separate at any speed (tried up to {RPM(limit['searched_to_rpm'])})."
        case "always":
            return f"The liquid separates at any speed, even at rest: {where(limit, show)}."
        case "when slow":
            return f"The liquid separates at rest, {where(limit, show)}. It holds together only {' and '.join(bands)}."
    again = f" It holds together again {' and '.join(bands)}." if bands else ""
    return f"Highest speed without separation: {RPM(limit['max_speed_rpm'])}, limited {where(limit, show)}.{again}"


def speed_verdicts(limit: Limit, case: Case, show: Display) -> Iterator[tuple[str, bool]]:
    """What `recipsim separation` leads with: the limit that comes first, and then the others."""
    yield from _limits_in_order(limit, case, show)
    yield _at_own_speed(limit)


def _limits_in_order(limit: Limit, case: Case, show: Display) -> Iterator[tuple[str, bool]]:
    own, separation, loss = limit["speed_rpm"], limit["max_speed_rpm"], limit["flow_loss_speed_rpm"]
    loses_first = loss is not None and (separation is None or loss < separation)
    if loss is not None and loses_first:
        yield (
            f"Flow is lost first: from {RPM(loss)}, {limit['flow_loss_cause']} cost {FLOW_LOSS_WORDS} of the "
            "volumetric efficiency.",
            own >= loss,
        )
    if limit["model"] == "ideal":
        yield from _ideal_speed_verdicts(limit, case, show)
    else:
        yield speed_verdict(limit, show), limit["at_speed"]["separates"]
    if loss is not None and not loses_first:
        yield f"From {RPM(loss)}, it also loses {FLOW_LOSS_WORDS} of its flow.", own >= loss
    if (onset := limit["incipient_speed_rpm"]) is not None:
        begins = f"begins at {RPM(onset)}" if onset else "occurs even at the lowest speed tried"
        yield f"Incipient cavitation, a cavity of under 1 % of the stroke as a valve opens, {begins}.", own >= onset


def _at_own_speed(limit: Limit) -> tuple[str, bool]:
    own, lead = limit["speed_rpm"], f"At the case's own {RPM(limit['speed_rpm'])}, the liquid"
    if limit["at_speed"]["separates"]:
        return f"{lead} separates.", True
    if not any((slow or 0.0) <= own and (fast is None or own <= fast) for slow, fast in limit["safe_bands_rpm"]):
        return f"{lead} holds together, but that speed is in no band that was found safe.", True
    if limit["at_speed"]["incipient"]:
        return f"{lead} holds together, with incipient cavitation.", True
    if limit["at_speed"].get("waves_could_overturn"):
        return f"{lead} holds together in rigid columns, but pressure waves may separate it. Use --model elastic.", True
    return f"{lead} holds together.", False


def _ideal_speed_verdicts(limit: Limit, case: Case, show: Display, caveat: str = "") -> Iterator[tuple[str, bool]]:
    """The ideal model's valves are perfect, so its limit is that of the pipes. Real valves may come first."""
    [pump] = case.pistons.values()
    of_valves, of_pipes = pump.valve_speed_limit / kinds.RPM, limit["max_speed_rpm"]
    if of_pipes is None or of_pipes > of_valves:
        seat = "the seat of its suction valve" if pump.suction_valve else "even a suction valve as wide as the bore"
        yield (
            f"The valves limit this pump first, to roughly {RPM(of_valves, 2)} at most. The liquid then passes {seat} "
            f"at {show.velocity(FASTEST_IN_A_SEAT, 2)}, the most that is usual.",
            limit["speed_rpm"] > of_valves,
        )
        allowed = f"any speed (tried up to {RPM(limit['searched_to_rpm'])})"
        if of_pipes is not None:
            allowed = f"{RPM(of_pipes)}, limited {where(limit, show)}"
        yield f"With perfect valves, the pipes alone would allow {allowed}.{caveat}", limit["at_speed"]["separates"]
        if pump.is_bare:
            yield "For the true limit, state the pump's design, or its valves and its dead_volume.", True
    else:
        yield speed_verdict(limit, show) + caveat, limit["at_speed"]["separates"]
    if not pump.is_bare:
        yield (
            "That leaves out this pump's valves and chambers, which may limit it far sooner. Use --model elastic.",
            True,
        )
