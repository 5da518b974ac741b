"""Pulsation by harmonic, against the limits of API 674, and the resonances behind it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import inf, tau
from typing import NamedTuple

import numpy as np

from recipsim.errors import InputError, SolveError, located
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.hydraulics.institute import SUCTION_FACTOR, pulsation_limit
from recipsim.kernels.compiler import Floats
from recipsim.models.lines import node_sides
from recipsim.models.transient.modes import natural_frequencies
from recipsim.models.transient.start import Start
from recipsim.result import Progress, Result, Summary
from recipsim.studies.pistons import at_speed, chosen_pump, periodic_case
from recipsim.studies.ranges import read_values
from recipsim.studies.run import run
from recipsim.studies.storing import prepare, with_study
from recipsim.system.case import Case
from recipsim.system.component import Node
from recipsim.system.conduits import Pipe
from recipsim.system.reciprocating import ReciprocatingPump
from recipsim.units.kinds import RPM, SPEED
from recipsim.units.quantity import read_quantity

_LEAST_ORDERS, _ORDERS_A_CHAMBER, _HIGHEST_FREQUENCY = 24, 10, 200.0
_MOST_SPEEDS, _MOST_PEAKS, _MOST_NEAR_PEAKS, _WAVE_SPEED_DOUBT = 500, 10, 2, 0.05
_MOST_MODES, _LOWEST_MODES = 12, 5
_FAINTEST_EXCITATION = 2e-4
_EVERY_STEP = 1e-12


class _Spectra(NamedTuple):
    """Peak-to-peak pressures in Pa, with a column for each order of the crank speed from 1."""

    result: Result
    frequencies: Floats
    nodes: dict[str, Floats]
    pipes: dict[str, Floats]  # with a row for each of some evenly spaced places
    shares: dict[str, Floats]  # the same, over the limit of API 674
    ripples: Floats  # the amplitudes of the pump's flow over its mean, with a row for each side


def pulsation(
    case: Case | PathLike,
    *,
    speeds: object = None,
    model: str | None = None,
    pump: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
) -> Result:
    """The periodic run, with its harmonics and verdicts under "study". `speeds` is a list or "FROM:TO:COUNT"."""
    case = as_case(case)
    with located(file=case.source):
        model, pump = prepare(case, model, "elastic", output), chosen_pump(case, pump)
        if any(part.events for part in case.components.values()) or not any(case.of_type(Pipe)):
            raise InputError("pulsation is that of pipes in the periodic state. The case needs a pipe, and no event.")
        with located(key="speeds"):
            rpms = (
                sorted(read_quantity(speed, SPEED) / RPM for speed in read_values("speeds", speeds)) if speeds else []
            )
            if len(rpms) > _MOST_SPEEDS:
                raise InputError(f"at most {_MOST_SPEEDS} speeds can be tried.")
        own_speeds = [other.first_speed for _, other in case.of_type(ReciprocatingPump)]
        if len(own_speeds) > 1 and (rpms or np.ptp(own_speeds) > 1e-9 * own_speeds[0]):
            raise InputError(
                "harmonics are those of one speed, so several pumps must share it, and speeds cannot vary it. "
                "Study each pump in a case of its own, or all at one speed."
            )
        spectra, warnings = _spectra(case, model, pump), list[str]()
        own_rpm = float(spectra.frequencies[0]) * 60
        span = (rpms[0], rpms[-1]) if len(rpms) > 1 else (0.5 * own_rpm, 1.5 * own_rpm)
        study: Summary = {"kind": "pulsation", "speed_rpm": own_rpm, **_verdicts(spectra, pump), **_harmonics(spectra)}
        study["resonances"], peaks = _resonances(case, pump, spectra.ripples, span)
        if len(rpms) > 1:
            # Even steps would pass over a sharp resonance.
            rpms = sorted({*rpms, *peaks[:_MOST_PEAKS]})
        elif study["api_674"]["passes"] and len(own_speeds) == 1 and model == "elastic":
            warnings += _near_misses(case, model, pump, peaks, own_rpm)
        tried, rows = [], []
        for done, rpm in enumerate(rpms):
            try:
                other = _spectra(at_speed(case, pump, rpm), model, pump)
                tried.append({"speed_rpm": rpm, **_verdicts(other, pump)})
                rows.append(_worst_by_order(other))
            except SolveError as error:
                warnings.append(f"At {rpm:.4g} rpm there is no answer: {error}")
            if progress:
                progress("Trying speeds", (done + 1) / len(rpms))
    curves = {"limit_share": _worst_by_order(spectra)}
    if tried:
        study["speeds"] = tried
        rows = [np.pad(row, (0, max(map(len, rows)) - len(row))) for row in rows]
        curves |= {"speed": np.array([one["speed_rpm"] for one in tried]), "limit_by_speed_share": np.array(rows)}
    return with_study(spectra.result, study, curves, warnings, output)


def _spectra(case: Case, model: str, pump: str) -> _Spectra:
    piston = dict(case.of_type(ReciprocatingPump))[pump]
    case = periodic_case(case)
    result = run(case.replace({"output.interval": _EVERY_STEP}), model=model)
    result = replace(result, case=result.case.replace({"output": {}}))
    turns = result.time[-1] * piston.first_speed / tau
    # A slow pump rings its pipes at very high orders, so the range is set by frequency too.
    wanted = (
        _ORDERS_A_CHAMBER * piston.cylinders * len(piston.chamber_areas),
        _HIGHEST_FREQUENCY * tau / piston.first_speed,
    )
    orders = np.arange(1, 1 + int(min(max(_LEAST_ORDERS, *wanted), max(len(result.time) / turns / 2 - 1, 1))))
    bins, weight = np.rint(orders * turns).astype(int), case.conditions.specific_weight

    def amplitudes(samples: Floats) -> Floats:
        count = len(samples) - 1
        return np.asarray(2 * np.abs(np.fft.rfft(samples[1:], axis=0)[bins.clip(max=count // 2)].T) / count)

    def swings(heads: Floats) -> Floats:
        return 2 * weight * amplitudes(heads)

    pipes = {}
    for name, _ in case.of_type(Pipe):
        ends = np.column_stack([result.series[f"{name}.{end}_head"] for end in ("inlet", "outlet")])
        pipes[name] = swings(result.series.get(f"{name}.profile_head", ends))
    nodes = {name: swings(result.series[f"{name}.head"]) for name, _ in case.of_type(Node)}
    nodes |= {f"{pump}.{end}": swings(result.series[f"{pump}.{end}_head"]) for end in ("inlet", "outlet")}
    flows = np.column_stack([result.series[f"{pump}.{name}"] for name in ("inlet_flow", "flow")])
    frequencies = orders * piston.first_speed / tau
    shares = {name: pipes[name] / pulsation_limit(pipe.bore, frequencies) for name, pipe in case.of_type(Pipe)}
    return _Spectra(result, frequencies, nodes, pipes, shares, amplitudes(flows) / piston.swept_flow)


def _worst_by_order(spectra: _Spectra) -> Floats:
    worst: Floats = np.vstack(list(spectra.shares.values())).max(axis=0)
    return worst


def _harmonics(spectra: _Spectra) -> Summary:
    lengths = {name: pipe.length for name, pipe in spectra.result.case.of_type(Pipe)}
    return {
        "frequencies_hz": spectra.frequencies.tolist(),
        "nodes": {name: {"peak_to_peak_pa": swings.tolist()} for name, swings in spectra.nodes.items()},
        "pipes": {
            name: {
                "peak_to_peak_pa": swings.max(axis=0).tolist(),
                "at_m": (swings.argmax(axis=0) / (len(swings) - 1) * lengths[name]).tolist(),
                "share_of_limit": spectra.shares[name].max(axis=0).tolist(),
            }
            for name, swings in spectra.pipes.items()
        },
    }


def _verdicts(spectra: _Spectra, pump: str) -> Summary:
    case, readings, shares = spectra.result.case, spectra.result.summary["components"], spectra.shares
    pipes, conditions = dict(case.of_type(Pipe)), case.conditions
    name = max(shares, key=lambda pipe: shares[pipe].max())
    place, order = (int(at) for at in np.unravel_index(shares[name].argmax(), shares[name].shape))
    share, swing = float(shares[name][place, order]), float(spectra.pipes[name][place, order])
    sides = node_sides(case, pump)
    lows = {pipe: readings[pipe]["pressure_min_pa"] for pipe in pipes if sides.get(case.network.ends[pipe][1]) == 0}
    lows[pump] = (
        readings[pump]["inlet_head_min_m"] - case.network.elevations[case.network.ends[pump][0]]
    ) * conditions.specific_weight
    lowest = min(reversed(lows), key=lambda part: round(lows[part]))
    pressure, least = lows[lowest] + conditions.atmosphere, SUCTION_FACTOR * conditions.vapour_pressure
    # A cavity holds the pressure up at the separation limit, which is no pass.
    is_held_up = pressure < conditions.separation_pressure + 0.02 * conditions.specific_weight
    return {
        "api_674": {
            "passes": share <= 1,
            "share_of_limit": share,
            "pipe": name,
            "at_m": place / (len(shares[name]) - 1) * pipes[name].length,
            "order": order + 1,
            "frequency_hz": float(spectra.frequencies[order]),
            "peak_to_peak_pa": swing,
        },
        "suction": {
            "passes": pressure >= least and not is_held_up,
            "component": lowest,
            "separates": is_held_up,
            "pressure_min_pa": pressure,
            "limit_pa": least,
        },
    }


def _resonances(case: Case, pump: str, ripples: Floats, span: tuple[float, float]) -> tuple[list[Summary], list[float]]:
    """The lowest and the strongest natural frequencies; and the speeds in the span that excite any, strongest first."""
    orders, modes, peaks = (
        np.arange(1, ripples.shape[1] + 1),
        list[tuple[float, Summary]](),
        list[tuple[float, float]](),
    )
    for mode in natural_frequencies(Start(case, "elastic"), len(orders) * span[1] / 60):
        gains = [mode.gains[flange] for flange in case.network.ends[pump]]
        side, rpms = int(np.argmax(gains)), 60 * mode.frequency / orders
        is_met = (ripples[side] > _FAINTEST_EXCITATION) & (rpms >= span[0]) & (rpms <= span[1]) & (gains[side] > 0)
        met = [{"order": int(order), "speed_rpm": float(rpms[order - 1])} for order in orders[is_met]]
        strengths = gains[side] * ripples[side][is_met]
        peaks += zip(strengths.tolist(), rpms[is_met].tolist(), strict=True)
        rank = inf if len(modes) < _LOWEST_MODES else strengths.max(initial=0)
        modes.append((rank, {"frequency_hz": mode.frequency, "pipe": mode.pipe, "excited_at": met}))
    kept = [mode for _, mode in sorted(modes, key=lambda entry: -entry[0])[:_MOST_MODES]]
    return sorted(kept, key=lambda mode: mode["frequency_hz"]), [
        round(rpm, 3) for _, rpm in sorted(peaks, reverse=True)
    ]


def _near_misses(case: Case, model: str, pump: str, peaks: list[float], own_rpm: float) -> Iterator[str]:
    """A pass beside a sharp resonance hangs on wave speeds that nobody knows so well."""
    for rpm in [rpm for rpm in peaks if abs(rpm / own_rpm - 1) < _WAVE_SPEED_DOUBT][:_MOST_NEAR_PEAKS]:
        with suppress(SolveError):
            worst = _verdicts(_spectra(at_speed(case, pump, rpm), model, pump), pump)["api_674"]
            if not worst["passes"]:
                yield (
                    f'At {rpm:.4g} rpm, a resonance in "{worst["pipe"]}" reaches {worst["share_of_limit"]:.0%} of the '
                    "API 674 limit. Real wave speeds may move it onto this speed, so do not rely on the pass."
                )
                return
