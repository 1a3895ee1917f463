"""Drives the solver's propagation step by step, as search would."""

import random
from collections.abc import Iterator

from cspbench.model.instance import Instance
from cspbench.solver.search.interfaces import OnSolution, Searcher
from cspbench.solver.settings import Settings
from cspbench.solver.solver import Solver
from cspbench.verification.reference import Domains, declared

_MOST_BYTES = 2**29


def new_solver(instance: Instance, settings: Settings, on_solution: OnSolution | None = None) -> Solver:
    solver = Solver(instance, settings, lambda: None, _reserve)
    solver.set_up(on_solution)
    return solver


def _reserve(size: int, what: str) -> None:
    if size > _MOST_BYTES:
        raise MemoryError(f"{what} would take over {_MOST_BYTES >> 20} MiB")


def enumerate_solutions(
    instance: Instance, settings: Settings, every: bool = False
) -> tuple[list[tuple[int, ...]], Searcher]:
    """The first thousand solutions, or `every` one, on the constrained variables; and the search with its counters."""
    found: list[tuple[int, ...]] = []
    variables = instance.constrained()
    solver = new_solver(instance, settings, lambda each: found.append(tuple(each.values[x.index] for x in variables)))
    assert solver.search
    if every:
        solver.search.hand_over_all()
    if solver.propagate():
        solver.search.run()
    return found, solver.search


def walk(
    instance: Instance, settings: Settings, seed: int | str, steps: int = 12, weighs: bool = False
) -> Iterator[tuple[Domains, Domains | None]]:
    """Random decisions and backtracks. Yields the decisions so far, as domains, and what propagation made of them.

    With `weighs`, failures add to the weights, which adaptive algorithms go by.
    """
    rng = random.Random(seed)
    solver = new_solver(instance, settings)
    store = solver.network.store

    def current() -> Domains:
        return dict(zip(instance.variables, map(set, solver.domains()), strict=True))

    decided = declared(instance)
    consistent = solver.propagate()
    yield decided, current() if consistent else None
    stack: list[tuple[int, Domains]] = []
    for _ in range(steps if consistent else 0):
        unfixed = [x for x in instance.constrained() if store.size(x) > 1] if consistent else []
        if stack and (not unfixed or rng.random() < 0.25):
            depth = rng.randrange(len(stack))
            mark, decided = stack[depth]
            del stack[depth:]
            store.undo(mark)
            consistent = True
        elif unfixed:
            x = rng.choice(unfixed)
            value = rng.choice(list(store.current(x)))
            stack.append((store.mark(), decided))
            if rng.random() < 0.4:
                store.assign(x, value)
                decided = decided | {x: {value}}
            else:
                store.remove(x, value, value)
                decided = decided | {x: decided[x] - {value}}
            consistent = solver.network.engine.propagate()
            if weighs and not consistent:
                store.weigh_failure()
            yield decided, current() if consistent else None
