"""The calculation of a rotodynamic pump: its duty point, its triangles, its power, its NPSH and its specific speed."""

from math import degrees

from recipsim.hydraulics import similarity
from recipsim.hydraulics.triangles import Triangle
from recipsim.messages import Amount, Message, joined
from recipsim.models.rotodynamic.characteristic import similar_ratios, speed_ratio, tested
from recipsim.studies.explain.conduits import Conduits
from recipsim.studies.explain.sheet import Sheet
from recipsim.studies.explain.steady_line import FROM_THE_NETWORK, SteadyLine, work_side
from recipsim.system.devices.rotodynamic_pump import Impeller
from recipsim.units import kinds
from recipsim.working import measures
from recipsim.working.measures import ANGLE, AREA, FLOW, HEAD, HEIGHT, NUMBER, POWER, SHARE, SIZE, VELOCITY
from recipsim.working.terms import PI, Symbol, Term, apply, sqrt, total

# Enough of a curve to sketch it, and few enough for a sentence.
_MOST_POINTS = 8


def work_duty(sheet: Sheet, conduits: Conduits, name: str) -> None:
    pump = sheet.case.rotodynamic_pumps[name]
    sheet.section(f'Duty point of "{name}"')
    if pump.starts_at_rest or sheet.flow(name) <= 0:
        state = "starts at rest" if pump.starts_at_rest else "delivers nothing against this system"
        sheet.remark(f'"{name}" {state}, so it has no duty point to work out.')
        if not (pump.starts_at_rest or sheet.flow(name)):
            sheet.read("Head that it gives at shut-off", "H_p", HEAD, "its curve, at no flow", f"{name}.head_m")
            inlet, outlet = map(sheet.head, sheet.case.network.ends[name])
            sheet.read("Head that the system asks at no flow", "H", HEAD, FROM_THE_NETWORK, outlet - inlet)
        sheet.conclude(f'"{name}" {state}.', is_bad=not pump.starts_at_rest)
        return
    _Duty(sheet, conduits, name).work()


