"""Each form of a constraint, built once for all constraints with the same relation on the same domains."""

from collections.abc import Callable, Hashable
from math import prod
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from cspbench.model.batches import Batch, Numbers
from cspbench.model.constraints import Constraint, Extension, Function, Intension, Membership
from cspbench.model.expressions import Expression
from cspbench.model.tabulation import shape_of, truth_table
from cspbench.model.variables import Domain, Variable
from cspbench.solver.core.propagator import Counters
from cspbench.solver.core.store import Store
from cspbench.solver.relations import tuples
from cspbench.solver.relations.limits import MAX_MATRIX, MAX_TABLE, VECTORISED, expanded_size
from cspbench.solver.relations.program import Program
from cspbench.solver.relations.supports import (
    DenseSupports,
    ExpressionSupports,
    MatrixSupports,
    MeaningSupports,
    Supports,
    TableSupports,
)
from cspbench.solver.relations.tuples import STAR, Tuples

Built = TypeVar("Built")
Rows = NDArray[np.uint64]
# Up to this size a binary constraint's support iterator reads a matrix.
_CHECKED_BY_MATRIX = 2**18
_MOST_AXES = 32
# Up to so many combinations, a constraint's tuples are picked from a list of them all, which many constraints share.
_PICKED = 2**14
_UNBUILT = object()


class Matrix(NamedTuple):
    """`rows[p][a]` is the bitset of the other variable's indices that go with index a at position p.

    `conflicts[p]` is the most that any one index at position p rules out.
    """

    rows: tuple[Rows, Rows]
    conflicts: tuple[int, int]


