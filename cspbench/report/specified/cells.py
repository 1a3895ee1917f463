"""What each word of `show` gives on one group of instances: a cell for each chosen solver."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from cspbench.presentation import Label
from cspbench.record import FAULTS
from cspbench.report import measures, text
from cspbench.report.clock import Noise
from cspbench.report.comparison import NOT_RUN, SPARED, Comparison, Flags, Indices, Numbers
from cspbench.report.measures import ANY_TIME, SOLVED, Best, Measure
from cspbench.report.pairing import Pairing
from cspbench.report.selection import Selection
from cspbench.report.specified.vocabulary import (
    COUNTER,
    FEATURE,
    FIELD,
    FINDINGS,
    PAR,
    PARAMETER,
    STATUS,
    Name,
    Statistic,
)
from cspbench.report.statistics import log_ratios, penalised_times
from cspbench.report.tables.table import BLANK, Cell, label, mark, number, ratio_cell
from cspbench.report.verdicts import PAYS, Finding

UNFINISHED = "unfinished"
# Beside the config's coverages: every run that ended, with the figure that it had got to.
REACHED = "reached"
_AVERAGES: dict[str, Callable[[Numbers], Any]] = {
    "mean": np.mean,
    "median": np.median,
    "total": np.sum,
    "min": np.min,
    "max": np.max,
    "geomean": lambda values: np.exp(np.mean(np.log(values))) if (values > 0).all() else math.nan,
    "value": np.max,
}


@dataclass(frozen=True)
class Group:
    """Instances that share a cell. With a `status`, only the runs that ended so belong to it.

    `rows` are those on which the solvers stand side by side. One against its baseline has all the `members`.
    """

    selection: Selection
    members: Indices
    rows: Indices
    status: str | None = None

    def of(self, matrix: Any) -> Any:
        """A row for each of its instances, and a column for each chosen solver."""
        return matrix[self.rows][:, self.selection.columns]

    @cached_property
    def ran(self) -> Flags:
        comparison = self.selection.comparison
        ran: Flags = self.of(comparison.ran) if self.status is None else self.of(comparison.status) == self.status
        return ran

    @cached_property
    def solved(self) -> Flags:
        solved: Flags = self.of(self.selection.comparison.solved) & self.ran
        return solved

    @cached_property
    def has_run(self) -> Flags:
        """For each chosen solver: any of them."""
        return np.asarray(self.ran.any(axis=0))

    def done(self, in_full: Flags) -> Flags:
        """Under a limit's status, the figures are those at which the runs were stopped."""
        done: Flags = self.of(in_full) if self.status is None else self.ran & (self.status not in FAULTS)
        return done

    def covered(self, in_full: Flags, over: str) -> Flags:
        """The runs that an aggregate is over."""
        done = self.done(in_full)
        if over == "solved":
            return done
        if over == "common":
            # One that has none of them is left out, or it would empty every other solver's figures.
            taking_part = np.asarray(done.any(axis=0))
            return np.asarray(done[:, taking_part].all(axis=1, keepdims=True) & taking_part)
        ended: Flags = done | (self.of(self.selection.comparison.stopped) & self.ran)
        return ended


class Line(NamedTuple):
    """`cells` gives a group's. The `best` of them is bold, with those within the `noise` of it."""

    name: str
    cells: Callable[[Group], list[Cell]]
    best: Best = None
    noise: Noise = Noise()
    is_maximised: Flags | None = None

    def best_in(self, group: Group) -> Best:
        """Among costs to maximise and to minimise, none is."""
        if self.is_maximised is None:
            return self.best
        own = self.is_maximised[group.rows]
        return max if own.all() else None if own.any() else min


