"""The sheet on which a calculation is written. It takes a step only if its formula gives the solver's value."""

from collections.abc import Mapping
from functools import cached_property, reduce
from itertools import chain, count
from math import isclose
from typing import Any

from recipsim.errors import SolveError
from recipsim.models.network.circuit import Circuit
from recipsim.models.network.operating_point import Operation
from recipsim.summary import Summary
from recipsim.system.case import Case
from recipsim.units.kinds import SCALE_ZERO
from recipsim.units.quantity import Pressure
from recipsim.working import measures
from recipsim.working.measures import HEAD, HEIGHT, PRESSURE, Measure
from recipsim.working.record import Given, Remark, Section, Step
from recipsim.working.terms import Reading, Symbol, Term, summands

# Less than shows in four figures. The solver sums a revolution from samples, which leaves about a tenth of this.
_AGREEMENT = 1e-4
# Of the largest term of a sum. The balance of a network leaves no more than this in a small difference.
_IN_A_DIFFERENCE = 1e-7
# What round-off leaves of a value that is 0, such as the cosine of 90°.
NOTHING = 1e-11


def agrees(formula: Term, value: float) -> bool:
    largest = max(abs(term.value) for term in summands(formula))
    return isclose(formula.value, value, rel_tol=_AGREEMENT, abs_tol=max(_IN_A_DIFFERENCE * largest, NOTHING))


def result_in(summary: Mapping[str, Any], name: str) -> Any:
    """By a name such as `pump.flow_m3s` or `separation.margin_m`. It is None if the summary has no such result."""
    everything = summary["components"] | {"separation": summary["separation"]}
    return reduce(lambda found, key: (found or {}).get(key), name.split("."), everything)


