"""The report of a review, and the figure of its spectra."""

import re
import shutil
from copy import deepcopy
from dataclasses import replace
from html import unescape
from pathlib import Path

import numpy as np
import pytest
from builders import CASES, pipe, piston, tank, textbook
from playwright.sync_api import sync_playwright
from pytest import approx

import recipsim

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
OLD_REVIEW = Path(__file__).parents[1] / "released/defcb65/review.h5"
MARKUP = "<b>&amp;"
# In points, and in the pixels of CSS between the margins
A4 = (595.3, 841.9)
PRINTED_WIDTH = 661


@pytest.fixture(scope="module")
def result():
    """Its delivery pipe resonates, and a dampener cures that."""
    return recipsim.check(CASES["nameplate"])


@pytest.fixture(scope="module")
def page(result):
    return recipsim.report(result)


@pytest.fixture(scope="module")
def blocked():
    """Without waves its pulsation cannot be judged, which blocks. That it has no motor does not."""
    parts = {"sump": tank(-2), MARKUP: pipe(6, 0.08), "pump": piston(rpm=20), "top": tank(20)}
    case = textbook(**parts).replace({"title": MARKUP})
    return recipsim.check(replace(case, source=f"/home/someone/{MARKUP}.toml"), model="rigid", remedies=False)


def words(html):
    return " ".join(unescape(re.sub("<[^>]*>", "", html)).split())


def rows(page, name):
    table = re.search(f'<table[^>]*(?:id|class)="{name}".*?</table>', page, re.DOTALL)[0]
    cells = (re.findall("<t[dh][ >].*?</t[dh]>", row, re.DOTALL) for row in re.findall("<tr.*?</tr>", table, re.DOTALL))
    return [[words(cell) for cell in row] for row in cells]


def row(page, name, start):
    return next(cells for cells in rows(page, name) if cells[0].startswith(start))


def with_study(result, study):
    return replace(result, summary=result.summary | {"study": study})


def test_it_comes_in_the_order_in_which_a_client_reads(page):
    headings = re.findall("<h2.*?>(.*?)</h2>", page)
    assert headings[:5] == [
        "Verdict",
        "Checks",
        "Pulsation against its limit",
        "Before and after the remedies",
        "Inputs",
    ]
    assert row(page, "title-block", "File")[1] == "nameplate.toml"
    assert row(page, "title-block", "Model")[1::2] == ["elastic", f"recipsim {recipsim.__version__}"]
    assert row(page, "title-block", "Liquid")[1] == "water at 20 °C, 998.2 kg/m³"
    assert "200 rpm" in row(page, "title-block", "Envelope")[1]
    assert row(page, "title-block", "Prepared by") == ["Prepared by", "", "Checked by", ""]
    assert all(address.startswith(("data:", "#")) for address in re.findall(r'(?:src|href)="([^"]*)"', page))


def test_it_says_what_it_does_not_know(page):
    assert "Pipe vibration was not reviewed." in page
    assert "The limits of API 674, 3rd edition are second-hand." in page
    assert "The edition is recalled" in page
    assert "Pulsation could not be judged" not in page
    assert row(page, "checks", "delivery pulsation")[-1].endswith("†")
    assert row(page, "checks", "peak pressure")[-1] == "the pipe's rating"
    unconfirmed = re.search("not confirmed against their source: (.*?)[.]", words(page))[1]
    assert "pulsation" in unconfirmed
    assert "peak pressure" not in unconfirmed


def test_before_and_after_has_both_values_and_every_changed_key(result, page):
    _, before, _, failed, after, _, passed = row(page, "comparison", "delivery pulsation")
    assert (failed, passed) == ("fail", "pass")
    assert float(before.removesuffix("%")) > 100 > float(after.removesuffix("%"))
    assert row(page, "comparison", "precharge, dampener")[1] == "does not arise"
    assert not any(cells[0].startswith("relief setting") for cells in rows(page, "comparison"))
    added = result.case.replace(result.summary["study"]["mended"]["changes"]).document()
    new_keys = {f"{name}.{key}" for name in added.keys() - result.case.document().keys() for key in added[name]}
    assert new_keys
    assert new_keys | {"layout"} <= {cells[0] for cells in rows(page, "changes")}


