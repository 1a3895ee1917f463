"""`cspbench report`: tables, plots and a page from stored runs."""

import shutil
from pathlib import Path

import click

from cspbench.system import without_collection


def _name_and_pattern(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> list[tuple[str, str]]:
    if wrong := [each for each in given if "=" not in each]:
        raise click.BadParameter(f"write NAME=PATTERN, as in 'small=aim-50*', not '{wrong[0]}'")
    return [(name, pattern) for name, _, pattern in (each.partition("=") for each in given)]


@click.command("report")
@click.argument("directories", metavar="[DIR]...", nargs=-1, type=click.Path(path_type=Path))
@click.option(
    "--config",
    metavar="FILE",
    type=click.Path(path_type=Path),
    help="Make the tables and plots of this config's `report`; by default those of the one that was swept.",
)
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), help="Where to write; by default DIR/report.")
@click.option("--solver", "solvers", metavar="NAME", multiple=True, help="Only these, in this order. Takes * and ?.")
@click.option("--series", metavar="NAME", multiple=True, help="Only these, in this order. Takes * and ?.")
@click.option(
    "--group",
    "groups",
    metavar="NAME=PATTERN",
    multiple=True,
    callback=_name_and_pattern,
    help="Make one series of the instances whose names match. Takes * and ?.",
)
@click.option(
    "--baseline", metavar="NAME", help="The solver, or grid, to set the others against; by default the first."
)
@click.option(
    "--measure",
    type=click.Choice(["cpu", "solve", "search"]),
    help="The time to show: that of the whole run; without reading and selecting; propagation and search alone."
    "  [default: cpu]",
)
@click.option("--pair", "pairs", metavar="X Y", nargs=2, multiple=True, help="Scatter plots of just these pairs.")
@click.option("--parameter", metavar="NAME", help="The generator's parameter to plot medians against.")
@click.option("--table", "tables", metavar="NAME", multiple=True, help="Print these tables in place of the main ones.")
def command(
    directories: tuple[Path, ...],
    config: Path | None,
    out: Path | None,
    solvers: tuple[str, ...],
    series: tuple[str, ...],
    groups: list[tuple[str, str]],
    baseline: str | None,
    measure: str | None,
    pairs: tuple[tuple[str, str], ...],
    parameter: str | None,
    tables: tuple[str, ...],
) -> None:
    """Say which solver pays where, and make tables, plots and index.html from sweeps.

    With no DIR, takes the config's sweep, or the newest under results/. A sweep may still be running.
    --solver, --series, --group, --pair and --table can be repeated.
    """
    # Here, so that --help does not wait for pandas and matplotlib.
    from cspbench.report.assemble import Choices
    from cspbench.report.study import choose
    from cspbench.report.terminal import paragraphs
    from cspbench.tasks.reporting import make_report

    with without_collection(freezes=True):
        choices = Choices(baseline, pairs, parameter, measure)
        report, usual_out = make_report(directories, solvers, series, groups, choices, config)
    printed = choose("table", tables, list(report.tables_by_file)) if tables else []
    # Files first, so that `report | head` still writes them.
    page = report.write(out or usual_out)
    for paragraph in paragraphs(report, printed, shutil.get_terminal_size((120, 24)).columns):
        click.echo(f"{paragraph}\n")
    click.echo(f"All tables and plots: {click.format_filename(page)}")
