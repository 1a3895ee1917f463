"""`cspbench trace`."""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from cspbench.cli.single import prepared_run, run_flags
from cspbench.display import printable
from cspbench.errors import ConfigError
from cspbench.model.instance import Instance
from cspbench.record import FAULTS
from cspbench.solver.settings import OPTIONS
from cspbench.trace import wording
from cspbench.trace.events import as_event
from cspbench.trace.run import Trace, Tracer
from cspbench.trace.steps import Failure, Step

_MOST_EVENTS = 50_000


@click.command("trace")
@run_flags([option.name for option in OPTIONS])
@click.option("--verbose", "-v", is_flag=True, help="also show the revisions of ac1 to ac7 and the like, and of fc")
@click.option(
    "--out", metavar="FILE", type=click.Path(dir_okay=False, path_type=Path), help="write a page, and print no steps"
)
@click.option(
    "--max-events",
    metavar="N",
    type=click.IntRange(1),
    default=_MOST_EVENTS,
    show_default=True,
    help="stop a solver's trace after this many events",
)
def command(
    solver: tuple[str, ...], as_json: bool, verbose: bool, out: Path | None, max_events: int, **flags: Any
) -> None:
    """Show a search step by step. Flags override the config, whose solvers are all traced unless you name some."""
    plain_runs = [prepared_run(flags | {"solver": name}) for name in dict.fromkeys(solver) or _solvers_of(flags)]
    if out:
        # A folder that cannot be made should not cost the runs.
        out.parent.mkdir(parents=True, exist_ok=True)
    traces: list[Trace] = []
    for plain in plain_runs:
        name, steps = plain.record.solver, list[Step]()
        if len(plain_runs) > 1 and not (as_json or out):
            click.echo(("\n" if traces else "") + printable(f"== {name} =="))
        tracer = Tracer(plain, _taker(name, as_json, steps if out else None), max_events, verbose)
        run = tracer.run
        run.solve()
        if isinstance(run.fault, BrokenPipeError):
            raise run.fault
        if run.record.status in FAULTS:
            raise click.ClickException(printable(run.record.message or run.record.status))
        _print_ending(tracer, f"{name}: " if len(plain_runs) > 1 else "", as_json, verbose)
        traces.append(Trace(tracer, steps))
        if run.guard.interrupted_by:
            break
    if out:
        # Only now, so that the libraries for the page count against no run's memory limit.
        from cspbench.trace.page import render_page

        out.write_text(render_page(traces), encoding="utf-8")
        click.echo(printable(f"Wrote {out}"), err=as_json)


# Two of `solve`'s flags mean a little more here.
_OWN_FLAGS = {
    "solver": click.Option(["--solver"], metavar="NAME", multiple=True, help="only this solver; may be repeated"),
    "as_json": click.Option(["--json", "as_json"], is_flag=True, help="print one object per event, and nothing else"),
}
command.params = [_OWN_FLAGS.get(each.name or "", each) for each in command.params]


def _solvers_of(flags: dict[str, Any]) -> list[str | None]:
    if flags["config"] is None:
        return [None]
    from cspbench.config.loading import load_config
    from cspbench.config.plugins.loading import load_plugins
    from cspbench.config.solvers import ExternalSolver

    load_plugins(flags["plugins"])
    config = load_config(flags["config"])
    external = [name for name, each in config.solvers.items() if isinstance(each, ExternalSolver)]
    if len(external) == len(config.solvers):
        raise ConfigError("it has only external solvers, whose steps cannot be seen", config.file)
    for name in external:
        click.echo(printable(f"Warning: {name} is left out: it is an external solver"), err=True)
    return [name for name in config.solvers if name not in external]


def _taker(solver: str, as_json: bool, kept: list[Step] | None) -> Callable[[Instance, Step], None]:
    def take(instance: Instance, step: Step) -> None:
        if kept is not None:
            kept.append(step)
        # A line is one write, so that a limit cannot tear it.
        if as_json and (event := as_event(instance, step)):
            sys.stdout.write(json.dumps(event | {"solver": solver}) + "\n")
        elif not as_json and kept is None:
            click.echo(wording.line(instance, step))

    return take


def _print_ending(tracer: Tracer, prefix: str, as_json: bool, verbose: bool) -> None:
    sys.stdout.flush()
    told = tracer.narrator
    for warning in tracer.record.warnings:
        click.echo(printable(f"Warning: {prefix}{warning}"), err=True)
    lines = [wording.stop_note(tracer)]
    if verbose and told and not told.revisions:
        lines.append("No revision was shown. Those of --consistency ac3 or --search fc are, for example.")
    if not as_json:
        lines.append(wording.outcome(tracer))
    elif told and isinstance(told.last, Failure) and not told.last.is_counted:
        lines.append(f"{wording.sentence(told.instance, told.last)}. No decision has failed, so that is no event.")
    for line in filter(None, lines):
        click.echo(printable(prefix + line), err=as_json)
