"""How a sweep's instances were chosen from more, and whom that favours."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cspbench.display import counted, printable
from cspbench.report.comparison import Comparison, Flags
from cspbench.report.pairing import Easiness
from cspbench.report.study import Study
from cspbench.report.text import listed

TUNED = "tuned"  # the name that `tune` gives its winner


def telling(comparison: Comparison) -> Flags:
    """For each instance: some solver solved it, and it was not easy for all, by the verdict's rule."""
    is_easy = Easiness(comparison, list(range(len(comparison.solvers)))).is_easy
    return np.asarray(comparison.solved.any(axis=1) & ~is_easy)


def how_chosen(study: Study) -> Iterator[str]:
    """Sentences without their full stops."""
    for series, choice in _choices(study):
        steps = []
        if screening := choice.get("screening"):
            solvers = screening["solvers"]
            who = f"{solvers[0]} solved" if len(solvers) == 1 else f"at least one of {listed(solvers, 6)} solved"
            easy = "were not easy for it" if len(solvers) == 1 else "were not easy for all"
            steps.append(f"the {screening['kept']:,} that {who} in the sweep {screening['sweep']}, and that {easy}")
        if sample := choice.get("sample"):
            steps.append(f"a random sample of {sample['size']:,} (seed {sample['seed']})")
        words = f"Of the {counted(choice['files'], 'file')} of {series}, we took {', and of those '.join(steps)}"
        if screening and screening["not_run"]:
            words += f"; {screening['not_run']:,} were not run there by every solver, and are left out"
        yield printable(words)
    if trained := _trained_on(study):
        where = counted(len(trained), "instance")
        where += "" if study.runs["instance_sha256"].isin(trained).any() else " that are not among these"
        yield f"The solver named {TUNED} was chosen by a race on {where}"


def favours(search: Comparison, study: Study) -> Iterator[str]:
    for series, choice in _choices(study):
        took_part = set(map(printable, choice.get("screening", {}).get("alike", ())))
        absent: dict[str, list[str]] = {}
        for pair in search.baselines.items():
            own, other = sorted((search.solvers[column] for column in pair), key=took_part.__contains__, reverse=True)
            if own in took_part and other not in took_part:
                absent.setdefault(own, []).append(other)
        for own, others in absent.items():
            yield (
                f"Warning: the choice of {printable(series)} is one-sided: {own} took part in it, and {listed(others)} "
                f"did not. Dropping what was easy for {own} counts against it, and dropping what it did not solve "
                "counts for it. Screen with all the solvers."
            )
    seen = study.runs[study.runs["instance_sha256"].isin(_trained_on(study)) & (study.runs["solver"] == TUNED)]
    if len(seen):
        instances = counted(seen["instance"].nunique(), "instance")
        yield f"Warning: {TUNED} was chosen on {instances} of this report, which favours it."


def _choices(study: Study) -> Iterator[tuple[str, Mapping[str, Any]]]:
    """Of the series in the report, under whatever name they have there."""
    for number, experiment in enumerate(study.experiments):
        for series, choice in experiment.get("chosen", {}).items():
            if ((study.runs["sweep"] == number) & (study.runs["swept_series"] == printable(series))).any():
                yield series, choice


def _trained_on(study: Study) -> set[str]:
    has_tuned = (study.runs["solver"] == TUNED).any()
    return {digest for each in study.experiments for digest in each.get("tuned_on", ()) if has_tuned}
