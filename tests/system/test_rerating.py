"""To change the speed of a pump that is given by its flow describes another pump, which must be said."""

import pytest
from builders import pipe, results, tank, textbook, warnings
from pytest import approx

import recipsim
from recipsim import CentrifugalPump, ReciprocatingPump
from recipsim.app.case_files import CaseFiles, PageRequest
from recipsim.app.form import sliders
from recipsim.studies.base.pump_cases import without_events

FLOW, FASTER, REMEDY = 1e-4, {"pump.speed": "60 rpm"}, 'state pump.rated_speed = "30 rpm"'


def plant(pump=None, **keys):
    pump = pump or ReciprocatingPump(**{"rated_flow": FLOW, "speed": "30 rpm"} | keys)
    return textbook(sump=tank(0), pump=pump, line=pipe(1, 0.05, darcy=0.02), top=tank(10))


@pytest.fixture
def file(tmp_path):
    recipsim.save(plant(), tmp_path / "plant.toml")
    return tmp_path / "plant.toml"


def test_the_flow_stays_and_the_warning_names_the_remedy(file):
    for case in (plant().replace(FASTER), recipsim.load(file, FASTER)):
        assert results(case)["flow_m3s"] == approx(FLOW)
        assert REMEDY in warnings(case)
        mended = case.replace({"pump.rated_speed": "30 rpm"})
        assert results(mended)["flow_m3s"] == approx(2 * FLOW)
        assert not mended.notes


def test_it_speaks_once_and_of_the_first_speed():
    [note] = plant().replace(FASTER).replace({"pump.speed": "90 rpm"}).notes
    assert REMEDY in note
    assert not plant().replace(FASTER).replace({"pump.speed": "30 rpm"}).notes


@pytest.mark.parametrize("more", [{"pump.rated_speed": "30 rpm"}, {"pump.rated_flow": 3e-4}, {"pump.speed": "0.5 Hz"}])
def test_nothing_is_said_if_the_pump_is_the_same_or_is_stated_anew(more, file):
    assert not plant().replace(FASTER | more).notes
    assert not recipsim.load(file, FASTER | more).notes


def test_a_speed_from_a_file_counts_too(file):
    (file.parent / "speed.csv").write_text("time [s],speed [rpm]\n0,10\n1,30\n")
    file.write_text(file.read_text().replace('"30 rpm"', '{ file = "speed.csv" }'))
    assert REMEDY in recipsim.load(file, FASTER).notes[0]


def test_the_other_ways_to_state_a_flow_have_their_own_remedies():
    measured = plant(rated_flow=None, stroke_volume=2.1e-4, measured_flow=FLOW)
    assert "state pump.discharge_coefficient" in warnings(measured.replace({"pump.speed": "32 rpm"}))
    rotor = plant(CentrifugalPump(rated={"flow": 0.01, "head": "12 m", "efficiency": 0.7}, speed="1450 rpm"))
    assert 'state pump.rated.speed = "1450 rpm"' in warnings(rotor.replace({"pump.speed": "1600 rpm"}))


@pytest.mark.parametrize(("changes", "own_rpm"), [({}, 30), (FASTER, 60)])
def test_a_study_keeps_the_pump_that_it_is_given_and_passes_the_warning_on(changes, own_rpm):
    case = plant().replace(changes)
    swept = recipsim.sweep(case, {"pump.speed": ["15 rpm", "45 rpm"]}, workers=1)
    assert swept.results["pump.flow_m3s"] == approx([FLOW * 15 / own_rpm, FLOW * 45 / own_rpm])
    solved = recipsim.solve(case, "pump.speed", "pump.flow_m3s", 1.5 * FLOW)
    assert solved.result.summary["components"]["pump"]["speed_rpm"] == approx(1.5 * own_rpm)
    for study in (swept, solved, recipsim.separation_speed(case)):
        assert ("rated_speed" in " ".join(study.summary["warnings"])) == bool(changes)


def test_a_schedule_that_is_frozen_for_a_study_leaves_the_same_pump():
    frozen = without_events(plant(speed=[(0, "15 rpm"), (1, "30 rpm")]))
    assert results(frozen)["flow_m3s"] == approx(FLOW / 2)
    assert not frozen.notes


def test_the_slider_keeps_the_pump_unless_its_rated_speed_is_cleared(file, tmp_path):
    files = CaseFiles(file, tmp_path)
    document = (case := files.open("")).document()
    [pins] = [slider["pins"] for slider in sliders(case) if slider["key"] == "pump.speed"]
    kept = files.case(PageRequest(document=document, changes=pins | FASTER))
    assert (results(kept)["flow_m3s"], kept.notes) == (approx(2 * FLOW), ())
    assert REMEDY in warnings(files.case(PageRequest(document=document, changes=FASTER | {"pump.rated_speed": ""})))
