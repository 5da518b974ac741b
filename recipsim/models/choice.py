"""Which model runs a case."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from recipsim.errors import InputError, SolveError, suggestion
from recipsim.messages import Message
from recipsim.models.reciprocating.lines import SIDES, follow_line
from recipsim.models.reciprocating.pick_up import struck_pipe
from recipsim.system.case import Case

_MODELS = ("steady", "ideal", "rigid", "elastic")
_NO_WAVES = (
    "The liquid has no bulk modulus, so this is the rigid model, which has no pressure waves. "
    "State fluid.bulk_modulus for the elastic model."
)

Answer = TypeVar("Answer")


class Choice(NamedTuple):
    """The model of a run, and what is to be said of that choice.

    It `replaces_ideal` if only the details of the pump make it the default. It then gives all of the ideal model's
    results too, since programs that name no model count on them.
    """

    model: str
    replaces_ideal: bool = False
    warnings: tuple[str, ...] = ()


def choose(case: Case, asked: str | None) -> Choice:
    if model := asked or case.run.model:
        if model not in _MODELS:
            raise InputError(f'"{model}" is not known. {suggestion(model, _MODELS)}', key="model")
        return Choice(model)
    if case.has_events:
        return Choice("elastic")
    if not case.pistons:
        return Choice("steady")
    model = "elastic" if case.conditions.bulk_modulus else "rigid"
    if reason := beyond_ideal(case):
        warning = f"No model was named, and ideal cannot take {reason}. So this is the {model} model."
        return Choice(model, warnings=(warning,))
    [pump] = case.pistons.values()
    if pump.is_bare:
        return Choice("ideal")
    return Choice(model, replaces_ideal=bool(pump.first_speed), warnings=(_NO_WAVES,) if model == "rigid" else ())


def choose_model(case: Case, asked: str | None) -> str:
    return choose(case, asked).model


def with_chosen_model(
    case: Case, asked: str | None, job: Callable[[Choice], Answer], *, if_unsolved: bool = False
) -> Answer:
    """Do a job. If a model that replaces `ideal` refuses the case, `ideal` answers, and a warning says why.

    With `if_unsolved`, it also does so where that model finds no answer.
    """
    choice = choose(case, asked)
    try:
        return job(choice)
    except (InputError, SolveError) as error:
        if not choice.replaces_ideal or (isinstance(error, SolveError) and not if_unsolved):
            raise
        outcome, cause = "found no answer", error.message
        if isinstance(error, InputError):
            outcome, cause = "refuses the case", error.message_without_file
        warning = Message(
            "This is only the ideal model, with a perfect pump, since the {model} model {outcome}: {cause}",
            model=choice.model,
            outcome=outcome,
            cause=cause,
        )
        try:
            return job(Choice("ideal", warnings=(warning,)))
        except (InputError, SolveError):
            raise error from None


def beyond_ideal(case: Case) -> str:
    """What the case has that the ideal model cannot take."""
    if len(case.pistons) > 1:
        return "several reciprocating pumps"
    for name in case.pistons:
        if struck_pipe(case, name):
            return "lost motion, which sends a pressure wave into the pipes"
        for side, flange in zip(SIDES, case.network.ends[name], strict=True):
            if not case.takes_pulses(end := follow_line(case, flange, name).nodes[-1]):
                return f'a {side} line that reaches no tank or vessel, but "{end}"'
    return ""
