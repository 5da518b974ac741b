"""Which model runs a case."""

from recipsim.errors import InputError, suggestion
from recipsim.system.case import Case

_MODELS = ("steady", "ideal", "rigid", "elastic")


def choose_model(case: Case, asked: str | None) -> str:
    model = asked or case.run.model or _default_model(case)
    if model not in _MODELS:
        raise InputError(f'"{model}" is not known. {suggestion(model, _MODELS)}', key="model")
    return model


def _default_model(case: Case) -> str:
    if case.has_events:
        return "elastic"
    return "ideal" if case.pistons else "steady"
