"""Symmetries that are found, against the solutions that brute force lists; and search that refutes their images."""

import random
from itertools import combinations, pairwise, product

import pytest

import cspbench
from cspbench.model.comparison import AllDifferent, Precedence
from cspbench.model.conditions import Condition
from cspbench.model.constraints import Intension
from cspbench.model.counting import Count, Sum
from cspbench.model.expressions import Call
from cspbench.model.instance import Instance
from cspbench.model.objective import Objective
from cspbench.solver.symmetry import encoding
from cspbench.solver.symmetry.group import symmetries_of
from cspbench.verification import kinds
from tests.optimisation.models import optimum, solutions_of

SYMMETRIES = {"learning": True, "plain_turns": True, "restarts": "luby", "restart_base": 1, "symmetries": True}


def found_in(instance, budget=10**10):
    return symmetries_of(instance, budget, lambda work: None)


def with_variables(count, values):
    instance = Instance()
    return instance, [instance.add_variable(f"x{i}", values) for i in range(count)]


def queens(size):
    instance, x = with_variables(size, range(size))
    instance.add(AllDifferent(x))
    for i, j in combinations(range(size), 2):
        instance.add(Intension.of(Call("ne", (Call("dist", (x[i], x[j])), j - i))))
    return instance


def autocorrelation(size):
    instance, x = with_variables(size, [-1, 1])
    sums = [instance.add_variable(f"c{k}", range(k - size, size - k + 1, 2)) for k in range(1, size)]
    for k, total in enumerate(sums, 1):
        products = [Call("mul", pair) for pair in zip(x, x[k:], strict=False)]
        instance.add(Sum(products, [1] * len(products), Condition("eq", total)))
    instance.objective = Objective(True, "sum", [Call("sqr", (total,)) for total in sums])
    return instance


def independent_set(side, weight_of_a_corner=1):
    """No two of a board's cells that a knight's move apart."""
    instance, x = with_variables(side * side, range(2))
    for (i, a), (j, b) in combinations(enumerate(product(range(side), repeat=2)), 2):
        if abs((a[0] - b[0]) * (a[1] - b[1])) == 2:
            instance.add(Sum([x[i], x[j]], [1, 1], Condition("le", 1)))
    instance.objective = Objective(False, "sum", [Call("mul", (weight_of_a_corner, x[0])), *x[1:]])
    return instance


def colouring(size, colours):
    instance, x = with_variables(size, range(colours))
    instance.constraints += [Intension.of(Call("ne", pair)) for pair in pairwise([*x, x[0]])]
    return instance


def on_a_ring(seed):
    """Random constraints in each rotation of a ring, so with symmetries; and sometimes one more that may break them."""
    rng = random.Random(seed)
    instance, x = with_variables(6, rng.choice([range(2), range(3), [-1, 1], [-1, 0, 1]]))
    for _ in range(rng.randint(1, 2)):
        made = kinds.MAKERS[rng.choice([*kinds.MAKERS, *["sum", "count", "allDifferent"] * 8])]
        constraint = made(kinds._Draw(rng, x, is_plain=False))
        if constraint.scope and (constraint.kind != "clause" or x[0].domain == x[0].domain.of([0, 1])):
            turns = range(6 if rng.random() < 0.8 else 1)
            instance.constraints += [constraint.mapped(lambda y, k=k: x[(y.index + k) % 6]) for k in turns]
    terms = [Call(rng.choice(["dist", "mul", "lt"]), (x[0], x[rng.randint(1, 3)])), x[0]][seed % 3 == 0]
    whole = Objective(seed % 2 == 0, rng.choice(["sum", "sum", "maximum", "nValues", "lex"]), [terms])
    rotated = [whole.mapped(lambda y, k=k: x[(y.index + k) % 6]).terms[0] for k in range(6)]
    instance.objective = Objective(whole.minimize, whole.kind, rotated)
    return instance


def image_of(row, symmetries, element):
    image = list(row)
    for (x, value), place in zip(symmetries.literals, element, strict=True):
        if row[x.index] == value:
            y, image[y.index] = symmetries.literals[place]
    return image


