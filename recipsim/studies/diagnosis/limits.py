"""What a recording could not have shown. A pump is called healthy only if little could hide in it."""

from typing import NamedTuple

from recipsim.errors import in_words
from recipsim.messages import Amount, Message
from recipsim.models.transient.start import Start
from recipsim.studies.diagnosis.analysis import Analysis
from recipsim.studies.diagnosis.rig import BUILD_SPREAD, Build
from recipsim.studies.diagnosis.suspects import LEAST_LOSS, STARVED, Suspect

# Of one cylinder's flow. A valve that loses this much is due to be changed, so it must not be able to hide.
_MOST_HIDDEN = 0.1
# A recorded pressure beyond this factor from the case's means a wrong scale, another duty or a great loss of flow.
_SAME_LOAD = 1.5
# In its spreads. A healthy pump is further from its case than this once in a hundred times.
_FARTHEST_BUILD = 2.6
_PARTS = {
    "compliance": "dead volume and compliance",
    "gas": "traces of gas",
    "suction_spring": "suction valves",
    "delivery_spring": "delivery valves",
}


class Limits(NamedTuple):
    """`hidden_loss` is the most of the pump's flow that a fault of one cylinder could cost unseen.

    With any of `doubts` the pump is not called healthy. What is `unseen` is only named.
    """

    hidden_loss: float
    doubts: list[str]
    unseen: list[str]


def limits_of(analysis: Analysis, start: Start, name: str) -> Limits:
    pump, open_suspects, doubts, unseen = analysis.rig.pump, analysis.search.not_ruled_out(), [], []
    of_chambers = [one for one in open_suspects if one.place]
    hidden = max((one.loss for one in of_chambers), default=LEAST_LOSS / pump.cylinders)
    if blind := {one.place for one in of_chambers if one.loss * pump.cylinders > _MOST_HIDDEN}:
        cylinders = sorted({place.cylinder for place in blind if place})
        where = "one cylinder"
        if analysis.marks_the_crank:
            where = f"cylinder {in_words(cylinders, 'or')}"
        remedy = "A baseline of the healthy pump" if set(analysis.recorded_places) >= blind else "A sensor in a chamber"
        doubts.append(f"A fault in {where} could cost {hidden:.0%} of the flow and not show. {remedy} would show it.")
    if (starved := _most_loss(open_suspects, is_starved=True)) > _MOST_HIDDEN:
        doubts.append(
            f"A starved suction could cost {starved:.0%} of the flow and not show. "
            f'A sensor at "{name}:inlet" would show it.'
        )
    if not 1 / _SAME_LOAD < analysis.load < _SAME_LOAD:
        doubts.append(
            Message(
                "The pump raises the pressure by {recorded} in the recording, but by {stated} in the case. Check the "
                "sensors' scale and the case. If both are right, the pump's flow is not the case's.",
                recorded=Amount(analysis.rig.rise, "head"),
                stated=Amount(analysis.rig.rise / analysis.load, "head"),
            )
        )
    if analysis.chambers and not analysis.faults:
        build = analysis.chambers.likeliest_build(analysis.faults) / BUILD_SPREAD
        if odd := [words for key, words in _PARTS.items() if abs(getattr(Build(*build), key)) > _FARTHEST_BUILD]:
            doubts.append(
                f"The chambers fit only a pump whose {in_words(odd)} are far from the case's. That may be a fault of "
                "every cylinder. State them, or give a baseline."
            )
    others = [other for other, keys in start.case.pistons.items() if other != name and keys.first_speed]
    if others and len(analysis.recorded_places) < len(pump.chamber_places):
        doubts.append(
            f'"{others[0]}" pulses in the same lines, so what they show may be its doing. Stop it, if you can.'
        )
    if (common := _most_loss(open_suspects, is_starved=False)) > _MOST_HIDDEN:
        remedy = "A baseline" if analysis.chambers else "A sensor in a chamber, a baseline or a measured flow"
        doubts.append(
            f"Wear that is alike in every cylinder could cost {common:.0%} of the flow and not show. "
            f"{remedy} would show it."
        )
    if vessels := sorted({f'"{one.vessel}"' for one in open_suspects if one.vessel}):
        unseen.append(f"These sensors do not show whether {in_words(vessels, 'or')} is flat.")
    return Limits(hidden, doubts, unseen)


def _most_loss(suspects: list[Suspect], *, is_starved: bool) -> float:
    """Among the faults of the whole pump."""
    return max((one.loss for one in suspects if not one.place and (one.kind == STARVED) == is_starved), default=0.0)