class _Duty:
    def __init__(self, sheet: Sheet, conduits: Conduits, name: str) -> None:
        self._sheet, self._name, self._pump = sheet, name, sheet.case.rotodynamic_pumps[name]
        # On the curve that is given, if the pump does not run as it was tested
        self._like_flow: Symbol | None = None
        if self._pump.flow:
            self._flow = sheet.key(name, "flow", "Q", FLOW)
        else:
            note = "It is found by trial. The steps below prove it: the system asks the head that the pump gives."
            source = "where the pump's curve meets that of its system"
            self._flow = sheet.read("Flow", "Q", FLOW, source, f"{name}.flow_m3s", note=note)
        self._suction, delivery = (work_side(sheet, conduits, name, self._flow, is_upstream=up) for up in (True, False))
        self._head = self._system_head(self._suction, delivery)

    def _system_head(self, suction: SteadyLine, delivery: SteadyLine) -> Symbol:
        losses, gains = [*suction.losses, *delivery.losses], [*suction.gains, *delivery.gains]
        formula = total([delivery.static - suction.static, *losses], gains)
        return self._sheet.step("Head that the system asks", "H", HEAD, formula, f"{self._name}.head_m")

    def work(self) -> None:
        if self._pump.impeller:
            self._work_triangles(self._pump.impeller)
        elif not self._pump.flow:
            self._work_curve()
        self._work_power()
        self._work_npsh()
        if self._found("specific_speed_si"):
            self._work_specific_speed()
        flow, head = Amount(self._flow.value, "flow", 4), Amount(self._head.value, "head", 4)
        self._sheet.conclude(Message('By hand "{name}" gives {flow} at {head}.', name=self._name, flow=flow, head=head))

    def _found(self, result: str) -> float | None:
        found: float | None = self._sheet.found(f"{self._name}.{result}")
        return found

    @property
    def _rpm(self) -> Symbol:
        source = "" if self._pump.speed else "that at which it is described"
        return self._sheet.given(self._name, "speed", "N", measures.RPM, self._found("speed_rpm") or 0.0, source)

    @property
    def _on_its_curve(self) -> str:
        """A reader who looks this flow up on the curve that is given would find another value."""
        return "its curve, once moved by the laws of similarity, at" if self._like_flow else "its curve at"

    def _count(self, key: str, symbol: str) -> Symbol | None:
        """Its stages, its eyes or its size ratio, unless that is 1."""
        return self._sheet.key(self._name, key, symbol, NUMBER) if getattr(self._pump, key) != 1 else None

    def _of_all_stages(self, head: Term) -> Term:
        return stages * head if (stages := self._count("stages", "n")) else head

    def _of_one_stage(self, head: Term) -> Term:
        return head / stages if (stages := self._count("stages", "n")) else head

    def _work_curve(self) -> None:
        """A pump at another speed, size or trim is carried back to the point of its one tested curve."""
        sheet, pump = self._sheet, self._pump
        solved = sheet.circuit.characteristics[self._name].law.at(self._flow.value)[0]
        name, ratios = "Head that the pump gives", self._ratios() if len(pump.curves) <= 1 else []
        self._describe_curve()
        if not ratios:
            source = "its curve at" if pump.curves else "the built-in curve through its rated point, at"
            sheet.read(name, "H_p", HEAD, source, solved, self._flow)
            return
        (of_flow, of_head), *others = ratios
        for flow_ratio, head_ratio in others:
            of_flow, of_head = of_flow * flow_ratio, of_head * head_ratio
        flow = sheet.step("Flow of the like point on the curve that is given", "Q_0", FLOW, self._flow / of_flow)
        self._like_flow = flow
        head = sheet.read("Head there", "H_0", HEAD, "that curve at", self._described_head(flow.value), flow)
        note = "By the laws of similarity. The efficiency is the same at both points."
        sheet.step(name, "H_p", HEAD, self._of_all_stages(of_head * head), solved, note=note)

    def _describe_curve(self) -> None:
        sheet, pump = self._sheet, self._pump
        if len(pump.curves) > 1:
            sheet.remark(f"Its curve is found from the {len(pump.curves)} that are given, for its own setting.")
            return
        if pump.rated:
            points = [(pump.rated.flow, sheet.case.conditions.head(pump.rated.head))]
        else:
            heads = tested(pump.curves[0], sheet.case.conditions).head
            points = [(flow, heads.at(flow)[0]) for flow in pump.curves[0].flow]
        nearest = sorted(points, key=lambda point: abs(point[0] - self._flow.value))[:_MOST_POINTS]
        pairs = (joined([Amount(head, "head", 4), Amount(flow, "flow", 4)], " at ") for flow, head in sorted(nearest))
        sheet.remark(Message("The curve that is given passes through {points}.", points=joined(pairs, ", ")))

    def _ratios(self) -> list[tuple[Term, Term]]:
        """The factors on the flow and on the head."""
        sheet, pump, ratios = self._sheet, self._pump, list[tuple[Term, Term]]()
        if (ratio := speed_ratio(pump)) != 1:
            speed = sheet.given(self._name, "speed of its curve", "N_0", measures.RPM, self._rpm.value / ratio)
            ratios.append((self._rpm / speed, (self._rpm / speed) ** 2))
        if size := self._count("size_ratio", "k_D"):
            ratios.append((size**3, size**2))
        if (trim := self._trim()) != 1:
            own = sheet.key(self._name, "diameter", "D", SIZE)
            cut = own / sheet.given(self._name, "diameter before its trim", "D_0", SIZE, own.value / trim)
            ratios.append((cut**2 if pump.trim_law == "textbook" else cut, cut**2))
        return ratios

    def _trim(self) -> float:
        pump = self._pump
        full = pump.as_described(pump.curves[0], "diameter") if pump.curves else None
        return pump.diameter / full if pump.diameter and full else 1.0

    def _described_head(self, flow: float) -> float:
        """Of one stage, on the curve as the case gives it."""
        similar, trimmed = similar_ratios(self._pump), similarity.trimmed(self._trim(), self._pump.trim_law)
        curve = self._sheet.circuit.characteristics[self._name].law
        return curve.at(flow * similar.flow * trimmed.flow)[0] / (similar.head * trimmed.head * self._pump.stages)

    def _of_the_impeller(self, key: str, symbol: str, measure: measures.Measure, size_power: int = 0) -> Symbol:
        """A similar pump's is that of the impeller described, times a power of its size ratio."""
        factor = self._pump.size_ratio**size_power
        value, source = getattr(self._pump.impeller, key) * factor, "" if factor == 1 else "scaled to its size"
        return self._sheet.given(self._name, key.replace("_", " "), symbol, measure, value, source)

    def _work_triangles(self, impeller: Impeller) -> None:
        sheet, name = self._sheet, self._name
        sheet.section(f'Velocity triangles of "{name}"')
        sheet.assume("The liquid enters the impeller with no whirl.")
        diameter = self._of_the_impeller("diameter", "D_2", SIZE, 1)
        if impeller.width:
            passage = PI * diameter * self._of_the_impeller("width", "b_2", SIZE, 1)
        else:
            hub = self._of_the_impeller("hub_diameter", "D_h", SIZE, 1)
            passage = PI * (diameter**2 - hub**2) / 4
            diameter = sheet.step("Diameter that halves the area", "D_m", SIZE, sqrt((diameter**2 + hub**2) / 2))
        area = sheet.step("Flow area at the outlet", "A_2", AREA, self._unblocked(passage, impeller))
        blade = sheet.step("Blade speed", "u_2", VELOCITY, PI * diameter * self._rpm / 60, f"{name}.blade_speed_mps")
        through = sheet.step("Flow velocity", "v_f2", VELOCITY, self._flow / area, f"{name}.flow_velocity_mps")
        angle = sheet.given(name, "blade angle, from the tangent", "β_2", ANGLE, degrees(impeller.blade_angle))
        formula = blade - through / apply("tan", angle)
        whirl = sheet.step("Whirl velocity", "v_w2", VELOCITY, formula, f"{name}.whirl_velocity_mps")
        self._work_outlet_velocities(blade, whirl, through)
        formula = self._of_all_stages(blade * whirl / sheet.gravity)
        euler = sheet.step("Euler head", "H_E", HEAD, formula, f"{name}.euler_head_m")
        self._work_losses(impeller, euler)
        if euler.value > 0:
            sheet.step("Manometric efficiency", "η_man", SHARE, self._head / euler, f"{name}.manometric_efficiency")
        if impeller.inlet_diameter:
            diameter = self._of_the_impeller("inlet_diameter", "D_1", SIZE, 1)
            formula, result = PI * diameter * self._rpm / 60, f"{name}.inlet_blade_speed_mps"
            blade = sheet.step("Blade speed at the inlet", "u_1", VELOCITY, formula, result)
        if impeller.inlet_width:
            passage = PI * diameter * self._of_the_impeller("inlet_width", "b_1", SIZE, 1)
            formula, result = self._flow / self._unblocked(passage, impeller), f"{name}.inlet_flow_velocity_mps"
            through = sheet.step("Flow velocity at the inlet", "v_f1", VELOCITY, formula, result)
        if impeller.inlet_diameter or impeller.hub_diameter:
            formula, result = apply("arctan", through / blade), f"{name}.inlet_blade_angle_deg"
            sheet.step("Inlet angle at which a blade meets the flow without shock", "β_1", ANGLE, formula, result)

    def _work_outlet_velocities(self, blade: Symbol, whirl: Symbol, through: Symbol) -> None:
        sheet, outlet = self._sheet, Triangle(blade.value, whirl.value, through.value)
        formula = sqrt(through**2 + (blade - whirl) ** 2)
        sheet.step("Velocity relative to the blade", "v_r2", VELOCITY, formula, outlet.relative_velocity)
        sheet.step("Absolute velocity", "v_2", VELOCITY, sqrt(through**2 + whirl**2), outlet.absolute_velocity)
        if whirl.value > 0:
            formula = apply("arctan", through / whirl)
            sheet.step(
                "Angle of the absolute velocity, from the tangent", "α_2", ANGLE, formula, outlet.guide_vane_angle_deg
            )

    def _unblocked(self, passage: Term, impeller: Impeller) -> Term:
        return passage * (1 - self._of_the_impeller("blockage", "k_b", SHARE)) if impeller.blockage else passage

    def _work_losses(self, impeller: Impeller, euler: Symbol) -> None:
        sheet, flow, losses = self._sheet, self._flow, list[Term]()
        kept = self._of_the_impeller("slip_factor", "σ", NUMBER) * euler if impeller.slip_factor < 1 else euler
        if impeller.friction_loss:
            losses.append(self._of_the_impeller("friction_loss", "C_1", measures.RESISTANCE, -4) * flow**2)
        if impeller.shock_loss and impeller.shockless_flow:
            ratio = similar_ratios(self._pump).flow
            source = "" if ratio == 1 else "scaled to its speed and size"
            best = sheet.given(self._name, "shockless flow", "Q_n", FLOW, impeller.shockless_flow * ratio, source)
            losses.append(self._of_the_impeller("shock_loss", "C_2", measures.RESISTANCE, -4) * (flow - best) ** 2)
        formula = total([kept], map(self._of_all_stages, losses))
        source = "its curve, which is carried on beyond the range of the impeller's formula"
        sheet.step("Head that the pump gives", "H_p", HEAD, formula, self._head.value, otherwise=source)

    def _work_power(self) -> None:
        sheet, name, pump = self._sheet, self._name, self._pump
        sheet.section(f'Power of "{name}"')
        formula = sheet.density * sheet.gravity * self._flow * self._head
        water = sheet.step("Power that the liquid receives", "P_w", POWER, formula, f"{name}.water_power_w")
        if not (self._found("shaft_power_w") and self._found("efficiency")):
            sheet.remark("Its efficiency at this duty is not known, and so neither is its shaft power.")
            return
        if pump.efficiency:
            efficiency = sheet.key(name, "efficiency", "η", SHARE)
        elif pump.impeller:
            source = "from the impeller's losses and its mechanical efficiency, at"
            note = (
                "It need not be the manometric times the mechanical efficiency. Slip lowers the work with the head, "
                "so it is no loss, and the mechanical losses keep the size that they have at the design flow."
            )
            efficiency = sheet.read("Efficiency", "η", SHARE, source, f"{name}.efficiency", self._flow, note=note)
        else:
            source = "the curve that is given, at" if self._like_flow else self._on_its_curve
            efficiency = sheet.read(
                "Efficiency", "η", SHARE, source, f"{name}.efficiency", self._like_flow or self._flow
            )
        shaft: Term = sheet.step("Shaft power", "P", POWER, water / efficiency, f"{name}.shaft_power_w")
        if pump.drive_efficiency < 1:
            formula = shaft / sheet.key(name, "drive_efficiency", "η_d", SHARE)
            shaft = sheet.step("Power that the motor gives", "P_m", POWER, formula)
        formula = sheet.key(name, "safety_factor", "k_m", NUMBER) * shaft
        sheet.step("Least rating of the motor", "P_rated", POWER, formula, f"{name}.motor_rating_w")
        if pump.motor_efficiency:
            formula = shaft / sheet.key(name, "motor_efficiency", "η_m", SHARE)
            sheet.step("Power that the motor draws", "P_in", POWER, formula, f"{name}.motor_input_w")

    def _work_npsh(self) -> None:
        sheet, name = self._sheet, self._name
        sheet.section(f'NPSH of "{name}"')
        inlet = sheet.step("Gauge head at the inlet", "H_in", HEAD, self._suction.near_head())
        sheet.worked_heads[sheet.case.network.ends[name].inlet] = sheet.elevation(name, "z") + inlet
        formula = sheet.atmosphere + inlet - sheet.vapour
        available = sheet.step("NPSH available", "NPSH_a", HEIGHT, formula, f"{name}.npsh_available_m")
        if self._head.value > 0:
            formula = available / self._of_one_stage(self._head)
            sheet.step("Thoma number", "σ_T", NUMBER, formula, f"{name}.thoma_number")
        if self._found("npsh_required_m") is None:
            sheet.remark("Its NPSH required at this flow is not known, so cavitation in it is not checked.")
            return
        margin = sheet.step("NPSH margin", "M_NPSH", HEIGHT, available - self._required(), f"{name}.npsh_margin_m")
        if self._suction.level and self._found("max_suction_lift_m") is not None:
            formula = sheet.elevation(name, "z") - self._suction.level + margin
            note = "At this lift and this flow the margin is 0, so a design must stay below it."
            sheet.step("Highest suction lift", "z_max", HEIGHT, formula, f"{name}.max_suction_lift_m", note=note)

    def _required(self) -> Symbol:
        sheet, pump, result = self._sheet, self._pump, f"{self._name}.npsh_required_m"
        if pump.npsh_required:
            source = "" if similar_ratios(pump).head == 1 else "scaled as the square of its speed and size"
            return sheet.given(self._name, "NPSH required", "NPSH_r", HEIGHT, sheet.found(result), source)
        if pump.critical_thoma and self._head.value > 0:
            critical = sheet.key(self._name, "critical_thoma", "σ_c", NUMBER, "critical Thoma number")
            return sheet.step("NPSH required", "NPSH_r", HEIGHT, critical * self._of_one_stage(self._head), result)
        note = "It grows as the square of speed and size. A trim does not change it." if self._like_flow else ""
        return sheet.read("NPSH required", "NPSH_r", HEIGHT, self._on_its_curve, result, self._flow, note=note)

    def _work_specific_speed(self) -> None:
        sheet, name = self._sheet, self._name
        sheet.section(f'Specific speed of "{name}"')
        flow: Term = self._flow
        head: Term = self._head
        if self._found("best_flow_m3s"):
            source = "where its efficiency is highest"
            flow = best = sheet.read("Flow of best efficiency", "Q_b", FLOW, source, f"{name}.best_flow_m3s")
            head = sheet.read("Head at that flow", "H_b", HEAD, self._on_its_curve, f"{name}.best_head_m", best)
        else:
            sheet.remark("Its point of best efficiency is not known, so the duty point stands for it.")
        flow, head = flow / eyes if (eyes := self._count("eyes", "n_e")) else flow, self._of_one_stage(head)
        formula = 2 * PI * self._rpm / 60 * (sqrt(flow) / (sheet.gravity * head) ** 0.75)
        note = f"The kind of pump that suits it is: {sheet.found(f'{name}.suggested_type')}."
        sheet.step("Specific speed without dimensions", "ω_s", NUMBER, formula, f"{name}.specific_speed_rad", note=note)
        for system, units, flow_size, head_size in (
            ("si", "m³/s and m", 1.0, 1.0),
            ("us", "US gpm and ft", kinds.FLOW.units["gpm"], kinds.LENGTH.units["ft"]),
        ):
            # These conventions take bare numbers in their own units, whatever the reader's are.
            rpm = Symbol("N", self._rpm.value, NUMBER)
            of_an_eye = Symbol("Q_eye", flow.value / flow_size, NUMBER)
            of_a_stage = Symbol("H_stage", head.value / head_size, NUMBER)
            formula, result = rpm * sqrt(of_an_eye) / of_a_stage**0.75, f"{name}.specific_speed_{system}"
            sheet.step(f"Specific speed in rpm, {units}", f"N_s,{system.upper()}", NUMBER, formula, result)
