"""`cspbench status`: how far a sweep has got."""

import shutil
from pathlib import Path

import click

from cspbench.system import without_collection


@click.command("status")
@click.argument("directory", metavar="[DIR]", required=False, type=click.Path(path_type=Path))
def command(directory: Path | None) -> None:
    """Show a sweep's done, running, queued and failed runs, the time left and the verdicts so far.

    With no DIR, takes the newest sweep under results/.
    """
    from cspbench.tasks.progress import status
    from cspbench.tasks.reporting import newest_sweep

    with without_collection(freezes=True):
        for number, paragraph in enumerate(status(directory or newest_sweep(), shutil.get_terminal_size().columns)):
            click.echo("\n" * bool(number) + paragraph)
