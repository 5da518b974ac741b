"""HTML as a tree of plain data, since the page builds its elements from nodes and never from markup."""

from html.parser import HTMLParser
from typing import Any


class _Tree(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open: list[list[Any]] = [[]]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.open[-1].append(element := [tag, dict(attrs)])
        self.open.append(element)

    def handle_endtag(self, _tag: str) -> None:
        self.open.pop()

    def handle_data(self, data: str) -> None:
        self.open[-1].append(data)


def nodes_of(markup: str) -> list[Any]:
    """Each is a text, or a list of a tag, its attributes and its children. Every tag must be closed.

    >>> nodes_of('<p class="bad">a &lt;b&gt;</p>')
    [['p', {'class': 'bad'}, 'a <b>']]
    """
    tree = _Tree()
    tree.feed(markup)
    tree.close()
    [nodes] = tree.open
    return nodes
