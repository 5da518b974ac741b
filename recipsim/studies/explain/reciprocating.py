"""The textbook's calculation of a reciprocating pump: its flow, its strokes, its power and its air vessels."""

from recipsim.hydraulics.waves import joukowsky_head
from recipsim.messages import Amount, Message
from recipsim.models.compliance import likely_wave_speed
from recipsim.models.ideal.machine import Cycle, Machine
from recipsim.models.reciprocating.lines import OUTFLOW
from recipsim.models.reciprocating.pick_up import struck_pipe
from recipsim.models.reciprocating.slip import divide_slip
from recipsim.studies.explain.conduits import Conduits
from recipsim.studies.explain.piston import Piston
from recipsim.studies.explain.separation import work_separation
from recipsim.studies.explain.sheet import NOTHING, Sheet
from recipsim.studies.explain.steady_line import work_side
from recipsim.studies.explain.strokes import Side
from recipsim.working.measures import ANGLE, HEAD, NUMBER, POWER, SHARE, VELOCITY, VOLUME
from recipsim.working.terms import PI, Symbol, Term, apply, as_term, sqrt, total

_SUMMED = "summed through the turn, since this flow is no plain sine"


def work_cycle(sheet: Sheet, conduits: Conduits, machine: Machine, cycle: Cycle) -> None:
    piston = Piston(sheet, machine.name)
    _describe_motion(sheet, piston, has_links=any(line.links for line in machine.lines))
    sides = [Side(sheet, conduits, piston, machine, cycle, side) for side in OUTFLOW]
    sheet.section("Power")
    frictions = [friction for side in sides for friction in _mean_friction(sheet, piston, side)]
    suction, delivery = (side.steady for side in sides)
    losses = [*suction.losses, *delivery.losses, *frictions]
    rise = total([delivery.static - suction.static, *losses], [*suction.gains, *delivery.gains])
    flanges = [float(machine.revolution.mean(side.state.heads[0])) - piston.pump.elevation for side in sides]
    note = "The acceleration head does no net work: each stroke gets back what it gave."
    _work_power(sheet, piston, rise, flanges, note)
    work_separation(sheet, conduits, piston, machine, cycle, sides)
    for side in sides:
        if sheet.found(f"{side.line.nodes[-1]}.volume_swing_m3") is not None:
            _work_vessel(sheet, conduits, piston, side)


def work_mean_flow(sheet: Sheet, conduits: Conduits, name: str, obstacle: str) -> None:
    """What can be shown of a pump whose pulsation the hand formulas do not cover."""
    piston = Piston(sheet, name)
    sheet.remark(
        f"The formulas for the acceleration head do not hold for {obstacle}. "
        "What follows is at the mean flow, and says nothing of separation.",
        is_bad=True,
    )
    sheet.section(f'Heads and power of "{name}" at its mean flow')
    suction, delivery = (work_side(sheet, conduits, name, piston.flow, is_upstream=way) for way in (True, False))
    inlet = sheet.step("Gauge head at the inlet", "H_in", HEAD, suction.near_head())
    outlet = sheet.step("Gauge head at the outlet", "H_out", HEAD, delivery.near_head())
    note = "A pulsating flow loses more to friction than its mean does."
    _work_power(sheet, piston, outlet - inlet, [inlet.value, outlet.value], note)
    if pipe := struck_pipe(sheet.case, name):
        _work_pick_up(sheet, conduits, piston, pipe)


def _describe_motion(sheet: Sheet, piston: Piston, *, has_links: bool) -> None:
    pump = piston.pump
    sheet.assume("The liquid and the pipes are rigid, so there are no pressure waves. The pump's valves are perfect.")
    sheet.assume("The crank angle θ is 0 where the first piston is at the head end, and the crank turns evenly.")
    if sheet.case.vessels:
        sheet.assume("Each vessel is so large that its head is steady.")
    if not piston.law.is_crank:
        sheet.remark(
            f"The piston follows {'a cam' if pump.motion else 'lost motion'}, so the crank's formulas do not hold. "
            "The swept flow and its rate of change are read from the law of the stroke."
        )
    elif not pump.connecting_rod:
        sheet.assume("The connecting rod is long, so the piston's motion is simple harmonic.")
    if piston.has_formulas and has_links:
        piston.crank()


def _mean_friction(sheet: Sheet, piston: Piston, side: Side) -> list[Symbol]:
    if not side.line.links or abs(side.state.losses).max() < NOTHING:
        return []
    peak = total(side.moment(side.middle).friction.values())
    mean = sheet.step(
        f"Mean friction head of {side.word}",
        f"h_m{side.letter}",
        HEAD,
        as_term(2) / 3 * peak,
        side.mean_friction(),
        otherwise="the mean over the swept volume, since this loss is no parabola over the stroke",
        note="Over the stroke the loss is a parabola, whose mean is two thirds of its peak.",
    )
    [link, *others] = side.line.links
    is_all_swept = not piston.leak and abs(abs(sheet.flow(link)) - piston.swept.value) < NOTHING
    if link in sheet.case.pipes and is_all_swept and not others:
        formula = sheet.density * sheet.gravity * piston.swept * mean
        sheet.step(f'Power lost in "{link}"', f"P_f{side.letter}", POWER, formula, may_be=f"{link}.friction_power_w")
    return [mean]


