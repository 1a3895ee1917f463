"""What an artefact says of itself: its README, its versions and its known answers."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment

from cspbench.artefact.contents import Contents
from cspbench.artefact.instances import PackedInstances, Swept
from cspbench.artefact.privacy import Privacy
from cspbench.config.instances import is_model
from cspbench.config.solvers import Config, ExternalSolver
from cspbench.display import duration, printable
from cspbench.report.assemble import Report
from cspbench.report.text import listed
from cspbench.runner.sweep.directory import usual_directory

_OF_REPORTS = ("numpy", "scipy", "pandas", "matplotlib", "Jinja2")


def readme(
    report: Report,
    config: Config,
    instances: PackedInstances,
    contents: Contents,
    privacy: Privacy,
    caveats: Sequence[str],
) -> str:
    runs, name = report.study.runs, Path(config.file).name
    ran = set(runs["solver"])
    chosen = [] if ran >= config.solvers.keys() else [each for each in config.solvers if each in ran]
    has_models = any(is_model(each.source) for own in instances.recipes.values() for each in own)
    text = files(__package__).joinpath("README.md.j2").read_text(encoding="utf-8")
    return (
        Environment(trim_blocks=True, keep_trailing_newline=True)
        .from_string(text)
        .render(
            title=report.study.title,
            facts=report.facts,
            version=listed([each for each in runs["version"].unique() if each]),
            python=report.study.experiments[0].get("versions", {}).get("python", "3.11 or later"),
            config=printable(name),
            config_argument=shlex.quote(f"./{name}" if name.startswith("-") else name),
            flags=" --until-decided" * bool(report.study.stops)
            + "".join(f" --solver={shlex.quote(each)}" for each in chosen),
            results=shlex.quote(str(usual_directory(config.name))),
            duration=duration(runs["cpu"].sum()),
            needs=list(_needs(config, has_models, privacy)),
            has_code=has_models or config.plugins or contents.folders,
            generates=bool(instances.recipes),
            caveats=caveats,
            withheld={printable(place): sha256 for place, sha256 in contents.withheld.items()},
        )
    )


def _needs(config: Config, has_models: bool, privacy: Privacy) -> Iterator[str]:
    externals = [each for each in config.solvers.values() if isinstance(each, ExternalSolver)]
    if has_models:
        yield "The models need `pip install pycsp3`."
    if any(each.preset for each in externals):
        yield "The other solvers need cspbench's extra `peers`, and some need Java."
    programs = [privacy.argument(each.arguments[0]) for each in externals if not each.preset]
    if installed := [printable(each) for each in dict.fromkeys(programs) if "/" not in each]:
        yield f"These programs must be on your PATH: {', '.join(installed)}."


def versions_file(experiment: Mapping[str, Any]) -> str:
    """In pip's form for constraints."""
    of_runs = dict(experiment.get("versions", {}))
    lines = [f"# Python {of_runs.pop('python', 'unknown')}, cspbench {of_runs.pop('cspbench', 'unknown')}"]
    lines += ["# When the runs were made:", *(f"{name}=={number}" for name, number in of_runs.items())]
    lines.append("# When the report was made:")
    lines += [f"{name}=={version(name)}" for name in _OF_REPORTS if name not in of_runs]
    return "\n".join(lines) + "\n"


def answers_table(experiment: Mapping[str, Any], places: Mapping[Swept, str]) -> str:
    """So that a rerun is checked against the same known answers. Empty if there are none."""
    rows = []
    for instance, place in places.items():
        if (known := experiment.get("answers", {}).get(instance.sha256)) and place.isprintable():
            status = {True: "SAT", False: "UNSAT", None: ""}[known.get("satisfiable")]
            numbers = (str(known.get(key, "")) for key in ("solutions", "optimum", "best_cost"))
            rows.append("\t".join((f"./{place}", status, *numbers)) + "\n")
    return "file\tstatus\tsolutions\toptimum\tbest_cost\n" + "".join(rows) if rows else ""
