"""`plot` draws on the user's axes, in the user's style."""

from io import BytesIO

import matplotlib
import pytest
from builders import CASES
from matplotlib.figure import Figure

import recipsim


@pytest.fixture(scope="module")
def result():
    return recipsim.run(CASES["simplex"])


def test_the_style_of_the_axes_is_the_users(result):
    with matplotlib.rc_context({"axes.titlesize": 23}):
        settings, axes = matplotlib.rcParams.copy(), Figure().subplots()
        assert recipsim.plot(result, ax=axes) is axes
        assert dict.__eq__(matplotlib.rcParams, settings)
    assert axes.get_title().startswith("Indicator diagram") and axes.title.get_fontsize() == 23
    assert axes.child_axes[0].get_ylabel() == "Absolute head (m)"


def test_an_array_of_axes_takes_the_panels_of_the_sheet(result, tmp_path):
    grid = Figure().subplots(2, 2)
    recipsim.plot(result, tmp_path / "own.svg", ax=grid)
    assert [axes.get_title() for axes in grid.flat] == [axes.get_title("left") for axes in recipsim.plot(result).axes]
    assert "Indicator diagram" in (tmp_path / "own.svg").read_text("utf-8")


def test_the_warning_of_separation_is_not_lost(result):
    axes = recipsim.plot(recipsim.run(result.case.replace({"pump.speed": "60 rpm"})), ax=Figure().subplots())
    assert any(text.get_text().startswith("The liquid separates") for text in axes.texts)


def test_a_dollar_in_a_name_is_no_formula():
    parts = {"a": recipsim.Tank(level=2), r"$\frac$": recipsim.Junction(), "b": recipsim.Tank(level=0)}
    parts |= {name: recipsim.Pipe(length=5, diameter=0.1, darcy=0.02) for name in "pq"}
    result = recipsim.run(recipsim.Case(layout=r"a -> p -> $\frac$ -> q -> b", components=parts))
    axes = recipsim.plot(result, figure="profile", ax=Figure().subplots())
    assert any("frac" in text.get_text() for text in axes.texts)
    axes.figure.savefig(BytesIO())


@pytest.mark.parametrize(
    ("make", "keys", "words"),
    [
        (lambda sheet: sheet.subplots(5), {}, "has 4 panels, and you gave 5 Axes"),
        (lambda sheet: sheet.subplots(2), {"figure": "flows"}, "has 1 panel, and you gave 2 Axes"),
        (lambda sheet: sheet, {}, "a Matplotlib Axes"),
        (lambda sheet: [], {}, "a Matplotlib Axes"),
        (lambda sheet: [sheet.subplots()] * 2, {}, "given twice"),
        (lambda sheet: sheet.add_subplot(projection="polar"), {}, "polar"),
        (lambda sheet: sheet.subplots(), {"animate": True}, "animation"),
    ],
)
def test_axes_that_do_not_suit_are_refused(result, make, keys, words):
    with pytest.raises(recipsim.InputError, match=words):
        recipsim.plot(result, ax=make(Figure()), **keys)


def test_a_named_figure_drops_no_pump():
    with pytest.raises(recipsim.InputError, match="has 2 panels, and you gave 1 Axes"):
        recipsim.plot(recipsim.run(CASES["parallel-pumps"]), figure="curve", ax=Figure().subplots())
