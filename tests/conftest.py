import json
from dataclasses import dataclass

import pytest

from recipsim.cli.app import execute
from recipsim.system.registry import COMPONENT_TYPES


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run recipsim in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = execute([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(autouse=True)
def only_built_in_devices():
    built_in = set(COMPONENT_TYPES)
    yield
    for name in COMPONENT_TYPES.keys() - built_in:
        del COMPONENT_TYPES[name]
