"""Remedies with a relief valve."""

from math import tau

from recipsim.hydraulics.institute import relief_margin
from recipsim.kernels.crank import DELIVERY
from recipsim.messages import Amount, Message, joined
from recipsim.models.transient.start import Start
from recipsim.studies.base.duties import duties_of
from recipsim.studies.review.edits import free_name, with_node
from recipsim.studies.review.relieving import Relieving
from recipsim.studies.review.remedies.ladder import FailingDesign, Ladder, Remedy
from recipsim.studies.review.remedies.lines import widened
from recipsim.studies.review.remedies.spools import spool_words
from recipsim.studies.review.remedies.standard_sizes import (
    NOMINAL_SIZES,
    R10,
    next_preferred,
    preferred,
    rounded_down,
    rounded_up,
)
from recipsim.system.case import Case
from recipsim.system.component import Restriction
from recipsim.system.devices.pipe import Pipe
from recipsim.system.devices.relief_valve import ReliefValve
from recipsim.system.nameplate import ROUNDING
from recipsim.system.paths import reached
from recipsim.system.schedule import highest_value

# Times the least margin. The first leaves room for the uncertain numbers, and the others for a peak that was misjudged.
_MARGINS = (2.0, 3.0, 5.0, 8.0)
# Of the pressure at which it relieves. Each step lowers a setting by this much, for what the pipes add to it.
_LOWER_SETTINGS = (1.0, 0.98, 0.95, 0.9)
# Times the least size. The larger ones are for a duty, or a choice of pumps, that lacks even more.
_MOST_SIZE = 4.0
# Times the widest pipe. An inlet that needs more is too long, and the valve belongs at the pump.
_WIDEST_INLET = 1.3


def relief_valve(failing: FailingDesign) -> Ladder | None:
    """At the pump's outlet, or just past its dampener, so that no valve stands between."""
    case, show, pump = failing.case, failing.show, failing.subject
    flange = case.network.ends[pump].outlet
    link, side = pump, DELIVERY
    if flange in case.vessels and len(onward := set(case.network.links_at[flange]) - {pump}) == 1:
        link = onward.pop()
        side = case.network.ends[link].index(flange)
    joined_to_it = reached(case, [flange], shut=[name for name, part in case.links.items() if part.can_be_shut])
    peaks = [place.value for place in failing.review.places("peak_pressure") if place.component in joined_to_it]
    peak = max(*failing.pressures(flange), *(peak for peak in peaks if peak), 0.0)
    name = free_name(case, "relief")
    pumps = [duty.case.pistons[pump] for duty in duties_of(failing.design) if pump in duty.case.pistons]
    # Anyone can turn a metering pump up to its full stroke.
    swept = (one.displacement / one.stroke_setting * one.highest_share * highest_value(one.speed) for one in pumps)
    flow = next_preferred(R10, max(swept) / tau, show.flow)

    def build(margins: float) -> Remedy:
        keys: dict[str, object] = {
            "type": "relief_valve",
            "set_pressure": show.pressure(_setting(failing, peak, margins)),
            "rated_flow": show.flow(flow),
            "returns_to": _supply(case, pump),
        }
        return _remedy(failing, with_node(case, link, side, name, keys, show), name)

    return Ladder(_MARGINS, build, is_ordered=False)


def _supply(case: Case, pump: str) -> str:
    """The tank that feeds a pump or, if it has none, its own suction."""
    return min(reached(case, [case.network.ends[pump].inlet], upstream=True) & case.tanks.keys(), default=pump)


def _relieving(failing: FailingDesign) -> Relieving:
    """In the duty that failed."""
    return Relieving(Start(failing.line.condition.duty.case if failing.line.condition else failing.case, "rigid"))


def return_to_the_supply(failing: FailingDesign) -> Ladder | None:
    """For a relief valve whose return has no way out."""
    case, pump, relieving = failing.case, failing.subject, _relieving(failing)
    guarding = relieving.protection.guarding(case.network.ends[pump].outlet)
    if not (name := next((valve for valve in guarding if relieving.is_backed_up(pump, valve)), None)):
        return None
    back = _supply(case, pump)
    words, changed = f'Return "{name}" to "{back}".', case.replace({f"{name}.returns_to": back})
    return Ladder([1.0], lambda _step: failing.remedy(f"return {name}", words, changed))


