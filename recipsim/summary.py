"""The names in a summary, each with its meaning. A summary stays a plain document; these only type it.

A name ends in its unit. Each device adds its own names, in its file in `models/devices`.
"""

from typing import Any, NotRequired, TypedDict, TypeVar

Document = dict[str, Any]
"""A part of a summary whose names depend on the case."""


class NodeResults(TypedDict, total=False):
    head_m: float
    """The mean head over a revolution, or else the steady head before any event."""
    head_min_m: float
    """The lowest head."""
    head_max_m: float | None
    """The highest head."""
    pressure_swing_pa: float | None
    """The highest less the lowest pressure."""
    time_of_min_s: float
    """In `rigid` and `elastic`, when the head was lowest."""
    time_of_max_s: float | None
    """In `rigid` and `elastic`, when it was highest."""
    cavity_max_m3: float
    """In `rigid` and `elastic`, the largest cavity there."""


class LinkResults(TypedDict, total=False):
    flow_m3s: float
    """The mean flow over a revolution, or else the steady flow before any event."""
    flow_min_m3s: float
    """The least flow."""
    flow_max_m3s: float
    """The greatest flow."""
    inlet_head_min_m: float
    """The lowest head at its inlet."""
    inlet_head_max_m: float | None
    """The highest head at its inlet."""
    outlet_head_min_m: float
    """The lowest head at its outlet."""
    outlet_head_max_m: float | None
    """The highest head at its outlet."""
    trigger_times_s: list[float | None]
    """When each of its `triggers` first fired, or `null` if it never did."""
    trigger_counts: list[int]
    """How often each fired."""
    output_min: float
    """The least output of its `control`: an opening, or a share of its speed."""
    output_max: float
    """The greatest."""
    final_output: float
    """That at the end of the run."""


class Where(TypedDict, total=False):
    component: str | None
    """The component at which the margin is least or, of several cavities, the largest opens."""
    place: str | None
    """The same place in words."""
    stroke: str | None
    """`suction` or `delivery`."""
    crank_angle_deg: float | None
    """The crank angle at which that happens. It is `null` where the head is steady."""
    moment: str
    """For a lift pump, a cam or lost motion, that angle in words."""
    time_s: float
    """In a run with events, the time in place of the stroke and the angle. For a cavity, when it first opens."""


class SideLimit(Where, total=False):
    max_speed_rpm: float | None
    """The highest speed without separation: 0 if the liquid separates at rest, `null` if at no speed tried."""


class AtSpeed(TypedDict):
    separates: bool
    incipient: bool
    waves_could_overturn: NotRequired[bool]


class Limit(SideLimit, total=False):
    title: str
    """The title of the case."""
    model: str
    """The model that gave this limit."""
    verdict: str
    """The liquid separates `when fast`, `never`, `always`, or `when slow` (a siphon); or it is `unknown`."""
    incipient_speed_rpm: float | None
    """The speed at which incipient cavitation begins, if that is below the limit."""
    flow_loss_speed_rpm: float | None
    """The lowest speed at which a revolution delivers 3 % less than when running slowly."""
    flow_loss_cause: str | None
    """`late valves`, `leakage and compression` or `separation`."""
    valve_limit_rpm: float
    """The speed that a real pump's valves allow, by a rule of thumb. Where `ideal` gives more, this limits first."""
    speed_rpm: float
    """The case's own speed."""
    at_speed: AtSpeed
    """Whether the liquid `separates` at that speed, cavitation is `incipient`, or `waves_could_overturn` a pass."""
    searched_to_rpm: float
    """The speed up to which safe bands were sought."""
    safe_bands_rpm: list[list[float | None]]
    """Each range of speed that was checked and found safe, as `[from, to]`. `to` is `null` if there is no end."""
    sides: dict[str, SideLimit]
    """The limit of `suction` and of `delivery`, each with its place."""
    models: dict[str, "Limit"]
    """With `--model all`, each model's answer. The lowest stands at the top."""
    warnings: list[str]
    """A list of sentences."""


