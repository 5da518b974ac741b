"""The working in the terminal, the report and a notebook, and the heads in the cylinder as absolute."""

import re
import shutil
from html import unescape

import pytest
from builders import CASES, pipe, piston, tank, textbook
from playwright.sync_api import sync_playwright
from pytest import approx

import recipsim

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
NAME = "<b>{x}[red]"


@pytest.fixture(scope="module")
def result():
    parts = {"sump": tank(-2), NAME: pipe(6, 0.08, darcy=0.02), "pump": piston(), "top": tank(20)}
    return recipsim.run(textbook(**parts))


@pytest.mark.parametrize("name", ["triplex", "impeller", "negative-slip"])
def test_the_terminal_keeps_to_80_columns(command, name):
    outcome = command("explain", CASES[name])
    assert outcome.status == 0 and max(map(len, outcome.out.splitlines())) <= 80
    assert outcome.out.index("Given") < outcome.out.index("Assumed") < outcome.out.index("\n1. ")


def test_the_terminal_follows_the_units_and_the_json_stays_in_si(command):
    assert "π × (0.4101 ft)² / 4 = 0.1321 ft²" in command("explain", CASES["simplex"], "--units", "us").out
    first = command("explain", CASES["simplex"], "--units", "us", "--json").json["steps"][0]
    assert (first["formula"], first["numbers"], first["unit"]) == ("π D² / 4", "π × (0.125 m)² / 4", "m^2")


def test_a_report_that_cannot_be_written_is_refused_before_the_work(command):
    outcome = command("explain", CASES["simplex"], "--report", "working.txt")
    assert outcome.status == 2 and ".html" in outcome.err and not outcome.out


def test_a_notebook_and_the_report_typeset_it_and_a_name_stays_text(result):
    working = recipsim.explain(result, units="us")
    fragment = working._repr_html_()
    assert "ft/s²" in fragment
    for page in (fragment, recipsim.report(working)):
        assert "<mfrac>" in page and "<script" not in page and "://" not in page
        assert NAME not in page and f'Acceleration head in "{NAME}"' in unescape(page)


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_a_browser_builds_up_the_fractions_and_cuts_no_formula_off(command, tmp_path):
    assert command("explain", CASES["triplex"], "--report", "working.html").status == 0
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=CHROMIUM).new_page(viewport={"width": 1280, "height": 800})
        tab.set_content((tmp_path / "working.html").read_text("utf-8"))
        top, bottom = (part.bounding_box() for part in tab.locator("mfrac").first.locator("> *").all())
        assert top["y"] + top["height"] <= bottom["y"]
        # A printed page is narrower still, and cannot be scrolled.
        for width, media in ((1280, "screen"), (660, "print")):
            tab.set_viewport_size({"width": width, "height": 800})
            tab.emulate_media(media=media)
            overflows = "all => all.filter(one => one.scrollWidth > one.clientWidth + 1).map(one => one.textContent)"
            assert tab.eval_on_selector_all(".equation, html", overflows) == []


def test_the_tables_give_the_heads_in_the_cylinder_as_absolute_too(result):
    start = result.summary["components"]["pump"]["suction_start_m"]
    absolute = re.search(r"Absolute head in the.*?suction</td><td>(.*?)<", result._repr_html_(), re.DOTALL)[1]
    assert float(absolute) == approx(10.3 + start, abs=0.005)


def test_the_indicator_diagram_has_an_absolute_scale(result):
    figure = recipsim.plot(result, figure="indicator", units="us")
    figure.draw_without_rendering()
    [gauge], [absolute] = figure.axes, figure.axes[0].child_axes
    assert absolute.get_ylabel() == "Absolute head (ft)"
    assert absolute.get_ylim() == approx([head + 10.3 / 0.3048 for head in gauge.get_ylim()])
