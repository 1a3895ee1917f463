"""Local search: its graph against the constraints' plain meaning, and its place in the portfolio."""

import random
from itertools import combinations, product

import pytest

import cspbench
from cspbench.model.comparison import AllDifferent, AllDifferentMatrix, Instantiation, Lex
from cspbench.model.conditions import Condition
from cspbench.model.connection import ChannelValue, Circuit, Element, ElementMatrix, Maximum
from cspbench.model.constraints import Intension, Label, Membership
from cspbench.model.counting import Count, Sum
from cspbench.model.decomposition import decomposition
from cspbench.model.expressions import OPERATORS, Call, evaluate
from cspbench.model.instance import Instance
from cspbench.model.objective import Objective
from cspbench.model.variables import Domain
from cspbench.solver.relaxation.program import TooLargeError
from cspbench.solver.search.local.definitions import defined_by
from cspbench.solver.search.local.violations import Violations
from cspbench.solver.search.local.walk import Walk
from cspbench.solver.search.portfolio.breakers import MOST_UNRESTORED
from cspbench.solver.search.portfolio.local_member import LocalMember
from cspbench.solver.settings import Settings
from cspbench.verification import kinds, networks
from cspbench.verification.driving import new_solver
from cspbench.xcsp.limits import MAX_DEPTH
from tests.optimisation.models import optimum, with_objective

LOCAL = {"learning": True, "plain_turns": True, "restarts": "luby", "restart_base": 1, "local_search": True}
ARITIES = {
    **dict.fromkeys(["neg", "abs", "sqr", "not"], (1,)),
    **dict.fromkeys(["sub", "div", "mod", "pow", "dist", "lt", "le", "gt", "ge", "imp"], (2,)),
    "if": (3,),
}


def with_variables(count, values):
    instance = Instance()
    return instance, [instance.add_variable(f"x{i}", values) for i in range(count)]


def expression(rng, variables, depth):
    if not depth or rng.random() < 0.15:
        return rng.choice([*variables, *variables, rng.randint(-2, 3)])
    name = rng.choice(OPERATORS)
    operands = [expression(rng, variables, depth - 1) for _ in range(rng.choice(ARITIES.get(name, (2, 2, 3))))]
    if name == "pow" or (name in ("div", "mod") and rng.random() < 0.8):
        operands[1] = rng.randint(1, 3)
    return Call(name, tuple(operands))


def of_expressions(seed):
    """The last variable is often defined, and has a hole."""
    rng = random.Random(seed)
    instance, x = with_variables(3, range(-2, 3))
    y = instance.add_variable("y", [-1, 0, 1, 3])
    instance.add(Intension.of(Call("eq", (expression(rng, x, 2), y)[:: rng.choice([1, -1])])))
    instance.add(Intension.of(Call("or", (expression(rng, [*x, y], 3), Call("eq", (x[0], y))))))
    return instance


def of_other_kinds(seed):
    rng = random.Random(seed)
    instance, x = with_variables(6, range(3))
    condition = Condition(rng.choice(["eq", "eq", "le"]), x[5])
    others = [
        AllDifferentMatrix([x[:2], x[2:4]], [0] * (seed % 2)),
        ElementMatrix([[x[0], 2], [1, x[1]]], x[2], x[3], condition, seed % 2),
        Element([2, x[0], 0], x[4], condition, seed % 2),
        Element(x[:3], None, condition),
        Element(x[:3], x[3], condition, rank="first"),
        ChannelValue(x[:3], x[4], seed % 2),
        Instantiation([Call("add", (x[0], x[1]))], [2]),
        Membership(x[2], Domain.of([0, 2]), positive=seed % 3 > 0),
        Lex([x[:2], x[2:4]], "le", matrix=True),
        Count(x[:4], [1], condition),
        Maximum(x[:3], condition),
        Sum(x[:3], [1, -2, 1], condition),
    ]
    instance.constraints += rng.sample(others, 2)
    return instance


FAMILIES = {
    **{kind: lambda seed, kind=kind: kinds.around(seed, kind, seed % 2 == 0, None) for kind in kinds.MAKERS},
    "expressions": of_expressions,
    "other kinds": of_other_kinds,
    "tables": networks.odd,
}


def walk_on(instance, seed=0):
    """None if propagation refutes it."""
    solver = new_solver(instance, Settings())
    if not solver.propagate():
        return None
    store = solver.network.store
    violations = Violations(instance, store)
    list(violations.build())
    return violations, Walk(store, violations.graph.nodes, violations.nodes, seed)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_decomposition_means_what_its_constraint_does(family):
    for instance in map(FAMILIES[family], range(12)):
        rng = random.Random(0)
        rows = [[rng.choice(list(x.domain)) for x in instance.variables] for _ in range(60)]
        for constraint in instance.constraints:
            if (expressions := decomposition(constraint)) is not None:
                expressions = list(expressions)
                assert all(all(evaluate(each, row) for each in expressions) == constraint.holds(row) for row in rows)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_graph_is_violated_just_where_the_instance_is_and_the_walk_ends_at_a_solution(family):
    compared = solved = 0
    for seed in range(150 if family in ("expressions", "other kinds") else 24):
        instance = FAMILIES[family](seed)
        if not (started := walk_on(instance, seed)):
            continue
        violations, walk = started
        for _ in range(25):
            walk.scatter()
            walk.run(seed % 3 * 200)
            values = walk.values()
            row = violations.solution(values)
            is_violated = any(values[node] for node in violations.nodes)
            # A defined variable that leaves its domain is shown at the nearer end, which may happen to be a solution.
            if is_violated and not instance.violation(row):
                assert any(defined_by(each, instance.variables) for each in instance.constraints if each.scope)
            assert is_violated or not instance.violation(row), (seed, row)
            compared += 1
        has_solution = cspbench.solve(instance).status == "SAT"
        assert has_solution == any(walk.scatter() or walk.run(20_000) for _ in range(20)), seed
        solved += has_solution
    assert compared and solved


