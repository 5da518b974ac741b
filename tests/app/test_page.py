"""The page, in a real browser."""

import re
import shutil
from pathlib import Path

import pytest
from builders import CASES
from playwright.sync_api import expect, sync_playwright
from serving import started

import recipsim

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
# The first answer may wait for the kernels to compile.
expect.set_options(timeout=180_000)


@pytest.fixture(scope="module")
def app():
    with started() as app:
        yield app


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser):
    """Any fault of a script fails the test, and so does any request to another machine."""
    page, faults = browser.new_page(viewport={"width": 1024, "height": 768}), []
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url.startswith(("http://127.0.0.1:", "blob:")) or faults.append(request))
    yield page
    page.close()
    assert faults == []


def box_of(locator):
    """A chart may be drawn again between finding its part and measuring it, which gives no box."""
    for _ in range(50):
        if box := locator.bounding_box():
            return box
        locator.page.wait_for_timeout(100)
    raise AssertionError(f"{locator} is never drawn")


def opened(page, app, name):
    page.goto(app.address)
    page.get_by_text(name, exact=True).click()
    expect(page.locator("#verdict")).to_contain_text("Model:")
    return page.locator("#verdict")


def typed(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")


def saved(page, name):
    with page.expect_download() as download:
        page.get_by_role("button", name="Save the case").click()
    download.value.save_as(path := Path(name).resolve())
    return path


def added(page, kind, name, **keys):
    """`name` is the one that the new component is expected to get."""
    page.locator("#palette").get_by_role("button", name=kind, exact=True).click()
    expect(page.get_by_label("All keys of")).to_have_value(name)
    for key, text in keys.items():
        typed(page, key, text)


def pasted(page, text):
    """Into the cell that has the focus."""
    page.evaluate(
        """text => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
        }""",
        text,
    )


def test_a_new_user_cures_a_separation_and_gets_the_same_on_the_command_line(page, app, command):
    verdict = opened(page, app, "simplex")
    expect(verdict).to_contain_text("Pressure waves may separate the liquid")
    page.get_by_label("pump speed slider").focus()
    for _ in range(15):
        page.keyboard.press("ArrowRight")
    expect(page.get_by_text("Indicator diagram at 45 rpm")).to_be_visible()
    expect(verdict).to_contain_text("The liquid separates")
    page.get_by_role("button", name="Add an air vessel before").press("Enter")
    expect(verdict).to_contain_text("Pressure waves may separate the liquid")
    expect(page.get_by_label("vessel gas volume slider")).to_be_visible()
    page.get_by_role("button", name="Add an air vessel after").press("Enter")
    expect(verdict).to_contain_text("No separation")
    saved(page, "cured.toml")
    assert command("run", "cured.toml").out.splitlines()[0] == verdict.locator("p").first.inner_text()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    for earlier in ("Pressure waves may separate the liquid", "The liquid separates"):
        page.get_by_role("button", name="Undo").click()
        expect(verdict).to_contain_text(earlier)


def test_bad_input_stays_beside_its_field_through_a_reload(page, app):
    verdict = opened(page, app, "simplex")
    typed(page, "sump level", "-4 m")
    expect(verdict).to_contain_text("1.43 m")
    typed(page, "pump speed", "40 kg")
    for _ in range(2):
        expect(page.locator('#sliders [data-key="pump.speed"]')).to_contain_text("is not a rotational speed")
        expect(page.locator("#banner")).to_contain_text("Out of date")
        expect(verdict).to_contain_text("1.43 m")
        expect(page.get_by_label("pump speed", exact=True)).to_have_value("40 kg")
        page.reload()
    page.get_by_role("button", name="Go back to the last answer").click()
    expect(page.locator("#banner")).to_be_hidden()
    expect(page.get_by_label("sump level", exact=True)).to_have_value("-4 m")


def test_an_old_answer_never_replaces_a_newer_one(page, app):
    opened(page, app, "simplex")
    held = []
    page.route("**/api/run", lambda route: held.append((route, route.fetch())), times=1)
    typed(page, "pump speed", "20 rpm")
    typed(page, "pump speed", "35 rpm")
    expect(page.get_by_text("Indicator diagram at 35 rpm")).to_be_visible()
    [(route, response)] = held
    with page.expect_response("**/api/run"):
        route.fulfill(response=response)
    page.wait_for_timeout(200)
    assert page.get_by_text("Indicator diagram at 35 rpm").is_visible()
    assert page.get_by_label("pump speed", exact=True).input_value() == "35 rpm"


def test_any_key_is_reached_through_the_sketch(page, app):
    opened(page, app, "simplex")
    page.get_by_role("button", name="pump", exact=True).press("Enter")
    page.get_by_text("Keys that are not stated").click()
    expect(page.locator('[data-key="pump.cylinders"]')).to_contain_text("The number of cylinders")
    typed(page, "cylinders", "3")
    page.get_by_label("Model").select_option("rigid")
    expect(page.locator("#verdict")).to_contain_text("Model: rigid")
    legend = page.locator('[data-chart="indicator:pump"] .legend')
    expect(legend).to_contain_text("textbook")
    page.get_by_label("Textbook diagram beneath").uncheck()
    expect(legend).not_to_contain_text("textbook")
    page.get_by_role("button", name="delivery", exact=True).click()
    page.get_by_role("button", name="Remove").click()
    expect(page.get_by_role("button", name="delivery", exact=True)).to_have_count(0)
    assert page.evaluate("JSON.parse(Object.values(sessionStorage)[0]).document.pump.cylinders") == 3


def test_the_dot_follows_the_crank_and_a_pinned_run_stays(page, app):
    opened(page, app, "simplex")
    page.get_by_label("Crank angle").fill("180")
    expect(page.locator("#reading")).to_contain_text("the travel is 300.00 mm")
    chart = page.locator('[data-chart="indicator:pump"]')
    line, dot = box_of(chart.locator(".js-line").last), box_of(chart.locator(".dot"))
    assert dot["x"] + dot["width"] / 2 == pytest.approx(line["x"] + line["width"], abs=6)
    page.mouse.move(dot["x"] + 5, dot["y"] + 7)
    expect(chart.locator(".hoverlayer")).to_contain_text("head in the cylinder")
    page.get_by_role("button", name="Pin this run").click()
    typed(page, "pump speed", "20 rpm")
    expect(chart).to_contain_text("at 20 rpm")
    expect(chart.locator(".legend")).to_contain_text("pinned run")
    expect(page.locator("#pinned")).to_contain_text("2.43 m")


def test_a_chart_stays_enlarged_as_the_case_changes(page, app):
    opened(page, app, "simplex")
    chart = page.locator('[data-chart="indicator:pump"]')
    chart.scroll_into_view_if_needed()
    box, ticks = box_of(chart.locator(".nsewdrag")), chart.locator(".xaxislayer-above")
    expect(ticks).to_contain_text("300")
    page.mouse.move(box["x"] + 0.2 * box["width"], box["y"] + 0.2 * box["height"])
    page.mouse.down()
    page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 0.8 * box["height"], steps=4)
    page.mouse.up()
    expect(ticks).not_to_contain_text("300")
    typed(page, "pump speed", "20 rpm")
    expect(chart).to_contain_text("at 20 rpm")
    expect(ticks).not_to_contain_text("300")


