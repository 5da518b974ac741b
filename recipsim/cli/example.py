"""The command example."""

import json
import tomllib
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from recipsim.cli.exchange import tell
from recipsim.errors import InputError

_COMMANDS = {
    "catalogue": 'select --flow "60 m3/h" --head "30 m"',
    "synthetic-trace": "compare industrial-triplex.toml",
    "synthetic-recording": "diagnose industrial-triplex.toml --channel pump:outlet=Discharge --trigger Trigger",
}


def example(
    name: Annotated[str | None, Argument(metavar="NAME", help="The example to write out.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="By default, NAME.toml in this folder.")
    ] = None,
) -> None:
    """List the example cases, or write one out to edit."""
    from recipsim.formats.output import drafted
    from recipsim.formats.sources import example_path, examples

    if name is None:
        known = examples()
        for stem, path in known.items():
            print(f"{stem:<{max(map(len, known))}}  {_title(path)}")
        tell("")
        tell("Write one out with: recipsim example NAME")
        return
    source = example_path(name)
    target = output or Path(source.name)
    if target.is_file() and target.read_bytes() != source.read_bytes():
        raise InputError("this file exists, and is left alone. Choose another name with -o.", file=str(target))
    with drafted(target) as draft:
        draft.write_bytes(source.read_bytes())
    program = "jupyter lab" if source.suffix == ".ipynb" else f"recipsim {_COMMANDS.get(source.stem, 'run')}"
    tell(f"Wrote {target}. Run it with: {program} {target}")


def _title(path: Path) -> str:
    text = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        return str(json.loads(text)["cells"][0]["source"][0]).strip("# \n")
    return str(tomllib.loads(text)["title"]) if path.suffix == ".toml" else text.splitlines()[0]
