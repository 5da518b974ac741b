"""Write the docs' tables of keys and results from the source. `make tables` runs this.

A table stands between `<!-- keys: NAME -->` or `<!-- results: NAME -->` and `<!-- end -->`.
"""

import json
import re
from pathlib import Path
from typing import get_args

from recipsim import summary
from recipsim.formats.meanings import keys_of, meanings_of
from recipsim.formats.traces import TraceFile
from recipsim.models.devices.base import model_of
from recipsim.result_units import unit_of_result
from recipsim.system.component import Node
from recipsim.system.controls import Controller, Trigger
from recipsim.system.curve import Curve
from recipsim.system.devices.junction import Emitter
from recipsim.system.devices.reciprocating_pump import Motor, PumpValve
from recipsim.system.devices.rotodynamic_pump import Impeller, Quadrants, Rated
from recipsim.system.faults import Fault
from recipsim.system.registry import DEVICES, types_of
from recipsim.system.settings import SETTINGS

MARKED = re.compile(r"(<!-- (keys|results): (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
KEYS = {device: types_of(device)[0] for device in DEVICES} | SETTINGS
KEYS |= {"pump_valve": PumpValve, "curve": Curve, "rated": Rated, "impeller": Impeller, "quadrants": Quadrants}
KEYS |= {"motor": Motor, "trace": TraceFile, "emitter": Emitter, "trigger": Trigger, "controller": Controller}
KEYS |= {"fault": Fault}
RESULTS = {
    "summary": summary.Summary,
    "separation": summary.Separation,
    "solver": summary.Solver,
    "node": summary.NodeResults,
    "link": summary.LinkResults,
    "speed_limit": summary.Limit,
    "pulsation": summary.PulsationStudy,
    "working": summary.WorkingSummary,
    "step": summary.WorkedStep,
    "npsh": summary.NpshSummary,
    "check": summary.CheckStudy,
    "line": summary.Check,
    "size": summary.SizeStudy,
    "compare": summary.CompareStudy,
    "channel": summary.ChannelMatch,
    "diagnosis": summary.DiagnosisStudy,
    "diagnosed_fault": summary.DiagnosedFault,
    "sensor": summary.SensorReading,
}


def results_type(keys):
    """The last type argument of the model's base class."""
    arguments = (get_args(base) for model in model_of(keys).__mro__ for base in getattr(model, "__orig_bases__", ()))
    return next(kind for some in arguments for kind in some if hasattr(kind, "__total__"))


def results_added_by(keys):
    common = meanings_of(summary.NodeResults if issubclass(keys, Node) else summary.LinkResults)
    return {name: meaning for name, meaning in meanings_of(results_type(keys)).items() if name not in common}


def typeset(unit):
    return unit.replace("^2", "²").replace("^3", "³").replace("*", " ").replace("degree", "°")


def keys_table(name):
    keys = keys_of(KEYS[name])
    rows = []
    for key, (meaning, unit, default, is_required) in sorted(keys.items(), key=lambda item: not item[1].is_required):
        shown = "required" if is_required else "" if default is None else f"`{json.dumps(default)}`"
        rows.append((f"`{key}`", meaning, typeset(unit), shown))
    return table(("Key", "Meaning", "Usual unit", "Default"), rows)


def results_table(name):
    meanings = meanings_of(RESULTS[name]) if name in RESULTS else results_added_by(KEYS[name])
    rows = [(f"`{key}`", meaning, typeset(unit_of_result(key))) for key, meaning in meanings.items()]
    return table(("Result", "Meaning", "Unit"), rows)


def table(headings, rows):
    lines = (headings, ["---"] * len(headings), *rows)
    return "\n" + "".join(f"| {' | '.join(cells)} |\n" for cells in lines) + "\n" if rows else ""


def filled(text):
    tables = {"keys": keys_table, "results": results_table}
    return MARKED.sub(lambda found: found[1] + tables[found[2]](found[3]) + found[4], text)


if __name__ == "__main__":
    for page in Path(__file__).parent.glob("**/*.md"):
        page.write_text(filled(page.read_text("utf-8")), "utf-8")