class Separation(Where, total=False):
    margin_m: float
    """The least absolute head anywhere, less the separation head."""
    occurs: bool
    """Whether the liquid separates."""
    incipient: bool
    """Whether a small cavity opens as a suction valve does, though the liquid does not separate."""
    cavity_share: float | None
    """Where a real pump's suction decides the verdict, its cavity over the stroke volume of one chamber."""
    wave_margin_m: float
    """In `ideal` or a model that replaces it, the margin that the overshoot of a wave leaves."""
    waves_could_overturn: bool
    """In `ideal` or a model that replaces it, whether waves that it leaves out could overturn a pass."""
    speed_limit: Limit
    """In `ideal` or a model that replaces it, the answer of `recipsim separation`."""


class Convergence(TypedDict):
    largest_head_change_m: float
    of: str
    changes: dict[str, float]


class Solver(TypedDict, total=False):
    time_step_s: float
    """The time step."""
    steps: int
    """The steps taken, with those of the search for the periodic state."""
    grid_points: int
    """The stations in all pipes, at which heads are found."""
    duration_s: float
    """The time that the results cover."""
    extremes_are_past: bool
    """With events, whether a longer run would find no new highest or lowest head. If not, a warning says why."""
    friction: str
    """`steady`, `quasi-steady` or `unsteady`."""
    wave_speed_change: float
    """The largest share by which a wave speed was changed to fit the grid."""
    method: str
    """`shortcut` if that found the periodic state, and otherwise `march`."""
    why_marched: str | None
    """Why the shortcut did not find the periodic state, if it did not."""
    periodic: bool | None
    """Whether the periodic state was found."""
    cycles: int | None
    """The revolutions that the search for it took."""
    periodic_change: float | None
    """How much the last of those changed the state, as a share of its scale."""
    swing_scatter: float | None
    """Where the revolutions differ by chance, the share by which a long run's swings of head may differ."""
    volume_balance_error: float
    """The volume that is unaccounted for, as a share of what passed."""
    energy_balance_error: float
    """The energy that is unaccounted for, as a share of what changed its form."""
    convergence: Convergence
    """From `--check-convergence`: `changes` at half the step, and the `largest_head_change_m` and what it is `of`."""


class Harmonic(TypedDict):
    """The worst of a pipe, or of all."""

    share_of_limit: float
    pipe: str
    at_m: float
    pump: str
    order: int
    frequency_hz: float
    peak_to_peak_pa: float


class PulsationCheck(Harmonic):
    passes: bool
    exempt: list[Harmonic]


class SuctionCheck(TypedDict):
    passes: bool
    component: str
    separates: bool
    pressure_min_pa: float
    limit_pa: float


class PulsationChecks(TypedDict):
    speed_rpm: float
    """The speed of the pump."""
    api_674: PulsationCheck
    """Whether pulsation `passes`; the worst harmonic's `share_of_limit` and place; and that of each `exempt` pipe."""
    suction: SuctionCheck
    """Whether the suction `passes`: its absolute `pressure_min_pa` against `limit_pa`, and whether it `separates`."""


class Excitation(TypedDict):
    order: int
    speed_rpm: float


class Resonance(TypedDict):
    frequency_hz: float
    pipe: str
    excited_at: list[Excitation]


class NodeSpectrum(TypedDict):
    peak_to_peak_pa: list[float]


class PipeSpectrum(NodeSpectrum):
    at_m: list[float]
    force_peak_to_peak_n: list[float]
    share_of_limit: list[float]


class PulsationStudy(PulsationChecks, total=False):
    kind: str
    """`pulsation`."""
    frequencies_hz: list[float]
    """The frequency of each harmonic."""
    orders: list[int]
    """The order of each, in its own pump's speed."""
    nodes: dict[str, NodeSpectrum]
    """For each node, the `peak_to_peak_pa` of each harmonic."""
    pipes: dict[str, PipeSpectrum]
    """By pipe and harmonic: highest `peak_to_peak_pa`, its `at_m` and `share_of_limit`; `force_peak_to_peak_n`."""
    resonances: list[Resonance]
    """The main natural frequencies, each with its `frequency_hz`, its `pipe`, and the speeds it is `excited_at`."""
    speeds: list[PulsationChecks]
    """With `--speeds`, the two checks at each speed."""