def test_the_studies_and_a_trace(page, app):
    opened(page, app, "industrial-triplex")
    page.get_by_label("Spectrum against its limit").check()
    expect(page.locator("#spectrum .legend")).to_contain_text("API 674 limit")
    page.get_by_label("Margin and efficiency against speed").check()
    expect(page.locator("#limit")).to_contain_text("Volumetric efficiency against speed")
    page.locator("#trace-upload").set_input_files(recipsim.examples()["synthetic-trace"])
    expect(page.locator("#trace .legend").first).to_contain_text("trace")


def test_a_recording_is_diagnosed_from_a_line_sensor_and_a_trigger(page, app):
    opened(page, app, "industrial-triplex")
    panel, name = page.locator("#diagnosis"), "<img src=x>"
    text = recipsim.examples()["synthetic-recording"].read_text("utf-8").replace("Discharge (bar)", f"{name} (V)")
    page.locator("#diagnosis-upload").set_input_files({"name": "a.csv", "mimeType": "", "buffer": text.encode()})
    page.get_by_label(f"Place of {name} (V)", exact=True).select_option("pump, delivery flange")
    page.get_by_label("Place of Trigger (V)", exact=True).select_option("the trigger")
    panel.get_by_role("button", name="Diagnose").click()
    expect(panel.get_by_role("alert")).to_contain_text("“6 bar/V” under Scale")
    panel.get_by_label("Scale").fill("1 bar/V")
    panel.get_by_role("button", name="Diagnose").click()
    # The example was simulated with this fault.
    expect(panel.locator(".bad").first).to_contain_text("a leaking delivery valve in cylinder 2")
    expect(panel).to_contain_text("Not checked:")
    expect(panel.locator(".legend")).to_contain_text("diagnosed pump")
    page.get_by_label("Place of Trigger (V)", exact=True).select_option("not used")
    expect(panel).to_contain_text("The answer below is out of date")
    with page.expect_response("**/api/upload/forget*"):
        panel.get_by_role("button", name="Take it away").click()
    expect(panel).not_to_contain_text("FAULT")
    assert page.locator("img").count() == 0


