"""What is lost by leaving out a pump's connecting rod."""

from collections.abc import Iterator
from functools import lru_cache

from recipsim.kernels.crank import SUCTION
from recipsim.models.reciprocating.revolution import revolve
from recipsim.models.reciprocating.stroke import StrokeLaw
from recipsim.system.case import Case
from recipsim.system.devices.reciprocating_pump import ReciprocatingPump
from recipsim.system.nameplate import USUAL_ROD, Acting

# Simple harmonic motion is the textbook's own, so a plain run lets pass the fifth that it takes from one cylinder.
IN_A_RUN = 1.25
# A design is held to its limits, so there a rod that adds a twentieth is worth a warning.
IN_A_DESIGN = 1.05


def missing_rods(case: Case, tolerated: float = IN_A_RUN) -> Iterator[str]:
    """Warnings for the pumps whose acceleration head or vessel a usual rod would raise by more than a factor."""
    for name, pump in case.pistons.items():
        if pump.connecting_rod or pump.motion:
            continue
        head, swing = _rod_factors(pump.acting, pump.crank_lags, pump.piston_rod / pump.bore)
        factors = {"its acceleration head": head} if case.pipes else {}
        factors |= {"the vessel it needs": swing} if case.vessels else {}
        effects = [f"{words} {factor:.2g} times as large" for words, factor in factors.items() if factor > IN_A_DESIGN]
        if max(factors.values(), default=1.0) > tolerated:
            yield (
                f"{name} has no connecting_rod, so its motion is taken as simple harmonic. A usual rod, of "
                f"{USUAL_ROD / 2:g} strokes, makes {' and '.join(effects)}. State {name}.connecting_rod."
            )


def usual_crank(pump: ReciprocatingPump) -> StrokeLaw:
    return StrokeLaw(pump.crank_radius, 1 / USUAL_ROD)


@lru_cache(maxsize=64)
def _rod_factors(acting: Acting, lags: tuple[float, ...], piston_rod: float) -> tuple[float, float]:
    phases = [f"{lag!r} rad" for lag in map(float, lags)]
    pump = ReciprocatingPump(
        bore=1.0, stroke=1.0, speed="1 rpm", acting=acting, cylinders=len(lags), phases=phases, piston_rod=piston_rod
    )
    plain, real = revolve(pump), revolve(pump, usual_crank(pump))
    head = real.motion.flow_change[SUCTION].max() / plain.motion.flow_change[SUCTION].max()
    return float(head), real.volume_swing(SUCTION) / plain.volume_swing(SUCTION)