def test_an_assumed_input_is_marked_and_has_its_rule(result, page):
    assert row(page, "inputs", "rated_flow") == ["rated_flow", "3 m3/h", "stated"]
    assert row(page, "inputs", "connecting_rod")[2] == "assumed 5 crank radii"
    assert row(page, "inputs", "temperature") == ["temperature", "20 °C", "assumed the default"]
    # DN40 in schedule 40 has a bore of 1.610 in.
    in_inches = recipsim.report(result, units="us")
    assert row(in_inches, "inputs", "diameter")[1] == "1.61 in"
    assert row(in_inches, "inputs", "temperature")[1] == "68 °F"
    marked = {cells[0] for cells in rows(page, "inputs") if cells[-1].startswith("assumed")}
    assert {key.partition(".")[2] for key in result.summary["assumed"]} <= marked


def test_a_line_that_blocks_does_not_read_as_a_harmless_one(blocked):
    page = recipsim.report(blocked)
    assert row(page, "checks", "suction pulsation")[3] == "not checked: BLOCKS"
    assert row(page, "checks", "shaft power")[3] == "not checked"
    assert "a spectrum below its limit is no pass" in page
    assert "Before and after" not in page


def test_nor_does_it_in_the_terminal(blocked, command):
    recipsim.save(blocked.case, "case.toml")
    lines = command("check", "case.toml", "--model", "rigid", "--no-remedies").out.splitlines()
    pulsation, power = (next(one for one in lines if one.startswith(f"  {name}")) for name in ("suction puls", "shaft"))
    assert "not checked: BLOCKS" in pulsation
    assert power.rstrip().endswith("not checked")


def test_names_stay_text_and_no_folder_is_shown(blocked):
    page = recipsim.report(blocked)
    assert "<b>" not in page
    assert "someone" not in page
    assert row(page, "title-block", "File")[1] == f"{MARKUP}.toml"
    assert [f"{MARKUP} (pipe)"] in rows(page, "inputs")


def test_the_review_of_an_earlier_release_claims_no_edition_and_no_confirmed_limit():
    page = recipsim.report(OLD_REVIEW)
    assert "An earlier release made this review" in page
    assert "Take none as confirmed." in page
    assert "3rd edition" not in words(page)
    assert row(page, "checks", "NPSH margin")[3] == "not checked: BLOCKS"


def test_the_remedies_of_an_earlier_release_are_listed_too():
    old = recipsim.load_result(OLD_REVIEW)
    study = old.summary["study"]
    mended = {"passes": False, "remedies": ["Slow it."], "changes": {"pump.speed": "25 rpm"}, "checks": study["checks"]}
    page = recipsim.report(with_study(old, study | {"mended": mended}))
    assert rows(page, "changes")[1:] == [["pump.speed", "30 rpm", "25 rpm"]]


def test_the_figure_has_both_spectra_against_the_limit(result):
    [axes] = recipsim.plot(result, figure="spectrum:delivery", units="pressure=kPa").axes
    before, limit, after = axes.lines[:3]

    def allowed(line):
        """In kPa, for the bore of DN25 in schedule 40."""
        return 3500 / np.sqrt(26.64 * line.get_xdata())

    assert limit.get_ydata() == approx(allowed(limit), rel=1e-3)
    assert max(before.get_ydata() / allowed(before)) > 1 > max(after.get_ydata() / allowed(after))
    assert len(recipsim.plot(result, figure="spectrum").axes) == 2


def test_a_remedy_that_changes_the_bore_gets_a_limit_of_its_own(result):
    study = deepcopy(result.summary["study"])
    study["mended"]["spectra"] = [one | {"limit_pa": [p / 2 for p in one["limit_pa"]]} for one in study["spectra"]]
    [axes] = recipsim.plot(with_study(result, study), figure="spectrum:delivery").axes
    _, limit, _, other = axes.lines
    assert other.get_ydata() == approx(limit.get_ydata() / 2)


def test_a_review_without_spectra_does_not_offer_their_figure():
    with pytest.raises(recipsim.InputError, match='does not hold what "spectrum" needs'):
        recipsim.plot(OLD_REVIEW, figure="spectrum")


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_it_prints_on_a4_with_nothing_beyond_the_margins(page):
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=CHROMIUM).new_page(
            viewport={"width": PRINTED_WIDTH, "height": 900}
        )
        tab.set_content(page)
        tab.emulate_media(media="print")
        assert tab.evaluate("document.documentElement.scrollWidth") <= PRINTED_WIDTH
        printed = tab.pdf(prefer_css_page_size=True)
    size = re.search(rb"/MediaBox \[0 0 (\S+) (\S+)\]", printed).groups()
    assert tuple(map(float, size)) == approx(A4, abs=1)


def test_the_working_is_an_appendix_that_does_not_pass_for_the_verdict(page):
    appendix = page.partition("<h2>Appendix: the working by hand</h2>")[2]
    assert "not the verdict of the review" in appendix and "<mfrac>" in appendix
