"""The HTML report, the animation and the notebook's view."""

import os
import re
import shutil
import subprocess
from html import unescape

import pytest
from builders import CASES, pipe, piston, tank, textbook
from PIL import Image

import recipsim

TITLE = 'Cost $5 to $10 & <script>document.title = "ran"<script>'
NAME = "<b>$x^$"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
# Added to the page under test, to report what the browser made of it.
PROBE = """<script>onload = () => document.body.setAttribute("data-found", [
    [...document.images].filter(image => image.naturalWidth > 0).length, document.images.length,
    document.documentElement.scrollWidth <= innerWidth, document.querySelectorAll("b, script").length])</script>"""


@pytest.fixture(scope="module")
def result():
    parts = {"sump": tank(-2), NAME: pipe(6, 0.08), "pump": piston(), "top": tank(20)}
    return recipsim.run(textbook(**parts).replace({"title": TITLE}))


@pytest.fixture(scope="module")
def page(result):
    return recipsim.report(result)


def test_the_report_leads_with_its_verdicts_and_needs_no_other_file(page):
    headings = re.findall("<h2>(.*?)</h2>", page)
    assert headings[:6] == ["Verdicts", "Layout", "Figures", "Tables", "Inputs", "The working"]
    assert "<mfrac>" in page and "Absolute head in the" in page
    assert all(address.startswith("data:") for address in re.findall(r'(?:src|href)="([^"]*)"', page))
    assert "<script" not in page
    assert NAME not in page
    assert TITLE in unescape(page)


def test_a_dollar_stays_a_dollar_in_a_figure(result):
    sheet = recipsim.plot(result, figure="layout")
    texts = [text for text in sheet.findobj() if hasattr(text, "get_parse_math") and "$" in text.get_text()]
    assert len(texts) == 2
    assert not any(text.get_parse_math() for text in texts)


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_a_browser_shows_and_prints_the_report(page, tmp_path):
    # The page forbids every script, the probe too.
    unguarded = re.sub('<meta http-equiv="Content-Security-Policy".*', "", page)
    (path := tmp_path / "report.html").write_text(unguarded + PROBE, "utf-8")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={tmp_path / 'profile'}"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)

    def browse(action):
        command = [CHROMIUM, *flags, action, path.as_uri()]
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout

    loaded, images, fits, markup = re.search('data-found="(.*?)"', browse("--dump-dom"))[1].split(",")
    assert (loaded, fits, markup) == (images, "true", "1")
    assert int(images) >= 5
    browse(f"--print-to-pdf={tmp_path / 'report.pdf'}")
    assert (tmp_path / "report.pdf").read_bytes().count(b"/Subtype /Image") >= 5


@pytest.mark.parametrize("name", ["centrifugal", "rising-main"])
def test_any_stored_result_gives_a_report(command, tmp_path, name):
    verdict = command("run", CASES[name], "-o", "result.h5").out.splitlines()[0]
    assert command("report", "result.h5").status == 0
    assert verdict in unescape((tmp_path / "result.html").read_text("utf-8"))


def test_a_sweep_has_a_report(result):
    sweep = recipsim.sweep(result.case, {"pump.speed": "10 rpm:30 rpm:3"}, workers=1)
    assert "3 of 3 cases solved" in recipsim.report(sweep)


def test_the_animation_moves(result, tmp_path):
    recipsim.plot(result, tmp_path / "pump.gif", animate=True)
    with Image.open(tmp_path / "pump.gif") as gif:
        first = gif.convert("RGB").tobytes()
        gif.seek(gif.n_frames // 2)
        assert gif.n_frames >= 24
        assert gif.convert("RGB").tobytes() != first


def test_only_a_piston_pump_can_be_animated(tmp_path):
    with pytest.raises(recipsim.InputError, match="reciprocating"):
        recipsim.plot(recipsim.run(CASES["centrifugal"]), tmp_path / "pump.gif", animate=True)