@pytest.mark.parametrize(
    ("instance", "order"),
    [
        (queens(7), 4),
        (autocorrelation(9), 8),
        (independent_set(5), 8),
        (independent_set(5, weight_of_a_corner=2), 2),
        (colouring(5, 3), 10 * 6),
    ],
)
def test_the_whole_group_is_found(instance, order):
    assert len(found_in(instance).elements(1000)) + 1 == order


@pytest.mark.parametrize("most_combinations", [1024, 9, 3])
def test_each_maps_a_solution_to_one_of_the_same_cost(monkeypatch, most_combinations):
    """With fewer combinations allowed, constraints become sums, and then terms are pinned."""
    monkeypatch.setattr(encoding, "_MOST_COMBINATIONS", most_combinations)
    mapped = 0
    for seed in range(120):
        instance = on_a_ring(seed)
        symmetries = found_in(instance)
        solutions = solutions_of(instance) if symmetries.generators else []
        for row, generator in product(solutions, symmetries.generators):
            image = image_of(row, symmetries, generator)
            assert image in solutions, seed
            assert instance.objective.cost(image) == instance.objective.cost(row), seed
        mapped += bool(solutions)
    assert mapped >= 5


def test_a_large_constraint_of_another_kind_keeps_its_variables_in_place():
    instance = colouring(8, 4)
    assert found_in(instance).generators
    instance.add(Precedence(instance.variables, range(4)))
    assert not found_in(instance).generators


def test_it_stays_within_its_budget_and_keeps_what_it_has_found():
    instance, spent = colouring(12, 8), []
    whole = symmetries_of(instance, 10**10, spent.append)
    budget, spent = sum(spent) * 3 // 4, []
    assert 0 < len(symmetries_of(instance, budget, spent.append).generators) < len(whole.generators)
    assert sum(spent) <= budget


def test_they_change_no_optimum(eager):
    for instance in map(on_a_ring, range(120)):
        assert cspbench.solve(instance, **SYMMETRIES).objective == optimum(instance, solutions_of(instance))


@pytest.mark.parametrize("seed", range(8))
def test_they_lose_no_solution_of_an_instance_with_few(eager, seed):
    instance = autocorrelation(11 + seed % 4)
    with_them = cspbench.solve(instance, **SYMMETRIES, val_order="random", seed=seed)
    assert with_them.objective == {11: 5, 12: 10, 13: 6, 14: 19}[11 + seed % 4]


def test_they_shorten_a_proof(eager):
    instance, settings = autocorrelation(17), SYMMETRIES | {"adaptive_turns": True}
    with_them, without = (cspbench.solve(instance, **settings | {"symmetries": each}) for each in (True, False))
    assert with_them.objective == without.objective == 32
    assert with_them.nodes < 0.7 * without.nodes


def test_a_sum_that_holds_the_objective_passes_its_bound_on():
    instance, x = with_variables(40, range(2))
    instance.add(Sum(x, [2] * 20 + [-1] * 20, Condition("eq", 0)))
    instance.add(Count(x[20:], [1], Condition("le", 20)))
    instance.objective = Objective(False, "sum", x[:20])
    record = cspbench.solve(instance, learning=True, node_limit=300)
    assert (record.status, record.objective) == ("OPTIMUM", 10)


def test_that_changes_no_optimum():
    for seed in range(200):
        rng = random.Random(seed)
        instance, x = with_variables(5, range(-1, 2))
        weights, factor = [rng.choice([-2, 1, 3]) for _ in range(3)], rng.choice([-2, -1, 1, 2])
        own = [factor * weight + (rng.random() < 0.1) for weight in weights]
        condition = Condition(rng.choice(["eq", "le", "lt", "ge", "gt", "ne"]), rng.choice([x[0], x[4], -3, 0, 2]))
        instance.add(Sum([*x[:4], 1], [*own, rng.choice([-3, 2]), rng.randint(-2, 2)], condition))
        terms = [*[Call("mul", pair) for pair in zip(weights, x, strict=False)], rng.randint(-5, 5)]
        instance.objective = Objective(seed % 2 == 0, "sum", terms)
        assert cspbench.solve(instance, learning=True).objective == optimum(instance, solutions_of(instance)), seed
