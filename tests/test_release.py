"""The two promises: programs keep working, and stored files keep opening. Add to tests/released; never edit it."""

import importlib
import inspect
import json
import tomllib
from pathlib import Path

import jsonschema
import pytest
import typer
from builders import CASES, G, area, omega

import recipsim
from recipsim.cli.app import app
from recipsim.formats.schema import case_schema
from recipsim.system.table import Table

RELEASED = Path(__file__).parent / "released"
COURSEWORK = ("cavitation", "power", "readings", "similarity", "triangles")
MARGIN = 10.3 - 2.4 - 2 - 6 / G * omega(30) ** 2 * 0.1


def interface():
    """A line for each public name, argument, key and flag. An argument's place counts if it can be given by place."""
    lines = []
    things = {name: getattr(recipsim, name) for name in recipsim.__all__}
    for module in (importlib.import_module(f"recipsim.hydraulics.{name}") for name in COURSEWORK):
        own = (thing for thing in vars(module).values() if getattr(thing, "__module__", "") == module.__name__)
        things |= {f"{module.__name__}.{thing.__name__}": thing for thing in own if thing.__name__[0] != "_"}
    for name, thing in things.items():
        if inspect.isclass(thing) and issubclass(thing, Table):
            parts = list(thing.model_fields)
        elif callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception)):
            arguments = enumerate(inspect.signature(thing).parameters.values())
            parts = [one.name if one.kind == one.KEYWORD_ONLY else f"{at}:{one.name}" for at, one in arguments]
        else:
            parts = []
        lines.append((name, parts))
    for name, command in typer.main.get_command(app).commands.items():
        lines.append((f"recipsim-{name}", [flag for option in command.params for flag in option.opts]))
    return dict(lines)


def test_nothing_public_is_lost():
    now = interface()
    pinned = [line.split() for line in (RELEASED / "interface.txt").read_text().splitlines()]
    assert [name for name, *_ in pinned if name not in now] == []
    assert [(name, part) for name, *parts in pinned for part in parts if part not in now[name]] == []


def test_a_case_of_format_1_runs():
    summary = recipsim.run(RELEASED / "format-1/case.toml").summary
    assert summary["separation"]["margin_m"] == pytest.approx(MARGIN)


def test_a_result_of_format_1_opens_whole():
    result = recipsim.load_result(RELEASED / "format-1/result.h5")
    assert result.case == recipsim.load(RELEASED / "format-1/case.toml", {"run.model": "rigid"})
    assert result.summary["components"]["pump"]["flow_m3s"] == pytest.approx(area(0.1) * 0.2 / 2, rel=1e-4)
    assert result.series["pump.crank_angle"][:3] == pytest.approx(180 * result.time[:3])
    assert "pump.textbook_head" in result.curves
    assert "No separation" in recipsim.report(result)


def test_a_sweep_of_format_1_opens_whole():
    sweep = recipsim.load_result(RELEASED / "format-1/sweep.h5")
    assert sweep.values == {"sump.level": ["-2 m", "-3 m"]}
    assert sweep.results["separation.margin_m"] == pytest.approx([MARGIN, MARGIN - 1])


@pytest.mark.parametrize("name", CASES)
def test_the_schema_accepts_each_example(name):
    jsonschema.validate(tomllib.loads(CASES[name].read_text("utf-8")), case_schema())


@pytest.mark.parametrize("change", [{"boer": "1 m"}, {"type": "pomp"}, {"acting": "triple"}])
def test_the_printed_schema_catches_a_slip(command, change):
    tables = tomllib.loads(CASES["simplex"].read_text("utf-8"))
    tables["pump"] |= change
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tables, json.loads(command("schema").out))


def test_the_schema_gives_each_keys_meaning_unit_and_default():
    keys = case_schema()["$defs"]["CheckValve"]["properties"]
    assert keys["closing_time"]["default"] == "0 s"
    assert keys["diameter"]["description"] == "Its bore, in which its velocity head is taken. The usual unit is mm."
