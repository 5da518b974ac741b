"""The app's server: its guards, its answers and its edits."""

import json
import re
import time
from base64 import b64decode
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from builders import CASES
from pytest import approx
from serving import started

import recipsim
from recipsim.app.palette import FITTINGS
from recipsim.system.preferred_units import display_for
from recipsim.views.charts.menu import OF_A_RUN, result_charts


@pytest.fixture(scope="module")
def app():
    with started() as app:
        yield app


def test_a_port_in_use_is_named(app, command):
    outcome = command("app", "--no-browser", "--port", app.port)
    assert (outcome.status, f"{app.port} cannot be used" in outcome.err) == (2, True)


def test_without_the_extra_it_says_what_to_install(command, monkeypatch):
    monkeypatch.setattr("recipsim.cli.serve.find_spec", lambda name: name != "uvicorn")
    outcome = command("app")
    assert (outcome.status, ".[app]" in outcome.err) == (2, True)


@pytest.mark.parametrize("body", ["", "[]", '{"document": 3}', '{"document": {"layout": 1}}', "[" * 9000])
def test_a_wrong_request_is_refused_in_words(app, body):
    status, answer = app.request("api/run", body)
    assert (status, bool(json.loads(answer)["error"]["words"])) == (422, True)


def test_bad_input_names_its_field(app):
    error = app.ask("run", document=app.example("simplex"), changes={"pump.speed": "40"})["error"]
    assert (error["key"], "has no unit" in error["words"]) == ("pump.speed", True)


def test_warnings_and_a_studys_errors_are_in_the_readers_units(app):
    asked = {"document": app.example("simplex"), "units": "us"}
    answer = app.ask("run", **asked, changes={"delivery.rating": "1 psi"})
    assert any("exceeds its rating of 1 psi" in text for text in answer["warnings"])
    document = asked["document"]
    document["layout"] = document["layout"].replace("pump ->", "pump -> shaft ->")
    document["shaft"] = {"type": "surge_tank", "area": "1 m^2", "one_way": True, "level": "500 m"}
    for lane in ("run", "spectrum"):
        words = app.ask(lane, **asked, changes={"run.model": "elastic"})["error"]["words"]
        assert re.search(r"above the steady head of [\d.]+ ft,", words)


def test_a_newer_request_stops_the_older_and_overtakes_a_late_one(app):
    document = app.example("valve-closure")
    with ThreadPoolExecutor() as pool:
        long = pool.submit(app.ask, "run", page="a", number=1, document=document, changes={"run.duration": "9 h"})
        while "run" not in json.loads(app.request("api/status?page=a")[1])["progress"] and not long.done():
            time.sleep(0.05)
        assert "verdicts" in app.ask("run", page="a", number=3, document=document)
        assert long.result() == app.ask("run", page="a", number=2, document=document) == {"is_dropped": True}


def test_a_slider_keeps_a_rated_pump_the_same_pump(app):
    answer = app.ask("run", document=app.example("nameplate"), changes={"pump.speed": "100 rpm"})
    flow = dict(answer["tables"][0]["rows"])["  Flow"]
    assert float(flow.split()[0]) == pytest.approx(1.5, rel=0.02)


def test_a_slider_does_not_wait_for_the_speed_limit(app):
    answer = app.ask("run", document=app.example("nameplate"), figures={"margin": True, "textbook": False})
    assert answer["model"] == "elastic" and "margin" not in answer["figures"]
    assert not any("Highest speed" in sentence for sentence, _ in answer["verdicts"])


@pytest.mark.parametrize("kind", FITTINGS)
@pytest.mark.parametrize(("name", "side"), [("pump", "after"), ("reservoir", "before")])
def test_what_is_added_runs_and_can_be_taken_out(app, kind, name, side):
    document = app.example("simplex")
    added = app.ask("add", document=document, options={"type": kind, "name": name, "side": side})
    assert added["document"][added["name"]]["type"] == kind
    assert "verdicts" in app.ask("run", document=added["document"], changes={"run.model": "rigid"})
    assert app.ask("remove", document=added["document"], options={"name": added["name"]})["document"] == document


def test_the_downloads_hold_the_same_answer(app, tmp_path):
    asked = json.dumps({"document": app.example("simplex"), "changes": {"pump.speed": "45 rpm"}})
    for kind in ("toml", "h5", "html"):
        (tmp_path / f"pump.{kind}").write_bytes(app.request(f"api/download/{kind}", asked)[1])
    expected = recipsim.run(recipsim.load(CASES["simplex"], {"pump.speed": "45 rpm"})).summary
    assert (
        recipsim.run(tmp_path / "pump.toml").summary == recipsim.load_result(tmp_path / "pump.h5").summary == expected
    )
    assert "The liquid separates" in (tmp_path / "pump.html").read_text("utf-8")


@pytest.mark.parametrize("name", CASES)
def test_every_example_has_its_sliders_and_all_its_charts(app, name):
    answer = app.ask("run", document=app.example(name), figures=dict.fromkeys(OF_A_RUN, True))
    assert {chart["key"].partition(":")[0] for chart in answer["charts"]} >= answer["figures"].keys() - {"textbook"}
    assert [one["name"] for one in answer["sketch"]] == list(recipsim.load(CASES[name]).components)
    assert {"s", "o"} & {one["marker"] for one in answer["sketch"]}
    assert answer["sliders"]
    assert all(one["low"] <= one["value"] <= one["high"] for one in answer["sliders"])


@pytest.mark.parametrize(
    ("name", "figure"), [("simplex", "heads"), ("centrifugal", "curve"), ("valve-closure", "profile")]
)
def test_a_chart_holds_the_lines_of_its_figure(name, figure):
    result = recipsim.run(CASES[name])
    [chart], [axes] = (
        result_charts(result, display_for(result.case), [figure]),
        recipsim.plot(result, figure=figure).axes,
    )
    marks = {one["name"]: one for one in (*chart["data"], *chart["layout"]["shapes"]) if one["showlegend"]}
    assert (chart["title"], {*marks}) == (axes.get_title("left"), {*axes.get_legend_handles_labels()[1]})
    for line in (line for line in axes.lines if "y" in marks.get(line.get_label(), ())):
        drawn = np.frombuffer(b64decode(marks[line.get_label()]["y"]["bdata"]), "<f4")
        assert drawn == approx(line.get_ydata(), rel=1e-6, abs=1e-6, nan_ok=True)


@pytest.mark.parametrize(
    ("name", "gone"),
    [
        ("large", {"large"}),
        ("small", {"small"}),
        ("north", {"north", "north_main"}),
        ("north_main", {"north", "north_main"}),
        ("south", {"south", "south_main"}),
    ],
)
def test_a_branch_can_be_removed(app, name, gone):
    document = app.example("parallel-pumps")
    left = app.ask("remove", document=document, options={"name": name})["document"]
    assert document.keys() - left.keys() == gone
    assert "verdicts" in app.ask("run", document=left)


@pytest.mark.parametrize("model", ["steady", "ideal", "rigid"])
def test_a_slider_is_marked_as_ignored_just_if_it_changes_no_number(app, model):
    case = recipsim.load(CASES["nameplate"], {"run.model": model, "pump.rated_speed": "200 rpm"})
    answer, before = app.ask("run", document=case.document()), recipsim.run(case).summary["components"]
    for slider in answer["sliders"]:
        moved = case.replace({slider["key"]: f"{0.7 * slider['value']} {slider['unit']}"})
        is_idle = recipsim.run(moved).summary["components"] == before
        assert is_idle == (slider["key"] in answer["ignored"]), slider["key"]