def test_only_the_last_variable_of_an_equation_is_defined_by_it():
    instance, (a, b, c, d) = with_variables(4, range(5))
    first = Sum([a, b], [3, 1], Condition("eq", 4))
    doubled = Sum([a, c], [1, 2], Condition("eq", 4))
    own_index = Element([a, b], d, Condition("eq", d))
    later = Intension.of(Call("eq", (Call("mul", (a, b)), Call("sub", (1, c)))))
    assert [defined_by(each, instance.variables) for each in (first, doubled, own_index, later)] == [b, None, None, c]


def test_a_large_constraint_without_a_formula_leaves_the_run_to_the_other_searches(eager):
    instance, x = with_variables(9, range(9))
    instance.constraints += [Circuit(x), Sum(x[:4], [7, 5, 3, 2], Condition("eq", 61))]
    with pytest.raises(TooLargeError):
        walk_on(instance)
    assert cspbench.solve(instance, **LOCAL).status == "SAT"


def test_the_deepest_expression_that_a_file_may_have_does_no_harm(eager):
    instance, x = with_variables(9, range(9))
    deep = x[0]
    for level in range(MAX_DEPTH - 1):
        deep = Call("in", (deep, 0, 1)) if level % 2 else Call("imp", (deep, x[level % 9]))
    instance.constraints += [Intension.of(deep), AllDifferent(x), Sum(x[:4], [7, 5, 3, 2], Condition("eq", 119))]
    assert cspbench.solve(instance, **LOCAL, symmetries=True).status == cspbench.solve(instance).status


@pytest.mark.parametrize("by_position", [False, True])
def test_stretches_of_a_permutation_are_reversed_to_find_a_path(by_position):
    """Through all cells of a board, by steps to a side. The variables are the steps' cells, or the cells' steps."""
    cells = list(product(range(9), repeat=2))
    steps = [
        (i, j)
        for (i, one), (j, other) in product(enumerate(cells), repeat=2)
        if abs(one[0] - other[0]) + abs(one[1] - other[1]) == 1
    ]
    instance, x = with_variables(len(cells), range(len(cells)))
    instance.add(AllDifferent(x))
    for i, variable in enumerate(x):
        if by_position and i:
            instance.add_table([x[i - 1], variable], steps)
        elif not by_position:
            follows = [Call("eq", (x[j], Call("add", (variable, 1)))) for k, j in steps if k == i]
            instance.add(Count([Call("eq", (variable, len(x) - 1)), *follows], [1], Condition("ge", 1)))
    violations, walk = walk_on(instance)
    walk.scatter()
    assert walk.run(300_000_000)
    assert not instance.violation(violations.solution(walk.values()))


def code(words, length, distance, breaker):
    instance, x = with_variables(words * length, range(5))
    rows = [x[start : start + length] for start in range(0, len(x), length)]
    for one, other in combinations(rows, 2):
        differences = [Call("ne", pair) for pair in zip(one, other, strict=True)]
        instance.add(Sum(differences, [1] * length, Condition("ge", distance)))
    instance.add(Lex(rows, "le", label=Label(classes=("symmetry-breaking",) * breaker)))
    return instance, rows


def test_it_finds_a_code_that_complete_search_does_not_and_sorts_its_words():
    instance, _ = code(16, 10, 8, breaker=True)
    settings = LOCAL | {"restart_base": 50, "node_limit": 60_000}
    assert cspbench.solve(instance, **settings).status == "SAT"
    assert cspbench.solve(instance, **settings | {"local_search": False}).status == "NODELIMIT"


@pytest.fixture
def completed(monkeypatch):
    """For each solution of local search, whether it has led to one of the instance."""
    outcomes, complete = [], LocalMember._complete
    monkeypatch.setattr(LocalMember, "_complete", lambda *given: outcomes.append(complete(*given)) or outcomes[-1])
    return outcomes


def test_a_file_that_is_wrong_about_its_symmetry_still_gets_its_answer(eager, completed):
    instance, rows = code(12, 6, 5, breaker=True)
    first_letters = [row[0] for row in rows]
    instance.add(Count(first_letters[6:], [0], Condition("ge", 1)))
    assert cspbench.solve(instance, **LOCAL, node_limit=3000).status in ("UNSAT", "NODELIMIT")
    assert 0 < len(completed) <= MOST_UNRESTORED
    assert not any(completed)


@pytest.mark.parametrize("kind", ["sum", "element", "allDifferent", "cardinality"])
def test_it_changes_no_optimum(eager, kind):
    for seed in range(12):
        instance, solutions = with_objective(seed, kind)
        assert cspbench.solve(instance, **LOCAL).objective == optimum(instance, solutions)


def test_search_goes_on_from_its_solution_to_the_optimum(eager, completed):
    instance, rows = code(14, 10, 8, breaker=True)
    instance.objective = Objective(True, "sum", rows[0][:1])
    record = cspbench.solve(instance, **LOCAL)
    assert (record.status, record.objective, completed) == ("OPTIMUM", 0, [True])
