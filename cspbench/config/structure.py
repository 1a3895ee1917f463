"""What selectors and `info` measure on an instance, each measure computed at most once."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from math import comb
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from cspbench.model import graph
from cspbench.model.constraints import Constraint, Extension, Intension, Membership
from cspbench.model.instance import Instance
from cspbench.model.listing import Rows, allows, combinations_of, every_row, listed_rows, shape
from cspbench.model.sampling import Stream
from cspbench.model.variables import Domain
from cspbench.solver.relations.adjacency import triangles

# Up to this many tuples are all tested, and beyond it this many are drawn. Expressions are tested on whole arrays,
# other kinds one tuple at a time. docs/reference/selectors.md quotes these numbers.
_EXPRESSION_TESTS = 10_000
_OTHER_TESTS = 1_000
_STARRED_ROWS = 1_000_000
# A summary stops counting tuples after about as much work as this many small tables take.
_SUMMARY_EFFORT = 30_000
_FEATURES_EFFORT = 300


class Count(NamedTuple):
    """A constraint allows `allowed` of the `total` tuples of its declared domains."""

    allowed: int
    total: int
    exact: bool = True

    @property
    def tightness(self) -> float:
        return (self.total - self.allowed) / self.total


class Structure:
    def __init__(self, instance: Instance) -> None:
        self.constraints, self.number = instance.constraints, instance.number
        self._counts: dict[Hashable, Count] = {}
        self._rows: dict[tuple[tuple[Domain, ...], int], Rows] = {}

    @cached_property
    def triangles(self) -> list[int]:
        return triangles(self.constraints)

    @cached_property
    def overlaps(self) -> list[graph.Overlap]:
        return graph.overlaps(self.constraints)

    def count(self, position: int) -> Count:
        constraint = self.constraints[position]
        key = shape(constraint)
        if key not in self._counts:
            self._counts[key] = self._count(constraint)
        return self._counts[key]

    def affordable_counts(self, most_effort: int = _SUMMARY_EFFORT) -> list[Count]:
        """The counts of all constraints or, where that would take long, of a seeded sample of them."""
        counts = []
        effort = 0
        for position in Stream("summary").shuffled(range(len(self.constraints))):
            constraint, known = self.constraints[position], len(self._counts)
            counts.append(self.count(position))
            if len(self._counts) > known:
                effort += {"extension": 1, "intension": 3}.get(constraint.kind, 30 + 3 * len(constraint.scope))
            if effort > most_effort:
                break
        return counts

    def _count(self, constraint: Constraint) -> Count:
        total = combinations_of(constraint.scope)
        if isinstance(constraint, Membership):
            members = (constraint.scope[0].domain & constraint.members).size
            return Count(members if constraint.positive else total - members, total)
        if isinstance(constraint, Extension) and (listed := listed_rows(constraint, _STARRED_ROWS)) is not None:
            return Count(len(listed) if constraint.relation.positive else total - len(listed), total)
        domains = tuple(variable.domain for variable in constraint.scope)
        tests = _EXPRESSION_TESTS if isinstance(constraint, Intension) else _OTHER_TESTS
        if (domains, tests) not in self._rows:
            # Neighbours in a file mostly have the same domains, so keeping the last rows is enough.
            self._rows = {(domains, tests): every_row(domains) if total <= tests else _sample(domains, tests)}
        rows = self._rows[domains, tests]
        return Count(int(allows(constraint, rows).sum()) * total // len(rows), total, exact=total <= tests)


def _sample(domains: tuple[Domain, ...], count: int) -> Rows:
    stream = Stream("tightness")
    columns = []
    for domain in domains:
        lows, highs = np.array(domain.ranges, np.int64).T
        ends = np.cumsum(highs - lows + 1)
        ranks = stream.integers(domain.size, count)
        run = np.searchsorted(ends, ranks, side="right")
        columns.append(highs[run] - (ends[run] - 1 - ranks))
    return np.array(columns).T


def summary(instance: Instance) -> dict[str, Any]:
    """What `info --json` prints. The keys are described in docs/reference/selectors.md."""
    structure = Structure(instance)
    constraints, variables = instance.constraints, instance.variables
    counts = structure.affordable_counts()
    tables = {each.relation: len(each.relation.tuples) for each in constraints if isinstance(each, Extension)}
    on_pairs = {frozenset(each.scope): count for each, count in zip(constraints, structure.triangles, strict=True)}
    objective = instance.objective
    return {
        "variables": len(variables),
        "unconstrained": len(variables) - len(instance.constrained()),
        "values": sum(variable.domain.size for variable in variables),
        "domain_size": _spread([variable.domain.size for variable in variables]),
        "constraints": len(constraints),
        "kinds": _tally(constraint.kind for constraint in constraints),
        "arities": dict(sorted(Counter(len(constraint.scope) for constraint in constraints).items())),
        "classes": _tally(name for constraint in constraints for name in dict.fromkeys(constraint.label.classes)),
        "relations": len(tables),
        "listed_tuples": sum(tables.values()),
        "density": _density(instance),
        "tightness": _spread([count.tightness for count in counts]),
        "tightness_exact": len(counts) == len(constraints) and all(count.exact for count in counts),
        "degree": _spread([each.degree for each in structure.overlaps]),
        "triangles": sum(on_pairs.values()) // 3,
        "in_triangle": sum(map(bool, structure.triangles)),
        "intersections": sum(each.intersections for each in structure.overlaps) // 2,
        "intersects": sum(each.intersections > 0 for each in structure.overlaps),
        "objective": objective and f"{'minimize' if objective.minimize else 'maximize'} {objective.kind}",
        "parameters": instance.parameters,
    }


def features(instance: Instance) -> dict[str, float]:
    """The few measures that a sweep's records keep. docs/reference/records.md describes them."""
    structure = Structure(instance)
    found: dict[str, float] = {"variables": len(instance.variables), "constraints": len(instance.constraints)}
    if instance.variables and instance.constraints:
        means = {
            "domain_size": fmean(variable.domain.size for variable in instance.variables),
            "density": _density(instance),
            "triangles": fmean(structure.triangles),
            "overlaps": fmean(each.intersections for each in structure.overlaps),
            "tightness": fmean(count.tightness for count in structure.affordable_counts(_FEATURES_EFFORT)),
        }
        found |= {name: float(f"{mean:.4g}") for name, mean in means.items()}
    return found


def _density(instance: Instance) -> float:
    return graph.linked_pairs(instance.constraints) / max(comb(len(instance.variables), 2), 1)


def _spread(numbers: Sequence[float]) -> dict[str, float] | None:
    return {"min": min(numbers), "mean": fmean(numbers), "max": max(numbers)} if numbers else None


def _tally(names: Iterable[str]) -> dict[str, int]:
    return dict(Counter(names).most_common())
