"""Takes some of a series' files: those that told solvers apart in an earlier sweep, a seeded sample, or both."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from cspbench.config.instances import DeclaredSeries
from cspbench.config.solvers import Config
from cspbench.display import counted, printable
from cspbench.errors import InputError
from cspbench.model.sampling import Stream
from cspbench.presentation import Word, mistake
from cspbench.runner.sweep import identity
from cspbench.runner.sweep.instances import InstanceFile


def choose(
    config: Config, files: Sequence[InstanceFile], directory: Path, warn: Callable[[str], None]
) -> tuple[set[str], dict[str, Any]]:
    """The names of the files that are not taken, and for each series how the others were, as a sweep stores it."""
    dropped, choices = set(), {}
    for series in (each for each in config.instances if each.screened_by or each.sample):
        taken = own = [each for each in files if each.series == series.name]
        choice: dict[str, Any] = {"files": len(own)}
        if series.screened_by and own:
            taken, choice["screening"] = _screened(config, series, series.screened_by, own, directory)
            if unrun := choice["screening"]["not_run"]:
                cause = f"{counted(unrun, 'file')} of {series.name} were not run there by every solver"
                warn(str(mistake(series.screened_by, f"{cause}, and are left out")))
            if not taken:
                warn(str(mistake(series.screened_by, f"no file of {series.name} was solved there and not easy")))
        if series.sample and series.sample < len(taken):
            # A key for each file, so that a larger sample holds the smaller one.
            taken = sorted(taken, key=lambda each: Stream("sample", series.seed, each.place.name).below(2**64))
            taken, choice["sample"] = taken[: series.sample], {"size": series.sample, "seed": series.seed}
        if len(choice) > 1:
            choices[str(series.name)] = choice
        dropped |= {each.name for each in own} - {each.name for each in taken}
    return dropped, choices


def _screened(
    config: Config, series: DeclaredSeries, stated: Word, files: Sequence[InstanceFile], directory: Path
) -> tuple[list[InstanceFile], dict[str, Any]]:
    from cspbench.report.baselines import differing_settings  # these load pandas
    from cspbench.report.choosing import telling
    from cspbench.report.comparison import Comparison
    from cspbench.report.study import load_study

    if (path := series.path(stated)).resolve() == directory.resolve():
        raise mistake(stated, "a sweep cannot screen its own instances: give this one another name, or another --out")
    try:
        study = load_study([path])
    except InputError as error:
        raise mistake(stated, printable(str(error))) from None
    if study.runs["propagation_only"].all():
        raise mistake(stated, "that sweep only propagates, so it does not tell which instances are hard")
    earlier = Comparison(study, propagation_only=False)
    contents = dict(zip(study.runs["instance"], study.runs["content"], strict=True))
    facts = zip(earlier.instances, map(all, earlier.ran), telling(earlier), strict=True)
    is_telling = {contents[name]: tells for name, is_run_by_all, tells in facts if is_run_by_all}
    taken = [each for each in files if is_telling.get(each.sha256)]
    settings = {name: identity.resolved(each, config.plugins) for name, each in config.solvers.items()}
    alike = [
        name for name in settings if not all(differing_settings(settings[name], each) for each in earlier.settings)
    ]
    not_run = sum(each.sha256 not in is_telling for each in files)
    return taken, {
        "sweep": study.title,
        "solvers": earlier.solvers,
        "alike": alike,
        "kept": len(taken),
        "not_run": not_run,
    }