def test_the_working_is_typeset_and_follows_the_units(page, app):
    opened(page, app, "simplex")
    page.get_by_role("button", name="suction", exact=True).click()
    typed(page, "name", name := "<img src=x>")
    expect(page.locator("#sketch")).to_contain_text(name)
    page.get_by_text("See the working").click()
    working = page.locator("#working")
    expect(working).to_contain_text(f'Area of "{name}"')
    top, bottom = (box_of(one) for one in working.locator("mfrac").first.locator("> *").all())
    assert top["y"] + top["height"] <= bottom["y"]
    assert working.locator(".step").first.evaluate("step => getComputedStyle(step).display") == "grid"
    page.get_by_label("Units").first.select_option("us")
    expect(working).to_contain_text("32.17 ft/s²")
    assert page.locator("img").count() == 0


def test_the_absolute_scale_lies_one_atmosphere_from_the_gauge_scale(page, app):
    opened(page, app, "simplex")
    chart = page.locator('[data-chart="indicator:pump"]')
    expect(chart.locator(".scale")).to_contain_text("Absolute head (m)")

    # The chart may be drawn again at any moment, so all three labels are found and measured in one call.
    measure = """() => {
            const chart = document.querySelector('[data-chart="indicator:pump"]');
            const boxes = [[".yaxislayer-above", "0"], [".yaxislayer-above", "10"], [".scale", "0"]].map(
                ([labels, text]) => [...chart.querySelectorAll(`${labels} *`)]
                    .findLast((label) => label.textContent === text)?.getBoundingClientRect());
            return boxes.every((box) => box?.height) && boxes.map((box) => box.y + box.height / 2);
        }"""
    for _ in range(100):
        if heights := page.evaluate(measure):
            break
        page.wait_for_timeout(100)
    zero, ten, absolute_zero = heights
    assert 10 * (absolute_zero - zero) / (ten - zero) == pytest.approx(-10.3, abs=0.3)


def test_a_fault_is_added_changed_and_removed(page, app, tmp_path):
    opened(page, app, "simplex")
    page.get_by_label("Model").select_option("steady")
    page.get_by_label("All keys of").select_option("pump")
    for kind in ("trapped gas", "a leaking suction valve"):
        page.get_by_label("Add a fault").select_option(kind)
        expect(page.locator("#editor")).to_contain_text(f"It has {kind}")
    expect(page.locator("#banner")).to_contain_text("holds no gas")
    page.get_by_role("button", name="Remove trapped gas").click()
    expect(page.locator("#editor")).not_to_contain_text("It has trapped gas")
    typed(page, "area", "7 mm^2")
    [fault] = recipsim.load(saved(page, tmp_path / "faulty.toml")).pistons["pump"].faults
    assert (fault.kind, fault.area) == ("suction_leak", pytest.approx(7e-6))


