"""From a slider's move to the new data, as the page asks for it, beside a warm run of the same case."""

import http.client
import json
import subprocess
import sys
from functools import partial
from importlib.util import find_spec
from urllib.parse import urlsplit

from timing import alternate, report_missing, report_ratio

import recipsim

EXAMPLES = ("simplex", "air-vessels", "centrifugal", "parallel-pumps", "industrial-triplex", "mud-pump", "rising-main")


def timed(post, name):
    document = post("open", options={"example": name})["document"]
    slider = post("run", document=document)["sliders"][0]
    changes = {slider["key"]: f"{slider['value'] + slider['step']} {slider['unit']}"}
    case = recipsim.load(recipsim.examples()[name], changes)
    move = partial(post, "run", document=document, changes=changes, options={"slider": "yes"})
    assert move()["verdicts"]
    rivals = {"page": move, "run": partial(recipsim.run, case)}
    seconds = alternate(rivals, rounds=25)
    allowed = [1.5 * run + 0.03 for run in seconds["run"]]
    report_ratio(f"{name}: a slider's answer / (1.5 runs + 30 ms)", seconds["page"], allowed, at_most=1)


def main():
    if not find_spec("starlette"):
        report_missing("The extra app")
        return
    command = [sys.executable, "-m", "recipsim", "app", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as app:
        address = urlsplit(app.stdout.readline().strip())
        connection = http.client.HTTPConnection(address.netloc)

        def post(lane, **keys):
            connection.request("POST", f"{address.path}api/{lane}", json.dumps(keys))
            return json.loads(connection.getresponse().read())

        try:
            for name in EXAMPLES:
                timed(post, name)
        finally:
            app.terminate()
