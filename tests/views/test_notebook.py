"""What a notebook shows, in a real kernel and from the objects themselves."""

import os
from html import unescape
from pathlib import Path

import nbformat
import pytest
from builders import CASES, pipe, piston, textbook
from nbclient import NotebookClient

import recipsim
from recipsim import Tank
from recipsim.result import DeferredLimit

RELEASED = Path(__file__).parents[1] / "released"
NAME = "<img src=x onerror=alert(1)>"


def executed(notebook, folder):
    """What each cell of code put out, in a fresh kernel that has this very package."""
    environment = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    environment |= {"PYTHONPATH": str(Path(recipsim.__file__).parents[1]), "IPYTHONDIR": str(folder)}
    NotebookClient(notebook).execute(cwd=str(folder), env=environment)
    return [[one.get("data", {}) for one in cell.outputs] for cell in notebook.cells if cell.cell_type == "code"]


def pictures(outputs):
    return sum("image/png" in one for one in outputs)


def test_the_shipped_notebook_goes_from_a_failed_review_to_a_pass(command, tmp_path):
    assert "from a nameplate to a design review" in command("example").out
    assert command("example", "notebook").status == 0
    notebook = nbformat.read("notebook.ipynb", 4)
    assert not any(cell.get("outputs") for cell in notebook.cells)

    case, run, plot, working, review, lines, mending, final = executed(notebook, tmp_path)
    assert "reciprocating pump" in case[-1]["text/html"] and "No separation" in run[-1]["text/html"]
    assert (pictures(plot), pictures(mending)) == (1, 1)
    assert "<mfrac>" in working[-1]["text/html"]
    assert "The review FAILS" in review[-1]["text/html"] and "pulsation" in lines[-1]["text/plain"]
    assert "The review passes" in final[-1]["text/html"]


def test_each_plot_shows_once_and_leaves_matplotlib_as_it_was(tmp_path):
    start = (
        "import sys, matplotlib, recipsim\n"
        "from recipsim.hydraulics.triangles import Triangle\n"
        "triangle = Triangle.from_blade_angle(blade_speed=9, flow_velocity=1.5, blade_angle_deg=30)\n"
        "settings = matplotlib.rcParams.copy()\n"
    )
    cells = {
        start + "recipsim.plot(triangle)\nnot_last = True": 1,
        "recipsim.plot(triangle)": 1,
        "for _ in range(2): recipsim.plot(triangle)": 2,
        "saved = recipsim.plot(triangle, 'saved.png')": 0,
        "assert 'matplotlib.pyplot' not in sys.modules and dict.__eq__(matplotlib.rcParams, settings)": 0,
        "import matplotlib.pyplot as plt\nrecipsim.plot(triangle, ax=plt.subplots()[1])": 1,
        "recipsim.plot(triangle)  # with pyplot's own formatter": 1,
    }
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in cells])
    assert [pictures(outputs) for outputs in executed(notebook, tmp_path)] == list(cells.values())


@pytest.fixture(scope="module")
def case():
    parts = {"sump": Tank(level=-2), NAME: pipe(6, 0.1), "pump": piston(), "top": Tank(level=10)}
    return textbook(**parts).replace({"title": NAME})


@pytest.mark.parametrize(
    ("study", "lead"),
    [
        (lambda case: case, NAME),
        (recipsim.run, "No separation"),
        (recipsim.explain, "By hand"),
        (recipsim.separation_speed, "Highest speed without separation"),
        (lambda case: recipsim.solve(case, "pump.speed", "pump.flow_m3s", 1e-3), "pump.speed = 38.197 rpm"),
        (lambda case: recipsim.sweep(case, {f"{NAME}.length": [5, 6]}, workers=1), "2 of 2 cases solved"),
    ],
)
def test_the_verdict_comes_first_and_a_name_stays_text(case, study, lead):
    page = (answer := study(case))._repr_html_()
    assert "<img" not in page and NAME in unescape(page)
    assert unescape(page.partition("</style>")[2].partition(">")[2]).startswith(lead)
    assert lead in repr(answer) and len(repr(answer)) < 600


def test_plain_text_keeps_bad_news_that_follows_good():
    said = repr(recipsim.separation_speed(CASES["simplex"]))
    assert "Highest speed without separation" in said and "pressure waves may separate it" in said


def test_advice_is_in_the_words_of_python_and_a_title_stays_as_it_is():
    case = recipsim.load(CASES["simplex"], {"title": "recipsim run 2"})
    for answer in (recipsim.run(case), recipsim.explain(case)):
        for shown in (repr(answer), unescape(answer._repr_html_())):
            assert 'model="elastic"' in shown and "--" not in shown and "recipsim run 2" in shown


def test_a_call_that_is_handed_the_wrong_kind_of_answer_says_what_it_needs(case):
    with pytest.raises(TypeError, match=r"needs a result.*cannot take a Case"):
        recipsim.report(case)
    with pytest.raises(TypeError, match=r"needs a case.*cannot take a Result"):
        recipsim.check(recipsim.run(case))


def test_an_answer_is_in_the_units_in_which_it_was_asked():
    selection = recipsim.select(recipsim.examples()["catalogue"], flow="260 gpm", head="100 ft")
    assert "Best for 260 gpm at 100.00 ft" in selection._repr_html_()
    assert "gpm" in recipsim.run(CASES["mud-pump"], model="steady")._repr_html_()


def test_showing_a_run_starts_no_search(case):
    result = recipsim.run(case)
    result.summary["separation"]["speed_limit"] = DeferredLimit("rigid", lambda _: pytest.fail("It searched."))
    assert "No separation" in result._repr_html_() and "No separation" in repr(result)
    assert len(result.to_pandas())


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*/*.h5")), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_whatever_a_release_stored_shows_and_gives_its_table(path):
    stored = recipsim.load_result(path)
    assert ("did not finish" in stored._repr_html_()) == (path.name == "stopped.h5")
    assert len(stored.to_pandas())
