"""What the process says if it crashes."""

import cython
from cython.cimports.cspbench.solver.plugins.last_words import leave_last_words

_texts: dict[int, bytes] = {}  # the handler has only pointers to these


def say_on(number: cython.int, text: bytes) -> None:
    """From now on, that signal first writes this text to standard error."""
    leave_last_words(number, text)
    _texts[number] = text