class Relations:
    """Tuples hold value indices, in the order of `constraint.scope`. Nothing returned may be written to."""

    def __init__(self, store: Store, sizes: list[float]) -> None:
        self.store = store
        self.sizes = sizes
        self._built: dict[Hashable, Any] = {}
        self._domains: dict[tuple[Domain, float], int] = {}
        self._numbers: list[int] = []
        self._programs: dict[int, tuple[Expression, Program]] = {}

    def spans(self, constraint: Constraint) -> list[int]:
        return [self.store.domains[variable.index].size for variable in constraint.scope]

    def key(self, constraint: Constraint) -> Hashable:
        """Equal for constraints that allow the same tuples of indices."""
        numbers = self._numbers if len(self._numbers) == len(self.store.domains) else self._domain_numbers()
        scope = constraint.scope
        domains = (0,) * len(scope) if len(self._domains) == 1 else tuple([numbers[x.index] for x in scope])
        if isinstance(constraint, Extension):
            columns = constraint.columns
            return constraint.relation, domains, None if columns is scope else _pattern(columns, scope)
        if isinstance(constraint, Intension):
            return self.program(constraint.template), domains, _pattern(constraint.arguments, constraint.scope)
        if isinstance(constraint, Function):
            return id(constraint.function), domains, _pattern(constraint.columns, constraint.scope)
        return constraint

    def kinds(self, batch: Batch) -> tuple[list[int], Numbers]:
        """Sorts a batch's rows by their `key`: the first row of each kind in order, and the kind of each row."""
        numbers = self.shared("domain numbers", lambda: np.array(self._domain_numbers(), np.int32))
        codes = np.where(batch.codes >= 0, numbers[np.maximum(batch.codes, 0)], batch.codes)
        if (codes == codes[0]).all():
            return [0], np.zeros(len(codes), np.int32)
        seen: dict[tuple[int, ...], int] = {}
        firsts = [seen.setdefault(row, k) for k, row in enumerate(zip(*codes.T.tolist(), strict=True))]
        rows = list(seen.values())
        return rows, np.searchsorted(rows, firsts).astype(np.int32)

    def _domain_numbers(self) -> list[int]:
        """For each variable so far. They are equal for equal domains, and quicker to hash."""
        seen = self._domains
        start = len(self._numbers)
        # A variable that is wide takes other propagators than a listed one of the same values.
        added = zip(self.store.domains[start:], self.sizes[start:], strict=True)
        self._numbers += [seen.setdefault(each, len(seen)) for each in added]
        return self._numbers

    def shared(self, key: Hashable, build: Callable[[], Built]) -> Built:
        """For an algorithm's own read-only structures too: `shared(("mdd", key(constraint)), build)`."""
        built: Built = self._built.get(key, _UNBUILT)
        if built is _UNBUILT:
            built = self._built[key] = build()
        return built

    def program(self, template: Expression) -> Program:
        # Hashing a template walks all of it, so look it up by identity first.
        if id(template) not in self._programs:
            program = self.shared(("program", template), lambda: Program(self.store, template))
            self._programs[id(template)] = template, program
        return self._programs[id(template)][1]

    def listed(self, constraint: Extension) -> Tuples:
        """The supports or the conflicts: sorted and distinct, unless they have stars."""

        def build() -> Tuples:
            cells = tuples.indexed(constraint, self.store.domains)
            return (
                cells if constraint.relation.stars is not None else tuples.sorted_unique(cells, self.spans(constraint))
            )

        return self.shared(("listed", self.key(constraint)), build)

    def forget_listed(self, constraint: Constraint) -> None:
        """`listed` will build them again if it is asked."""
        self._built.pop(("listed", self.key(constraint)), None)

    def expanded(self, constraint: Extension) -> Tuples:
        """The supports or the conflicts: sorted, distinct and without stars."""
        if constraint.relation.stars is None:
            return self.listed(constraint)

        def build() -> Tuples:
            spans = self.spans(constraint)
            self.store.reserve(int(expanded_size(constraint, self.sizes)) * 12 * len(spans), "a table without stars")
            return tuples.sorted_unique(tuples.without_stars(self.listed(constraint), spans), spans)

        return self.shared(("expanded", self.key(constraint)), build)

    def allowed(self, constraint: Constraint) -> Tuples:
        """The allowed tuples, sorted and distinct."""
        if isinstance(constraint, Extension) and constraint.relation.positive and self._expands(constraint):
            return self.expanded(constraint)
        return self.shared(("allowed", self.key(constraint)), lambda: self._tabulated(constraint))

    def _tabulated(self, constraint: Constraint) -> Tuples:
        found, spans = self.truth(constraint).nonzero()[0], self.spans(constraint)
        self.store.reserve(len(found) * (16 + 4 * len(constraint.scope)), "a tabulated constraint")
        if prod(spans) > _PICKED or len(set(spans)) > 1:
            return tuples.from_ranks(found, spans)
        every = self.shared(("combinations", *spans), lambda: tuples.from_ranks(np.arange(prod(spans)), spans))
        return every.take(found, axis=0)

    def _expands(self, constraint: Extension) -> bool:
        return constraint.relation.stars is None or expanded_size(constraint, self.sizes) <= MAX_TABLE

    def truth(self, constraint: Constraint) -> NDArray[np.bool_]:
        """A flag for each combination of indices, in lexicographic order. Not kept."""
        spans = self.spans(constraint)
        if isinstance(constraint, Membership):
            flags = np.zeros(spans[0], bool)
            values = self.store.domains[constraint.scope[0].index].to_array()
            for low, high in constraint.members.ranges:
                flags[np.searchsorted(values, low) : np.searchsorted(values, high, side="right")] = True
            return flags if constraint.positive else ~flags
        if isinstance(constraint, Intension) and prod(spans) > VECTORISED and len(spans) <= _MOST_AXES:
            self.store.check_limits()
            domains = [self.store.domains[variable.index] for variable in constraint.scope]
            columns = [self.shared(("array", domain), domain.to_array) for domain in domains]
            return truth_table(shape_of(constraint), columns).ravel()
        if not isinstance(constraint, Extension) or not self._expands(constraint):
            return np.asarray(self._checker(constraint, Counters()).tabulate(prod(spans)))
        flags = np.full(prod(spans), not constraint.relation.positive)
        cells = tuples.without_stars(tuples.indexed(constraint, self.store.domains), spans)
        flags[tuples.ranks(cells, spans)] = constraint.relation.positive
        return flags

    def matrix(self, constraint: Constraint) -> Matrix:
        def build() -> Matrix:
            spans = self.spans(constraint)
            self.store.reserve(prod(spans) * 3, "a binary constraint's matrix")
            flags = self.truth(constraint).reshape(spans)
            conflicts = spans[1] - int(flags.sum(axis=1).min()), spans[0] - int(flags.sum(axis=0).min())
            return Matrix((packed(flags), packed(flags.T)), conflicts)

        return self.shared(("matrix", self.key(constraint)), build)

    def supports(self, constraint: Constraint, counters: Counters) -> Supports:
        """The support iterator of any constraint on listed domains."""
        if len(constraint.scope) == 2 and prod(self.spans(constraint)) <= _CHECKED_BY_MATRIX:
            return MatrixSupports(self.store, counters, constraint.scope, self.matrix(constraint).rows)
        if isinstance(constraint, Extension) and self._is_dense(constraint):
            bits = self.shared(("bits", self.key(constraint)), lambda: packed(self.truth(constraint)[np.newaxis]))
            return DenseSupports(self.store, counters, constraint.scope, bits)
        return self._checker(constraint, counters)

    def _is_dense(self, constraint: Extension) -> bool:
        """Would a bit for each combination take no more room than the tuples do?"""
        return prod(self.spans(constraint)) <= min(32 * constraint.relation.tuples.size, MAX_MATRIX)

    def _checker(self, constraint: Constraint, counters: Counters) -> Supports:
        if isinstance(constraint, Intension):
            return ExpressionSupports(self.store, counters, constraint, self.program(constraint.template))
        if isinstance(constraint, Extension):
            cells = self.expanded(constraint) if self._expands(constraint) else self.listed(constraint)
            starred = bool(len(cells)) and cells.min() == STAR
            return TableSupports(self.store, counters, constraint, cells, starred)
        return MeaningSupports(self.store, counters, constraint)


def packed(flags: NDArray[np.bool_]) -> NDArray[np.uint64]:
    """Each row of flags as a bitset."""
    octets = np.zeros((len(flags), -(-flags.shape[1] // 64) * 8), np.uint8)
    octets[:, : -(-flags.shape[1] // 8)] = np.packbits(flags, axis=1, bitorder="little")
    return octets.view("<u8").astype(np.uint64, copy=False)


def _pattern(arguments: tuple[Variable | int, ...], scope: tuple[Variable, ...]) -> Hashable:
    """The arguments, with each variable replaced by its position."""
    if len(arguments) == len(scope):
        return None
    positions = {variable: (i,) for i, variable in enumerate(scope)}
    return tuple([positions[each] if isinstance(each, Variable) else each for each in arguments])
