"""Where a long task tells how it is going: a terminal, a log or a notebook."""

import sys
from typing import NoReturn

import click
from tqdm import tqdm

from cspbench.display import printable


class Console:
    """When `quiet`, only warnings and errors are shown."""

    def __init__(self, quiet: bool = False) -> None:
        self._quiet = quiet

    def say(self, line: str) -> None:
        if not self._quiet:
            with tqdm.external_write_mode(sys.stdout):
                click.echo(line)

    def alert(self, line: str) -> None:
        with tqdm.external_write_mode(sys.stderr):
            click.echo(line, err=True)

    def warn(self, warning: str) -> None:
        self.alert(f"warning: {printable(warning)}")

    def progress(self, total: int | None, done: int, unit: str, lasting: bool = True) -> "tqdm[NoReturn]":
        """In a notebook, a `lasting` bar stays when it is full."""
        if _in_notebook() and not self._quiet:
            # Text needs no widget extension, and is saved with the notebook. Standard error would be shown in red.
            return tqdm(total=total, initial=done, unit=unit, leave=lasting, file=sys.stdout, ncols=90, disable=False)
        return tqdm(total=total, initial=done, unit=unit, leave=False, disable=self._quiet or None)


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
