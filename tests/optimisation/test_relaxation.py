"""The linear relaxation loses no solution, and is as tight as it should be."""

import random
from itertools import product

import pytest
from scipy.optimize import linear_sum_assignment

import cspbench
from cspbench.model.conditions import Condition
from cspbench.model.constraints import Intension
from cspbench.model.counting import Sum
from cspbench.model.expressions import OPERATORS
from cspbench.model.instance import Instance
from cspbench.model.objective import Objective
from cspbench.solver.relaxation import expressions
from cspbench.solver.relaxation.bounding import Relaxation
from cspbench.solver.relaxation.refuting import refutes
from cspbench.solver.settings import Settings
from cspbench.verification import kinds
from cspbench.verification.auditing import audited
from cspbench.verification.driving import new_solver
from cspbench.xcsp.reader import parse_instance
from tests.optimisation import models
from tests.propagators.test_intension import random_expression

RELAXING = Settings(relaxation=True, restarts="luby", restart_base=1)


def relaxed(instance):
    """The solver after the relaxation has tightened its root, the bound before that, and whether the root stands."""
    solver = new_solver(instance, RELAXING, print)
    if not solver.propagate():
        return solver, None, False
    (cost,), store = solver.bound.variables, solver.network.store
    before = store.bounds(cost)
    return solver, before, Relaxation(solver.network, instance, cost).tighten()


def check_keeps(instance, solutions):
    """Each solution must survive at its own cost. True if the bound has moved."""
    solver, before, stands = relaxed(instance)
    assert stands or not solutions
    store = solver.network.store
    for values in (
        solutions[:: 1 + len(solutions) // 60]
        + sorted(solutions, key=instance.objective.cost)[:: len(solutions) - 1 or 1]
    ):
        root, cost = store.mark(), instance.objective.cost(values)
        assert all(store.assign(x, value) for x, value in zip(instance.variables, values, strict=True))
        assert store.assign(solver.bound.variables[0], cost)
        assert solver.network.engine.propagate()
        store.undo(root)
    return stands and store.bounds(solver.bound.variables[0]) != before


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("most_combinations", [1, 64])
@pytest.mark.parametrize("kind", kinds.MAKERS)
def test_no_solution_is_lost_on_any_kind(kind, most_combinations, monkeypatch):
    monkeypatch.setattr(expressions, "MOST_COMBINATIONS", most_combinations)
    for seed in range(6):
        check_keeps(*models.with_objective(seed, kind, goal=("sum", "sum", "maximum", "minimum")[seed // 2 % 4]))


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("limit", [1, 64])
def test_no_solution_is_lost_on_any_expression(limit, monkeypatch):
    monkeypatch.setattr(expressions, "MOST_COMBINATIONS", limit)
    monkeypatch.setattr(expressions, "MOST_VALUES", limit)
    moved = 0
    for seed in range(250):
        rng, instance = random.Random(seed), Instance()
        variables = [instance.add_variable(f"x{i}", rng.sample(range(-3, 4), rng.randint(2, 4))) for i in range(4)]
        operators = [each for each in OPERATORS if each != "pow"]
        instance.constraints += [Intension.of(random_expression(rng, variables, 2, operators)) for _ in range(2)]
        instance.objective = Objective(
            seed % 2 == 0, "sum", [random_expression(rng, variables, 1, operators), *variables]
        )
        moved += check_keeps(instance, models.solutions_of(instance))
    assert moved > 10


def test_the_bound_of_an_assignment_problem_is_its_optimum():
    instance, costs = models.assignment(25)
    best = sum(costs[i][j] for i, j in zip(*linear_sum_assignment(costs), strict=True))
    solver, before, _ = relaxed(instance)
    assert before[0] < best == solver.network.store.bounds(solver.bound.variables[0])[0]
    record = cspbench.solve(instance, config="best", node_limit=3_000_000)
    assert (record.status, record.objective) == ("OPTIMUM", best)


@pytest.mark.usefixtures("eager")
@pytest.mark.filterwarnings("ignore:`all` counts")
@pytest.mark.parametrize("model", ["knapsack", "assignment"])
def test_its_reasons_are_sound(model):
    settings = RELAXING.updated({"learning": True, "optimisation": "linear"})
    posted = 0
    for seed in range(8):
        instance = models.knapsack(9, seed) if model == "knapsack" else models.assignment(5, seed)[0]
        solutions, found = [list(each.values()) for each in cspbench.solutions(instance)], []
        solver, _ = audited(instance, settings, solutions, found.append)
        assert instance.objective.cost(found[-1]) == models.optimum(instance, solutions)
        posted += any(type(each).__name__ == "Losses" for each in solver.network.engine.propagators)
    assert posted >= 4


def pigeons(count, holes, row, objective=""):
    rows = [row.format(list=f"x[{i}][]", terms=",".join(f"x[{i}][{j}]" for j in range(holes))) for i in range(count)]
    rows += [f"<sum><list>x[][{j}]</list><condition>(le,1)</condition></sum>" for j in range(holes)]
    variables = f'<variables><array id="x" size="[{count}][{holes}]">0 1</array></variables>'
    goal = objective and f"<objectives>{objective}</objectives>"
    head = f'<instance format="XCSP3" type="{"COP" if goal else "CSP"}">'
    return parse_instance(f"{head}{variables}<constraints>{''.join(rows)}</constraints>{goal}</instance>".encode())


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("objective", ["", '<minimize type="sum">x[0][]</minimize>'], ids=["CSP", "COP"])
@pytest.mark.parametrize(
    "row",
    [
        "<sum><list>{list}</list><condition>(eq,1)</condition></sum>",
        "<count><list>{list}</list><values>1</values><condition>(ge,1)</condition></count>",
        "<intension>gt(add({terms}),0)</intension>",
        "<intension>or({terms})</intension>",
    ],
    ids=["sum", "count", "add", "or"],
)
def test_counting_refutes_one_pigeon_too_many(row, objective):
    settings = {"relaxation": True, "restarts": "luby", "node_limit": 5000}
    assert cspbench.solve(pigeons(14, 13, row, objective), **settings).status == "UNSAT"
    solver = new_solver(fitting := pigeons(13, 13, row), RELAXING)
    assert solver.propagate()
    assert not refutes(solver.network, fitting, lambda: None)


@pytest.mark.usefixtures("eager")
def test_only_a_system_without_a_solution_is_refuted():
    refuted = 0
    for seed in range(150):
        rng, instance = random.Random(seed), Instance()
        variables = [instance.add_variable(f"x{i}", range(-1, 3)) for i in range(5)]
        for _ in range(5):
            condition = Condition(rng.choice(["le", "ge", "eq", "lt"]), rng.randint(-3, 3))
            instance.add(Sum(rng.sample(variables, 4), rng.choices([-2, -1, 1, 2], k=4), condition))
        solver = new_solver(instance, RELAXING)
        if solver.propagate() and refutes(solver.network, instance, lambda: None):
            refuted += 1
            assert all(map(instance.violation, product(range(-1, 3), repeat=5))), seed
    assert refuted > 5
