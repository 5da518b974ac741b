"""What the hand calculation and another model's answer together allow one to conclude."""

from collections.abc import Iterator

from recipsim.messages import Amount, Message
from recipsim.models.network.places import ROUND_OFF
from recipsim.studies.explain.closure import closures
from recipsim.studies.explain.comparison import ends_early
from recipsim.studies.explain.sheet import Sheet, result_in
from recipsim.summary import Summary
from recipsim.working.record import Remark


def conclusions(sheet: Sheet, pumps: list[str], other: Summary | None, unrun: str) -> list[Remark]:
    """`unrun` names the case's own model, if that has given no answer. A margin is good news only if all agree."""
    if other and other["model"] == "steady":
        # It sees less than the hand does, so it confirms nothing.
        other = None
    verdicts = list(sheet.findings)
    if other and other["model"] == "elastic" and not ends_early(other):
        verdicts += _peaks_of_closures(sheet, other)
    else:
        verdicts += [Remark(risk, True) for risk in sheet.wave_risks]
    verdicts += [verdict for pump in pumps if (verdict := _on_npsh(sheet, pump))]
    return [*verdicts, _on_separation(sheet, other, unrun), *_other_failures(sheet, other)]


def _peaks_of_closures(sheet: Sheet, elastic: Summary) -> Iterator[Remark]:
    template = 'In the elastic model the head before "{valve}" peaks at {peak} above the datum.'
    for closure in closures(sheet.case):
        if (peak := result_in(elastic, f"{closure.valve}.inlet_head_max_m")) is not None:
            yield Remark(Message(template, valve=closure.valve, peak=Amount(peak, "length", 4)))


def _on_npsh(sheet: Sheet, name: str) -> Remark | None:
    """A rotodynamic pump cavitates long before the liquid separates, so that margin must not stand alone."""
    pump, margin = sheet.case.rotodynamic_pumps.get(name), sheet.found(f"{name}.npsh_margin_m")
    if not pump or sheet.flow(name) <= 0:
        return None
    if margin is None:
        return Remark(f'Cavitation in "{name}" is not checked, since its NPSH required is not known.', True)
    if margin < 0:
        # That is among the other failures.
        return None
    allowance = sheet.case.conditions.head(pump.npsh_allowance)
    found = Message('By hand "{name}" has an NPSH margin of {margin}.', name=name, margin=Amount(margin, "length"))
    if margin >= allowance - ROUND_OFF:
        return Remark(found)
    template = "{found} That is close to cavitation, since {allowance} is asked."
    return Remark(Message(template, found=found, allowance=Amount(allowance, "length")), True)


def _on_separation(sheet: Sheet, other: Summary | None, unrun: str) -> Remark:
    hand = sheet.summary["separation"]
    margin, place = Amount(abs(hand["margin_m"]), "head"), hand["place"]
    if (angle := hand.get("crank_angle_deg")) is not None:
        place = Message("{place}, at θ = {angle:.4g}°", place=place, angle=angle)
    if not sheet.checks_separation:
        text, is_bad = Message("Separation is not checked by hand."), True
    elif hand["occurs"]:
        text = Message("By hand the liquid separates {place}: it lacks {margin}.", place=place, margin=margin)
        is_bad = True
    else:
        when = "" if sheet.summary["model"] == "ideal" else " in steady flow"
        template = "By hand the least margin against separation{when} is {margin}, {place}."
        text, is_bad = Message(template, when=when, margin=margin, place=place), False
    if other and other["separation"]["occurs"]:
        lead = "The" if is_bad else "That is no pass: the"
        template = "{text} {lead} {model} model finds that the liquid separates {place}."
        found = Message(template, text=text, lead=lead, model=other["model"], place=other["separation"]["place"])
        return Remark(found, True)
    if other:
        is_incipient = bool(other["separation"].get("incipient"))
        text = Message(
            "{text} The {model} model finds {finding}, with a margin of {margin}.",
            text=text,
            model=other["model"],
            finding="incipient cavitation" if is_incipient else "no separation",
            margin=Amount(other["separation"]["margin_m"], "head"),
        )
        is_bad = is_bad or is_incipient
        if ends_early(other):
            return Remark(Message("{text} That is no pass: a longer run may find worse.", text=text), True)
    if hand.get("waves_could_overturn") and not (other and other["model"] == "elastic"):
        template = "{text} That is no pass: pressure waves, which are left out, could overturn it. Try --model elastic."
        return Remark(Message(template, text=text), True)
    if unrun and not hand["occurs"]:
        template = "{text} That is no pass: this case needs the {model} model, which has not confirmed it."
        return Remark(Message(template, text=text, model=unrun), True)
    return Remark(text, is_bad)


def _other_failures(sheet: Sheet, other: Summary | None) -> Iterator[Remark]:
    """What else stops the hand's numbers from standing: boiling, too little NPSH, an air lock, a rating."""
    answers = [("By hand", sheet.summary)]
    if other:
        answers.append((f"In the {other['model']} model", other))
    for where, summary in answers:
        separation, conditions = summary["separation"], sheet.case.conditions
        lowest = separation["margin_m"] + conditions.separation_head
        if not separation["occurs"] and lowest < conditions.vapour_head - ROUND_OFF:
            yield Remark(f"{where} the liquid boils, though it stays above the stated separation pressure.", True)
        for name, found in summary["components"].items():
            margin = found.get("npsh_margin_m")
            if margin is not None and "npsh_available_min_m" in found:
                margin = found["npsh_available_min_m"] - found["npsh_required_m"]
            if margin is not None and margin < 0:
                short = Amount(-margin, "length")
                yield Remark(
                    Message('{where} "{name}" lacks {short} of NPSH.', where=where, name=name, short=short), True
                )
            if found.get("air_locked"):
                yield Remark(f'{where} "{name}" is air-locked, and delivers nothing.', True)
            if found.get("rating_margin_pa", 0.0) < 0:
                yield Remark(f'{where} "{name}" exceeds its rating.', True)
