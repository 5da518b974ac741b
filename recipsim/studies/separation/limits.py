"""The answer of a search over speed, whichever model gave it."""

from recipsim.models.reciprocating.lines import SIDES
from recipsim.result import Summary

NOWHERE = dict.fromkeys(("component", "place", "stroke", "crank_angle_deg"))
# No pump holds its speed more closely.
_NARROWEST_BAND = 1.005

Band = list[float | None]


def speed_limit(sides: dict[str, Summary], bands: list[Band], own_rpm: float, top: float, own: Summary) -> Summary:
    limited = [limit for limit in sides.values() if limit["max_speed_rpm"] is not None]
    first = min(limited, key=lambda limit: limit["max_speed_rpm"], default=sides[SIDES[0]])
    bands = [[slow, fast] for slow, fast in bands if fast is None or fast > _NARROWEST_BAND * (slow or 0.0)]
    if first["max_speed_rpm"]:
        bands[0][1] = first["max_speed_rpm"]
    return first | {
        "verdict": _verdict(bands),
        **dict.fromkeys(("incipient_speed_rpm", "flow_loss_speed_rpm", "flow_loss_cause")),
        "speed_rpm": own_rpm,
        "at_speed": own,
        "searched_to_rpm": top,
        "safe_bands_rpm": bands,
        "sides": sides,
    }


def at_speed_of(rpm: float, warning: str) -> str:
    return f"At {rpm:.4g} rpm, {warning[0].lower()}{warning[1:]}"


def _verdict(bands: list[Band]) -> str:
    if not bands:
        return "always"
    if bands[0][0] != 0:
        return "when slow"
    return "never" if bands[0][1] is None else "when fast"
