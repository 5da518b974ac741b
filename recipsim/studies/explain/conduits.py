"""The head that a pipe or a valve loses, at any flow."""

from collections import Counter
from collections.abc import Iterable

from recipsim.hydraulics.basics import circle_area
from recipsim.kernels import friction
from recipsim.models.devices.restriction import RestrictionModel
from recipsim.studies.explain.sheet import NOTHING, Sheet
from recipsim.working.measures import AREA, HAZEN_WILLIAMS, HEAD, LENGTH, NUMBER, SIZE, VELOCITY, VISCOSITY
from recipsim.working.terms import PI, Symbol, Term, apply, size_of, sqrt, total


class Conduits:
    """Each link has a tag, which is the subscript of its symbols: `s`, or `s1` and `s2` in a line of several."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._case = sheet, sheet.case
        self.tags: dict[str, str] = {}
        self._counts = Counter[str]()
        self._areas: dict[str, Symbol] = {}
        self._velocities: dict[str, Symbol] = {}
        self.steady_losses: dict[str, Symbol | None] = {}

    def tag(self, links: Iterable[str], letter: str) -> None:
        new = [link for link in links if link not in self.tags]
        for link in new:
            self._counts[letter] += 1
            is_alone = len(new) == self._counts[letter] == 1
            self.tags[link] = letter if is_alone else f"{letter}{self._counts[letter]}"

    def has_a_formula(self, link: str) -> bool:
        """Whether it is a pipe, or an open restriction that keeps its coefficient."""
        circuit = self._sheet.circuit
        if link in self._case.pipes:
            return True
        is_regulating = any(one.link == circuit.links[link] for one in circuit.regulators)
        is_blocked = circuit.is_blocked(circuit.links[link], self._sheet.flow(link))
        return isinstance(circuit.devices[link], RestrictionModel) and not (is_regulating or is_blocked)

    def length(self, pipe: str) -> Symbol:
        return self._sheet.key(pipe, "length", f"l_{self.tags[pipe]}", LENGTH)

    def bore(self, link: str) -> Symbol:
        symbol, pipe = f"d_{self.tags[link]}", self._case.pipes.get(link)
        if pipe and not pipe.diameter:
            return self._sheet.given(link, "bore", symbol, SIZE, pipe.bore, f"of {pipe.nominal_size or pipe.tubing}")
        return self._sheet.key(link, "diameter", symbol, SIZE, "bore")

    def area(self, link: str) -> Symbol:
        if link not in self._areas:
            bore, symbol = self.bore(link), f"a_{self.tags[link]}"
            self._areas[link] = self._sheet.step(
                f'Area of "{link}"', symbol, AREA, PI * bore**2 / 4, circle_area(bore.value)
            )
        return self._areas[link]

    def mean_velocity(self, link: str, flow: Term) -> Symbol:
        if link not in self._velocities:
            self._velocities[link] = self._sheet.step(
                f'Mean velocity in "{link}"',
                f"v_{self.tags[link]}",
                VELOCITY,
                flow / self.area(link),
                may_be=f"{link}.velocity_max_mps",
            )
        return self._velocities[link]

    def steady_loss(self, link: str, flow: Term, solved: float) -> Symbol | None:
        """At the mean flow, worked only once. It is None if the link loses nothing."""
        if link not in self.steady_losses and abs(solved) < NOTHING:
            self.steady_losses[link] = None
        elif link not in self.steady_losses:
            velocity = self.mean_velocity(link, flow) if self.has_a_formula(link) else None
            self.steady_losses[link] = self.loss(link, velocity, solved)
        return self.steady_losses[link]

    def loss(
        self, link: str, velocity: Symbol | None, solved: float, at: str = "", *, is_brief: bool = False
    ) -> Symbol:
        """With the sign of the velocity. A brief one quotes its friction factor, and does not work it out.

        `at` is the crank angle that its symbols bear.
        """
        sheet, name, symbol = self._sheet, f'Loss in "{link}"', f"h_f{self.tags[link]}{at}"
        if velocity is None:
            return sheet.read(name, symbol, HEAD, "from its own law, at this flow", solved)
        pipe, note = self._case.pipes.get(link), ""
        if pipe and self._case.conditions.rheology:
            source = "from the law of a liquid that thins or has a yield stress, at"
            return sheet.read(name, symbol, HEAD, source, solved, velocity)
        square = velocity**2 if velocity.value > 0 else velocity * apply("abs", velocity)
        velocity_head = square / (2 * sheet.gravity)
        if (coefficient := self.fixed_coefficient(link)) is not None:
            formula = coefficient * velocity_head
        elif pipe and pipe.hazen_williams:
            fittings = [k * velocity_head for k in self._fittings(link)]
            wall = self._hazen_williams(link, velocity)
            formula = total([wall, *fittings]) if velocity.value > 0 else total(fittings, [wall])
        else:
            darcy, note = self._darcy_factor(link, velocity, at, is_brief=is_brief)
            formula = self._coefficient(link, darcy) * velocity_head
        return sheet.step(name, symbol, HEAD, formula, solved, note=note)

    def fixed_coefficient(self, link: str) -> Term | None:
        """The velocity heads that it loses, if that number is the same at any flow."""
        sheet, tag, device = self._sheet, self.tags[link], self._sheet.circuit.devices[link]
        if isinstance(device, RestrictionModel) and self.has_a_formula(link):
            is_stated = "k" in device.keys.model_fields_set and device.k == device.keys.k
            source = "" if is_stated else "from its keys, before any event"
            return sheet.given(link, "loss coefficient", f"K_{tag}", NUMBER, device.k, source)
        if not (pipe := self._case.pipes.get(link)):
            return None
        if pipe.fanning is not None:
            return self._coefficient(link, 4 * sheet.key(link, "fanning", f"f_{tag}", NUMBER, "Fanning factor"))
        if pipe.darcy is not None:
            return self._coefficient(link, sheet.key(link, "darcy", f"λ_{tag}", NUMBER, "Darcy factor"))
        return None

    def _coefficient(self, pipe: str, darcy: Term) -> Term:
        return total([darcy * self._friction_length(pipe) / self.bore(pipe), *self._fittings(pipe)])

    def _friction_length(self, pipe: str) -> Term:
        if not self._case.pipes[pipe].equivalent_length:
            return self.length(pipe)
        return self.length(pipe) + self._sheet.key(pipe, "equivalent_length", f"l_e{self.tags[pipe]}", LENGTH)

    def _fittings(self, name: str) -> list[Symbol]:
        pipe = self._case.pipes[name]
        if not pipe.loss_coefficient:
            return []
        counted = [f"{count} × {fitting.replace('_', ' ')}" for fitting, count in (pipe.fittings or {}).items()]
        source = ", ".join([*counted, "and its k"] if counted and pipe.k else counted)
        return [self._sheet.given(name, "fittings", f"K_{self.tags[name]}", NUMBER, pipe.loss_coefficient, source)]

    def _hazen_williams(self, pipe: str, velocity: Symbol) -> Term:
        sheet, name = self._sheet, "Hazen–Williams constant"
        constant = sheet.given("fluid", name, "k_HW", HAZEN_WILLIAMS, friction.HAZEN_WILLIAMS_CONSTANT, "for water")
        smoothness = sheet.key(pipe, "hazen_williams", f"C_{self.tags[pipe]}", NUMBER, "Hazen–Williams coefficient")
        carried = (size_of(velocity) * self.area(pipe) / smoothness) ** friction.HAZEN_WILLIAMS_POWER
        return constant * self._friction_length(pipe) * carried / self.bore(pipe) ** friction.HAZEN_WILLIAMS_BORE_POWER

    def _darcy_factor(self, pipe: str, velocity: Symbol, at: str, *, is_brief: bool) -> tuple[Symbol, str]:
        """With a note for the step that uses it."""
        sheet, tag, bore = self._sheet, self.tags[pipe], self.bore(pipe)
        wall = sheet.circuit.resistances[sheet.circuit.links[pipe]]
        number = float(abs(velocity.value) * self.area(pipe).value * wall["reynolds_per_flow"])
        darcy = Symbol(f"λ_{tag}{at}", friction.darcy_factor(number, wall["relative_roughness"])[0], NUMBER)
        viscosity = sheet.of_the_liquid("viscosity", "μ", VISCOSITY, self._case.conditions.viscosity)
        is_smooth = bool(self._case.pipes[pipe].blasius)
        roughness = None if is_smooth else sheet.key(pipe, "roughness", f"ε_{tag}", SIZE)
        if is_brief:
            return darcy, f"The Darcy factor is that of this flow's Reynolds number, {number:.0f}."
        formula = sheet.density * size_of(velocity) * bore / viscosity
        reynolds = sheet.step(f'Reynolds number in "{pipe}"', f"Re_{tag}{at}", NUMBER, formula, number)
        if number <= friction.LAMINAR_LIMIT:
            formula, note = 64 / reynolds, "The flow is laminar."
        elif roughness:
            inner = roughness / (3.7 * bore) + 2.51 / (reynolds * sqrt(darcy))
            formula = 1 / (2 * apply("log10", inner)) ** 2
            note = "Colebrook's law. Put each answer in again until it repeats: this is the last round."
        else:
            formula, note = 0.3164 / reynolds**0.25, "Blasius's law of a smooth pipe."
        between = "between the laminar and the turbulent law, in the critical zone"
        otherwise = between if friction.LAMINAR_LIMIT < number < friction.TURBULENT_LIMIT else ""
        name = f'Darcy factor of "{pipe}"'
        return sheet.step(name, darcy.name, NUMBER, formula, darcy.value, otherwise=otherwise, note=note), ""
