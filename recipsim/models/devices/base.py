"""What the models, the results and the views ask of a device. Nothing else tests for its class."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, TypeVar

from recipsim.system.component import Component
from recipsim.system.registry import COMPONENT_TYPES

if TYPE_CHECKING:
    from recipsim.kernels.compiler import Floats
    from recipsim.models.ideal.machine import Cycle, Machine
    from recipsim.models.network.circuit import Circuit
    from recipsim.models.network.operating_point import Operation
    from recipsim.models.network.settings import Setting
    from recipsim.models.transient.rows.assembly import Assembly
    from recipsim.models.transient.rows.plan import Channel
    from recipsim.models.transient.simulation import Simulation
    from recipsim.models.transient.start import Start
    from recipsim.system.case import Case
    from recipsim.units.display import Display

Keys = TypeVar("Keys", bound=Component)
Results = TypeVar("Results")
Model = TypeVar("Model", bound="type[Device[Any, Any]]")
Rows = Iterable[tuple[str, str]]


class Swing(NamedTuple):
    """How a node takes in liquid in a small swing: head per volume, and head per rate of change of flow.

    With a thermal lag, the stiffness is that of a quick swing, and `exponent` times that of a slow one.
    """

    stiffness: float
    inertance: float
    thermal_lag: float = 0.0
    exponent: float = 1.0


class Device(Generic[Keys, Results]):
    """One component of one case. Each method does nothing unless a device says otherwise.

    `found` is the device's own results, which a method named `add_…` adds to. Those that return text return warnings.
    """

    symbol: ClassVar[str] = "device"
    """Its shape in the sketch of the plant, by its name in `views/sketch/shapes.py`."""
    assembly_order: ClassVar[int] = 0
    """A device with a higher number can change the nodes that one with a lower number has joined."""

    def __init__(self, name: str, keys: Keys, case: Case) -> None:
        self.name, self.keys, self.case = name, keys, case

    # In every model

    def add_to_circuit(self, circuit: Circuit) -> None:
        """What it does in steady flow: a fixed head, a demand, a fixed flow or a resistance."""

    def case_warnings(self) -> Iterable[str]:
        """About its keys, whatever the model and the speed."""
        return ()

    def add_duty(self, circuit: Circuit, state: Operation, found: Results) -> Iterable[str]:
        """Its results at the mean flow."""
        return ()

    def check(self, found: Results, model: str) -> Iterable[str]:
        """Judge its finished results."""
        return ()

    def setting(self) -> Setting | None:
        """What it holds from instant to instant, if it is a control valve."""
        return None

    def capacity(self, head: float) -> float:
        """The volume that it takes in for each metre of head, about a steady head."""
        return 0.0

    # In the steady and the ideal model

    def add_steady_results(self, circuit: Circuit, state: Operation, found: Results) -> Iterable[str]:
        return ()

    def add_ideal_results(self, machine: Machine, cycle: Cycle, found: Results) -> dict[str, Floats]:
        """Returns its series through the revolution."""
        return {}

    # In the rigid and the elastic model

    @property
    def holds_head(self) -> bool:
        """Whether its node keeps its head, whatever flows in or out."""
        return False

    def swing(self, head: float) -> Swing | None:
        """For linear acoustics."""
        return None

    def conductance(self, start: Start) -> float:
        """For linear acoustics: the flow that leaves its node for each metre of head."""
        return 0.0

    def add_rows(self, assembly: Assembly) -> None:
        """Give the solver its links and their laws. Its nodes are there already."""

    def longest_steps(self, start: Start) -> Iterable[float]:
        """Time steps that a run must not exceed."""
        return ()

    def event_steps(self, start: Start) -> Iterable[float]:
        """Time steps that resolve its events, as far as the run can afford them."""
        return ()

    def series(self, assembly: Assembly) -> Iterable[tuple[str, Channel]]:
        """What can be recorded, besides its heads and its flow."""
        return ()

    def add_run_results(self, simulation: Simulation, found: Results) -> None:
        """From the sums and extremes of its rows."""

    def finish_run(self, simulation: Simulation, found: Results) -> Iterable[str]:
        """Once the means from before any event are in `found`."""
        return ()

    def assumptions(self, simulation: Simulation) -> Iterable[str]:
        """What a run assumes of it, whatever the speed."""
        return ()

    # In the views

    def headlines(self, found: Results, model: str, show: Display) -> Iterable[tuple[str, bool]]:
        """Sentences for the top of the summary, each with whether it is bad news."""
        return ()

    def title(self, found: Results) -> str:
        return self.name

    def table(self, found: Results, show: Display) -> Rows:
        """Labels and values for the terminal and the report."""
        return ()

    @classmethod
    def caption(cls, keys: Keys, show: Display) -> str:
        """Under its name in the sketch, which is drawn before the plant is a whole case."""
        return keys.type.replace("_", " ")


_MODELS: dict[type, type[Device[Any, Any]]] = {}


def models(keys: type[Component]) -> Callable[[Model], Model]:
    """Register a class as the model of a component. One from outside the package becomes a `type` of case files too."""

    def register(model: Model) -> Model:
        _MODELS[keys] = model
        if hasattr(keys, "type"):
            COMPONENT_TYPES.setdefault(keys.type, keys)
        return model

    return register


def model_of(keys: type[Component]) -> type[Device[Any, Any]]:
    """A built-in model is imported on first use, from the file that has the same name as that of its keys."""
    if keys not in _MODELS:
        for kind in keys.__mro__:
            if kind.__module__.startswith("recipsim.system.devices."):
                import_module(kind.__module__.replace(".system.", ".models."))
        _MODELS[keys] = next(_MODELS[kind] for kind in keys.__mro__ if kind in _MODELS)
    return _MODELS[keys]


def devices_of(case: Case) -> dict[str, Device[Any, Any]]:
    return {name: model_of(type(keys))(name, keys, case) for name, keys in case.components.items()}