class Sheet:
    """`summary` is the answer of the model whose laws the steps follow, and `state` its balance of the mean flows."""

    def __init__(self, case: Case, circuit: Circuit, state: Operation, summary: Summary) -> None:
        self.case, self.circuit, self.state, self.summary = case, circuit, state, summary
        self.sections: list[Section] = []
        self.assumptions: list[str] = []
        self.findings: list[Remark] = []
        # What the hand fears of pressure waves. Only the elastic model can settle it.
        self.wave_risks: list[str] = []
        # Of the links whose steady flow has been worked out
        self.worked_flows: dict[str, Symbol] = {}
        # Above the datum, of the nodes whose steady head has been worked out
        self.worked_heads: dict[str, Term] = {}
        self._given: dict[tuple[str, str], Given] = {}
        self._named_results: set[str] = set()

    def found(self, result: str) -> Any:
        return result_in(self.summary, result)

    @property
    def checks_separation(self) -> bool:
        """At its mean flow, a piston's margin means nothing."""
        return self.summary["model"] == "ideal" or not self.case.pistons

    def head(self, node: str) -> float:
        return float(self.state.heads[self.circuit.nodes[node]])

    def flow(self, link: str) -> float:
        return float(self.state.flows[self.circuit.links[link]])

    # What is written

    def section(self, title: str) -> None:
        self.sections.append(Section(title, []))

    def remark(self, text: str, *, is_bad: bool = False) -> None:
        self.sections[-1].entries.append(Remark(text, is_bad))

    def conclude(self, text: str, *, is_bad: bool = False) -> None:
        self.findings.append(Remark(text, is_bad))

    def assume(self, text: str) -> None:
        if text not in self.assumptions:
            self.assumptions.append(text)

    def step(
        self,
        name: str,
        symbol: str,
        measure: Measure,
        formula: Term,
        solved: float | str | None = None,
        *,
        otherwise: str = "",
        may_be: str = "",
        note: str = "",
    ) -> Symbol:
        """`solved` is the solver's value, or the name of that result. Without it, the step is only arithmetic.

        A formula that holds only in some cases has an `otherwise`, which says where the value is then read.
        `may_be` names a result that this step is if their values agree, as a corner of the diagram may be a peak.
        """
        result = solved if isinstance(solved, str) else None
        value = formula.value if solved is None else float(self.found(result) if result else solved)
        if not agrees(formula, value):
            if not otherwise:
                raise SolveError(
                    f'the hand formula for "{name}" does not give the value of the {self.summary["model"]} model, '
                    "so it does not hold for this case, and no working is shown."
                )
            formula, note = Reading(otherwise, value), ""
        if may_be and self.found(may_be) is not None and isclose(self.found(may_be), value, rel_tol=1e-9):
            result = may_be
        if result in self._named_results:
            result = None
        elif result:
            self._named_results.add(result)
        answer = Symbol(symbol, value, measure)
        self.sections[-1].entries.append(Step(name, answer, formula, result, note))
        return answer

    def read(
        self, name: str, symbol: str, measure: Measure, source: str, solved: float | str, *at: Symbol, note: str = ""
    ) -> Symbol:
        """A step without a formula. `source` says where the value is from, and leads up to the symbols `at`."""
        value = float(self.found(solved) if isinstance(solved, str) else solved)
        return self.step(name, symbol, measure, Reading(source, value, at), solved, note=note)

    # What is given

    @property
    def all_given(self) -> list[Given]:
        """In the order of the case."""
        places = {owner: place for place, owner in enumerate(("fluid", "site", *self.case.components))}
        return sorted(self._given.values(), key=lambda given: places[given.owner])

    def given(self, owner: str, name: str, symbol: str, measure: Measure, value: float, source: str = "") -> Symbol:
        """A symbol that is taken already, as by another pump, is given a number."""
        if (owner, name) not in self._given:
            taken = {given.symbol.name for given in self._given.values()}
            numbered = (f"{symbol}{',' if '_' in symbol else '_'}{number}" for number in count(2))
            free = next(one for one in chain([symbol], numbered) if one not in taken)
            self._given[owner, name] = Given(owner, name, Symbol(free, float(value), measure), source)
        return self._given[owner, name].symbol

    def key(self, owner: str, key: str, symbol: str, measure: Measure, name: str = "") -> Symbol:
        """A key of a component, as it was stated, estimated, or left at its default."""
        value = getattr(self.case.components[owner], key)
        return self.given(owner, name or key.replace("_", " "), symbol, measure, value, self.source_of(owner, key))

    def source_of(self, owner: str, key: str) -> str:
        part = self.case.components[owner]
        if key in part.assumed:
            return part.assumed[key].rule
        if key in part.model_fields_set:
            return ""
        return "by default" if getattr(part, key) == type(part).model_fields[key].default else "from its other keys"

    def elevation(self, owner: str, symbol: str) -> Symbol:
        return self.key(owner, "elevation", symbol, HEIGHT)

    def of_the_liquid(self, key: str, symbol: str, measure: Measure, value: float) -> Symbol:
        return self.given("fluid", key.replace("_", " "), symbol, measure, value, self._source_in_the_liquid(key))

    def _source_in_the_liquid(self, key: str) -> str:
        fluid = self.case.fluid
        if key in fluid.model_fields_set:
            return ""
        # One that is stated is a quantity, which has kept its text.
        temperature = getattr(fluid.temperature, "text", f"{fluid.temperature - SCALE_ZERO['degC']:.4g} degC")
        return f"of {fluid.name} at {temperature.replace('deg', '°')}"

    @property
    def density(self) -> Symbol:
        return self.of_the_liquid("density", "ρ", measures.DENSITY, self.case.conditions.density)

    @property
    def gravity(self) -> Symbol:
        source = "" if "gravity" in self.case.site.model_fields_set else "standard"
        return self.given("site", "gravity", "g", measures.ACCELERATION, self.case.conditions.gravity, source)

    # The absolute heads, each of which is worked out where it is first needed

    @cached_property
    def atmosphere(self) -> Symbol:
        site, source = self.case.site, ""
        if not site.atmosphere:
            source = f"standard, at {'sea level' if site.altitude is None else 'its altitude'}"
        if site.weather_allowance:
            source = f"{source or 'as stated'}, less the allowance"
        return self._absolute("site", "atmosphere", "atm", self.case.conditions.atmosphere, site.atmosphere, source)

    @cached_property
    def vapour(self) -> Symbol:
        pressure, stated = self.case.conditions.vapour_pressure, self.case.fluid.vapour_pressure
        source = self._source_in_the_liquid("vapour_pressure")
        return self._absolute("fluid", "vapour pressure", "vap", pressure, stated, source)

    @cached_property
    def separation(self) -> Symbol:
        pressure, stated = self.case.conditions.separation_pressure, self.case.fluid.separation_pressure
        if not stated:
            self.assume("The liquid separates at its vapour pressure.")
            return self.vapour
        return self._absolute("fluid", "separation pressure", "sep", pressure, stated, "")

    def _absolute(
        self, owner: str, name: str, tag: str, pascals: float, stated: Pressure | None, source: str
    ) -> Symbol:
        head = pascals / self.case.conditions.specific_weight
        if stated and stated.is_head:
            return self.given(owner, f"{name}, absolute", f"H_{tag}", HEAD, head, source)
        pressure = self.given(owner, f"{name}, absolute", f"p_{tag}", PRESSURE, pascals, source)
        return self.step(f"Head of the {name}", f"H_{tag}", HEAD, pressure / (self.density * self.gravity), head)