class Reached(TypedDict, total=False):
    pulsation: float | None
    pressure_swing_pa: float | None
    pressure_min_pa: float | None
    pressure_max_pa: float | None
    is_within_ratings: bool
    separates: bool


class SizeStudy(TypedDict):
    kind: str
    """`size`."""
    vessel: str
    """The vessel that was sized."""
    volume_m3: float
    """Its whole volume."""
    precharge_pa: float
    """Its gauge precharge."""
    gas_volume_m3: float
    """The volume of its gas at the steady head."""
    hand_gas_volume_m3: float
    """The volume of gas by the hand formula."""
    limits: Reached
    """The limits that were asked for."""
    reached: Reached
    """What that vessel gives."""
    reached_if_smaller: Reached
    """What a vessel that is a tenth smaller gives."""


class Estimate(TypedDict):
    value: float
    uncertainty: float
    unit: str


class ChannelMatch(TypedDict, total=False):
    file: str
    """The name of its file."""
    place: str
    """Where it was measured."""
    is_chamber: bool
    """Whether that is a pump's first chamber."""
    rms_difference_pa: float
    """For a pressure, the root mean square of the difference."""
    mean_difference_pa: float
    """The mean of the measured less the simulated pressure."""
    rms_difference_m3s: float
    """For a flow or a velocity, the root mean square of the difference in flow."""
    mean_difference_m3s: float
    """The mean of the measured less the simulated flow."""
    within_band: float
    """For a band, the share of its rows that hold the simulated value."""
    dead_centre_deg: float
    """The dead centre in a trace against angle."""
    dead_centre_s: float
    """The dead centre in a trace against time."""
    start_s: float
    """With an event, the time in the trace that is the run's time 0."""


class CompareStudy(TypedDict):
    kind: str
    """`compare`."""
    pump: str | None
    """The pump whose revolution was compared. It is `null` with an event."""
    axis: str
    """What the main trace runs along: `angle`, `time` or `travel`. That is the chamber's, or else the first."""
    dead_centre_deg: float | None
    """Its dead centre, against angle."""
    dead_centre_s: float | None
    """Its dead centre, against time."""
    speed_rpm: float | None
    """The speed at which it repeats."""
    measured_work_j: float | None
    """The indicated work of one chamber, if a trace covers its whole revolution."""
    simulated_work_j: float | None
    """The same in the simulation."""
    work_difference_j: float | None
    """The first less the second."""
    rms_difference_pa: float | None
    """The root mean square of the main trace's difference in pressure."""
    channels: list[ChannelMatch]
    """How well each channel matches."""
    fitted: dict[str, Estimate]
    """For each fitted key, its `value`, `uncertainty` and `unit`."""
    confounded: list[list[str]]
    """Each group of fitted keys that the traces cannot tell apart."""


class DiagnosedFault(TypedDict):
    kinds: list[str]
    """Those that this recording cannot tell apart, likeliest first. It is empty for what no fault explains."""
    cylinder: int | None
    """From 1. It is `null` for a fault of the whole pump, where nothing marks the crank, or if it may be in several."""
    end: str | None
    """`head` or `crank`, in a double-acting cylinder."""
    cylinders: list[int]
    """Each cylinder that it may be in, likeliest first."""
    is_of_whole_pump: bool
    """Whether its likeliest kind is in the suction, a dampener or every cylinder."""
    vessel: str | None
    """The dampener that is flat."""
    flow_loss: float | None
    """The share of the whole pump's flow that it costs, at the recorded pressure."""
    evidence: str
    """What shows it, in a sentence."""
    to_tell_apart: str | None
    """The sensor that would tell its kinds or its cylinders apart."""


class SensorReading(TypedDict, total=False):
    place: str
    """Where it was measured."""
    cylinder: int
    """For a chamber, its cylinder."""
    is_crank_end: bool
    """Whether the chamber is at the crank end."""
    rise_deg: float
    """The angle of its own crank at which its pressure has risen halfway."""
    rise_late_deg: float
    """How much later that is than in the healthy pump."""
    fall_deg: float
    """The angle at which it has fallen halfway."""
    fall_late_deg: float
    """How much later that is than in the healthy pump."""
    pressure_pa: float
    """For a line, its mean gauge pressure."""
    ripple_pa: float
    """Its ripple, peak to peak, in the pump's own lower orders."""
    healthy_ripple_pa: float
    """The same for the healthy pump."""
    first_order_pa: float
    """Its swing once a turn, peak to peak, beyond the healthy pump's."""


