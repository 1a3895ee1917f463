"""`cspbench sweep`: every solver of a config on every instance."""

import shlex
from pathlib import Path

import click

from cspbench.cli import many_runs
from cspbench.cli.many_runs import interruptible, limit_flag, workers_of
from cspbench.config.units import parse_budget


@click.command("sweep")
@click.argument("paths", nargs=-1, metavar="[PATH]...", type=click.Path(path_type=Path))
@click.option("--config", "source", required=True, metavar="FILE", help="A YAML config, or a packaged one's name.")
@click.option("--out", metavar="DIR", type=click.Path(file_okay=False, path_type=Path), help="[default: results/NAME]")
@click.option("--jobs", "-j", metavar="N", type=click.IntRange(1, 4096), help="Runs at a time.  [default: 1]")
@many_runs.scheduler_flag
@many_runs.solver_flag
@many_runs.time_limit_flag
@many_runs.memory_limit_flag
@click.option(
    "--answers",
    metavar="FILE",
    type=click.Path(path_type=Path),
    help="Known answers to check the runs against.  [default: the folders' answers.tsv]",
)
@click.option("--until-decided", is_flag=True, help="Stop a solver on a series once its verdict has fallen.")
@click.option("--budget", metavar="TIME", callback=limit_flag(parse_budget), help="With that: stop after this long.")
@click.option("--dry-run", is_flag=True, help="Say what would run, and how long it could take.")
@click.option("--retry-errors", is_flag=True, help="Run the ERROR and UNSUPPORTED runs again.")
@many_runs.overwrite_flag
def command(
    paths: tuple[Path, ...],
    source: str,
    out: Path | None,
    jobs: int | None,
    scheduler: str | None,
    names: tuple[str, ...],
    time_limit: float | None,
    memory_limit: float | None,
    answers: Path | None,
    until_decided: bool,
    budget: float | None,
    dry_run: bool,
    retry_errors: bool,
    overwrite: bool,
) -> None:
    """Run every solver of a config on every one of its `instances`.

    Paths, which are files, folders or archives, take the place of that section.
    The same command resumes: it runs only what is missing, and what hit a limit that has since been raised.
    """
    from cspbench.config.loading import load_config
    from cspbench.config.narrowing import overridden
    from cspbench.tasks.console import Console
    from cspbench.tasks.supply import NO_INSTANCES
    from cspbench.tasks.sweeping import Request, sweep

    workers = workers_of(jobs, scheduler)
    if budget and not until_decided:
        raise click.UsageError("--budget goes with --until-decided")
    config = overridden(load_config(source), names, time_limit, memory_limit)
    if not paths and not config.instances:
        raise click.UsageError(NO_INSTANCES)
    request = Request(paths, config, out, workers, dry_run, retry_errors, overwrite, answers, until_decided, budget)
    with interruptible():
        sweep(request, Console(), f"cspbench report {shlex.quote(str(request.directory))}")
