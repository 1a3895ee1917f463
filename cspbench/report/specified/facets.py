"""A facet is what a table's rows or columns go by. It gives each instance, or each solver, a place."""

import json
from collections.abc import Hashable, Iterator, Sequence
from string import ascii_lowercase
from typing import Any, NamedTuple

import numpy as np

from cspbench.display import printable
from cspbench.presentation import Label
from cspbench.record import ANSWERS, FAULTS, LIMITS, dimension_text
from cspbench.report import text
from cspbench.report.findings import Findings
from cspbench.report.selection import Selection
from cspbench.report.specified.cells import Group, stated_by_instances
from cspbench.report.specified.layout import solver_key
from cspbench.report.specified.vocabulary import (
    ANSWER,
    DIMENSION,
    FEATURE,
    INSTANCE,
    OUTCOME,
    PARAMETER,
    SERIES,
    SOLVER,
    STATUS,
    Name,
    Vocabulary,
)
from cspbench.report.tables.listings import short_names
from cspbench.report.tables.table import Cell

OF_INSTANCES = (SERIES, INSTANCE, ANSWER, OUTCOME, PARAMETER, FEATURE)
OF_SOLVERS = (SOLVER, DIMENSION)
_STATUSES = (*ANSWERS, *LIMITS, *FAULTS, "UNKNOWN", "conflict", "")


class Place(NamedTuple):
    """One value of a facet. It stands in a row as `cell`, and over a column as `headings`, the outermost first."""

    rank: int
    cell: Cell
    headings: tuple[str, ...]


Places = dict[Name, Place]


def plain_place(rank: int, name: str, value: str | float | None = None) -> Place:
    return Place(rank, Cell(name, str(name) if value is None else value), (name,))


def groups_of(selection: Selection, facets: Sequence[Name]) -> Iterator[tuple[Places, Group]]:
    own = [facet for facet in facets if facet.kind in OF_INSTANCES]
    places = [_of_instances(selection, facet) for facet in own]
    members: dict[tuple[int, ...], list[int]] = {}
    for position in range(len(selection.rows)):
        members.setdefault(tuple(each[position].rank for each in places), []).append(position)
    is_shared = np.isin(selection.rows, selection.rows if Name(INSTANCE, INSTANCE) in facets else selection.shared)
    for _, positions in sorted(members.items()):
        found = {facet: each[positions[0]] for facet, each in zip(own, places, strict=True)}
        rows = selection.rows[positions]
        group = Group(selection, rows, rows[is_shared[positions]])
        if Name(STATUS, STATUS) not in facets:
            yield found, group
            continue
        statuses = group.of(selection.comparison.status)
        for rank, status in enumerate(_STATUSES[:-1]):
            if len(rows := group.rows[(statuses == status).any(axis=1)]):
                place = plain_place(rank, selection.label(status))
                yield found | {Name(STATUS, STATUS): place}, Group(selection, rows, rows, status)


def solver_places(selection: Selection, facets: Sequence[Name], vocabulary: Vocabulary) -> list[Places]:
    """For each chosen solver. Their order is the config's, or that of `solvers`."""
    dimensions = [facet.key for facet in facets if facet.kind == DIMENSION]
    found: list[Places] = [{} for _ in selection.columns]
    for facet in (each for each in facets if each.kind in OF_SOLVERS):
        ranks: dict[Hashable, int] = {}
        for places, column in zip(found, selection.columns, strict=True):
            solver = selection.comparison.solvers[column]
            if facet.kind == SOLVER:
                rank = ranks.setdefault(solver_key(vocabulary, solver, facets), len(ranks))
                cell = Cell(selection.solver_label(column, dimensions), selection.solver_id(column, dimensions))
                places[facet] = Place(rank, cell, selection.solver_parts(column, dimensions))
            else:
                value = vocabulary.place(solver, facet.key)
                places[facet] = _value_place(selection, facet, ranks.setdefault(value, len(ranks)), value)
    return found


def _of_instances(selection: Selection, facet: Name) -> list[Place]:
    """For each of the selection's rows."""
    comparison, rows = selection.comparison, selection.rows.tolist()
    if facet.kind == INSTANCE:
        names = [comparison.instances[row] for row in rows]
        return [plain_place(rank, *both) for rank, both in enumerate(zip(short_names(names), names, strict=True))]
    if facet.kind in (SERIES, OUTCOME):
        by_series = _outcomes(selection) if facet.kind == OUTCOME else _series(selection)
        return [by_series[comparison.series_of[row]] for row in rows]
    if facet.kind == ANSWER:
        places = {each: plain_place(k, selection.label(each or "unknown")) for k, each in enumerate(_STATUSES)}
        return [places[each] for each in comparison.answers()[rows]]
    stated = stated_by_instances(comparison, facet)
    values = [_scalar(stated[row].get(facet.key)) for row in rows]
    order = sorted(set(values), key=_rising)
    by_value = {value: _value_place(selection, facet, rank, value) for rank, value in enumerate(order)}
    return [by_value[value] for value in values]


def _series(selection: Selection) -> dict[str, Place]:
    return {name: plain_place(rank, selection.label(name)) for rank, name in enumerate(selection.series)}


def _outcomes(selection: Selection) -> dict[str, Place]:
    """Headings that sum up the series' verdicts. There are none where there is nothing to tell apart."""
    comparison = selection.comparison
    rivals = [column for column in selection.columns if column in comparison.baselines]
    if not rivals or len(selection.series) == 1 or comparison.propagation_only:
        return dict.fromkeys(selection.series, plain_place(0, ""))
    findings = Findings(comparison)
    headings = {
        name: findings.heading(name, rivals, selection.label(comparison.baseline_name)) for name in selection.series
    }
    places = {
        heading: plain_place(rank, Label.of(f"{ascii_lowercase[rank]}) ", heading[1]))
        for rank, heading in enumerate(sorted(set(headings.values())))
    }
    return {name: places[heading] for name, heading in headings.items()}


def _value_place(selection: Selection, facet: Name, rank: int, value: Any) -> Place:
    if text.is_number(value):
        cell = Cell(selection.label(dimension_text(value), f"{value:.12g}"), value)
    else:
        cell = plain_place(rank, selection.label(dimension_text(value))).cell
    return Place(rank, cell, (selection.place_label(facet.key, value),))


def _scalar(value: object) -> Any:
    """An instance's file may state anything."""
    if value is None or isinstance(value, bool) or text.is_number(value):
        return value
    return printable(value if isinstance(value, str) else json.dumps(value))


def _rising(value: Any) -> tuple[int, Any]:
    return (0, value) if text.is_number(value) else (1 + (value is None), text.natural_order(str(value)))
