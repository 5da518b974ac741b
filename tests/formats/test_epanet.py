"""Networks at time zero, against EPANET itself."""

from pathlib import Path

import pytest
from epanet import toolkit
from pytest import approx

import recipsim
from recipsim import InputError

# EPANET warns in this word alone of a pump or a valve that cannot meet its setting.
pytestmark = pytest.mark.filterwarnings("ignore:WARNING")

FLOWS = {
    "CFS": 0.0283168, "GPM": 6.30902e-5, "MGD": 0.0438126, "IMGD": 0.0526168, "AFD": 0.0142764,
    "LPS": 1e-3, "LPM": 1e-3 / 60, "MLD": 1 / 86.4, "CMH": 1 / 3600, "CMD": 1 / 86400, "CMS": 1,
}  # fmt: skip


def network(units="LPS", formula="H-W", pump="HEAD three", valve="TCV 5", extra=""):
    is_us = list(FLOWS).index(units) < 5
    m, mm, q = 1 / 0.3048 if is_us else 1, 1 / 25.4 if is_us else 1, 1e-3 / FLOWS[units]
    rough = {"H-W": 120, "D-W": 0.2 * m, "C-M": 0.011}[formula]
    return f"""[TITLE]
A loop with a tank
[JUNCTIONS]
1 {2 * m} 0
2 {10 * m} {12 * q} day
3 {12 * m} {8 * q}
4 {5 * m} {20 * q}
5 {8 * m} 0
[RESERVOIRS]
source {5 * m}
[TANKS]
tower {35 * m} {5 * m} {1 * m} {9 * m} {10 * m} 0
[PIPES]
1 1 2 {800 * m} {300 * mm} {rough} 2
2 2 3 {500 * m} {200 * mm} {rough}
3 3 tower {400 * m} {200 * mm} {rough} 0 Open
4 5 4 {600 * m} {150 * mm} {rough}
5 3 4 {900 * m} {100 * mm} {rough}
back tower 1 {900 * m} {100 * mm} {rough} 0 CV
spare 1 4 {900 * m} {100 * mm} {rough} 0 Closed
[PUMPS]
lift source 1 {pump}
[VALVES]
control 2 5 {150 * mm} {valve} 0.5
[CURVES]
one {70 * q} {45 * m}
three 0 {62 * m}
three {60 * q} {50 * m}
three {110 * q} {28 * m}
many {10 * q} {60 * m}
many {50 * q} {52 * m}
many {90 * q} {38 * m}
many {130 * q} {12 * m}
loss 0 0
loss {10 * q} {1 * m}
loss {40 * q} {9 * m}
[PATTERNS]
day 1.5 0.5 2
slow 0.9 1
[OPTIONS]
Units {units}
Headloss {formula}
Accuracy 0.000001
{extra}
[END]
"""


def compare(text, tmp_path, tolerance=5e-4):
    path = tmp_path / "network.inp"
    path.write_text(text)
    found = recipsim.run(path).summary["components"]
    project = toolkit.createproject()
    toolkit.open(project, str(path), str(tmp_path / "report.txt"), "")
    units = text.partition("Units ")[2].split()[0]
    toolkit.openH(project)
    toolkit.initH(project, 0)
    toolkit.runH(project)
    for link in range(1, toolkit.getcount(project, toolkit.LINKCOUNT) + 1):
        flow = toolkit.getlinkvalue(project, link, toolkit.FLOW) * FLOWS[units]
        assert found[toolkit.getlinkid(project, link)]["flow_m3s"] == approx(flow, abs=0.07 * tolerance)
    for node in range(1, toolkit.getcount(project, toolkit.NODECOUNT) + 1):
        name, head = toolkit.getnodeid(project, node), toolkit.getnodevalue(project, node, toolkit.HEAD)
        head *= 0.3048 if list(FLOWS).index(units) < 5 else 1
        assert found[f"node_{name}" if name.isdigit() else name]["head_m"] == approx(head, abs=50 * tolerance)
    toolkit.deleteproject(project)


@pytest.mark.parametrize("units", FLOWS)
def test_every_flow_unit(units, tmp_path):
    compare(network(units), tmp_path)


@pytest.mark.parametrize("units", ["GPM", "LPS"])
@pytest.mark.parametrize(("formula", "tolerance"), [("C-M", 5e-4), ("D-W", 3e-3)])  # EPANET only approximates Colebrook
def test_the_other_loss_formulas(units, formula, tolerance, tmp_path):
    compare(network(units, formula), tmp_path, tolerance)


