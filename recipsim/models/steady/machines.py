"""The pumps and turbines that run steadily, in whichever model."""

from recipsim.errors import SolveError
from recipsim.hydraulics.power import water_power
from recipsim.models.network.circuit import Circuit
from recipsim.models.network.operating_point import Operation
from recipsim.models.rotodynamic.duty import PumpDuty
from recipsim.models.rotodynamic.warnings import pump_warnings
from recipsim.result import Summary
from recipsim.system.case import Case
from recipsim.system.devices.rotodynamic_pump import RotodynamicPump, Turbine


def add_machine_results(case: Case, circuit: Circuit, state: Operation, results: dict[str, Summary]) -> list[str]:
    """Add to the results, and return the warnings."""
    warnings: list[str] = []
    for name, pump in case.of_type(RotodynamicPump):
        duty = PumpDuty(case, circuit, state, name, pump).results()
        results[name] |= duty
        warnings += pump_warnings(case, circuit, state, name, pump, duty)
    for name, turbine in case.of_type(Turbine):
        head = -circuit.rise(circuit.links[name], state.heads)
        water = water_power(turbine.flow, head, density=case.conditions.density, gravity=case.conditions.gravity)
        if head < 0:
            raise SolveError(f'the pipes cannot bring "{name}" its flow: they would need {-head:.3g} m more head.')
        results[name] |= {
            "net_head_m": head,
            "efficiency": float(turbine.efficiency),
            "water_power_w": water,
            "shaft_power_w": water * turbine.efficiency,
        }
    return warnings
