"""`cspbench generate`: a subcommand per series, which a full name such as dubois-20 also reaches."""

import shlex
from functools import partial
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from cspbench.cli import aiming
from cspbench.generate.catalogue import SERIES, Series
from cspbench.generate.parameters import Parameter
from cspbench.generate.series import parse_name, points
from cspbench.runner.sweep.recipes import is_satisfiable
from cspbench.xcsp import write_instance

_RANGES = "A number may be a list (20,25) or a range (0.60..0.70, or 0.60..0.70:0.02 with a step)."


class _SeriesCommands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SERIES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name.startswith("-"):
            return None
        series, named = parse_name(cmd_name)
        common = [
            click.Option(
                ["--seed"], type=click.IntRange(0), default=0, help="Of the first instance; the next count up."
            ),
            click.Option(["--count"], type=click.IntRange(1), default=1, help="Instances per choice of parameters."),
            click.Option(
                ["--out"],
                type=click.Path(file_okay=False, path_type=Path),
                default="instances/generated",
                help="The folder to write into.",
            ),
            *aiming.OPTIONS,
        ]
        return click.Command(
            cmd_name,
            context_settings={"show_default": True},
            callback=partial(_generate, series, named),
            params=[*map(_option, series.parameters), *common],
            help=f"{series.summary}\n\n{_RANGES}\n\n\b\nExample: cspbench generate {series.example}",
            short_help=series.summary,
        )


def _option(parameter: Parameter) -> click.Option:
    text = f"{parameter.help[0].upper()}{parameter.help[1:]}."
    if parameter.kind == "switch":
        return click.Option([parameter.flag], is_flag=True, help=text)
    default = f"  [default: {parameter.default}]" if parameter.default else ""
    return click.Option([parameter.flag], metavar=parameter.kind.upper(), help=text + default)


def _generate(series: Series, named: dict[str, list[Any]], seed: int, count: int, out: Path, **flags: Any) -> None:
    given = dict(named)
    for parameter in series.parameters:
        if (text := flags[parameter.name]) not in (None, False):
            given[parameter.name] = [True] if parameter.kind == "switch" else parameter.read(text)
    aimed = aiming.resolved(series, given, flags)
    chosen = [aimed] if aimed else list(points(series, given, is_satisfiable))
    if count > 1 and not series.seeded:
        click.echo(f"Warning: {series.name} is not random, so --count has no effect; give a range of sizes", err=True)
        count = 1
    out /= chosen[0].folder(given)
    out.mkdir(parents=True, exist_ok=True)
    with tqdm(total=len(chosen) * count, unit="instance", delay=1, leave=False, disable=None) as progress:
        for point in chosen:
            for number in range(seed, seed + count):
                instance = point.instance(number)
                path = out / f"{instance.name}.xml"
                write_instance(instance, path)
                progress.write(str(path))
                progress.update()
    if aimed:
        options = [f"--count {count}"] * (count > 1) + [f"--seed {seed}"] * bool(seed)
        click.echo(" ".join(["To make them again: cspbench generate", *map(shlex.quote, aimed.arguments), *options]))


@click.group(
    "generate", cls=_SeriesCommands, subcommand_metavar="SERIES [PARAMETERS] [--seed N] [--count N] [--out DIR]"
)
def command() -> None:
    """Write seeded instances as XCSP3.

    Give the parameters as flags or in the name. The same name and seed give the same bytes on any machine.
    Two series with a + between them make one instance of two parts.

    \b
      cspbench generate rand-3-20-20-60-632-fcd --count 50
      cspbench generate binary --variables 105 --values 20 --density 5% --tightness 0.60..0.70
      cspbench generate binary-30-17-44-31 --vary variables --aim 0.2..1 --count 7
      cspbench generate dubois-15..20 --out instances/dubois
      cspbench generate aim-like-100-2+rand-3-12-20-36-632-fcd
    """