@pytest.mark.parametrize("pump", ["HEAD one", "HEAD many", "HEAD three SPEED 0.9", "HEAD many PATTERN slow"])
@pytest.mark.parametrize("units", ["GPM", "LPS"])
def test_pumps(pump, units, tmp_path):
    compare(network(units, pump=pump), tmp_path)


def test_a_constant_power_is_in_horsepower_or_kilowatts(tmp_path):
    compare(network("GPM", pump="POWER 30"), tmp_path)
    # In SI units, EPANET 2.3.5 itself delivers 40 kW for these 30, so the manual's meaning is tested instead.
    (tmp_path / "si.inp").write_text(network(pump="POWER 30"))
    assert recipsim.run(tmp_path / "si.inp").summary["components"]["lift"]["water_power_w"] == approx(30e3, rel=2e-3)


@pytest.mark.parametrize(
    ("units", "valve"),
    [
        *(
            ("LPS", valve)
            for valve in ("PRV 30", "PRV 90", "PRV 1", "PSV 38", "PSV 5", "FCV 9", "FCV 90", "PBV 6", "GPV loss")
        ),
        ("GPM", "PRV 42"),
    ],
)
def test_control_valves(units, valve, tmp_path):
    compare(network(units, valve=valve), tmp_path)


@pytest.mark.parametrize(
    "extra",
    [
        "Pattern day\nDemand Multiplier 0.7\n[TIMES]\nPattern Timestep 2:00\nPattern Start 4:00",
        "[DEMANDS]\n3 4 day\n3 6",
        "[STATUS]\nlift Closed\nspare Open",
        "[STATUS]\ncontrol Closed\nlift 0.95",
        "[STATUS]\ncontrol 40",
        "[CONTROLS]\nLINK lift CLOSED IF NODE tower ABOVE 4\nLINK spare OPEN AT TIME 0\nLINK 2 CLOSED AT TIME 3",
    ],
)
def test_the_state_at_time_zero(extra, tmp_path):
    compare(network(extra=extra), tmp_path)


def test_pipes_between_shut_valves_stand_still(tmp_path):
    (tmp_path / "pocket.inp").write_text(network(extra="[STATUS]\ncontrol Closed\n4 Closed"))
    assert recipsim.run(tmp_path / "pocket.inp").summary["components"]["4"]["flow_m3s"] == 0


@pytest.mark.parametrize("friction", ["steady", "quasi-steady", "unsteady"])
@pytest.mark.parametrize("model", ["rigid", "elastic"])
def test_an_imported_network_holds_still_for_a_minute(command, model, friction):
    Path("network.inp").write_text(network(valve="PRV 30"))
    assert command("import", "network.inp").status == 0
    case = recipsim.load("network.toml")
    assert case == recipsim.load("network.inp")
    found = recipsim.run(case.replace({"run.duration": "1 min", "run.friction": friction}), model=model).summary
    assert (
        max(
            node["head_max_m"] - node["head_min_m"]
            for node in found["components"].values()
            if "head_min_m" in node and "flow_m3s" not in node
        )
        < 1e-3
    )


def test_what_is_not_supported_is_named_with_its_line(tmp_path):
    text = network(extra="[EMITTERS]\n4 0.5\n[JUNCTIONS]\na.b 0\n[PIPES]\nfluid 4 a.b 9 99 99")
    (tmp_path / "network.inp").write_text(text)
    notes = "\n".join(recipsim.load(tmp_path / "network.inp").notes)
    assert f"line {text.splitlines().index('4 0.5') + 1}: [EMITTERS] is not supported" in notes
    assert '"a.b" is renamed "a_b"' in notes
    assert '"fluid" is renamed "link_fluid"' in notes


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2 2 3 500", "2 2 9 500", 'line 15: there is no node "9"'),
        ("2 2 3 500", "2 2 3 500,5", "line 15: the length is .* decimal point"),
        ("2 2 3 500", "2 2 3 -500", r"line 15: \[2\] length: -500 m is out of range"),
        ("2 2 3 500", "1 2 3 500", 'line 15: "1" is already named in line 14'),
        ("HEAD three", "HEAD four", 'line 22: there is no curve "four"'),
        ("Units LPS", "Units LPH", 'line 41: "LPH" is not known'),
    ],
)
def test_faults_are_named_with_their_line(old, new, words, tmp_path):
    (tmp_path / "network.inp").write_text(network().replace(old, new))
    with pytest.raises(InputError, match=words):
        recipsim.load(tmp_path / "network.inp")
