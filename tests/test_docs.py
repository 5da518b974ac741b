"""The docs stay true: their commands and Python run, and print what is shown."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
# A block that opens with ```{.toml title=NAME} is written to that file. MkDocs needs the braces.
BLOCK = re.compile(r"^```(console|pycon|\{\.\w+ title=\S+\})\n(.*?)^```", re.DOTALL | re.MULTILINE)


def page_id(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=page_id)
def test_examples_print_what_the_page_shows(page, command):
    names = {}
    for kind, block in BLOCK.findall(page.read_text("utf-8")):
        if kind == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            report = []
            outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(
                test, out=report.append, clear_globs=False
            )
            assert not outcome.failed, "".join(report)
            names = test.globs
        elif kind == "console":
            for typed, *shown in (step.splitlines() for step in block.split("$ recipsim ")[1:]):
                outcome = command(*shlex.split(typed))
                printed = " ".join((outcome.out + outcome.err).split())
                assert outcome.status == 0 or shown, outcome.err
                for line in shown:
                    assert " ".join(line.strip("…").split()) in printed, printed
        else:
            Path(kind.partition("=")[2].removesuffix("}")).write_text(block, "utf-8")


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
