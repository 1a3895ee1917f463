"""The solvers and series of a comparison that one table or plot is about, and what it calls them."""

from collections.abc import Collection, Mapping, Sequence
from copy import copy

import numpy as np

from cspbench.presentation import Label
from cspbench.record import Dimension, dimension_text, grid_name
from cspbench.report.comparison import Comparison, Indices

# Their values need no key to be understood.
_SELF_EVIDENT = ("consistency", "var_order", "branching", "search", "sweep")


class Selection:
    """`words` labels the figures and the facets, and `names` the solvers, series and values.

    Where `names` is None, solvers go by their recorded names. Otherwise those of a grid are spelt for a paper.
    """

    def __init__(
        self,
        comparison: Comparison,
        solvers: Sequence[str] | None = None,
        series: Sequence[str] | None = None,
        words: Mapping[str, str] | None = None,
        names: Mapping[str, str] | None = None,
    ) -> None:
        self.comparison = comparison
        self._words, self._names = words or {}, names
        column_of = {name: column for column, name in enumerate(comparison.solvers)}
        self.columns = [column_of[name] for name in (column_of if solvers is None else solvers) if name in column_of]
        chosen = comparison.series if series is None else series
        self.series = {name: comparison.series[name] for name in chosen if name in comparison.series}
        self.rows: Indices = np.concatenate([comparison.all_rows[:0], *self.series.values()])

    @property
    def shared(self) -> Indices:
        return self.comparison.shared(self.rows, self.columns)

    @property
    def is_empty(self) -> bool:
        return not self.comparison.ran[self.rows][:, self.columns].any()

    def of(self, comparison: Comparison) -> "Selection":
        """The same choice from a comparison of the same runs."""
        other = copy(self)
        other.comparison = comparison
        return other

    def word(self, word: str, otherwise: str | None = None) -> str:
        return self._words.get(word, str(word) if otherwise is None else otherwise)

    def label(self, name: str, otherwise: str | None = None) -> str:
        return (self._names or {}).get(name, str(name) if otherwise is None else otherwise)

    def solver_parts(self, column: int, without: Collection[str] = ()) -> tuple[str, ...]:
        """Its entry, then its place along each dimension but those."""
        name, variant = self.comparison.solvers[column], self.comparison.variants[column]
        rest = {key: value for key, value in variant.dimensions.items() if key not in without}
        if self._names is None or (name in self._names and len(rest) == len(variant.dimensions)):
            return (self.label(name),)
        return self.label(variant.entry), *(self.place_label(key, value) for key, value in rest.items())

    def solver_label(self, column: int, without: Collection[str] = ()) -> str:
        entry, *places = self.solver_parts(column, without)
        if not places:
            return entry
        return Label.of(entry, " (", *[part for place in places for part in (", ", place)][1:], ")")

    def solver_id(self, column: int, without: Collection[str] = ()) -> str:
        """For programs: as it is recorded, but for its label."""
        entry, *places = self.solver_parts(column, without)
        dimensions = self.comparison.variants[column].dimensions
        return grid_name(entry, [each for each in dimensions.items() if each[0] not in without] if places else [])

    def place_label(self, key: str, value: Dimension) -> str:
        """As in dom/wdeg, or k=2."""
        spelt = self.label(dimension_text(value))
        return spelt if key in _SELF_EVIDENT else Label.of(self.word(key), "=", spelt)
