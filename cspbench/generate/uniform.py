"""Random instances of model B: exactly so many scopes, each with exactly so many tuples, all drawn uniformly."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from math import comb, log2
from operator import methodcaller
from typing import NamedTuple

import numpy as np

from cspbench.errors import ConfigError
from cspbench.generate.building import Draw, add_array, add_part, numbered_tuples, require, require_room
from cspbench.model.constraints import Extension, Label, Relation
from cspbench.model.instance import Instance
from cspbench.model.sampling import Stream

_LINK_TIGHTNESS = Fraction(5, 100)
_MAX_ATTEMPTS = 500


class _Model(NamedTuple):
    """`listed` tuples stand in each table: the allowed ones if `positive`, else the forbidden ones."""

    arity: int
    variables: int
    values: int
    constraints: int
    listed: int
    positive: bool = True
    planted: bool = False
    one_relation: bool = False

    def checked(self) -> "_Model":
        arity, variables = self.arity, self.variables
        require(arity <= variables, f"constraints of arity {arity} need at least {arity} variables, not {variables}")
        scopes = comb(variables, arity)
        require(
            self.constraints <= scopes,
            f"{variables} variables have only {scopes:,} scopes of arity {arity}, not {self.constraints:,}",
        )
        total = _all_tuples(arity, self.values)
        require(self.listed <= total, f"a table has only {total:,} tuples to choose from, not {self.listed:,}")
        require(not self.planted or self.listed > 0, "a planted solution needs at least one allowed tuple in a table")
        require_room(self.constraints, self.listed * arity * (1 if self.one_relation else self.constraints))
        return self

    def draw(self, stream: Stream) -> Instance:
        instance = Instance()
        x = add_array(instance, "x", self.variables, range(self.values))
        solution = stream.integers(self.values, self.variables).tolist() if self.planted else None
        shared = self.relation(stream) if self.one_relation else None
        for scope in _scopes(stream, self.variables, self.arity, self.constraints):
            relation = shared or self.relation(stream, solution and [solution[index] for index in scope])
            instance.constraints.append(Extension([x[index] for index in scope], relation))
        return instance

    def relation(self, stream: Stream, planted: Sequence[int] | None = None) -> Relation:
        total = self.values**self.arity
        if planted is None:
            numbers = stream.subset(total, self.listed)
        else:
            kept = sum(value * self.values**place for place, value in enumerate(reversed(planted)))
            others = stream.subset(total - 1, self.listed - 1)
            numbers = np.concatenate([others[others < kept], [kept], others[others >= kept] + 1])
        return Relation(numbered_tuples(numbers, self.arity, self.values), self.positive)


def _all_tuples(arity: int, values: int) -> int:
    require(arity * log2(values) <= 62, f"{values}^{arity} tuples are too many to choose from; the limit is 2^62")
    return int(values**arity)


def _scopes(stream: Stream, variables: int, arity: int, count: int) -> list[tuple[int, ...]]:
    """Distinct scopes in lexicographic order, drawn by their ranks in the combinatorial number system."""
    total = comb(variables, arity)
    ranks = set(stream.subset(total, count).tolist()) if total < 2**63 else set()
    while len(ranks) < count:
        ranks.add(stream.below(total))
    scopes = []
    for rank in ranks:
        scope = []
        for size in range(arity, 0, -1):
            scope.append(bisect_right(range(variables), rank, key=partial(_choose, size)) - 1)
            rank -= comb(scope[-1], size)
        scopes.append(tuple(reversed(scope)))
    return sorted(scopes)


def _choose(size: int, among: int) -> int:
    return comb(among, size)


def _allowed(arity: int, values: int, tightness: Fraction) -> int:
    total = _all_tuples(arity, values)
    return total - round(tightness * total)


def _binary_model(variables: int, values: int, density: Fraction, tightness: Fraction) -> _Model:
    allowed = _allowed(2, values, tightness)
    listed = min(allowed, values**2 - allowed)
    return _Model(2, variables, values, round(density * comb(variables, 2)), listed, listed == allowed).checked()


def binary(variables: int, values: int, density: Fraction, tightness: Fraction) -> Draw:
    return _binary_model(variables, values, density, tightness).draw


def rand(
    arity: int,
    variables: int,
    values: int,
    constraints: int,
    tightness: Fraction | None = None,
    tuples: int | None = None,
    fcd: bool = False,
) -> Draw:
    require(tightness is None or tuples is None, "give --tightness or --tuples, not both")
    if tuples is None:
        if tightness is None:
            raise ConfigError("give --tightness or --tuples")
        tuples = _allowed(arity, values, tightness)
    return _Model(arity, variables, values, constraints, tuples, planted=fcd).checked().draw


def bdd_like(variables: int, constraints: int, arity: int, tightness: Fraction) -> Draw:
    return _Model(arity, variables, 2, constraints, _allowed(arity, 2, tightness), one_relation=True).checked().draw


def concatenated(satisfiable: Callable[[Instance], bool], **sizes: Fraction) -> Draw:
    """Vion's mixed problems. `sizes` holds the parameters of `binary` twice, prefixed `dense_` and `sparse_`."""
    models = {
        part: _binary_model(
            int(sizes[f"{part}_variables"]),
            int(sizes[f"{part}_values"]),
            sizes[f"{part}_density"],
            sizes[f"{part}_tightness"],
        )
        for part in ("dense", "sparse")
    }

    def select(part: str, wanted: bool, stream: Stream) -> Instance:
        for _ in range(_MAX_ATTEMPTS):
            candidate = models[part].draw(stream)
            if satisfiable(candidate) == wanted:
                return candidate
        answer, change = ("satisfiable", "lower") if wanted else ("unsatisfiable", "raise")
        raise ConfigError(f"none of {_MAX_ATTEMPTS} {part} parts was {answer}: {change} --{part}-tightness")

    def draw(stream: Stream) -> Instance:
        instance = Instance()
        ends = []
        for part, array, wanted in (("dense", "x", True), ("sparse", "y", False)):
            own = add_part(instance, select(part, wanted, stream), part, methodcaller("replace", "x", array))
            ends.append(stream.choice(own))
        pairs = ends[0].domain.size * ends[1].domain.size
        forbidden = stream.subset(pairs, max(1, round(_LINK_TIGHTNESS * pairs)))
        link = Relation(np.column_stack(np.divmod(forbidden, ends[1].domain.size)), positive=False)
        instance.constraints.append(Extension(ends, link, Label(("link",))))
        return instance

    return draw
