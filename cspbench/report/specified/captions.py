"""The caption of a table that a config asks for: what it shows, and which instances each figure covers."""

from collections.abc import Iterator, Sequence

from cspbench.display import counted
from cspbench.report.measures import ANY_TIME, SOLVED
from cspbench.report.sequential import LEVEL
from cspbench.report.specified.cells import UNFINISHED, run_by_all
from cspbench.report.specified.pivot import Pivot
from cspbench.report.specified.vocabulary import FINDINGS, INSTANCE, PAR, STATUS, Name, Statistic
from cspbench.report.tables.table import MARK_MEANINGS, Table, mark
from cspbench.report.tables.verdict import basis
from cspbench.report.text import listed

_MOST_LISTED = 12


def caption_of(pivot: Pivot, table: Table) -> str:
    return " ".join((_subject(pivot), *_coverage(pivot), *_comparisons(pivot), *_units(pivot), *_marks(table)))


def _subject(pivot: Pivot) -> str:
    selection = pivot.selection
    solvers = [selection.solver_label(column) for column in selection.columns]
    who = listed(solvers) if len(solvers) < 3 else f"{len(solvers)} solvers"
    series = listed([selection.label(name) for name in selection.series], 6)
    shown = _words(pivot, pivot.lines.statistics, explained=True)
    return f"Shown: {shown}, of {who}, on the {counted(len(selection.rows), 'instance')} of {series}."


def _words(pivot: Pivot, statistics: Sequence[Statistic], explained: bool = False) -> str:
    words = [
        f"{each.word} ({name})" if explained and (name := pivot.selection.word(each.word)) != each.word else each.word
        for each in statistics
    ]
    return listed(words, len(words))


def _coverage(pivot: Pivot) -> Iterator[str]:
    lines, places = pivot.lines, pivot.groups[0][0]
    if Name(INSTANCE, INSTANCE) in places:
        return
    shared = len(pivot.selection.shared)
    if shared < len(pivot.selection.rows):
        yield "The sweep stopped each solver once it was decided, so they ran different numbers of instances."
        if own := [each for each in lines.statistics if not each.needs_baseline]:
            yield f"Only the {shared:,} that all of them ran count for {_words(pivot, own)}."
    aggregates = [each for each in lines.statistics if each.measure and not each.needs_baseline]
    stage = min((each.stage for each in lines.aggregated), default=SOLVED)
    apart = [each for each in aggregates if each.measure and lines.measures[each.measure].stage == ANY_TIME != stage]
    if own := [each for each in aggregates if each not in apart]:
        finished = "finished" if pivot.selection.comparison.propagation_only else "solved"
        verb = finished if stage == SOLVED else "had that figure for" if stage == ANY_TIME else "propagated at the root"
        yield from _covered(
            pivot, _words(pivot, own), "ended with that status" if Name(STATUS, STATUS) in places else verb
        )
    if apart:
        who = "every solver with such a figure" if lines.over == "common" else "the solver"
        yield f"For {_words(pivot, apart)}, they are those on which {who} has one."
    if pars := [each for each in lines.statistics if each.kind == PAR]:
        size = sum(int(run_by_all(group).sum()) for _, group in pivot.groups)
        yield (
            f"For {_words(pivot, pars)}, an unsolved instance counts as that many times the limit, and the mean is "
            f"over those that every solver has run ({size:,} in all)."
        )


def _covered(pivot: Pivot, figures: str, verb: str) -> Iterator[str]:
    lines, solvers = pivot.lines, len(pivot.selection.columns)
    assert lines.in_full is not None
    start = f"For {figures}, the instances are"
    if lines.over == "all":
        yield f"{start} all that a solver {verb} or hit a limit on, where the latter count as larger than any other."
    elif lines.over == "solved" and solvers > 1:
        yield f"{start} those that each solver {verb}, so they can differ between solvers."
    else:
        who = "it" if solvers == 1 else "both solvers" if solvers == 2 else f"all {solvers} solvers"
        taking_part = (group.done(lines.in_full).any(axis=0) for _, group in pivot.groups)
        if any(each.any() and not each.all() for each in taking_part):
            who, verb = "all solvers", f"{verb}, apart from any solver with no such instance in a group"
        yield f"{start} those that {who} {verb}{_sizes(pivot)}."


def _sizes(pivot: Pivot) -> str:
    if pivot.has_counts and pivot.lines.over == "common":
        return f" ({pivot.selection.word('common')})"
    sizes = [(pivot.common(group), len(group.rows)) for _, group in pivot.groups]
    if all(common == size for common, size in sizes):
        return ": here, every instance"
    if len(sizes) == 1 or len(sizes) > _MOST_LISTED:
        return f": {sum(common for common, _ in sizes):,} of {sum(size for _, size in sizes):,}"
    names = (", ".join(filter(None, (place.headings[-1] for place in places.values()))) for places, _ in pivot.groups)
    return ": " + "; ".join(
        f"{common:,} of {size:,} in {name}" for name, (common, size) in zip(names, sizes, strict=True)
    )


def _comparisons(pivot: Pivot) -> Iterator[str]:
    selection, comparison = pivot.selection, pivot.selection.comparison
    if not (compared := [each for each in pivot.lines.statistics if each.needs_baseline]):
        return
    baseline = selection.label(comparison.baseline_name)
    which = f"the {baseline} of its own settings" if comparison.has_several_baselines else baseline
    yield f"Each solver is set against {which}, and a ratio is a geometric mean, below 1 where the solver takes less."
    if relative := [each for each in compared if each.kind not in FINDINGS]:
        yield f"For {_words(pivot, relative)}, the instances are those that both solved, and 1 is added to a count."
    if findings := [each for each in compared if each.kind in FINDINGS]:
        yield (
            f"For {_words(pivot, findings)}, they are those that either solved and that are not too easy; "
            f"nodes are compared where both solved. {basis(comparison)}"
        )
    else:
        together = f", for {comparison.test.comparisons:,} comparisons together" * (comparison.test.comparisons > 1)
        yield f"In brackets are intervals at {1 - LEVEL:.0%}{together}."
    yield "A ratio has no interval where the instances are too few."


def _units(pivot: Pivot) -> Iterator[str]:
    lines, comparison = pivot.lines, pivot.selection.comparison
    if any(each.key == "cpu" for each in lines.measures.values()) or any(each.kind == PAR for each in lines.statistics):
        yield f"Time is {comparison.clock.meaning}, in seconds."
    if units := [each.unit for each in lines.measures.values() if each.key not in (each.unit, "cpu")]:
        yield f"Units: {', '.join(units)}."
    if comparison.is_repeated:
        yield "An instance's figure is the median over its seeds and repeats."


def _marks(table: Table) -> Iterator[str]:
    cells = {cell for block in table.blocks for line in block.lines() for cell in line[table.stub :] if not cell.bold}
    meanings = {**MARK_MEANINGS, UNFINISHED: "that too many hit a limit"}
    found = dict.fromkeys(
        f"{mark(status).text} means {words}" for status, words in meanings.items() if mark(status) in cells
    )
    if found:
        yield f"The mark {listed(list(found), len(found))}."
