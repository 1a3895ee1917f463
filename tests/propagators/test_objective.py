"""Branch and bound on each kind of objective, against the best cost by brute force."""

from itertools import pairwise, product

import pytest

from cspbench.model.expressions import OPERATORS, Call
from cspbench.model.instance import Instance
from cspbench.model.objective import OBJECTIVE_KINDS, Objective
from cspbench.solver.settings import Settings
from cspbench.verification.driving import enumerate_solutions, new_solver
from tests.propagators.checking import FLAVOURS, SEEDS, Draw
from tests.propagators.test_intension import LINEAR, random_expression


def drawn(kind, minimize, flavour, seed):
    draw = Draw(seed, flavour)
    terms = draw.terms(draw.rng.randint(1, 3))
    if kind == "expression":
        terms = [random_expression(draw.rng, terms, 2, LINEAR if flavour == "large" else OPERATORS)]
    draw.instance.objective = Objective(minimize, kind, terms, excepted=(0, 2)[: seed % 3] if kind == "nValues" else ())
    rows = [row for row in product(*draw.values.values()) if draw.instance.violation(row) is None]
    return draw.instance, rows


def costs_found(instance):
    """Each solution's cost, and the search."""
    costs = []

    def on_solution(solution):
        assert instance.violation(solution.values) is None
        assert solution.cost == instance.objective.cost(solution.values)
        costs.append(solution.cost)

    solver = new_solver(instance, Settings(), on_solution)
    if solver.propagate():
        solver.search.run()
    return costs, solver.search


@pytest.mark.parametrize("minimize", [True, False], ids=["minimize", "maximize"])
@pytest.mark.parametrize("kind", OBJECTIVE_KINDS)
def test_costs_improve_strictly_up_to_the_optimum(kind, minimize):
    for flavour, seed in product(FLAVOURS, range(SEEDS // 2)):
        instance, rows = drawn(kind, minimize, flavour, seed)
        costs, _ = costs_found(instance)
        assert costs[-1:] == sorted(map(instance.objective.cost, rows), reverse=minimize)[-1:], (flavour, seed)
        assert all(later < earlier if minimize else later > earlier for earlier, later in pairwise(costs))
        assert enumerate_solutions(instance, Settings(all=True))[1].solutions == len(rows), (flavour, seed)


@pytest.mark.parametrize("kind", sorted(set(OBJECTIVE_KINDS) - {"expression"}))
def test_the_bound_prunes(kind):
    instance = Instance()
    instance.objective = Objective(True, kind, [instance.add_variable(f"x{i}", range(1, 6)) for i in range(8)])
    costs, search = costs_found(instance)
    assert len(costs) == 1
    assert search.nodes == 16


def test_under_learning_a_repeated_subterm_gets_a_variable_and_so_gac():
    instance = Instance()
    x, y = instance.add_variable("x", range(104)), instance.add_variable("y", range(104))
    distance = Call("dist", (x, y))
    instance.objective = Objective(True, "maximum", [Call("min", (distance, Call("sub", (104, distance))))])
    solver = new_solver(instance, Settings(learning=True), print)
    store = solver.network.store
    assert store.assign(x, 0) and store.remove(solver.bound.variables[0], 3, 104) and solver.propagate()
    assert list(store.current(y)) == [0, 1, 2, 102, 103]