def _work_power(sheet: Sheet, piston: Piston, rise: Term, flange_heads: list[float], note: str) -> None:
    name = piston.name
    if (work := divide_slip(sheet.case, piston.pump, *flange_heads).work) != 1:
        source = "from the part of the slip that is compression, which gives its work back"
        rise = sheet.read("Share of the work that is done", "c_w", SHARE, source, work) * rise
    otherwise = "" if piston.law.is_crank else "the area of the indicator diagram, over the stroke"
    head = sheet.step("Work for each unit of weight", "H", HEAD, rise, f"{name}.head_m", otherwise=otherwise, note=note)
    formula = sheet.density * sheet.gravity * piston.swept * head
    power = sheet.step("Indicated power", "P", POWER, formula, f"{name}.indicated_power_w")
    template = 'By hand "{name}" delivers {flow}, at a mean of {head}.'
    amounts = {"flow": Amount(piston.flow.value, "flow", 4), "head": Amount(head.value, "head", 4)}
    sheet.conclude(Message(template, name=name, **amounts))
    if piston.pump.mechanical_efficiency:
        formula = power / sheet.key(name, "mechanical_efficiency", "η_m", SHARE)
        sheet.step("Shaft power", "P_shaft", POWER, formula, may_be=f"{name}.shaft_power_w")


def _work_vessel(sheet: Sheet, conduits: Conduits, piston: Piston, side: Side) -> None:
    vessel, pump = side.line.nodes[-1], piston.pump
    sheet.section(f'The vessel "{vessel}"')
    # The mean flow over the peak of a sine, and the friction power of that sine over that of its mean.
    mean, friction = (2 / PI, PI**2 / 6) if pump.acting == "double" else (1 / PI, 2 * PI**2 / 3)
    angle = Symbol("90°", 90, ANGLE) if pump.acting == "double" else Symbol("180°", 180, ANGLE)
    share = sheet.step(
        "Share of one stroke that it stores",
        "k_V",
        NUMBER,
        sqrt(1 - mean**2) - apply("arccos", mean) / angle,
        f"{vessel}.volume_swing_strokes",
        otherwise=_SUMMED,
        note="It fills and empties between the two crank angles at which the swept flow equals its mean.",
    )
    sheet.step("Volume that it stores", "ΔV", VOLUME, share * piston.area * piston.stroke, f"{vessel}.volume_swing_m3")
    losses = [conduits.steady_losses.get(link) for link in side.smoothed_links()]
    fraction = sheet.found(f"{vessel}.friction_saved_fraction")
    if not fraction or not any(losses):
        return
    saved, lost = sheet.found(f"{vessel}.friction_saved_w"), total(filter(None, losses))
    formula, solved = sheet.density * sheet.gravity * piston.flow * lost, saved / fraction - saved
    name = "Friction power beyond it"
    with_it = sheet.step(name, "P_with", POWER, formula, solved, otherwise="the sum over those pipes, at their flows")
    without = sheet.step(
        f"{name}, if it were not there",
        "P_without",
        POWER,
        friction * with_it,
        saved / fraction,
        otherwise="summed through the turn, since this loss does not follow the square of a plain sine",
    )
    power = sheet.step("Power that it saves", "P_saved", POWER, without - with_it, f"{vessel}.friction_saved_w")
    sheet.step("Share that it saves", "k_P", SHARE, power / without, f"{vessel}.friction_saved_fraction")


def _work_pick_up(sheet: Sheet, conduits: Conduits, piston: Piston, pipe: str) -> None:
    sheet.section("The wave from lost motion")
    conduits.tag([pipe], "p")
    (speed, radius, _), setting = piston.crank(), sheet.key(piston.name, "stroke_setting", "σ", SHARE)
    plunger = sheet.step(
        "Speed at which the plunger is stopped and picked up",
        "u",
        VELOCITY,
        2 * speed * radius * sqrt(setting * (1 - setting)),
        piston.law.pick_up * speed.value,
        otherwise="from the law of the stroke, which is not simple harmonic",
    )
    step = sheet.step(f'Step of velocity in "{pipe}"', "Δv", VELOCITY, piston.area / conduits.area(pipe) * plunger)
    source = (
        sheet.source_of(pipe, "wave_speed") if sheet.case.pipes[pipe].wave_speed else "from its wall and the liquid"
    )
    wave = sheet.given(
        pipe, "wave speed", f"c_{conduits.tags[pipe]}", VELOCITY, likely_wave_speed(sheet.case, pipe), source
    )
    solved = joukowsky_head(wave.value, step.value, sheet.gravity.value)
    note = "A chamber that gives, or a valve that is late, softens this step."
    sheet.step("Joukowsky's head of that step", "ΔH", HEAD, wave * step / sheet.gravity, solved, note=note)
