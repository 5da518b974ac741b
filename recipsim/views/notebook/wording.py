"""Advice is written for the command line. A notebook gives it in the words of Python."""

import re

_IN_PYTHON = {
    r"--model (steady|ideal|rigid|elastic)\b": r'model="\1"',
    r"\bsee --json\b": "see the summary",
    r"\brecipsim separation\b": "recipsim.separation_speed",
    r"\brecipsim (run|check|size)\b": r"recipsim.\1",
}


def in_python(sentence: str) -> str:
    """With arguments for options, and functions for commands.

    >>> in_python("Use --model elastic, or recipsim check.")
    'Use model="elastic", or recipsim.check.'
    """
    for on_the_command_line, replacement in _IN_PYTHON.items():
        sentence = re.sub(on_the_command_line, replacement, sentence)
    return sentence
