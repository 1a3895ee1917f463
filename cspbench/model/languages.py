"""Global constraints whose terms spell a word of a language."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from cspbench.model.conditions import Global, values_of
from cspbench.model.constraints import NO_LABEL, Label
from cspbench.model.expressions import Assignment, Expression
from cspbench.model.variables import Domain


class Automaton:
    """States are numbered from 0. Transitions are (state, value, next state), and may be nondeterministic."""

    def __init__(self, transitions: Iterable[tuple[int, int, int]], start: int, finals: Iterable[int]) -> None:
        self.transitions = tuple(transitions)
        self.start = start
        self.finals = frozenset(finals)
        self.states = 1 + max(start, *self.finals, *(max(source, target) for source, _, target in self.transitions), 0)

    @cached_property
    def _targets(self) -> dict[tuple[int, int], list[int]]:
        targets: dict[tuple[int, int], list[int]] = {}
        for source, value, target in self.transitions:
            targets.setdefault((source, value), []).append(target)
        return targets

    @cached_property
    def alphabet(self) -> Domain:
        return Domain.of({value for _, value, _ in self.transitions})

    def accepts(self, word: Iterable[int]) -> bool:
        reached = {self.start}
        for value in word:
            reached = {target for state in reached for target in self._targets.get((state, value), ())}
        return not reached.isdisjoint(self.finals)


class Regular(Global):
    """The automaton accepts the values of the terms. A group's members share one automaton."""

    __slots__ = ("automaton", "terms")
    kind = "regular"

    def __init__(self, terms: Sequence[Expression], automaton: Automaton, label: Label = NO_LABEL) -> None:
        super().__init__(label, terms)
        self.terms = tuple(terms)
        self.automaton = automaton

    def _holds(self, values: Assignment) -> bool:
        return self.automaton.accepts(values_of(self.terms, values))


class Mdd(Regular):
    """The automaton is a diagram: it starts at the root, and its final states are those with no way out."""

    __slots__ = ()
    kind = "mdd"
