"""Which reciprocating pumps keep a known phase to each other."""

from collections.abc import Iterator
from math import isclose

from recipsim.system.case import Case


def locked_groups(case: Case) -> list[list[str]]:
    """Pumps of one speed that state a `crank_offset` turn together, with one that states none as their zero.

    Any other pump drifts through every phase, and is a group of its own.
    """
    pumps = case.pistons
    groups: list[list[str]] = []
    for name in sorted(pumps, key=lambda name: pumps[name].crank_offset is None):
        mates = (
            group
            for group in groups
            if isclose(pumps[group[0]].first_speed, pumps[name].first_speed)
            and all(pumps[mate].crank_offset is not None for mate in group)
        )
        if group := next(mates, None):
            group.append(name)
        else:
            groups.append([name])
    return groups


def assumed_phases(case: Case) -> Iterator[str]:
    if len(groups := locked_groups(case)) > 1:
        names = [group[-1] for group in groups]
        yield (
            f"This run assumes one phase between the cranks of {', '.join(names[:-1])} and {names[-1]}. Separate "
            "drives drift through every phase, and another may be far worse: separation, pulsation and size take "
            "the worst. If one shaft locks them, state crank_offset."
        )
