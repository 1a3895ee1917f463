"""What `solve` and `propagate` share: their flags, and the printing of a record."""

import json
from collections.abc import Callable, Collection
from typing import Any, TypeVar

import click

from cspbench.cli.hints import with_plugin_hint
from cspbench.config.resolve import resolve
from cspbench.errors import ConfigError
from cspbench.record import FAULTS, LIMITS, Record
from cspbench.runner.run.run import Run
from cspbench.solver.options import Option
from cspbench.solver.settings import OPTIONS, Limits, Settings

Command = TypeVar("Command", bound=Callable[..., None])
_STATUS_LINES = {
    "SAT": "SATISFIABLE",
    "UNSAT": "UNSATISFIABLE",
    "OPTIMUM": "OPTIMUM FOUND",
    "UNSUPPORTED": "UNSUPPORTED",
}
_STATISTICS = (
    *("status", "solutions", "objective", "bound", "nodes", "failures", "values", "values_removed", "unconstrained"),
    *("cpu_parse", "cpu_init", "cpu_select", "cpu_preprocess", "cpu_search", "cpu_check", "cpu", "wall", "memory_mb"),
)


def run_flags(names: Collection[str]) -> Callable[[Command], Command]:
    """The common flags, and one for each of the named settings."""
    flags = [
        click.argument("instance"),
        click.option("--config", metavar="FILE", help="a YAML config, or the name of a packaged one such as best"),
        click.option("--solver", metavar="NAME", help="which of the config's solvers"),
        *[flag for option in OPTIONS if option.name in names for flag in _flags(option)],
        click.option("--time-limit", metavar="TIME", help="CPU seconds, or as in 10m"),
        click.option("--memory-limit", metavar="SIZE", help="MiB, or as in 4GB"),
        click.option("--plugin", "plugins", metavar="FILE", multiple=True, help="a Python file that adds algorithms"),
        click.option("--json", "as_json", is_flag=True, help="print one record and nothing else"),
    ]

    def decorate(command: Command) -> Command:
        for flag in reversed(flags):
            command = flag(command)
        return command

    return decorate


def _flags(option: Option) -> list[Callable[[Any], Any]]:
    name = option.name.replace("_", "-")
    if option.kind == "boolean":
        # A flag for each further choice, since a value that may be left out would swallow the instance's name.
        further = [
            click.option(f"--{name}-{choice}", is_flag=True, default=None, help=f"set {option.name} to {choice}")
            for choice in option.choices
        ]
        return [click.option(f"--{name}/--no-{name}", default=None, help=option.help), *further]
    choices = f": {', '.join(option.choices)}" if option.choices else ""
    default = "" if option.default is None else f"  [default: {option.default}]"
    kind = click.IntRange(int(option.minimum or 0), None) if option.kind == "integer" else click.STRING
    metavar = "N" if option.kind == "integer" else "RULE" if option.kind == "rule" else "NAME"
    return [click.option(f"--{name}", type=kind, metavar=metavar, help=option.help + choices + default)]


def prepared_run(flags: dict[str, Any], new_run: Callable[[str, Settings, Limits], Run] = Run) -> Run:
    given = {name: value for name, value in flags.items() if value is not None}
    for option in OPTIONS:
        for choice in option.choices if option.kind == "boolean" else ():
            if given.pop(f"{option.name}_{choice}", False):
                given[option.name] = choice
    instance = given.pop("instance")
    config, solver = given.pop("config", None), given.pop("solver", None)
    try:
        name, settings, limits = resolve(config, solver, given)
    except ConfigError as error:
        if error.file or (config and given.keys() == {"plugins"}):
            raise
        raise click.UsageError(with_plugin_hint(error.cause)) from None
    run = new_run(instance, settings, limits)
    run.record.solver = name
    run.prints_tracebacks = True
    return run


def finish(record: Record, as_json: bool, answer: Callable[[Record], list[str]]) -> None:
    """Prints the record, with `answer`'s lines after the status. A fault ends with its message and exit code 1."""
    if as_json:
        for warning in record.warnings:
            click.echo(f"Warning: {warning}", err=True)
        click.echo(json.dumps(record.as_dict()))
    elif record.status in FAULTS:
        click.echo(f"s {_STATUS_LINES.get(record.status, 'UNKNOWN')}")
    else:
        click.echo("\n".join(_lines(record, answer)))
    if record.status in FAULTS:
        raise click.ClickException(record.message or record.status)


def _lines(record: Record, answer: Callable[[Record], list[str]]) -> list[str]:
    comments = [f"warning: {warning}" for warning in record.warnings] + ([record.message] if record.message else [])
    # A run cut short may still have shown that there is a solution.
    cut_short = "SATISFIABLE" if record.solution is not None else "UNKNOWN"
    lines = [f"c {' '.join(str(comment).splitlines())}" for comment in comments]
    lines += [f"s {_STATUS_LINES.get(record.status, cut_short)}", *answer(record)]
    if record.status in LIMITS:
        lines.append("d INCOMPLETE EXPLORATION")
    for name in _STATISTICS:
        if (value := getattr(record, name)) is not None:
            lines.append(f"d {name.upper()} {f'{value:.3f}' if isinstance(value, float) else value}")
    searched = (record.learning or {}) | (record.lns or {})
    lines += [f"d {name.upper()} {value}" for name, value in searched.items() if value is not None]
    for group in record.groups:
        known = {key: value for key, value in group.items() if key != "consistency" and value not in (None, [])}
        counts = " ".join(f"{key}={_compact(value)}" for key, value in known.items())
        lines.append(f"d GROUP {group['consistency']} {counts}")
    return lines


def _compact(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, list) else str(value)