def test_a_review_can_be_cancelled_and_its_remedy_applied(page, app):
    opened(page, app, "mud-pump")
    review, start = page.locator("#review"), page.get_by_role("button", name="Run the review")
    start.click()
    expect(review).to_contain_text("Reviewing")
    review.get_by_role("button", name="Cancel").click()
    expect(review).to_contain_text("Cancelled")
    start.click()
    expect(review).to_contain_text("The review FAILS")
    page.get_by_role("button", name="Apply the remedies").click()
    expect(review.get_by_text("The review FAILS")).to_be_hidden()
    passes = review.get_by_text("The review passes at")
    expect(passes).to_be_in_viewport()
    # This case gives no rating of the rods, among others.
    expect(passes).to_have_class("unsure")
    expect(review.locator(".checks")).to_contain_text("rod load")
    typed(page, "pump speed", "91 spm")
    assert passes.is_hidden()
    expect(review).to_contain_text("The earlier review, which is out of date")


def test_names_stay_text_and_the_page_tells_of_compiling(page, tmp_path, monkeypatch):
    name, text = "<img src=x onerror=alert(1)>", CASES["centrifugal"].read_text("utf-8")
    case = text.replace("[pump]", f'["{name}"]').replace("[pump.", f'["{name}".').replace("-> pump", f"-> {name}")
    (path := tmp_path / "plant.toml").write_text(case.replace('title = "', f'title = "{name}'), "utf-8")
    before = path.read_bytes()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    page.emulate_media(color_scheme="dark")
    with started(path) as app:
        page.goto(app.address)
        expect(page.locator("#status")).to_contain_text("Compiling")
        expect(page.locator("figcaption").nth(1)).to_have_text(f"Head of {name}")
        expect(page.locator(".legend").first).to_contain_text("operating point")
        expect(page.locator("h1")).to_contain_text(name)
        page.locator("#sketch").get_by_role("button", name=name).press("Enter")
        page.locator("#palette").get_by_role("button", name="Tank", exact=True).click()
        typed(page, "name", other := "<img src=y>")
        expect(page.locator("#needs")).to_contain_text(f'State the level of "{other}"')
        expect(page.locator("#sketch")).to_contain_text(other)
        typed(page, "name", name)
        expect(page.locator("#notice")).to_contain_text(f'There is a "{name}" already')
        page.get_by_label("Beside which component").select_option(name)
        page.get_by_role("button", name="Edit its curve").click()
        expect(page.locator("#curve-title")).to_contain_text(name)
        assert page.locator("img").count() == 0
        assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(22, 24, 28)"
    assert (app.process.returncode, path.read_bytes()) == (0, before)


def test_an_answer_is_marked_as_old_all_through_a_drag(page, app):
    opened(page, app, "simplex")
    page.route("**/api/run", lambda _: None)
    page.get_by_label("pump speed slider").focus()
    for _ in range(40):
        page.keyboard.press("ArrowRight")
        page.wait_for_timeout(50)
    assert "is-stale" in page.locator("#work").get_attribute("class")


def test_the_remedy_of_an_old_review_is_not_offered(page, app):
    opened(page, app, "nameplate")
    review, apply = page.locator("#review"), page.get_by_role("button", name="Apply the remedies")
    page.get_by_role("button", name="Run the review").click()
    expect(apply).to_be_visible()
    review.get_by_text("checks, of which").click()
    expect(review.get_by_role("row", name="dampener_spool.length")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="Report", exact=True).click()
    assert "<th>File</th><td>nameplate-edited.toml</td>" in download.value.path().read_text("utf-8")
    page.get_by_label("Units").first.select_option("us")
    expect(page.locator("#verdict")).to_contain_text("psi")
    assert apply.is_visible()
    page.get_by_role("textbox", name="Speeds").fill("junk")
    assert apply.is_hidden()
    page.get_by_role("button", name="Run the review").click()
    expect(review).to_contain_text("junk")
    page.get_by_label("Spectrum against its limit").check()
    expect(page.locator("#spectrum .legend")).to_be_visible()
    assert apply.is_hidden()
    expect(review).to_contain_text("The answer below is out of date")
    page.reload()
    expect(page.get_by_role("textbox", name="Speeds")).to_have_value("junk")


