"""Seeded instances with an objective, and their solutions by brute force."""

import random
from itertools import product

from cspbench.model.comparison import AllDifferent
from cspbench.model.conditions import Condition
from cspbench.model.connection import Element
from cspbench.model.counting import Sum
from cspbench.model.expressions import Call
from cspbench.model.instance import Instance
from cspbench.model.objective import OBJECTIVE_KINDS, Objective
from cspbench.verification.auditing import all_solutions
from tests.learning.models import mixed


def with_objective(seed, kind, layout="word", goal=None):
    instance, twin = mixed(seed, kind, layout)
    rng = random.Random(f"objective {seed} {kind}")
    goal = goal or rng.choice([each for each in OBJECTIVE_KINDS if each not in ("expression", "product")])
    terms = [Call("mul", (rng.choice([-7, -3, 2, 5, 9]), x)) for x in instance.variables]
    instance.objective = Objective(seed % 2 == 0, goal, terms)
    return instance, all_solutions(twin)


def optimum(instance, solutions):
    return (min if instance.objective.minimize else max)(map(instance.objective.cost, solutions), default=None)


def assignment(size, seed=0):
    """Its relaxation has a whole solution. Also the costs, a row for each worker."""
    rng, instance = random.Random(seed), Instance()
    costs = [[rng.randrange(100) for _ in range(size)] for _ in range(size)]
    tasks = [instance.add_variable(f"task[{i}]", range(size)) for i in range(size)]
    paid = [instance.add_variable(f"paid[{i}]", row) for i, row in enumerate(costs)]
    instance.constraints.append(AllDifferent(tasks))
    instance.constraints += [Element(row, x, Condition("eq", y)) for row, x, y in zip(costs, tasks, paid, strict=True)]
    instance.objective = Objective(True, "sum", paid)
    return instance, costs


def knapsack(size, seed=0):
    rng, instance = random.Random(seed), Instance()
    taken = [instance.add_variable(f"x[{i}]", range(2)) for i in range(size)]
    for _ in range(3):
        weights = [rng.randint(1, 50) for _ in taken]
        instance.constraints.append(Sum(taken, weights, Condition("le", sum(weights) // 2)))
    instance.objective = Objective(False, "sum", [Call("mul", (rng.randint(1, 50), x)) for x in taken])
    return instance


def solutions_of(instance):
    return [list(row) for row in product(*[x.domain for x in instance.variables]) if not instance.violation(row)]
