"""How exact a run in time must be. One that need only tell whether the liquid separates can be far quicker."""

from typing import NamedTuple


class Accuracy(NamedTuple):
    """Each place at which a run can trade accuracy for time. A real pump is one whose valves open late."""

    # The usual time step is this many times longer for a pump with discs on both sides.
    step_factor_with_discs: int
    # Whether the time step is shortened to follow the steep fronts that valves send into a pipe.
    resolves_fronts: bool
    # The share that a real pump's pipes get of the spans that their waves and friction ask for.
    share_of_spans: float
    # In m. The search for a periodic state weighs a change of head against its swing, or else against this.
    least_scale_of_head: float
    # The change over a cycle at which the state is periodic, unless the case states one. None is the case's default.
    tolerance: float | None
    # For a real pump, the search mixes at most this many cycles at a time, and tries only once more. None is no limit.
    most_cycles_mixed: int | None
    # Whether a pump that does not repeat itself is run until its statistics settle. If not, a small cavity in the
    # cycles that were seen must stand for a large one in those that were not.
    waits_for_statistics: bool
    # Whether the results of a periodic state cover its cycle. One sector shows its lowest heads and its cavities.
    covers_the_cycle: bool
    # The results of a pump that does not repeat itself cover this many cycles.
    irregular_cycles: int
    # Whether the pumps that drift past each other are all run, even once one of them is known to separate.
    goes_on_after_separation: bool


FULL = Accuracy(
    step_factor_with_discs=1,
    resolves_fronts=True,
    share_of_spans=1.0,
    # Without a floor, a line that hardly pulsates would have to repeat to a rounding error.
    least_scale_of_head=1.0,
    tolerance=None,
    most_cycles_mixed=None,
    waits_for_statistics=True,
    covers_the_cycle=True,
    # Enough for a mean, and for a knock that comes only every few revolutions.
    irregular_cycles=8,
    goes_on_after_separation=True,
)

FOR_A_VERDICT = Accuracy(
    # The usual steps are for a smooth diagram. The lowest head comes as a disc opens, when a step is divided anyway.
    step_factor_with_discs=2,
    # Near the limit, gas and cavities round off the troughs of a wave, so they need a coarser grid than its peaks do.
    resolves_fronts=False,
    share_of_spans=0.25,
    # A margin is weighed against the atmosphere, and with this tolerance is good to a few centimetres.
    least_scale_of_head=10.0,
    tolerance=3e-3,
    # A pump that has not settled by then is near a cavity, and its neighbouring speeds tell more than further cycles.
    most_cycles_mixed=7,
    waits_for_statistics=False,
    covers_the_cycle=False,
    # Any cavity counts in an irregular run, so a few cycles show one.
    irregular_cycles=3,
    goes_on_after_separation=False,
)

# A run beside a duty of a review is only weighed against a limit, so its swings need be no better than a part in 300.
BESIDE_A_DUTY = FULL._replace(tolerance=3e-3)
