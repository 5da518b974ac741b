"""The working of a case: choose the hand calculations that apply, and set them beside the case's own model."""

import re
from collections.abc import Iterator

from recipsim.errors import InputError, SolveError, located, suggestion
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.messages import Message
from recipsim.models.choice import beyond_ideal, choose_model
from recipsim.models.ideal.machine import Machine
from recipsim.models.network.circuit import build_circuit
from recipsim.models.network.operating_point import operate
from recipsim.models.network.places import Places, first_lowest
from recipsim.models.warnings import ignored_keys, listed
from recipsim.result import Progress, Result
from recipsim.studies.explain.closure import FALL_MARGIN, closures, work_closure
from recipsim.studies.explain.comparison import compare
from recipsim.studies.explain.conclusions import conclusions
from recipsim.studies.explain.conduits import Conduits
from recipsim.studies.explain.gravity import gravity_line, work_gravity_line
from recipsim.studies.explain.reciprocating import work_cycle, work_mean_flow
from recipsim.studies.explain.rotodynamic import work_duty
from recipsim.studies.explain.separation import MARGIN, SPEED_LIMIT, steady_margin
from recipsim.studies.explain.sheet import Sheet
from recipsim.studies.run import run
from recipsim.summary import Summary
from recipsim.system.case import Case
from recipsim.system.preferred_units import display_for
from recipsim.working.record import Estimate, Remark, Step, Working

# Each pump takes some pages, so of more than this the reader must choose one.
_MOST_PUMPS = 4
_ADVISES_A_MODEL = re.compile(r"[Uu]se (--model|the \w+ model)")
_EVERY_CASE = "Heads are of the pumped liquid, and gauge unless they are called absolute. Velocity head is left out."


def explain(
    case: Case | Result | PathLike,
    *,
    model: str | None = None,
    pump: str | None = None,
    units: str = "case",
    progress: Progress | None = None,
) -> Working:
    """The hand calculation of a case, step by step, and how far the answer of its own model lies from that.

    `model` names another model to compare with. Given a result in place of a case, that is compared, and not run again.
    `pump` picks one of several, and `units` are those in which a notebook shows the working.
    """
    subject = case if isinstance(case, Result) else as_case(case)
    if isinstance(subject, Result) and (model or not subject.complete):
        raise InputError("only a finished result can be explained, and only in its own model. Give its case.")
    case = subject.case if isinstance(subject, Result) else subject
    # A wrong unit is refused now, and not when a notebook shows the working.
    display_for(case, units)
    with located(file=case.source):
        compared, pumps = choose_model(case, model), _chosen_pumps(case, pump)
        sheet, estimates = _work_out(case, pumps)
    hand, failures = sheet.summary["model"], []
    answer: Summary | None = subject.summary if isinstance(subject, Result) else None
    if answer is None and compared != hand:
        try:
            answer = run(case, model=model, progress=progress).summary
        except (InputError, SolveError) as error:
            if model:
                raise
            cause = error.message_without_file if isinstance(error, InputError) else error.message
            failures.append(Message("The {model} model has no answer: {cause}", model=compared, cause=cause))
    other = answer if answer and answer["model"] != hand else None
    needed = _needed_model(case)
    has_answered = needed == hand or (other is not None and other["model"] == needed)
    verdicts = conclusions(sheet, pumps, other, "" if has_answered else needed)
    _caution(sheet, verdicts, needed)
    return Working(
        case=case,
        model=hand,
        verdicts=verdicts,
        given=sheet.all_given,
        assumptions=sheet.assumptions,
        sections=sheet.sections,
        comparison=compare(sheet, pumps, estimates, other) if other else None,
        warnings=[*failures, *_warnings(sheet, answer)],
        units=units,
    )


def _needed_model(case: Case) -> str:
    """The case's own. One that is tied to a model without time steps, as a result's may be, may still need more."""
    is_tied = case.run.model in ("steady", "ideal")
    return choose_model(case.replace({"run.model": None}) if is_tied else case, None)


