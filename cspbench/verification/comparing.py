"""One consistency on one network that is beyond brute force: what it does, set against the built-in algorithms."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import TypeVar

from cspbench.errors import CspbenchError, LimitReached
from cspbench.model.instance import Instance
from cspbench.model.variables import Domain, Variable
from cspbench.solver.registry import Choice, built_in, with_defaults
from cspbench.solver.settings import Settings
from cspbench.solver.solver import Solver
from cspbench.verification.driving import new_solver
from cspbench.verification.examining import Fault, Stage, Step, Subject, as_steps, losing, observed_walk, off_level
from cspbench.verification.isolation import BrokeDownError, isolated
from cspbench.verification.levels import Level
from cspbench.verification.reference import Domains

Result = TypeVar("Result")
_CPU_SECONDS = 2
# A removal that this level makes too needs no search to justify it.
_SOUND = Level("poac")
_MOST_SEARCHES = 10
_MOST_NODES = 2000


class TooCostlyError(Exception):
    """No fault: a strong algorithm, or one in plain Python, may need more time or memory than a check can give."""


class Comparison:
    """Making one runs the subject. Its constraints must all be tables, on which the built-in algorithms are exact."""

    def __init__(self, instance: Instance, subject: Subject) -> None:
        self.instance = instance
        self.steps: list[Step] = []
        self._breakdown: Fault | None = None
        self._closures: dict[str, list[Domains | None]] = {}
        try:
            self.steps = as_steps(instance, _if_affordable(partial(observed_walk, instance, subject.settings, 0)))
        except BrokeDownError as error:
            self._breakdown = Fault("broken", Stage.WALK, str(error))

    def closure(self, level: Level, number: int) -> Domains | None:
        """What the level leaves of that step's decisions."""
        if str(level) not in self._closures:
            variables, found = self.instance.variables, _of_built_in(partial(self._closed, level))
            self._closures[str(level)] = [dict(zip(variables, each, strict=True)) if each else None for each in found]
        return self._closures[str(level)][number]

    def fault(self, level: Level | None) -> Fault | None:
        return self._breakdown or next(self._faults(level), None)

    def _faults(self, level: Level | None) -> Iterator[Fault]:
        """Wrong answers first, as they matter the most."""
        if doubtful := list(islice(self._removals_beyond(level or _SOUND), _MOST_SEARCHES)):
            solutions = _of_built_in(partial(self._solutions_with, doubtful))
            for (number, _, _), values in zip(doubtful, solutions, strict=True):
                if values:
                    row = dict(zip(self.instance.variables, values, strict=True))
                    yield from losing(_stage(number), self.steps[number], row)
        for number, step in enumerate(self.steps):
            if level:
                yield from off_level(level, _stage(number), step, self.closure(level, number))

    def _removals_beyond(self, level: Level) -> Iterator[tuple[int, Variable, int]]:
        for number, step in enumerate(self.steps):
            for x, kept in (self.closure(level, number) or {}).items():
                yield from ((number, x, a) for a in sorted(kept) if step.left is None or a not in step.left[x])

    def _closed(self, level: Level) -> list[list[set[int]]]:
        """For each step; empty after a wipe-out. A level with no algorithm is weak, and brute force can afford it."""
        choice = _algorithm_of(level)
        if choice is None:
            return [list((level(self.instance.constraints, step.decided) or {}).values()) for step in self.steps]
        solver = new_solver(self.instance, Settings(choice))
        if not solver.propagate():
            return [[] for _ in self.steps]
        closures, store = [], solver.network.store
        for step in self.steps:
            root = store.mark()
            consistent = _narrowed(solver, step.decided) and solver.network.engine.propagate()
            closures.append(list(map(set, solver.domains())) if consistent else [])
            store.undo(root)
        return closures

    def _solutions_with(self, removals: Sequence[tuple[int, Variable, int]]) -> list[list[int]]:
        return [_solution(self.instance, self.steps[number].decided | {x: {a}}) for number, x, a in removals]


def _stage(number: int) -> Stage:
    return Stage.WALK if number else Stage.ROOT


def _algorithm_of(level: Level) -> Choice | None:
    """Never a plugin that has taken its name."""
    exact = [each for each in built_in().values() if each.level.partition(":")[0] == level.name and not each.at_least]
    algorithm = min(exact, key=lambda each: each.name != level.name, default=None)
    return Choice(algorithm, {**with_defaults(algorithm).options, **level.options}) if algorithm else None


def _narrowed(solver: Solver, domains: Domains) -> bool:
    store = solver.network.store
    return all(store.keep(x, Domain.of(values)) for x, values in domains.items() if len(values) < x.domain.size)


def _solution(instance: Instance, domains: Domains) -> list[int]:
    """Empty if a short search finds none."""
    found: list[list[int]] = []
    solver = new_solver(instance, Settings(node_limit=_MOST_NODES), lambda solution: found.append(solution.values))
    assert solver.search
    with suppress(LimitReached):
        if _narrowed(solver, domains) and solver.propagate():
            solver.search.run()
    return found[0] if found and not instance.violation(found[0]) else []


def _if_affordable(function: Callable[[], Result]) -> Result:
    def attempt() -> list[Result]:
        try:
            return [function()]
        except (MemoryError, CspbenchError):  # an algorithm may refuse a network of this size
            return []

    try:
        results = isolated(attempt, _CPU_SECONDS, False)
    except BrokeDownError as error:
        if not error.is_endless:
            raise
        results = []
    if not results:
        raise TooCostlyError
    return results[0]


def _of_built_in(function: Callable[[], Result]) -> Result:
    """In another process than the subject's, which so cannot damage it, and is not blamed if it breaks down."""
    try:
        return _if_affordable(function)
    except BrokeDownError as error:
        raise CspbenchError(f"a built-in algorithm has broken down on a larger network: {error}") from None