def wider_inlet(failing: FailingDesign) -> Ladder | None:
    """The pipes and fittings that choke a relief valve, in the next nominal sizes up to that of its line."""
    case, show, pump, relieving = failing.case, failing.show, failing.subject, _relieving(failing)
    guarding = relieving.protection.guarding(case.network.ends[pump].outlet)
    if not (name := next((valve for valve in guarding if relieving.is_choked(pump, valve)), None)):
        return None
    links = [link for link in relieving.inlet(pump, name) if isinstance(case.links[link], Pipe | Restriction)]

    def changes(size: float) -> dict[str, object]:
        found: dict[str, object] = {}
        for link in links:
            if isinstance(fitting := case.links[link], Restriction):
                found |= {f"{link}.diameter": show.size(size * 1e-3)} if size * 1e-3 > fitting.diameter else {}
            else:
                found |= widened(failing, link, int(size))
        return found

    def build(size: float) -> Remedy:
        changed = case.replace(changes(size))
        sizes = [
            Message('"{link}" to {bore}', link=link, bore=Amount(_bore(changed, link), "size"))
            for link in links
            if _bore(changed, link) != _bore(case, link)
        ]
        words = Message('In the inlet of "{name}", widen {sizes}.', name=name, sizes=joined(sizes, ", and "))
        return failing.remedy(f"inlet {name}", words, changed)

    widest = _WIDEST_INLET * max(_bore(case, link) for link in (*links, *case.pipes))
    return Ladder([size for size in NOMINAL_SIZES if size * 1e-3 <= widest and changes(size)], build)


def _bore(case: Case, link: str) -> float:
    part = case.links[link]
    return part.diameter if isinstance(part, Restriction) else case.pipes[link].bore


def higher_setting(failing: FailingDesign) -> Ladder | None:
    """Within the ratings of the pipes that it protects."""
    places = failing.review.places("relief_setting")
    return _higher_settings(failing, min((place.limit for place in places if place.limit), default=float("inf")))


def higher_setting_for_stronger_pipes(failing: FailingDesign) -> Ladder | None:
    return _higher_settings(failing, float("inf"))


def _higher_settings(failing: FailingDesign, most: float) -> Ladder | None:
    """A valve that lifts clips the peak, so that a first guess from it may be too low."""
    case, name = failing.case, failing.subject
    if failing.finding.value is None:
        return None
    peak = _set_pressure(case, name) - failing.finding.value
    settings = [_setting(failing, peak, margins) for margins in (1.1, *_MARGINS)]
    return Ladder(sorted({one for one in settings if one <= most}), lambda one: _reset(failing, one), is_ordered=False)


def lower_setting(failing: FailingDesign) -> Ladder | None:
    finding, setting = failing.finding, _set_pressure(failing.case, failing.subject)
    if finding.value is None or not finding.limit or (most := setting - (finding.value - finding.limit)) <= 0:
        return None
    settings = [rounded_down(share * most, failing.show.pressure, 3) for share in _LOWER_SETTINGS]
    return Ladder(settings, lambda one: _reset(failing, one), is_ordered=False)


def larger_relief_valve(failing: FailingDesign) -> Ladder | None:
    """The smallest standard size that adds what the valves of its line lack."""
    case, name, finding = failing.case, failing.subject, failing.finding
    if finding.value is None or finding.limit is None:
        return None
    valve = dict(case.of_type(ReliefValve))[name]
    least = _relieving(failing).capacity(name) + ROUNDING * finding.limit - finding.value

    def build(flow: float) -> Remedy:
        changes: dict[str, object] = dict.fromkeys(valve.model_fields_set & {"diameter", "discharge_coefficient"})
        changes["rated_flow"] = failing.show.flow(flow)
        return _remedy(failing, case.replace({f"{name}.{key}": value for key, value in changes.items()}), name)

    return Ladder(preferred(R10, least, _MOST_SIZE * least, failing.show.flow), build)


def _set_pressure(case: Case, name: str) -> float:
    valve = dict(case.of_type(ReliefValve))[name]
    return case.conditions.head(valve.set_pressure) * case.conditions.specific_weight


def _setting(failing: FailingDesign, peak: float, margins: float) -> float:
    margin = relief_margin(peak, has_pulsation=bool(failing.case.pistons))
    return rounded_up(peak + margins * margin, failing.show.pressure)


def _reset(failing: FailingDesign, setting: float) -> Remedy:
    name = failing.subject
    return _remedy(failing, failing.case.replace({f"{name}.set_pressure": failing.show.pressure(setting)}), name)


def _remedy(failing: FailingDesign, case: Case, name: str) -> Remedy:
    valve = dict(case.of_type(ReliefValve))[name]
    is_resized = valve.rated_flow and valve.rated_flow != getattr(failing.stated.components.get(name), "rated_flow", 0)
    facts = {"name": name, "setting": Amount(_set_pressure(case, name), "pressure")}
    if not is_resized:
        return failing.remedy(f"relief {name}", Message('Set "{name}" to {setting}.', **facts), case)
    facts["flow"] = Amount(valve.rated_flow or 0.0, "flow")
    if failing.is_new(name):
        words = Message(
            'Fit "{name}" ahead of any other valve: a relief valve for {flow}, set to {setting}, that returns to '
            '"{back}".{spool}',
            back=valve.returns_to,
            spool=spool_words(failing, case, name),
            **facts,
        )
    else:
        words = Message('Replace "{name}" by a relief valve for {flow}, set to {setting}.', **facts)
    return failing.remedy(f"relief {name}", words, case)
