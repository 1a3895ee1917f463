"""`cspbench solve`."""

import json
import sys
from functools import partial
from typing import Any

import click

from cspbench.cli.single import finish, prepared_run, run_flags
from cspbench.record import Record
from cspbench.runner.run.run import Run
from cspbench.solver.settings import OPTIONS
from cspbench.xcsp import format_solution


@click.command("solve")
@run_flags([option.name for option in OPTIONS])
@click.option("--print-solutions", is_flag=True, help="print every solution as it comes; with --all, all there are")
def command(as_json: bool, print_solutions: bool, **flags: Any) -> None:
    """Solve one instance. Flags override the config."""

    def print_solution(solution: dict[str, int | str]) -> None:
        cost = run.record.objective
        line = json.dumps({"solution": solution, "objective": cost}) if as_json else _solution_line(solution, cost)
        if shows_progress:
            _print_progress("")
        click.echo(line)

    on_solution, take = None if as_json else _print_cost, print_solution if print_solutions else None
    run = prepared_run(flags, partial(Run, on_solution=on_solution, take=take))
    if shows_progress := sys.stderr.isatty():
        run.show_progress(_print_progress)
    record = run.solve()
    if shows_progress:
        _print_progress("")
    if isinstance(run.fault, BrokenPipeError):
        raise run.fault
    finish(record, as_json, (lambda _: []) if print_solutions else _solution_lines)


def _print_cost(record: Record) -> None:
    if record.objective is not None:
        costs = record.objective if isinstance(record.objective, list) else [record.objective]
        click.echo(f"o {' '.join(map(str, costs))}")


def _print_progress(text: str) -> None:
    # The cursor goes back to the start, so that the next line of output writes over it.
    margin = " " * 24 if text else ""
    click.echo(f"\x1b[K{margin}{text}\r", nl=False, err=True)


def _solution_lines(record: Record) -> list[str]:
    return [] if record.solution is None else [_solution_line(record.solution, record.objective)]


def _solution_line(solution: dict[str, int | str], cost: int | list[int] | None) -> str:
    return f"v {format_solution(solution, cost)}"
