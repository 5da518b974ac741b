"""The keys of each table as named, typed arguments, for editors, type checkers and `help`.

`make tables` writes this file from the tables' fields. Change those, and not this.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal

from recipsim.system.arguments import Amount, Amounts, Column, Keys, Pairs, read_by_table

if TYPE_CHECKING:
    from recipsim.system.controls import Controller, Trigger
    from recipsim.system.curve import Curve
    from recipsim.system.devices.junction import Emitter
    from recipsim.system.devices.reciprocating_pump import Motor, PumpValve
    from recipsim.system.devices.rotodynamic_pump import Impeller, Quadrants, Rated
    from recipsim.system.faults import Fault


class AccumulatorKeys:
    @read_by_table
    def __init__(
        self,
        *,
        ram: Amount,
        mass: Amount,
        elevation: Amount | None = None,
        friction: Amount | None = None,
        travel: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        ram: The diameter of its ram. Usual unit: mm.
        mass: The mass that the ram carries, which sets the steady head. Usual unit: kg.
        elevation: Its height above the datum, by default 0. Usual unit: m.
        friction: The force of friction in its packing. Usual unit: N. Default: '0 N'.
        travel: The whole travel of the ram, which starts halfway. Without it there is no end stop. Usual unit: m.
        """


class AirValveKeys:
    @read_by_table
    def __init__(
        self,
        *,
        elevation: Amount | None = None,
        inlet_diameter: Amount | None = None,
        outlet_diameter: Amount | None = None,
        discharge_coefficient: Amount | None = None,
        inflow: Pairs | None = None,
        outflow: Pairs | None = None,
    ) -> None:
        """A key that is None is not stated.

        elevation: Its height above the datum, by default 0. Usual unit: m.
        inlet_diameter: The bore through which air enters. Give this or `inflow`. Usual unit: mm.
        outlet_diameter: The bore through which air leaves. Give this or `outflow`. Usual unit: mm.
        discharge_coefficient: The discharge coefficient of both. Default: 0.6.
        inflow: The maker's curve: pairs of the pressure below the atmosphere's and the flow of free air.
        outflow: The same, for the pressure above the atmosphere's.
        """


