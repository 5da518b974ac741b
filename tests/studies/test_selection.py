from math import sqrt

import pytest
from builders import pipe, tank, textbook
from pytest import approx

import recipsim
from recipsim import CentrifugalPump, InputError


@pytest.fixture
def catalogue(tmp_path):
    """Straight curves H = h(1 − Q/2q), most efficient at q."""
    rows = ["model;rpm;D [mm];max stages;Q [L/s];H [m];eta [%];NPSH [m]"]
    for name, best, head, stages in [("near", 22, 70, 1), ("far", 26, 60, 1), ("tiny", 5, 70, 1), ("stack", 19, 22, 4)]:
        for share, efficiency in ((0, 0), (0.6, 70), (1, 80), (1.4, 70)):
            rows.append(f"{name};2900;200;{stages};{best * share};{head * (1 - share / 2)};{efficiency};{best / 4}")
    (tmp_path / "pumps.csv").write_text("\n".join(rows))
    return tmp_path / "pumps.csv"


def test_pumps_are_brought_to_the_duty_and_ranked_by_nearness_to_their_best_point(catalogue):
    summary = recipsim.select(catalogue, flow="20 L/s", head="30 m", adjust="speed").summary
    assert [(pump["name"], pump["stages"]) for pump in summary["pumps"]] == [("near", 1), ("stack", 3), ("far", 1)]
    assert [pump["name"] for pump in summary["rejected"]] == ["tiny"]
    slope = 70 * 20 / 44  # 70 r² − slope·r = 30
    assert summary["pumps"][0]["speed_rpm"] == approx(2900 * (slope + sqrt(slope**2 + 4 * 70 * 30)) / 140)


def test_a_case_brings_its_head_and_its_npsh(catalogue):
    case = textbook(sump=tank(-4), suction=pipe(6, 0.2), pump=CentrifugalPump(flow=0.02), top=tank(26))
    summary = recipsim.select(catalogue, case=case, adjust="trim").summary
    assert summary["duty"] == approx({"flow_m3s": 0.02, "head_m": 30})
    assert summary["pumps"][0]["npsh_margin_m"] == approx(10.05 - 4 - 5.5)
    assert "cavitate" in {pump["name"]: pump["reason"] for pump in summary["rejected"]}["far"]


def test_a_duty_needs_a_flow_and_a_head(catalogue):
    with pytest.raises(InputError, match="a flow and a head"):
        recipsim.select(catalogue, flow="20 L/s")
