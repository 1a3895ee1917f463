"""What could make the figures mislead, said beside the verdict."""

import re
from collections.abc import Iterator

import numpy as np

from cspbench.display import counted, printable
from cspbench.report.comparison import Comparison, Flags
from cspbench.report.setups import Catalogue, known_in, maintained
from cspbench.report.spread import Spread
from cspbench.report.text import listed


def search_notes(search: Comparison, spread: Spread | None) -> Iterator[str]:
    yield from _missing_times(search)
    yield from _small_series(search)
    if spread:
        yield from _seeds(search, spread)


def fairness_notes(comparison: Comparison, catalogue: Catalogue) -> Iterator[str]:
    """A stronger consistency is compared fairly with its own baseline, or with another that has that baseline."""
    wanted: dict[tuple[str, ...], dict[str, dict[str, None]]] = {}  # by what the baseline runs, and the fair one
    for column, baseline in comparison.baselines.items():
        present, known = maintained(comparison.settings[baseline]), _families(comparison, baseline, catalogue)
        for name, fair in _families(comparison, column, catalogue).items() if known else ():
            if fair != name and fair not in (*present, *known.values()):
                wanted.setdefault(tuple(present), {}).setdefault(fair, {})[name] = None
    for running, by_fair in wanted.items():
        listing = "; ".join(f"{name} for {listed(list(own))}" for name, own in by_fair.items())
        yield printable(
            f"{comparison.baseline_name} runs {listed(running)}, which is not the fair baseline ({listing}). "
            "A difference in time may come from tuning, and not from pruning."
        )


def _families(comparison: Comparison, column: int, catalogue: Catalogue) -> dict[str, str]:
    """The fair baseline of each consistency of a solver, where that is known. An arc consistency is its own."""
    settings, named = comparison.settings[column], comparison.named_baselines[column]
    families = {}
    for name in maintained(settings):
        if name in named:
            families[name] = str(named[name])
        elif algorithm := known_in(settings, catalogue, name):
            families[name] = name if algorithm.is_arc_consistency else algorithm.baseline
    return families


def _missing_times(search: Comparison) -> Iterator[str]:
    if names := _solvers(search, search.solved & np.isnan(search.cpu)):
        yield f"The {search.clock.label} of {listed(names)} is unknown, and left blank."
    if search.clock.name == "solve":
        runs = search.runs[search.runs["cpu_select"].isna() & search.runs["finished"]]
        if any(settings.get("groups") for settings in runs["settings"]):
            yield "Some records do not time their selectors apart, so there selecting is still counted."


def _small_series(search: Comparison) -> Iterator[str]:
    fewest = search.test.fewest
    small = {name: rows for name, rows in search.series.items() if search.stops.sizes.get(name, len(rows)) < fewest}
    if not small or not search.baselines:
        return
    note = f"A verdict takes at least {fewest} instances here, and {listed(list(small), 3)} "
    note += f"{'has' if len(small) == 1 else 'have'} fewer."
    if len(search.series) > 1:
        first_words = {re.split(r"[^A-Za-z]", search.instances[row])[0] for rows in small.values() for row in rows}
        word = first_words.pop() if len(first_words) == 1 and len(small) > 1 else ""
        example = f"'{word}={word}*'" if word else "NAME=PATTERN"
        note += f" Where series belong together, report --group {example} joins them."
    yield note


def _seeds(search: Comparison, spread: Spread) -> Iterator[str]:
    is_mixed = (spread.unfinished > 0) & (spread.unfinished < spread.runs)
    if names := _solvers(search, is_mixed):
        instances = counted(int(is_mixed.any(axis=1).sum()), "instance")
        yield (
            f"On {instances}, only some of a solver's seeds and repeats finished ({listed(names)}): "
            f"{int(spread.unfinished[is_mixed].sum()):,} of those {int(spread.runs[is_mixed].sum()):,} runs did not. "
            "Only the table `spread` counts them; the others show how most ended."
        )
    is_seeded = (spread.seeds > 1) & (spread.most["nodes"] > 0)
    has_varied = (spread.most["nodes"] > spread.least["nodes"]).any(axis=0)
    if names := _solvers(search, is_seeded & ~has_varied):
        yield (
            f"No seed changed a node count of {listed(names)}, so there the seeds show only the noise in times."
            + (
                ""
                if any(each.get("shuffle") for each in search.settings)
                else " `shuffle: true` lets them change a run."
            )
        )


def _solvers(search: Comparison, cells: Flags) -> list[str]:
    return [search.solvers[column] for column in np.flatnonzero(cells.any(axis=0))]
