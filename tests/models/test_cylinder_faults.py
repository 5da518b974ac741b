"""A fault in one cylinder, against the orifice's law, Boyle's law and the crank's geometry."""

from math import cos, radians, sqrt

import numpy as np
import pytest
from builders import G, area, piston, tank, textbook
from pytest import approx

import recipsim
from recipsim import InputError

HEAD, STROKE_VOLUME, PERIOD = 500.0, area(0.1) * 0.2, 2.0


def triplex(*faults, **keys):
    """Nearly incompressible, with perfect valves, between two tanks."""
    keys = {"cylinders": 3, "dead_volume": 1e-5, "free_gas": 0, "faults": list(faults)} | keys
    case = textbook(supply=tank(0), pump=piston(**keys), receiver=tank(HEAD))
    return case.replace({"fluid.bulk_modulus": "2000 GPa", "run.model": "rigid"})


def lost_strokes(*faults, **keys):
    """In each turn, as a share of one chamber's stroke."""
    healthy, faulty = (recipsim.run(triplex(*own, **keys)).summary["components"]["pump"] for own in ((), faults))
    return (healthy["flow_m3s"] - faulty["flow_m3s"]) * PERIOD / STROKE_VOLUME


@pytest.mark.parametrize("kind", ["suction_leak", "delivery_leak", "piston_leak"])
def test_a_leak_in_one_cylinder_runs_for_half_of_each_turn(kind):
    leaked = 2e-7 * sqrt(2 * G * HEAD) * PERIOD / 2
    assert lost_strokes({"kind": kind, "cylinder": 2, "area": 2e-7}) == approx(leaked / STROKE_VOLUME, rel=0.01)


def test_gas_in_one_cylinder_takes_the_travel_that_boyles_law_gives():
    # The gas is squeezed from the atmosphere, 7.9 m above the separation limit.
    travel = 0.1 * (1 - 7.9 / (HEAD + 7.9))
    gas = {"kind": "gas", "cylinder": 3, "volume": 0.1 * STROKE_VOLUME}
    assert lost_strokes(gas, thermal_lag=0) == approx(travel, rel=0.01)


@pytest.mark.parametrize("kind", ["late_suction_valve", "late_delivery_valve"])
def test_a_late_valve_returns_what_the_piston_sweeps_until_it_shuts(kind):
    assert lost_strokes({"kind": kind, "lag": "40 deg"}) == approx((1 - cos(radians(40))) / 2, rel=0.01)


def test_only_the_faulty_chamber_changes_its_diagram():
    late = {"kind": "late_suction_valve", "cylinder": 2, "lag": "36 deg"}
    result = recipsim.run(triplex(late))
    names = ("chamber_head", "chamber_2_head", "chamber_3_head")
    shares = [np.mean(result.series[f"pump.{name}"] > HEAD / 2) for name in names]
    assert shares == approx([0.5, 0.4, 0.5], abs=0.005)
    assert result.summary["components"]["pump"]["suction_valve_lag_deg"] == approx(36)
    assert "cylinder 2" in recipsim.plot(result, figure="indicator").axes[0].get_legend_handles_labels()[1]


def test_a_fault_at_the_crank_end_is_in_that_chamber_alone():
    late = {"kind": "late_suction_valve", "end": "crank", "lag": "36 deg"}
    series = recipsim.run(triplex(late, cylinders=1, acting="double")).series
    shares = [np.mean(series[f"pump.{name}"] > HEAD / 2) for name in ("chamber_head", "chamber_1_crank_end_head")]
    assert shares == approx([0.5, 0.4], abs=0.005)


def test_a_fault_is_saved_set_and_run_with_waves_by_default(tmp_path):
    case = recipsim.load(recipsim.examples()["simplex"], {"pump.faults.kind": "piston_leak", "pump.faults.area": 1e-6})
    recipsim.save(case, tmp_path / "case.toml")
    again = recipsim.load(tmp_path / "case.toml", {"pump.faults.1.area": "2 mm^2"})
    assert [(fault.kind, fault.size) for fault in again.pistons["pump"].faults] == [("piston_leak", approx(2e-6))]
    assert recipsim.run(again).summary["model"] == "elastic"


@pytest.mark.parametrize(
    ("fault", "keys", "words"),
    [
        ({"kind": "gas", "area": 1e-6}, {}, "the size of a gas is its volume"),
        ({"kind": "suction_leak"}, {}, 'area = "2 mm'),
        ({"kind": "leak", "area": 1e-6}, {}, "not known"),
        ({"kind": "piston_leak", "area": 1e-6, "cylinder": 4}, {}, "no cylinder 4"),
        ({"kind": "piston_leak", "area": 1e-6, "end": "crank"}, {}, "only a double-acting"),
        ({"kind": "late_suction_valve", "lag": "170 deg"}, {}, "at most 120"),
        ({"kind": "gas", "volume": 1e-5}, {"dead_volume": None, "free_gas": None}, "holds no gas"),
    ],
)
def test_a_fault_that_cannot_be_is_refused(fault, keys, words):
    with pytest.raises(InputError, match=words):
        triplex(fault, **keys)