def test_a_field_follows_its_slider_and_keeps_its_own_complaint(page, app):
    opened(page, app, "simplex")
    speed = page.get_by_label("pump speed", exact=True)
    for key in ("End", "x", "Backspace", "Tab"):
        speed.press(key)
    page.keyboard.press("ArrowRight")
    expect(speed).to_have_value("31 rpm")
    page.get_by_role("button", name="suction", exact=True).click()
    page.get_by_text("Keys that are not stated").click()
    typed(page, "roughness", "1 mm")
    expect(page.locator("#banner")).to_be_visible()
    with page.expect_response("**/api/run"):
        typed(page, "length", "7 m")
    speed.fill("33 rpm")
    page.reload()
    expect(page.locator("#banner")).to_be_visible()
    expect(page.get_by_label("roughness", exact=True)).to_have_attribute("aria-invalid", "true")
    expect(speed).to_have_value("33 rpm")


def test_undo_brings_back_a_case_with_its_edits_after_many_steps_in_another(page, app):
    verdict = opened(page, app, "simplex")
    typed(page, "sump level", "-4 m")
    expect(verdict).to_contain_text("1.43 m")
    typed(page, "pump speed", "abc")
    page.get_by_role("button", name="Examples").click()
    page.get_by_text("centrifugal", exact=True).click()
    expect(verdict).to_contain_text("Model: steady")
    expect(page.locator("h1")).to_be_focused()
    page.locator('#sliders [type="range"]').first.focus()
    for _ in range(35):
        page.keyboard.press("ArrowRight")
    for _ in range(2):
        page.get_by_role("button", name="Undo").click()
    expect(page.locator("#banner")).to_be_visible()
    expect(verdict).to_contain_text("1.43 m")
    expect(page.get_by_label("pump speed", exact=True)).to_have_value("abc")


def test_an_edit_is_kept_while_a_component_is_added(page, app):
    opened(page, app, "simplex")
    held = []
    page.route("**/api/add", lambda route: held.append(route), times=1)
    page.get_by_role("button", name="Add an air vessel before").click()
    typed(page, "pump speed", "20 rpm")
    expect(page.get_by_text("Indicator diagram at 20 rpm")).to_be_visible()
    held[0].continue_()
    expect(page.get_by_label("All keys of")).to_have_value("vessel")
    expect(page.get_by_label("pump speed", exact=True)).to_have_value("20 rpm")


def test_a_slider_says_when_the_model_ignores_it(page, app):
    opened(page, app, "nameplate")
    slider = page.locator('#sliders [data-key="bottle.gas_volume"]')
    expect(slider).not_to_contain_text("ignores")
    page.get_by_label("Model").select_option("ideal")
    expect(slider).to_contain_text("The ideal model ignores this.")
    expect(page.locator('#sliders [data-key="suction.length"]')).not_to_contain_text("ignores")


def test_the_charts_of_two_pumps_follow_when_the_slider_rests(page, app):
    verdict = opened(page, app, "parallel-pumps")
    before, held = verdict.inner_text(), []
    page.route(
        "**/api/run", lambda route: route.continue_() if "slider" in route.request.post_data else held.append(route)
    )
    page.get_by_label("river level slider").fill("5")
    expect(verdict).not_to_have_text(before, use_inner_text=True)
    expect(page.locator("#charts")).to_have_class(re.compile("is-behind"))
    while not held:
        page.wait_for_timeout(50)
    held[0].continue_()
    expect(page.locator("#charts")).not_to_have_class(re.compile("is-behind"))


