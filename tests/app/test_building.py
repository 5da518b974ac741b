"""A plant is built step by step, through states that are not yet a case."""

import pytest
from builders import CASES
from pytest import approx

import recipsim
from recipsim.app.answers import Answers
from recipsim.app.case_files import CaseFiles, PageRequest
from recipsim.app.form import sliders
from recipsim.errors import InputError
from recipsim.formats.case_file import parse_tables

CURVE = "Flow (m3/h)\tHead (m)\tEfficiency (%)\n0\t40\t0\n36\t30\t70\n54\t17.5\t60"


class Page:
    """It keeps the document between requests, as the page does."""

    def __init__(self, scratch):
        self.files, self.document = CaseFiles(None, scratch), {}

    def ask(self, lane, changes=None, **options):
        request = PageRequest(document=self.document, changes=changes or {}, options=options)
        answer = Answers(self.files).lanes[lane](request, lambda *_: None)
        self.document = answer.get("document", self.document)
        return answer

    def add(self, *kinds, name="", side="after"):
        for kind in kinds:
            name, side = self.ask("add", type=kind, name=name, side=side)["name"], "after"
        return self.document["layout"]

    def upload(self, name, content):
        with self.files.uploads.receiving(name) as (key, write):
            write(content)
        return key

    def needs(self, **changes):
        return [need["words"] for need in self.ask("draft", changes)["needs"]]


@pytest.fixture
def page(tmp_path):
    return Page(tmp_path)


def test_each_step_tells_what_is_still_needed(page):
    assert page.needs() == ["Start with the tank from which it draws."]
    page.add("reciprocating_pump")
    assert [words[:22] for words in page.needs()] == [
        "State the rated flow a",
        '"pump" leads nowhere y',
        'Nothing feeds "pump" y',
    ]
    page.add("tank", name="pump", side="before")
    assert page.add("pipe", "tank", name="pump") == "tank -> pump -> pipe -> tank_2"
    keys = {"pump.rated_flow": "1 L/s", "pump.speed": "90 rpm", "tank.level": "1 m", "tank_2.level": "9 kg"}
    first, second = page.needs(**keys)
    assert (first, second[:16]) == ('State the length and the diameter of "pipe".', "[tank_2] level: ")
    keys |= {"tank_2.level": "9 m", "pipe.length": "12 m", "pipe.diameter": "50 mm"}
    assert page.needs(**keys) == []
    assert "verdicts" in page.ask("run", keys)


def test_a_pump_at_the_end_of_a_pipe_is_not_lowered_into_the_sump(page):
    page.document = {"layout": "sump", "sump": {"type": "tank", "level": "-4 m"}}
    page.add("pipe", "centrifugal_pump", name="sump")
    assert "elevation" not in page.document["pump"]


def test_a_twin_in_parallel_takes_half_of_the_flow(page):
    page.ask("open", example="centrifugal")
    assert page.add("centrifugal_pump", name="pump", side="parallel") == [
        "sump -> suction -> junction -> pump -> junction_2 -> main -> tower",
        "junction -> pump_2 -> junction_2",
    ]
    found = recipsim.run(parse_tables(page.document, "")).summary["components"]
    assert found["pump_2"]["flow_m3s"] == approx(found["main"]["flow_m3s"] / 2)


@pytest.mark.parametrize(
    ("side", "line"), [("branch", "junction -> pipe -> tank"), ("feed", "tank -> pipe -> junction")]
)
def test_a_tank_on_a_branch_gets_a_pipe_and_takes_it_along(page, side, line):
    page.ask("open", example="simplex")
    main = "sump -> suction -> pump -> junction -> delivery -> reservoir"
    assert page.add("tank", name="pump", side=side) == [main, line]
    assert page.needs() == ['State the level of "tank".', 'State the length of "pipe".']
    assert page.ask("remove", name="tank")["document"]["layout"] == main


def test_the_branch_of_a_pipe_meets_that_pipe_and_not_its_tank(page):
    page.ask("open", example="simplex")
    assert page.add("valve", name="delivery", side="branch") == [
        "sump -> suction -> pump -> delivery -> junction -> junction_spool -> reservoir",
        "junction -> valve",
    ]


def test_no_set_pressure_is_guessed_before_the_plant_has_its_pressures(page):
    page.add("tank", "reciprocating_pump", "relief_valve")
    assert 'State the set pressure of "relief_valve".' in page.needs()


