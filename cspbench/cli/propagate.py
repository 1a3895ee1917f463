"""`cspbench propagate`."""

from functools import partial
from typing import Any

import click

from cspbench.cli.single import finish, prepared_run, run_flags
from cspbench.model.variables import Domain
from cspbench.record import Record
from cspbench.runner.run.run import Run


def _pairs(_context: click.Context, _parameter: click.Parameter, given: tuple[str, ...]) -> list[tuple[str, str]]:
    pairs = []
    for assignment in (each for listed in given for each in listed.split(",")):
        name, _, value = map(str.strip, assignment.rpartition("="))
        if not name or not value:
            raise click.BadParameter(f"write NAME=VALUE, as in x=3, not '{assignment}'")
        pairs.append((name, value))
    return pairs


@click.command("propagate")
@run_flags(["consistency", "when", "preprocess", "encoding"])
@click.option("--assign", metavar="X=3", multiple=True, callback=_pairs, help="start from this value; may be repeated")
def command(as_json: bool, assign: list[tuple[str, str]], **flags: Any) -> None:
    """Enforce the consistency once, without search, and show what is left."""
    finish(prepared_run(flags, partial(Run, assignments=assign)).propagate(), as_json, _domain_lines)


def _domain_lines(record: Record) -> list[str]:
    return [f"c {name}: {_compact(values)}" for name, values in (record.domains or {}).items()]


def _compact(values: list[Any]) -> str:
    return str(Domain.of(values)) if all(isinstance(value, int) for value in values) else " ".join(map(str, values))