class AnechoicEndKeys:
    @read_by_table
    def __init__(
        self,
        *,
        elevation: Amount | None = None,
        pressure: Amount | None = None,
        demand: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        elevation: Its height above the datum, by default 0. Usual unit: m.
        pressure: Its steady gauge pressure. Give this or `demand`. Usual unit: bar.
        demand: The steady flow that leaves through it. It is negative for a supply. Usual unit: L/s.
        """


class RotodynamicPumpKeys:
    @read_by_table
    def __init__(
        self,
        *,
        elevation: Amount | None = None,
        triggers: Trigger | Keys | Sequence[Trigger | Keys] | None = None,
        control: Controller | Keys | None = None,
        standby: bool | None = None,
        curve: Curve | Keys | Sequence[Curve | Keys] | None = None,
        impeller: Impeller | Keys | None = None,
        rated: Rated | Keys | None = None,
        flow: Amount | None = None,
        quadrants: Quadrants | Keys | None = None,
        speed: Amount | Pairs | None = None,
        diameter: Amount | None = None,
        blade_angle: Amount | None = None,
        size_ratio: Amount | None = None,
        trim_law: Literal["hydraulic_institute", "textbook"] | None = None,
        stages: int | None = None,
        eyes: int | None = None,
        check_valve: bool | None = None,
        efficiency: Amount | None = None,
        npsh_required: Amount | None = None,
        critical_thoma: Amount | None = None,
        npsh_allowance: Amount | None = None,
        drive_efficiency: Amount | None = None,
        motor_efficiency: Amount | None = None,
        safety_factor: Amount | None = None,
        hours_per_day: Amount | None = None,
        price_per_kwh: Amount | None = None,
        inertia: Amount | None = None,
        trip: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        elevation: Its height above the datum. Usual unit: m. Default: '0 m'.
        triggers: What it does when a head, a level or a flow passes a limit: one table, or a list.
        control: A PI controller that moves it.
        standby: Whether it stands still until a trigger starts it. Default: False.
        curve: Its test points, or a list of such tables. Give one of `curve`, `impeller`, `rated` and `flow`.
        impeller: Its geometry, from which its curve is found.
        rated: Its best point, through which the built-in curve of the nearest specific speed is laid.
        flow: A fixed flow, for which the head is found. Usual unit: L/s.
        quadrants: Its head and torque in all four quadrants, in place of the built-in ones.
        speed: Its speed, by default that of its curve. The curve must then state its own. Usual unit: rpm.
        diameter: The diameter of its impeller, by default that of its curve. Usual unit: mm.
        blade_angle: The angle of its blades, by default that of its curve. Usual unit: deg.
        size_ratio: Its size over that of the similar pump which its `curve`, `rated` point or `impeller` describes.
            Default: 1.0.
        trim_law: `hydraulic_institute` takes Q ∝ D, and `textbook` Q ∝ D². In both, H ∝ D². Default:
            'hydraulic_institute'.
        stages: The number of stages. The curve is that of one. Default: 1.
        eyes: Two eyes halve the flow in the specific speed. Default: 1.
        check_valve: Whether a check valve stops reverse flow. Default: True.
        efficiency: Its efficiency, where the curve gives none.
        npsh_required: Where the curve gives none. It holds at the curve's speed, and scales with the square of speed.
            Usual unit: m.
        critical_thoma: The NPSH required over the head of a stage, in place of `npsh_required`.
        npsh_allowance: A smaller NPSH margin than this gets a warning. Usual unit: m. Default: '0.5 m'.
        drive_efficiency: The efficiency of a belt or gearbox between motor and pump. Default: 1.0.
        motor_efficiency: The efficiency of its motor, which gives the motor's input and the energy.
        safety_factor: The motor's rating over the power that it must give. Default: 1.15.
        hours_per_day: The hours that it runs each day, for energy and cost. Default: 24.0.
        price_per_kwh: The price of energy, in any currency.
        inertia: The moment of inertia of pump and motor together: WR², not GD². Usual unit: kg*m^2.
        trip: The time at which its power fails. Usual unit: s.
        """


class BackPressureValveKeys:
    @read_by_table
    def __init__(
        self,
        *,
        set_pressure: Amount,
        elevation: Amount | None = None,
        rated_flow: Amount | None = None,
        overpressure: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        set_pressure: The gauge pressure at its inlet at which it starts to open. Usual unit: bar.
        elevation: Its height above the datum. Usual unit: m. Default: '0 m'.
        rated_flow: The flow that it is made for. Without it, the valve holds its set pressure at any flow. Usual unit:
            L/s.
        overpressure: The share of the set pressure by which its inlet rises at that flow. Default: 0.1.
        """


class CheckValveKeys:
    @read_by_table
    def __init__(
        self,
        *,
        diameter: Amount,
        elevation: Amount | None = None,
        k: Amount | None = None,
        closing_time: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        diameter: Its bore, in which its velocity head is taken. Usual unit: mm.
        elevation: Its height above the datum. Usual unit: m. Default: '0 m'.
        k: The velocity heads that it loses when open. Default: 0.0.
        closing_time: The time over which its area falls to nothing, once the flow has reversed. Usual unit: s. Default:
            '0 s'.
        """


class ControllerKeys:
    @read_by_table
    def __init__(
        self,
        *,
        holds: str,
        at: Amount,
        band: Amount,
        integral_time: Amount | None = None,
        lag: Amount | None = None,
        raises: bool | None = None,
        lowest: Amount | None = None,
        highest: Amount | None = None,
        stroke_time: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        holds: What it holds, as `NAME.QUANTITY`.
        at: Its set point.
        band: Its proportional band: the error that moves the output by 100 %.
        integral_time: The time in which a steady error moves the output by as much again. Without it, the control is
            proportional. Usual unit: s.
        lag: The time constant of its sensor. Usual unit: s. Default: '0.1 s'.
        raises: Whether more output raises the value. By default it does, but for a head before the pump or valve.
        lowest: The least output: an opening, or a share of the pump's speed. Default: 0.0.
        highest: The greatest output. Default: 1.0.
        stroke_time: The least time in which the output can move by 100 %. Usual unit: s.
        """


class CurveKeys:
    @read_by_table
    def __init__(
        self,
        *,
        flow: Column,
        head: Column,
        efficiency: Column | None = None,
        power: Column | None = None,
        npsh_required: Column | None = None,
        speed: Amount | None = None,
        diameter: Amount | None = None,
        blade_angle: Amount | None = None,
        fit: Literal["smooth", "parabola", "square", "power", "lines"] | None = None,
        density: Amount | None = None,
        inlet_diameter: Amount | None = None,
        outlet_diameter: Amount | None = None,
        gauge_height: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        flow: The tested flows, in any order. A `file` can take the place of all the lists.
        head: The head at each flow. In this and the other lists, `""` is a value that is not known.
        efficiency: The efficiency at each flow.
        power: The shaft power at each flow.
        npsh_required: The NPSH required at each flow.
        speed: The speed of the test. Usual unit: rpm.
        diameter: The diameter of the tested impeller. Usual unit: mm.
        blade_angle: The blade angle of the test. Usual unit: deg.
        fit: `smooth` or `lines` through the points, `parabola` or `square` (a + cQ²) by least squares, `power` (A −
            BQᶜ). Default: 'smooth'.
        density: Of the test liquid: by default 1000 kg/m³ for a curve in head, and the pumped liquid's for one in
            pressure. Usual unit: kg/m^3.
        inlet_diameter: The bore at the inlet gauge, if `head` is only the difference of two gauges. Usual unit: mm.
        outlet_diameter: The bore at the outlet gauge. Usual unit: mm.
        gauge_height: The height of the outlet gauge above the inlet gauge. Usual unit: m. Default: '0 m'.
        """


class EmitterKeys:
    @read_by_table
    def __init__(
        self,
        *,
        flow: Amount,
        pressure: Amount,
        exponent: Amount | None = None,
        backflow: bool | None = None,
    ) -> None:
        """A key that is None is not stated.

        flow: What it passes at its `pressure`. Usual unit: L/s.
        pressure: The pressure above the atmosphere's at which it passes that. Usual unit: m.
        exponent: The power of the pressure. It is 0.5 for a fixed opening. Default: 0.5.
        backflow: Whether it draws liquid in below atmospheric pressure, as EPANET's do. Default: False.
        """


class FaultKeys:
    @read_by_table
    def __init__(
        self,
        *,
        kind: Literal["suction_leak", "delivery_leak", "piston_leak", "gas", "late_suction_valve", "late_delivery_valve"],
        cylinder: int | None = None,
        end: Literal["head", "crank"] | None = None,
        area: Amount | None = None,
        volume: Amount | None = None,
        lag: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        kind: `suction_leak`, `delivery_leak`, `piston_leak`, `gas`, `late_suction_valve` or `late_delivery_valve`.
        cylinder: The cylinder that has it, from 1. Default: 1.
        end: `head`, or `crank` for that end of a double-acting cylinder. Default: 'head'.
        area: The effective area of a leak. Usual unit: mm^2.
        volume: The volume that trapped gas would have at atmospheric pressure. Usual unit: mL.
        lag: The crank angle past its dead centre until which a late valve stays open. Usual unit: deg.
        """


class FluidKeys:
    @read_by_table
    def __init__(
        self,
        *,
        name: str | None = None,
        temperature: Amount | None = None,
        density: Amount | None = None,
        viscosity: Amount | None = None,
        yield_stress: Amount | None = None,
        consistency: Amount | None = None,
        flow_index: Amount | None = None,
        vapour_pressure: Amount | None = None,
        separation_pressure: Amount | None = None,
        bulk_modulus: Amount | None = None,
        acceleration_factor: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        name: Any that CoolProp knows, such as `CO2`. Another must state `density`, `viscosity` and `vapour_pressure`.
            Default: 'water'.
        temperature: Sets the properties of a named liquid. Water is known from 0 to 350 °C. Usual unit: degC. Default:
            '20 degC'.
        density: By default that of the named liquid. Usual unit: kg/m^3.
        viscosity: Dynamic (`"1 cP"`) or kinematic (`"1 cSt"`). By default that of the named liquid. Usual unit: Pa*s.
        yield_stress: Of a mud or a slurry, as `"10 Pa"` or `"20 lbf/100ft2"`. Its `viscosity` is then the plastic
            viscosity. Usual unit: Pa.
        consistency: K in τ = τy + K·γⁿ, as a bare number in Pa·sⁿ. With `flow_index`, it takes the place of
            `viscosity`.
        flow_index: The n of that law, from 0.1 to 1.5. Below 1, the liquid thins as it is sheared.
        vapour_pressure: Absolute. By default that of the named liquid. Usual unit: bar.
        separation_pressure: Absolute, by default the vapour pressure. It is about `"2.4 m"` for cold water with its
            dissolved air. Usual unit: bar.
        bulk_modulus: For wave speeds and compressible chambers. Stated, it is constant; a named liquid's rises with
            pressure. Usual unit: GPa.
        acceleration_factor: The Hydraulic Institute's K: 1.4 for deaerated water, 1.5 for water, 2 for hydrocarbons,
            2.5 for hot oil. Default: 1.5.
        """


class ImpellerKeys:
    @read_by_table
    def __init__(
        self,
        *,
        speed: Amount,
        diameter: Amount,
        blade_angle: Amount,
        width: Amount | None = None,
        hub_diameter: Amount | None = None,
        inlet_diameter: Amount | None = None,
        inlet_width: Amount | None = None,
        blockage: Amount | None = None,
        slip_factor: Amount | None = None,
        friction_loss: Amount | None = None,
        shock_loss: Amount | None = None,
        shockless_flow: Amount | None = None,
        mechanical_efficiency: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        speed: The speed at which this geometry is described. Usual unit: rpm.
        diameter: Its outlet diameter. Usual unit: mm.
        blade_angle: The outlet angle of its blades, from the tangent. Usual unit: deg.
        width: The outlet width of a radial impeller. Give this or `hub_diameter`. Usual unit: mm.
        hub_diameter: The diameter of the hub of an axial impeller. Usual unit: mm.
        inlet_diameter: The diameter at which the blades of a radial impeller begin. It gives the inlet triangle. Usual
            unit: mm.
        inlet_width: The width there. By default the flow velocity is that of the outlet. Usual unit: mm.
        blockage: The share of the flow area that the blades take. Default: 0.0.
        slip_factor: The share of the Euler head that the liquid receives. Default: 1.0.
        friction_loss: C₁ in the loss C₁Q². Usual unit: s^2/m^5. Default: '0 s^2/m^5'.
        shock_loss: C₂ in the loss C₂(Q − Qn)². Usual unit: s^2/m^5. Default: '0 s^2/m^5'.
        shockless_flow: Qn, the flow at which there is no shock loss. Usual unit: L/s.
        mechanical_efficiency: With leakage and disc friction. It gives the shaft power.
        """


class JunctionKeys:
    @read_by_table
    def __init__(
        self,
        *,
        elevation: Amount | None = None,
        demand: Amount | Pairs | None = None,
        required_pressure: Amount | None = None,
        least_pressure: Amount | None = None,
        demand_exponent: Amount | None = None,
        emitter: Emitter | Keys | Sequence[Emitter | Keys] | None = None,
        burst: Amount | Pairs | None = None,
    ) -> None:
        """A key that is None is not stated.

        elevation: Its height above the datum, by default 0. Usual unit: m.
        demand: A flow that is drawn off. It is negative for a supply. Usual unit: L/s. Default: '0 L/s'.
        required_pressure: The gauge pressure below which the demand is not met in full. Without it, the demand is met
            at any pressure. Usual unit: bar.
        least_pressure: The gauge pressure at which none of it is met, by default 0. Usual unit: bar.
        demand_exponent: Between the two, the flow goes as this power of the pressure above the least. Default: 0.5.
        emitter: An opening to the air, or a list of them: `{ flow = "1.5 L/s", pressure = "1 bar" }`.
        burst: The effective area (Cd times area) of a hole to the air, as a schedule that starts from 0. Usual unit:
            mm^2. Default: '0 mm^2'.
        """


class MotorKeys:
    @read_by_table
    def __init__(
        self,
        *,
        power: Amount,
        slip: Amount,
        breakdown: Amount | None = None,
        speed: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        power: Its rated power. Usual unit: kW.
        slip: The share by which its rated speed is below that at no load.
        breakdown: The torque at which it stalls, over its rated torque. Default: 2.5.
        speed: Its rated speed, by default the pump's `speed`. If stated, an inverter holds the pump's `speed` on
            average. Usual unit: rpm.
        """


class OrificeKeys:
    @read_by_table
    def __init__(
        self,
        *,
        diameter: Amount,
        elevation: Amount | None = None,
        discharge_coefficient: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        diameter: Its bore, in which its velocity head is taken. Usual unit: mm.
        elevation: Its height above the datum. Usual unit: m. Default: '0 m'.
        discharge_coefficient: Its discharge coefficient, Cd. Default: 0.62.
        """


class OutputKeys:
    @read_by_table
    def __init__(
        self,
        *,
        record: Sequence[str] | None = None,
        interval: Amount | None = None,
        points: Mapping[str, Amounts] | None = None,
    ) -> None:
        """A key that is None is not stated.

        record: A list of components, or of `"NAME.QUANTITY"`. By default everything is recorded.
        interval: The time between samples. By default there are about 4,000. Extremes always use every step. Usual
            unit: s.
        points: Places inside pipes, by their distance from the inlet: `{ main = ["250 m", "600 m"] }`. Usual unit: m.
        """


class PipeKeys:
    @read_by_table
    def __init__(
        self,
        *,
        length: Amount,
        diameter: Amount | None = None,
        nominal_size: str | None = None,
        schedule: str | None = None,
        tubing: str | None = None,
        hose: Literal["wire", "textile"] | None = None,
        darcy: Amount | None = None,
        fanning: Amount | None = None,
        roughness: Amount | None = None,
        hazen_williams: Amount | None = None,
        blasius: Literal[True] | None = None,
        unusual: Literal[True] | None = None,
        k: Amount | None = None,
        fittings: Mapping[str, int] | None = None,
        equivalent_length: Amount | None = None,
        wave_speed: Amount | None = None,
        wall: Amount | None = None,
        material: str | None = None,
        youngs_modulus: Amount | None = None,
        poisson_ratio: Amount | None = None,
        restraint: Literal["anchored", "upstream", "joints"] | None = None,
        creep: Pairs | Sequence[Keys] | str | None = None,
        free_gas: Amount | None = None,
        thermal_lag: Amount | None = None,
        rating: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        length: Its length. Usual unit: m.
        diameter: Its bore. Give this, a `nominal_size` or a size of `tubing`. Usual unit: mm.
        nominal_size: A standard size, such as `"DN100"` or `"4 in"`, which gives the bore and the wall.
        schedule: The schedule of a nominal size: any that the `fluids` library knows. Default: '40'.
        tubing: The outside of a tube, by its bore or its wall: `"6 x 4 mm"` or `"1/4 x 0.035 in"`.
        hose: Makes it a hose, with `wire` or `textile` in its wall. Its `nominal_size` is then its bore.
        darcy: The Darcy friction factor. 0 means no friction. Give one of the five keys for friction.
        fanning: The Fanning friction factor, a quarter of Darcy's.
        roughness: The roughness of its wall, from which the friction factor follows the flow. Usual unit: mm.
        hazen_williams: The Hazen-Williams coefficient C, from 10 to 200.
        blasius: `true` for Blasius's law of a smooth pipe, in which the Darcy factor is 0.3164/Re^¼.
        unusual: `true` accepts a C beyond that range, or a roughness of more than a tenth of the bore.
        k: The velocity heads lost in its fittings. 1 is the exit loss. Default: 0.0.
        fittings: Counts of named fittings, which add to `k`: `{ elbow_90 = 2, exit = 1 }`.
        equivalent_length: More length, for friction alone. Usual unit: m. Default: '0 m'.
        wave_speed: The speed of pressure waves in it. Give this, a `material` or a `youngs_modulus`. Usual unit: m/s.
        wall: The thickness of its wall, for the wave speed. Usual unit: mm.
        material: The material of its wall, for the wave speed.
        youngs_modulus: The Young's modulus of its wall, for the wave speed. Usual unit: GPa.
        poisson_ratio: The Poisson's ratio of its wall, by default that of its material, or else 0.3.
        restraint: Whether it is `anchored` throughout, anchored `upstream` only, or free in expansion `joints`.
            Default: 'anchored'.
        creep: Pairs of delay and share of its 1/a², or `"polyethylene"` or `"pvc"`. Its wave speed is that of a sharp
            front.
        free_gas: The share of gas in its liquid, at atmospheric pressure. By default, `run.free_gas`.
        thermal_lag: The time in which that gas gives its heat to the liquid. By default, `run.thermal_lag`. Usual unit:
            ms.
        rating: The highest gauge pressure allowed. Every model checks it, but only `elastic` sees waves. Usual unit:
            bar.
        """


class PumpValveKeys:
    @read_by_table
    def __init__(
        self,
        *,
        seat: Amount,
        mass: Amount,
        spring_rate: Amount,
        preload: Amount,
        max_lift: Amount,
        discharge_coefficient: Amount | None = None,
        force_coefficient: Amount | None = None,
        damping: Amount | None = None,
        seat_width: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        seat: The diameter of its seat. Usual unit: mm.
        mass: The mass that moves. Usual unit: kg.
        spring_rate: The stiffness of its spring. Usual unit: N/m.
        preload: All the force that holds it on its seat. Usual unit: N.
        max_lift: The lift at which it meets its stop. Usual unit: mm.
        discharge_coefficient: The discharge coefficient of the gap under the disc. Default: 0.7.
        force_coefficient: The force on the disc, over the pressure difference times the area of the seat. Default: 1.0.
        damping: The damping of its motion in water. A more viscous liquid adds its own. Usual unit: N*s/m. Default: '0
            N*s/m'.
        seat_width: The width of the face on which it seats, which holds back a viscous liquid. By default, 5 % of
            `seat`. Usual unit: mm.
        """


class QuadrantsKeys:
    @read_by_table
    def __init__(
        self,
        *,
        angle: Amounts,
        head: Amounts,
        torque: Amounts,
    ) -> None:
        """A key that is None is not stated.

        angle: Suter's angle, as a list from 0 to 360 deg. Usual unit: deg.
        head: WH at each angle.
        torque: WB at each angle.
        """


class RatedKeys:
    @read_by_table
    def __init__(
        self,
        *,
        flow: Amount,
        head: Amount,
        efficiency: Amount,
        speed: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        flow: The flow at the best efficiency. Usual unit: L/s.
        head: The head of one stage at that flow. Usual unit: m.
        efficiency: The efficiency at that flow.
        speed: The speed at which that holds, by default the pump's. Usual unit: rpm.
        """


class ReciprocatingPumpKeys:
    @read_by_table
    def __init__(
        self,
        *,
        speed: Amount | Pairs,
        elevation: Amount | None = None,
        bore: Amount | None = None,
        stroke: Amount | None = None,
        stroke_volume: Amount | None = None,
        rated_flow: Amount | None = None,
        rated_speed: Amount | None = None,
        rated_pressure: Amount | None = None,
        rated_efficiency: Amount | None = None,
        stroke_setting: Amount | None = None,
        design: Literal["plunger", "piston", "diaphragm"] | None = None,
        acting: Literal["single", "double", "lift"] | None = None,
        cylinders: int | None = None,
        piston_rod: Amount | None = None,
        discharge_coefficient: Amount | None = None,
        triggers: Trigger | Keys | Sequence[Trigger | Keys] | None = None,
        control: Controller | Keys | None = None,
        standby: bool | None = None,
        phases: Amounts | None = None,
        crank_offset: Amount | None = None,
        connecting_rod: Amount | None = None,
        motion: Pairs | None = None,
        lost_motion: bool | None = None,
        measured_flow: Amount | None = None,
        mechanical_efficiency: Amount | None = None,
        inertia: Amount | None = None,
        motor: Motor | Keys | None = None,
        npsh_required: Amount | None = None,
        rod_rating: Amount | None = None,
        dead_volume: Amount | None = None,
        compliance: Amount | None = None,
        creep: Pairs | Sequence[Keys] | None = None,
        suction_valve: PumpValve | Keys | None = None,
        delivery_valve: PumpValve | Keys | None = None,
        free_gas: Amount | None = None,
        thermal_lag: Amount | None = None,
        piston_leak: Amount | None = None,
        suction_leak: Amount | None = None,
        delivery_leak: Amount | None = None,
        faults: Fault | Keys | Sequence[Fault | Keys] | None = None,
    ) -> None:
        """A key that is None is not stated.

        speed: The speed of the crank. Usual unit: rpm.
        elevation: Its height above the datum. Usual unit: m. Default: '0 m'.
        bore: The diameter of a piston or plunger. Give this and `stroke`, or a `stroke_volume`, or a `rated_flow`.
            Usual unit: mm.
        stroke: The length of its full stroke. Usual unit: mm.
        stroke_volume: What one chamber sweeps in its full stroke. Usual unit: mL.
        rated_flow: What the whole pump delivers at its full stroke. Usual unit: L/s.
        rated_speed: The speed at which `rated_flow` holds, and for which `design` sizes the valves. By default,
            `speed`. Usual unit: rpm.
        rated_pressure: The gauge pressure against which `rated_flow` holds, by default that of the case. Usual unit:
            bar.
        rated_efficiency: The `rated_flow` over the swept flow. By default, what compression and late valves leave in
            the model.
        stroke_setting: The share of its full stroke to which a metering pump is set. Default: 1.0.
        design: `plunger`, `piston` or `diaphragm`: estimate each detail that is not stated.
        acting: `single`, `double`, or `lift` for a bucket with a valve in it, which draws and delivers on its upstroke.
            Default: 'single'.
        cylinders: The number of cylinders, up to 100. Default: 1.
        piston_rod: The diameter of the piston rod, which narrows a double-acting cylinder's crank end, or a bucket's
            top. Usual unit: mm. Default: '0 mm'.
        discharge_coefficient: A stated volumetric efficiency: the delivered over the swept flow. Give this or
            `measured_flow`. Default: 1.0.
        triggers: What it does when a head, a level or a flow passes a limit: one table, or a list.
        control: A PI controller that moves it.
        standby: Whether it stands still until a trigger starts it. Default: False.
        phases: The lag of each cylinder. By default they are 360°/n apart, or 180°/n for an even double-acting number.
            Usual unit: deg.
        crank_offset: The lag of its crank behind crank angle 0. Without it, a study of several pumps takes the worst
            phase. Usual unit: deg.
        connecting_rod: The length of the rod. Without it the motion is simple harmonic. Usual unit: mm.
        motion: Pairs of crank angle and share of the stroke through one turn, or a `file` of them, in place of a crank.
        lost_motion: Whether `stroke_setting` stops the plunger's return, so that it rests and is then picked up at
            speed. Default: False.
        measured_flow: The flow that it delivers at `speed`. Usual unit: L/s.
        mechanical_efficiency: The indicated over the shaft power.
        inertia: Of all that turns, referred to the crank: times the square of the gear ratio for a motor. WR², not GD².
            Usual unit: kg*m^2.
        motor: With `inertia` and no motor, the drive gives a steady torque.
        npsh_required: The maker's NPSH required, which gives the NPSH margin. Usual unit: m.
        rod_rating: The maker's greatest rod load, in compression or tension, against which a review judges it. Usual
            unit: kN.
        dead_volume: What delivery leaves in each chamber: a volume, or a % of that swept. Without it a chamber is
            incompressible. Usual unit: L.
        compliance: The volume that each chamber gains with pressure, at once, beside its liquid and its gas. Usual
            unit: mL/bar. Default: '0 mL/bar'.
        creep: Pairs of delay and share: more of that compliance, which follows late.
        suction_valve: A disc valve. Without it the valve is perfect.
        delivery_valve: A disc valve. Without it the valve is perfect.
        free_gas: The share of a full chamber that is trapped gas, at atmospheric pressure. By default, `run.free_gas`.
        thermal_lag: The time in which that gas gives its heat to the liquid. By default, `run.thermal_lag`. Usual unit:
            ms.
        piston_leak: The effective area of a leak past each piston or bucket. A single-acting piston leaks to the air.
            Usual unit: mm^2. Default: '0 mm^2'.
        suction_leak: The effective area of a leak through each suction valve. Usual unit: mm^2. Default: '0 mm^2'.
        delivery_leak: The effective area of a leak through each delivery valve. Usual unit: mm^2. Default: '0 mm^2'.
        faults: A list of faults, each in one cylinder.
        """


class ReliefValveKeys:
    @read_by_table
    def __init__(
        self,
        *,
        set_pressure: Amount,
        elevation: Amount | None = None,
        diameter: Amount | None = None,
        rated_flow: Amount | None = None,
        returns_to: str | None = None,
        overpressure: Amount | None = None,
        discharge_coefficient: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        set_pressure: The gauge pressure at which it starts to open. Usual unit: bar.
        elevation: Its height above the datum, by default 0. Usual unit: m.
        diameter: The bore through which it vents. Give this or `rated_flow`. Usual unit: mm.
        rated_flow: What it passes when fully open, at its overpressure. Usual unit: L/s.
        returns_to: A tank or another node, or a pump for its suction. Without it, the valve vents to the air.
        overpressure: The share of the set pressure above which it is fully open. Default: 0.1.
        discharge_coefficient: Its discharge coefficient when fully open. Default: 0.65.
        """


class RunSettingsKeys:
    @read_by_table
    def __init__(
        self,
        *,
        model: Literal["steady", "ideal", "rigid", "elastic"] | None = None,
        start: Literal["steady", "rest"] | None = None,
        duration: Amount | None = None,
        time_step: Amount | None = None,
        friction: Literal["steady", "quasi-steady", "unsteady"] | None = None,
        free_gas: Amount | None = None,
        gas_release: Amount | None = None,
        thermal_lag: Amount | None = None,
        wave_speed: Amount | None = None,
        tolerance: Amount | None = None,
        method: Literal["auto", "march"] | None = None,
        demands: Literal["fixed", "orifice"] | None = None,
    ) -> None:
        """A key that is None is not stated.

        model: `steady`, `ideal`, `rigid` or `elastic`. By default it follows from the pump and the events.
        start: With `rest`, the liquid stands still at its tank's head, and the pumps turn from time 0. That is an
            event. Default: 'steady'.
        duration: By default one periodic revolution, or, with events, until the extremes are past. Usual unit: s.
        time_step: By default it is chosen for you. With a reciprocating pump it is shortened to divide the revolution.
            Usual unit: s.
        friction: `steady`, `quasi-steady` (the default in `rigid`) or `unsteady` (the default in `elastic`).
        free_gas: The share of gas in the liquid at atmospheric pressure, by default 1e-7. 0 gives plain vapour
            cavities.
        gas_release: The share that comes out of solution where the liquid has parted. By default 1.5e-6 for a surge in
            water.
        thermal_lag: The time in which that gas gives its heat to the liquid. With 0 it is isothermal. Usual unit: ms.
            Default: '0 ms'.
        wave_speed: For pipes that state neither their own nor a wall. Usual unit: m/s.
        tolerance: The change in one revolution, as a share of its scale, below which a state is periodic. Default:
            0.0001.
        method: `auto` takes the shortcut to the periodic state. `march` is the plain and slow way, by which to check
            it. Default: 'auto'.
        demands: With `orifice`, each demand follows the root of its pressure, from its steady value. Default: 'fixed'.
        """


class SiteKeys:
    @read_by_table
    def __init__(
        self,
        *,
        atmosphere: Amount | None = None,
        altitude: Amount | None = None,
        weather_allowance: Amount | None = None,
        gravity: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        atmosphere: Absolute, by default 101.325 kPa. Give this or `altitude`. Usual unit: bar.
        altitude: Gives the pressure of the US Standard Atmosphere 1976. Usual unit: m.
        weather_allowance: Is taken off the atmosphere. 3.5 kPa is usual. Usual unit: kPa.
        gravity: The acceleration of gravity. Usual unit: m/s^2. Default: '9.80665 m/s^2'.
        """


class SurgeTankKeys:
    @read_by_table
    def __init__(
        self,
        *,
        area: Amount,
        elevation: Amount | None = None,
        neck_diameter: Amount | None = None,
        neck_length: Amount | None = None,
        k_in: Amount | None = None,
        k_out: Amount | None = None,
        one_way: bool | None = None,
        level: Amount | None = None,
        initial_level: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        area: The area of its surface. Its floor is at its `elevation`. Usual unit: m^2.
        elevation: Its height above the datum, by default 0. Usual unit: m.
        neck_diameter: The bore of its neck. Without it there is no neck. Usual unit: mm.
        neck_length: The length of the neck, which gives it inertia. Usual unit: m. Default: '0 m'.
        k_in: The velocity heads that the neck loses as liquid flows in. Default: 0.0.
        k_out: The velocity heads that the neck loses as liquid flows out. Default: 0.0.
        one_way: Whether it only ever feeds the line. Default: False.
        level: The level at which a one-way tank stands. Usual unit: m.
        initial_level: The level at which an open one starts, if valves shut it in or the run starts from rest. Usual
            unit: m.
        """


class TankKeys:
    @read_by_table
    def __init__(
        self,
        *,
        level: Amount | Pairs,
        elevation: Amount | None = None,
        pressure: Amount | Literal["saturated"] | None = None,
    ) -> None:
        """A key that is None is not stated.

        level: The height of its surface. For a free outfall, that of the end of the pipe. Usual unit: m.
        elevation: The height of its connection, by default the lower of 0 and its level. Usual unit: m.
        pressure: The gauge pressure on the surface of a closed tank, or `saturated` for the liquid's vapour pressure.
            Usual unit: bar.
        """


class TriggerKeys:
    @read_by_table
    def __init__(
        self,
        *,
        when: str,
        action: Literal["trip", "start", "stop", "open", "close"],
        above: Amount | None = None,
        below: Amount | None = None,
        delay: Amount | None = None,
        over: Amount | None = None,
        to: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        when: What it watches, as `NAME.QUANTITY`.
        action: `trip`, `start` or `stop` for a pump, and `open` or `close` for a valve.
        above: It fires when that rises above this. Give this or `below`.
        below: It fires when that falls below this.
        delay: The time from its firing to its action. Usual unit: s. Default: '0 s'.
        over: The time that the action takes. Usual unit: s. Default: '0 s'.
        to: The opening, or the share of the pump's speed, at which the action ends. By default 1 or 0.
        """


class TurbineKeys:
    @read_by_table
    def __init__(
        self,
        *,
        flow: Amount,
        efficiency: Amount,
        elevation: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        flow: The flow that it passes. Usual unit: L/s.
        efficiency: Its shaft power over the water power.
        elevation: Its height above the datum. Usual unit: m. Default: '0 m'.
        """


class ValveKeys:
    @read_by_table
    def __init__(
        self,
        *,
        elevation: Amount | None = None,
        diameter: Amount | None = None,
        triggers: Trigger | Keys | Sequence[Trigger | Keys] | None = None,
        control: Controller | Keys | None = None,
        k: Amount | None = None,
        kv: Amount | None = None,
        cv: Amount | None = None,
        opening: Amount | Pairs | None = None,
        characteristic: str | Pairs | None = None,
        outlet_pressure: Amount | None = None,
        inlet_pressure: Amount | None = None,
        flow_limit: Amount | None = None,
        head_loss: Amount | Pairs | None = None,
        stroke_time: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        elevation: Its height above the datum. Usual unit: m. Default: '0 m'.
        diameter: Its bore, in which its velocity head is taken. With `kv` or `cv` it may be left out. Usual unit: mm.
        triggers: What it does when a head, a level or a flow passes a limit: one table, or a list.
        control: A PI controller that moves it.
        k: The velocity heads that it loses when fully open. Give this, `kv` or `cv`.
        kv: The flow of water in m³/h that it passes fully open at a loss of 1 bar, as a bare number.
        cv: The same in US gpm, at 1 psi.
        opening: From 0 (shut) to 1 (fully open). Default: 1.0.
        characteristic: How the opening sets the loss: `globe`, `gate`, `butterfly`, `ball`, or pairs of opening and
            relative area. Default: 'globe'.
        outlet_pressure: Makes it a pressure-reducing valve, which holds this gauge pressure behind it. Usual unit: bar.
        inlet_pressure: Makes it a back-pressure valve, which holds this gauge pressure before it. Usual unit: bar.
        flow_limit: Makes it a flow-control valve, which passes no more than this. Usual unit: L/s.
        head_loss: Makes it lose this head, or follow these pairs of flow and head. Usual unit: m.
        stroke_time: The time in which a valve that holds a pressure or a flow can travel from open to shut. Usual unit:
            s.
        """


class VesselKeys:
    @read_by_table
    def __init__(
        self,
        *,
        elevation: Amount | None = None,
        neck_diameter: Amount | None = None,
        neck_length: Amount | None = None,
        k_in: Amount | None = None,
        k_out: Amount | None = None,
        gas_volume: Amount | None = None,
        volume: Amount | None = None,
        precharge: Amount | None = None,
        initial_pressure: Amount | None = None,
        exponent: Amount | None = None,
        gas: Literal["nitrogen", "air"] | None = None,
        thermal_lag: Amount | None = None,
    ) -> None:
        """A key that is None is not stated.

        elevation: Its height above the datum, by default 0. Usual unit: m.
        neck_diameter: The bore of its neck. Without it there is no neck. Usual unit: mm.
        neck_length: The length of the neck, which gives it inertia. Usual unit: m. Default: '0 m'.
        k_in: The velocity heads that the neck loses as liquid flows in. Default: 0.0.
        k_out: The velocity heads that the neck loses as liquid flows out. Default: 0.0.
        gas_volume: The volume of its gas at the steady head of the mean flow, or at its `initial_pressure`. Usual unit:
            L.
        volume: Its whole volume. With `gas_volume`, this gives a warning if it empties. Usual unit: L.
        precharge: The gauge pressure to which a bladder is charged. It needs `volume`, and takes the place of
            `gas_volume`. Usual unit: bar.
        initial_pressure: The gauge pressure at which it starts, if valves shut it in or the run starts from rest. Usual
            unit: bar.
        exponent: The n of pVⁿ = constant for its gas. With a `thermal_lag` it is that of a quick change, by default
            1.4. Default: 1.2.
        gas: A real gas, `nitrogen` or `air`, at the temperature of the liquid. Give this or `exponent`.
        thermal_lag: The time in which its gas gives its heat to the wall. Without it, the gas keeps to its exponent.
            Usual unit: ms.
        """
