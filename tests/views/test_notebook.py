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


def execute(notebook, folder):
    """In a fresh kernel that has this very package."""
    environment = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    environment |= {"PYTHONPATH": str(Path(recipsim.__file__).parents[1]), "IPYTHONDIR": str(folder)}
    NotebookClient(notebook).execute(cwd=str(folder), env=environment)


def outputs(cell):
    return [one.get("data", {}) for one in cell.outputs]


def pictures(shown):
    return sum("image/png" in one for one in shown)


# A kernel is slow to start, so these cells run among those of the shipped notebook. Each has its count of pictures.
AT_THE_START = {"import sys, matplotlib\nsettings = matplotlib.rcParams.copy()": 0}
WITHOUT_PYPLOT = {
    "from recipsim.hydraulics.triangles import Triangle\ntriangle = Triangle(9, 6, 1.5)": 0,
    "recipsim.plot(triangle)\nnot_last = True": 1,
    "for _ in range(2): recipsim.plot(triangle)": 2,
    "saved = recipsim.plot(triangle, 'saved.png')": 0,
    "assert 'matplotlib.pyplot' not in sys.modules and dict.__eq__(matplotlib.rcParams, settings)": 0,
}
WITH_PYPLOT = {"recipsim.plot(triangle, ax=plt.subplots()[1])": 1, "recipsim.plot(triangle)": 1}


def test_the_shipped_notebook_goes_from_a_failed_review_to_a_pass_and_each_plot_shows_once(command, tmp_path):
    assert "from a nameplate to a design review" in command("example").out
    assert command("example", "notebook").status == 0
    notebook = nbformat.read("notebook.ipynb", 4)
    shipped = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in shipped)

    probes = AT_THE_START | WITHOUT_PYPLOT | WITH_PYPLOT
    cells = {source: nbformat.v4.new_code_cell(source) for source in probes}
    first, middle, last = ([cells[source] for source in one] for one in (AT_THE_START, WITHOUT_PYPLOT, WITH_PYPLOT))
    notebook.cells = [*first, *shipped[:3], *middle, *shipped[3:], *last]
    execute(notebook, tmp_path)

    assert {source: pictures(outputs(cell)) for source, cell in cells.items()} == probes
    case, run, plot, working, review, lines, mending, final = map(outputs, shipped)
    assert "reciprocating pump" in case[-1]["text/html"] and "No separation" in run[-1]["text/html"]
    assert (pictures(plot), pictures(mending)) == (1, 1)
    assert "<mfrac>" in working[-1]["text/html"]
    assert "The review FAILS" in review[-1]["text/html"] and "pulsation" in lines[-1]["text/plain"]
    assert "The review passes" in final[-1]["text/html"]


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
        recipsim.run(recipsim.run(case))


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
