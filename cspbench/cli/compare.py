"""`cspbench compare`: whether one sweep reproduces another."""

import shutil
import textwrap
from pathlib import Path

import click

_INDENT = 10


@click.command("compare")
@click.argument("a", type=click.Path(exists=True, path_type=Path))
@click.argument("b", type=click.Path(exists=True, path_type=Path))
@click.option("--strict", is_flag=True, help="Also fail on any other node count, and where B stalls.")
def command(a: Path, b: Path, strict: bool) -> None:
    """Say whether sweep B reproduces sweep A. Each is a sweep's directory, or an artefact.

    Exits with 1 if answers differ, or node counts where the tree is specified, and with 0 if only times do.
    """
    from cspbench.artefact.comparing import Reproduction

    reproduction = Reproduction(a, b, strict)
    width = max(shutil.get_terminal_size((120, 24)).columns, 50)
    click.echo(f"A is {click.format_filename(a)}, and B is {click.format_filename(b)}.\n")
    for topic, lines in reproduction.parts():
        for position, line in enumerate(lines):
            start = (topic if position == 0 else "").ljust(_INDENT)
            further = " " * (_INDENT + 2 * line.startswith(" "))
            click.echo(
                textwrap.fill(line, width, initial_indent=start, subsequent_indent=further, break_on_hyphens=False)
            )
    click.secho(f"\n{reproduction.conclusion()}", bold=True)
    if not reproduction.holds:
        raise click.exceptions.Exit(1)
