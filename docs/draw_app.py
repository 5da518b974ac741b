"""Take the picture of the app that the docs show. `make figures` runs this."""

import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

import recipsim

command = [sys.executable, "-m", "recipsim", "app", recipsim.examples()["simplex"], "--no-browser"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app, sync_playwright() as playwright:
    try:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 1020})
        page.goto(app.stdout.readline().strip())
        page.get_by_label("pump speed slider").fill("45")
        page.get_by_text("Indicator diagram at 45 rpm").wait_for()
        page.get_by_label("Crank angle").fill("50")
        page.wait_for_timeout(1000)
        page.screenshot(path=Path(__file__).parent / "figures" / "app.png")
    finally:
        app.terminate()