class DiagnosisStudy(TypedDict):
    kind: str
    """`diagnosis`."""
    pump: str
    """The pump that was diagnosed."""
    file: str
    """The name of the recording."""
    verdict: str
    """`healthy`, `faulty`, `unexplained`, or `inconclusive` if no fault shows but a large one could hide."""
    speed_rpm: float
    """The mean speed in the recording."""
    turns: int
    """The whole turns that were used."""
    marks_the_crank: bool
    """Whether a trigger or a chamber tells the cylinders apart."""
    faults: list[DiagnosedFault]
    """Each fault, costliest first, and then whatever is unexplained. It is empty if nothing shows."""
    hidden_loss: float
    """The largest share of the pump's flow that a further fault in one cylinder could cost without showing."""
    not_checked: list[str]
    """What this recording could not have shown, in sentences."""
    sensors: list[SensorReading]
    """What was read from each channel."""


class Check(TypedDict):
    criterion: str
    """What is checked, for a program: `separation`, `relief_capacity` and so on. Several lines may share it."""
    name: str
    """What is checked, in words."""
    subject: str
    """The pump, the vessel or the side that it is checked for, if there may be several."""
    component: str | None
    """The worst place."""
    value: float | None
    """The worst value in any duty, with every uncertain number at its estimate."""
    limit: float | None
    """Its limit."""
    is_least: bool
    """Whether that is a least value, and not a greatest."""
    quantity: str
    """`head`, `length`, `pressure`, `share`, `angle`, `velocity`, `flow`, `power` or `force`."""
    unit: str
    """That of the value and the limit."""
    source: str
    """Where the limit comes from."""
    is_confirmed: bool
    """False if the limit is a standard's or a trade's, and was not read in the original."""
    verdict: str
    """`pass`, `fail` or `not checked`."""
    note: str
    """Why it was not checked, or what else there is to know."""
    blocks: bool
    """Whether the review cannot pass while this is not checked."""
    speed_rpm: float | None
    """The speed at which it is worst."""
    duty: str
    """The duty in which it is worst. It is empty for the case as it is stated."""
    turns_on: list[str]
    """The uncertain keys that can change the verdict. The first is the one most worth measuring."""
    remedy: str | None
    """The change after which it passes in the mended case."""
    mended_value: float | None
    """Its value in the mended case."""


class Spectrum(TypedDict):
    side: str
    pipe: str
    frequencies_hz: list[float]
    peak_to_peak_pa: list[float]
    limit_pa: list[float]


class Change(TypedDict):
    key: str
    before: str | None
    after: str | None


class MendedCase(TypedDict):
    passes: bool
    remedies: list[str]
    changes: Document
    listed: list[Change]
    checks: list[Check]
    spectra: list[Spectrum]


class CheckStudy(TypedDict):
    kind: str
    """`check`."""
    passes: bool
    """Whether no check fails, and none that `blocks` is left unchecked."""
    is_complete: bool
    """Whether every check was made."""
    speeds_rpm: list[float]
    """The speeds that were reviewed, with the resonances among them."""
    duties: list[str]
    """Each duty that was run, in words."""
    uncertain_keys: list[str]
    """The keys that were tried over their ranges."""
    checks: list[Check]
    """The lines of the review."""
    spectra: list[Spectrum]
    """For each `side`, the worst `pipe` in its worst duty: `frequencies_hz`, `peak_to_peak_pa` and `limit_pa`."""
    has_sought_remedies: bool
    """Whether remedies were asked for."""
    mended: MendedCase | None
    """The `remedies` in words, their `changes` for `Case.replace`, each `key` of those `listed` with its value `before`
    and `after`, that case's `checks` and `spectra`, and whether it `passes`."""


class FluidUsed(TypedDict):
    density_kgm3: float
    viscosity_pas: float
    vapour_pressure_pa: float
    separation_pressure_pa: float
    yield_stress_pa: NotRequired[float]
    consistency: NotRequired[float]
    flow_index: NotRequired[float]