class Lines:
    """The lines of one table. Its aggregates all cover the same runs, `in_full`, so that they describe one thing."""

    def __init__(self, selection: Selection, statistics: Sequence[Statistic], over: str, abbreviate: bool) -> None:
        self._selection, self._comparison = selection, selection.comparison
        self.statistics, self.over, self._abbreviate = statistics, over, abbreviate
        self.measures = {
            each.measure: measure_of(self._comparison, each.measure) for each in statistics if each.measure
        }
        self.aggregated = [
            self.measures[each.measure] for each in statistics if each.measure and each.kind in _AVERAGES
        ]
        self.in_full = measures.has_in_full(self._comparison, self.aggregated) if self.aggregated else None
        self._pairing = cache(partial(Pairing, self._comparison))

    def __iter__(self) -> Iterator[Line]:
        for statistic in self.statistics:
            name, kind = self._selection.word(statistic.word), statistic.kind
            if kind == "missed":
                yield from self._missed()
            elif kind in FINDINGS:
                yield Line(name, partial(self._against_baseline, partial(self._of_finding, kind)))
            elif kind == PAR:
                times = penalised_times(self._comparison, statistic.penalty)
                yield Line(name, partial(_penalised, times), min, self._comparison.noise)
            elif kind == STATUS:
                yield Line(name, lambda group: [label(each or "n/a") for each in group.of(self._comparison.status)[0]])
            elif not statistic.measure:
                yield Line(name, partial(_counts, kind), None if kind == "instances" else max)
            elif kind == "relative":
                yield Line(
                    name, partial(self._against_baseline, partial(self._relative, self.measures[statistic.measure]))
                )
            else:
                yield self._aggregate(name, kind, self.measures[statistic.measure])

    def _aggregate(self, name: str, kind: str, measure: Measure) -> Line:
        # A run that timed out still has its cost.
        is_apart = self.in_full is None or measure.stage == ANY_TIME
        in_full = measures.has_in_full(self._comparison, [measure]) if is_apart else self.in_full
        assert in_full is not None
        spell = text.short_count if self._abbreviate and measure.is_count else measure.spell
        ever_has_it = np.asarray(in_full.any(axis=0))[self._selection.columns]
        is_uncounted: Flags = ever_has_it & np.isnan(measure.values[:, self._selection.columns]).all(axis=0)
        may_be_unreported = is_apart or all(each.stage != SOLVED for each in self.aggregated)

        def cells(group: Group) -> list[Cell]:
            covered, done, values = group.covered(in_full, self.over), group.done(in_full), group.of(measure.values)
            if self.over != REACHED:
                values = np.where(done, values, np.inf)
            found = []
            for column, rows in enumerate(covered.T):
                if rows.any() and (done[:, column].any() or self.over == REACHED or len(group.rows) > 1):
                    average = _AVERAGES[kind](values[rows, column])
                    found.append(mark(UNFINISHED) if math.isinf(average) else number(average, spell))
                elif done[:, column].any() or is_uncounted[column] or (group.status and not group.ran[:, column].any()):
                    found.append(BLANK)
                elif may_be_unreported and (group.solved[:, column].any() or not ever_has_it[column]):
                    found.append(BLANK)  # as of an external solver
                else:
                    found.append(_commonest_mark(group, column))
            return found

        return Line(name, cells, measure.best, measure.noise, measure.is_maximised)

    def _missed(self) -> Iterator[Line]:
        def cells(solver: int, group: Group) -> list[Cell]:
            counts = (group.ran & ~group.solved)[group.solved[:, solver]].sum(axis=0)
            return [BLANK if other == solver else number(each, text.count) for other, each in enumerate(counts)]

        for solver, column in enumerate(self._selection.columns):
            yield Line(
                Label.of("solved by ", self._selection.solver_label(column), ", missed by"), partial(cells, solver)
            )

    def _against_baseline(self, cell: Callable[[int, Indices], Cell], group: Group) -> list[Cell]:
        baselines, ran = self._comparison.baselines, self._comparison.ran[group.members]
        return [
            BLANK if column not in baselines else cell(column, group.members) if ran[:, column].any() else mark(NOT_RUN)
            for column in self._selection.columns
        ]

    def _relative(self, measure: Measure, column: int, rows: Indices) -> Cell:
        return ratio_cell(self._comparison.test.ratio(log_ratios(self._comparison, measure, column, rows)))

    def _of_finding(self, kind: str, column: int, rows: Indices) -> Cell:
        first, last = (self._comparison.series_of[row] for row in (rows.min(), rows.max()))
        finding = Finding(self._comparison, self._pairing(column), first if first == last else None, rows)
        match kind:
            case "verdict":
                return Cell(self._selection.label(finding.outcome), finding.verdict, finding.outcome == PAYS)
            case "time ratio":
                return ratio_cell(finding.time_ratio)._replace(bold=finding.outcome == PAYS)
            case "node ratio":
                return ratio_cell(finding.node_ratio)
            case "node cost ratio":
                return ratio_cell(finding.node_cost_ratio)
            case "p":
                return number(finding.p, text.probability)
        instances = {"compared": finding.evidence, "faster": finding.faster, "slower": finding.slower}[kind]
        return number(len(instances), text.count)


def measure_of(comparison: Comparison, name: Name) -> Measure:
    if name.kind in (FIELD, COUNTER):
        return (measures.field if name.kind == FIELD else measures.counter)(comparison, name.key)
    return measures.of_instances(comparison, name.key, stated_by_instances(comparison, name))


def stated_by_instances(comparison: Comparison, name: Name) -> list[dict[str, Any]]:
    """For each instance, the parameters or the features among which this name is."""
    return comparison.parameters if name.kind == PARAMETER else comparison.features


def has_place(comparison: Comparison, facet: Name, rows: Indices) -> bool:
    """Whether any of these instances has one on this axis. None has if they lack its parameter or feature."""
    if facet.kind not in (PARAMETER, FEATURE):
        return True
    stated = stated_by_instances(comparison, facet)
    return any(stated[row].get(facet.key) is not None for row in rows)


def _counts(kind: str, group: Group) -> list[Cell]:
    comparison = group.selection.comparison
    if kind == "solved alone":
        missed_by = (group.ran & ~group.solved).sum(axis=1, keepdims=True)
        counted = group.solved & (missed_by == len(group.selection.columns) - 1)
    elif kind == "refuted":
        counted = group.ran & (group.of(comparison.status) == "UNSAT") & (group.of(comparison.nodes) == 0)
    else:
        counted = group.solved if kind == "solved" else group.ran
    has_run = group.of(comparison.ran).any(axis=0) | (group.status is not None)
    return [
        number(n, text.count) if ran else mark(NOT_RUN) for n, ran in zip(counted.sum(axis=0), has_run, strict=True)
    ]


def run_by_all(group: Group) -> Flags:
    """Of its instances. A solver that has run none of them is left out of that condition."""
    return np.asarray(group.ran[:, group.has_run].all(axis=1))


def _penalised(times: Numbers, group: Group) -> list[Cell]:
    own = group.of(times)[run_by_all(group)]
    return [
        mark(NOT_RUN) if not has_run else number(own[:, column].mean(), text.amount) if len(own) else BLANK
        for column, has_run in enumerate(group.has_run)
    ]


def _commonest_mark(group: Group, column: int) -> Cell:
    own = group.of(group.selection.comparison.status)[:, column]
    statuses = Counter(own[group.ran[:, column]])
    return mark(max(statuses, key=statuses.__getitem__, default=SPARED if SPARED in own else NOT_RUN))
