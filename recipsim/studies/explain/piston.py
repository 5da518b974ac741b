"""A reciprocating pump by itself: what it sweeps and delivers, and how its pistons move."""

from collections.abc import Iterator
from math import degrees, isclose
from typing import NamedTuple

from recipsim.hydraulics.basics import circle_area
from recipsim.kernels.crank import SUCTION
from recipsim.models.reciprocating.revolution import revolve
from recipsim.models.reciprocating.stroke import stroke_law
from recipsim.studies.explain.sheet import NOTHING, Sheet
from recipsim.units import kinds
from recipsim.working import measures
from recipsim.working.measures import ANGLE, AREA, FLOW, NUMBER, SHARE, SIZE
from recipsim.working.terms import PI, Symbol, Term, apply, sqrt, total

# A pump with more cylinders than a nonuplex would fill pages with its pistons, so their sum is read.
_MOST_CYLINDERS = 9


class Crank(NamedTuple):
    angular_speed: Symbol
    radius: Symbol
    rod_ratio: Symbol | None


class Drive(NamedTuple):
    """The flow that the pistons sweep on one side, or its rate of change.

    For one cylinder it is an `area` times the piston's `motion`, which a textbook keeps apart.
    """

    motion: Term
    area: Term | None = None

    @property
    def whole(self) -> Term:
        return self.motion if self.area is None else self.area * self.motion

    def over(self, pipe_area: Symbol) -> Term:
        return self.motion / pipe_area if self.area is None else self.area / pipe_area * self.motion


