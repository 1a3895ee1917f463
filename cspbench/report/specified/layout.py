"""A specification with its words looked up and its defaults filled in. Every mistake in one is found here."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from cspbench.presentation import (
    PlotSpecification,
    Presentation,
    Specification,
    TableSpecification,
    Word,
    choices,
    mistake,
)
from cspbench.record import ANSWERS, FAULTS, LIMITS, dimension_text
from cspbench.report.specified.vocabulary import (
    ANSWER,
    DIMENSION,
    FEATURE,
    FIELD,
    INSTANCE,
    PAR,
    PARAMETER,
    PLAIN_FACETS,
    SERIES,
    SHOW,
    SOLVER,
    STATUS,
    VALUE,
    Name,
    Statistic,
    Vocabulary,
)
from cspbench.report.text import listed
from cspbench.report.verdicts import OUTCOMES

_OWN_WORDS = ("instances", "common", "virtual best", *PLAIN_FACETS, *ANSWERS, *LIMITS, *FAULTS, *OUTCOMES)


@dataclass(frozen=True)
class Layout:
    """A curve has its `x` as its one row facet, and the other plots have no facets."""

    solvers: list[str]
    series: list[str]
    statistics: list[Statistic]
    rows: list[Name]
    columns: list[Name]

    @property
    def facets(self) -> list[Name]:
        return [*self.rows, *self.columns]


def layout_of(specification: Specification, vocabulary: Vocabulary) -> Layout:
    solvers = vocabulary.chosen_solvers(specification.solvers)
    series = vocabulary.chosen_series(specification.series)
    vocabulary.check_baseline(specification.baseline)
    if isinstance(specification, TableSpecification):
        layout = Layout(solvers, series, *_table(specification, vocabulary, solvers))
    else:
        assert isinstance(specification, PlotSpecification)
        layout = Layout(solvers, series, *_plot(specification, vocabulary, solvers), [])
    for statistic in layout.statistics:
        if statistic.needs_baseline and (len(vocabulary.solvers) < 2 or vocabulary.only_propagates(solvers[0])):
            raise mistake(statistic.word, f"'{statistic.word}' compares two searches, and there are none to compare")
        if (statistic.needs_baseline or statistic.kind == PAR) and Name(STATUS, STATUS) in layout.facets:
            cause = "is about solved and unsolved runs together, so it cannot be split by `status`: use `answer`"
            raise mistake(statistic.word, f"'{statistic.word}' {cause}")
    _check_labels(specification.labels, [specification], vocabulary)
    return layout


def check_section(presentation: Presentation, vocabulary: Vocabulary) -> None:
    """The keys that its tables and plots share."""
    vocabulary.check_baseline(presentation.baseline)
    _check_labels(presentation.labels, [*presentation.tables, *presentation.plots], vocabulary)


def solver_key(vocabulary: Vocabulary, solver: str, facets: Sequence[Name]) -> Hashable:
    """What the facet `solver` tells of it: its entry, and its place along the dimensions that have no facet."""
    variant = vocabulary.solvers[solver]
    rest = [(key, value) for key, value in variant.dimensions.items() if Name(DIMENSION, key) not in facets]
    return solver if len(rest) == len(variant.dimensions) else (variant.entry, *rest)


def _table(
    table: TableSpecification, vocabulary: Vocabulary, solvers: Sequence[str]
) -> tuple[list[Statistic], list[Name], list[Name]]:
    words = [*table.rows, *(table.columns or ())]
    facets = list(map(vocabulary.facet, words))
    for index, facet in enumerate(facets):
        if facet in facets[:index]:
            hint = "" if isinstance(table.rows[0], Word) else ", which are `series` by default"
            raise mistake(words[index], f"'{words[index]}' is among the rows or columns already{hint}")
    rows, columns = facets[: len(table.rows)], facets[len(table.rows) :]
    if table.columns is None and Name(SOLVER, SOLVER) not in rows:
        columns = [Name(SOLVER, SOLVER)]
    statistics = [vocabulary.statistic(word, Name(INSTANCE, INSTANCE) in facets) for word in table.show]
    if Name(SHOW, SHOW) not in facets:
        if not columns:
            columns.append(Name(SHOW, SHOW))
        elif len(statistics) > 1 or statistics[0].kind == "missed":
            rows.append(Name(SHOW, SHOW))
    if not columns:
        raise mistake(table.name, "this table has no columns")
    _check_one_solver_a_cell(table, vocabulary, solvers, [*rows, *columns])
    return statistics, rows, columns


def _check_one_solver_a_cell(
    table: TableSpecification, vocabulary: Vocabulary, solvers: Sequence[str], facets: Sequence[Name]
) -> None:
    """A figure over two solvers together would be that of neither."""
    if Name(SOLVER, SOLVER) in facets:
        return
    cells: dict[Hashable, str] = {}
    for solver in solvers:
        cell = tuple(vocabulary.place(solver, facet.key) for facet in facets if facet.kind == DIMENSION)
        if (other := cells.setdefault(cell, solver)) != solver:
            own, others = (vocabulary.solvers[each] for each in (solver, other))
            apart = [key for key in own.dimensions if own.dimensions[key] != others.dimensions.get(key)]
            wanted = apart[0] if apart and own.entry == others.entry else SOLVER
            remedy = f"add `{wanted}` to the rows or the columns, or choose with `solvers`"
            raise mistake(table.name, f"{other} and {solver} would share a cell: {remedy}")


def _plot(
    plot: PlotSpecification, vocabulary: Vocabulary, solvers: Sequence[str]
) -> tuple[list[Statistic], list[Name]]:
    if plot.x is not None:
        return _curve(plot, plot.x, vocabulary)
    if plot.kind == "scatter" and len(solvers) != 2:
        cause = f"a scatter plot needs two `solvers`, the horizontal one first, and here are {listed(solvers, 6)}"
        raise mistake(plot.solvers[0] if plot.solvers else plot.name, cause)
    if plot.kind == "break-even" and (len(vocabulary.solvers) < 2 or vocabulary.only_propagates(solvers[0])):
        raise mistake(plot.name, "a break-even plot compares two searches, and there are none to compare")
    if len(plot.show) > 1:
        raise mistake(plot.show[1], f"a {plot.kind} shows one figure")
    statistics = [vocabulary.statistic(word, of_one_instance=True) for word in plot.show or ["cpu"]]
    if statistics[0].kind != VALUE:
        raise mistake(plot.show[0], f"a {plot.kind} shows a figure of each run, such as cpu or nodes")
    if statistics[0].measure in [Name(FIELD, key) for key in ("objective", "bound")]:
        raise mistake(plot.show[0], f"a {plot.kind} has a logarithmic axis, on which costs have no place")
    return statistics, []


def _curve(plot: PlotSpecification, x: str, vocabulary: Vocabulary) -> tuple[list[Statistic], list[Name]]:
    facet = vocabulary.facet(x)
    if facet.kind not in (DIMENSION, PARAMETER, FEATURE, SERIES, ANSWER):
        raise mistake(x, f"a curve's `x` is a grid's dimension, a parameter, a feature or `series`, not '{x}'")
    statistics = [vocabulary.statistic(word, of_one_instance=False) for word in plot.show or ["median cpu"]]
    for statistic in statistics:
        if statistic.kind in ("verdict", "missed"):
            raise mistake(statistic.word, f"'{statistic.word}' is no single number, so it has no curve")
    return statistics, [facet]


def _check_labels(labels: Mapping[str, str], users: Iterable[Specification], vocabulary: Vocabulary) -> None:
    variants = vocabulary.solvers.values()
    known = [*(each.entry for each in variants), *vocabulary.solvers, *vocabulary.series]
    for each in users:
        known += each.show
        if isinstance(each, TableSpecification):
            known += [*each.rows, *(each.columns or ())]
        elif isinstance(each, PlotSpecification):
            known += [each.x or "cpu", *(() if each.show else ["median cpu"])]
    for key in vocabulary.dimensions():
        known += [key, *(dimension_text(vocabulary.place(name, key)) for name in vocabulary.solvers)]
    for name in labels:
        if name not in known and name not in _OWN_WORDS:
            raise mistake(name, f"nothing is called '{name}', so it takes no label{choices(name, known)}")
