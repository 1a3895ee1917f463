"""Domains of one word, of several, and wide, against Python sets."""

import random

import pytest

from cspbench.model.variables import MAX_VALUE, Domain, Variable
from cspbench.solver.core.engine import Engine
from cspbench.solver.core.store import Store


def new_store(domain, listed):
    store = Store([domain], [listed], 0, lambda: None, lambda size, what: None)
    engine = Engine(store)
    engine.start()
    return store, engine, Variable(0, "x", domain)


@pytest.mark.parametrize(
    ("count", "listed"), [(1, True), (40, True), (64, True), (65, True), (200, True), (200, False)]
)
@pytest.mark.parametrize("seed", range(6))
def test_removals_and_backtracks(count, listed, seed):
    rng = random.Random(seed)
    values = set(rng.sample(range(-count, count), count) if seed % 2 else range(-5, count - 5))
    store, engine, x = new_store(Domain.of(values), listed)
    stack = []
    for _ in range(150):
        if stack and rng.random() < 0.2:
            depth = rng.randrange(len(stack))
            mark, values = stack[depth]
            del stack[depth:]
            store.undo(mark)
        stack.append((store.mark(), values))
        low = rng.randint(-count - 8, count + 8)
        high = low + rng.choice([0, 0, 0, 1, 3, count // 2])
        if rng.random() < 0.05:
            left, done = values & {low}, store.assign(x, low)
            if not done:
                store.undo(stack[-1][0])
        else:
            left, done = values - set(range(low, high + 1)), store.remove(x, low, high)
        assert done == bool(left)
        values = left or values
        engine.propagate()
        assert (set(store.current(x)), store.size(x), store.has(x, low)) == (values, len(values), low in values)


def test_many_wide_domains_are_read_in_turn_across_backtracks():
    """Several of them share a finger into their gaps."""
    rng, whole = random.Random(0), Domain([(0, 299)])
    store = Store([whole] * 20, [False] * 20, 0, lambda: None, lambda size, what: None)
    variables = [Variable(k, f"x{k}", whole) for k in (0, 8, 16, 1)]
    lost, stack = frozenset(), []
    for _ in range(3000):
        x, value = rng.choice(variables), rng.randrange(1, 299)
        if stack and rng.random() < 0.05:
            mark, lost = stack[depth := rng.randrange(max(len(stack) - 8, 0), len(stack))]
            del stack[depth:]
            store.undo(mark)
        elif rng.random() < 0.3:
            stack.append((store.mark(), lost))
            lost |= {(x, value)}
            assert store.remove(x, value, value)
        assert all(store.has(x, each) == ((x, each) not in lost) for each in range(value, min(value + 5, 300)))


def test_the_widest_domain():
    store, _, x = new_store(Domain([(-MAX_VALUE, MAX_VALUE)]), listed=False)
    assert store.remove(x, -3, 3)
    assert store.remove(x, MAX_VALUE, MAX_VALUE)
    assert store.current(x).ranges == ((-MAX_VALUE, -4), (4, MAX_VALUE - 1))
    assert store.size(x) == 2 * MAX_VALUE - 7