def test_a_plant_with_two_pumps_is_built_from_new_and_runs_on_the_command_line(page, app, command):
    page.goto(app.address)
    page.get_by_role("button", name="New", exact=True).click()
    needs, verdict = page.locator("#needs"), page.locator("#verdict")
    expect(needs).to_contain_text("This plant is empty")
    added(page, "Tank", "tank", level="2 m")
    added(page, "Centrifugal pump", "pump")
    expect(needs).to_contain_text('"pump" leads nowhere yet')
    needs.get_by_role("button", name='State the curve of "pump"').click()
    pasted(page, "Q [L/s]\tH [m]\r\n0\t40\r\n10\t37,5\r\n20\t30\r\n30\t17,5\r\n")
    page.get_by_role("button", name="Use this curve").click()
    expect(page.locator("#curve")).to_be_hidden()
    added(page, "Pipe", "pipe", length="30 m", diameter="300 mm")
    added(page, "Tank", "tank_2", level="32 m", elevation="10 m")
    expect(verdict).to_contain_text("Model: steady")

    page.locator("#sketch").get_by_role("button", name="pump", exact=True).locator("rect").click()
    page.get_by_label("Add", exact=True).select_option("in parallel with")
    added(page, "Reciprocating pump", "pump_2")
    expect(needs).to_contain_text('State the rated flow and the speed of "pump_2"')
    expect(verdict).to_be_hidden()
    typed(page, "rated_flow", "1 L/s")
    typed(page, "speed", "150 rpm")
    expect(verdict).to_contain_text("Model: elastic")
    expect(page.locator("#guesses")).to_contain_text("pump_2")
    page.get_by_role("button", name="Remove").click()
    expect(verdict).to_contain_text("Model: steady")
    for step, model in (("Undo", "elastic"), ("Redo", "steady"), ("Undo", "elastic")):
        page.get_by_role("button", name=step).click()
        expect(verdict).to_contain_text(f"Model: {model}")

    path = saved(page, "plant.toml")
    expect(page.locator("#unsaved")).to_be_hidden()
    assert command("run", path).out.splitlines()[0] == verdict.locator("p").first.inner_text()
    # The pipe loses next to nothing, so the lift of 30 m puts the centrifugal pump on the third point of its curve.
    found = command("run", path, "--json").json["components"]
    flows = [found[name]["flow_m3s"] for name in ("pump", "pump_2", "pipe")]
    assert flows == pytest.approx([0.020, 0.001, 0.021], rel=0.02)


def test_half_a_plant_outlasts_a_reload_another_case_and_a_file(page, app, tmp_path):
    page.goto(app.address)
    page.get_by_text("Build a new plant").click()
    added(page, "Tank", "tank", level="7 m")
    added(page, "Centrifugal pump", "pump")
    page.get_by_role("button", name="Type or paste its curve").click()
    pasted(page, "0 40\n10 35\n20 oops")
    page.get_by_role("button", name="Use this curve").click()
    expect(page.locator("#curve-problem")).not_to_be_empty()
    page.reload()
    page.get_by_role("button", name="Type or paste its curve").click()
    expect(page.get_by_label("Row 4, column 2")).to_have_value("oops")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="New", exact=True).click()
    expect(page.locator("#notice")).to_contain_text("was not saved")
    page.keyboard.press("Control+z")
    expect(page.locator("#sketch")).to_contain_text("level 7 m")
    whole = saved(page, tmp_path / "half.toml")
    page.route("**/api/download/*", lambda route: route.abort())
    for path in (whole, saved(page, tmp_path / "without-the-server.toml")):
        page.get_by_role("button", name="New", exact=True).click()
        expect(page.locator("#needs")).to_contain_text("This plant is empty")
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Open…").click()
        chooser.value.set_files(path)
        expect(page.locator("#needs")).to_contain_text('State the curve of "pump"')
        expect(page.locator("#sketch")).to_contain_text("level 7 m")
