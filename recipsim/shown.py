"""How a case or an answer shows itself at a prompt and in a notebook."""

from types import ModuleType


class Shown:
    """Python and Jupyter ask the object itself, and the words are the views' job."""

    def __repr__(self) -> str:
        return str(_views().as_plain_text(self))

    def _repr_html_(self) -> str:
        return str(_views().as_html(self))


def _views() -> ModuleType:
    # The one import from a higher floor, which the contract in pyproject.toml names.
    from recipsim.views.notebook import cell

    return cell
