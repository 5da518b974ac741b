"""A review, in sentences and in tables. One that an earlier release stored lacks some keys."""

from collections.abc import Iterator

from rich.table import Table
from rich.text import Text

from recipsim.errors import in_words
from recipsim.result import Result
from recipsim.summary import Check, CheckStudy, MendedCase
from recipsim.units.display import DEGREES, PERCENT, RPM, Display, HeadUnit, Unit
from recipsim.views.terminal.tables import facts, words_grid

BLOCKS = "not checked: BLOCKS"
_STYLES = {"pass": "green", "fail": "bold red", BLOCKS: "bold magenta", "not checked": "yellow"}
# More duties or keys than this are counted, and not named.
_MOST_NAMED = 6


def review_in(result: Result) -> CheckStudy | None:
    study: CheckStudy | None = result.summary.get("study")
    return study if study and study["kind"] == "check" else None


def review_verdicts(study: CheckStudy) -> Iterator[tuple[str, bool]]:
    checks, at = study["checks"], f" {speeds_of(study)}".rstrip()
    failed = [one for one in checks if one["verdict"] == "fail"]
    left = [one for one in checks if one["verdict"] == "not checked"]
    if failed:
        names = {one["name"] for one in failed}
        unsure = [one for one in left if one["blocks"] and one["name"] not in names]
        # A cavity leaves nearly every line unsure, and to name them all would hide the cause.
        also = f" It is not sure of {names_of(unsure)} either." if unsure and "separation" not in names else ""
        yield f"The review FAILS{at}, on {names_of(failed)}.{also}", True
    elif not study["passes"]:
        yield f"The review cannot pass{at}: it is not sure of {names_of([one for one in left if one['blocks']])}.", True
    elif left:
        yield f"The review passes{at}. The case states too little for it to judge {names_of(left)}.", False
    else:
        yield f"The review passes{at}.", False


def speeds_of(study: CheckStudy) -> str:
    speeds = study["speeds_rpm"]
    if len(speeds) > 1:
        return f"from {RPM.number(speeds[0])} to {RPM(speeds[-1])}"
    return f"at {RPM(speeds[0])}" if speeds else ""


def names_of(checks: list[Check]) -> str:
    return in_words(dict.fromkeys(one["name"] for one in checks))


def verdict_of(check: Check) -> str:
    """A line that stops a pass must not read as one that the review can do without."""
    return BLOCKS if check["verdict"] == "not checked" and check["blocks"] else check["verdict"]


def stops_a_pass(check: Check) -> bool:
    return verdict_of(check) in ("fail", BLOCKS)


def title_of(check: Check) -> str:
    is_of_a_side = check["name"] == "pulsation" and check["subject"]
    return f"{check['subject']} pulsation" if is_of_a_side else check["name"]


def label_of(check: Check) -> str:
    place = check["component"] or (None if check["name"] in ("pulsation", "peak pressure") else check["subject"])
    return f"{title_of(check)}, {place}" if place else title_of(check)


def unit_of(check: Check, show: Display) -> Unit | HeadUnit:
    units: dict[str, Unit | HeadUnit] = {
        "head": show.head,
        "length": show.height,
        "pressure": show.pressure,
        "share": PERCENT,
        "angle": DEGREES,
        "velocity": show.velocity,
        "flow": show.flow,
        "force": show.force,
    }
    return units.get(check["quantity"]) or show.power_for(check["value"] or 0.0)


def value_of(check: Check, show: Display) -> str:
    """A cavity holds the margin to separation at 0, which would read as no failure."""
    is_a_cavity = check["name"] == "separation" and check["verdict"] == "fail" and (check["value"] or 0.0) >= 0
    return "a cavity" if is_a_cavity else unit_of(check, show)(check["value"], 3)


def limit_of(check: Check, show: Display) -> str:
    if check["limit"] is None:
        return "–"
    return f"{'≥' if check['is_least'] else '≤'} {unit_of(check, show)(check['limit'], 3)}"


def review_tables(study: CheckStudy, show: Display) -> Iterator[Table]:
    yield _checks_table(study, show)
    notes: dict[str, list[Check]] = {}
    for check in study["checks"]:
        notes.setdefault(show.words(check["note"]), []).append(check)
    if rows := [(names_of(checks), note) for note, checks in notes.items() if note]:
        yield facts("Notes", rows)
    if rows := envelope_facts(study):
        yield facts("Envelope", rows)
    if mended := study["mended"]:
        yield facts("Remedies", list(_remedies(study["checks"], mended, show)))
        changes = [[f"  {one['key']}", one["before"] or "–", one["after"] or "–"] for one in mended.get("listed", [])]
        if changes:
            yield words_grid(["Changed key", "Before", "After"], [[*map(Text, row)] for row in changes])
    elif study.get("has_sought_remedies") and not study["passes"]:
        why = "None was found. A remedy cannot supply a number that is missing, or change a key that has a range."
        yield facts("Remedies", [("", why)])


def _checks_table(study: CheckStudy, show: Display) -> Table:
    has_duties, rows = has_several_duties(study), []
    for check in study["checks"]:
        cells = [Text(f"  {label_of(check)}"), Text(value_of(check, show)), Text(limit_of(check, show))]
        cells.append(Text(verdict_of(check), _STYLES[verdict_of(check)]))
        if has_duties:
            cells.append(Text(duty_of(check)))
        rows.append([*cells, Text("" if check["limit"] is None else show.words(check["source"]))])
    heads = ["Check", "Value", "Limit", "Verdict", *(["Worst duty"] if has_duties else []), "The limit's source"]
    return words_grid(heads, rows)


def has_several_duties(study: CheckStudy) -> bool:
    return len(study.get("duties", study["speeds_rpm"])) > 1


def duty_of(check: Check) -> str:
    if check["value"] is None:
        return ""
    if "duty" not in check:
        return RPM(check["speed_rpm"])
    return check["duty"] or "as stated"


def envelope_facts(study: CheckStudy) -> list[tuple[str, str]]:
    duties, keys, rows = study.get("duties", []), study.get("uncertain_keys", []), []
    if len(duties) > 1:
        rows.append(("duties", _named(duties, "; ")))
    if keys:
        rows.append(("uncertain", _named(keys, ", ")))
    return rows


def _named(items: list[str], separator: str) -> str:
    named = separator.join(items[:_MOST_NAMED])
    return f"{named}{separator}and {len(items) - _MOST_NAMED} more" if len(items) > _MOST_NAMED else named


def _remedies(checks: list[Check], mended: MendedCase, show: Display) -> Iterator[tuple[str, str]]:
    for number, words in enumerate(mended["remedies"], start=1):
        cured = [one for one in checks if one["remedy"] == words and one["mended_value"] is not None]
        proof = "; ".join(f"{title_of(one)} {unit_of(one, show)(one['mended_value'], 3)}" for one in cured)
        yield f"{number}.", f"{show.words(words)} Simulated: {proof}." if proof else show.words(words)
    yield "", f"With {'all of these' if len(mended['remedies']) > 1 else 'this'}, {mended_outcome(mended)}"


def mended_outcome(mended: MendedCase) -> str:
    left = [one for one in mended["checks"] if stops_a_pass(one)]
    return f"the review still does not pass, on {names_of(left)}." if left else "the review passes."