def _warnings(sheet: Sheet, answer: Summary | None) -> Iterator[str]:
    """Those of both models, less those of the hand's that the other has answered."""
    hand, own = sheet.summary["model"], sheet.summary["warnings"]
    # A run in time uses the keys that the hand's model ignores, and so does the working of a closure.
    are_used = closures(sheet.case) or (answer is not None and "solver" in answer)
    answered = set(ignored_keys(sheet.case, hand)) if are_used else set()
    if answer and answer["model"] == "elastic":
        answered |= {text for text in own if _ADVISES_A_MODEL.search(text) and text not in answer["warnings"]}
    yield from (text for text in own if text not in answered)
    if answer is None:
        return
    model = answer["model"]
    for text in answer["warnings"]:
        if text not in own:
            yield text if model == hand else Message("In the {model} model: {text}", model=model, text=text)


def _chosen_pumps(case: Case, pump: str | None) -> list[str]:
    pumps = [*case.pistons, *case.rotodynamic_pumps]
    if pump is None and len(pumps) > _MOST_PUMPS:
        raise InputError(f"this case has {len(pumps)} pumps. Name one of {listed(pumps)}.", key="pump")
    if pump is not None and pump not in pumps:
        remedy = suggestion(pump, pumps) if pumps else "This case has none."
        raise InputError(f'"{pump}" is not a pump. {remedy}', key="pump")
    return [pump] if pump else pumps


def _work_out(case: Case, pumps: list[str]) -> tuple[Sheet, list[Estimate]]:
    resting = [name for name, piston in case.pistons.items() if not piston.first_speed]
    if resting and set(pumps) <= set(resting):
        raise InputError("the working needs a pump that turns. State its running speed.", table=pumps[0], key="speed")
    obstacle = beyond_ideal(case)
    if case.pistons and not obstacle and not resting:
        summary, machine = _hand_summary(case, "ideal"), Machine(case)
        cycle = machine.turn(machine.pump.first_speed)
        sheet = Sheet(case, machine.circuit, cycle.mean, summary)
    else:
        summary, circuit = _hand_summary(case, "steady"), build_circuit(case)
        sheet = Sheet(case, circuit, operate(circuit, circuit.fixed_flows), summary)
    sheet.assume(_EVERY_CASE)
    if case.has_events:
        sheet.assume("Flows and heads are those before any event.")
    conduits = Conduits(sheet)
    for name in pumps:
        if name in case.rotodynamic_pumps:
            work_duty(sheet, conduits, name)
        elif sheet.summary["model"] == "ideal":
            work_cycle(sheet, conduits, machine, cycle)
        elif name not in resting:
            work_mean_flow(sheet, conduits, name, obstacle)
    if line := gravity_line(sheet):
        work_gravity_line(sheet, conduits, *line)
    estimates = [one for closure in closures(case) for one in work_closure(sheet, conduits, closure)]
    if not sheet.sections:
        raise InputError(
            "no hand calculation covers this case: it has no pump, no valve that closes, and no one flow along a "
            "single line between two tanks. Use recipsim run.",
            key="layout",
        )
    if sheet.summary["model"] == "steady" and sheet.checks_separation:
        sheet.section("Separation in steady flow")
        places = Places(case, sheet.circuit)
        steady_margin(sheet, places.all[first_lowest(places.margins(sheet.state.heads))], MARGIN)
    return sheet, estimates


def _hand_summary(case: Case, model: str) -> Summary:
    try:
        return run(case, model=model).summary
    except InputError as error:
        template = "the working follows the {model} model, which refuses this case: {cause}"
        raise InputError(Message(template, model=model, cause=error.message_without_file)) from None


def _caution(sheet: Sheet, verdicts: list[Remark], model: str) -> None:
    """A margin or a speed that is quoted alone must not pass for the last word."""
    notes = {}
    if any(verdict.is_bad for verdict in verdicts):
        margins = [MARGIN, FALL_MARGIN, *(f"{name}.npsh_margin_m" for name in sheet.case.links)]
        notes = dict.fromkeys(margins, "This alone is no pass: see the conclusion.")
    if sheet.summary["model"] == "ideal":
        notes[SPEED_LIMIT] = "A real pump may separate far below this."
        if model in ("rigid", "elastic"):
            notes[SPEED_LIMIT] += f" recipsim separation gives the limit in the {model} model."
    for section in sheet.sections:
        for index, entry in enumerate(section.entries):
            if not isinstance(entry, Step) or entry.symbol.value < 0:
                continue
            if note := notes.get(entry.result or entry.symbol.name):
                section.entries[index] = entry._replace(note=f"{entry.note} {note}".lstrip())
