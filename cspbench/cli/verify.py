"""`cspbench verify`."""

import re
import shlex
from dataclasses import replace
from pathlib import Path

import click
from tqdm import tqdm

from cspbench.cli.hints import with_plugin_hint
from cspbench.config.plugins import compiler
from cspbench.config.plugins.loading import load_plugins
from cspbench.display import counted, plural, printable
from cspbench.errors import ConfigError
from cspbench.verification.examining import Fault, Stage, Subject
from cspbench.verification.levels import Level, named_level
from cspbench.verification.verifying import Verdict, subject_named, suits_brute_force, verify, verify_on
from cspbench.xcsp import read_instance, write_instance


@click.command("verify")
@click.argument("name")
@click.option("--plugin", "plugins", metavar="FILE", multiple=True, help="a Python file that adds algorithms")
@click.option("--level", "level_name", metavar="LEVEL", help="the closure that it must reach exactly, such as rpc")
@click.option("--when", "rule", metavar="RULE", help="search with the consistency at the nodes that this rule picks")
@click.option("--learning", is_flag=True, help="search with learning, and check every explanation and nogood")
@click.option("--out", metavar="DIR", default=".", show_default=True, help="where a counterexample goes")
@click.option("--networks", type=click.IntRange(1), default=300, show_default=True, help="how many to try")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="another seed gives other networks")
@click.option(
    "--instance", "path", metavar="FILE", help="try this small instance alone, and show what the plugin prints"
)
def command(
    name: str,
    plugins: tuple[str, ...],
    level_name: str | None,
    rule: str | None,
    learning: bool,
    out: str,
    networks: int,
    seed: int,
    path: str | None,
) -> None:
    """Check a consistency, a propagator, an order or a rule against brute force."""
    level = None if level_name is None else named_level(level_name)
    load_plugins(plugins, checked=True)
    try:
        subject = subject_named(name, rule)
    except ConfigError as error:
        raise ConfigError(with_plugin_hint(error.cause)) from None
    subject = replace(subject, learns=learning or subject.learns)
    if level and (rule or learning):
        flag = "--when checks only the solutions" if rule else "--learning checks only what is learnt and the solutions"
        raise click.UsageError(f"{flag}; check the level in a run without it")
    if level and not subject.has_closure:
        what = "a rule" if subject.setting == "when" else "an order"
        raise click.UsageError(f"{subject.name} is {what}, which has no level")
    if path:
        instance = read_instance(path)
        instance.name = path
        verdict = verify_on(instance, subject, level)
    else:
        with tqdm(total=networks, unit="network", leave=False, disable=None) as progress:
            verdict = verify(subject, level, networks, seed, progress.update)
    if not verdict.fault:
        click.echo("\n".join(_passed(subject, level, verdict)))
        return
    lines = [f"{subject.name} is wrong: {verdict.fault.text}"]
    if wrong := verdict.counterexample:
        file = Path(out, re.sub(r"[^\w+-]+", "-", subject.name).strip("-") + "-counterexample.xml")
        file.parent.mkdir(parents=True, exist_ok=True)
        write_instance(wrong, file)
        size = f"{counted(len(wrong.variables), 'variable')} and {counted(len(wrong.constraints), 'constraint')}"
        lines += [f"The counterexample, with {size}, is {file}. This shows the fault:"]
        sampling = None if suits_brute_force(wrong) else ["--networks", str(networks), "--seed", str(seed)]
        lines += [f"  {_showing(verdict.fault, subject, level, plugins, file, sampling)}"]
        file.with_suffix(".txt").write_text("\n".join(lines) + "\n", encoding="utf-8", errors="replace")
    click.echo("\n".join(map(printable, "\n".join(lines).splitlines())))
    raise SystemExit(1)


def _passed(subject: Subject, level: Level | None, verdict: Verdict) -> list[str]:
    steps = f", and {verdict.steps:,} steps of random decisions and backtracks" if verdict.steps else ""
    lines = [f"{subject.name} passes on {counted(verdict.networks, 'network')}: a full search of each{steps}."]
    lines.append(
        "No solution was lost, and none was false." + (f" Its closure was always that of {level}." if level else "")
    )
    if subject.learns:
        lines.append("No explanation and no nogood ruled out a solution.")
    lines += _on_larger(verdict)
    lines += [f"On {family} it seems to {placement}." for family, placement in verdict.placements.items()]
    for path, numbers in compiler.slow_lines.items():
        if numbers:
            place = f"{printable(path)}, {plural(len(numbers), 'line')} {', '.join(map(str, numbers))}"
            lines.append(f"Note: {place}: a compiled method handles Python objects there, which is slow.")
    return lines


def _on_larger(verdict: Verdict) -> list[str]:
    """What the placing rests on."""
    if not (sizes := verdict.larger_sizes):
        why = ": the larger ones took too much time or memory" if verdict.too_costly else ""
        return [f"It was tried on small networks alone{why}."] if verdict.placements else []
    tried = f"{counted(len(sizes), 'larger network')}, of up to {max(sizes)} variables"
    left_out = f"; {verdict.too_costly} more took too much time or memory" if verdict.too_costly else ""
    return [f"It was also set against the built-in algorithms on {tried}{left_out}."]


def _showing(
    fault: Fault,
    subject: Subject,
    level: Level | None,
    plugins: tuple[str, ...],
    file: Path,
    sampling: list[str] | None,
) -> str:
    """`sampling` has the flags that find the counterexample again, if it is too large for --instance."""
    loading = [word for plugin in plugins for word in ("--plugin", plugin)]
    chosen = [word for key, value in subject.stated.items() for word in (f"--{key.replace('_', '-')}", value)]
    learning = ["--learning"] if subject.learns else []
    place = f"./{file}" if str(file).startswith("-") else str(file)
    if fault.stage == Stage.ROOT:
        return shlex.join(["cspbench", "propagate", place, *loading, *chosen])
    if fault.stage == Stage.SEARCH:
        return shlex.join(["cspbench", "solve", place, *loading, *chosen, *learning, "--all"])
    levelled = ["--level", str(level)] if fault.kind in ("weak", "strong") or (level and sampling) else []
    ruled = ["--when", subject.rule] if subject.rule else []
    source = sampling or ["--instance", place]
    return shlex.join(["cspbench", "verify", subject.name, *loading, *levelled, *ruled, *learning, *source])