class SiteUsed(TypedDict):
    atmosphere_pa: float
    gravity_mps2: float


class Assumed(TypedDict):
    value: float
    unit: str
    rule: str


class NpshAtSpeed(TypedDict):
    speed_rpm: float
    """The speed of the pump."""
    npsh3_m: float
    """The steady NPSH at its inlet at which it delivers 3 % less than with ample NPSH."""
    npsh3_range_m: list[float] | None
    """The least and the most of that, with the estimates at the ends of their ranges. It is null without estimates."""


class NpshSummary(NpshAtSpeed):
    title: str
    """The title of the case."""
    pump: str
    """The pump that was tested."""
    narrowed_by: str | None
    """The estimated key that would narrow that range most, if it were stated."""
    npsh_steady_m: float
    """The NPSH that the case gives it at the mean flow, without any acceleration head."""
    speeds: list[NpshAtSpeed]
    """The `npsh3_m` and its `npsh3_range_m` at each `speed_rpm`."""
    assumed: dict[str, Assumed]
    """Each key that was estimated."""
    warnings: list[str]
    """A list of sentences."""


class GivenValue(TypedDict):
    of: str
    name: str
    symbol: str
    value: float
    unit: str
    source: str


class WorkedStep(TypedDict):
    section: str
    """The title of its section."""
    name: str
    """What it finds, in words."""
    symbol: str
    """What later formulas call it."""
    formula: str
    """Its formula, in symbols."""
    numbers: str
    """The same with the numbers put in, each with its SI unit."""
    value: float
    """Its value."""
    unit: str
    """The SI unit of that. Speeds of rotation are in rpm and angles in degrees, as in the results of `run`."""
    is_read: bool
    """Whether no closed formula gives it. `formula` then says in words where it is read, as from a pump's curve."""
    note: str
    """What else there is to know of it."""
    result: NotRequired[str]
    """Its name among the results of `run` in the working's `model`, if it is one: `pump.flow_m3s`."""


class ComparedResult(TypedDict):
    name: str
    result: str
    unit: str
    by_hand: float
    by_model: float


class ComparedModel(TypedDict):
    model: str
    results: list[ComparedResult]
    reasons: list[str]


class WorkingSummary(TypedDict):
    title: str
    """The title of the case."""
    model: str
    """`ideal` or `steady`: the model whose laws the steps follow."""
    verdicts: list[str]
    """The conclusions. They take in what the other model found."""
    given: list[GivenValue]
    """Each input: what it is `of`, its `name`, `symbol`, `value`, SI `unit` and `source`."""
    assumptions: list[str]
    """What the calculation takes for granted."""
    steps: list[WorkedStep]
    """The steps, in their order."""
    remarks: list[str]
    """The sentences between the steps, which say where a hand formula does not hold."""
    comparison: ComparedModel | None
    """If the case runs in another `model`: some `results`, each `by_hand` and `by_model`, and the `reasons`."""
    warnings: list[str]
    """A list of sentences, from both models."""


class Summary(TypedDict):
    study: NotRequired[Any]
    """From `check`, `pulsation`, `size`, `compare` and `diagnose`, what the study found."""
    title: str
    """The title of the case."""
    model: str
    """The model that was used."""
    separation: Separation
    """The verdict on separation."""
    components: dict[str, Any]
    """The results of each component, by its name."""
    solver: NotRequired[Solver]
    """From `rigid` and `elastic`, how the run went."""
    assumed: dict[str, Assumed]
    """Each key that was estimated, as `NAME.KEY`, with its `value`, the SI `unit` of that, and its `rule`."""
    fluid: FluidUsed
    """The `density_kgm3`, `viscosity_pas`, `vapour_pressure_pa` and `separation_pressure_pa` that were used. A mud adds
    `yield_stress_pa`, `consistency` and `flow_index`, and its viscosity is the apparent one."""
    site: SiteUsed
    """The `atmosphere_pa` and `gravity_mps2` that were used."""
    warnings: list[str]
    """A list of sentences."""


Results = TypeVar("Results")


def results_of(summary: Summary, name: str, _kind: type[Results]) -> Results:
    """The results of one component, typed as those of its device."""
    found: Results = summary["components"][name]
    return found