class Piston:
    """Writes the section on its flow as it is made."""

    def __init__(self, sheet: Sheet, name: str) -> None:
        self._sheet, self.name, self.pump = sheet, name, sheet.case.pistons[name]
        pump = self.pump
        self.law, self._revolution = stroke_law(pump), revolve(pump)
        self._crank: Crank | None = None
        sheet.section(f'Flow of "{name}"')
        bore, self.stroke = sheet.key(name, "bore", "D", SIZE), self._stroke()
        self.rpm = sheet.given(name, "speed", "N", measures.RPM, pump.first_speed / kinds.RPM)
        self.area = sheet.step("Area of the piston", "A", AREA, PI * bore**2 / 4, pump.chamber_areas[0])
        self._other_face: Term = self.area
        if pump.acting != "single" and pump.piston_rod:
            rod = sheet.key(name, "piston_rod", "d_r", SIZE)
            formula, solved = PI * (bore**2 - rod**2) / 4, circle_area(pump.bore) - circle_area(pump.piston_rod)
            self._other_face = sheet.step("Area on the side of the rod", "A_r", AREA, formula, solved)
        swept = self._faces() * self.stroke * self.rpm / 60
        self.swept = sheet.step("Swept flow", "Q_th", FLOW, swept, f"{name}.theoretical_flow_m3s")
        self.flow, self.leak = self._delivered()

    def _stroke(self) -> Symbol:
        if self.pump.stroke_setting < 1:
            source = f"{self.pump.stroke_setting:.0%} of its full stroke"
            return self._sheet.given(self.name, "stroke", "S", SIZE, self.pump.stroke, source)
        return self._sheet.key(self.name, "stroke", "S", SIZE)

    def _faces(self) -> Term:
        """The area that draws liquid in, once a turn."""
        faces: Term = self.area
        if self.pump.acting == "double":
            faces = self.area + self._other_face if self.pump.piston_rod else 2 * self.area
        return self._sheet.key(self.name, "cylinders", "n", NUMBER) * faces if self.pump.cylinders > 1 else faces

    def _delivered(self) -> tuple[Symbol, Symbol | None]:
        sheet, name, result = self._sheet, self.name, f"{self.name}.flow_m3s"
        if self.pump.measured_flow:
            flow = sheet.key(name, "measured_flow", "Q", FLOW)
            formula = flow / self.swept
            share = sheet.step("Discharge coefficient", "C_d", SHARE, formula, f"{name}.discharge_coefficient")
        else:
            share = sheet.key(name, "discharge_coefficient", "C_d", SHARE)
            formula = share * self.swept
            # The run sums the flow from samples, which may miss a little of a sharp stroke.
            solved = result if isclose(sheet.found(result), formula.value, rel_tol=1e-5) else self.pump.mean_flow
            flow = sheet.step("Delivered flow", "Q", FLOW, formula, solved)
        if share.value == 1:
            return flow, None
        slip = sheet.step("Slip", "s", SHARE, 1 - share, 1 - self.pump.delivered_share, may_be=f"{name}.slip")
        sheet.assume(
            "Slip is a steady leak back past the pump, so it comes off the flow in the pipes at every instant."
        )
        return flow, sheet.step("Flow that slips", "Q_slip", FLOW, slip * self.swept)

    def crank(self) -> Crank:
        """It is worked out at the first call."""
        if self._crank:
            return self._crank
        sheet, pump, stroke = self._sheet, self.pump, self.stroke
        speed = sheet.step("Angular speed", "ω", measures.ANGULAR_SPEED, 2 * PI * self.rpm / 60, pump.first_speed)
        formula = stroke / 2
        if pump.picks_up_at_speed:
            formula = stroke / (2 * sheet.key(self.name, "stroke_setting", "σ", SHARE))
        radius, ratio = sheet.step("Crank radius", "r", SIZE, formula, pump.crank_radius), None
        if pump.connecting_rod:
            formula = radius / sheet.key(self.name, "connecting_rod", "L", SIZE)
            ratio = sheet.step("Crank over connecting rod", "κ", NUMBER, formula, self.law.rod_ratio)
        self._crank = Crank(speed, radius, ratio)
        return self._crank

    @property
    def has_formulas(self) -> bool:
        return self.law.is_crank and self.pump.cylinders <= _MOST_CYLINDERS

    def flow_at(self, side: int, sample: int, at: str) -> Drive | None:
        """At a sample of the revolution. It is None where nothing is swept on that side."""
        solved = self._revolution.motion.flow[side, sample] * self.pump.first_speed
        return self._drive(side, sample, Symbol(f"q{at}", float(solved), FLOW), order=1)

    def change_at(self, side: int, sample: int, at: str) -> Drive | None:
        solved = self._revolution.motion.flow_change[side, sample] * self.pump.first_speed**2
        return self._drive(side, sample, Symbol(f"q′{at}", float(solved), measures.FLOW_CHANGE), order=2)

    def _drive(self, side: int, sample: int, solved: Symbol, order: int) -> Drive | None:
        """`order` is that of the derivative of the pistons' travel."""
        sheet, name = self._sheet, "Swept flow" if order == 1 else "Rate of change of the swept flow"
        if abs(solved.value) < NOTHING * self.swept.value * self.pump.first_speed ** (order - 1):
            return None
        angle = degrees(self._revolution.angles[sample])
        if not self.has_formulas:
            source = "the sum over all pistons at" if self.law.is_crank else "from the law of the stroke at"
            return Drive(sheet.read(name, solved.name, solved.measure, source, solved.value, Symbol("θ", angle, ANGLE)))
        faces = list(self._open_faces(side, sample))
        if self.pump.cylinders == 1:
            [(_, area, is_added)] = faces
            return Drive(self._motion(Symbol("θ", angle, ANGLE), order, is_reversed=not is_added), area)
        added: list[Term] = []
        less: list[Term] = []
        for cylinder, area, is_added in faces:
            if motion := self._of_one_piston(cylinder, angle, order):
                (added if is_added else less).append(area * motion)
        return Drive(sheet.step(name, solved.name, solved.measure, total(added, less), solved.value))

    def _open_faces(self, side: int, sample: int) -> Iterator[tuple[int, Term, bool]]:
        """Each cylinder that is open to a side, its area, and whether travel from the head end adds to that flow."""
        is_open = self._revolution.motion.sucking[:, sample] == (side == SUCTION)
        for cylinder, (head_end, *others) in enumerate(is_open.reshape(self.pump.cylinders, -1).tolist()):
            if head_end and any(others):
                # On a bucket's downstroke, only its rod displaces anything.
                if self.pump.piston_rod:
                    yield cylinder, self.area - self._other_face, False
            elif head_end:
                yield cylinder, self.area, side == SUCTION
            elif any(others):
                yield cylinder, self._other_face, side != SUCTION

    def _of_one_piston(self, cylinder: int, angle: float, order: int) -> Symbol | None:
        own = (angle - degrees(self.pump.crank_lags[cylinder])) % 360
        slope = self.law.at(own * kinds.ANGLE.units["deg"])[order]
        if abs(slope) < NOTHING * self.law.radius:
            return None
        word, letter, measure = ("Speed", "u", measures.VELOCITY)
        if order == 2:
            word, letter, measure = ("Acceleration", "u′", measures.ACCELERATION)
        number = cylinder + 1
        formula = self._motion(Symbol(f"θ_{number}", own, ANGLE), order)
        name = f"{word} of piston {number}, whose crank is at {own:.4g}°"
        return self._sheet.step(name, f"{letter}_{number}", measure, formula, slope * self.pump.first_speed**order)

    def _motion(self, angle: Symbol, order: int, *, is_reversed: bool = False) -> Term:
        """The speed or the acceleration of a piston, away from the head end or, reversed, towards it."""
        speed, radius, _ = self.crank()
        shape = self._with_the_rod(apply("sin" if order == 1 else "cos", angle), angle, order)
        return (speed if order == 1 else speed**2) * radius * (-shape if is_reversed else shape)

    def _with_the_rod(self, harmonic: Term, angle: Symbol, order: int) -> Term:
        """At a dead centre and at a right angle, the exact formulas are short."""
        ratio, sine, cosine = self.crank().rod_ratio, apply("sin", angle), apply("cos", angle)
        if ratio is None:
            return harmonic
        is_square = isclose(cosine.value, 0, abs_tol=NOTHING)
        upright = 1 - (ratio * sine) ** 2
        if order == 1:
            return harmonic if is_square else harmonic * (1 + ratio * cosine / sqrt(upright))
        if isclose(sine.value, 0, abs_tol=NOTHING):
            return harmonic + ratio
        if is_square:
            return harmonic - ratio / sqrt(1 - ratio**2)
        return harmonic + ratio * (apply("cos", 2 * angle) + ratio**2 * sine**4) / upright**1.5
