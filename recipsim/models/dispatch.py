"""Run a case once, with a named model. Each model is imported only when it is asked for."""

from recipsim.summary import Summary
from recipsim.system.case import Case


def summarise(case: Case, model: str) -> Summary:
    """The summary alone, for a study that needs many and no series."""
    if model == "steady":
        from recipsim.models.steady.model import solve_steady

        return solve_steady(case).summary
    if model == "ideal":
        from recipsim.models.ideal.machine import Machine
        from recipsim.models.ideal.model import solve_ideal

        return solve_ideal(Machine(case), has_series=False).summary
    from recipsim.models.transient.model import TransientRun
    from recipsim.models.transient.start import Start

    run = TransientRun(Start(case, model), is_recorded=False)
    run.march()
    return run.summarise()[0]
