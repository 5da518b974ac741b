"""Tables take named, typed arguments, which an editor, a type checker and `help` all see."""

import inspect
import pydoc
import runpy
import tomllib
from pathlib import Path

import jedi
import pint
import pytest
from builders import CASES

import recipsim
from recipsim.system.registry import COMPONENT_TYPES

ROOT = Path(__file__).parents[2]
WRITER = runpy.run_path(ROOT / "docs" / "write_signatures.py")


def test_the_signatures_are_up_to_date():
    assert WRITER["TARGET"].read_text("utf-8") == WRITER["source"](), "Run `make tables`."


@pytest.mark.parametrize("table", WRITER["public_tables"](), ids=lambda table: table.__name__)
def test_a_table_shows_each_of_its_keys_and_no_other(table):
    table.model_rebuild()
    arguments = inspect.signature(table).parameters
    assert arguments.keys() == table.model_fields.keys()
    assert {one.kind for one in arguments.values()} == {inspect.Parameter.KEYWORD_ONLY}


def test_no_example_leaves_out_an_argument_that_is_shown_as_required():
    for path in CASES.values():
        for keys in tomllib.loads(path.read_text("utf-8")).values():
            if isinstance(keys, dict) and "type" in keys:
                inspect.signature(COMPONENT_TYPES[keys.pop("type")]).bind(**keys)


def test_help_gives_the_meaning_of_a_key():
    assert "diameter: Its bore, in which its velocity head is taken." in pydoc.render_doc(recipsim.CheckValve)


def test_an_editor_completes_a_key(tmp_path, monkeypatch):
    monkeypatch.setattr(jedi.settings, "cache_directory", str(tmp_path))
    typed = "import recipsim\nrecipsim.Pipe(length=6, rou"
    script = jedi.Script(typed, project=jedi.Project(ROOT), environment=jedi.InterpreterEnvironment())
    assert "roughness=" in [one.name for one in script.complete()]


def test_text_a_float_and_a_pint_quantity_give_one_pipe():
    lengths = "6 m", 6.0, pint.get_application_registry().Quantity(600, "cm")
    assert [recipsim.Pipe(length=one, diameter=0.1, darcy=0).length for one in lengths] == pytest.approx([6, 6, 6])


def test_a_misspelt_key_still_gets_its_suggestion():
    with pytest.raises(recipsim.InputError, match=r"lenght.*length"):
        recipsim.Pipe(lenght="6 m", diameter=0.1, darcy=0)