def test_removing_one_branch_spares_another_that_is_unfinished(page):
    page.ask("open", example="parallel-pumps")
    page.add("valve", name="tee", side="branch")
    assert "tee -> valve" in page.ask("remove", name="north")["document"]["layout"]


def test_a_loose_end_is_led_back_to_a_tank(page):
    page.ask("open", example="centrifugal")
    page.add("valve", name="pump", side="branch")
    with pytest.raises(InputError, match='starts and ends at "junction"'):
        page.ask("join", name="valve", side="after", to="junction")
    page.ask("join", name="valve", side="after", to="sump")
    assert page.document["layout"][1] == "junction -> valve -> sump"
    assert "verdicts" in page.ask("run")


def test_a_new_name_reaches_the_keys_that_used_the_old(page):
    page.ask("open", example="nameplate")
    page.ask("rename", {"output.record": '["tank.head"]'}, name="tank", to="day tank")
    case = parse_tables(page.document, "")
    assert (case.components["relief"].returns_to, case.output.record) == ("day tank", ("day tank.head",))
    for name in ("boiler", "fluid", "a.b", "a -> b", ""):
        with pytest.raises(InputError):
            page.ask("rename", name="pump", to=name)


def test_a_new_curve_keeps_the_speed_of_the_test_but_no_old_column(page):
    page.ask("open", example="centrifugal")
    page.ask("curve", name="pump", table=CURVE)
    curve = parse_tables(page.document, "").components["pump"].curve
    assert (curve.flow, curve.efficiency) == (approx((0, 0.01, 0.015)), approx((0, 0.7, 0.6)))
    assert (curve.speed.text, curve.npsh_required) == ("2900 rpm", ())
    with pytest.raises(InputError, match="row 3") as refusal:
        page.ask("curve", name="pump", table=CURVE.replace("30", "-30"))
    assert str(page.files.scratch) not in str(refusal.value)
    with pytest.raises(InputError, match=r"no unit\. Write each heading with its unit"):
        page.ask("curve", name="pump", table=CURVE.replace(" (m3/h)", ""))


def test_the_slider_of_a_new_pump_keeps_it_the_same_pump(page):
    page.document = recipsim.load(CASES["nameplate"]).document()
    slider = page.ask("run")["sliders"][0]
    flow = dict(page.ask("run", slider["pins"] | {slider["key"]: "100 rpm"})["tables"][0]["rows"])["  Flow"]
    assert float(flow.split()[0]) == approx(1.5, rel=0.02)


def test_a_line_that_stops_at_its_dampener_is_not_complete_yet(page):
    page.document = recipsim.load(CASES["simplex"]).document()
    del page.document["delivery"], page.document["reservoir"]
    page.document |= {"layout": "sump -> suction -> pump -> dampener", "dampener": {"type": "vessel"}}
    answer = page.ask("run")
    assert [(need["name"], need["side"]) for need in answer["needs"]] == [("dampener", "after")]
    assert answer["bare"] == [("pump", "before")]


def test_a_mud_has_a_slider_for_its_yield_stress():
    found = {one["key"]: one for one in sliders(recipsim.load(CASES["slurry-line"]))}
    assert (found["fluid.yield_stress"]["value"], found["fluid.yield_stress"]["unit"]) == (25, "Pa")
    assert "fluid.yield_stress" not in [one["key"] for one in sliders(recipsim.load(CASES["simplex"]))]


def test_the_working_repeats_no_run_and_is_never_that_of_another_case(page, monkeypatch):
    page.ask("open", example="simplex")
    page.ask("run", {"run.model": "rigid"})
    models = []

    def run(case, model=None, **keys):
        models.append(model or case.run.model)
        return recipsim.run(case, model=model, **keys)

    monkeypatch.setattr("recipsim.studies.explain.study.run", run)
    assert "30\\xa0rpm" in repr(page.ask("working"))
    assert models == ["ideal"]
    assert "21\\xa0rpm" in repr(page.ask("working", {"pump.speed": "21 rpm"}))


def test_an_epanet_file_opens_and_a_file_that_is_no_case_says_why(page):
    network = b"[RESERVOIRS]\nR 50\n[JUNCTIONS]\nJ 0 5\n[PIPES]\nP R J 100 150 120\n[OPTIONS]\nUnits LPS\n"
    assert page.ask("open", upload=page.upload("town.inp", network))["document"]["P"]["type"] == "pipe"
    with pytest.raises(InputError, match="pmup"):
        page.ask("open", upload=page.upload("plant.toml", b"layout = 'a'\n[a]\ntype = 'pmup'"))
