"""Lays a table out: each group of instances, solver and line has its cell where its places put it."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from cspbench.presentation import TableSpecification
from cspbench.report import text
from cspbench.report.clock import Noise
from cspbench.report.measures import Best
from cspbench.report.selection import Selection
from cspbench.report.specified.cells import Group, Lines
from cspbench.report.specified.facets import (
    OF_INSTANCES,
    OF_SOLVERS,
    Place,
    Places,
    groups_of,
    plain_place,
    solver_places,
)
from cspbench.report.specified.layout import Layout
from cspbench.report.specified.vocabulary import INSTANCE, OUTCOME, SHOW, STATUS, Name, Vocabulary
from cspbench.report.tables.table import BLANK, Block, Cell, Column, Table, number, with_best

Ranks = tuple[int, ...]


class _Entry(NamedTuple):
    row: Ranks
    column: Ranks
    cell: Cell


class Pivot:
    def __init__(
        self, specification: TableSpecification, layout: Layout, selection: Selection, vocabulary: Vocabulary
    ) -> None:
        self._specification, self._layout, self.selection = specification, layout, selection
        self.lines = Lines(selection, layout.statistics, specification.over or "common", specification.abbreviate)
        self.groups = list(groups_of(selection, layout.facets))
        self._solvers = solver_places(selection, layout.facets, vocabulary)
        kinds = {facet.kind for facet in layout.facets}
        # Columns of counts need one group of instances to a row.
        self.has_counts = (
            specification.counts
            and any(facet.kind in OF_INSTANCES for facet in layout.rows)
            and not any(facet.kind in OF_INSTANCES for facet in layout.columns)
            and not kinds & {INSTANCE, STATUS}
        )
        self._row_places: dict[Ranks, tuple[list[Place], Group]] = {}
        self._column_places: dict[Ranks, list[Place]] = {}
        self._cells = {(each.row, each.column): each.cell for each in self._entries()}

    def table(self, caption: str) -> Table:
        specification, facets = self._specification, self._layout.rows
        columns = sorted(self._column_places)
        stubs = {row: self._stub(*self._row_places[row]) for row in sorted(self._row_places)}
        has_headings = len(facets) > 1 and facets[0].kind == OUTCOME
        names = self._stub_columns(list(stubs.values()))[has_headings:]
        # The innermost facet makes the rows of a block.
        is_nested = len(facets) - has_headings > 1
        outer = (
            len(facets) - 1 + len(self._count_names()) * (facets[-1].kind not in OF_INSTANCES) if is_nested else None
        )
        blocks = []
        for _, rows in groupby(stubs, lambda row: row[:-1] if is_nested else row):
            lines = [[*stubs[row], *(self._cells.get((row, column), BLANK) for column in columns)] for row in rows]
            start = len(names) + has_headings if outer is None else outer
            heading = lines[0][0].text if has_headings else ""
            blocks.append(Block(lines[0][has_headings:start], [line[start:] for line in lines], heading))
        title = specification.title or specification.name
        return Table(specification.name, title, caption, [*names, *self._columns(columns)], blocks, len(names))

    def common(self, group: Group) -> int:
        in_full = self.lines.in_full
        return 0 if in_full is None else int(group.covered(in_full, "common").any(axis=1).sum())

    def _entries(self) -> Iterable[_Entry]:
        lines = list(self.lines)
        for places, group in self.groups:
            for rank, line in enumerate(lines):
                shared = places | {Name(SHOW, SHOW): plain_place(rank, line.name)}
                entries = [
                    _Entry(*self._position(shared | own, group), cell)
                    for own, cell in zip(self._solvers, line.cells(group), strict=True)
                ]
                yield from self._with_best(entries, line.best_in(group), line.noise)

    def _position(self, places: Places, group: Group) -> tuple[Ranks, Ranks]:
        across, down = ([places[facet] for facet in own] for own in (self._layout.columns, self._layout.rows))
        row, column = (tuple(place.rank for place in own) for own in (down, across))
        self._row_places.setdefault(row, (down, group))
        self._column_places.setdefault(column, across)
        return row, column

    def _with_best(self, entries: Sequence[_Entry], best: Best, noise: Noise) -> Iterable[_Entry]:
        """Solvers are rivals along a row, or down a column where no row has two."""
        if best is None:
            return entries
        is_across = any(facet.kind in OF_SOLVERS for facet in self._layout.columns)
        rivals: dict[Hashable, list[_Entry]] = {}
        for entry in entries:
            rivals.setdefault(entry.row if is_across else entry.column, []).append(entry)
        return [
            entry._replace(cell=cell)
            for own in rivals.values()
            for entry, cell in zip(own, with_best([each.cell for each in own], best, noise), strict=True)
        ]

    def _count_names(self) -> list[str]:
        has_common = self.lines.in_full is not None and self.lines.over == "common"
        return ["instances", "common"][: 1 + has_common] if self.has_counts else []

    def _counts_at(self) -> int:
        """After the last facet that tells instances apart."""
        return max((k + 1 for k, facet in enumerate(self._layout.rows) if facet.kind in OF_INSTANCES), default=0)

    def _stub(self, places: Sequence[Place], group: Group) -> list[Cell]:
        cells = [place.cell for place in places]
        rows = group.members if all(each.needs_baseline for each in self.lines.statistics) else group.rows
        sizes = [len(rows) if name == "instances" else self.common(group) for name in self._count_names()]
        cells[self._counts_at() : self._counts_at()] = [number(size, text.count) for size in sizes]
        return cells

    def _stub_columns(self, stubs: Sequence[Sequence[Cell]]) -> list[Column]:
        words = [*self._specification.rows, SHOW][: len(self._layout.rows)]
        names = [self.selection.word(word, "" if word.lower() == SHOW else None) for word in words]
        names[self._counts_at() : self._counts_at()] = map(self.selection.word, self._count_names())
        return [
            Column(name, is_text=all(isinstance(stub[index].value, str) for stub in stubs))
            for index, name in enumerate(names)
        ]

    def _columns(self, order: Sequence[Ranks]) -> list[Column]:
        """Where solvers have headings of several depths, the shallow ones stand at the bottom."""
        places = [self._column_places[ranks] for ranks in order]
        depths = [max(len(own[index].headings) for own in places) for index in range(len(self._layout.columns))]
        columns = []
        for own in places:
            padded = [
                [""] * (depth - len(place.headings)) + [*place.headings]
                for depth, place in zip(depths, own, strict=True)
            ]
            *above, name = (heading for headings in padded for heading in headings)
            key = ": ".join(str(place.cell.value) if place.headings[1:] else place.headings[0] for place in own)
            columns.append(Column(name, tuple(above), key=key))
        return columns
