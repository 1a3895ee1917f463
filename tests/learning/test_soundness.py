"""Every explanation and nogood against brute force. tests/propagators does the same for each constraint alone."""

import random
from collections import Counter
from contextlib import suppress
from functools import cache

import pytest

from cspbench.config.selectors import selector
from cspbench.errors import LimitReached
from cspbench.model.constraints import Intension
from cspbench.model.expressions import Call
from cspbench.model.objective import OBJECTIVE_KINDS, Objective
from cspbench.model.variables import Domain
from cspbench.solver.learning import deletion
from cspbench.solver.registry import choose
from cspbench.solver.search.portfolio import time_slices
from cspbench.solver.settings import Group, Settings
from cspbench.verification import kinds, networks
from cspbench.verification.auditing import Auditor, UnsoundError, all_solutions, audited
from cspbench.verification.driving import enumerate_solutions, new_solver
from tests.harness.test_algorithms import EVERY
from tests.learning import models
from tests.shared import EFFORT
from tests.strong.test_shared_queue import cut

SEEDS = range(3 * EFFORT)
SEARCHES = [
    {},
    {"var_order": "activity", "restarts": "luby", "restart_base": 1, "phase_saving": True, "solution_saving": True},
    {"var_order": "rotate", "val_order": "rotate", "restarts": "geometric", "restart_base": 2, "cliques": True},
    {"var_order": "lex", "val_order": "random"},
]


@pytest.fixture(autouse=True)
def often(monkeypatch):
    """Small instances too must see deletions and changes of turn."""
    monkeypatch.setattr(deletion, "_FIRST_LIMIT", 4)
    monkeypatch.setattr(deletion, "_STEP", 1)
    monkeypatch.setattr(time_slices, "_SHORTEST_SLICE", 1)


def learning(seed, **stated):
    return Settings(learning=True, seed=seed).updated(SEARCHES[seed % len(SEARCHES)] | stated)


def check_count(instance, settings, solutions):
    found = []
    solver, auditor = audited(instance, settings.updated({"all": True}), solutions, found.append)
    columns = [x.index for x in instance.constrained()]
    assert sorted([row[i] for i in columns] for row in found) == sorted([row[i] for i in columns] for row in solutions)
    return solver, auditor


def check_optimum(instance, settings, solutions):
    found = []
    solver, auditor = audited(instance, settings, solutions, found.append)
    assert all(instance.violation(row) is None for row in found)
    costs = sorted(map(instance.objective.cost, solutions), reverse=instance.objective.minimize)
    assert [instance.objective.cost(row) for row in found[-1:]] == costs[-1:]
    return solver, auditor


@pytest.mark.parametrize("layout", models.LAYOUTS)
@pytest.mark.parametrize("kind", kinds.MAKERS)
def test_models_of_every_kind(kind, layout):
    for seed in SEEDS:
        instance, small = models.mixed(seed, kind, layout)
        solutions = all_solutions(small)
        if len(solutions) < 300:
            check_count(instance, learning(seed), solutions)
        rng = random.Random(f"{kind} {layout} {seed}")
        objective = rng.choice(sorted(set(OBJECTIVE_KINDS) - {"expression"}))
        instance.objective = Objective(rng.random() < 0.5, objective, rng.sample(instance.variables, 4))
        settings = learning(seed + 1)
        takes_turns = settings.restarts != "none" and seed % 2 == 1
        check_optimum(instance, settings.updated({"plain_turns": takes_turns}), solutions)


@cache
def with_few_solutions(seed):
    odd = (networks.odd, networks.multiword, networks.critical)[seed % 3](seed)
    solved = [(each, all_solutions(each)) for each in (models.tight(seed, 2), models.tight(seed, 3), odd)]
    return [(instance, solutions) for instance, solutions in solved if len(solutions) < 300]


@pytest.mark.parametrize("text", EVERY)
def test_every_consistency(text):
    for seed in SEEDS:
        for instance, solutions in with_few_solutions(seed):
            check_count(instance, learning(seed, consistency=text), solutions)


@pytest.mark.parametrize(
    "text", ["sac", "sac1", "nsac", "poac", "scdc", "singleton:of=rpc", "constructive-or", "ac3rm"]
)
def test_consistencies_on_constraints_with_auxiliary_variables(text):
    for seed in SEEDS:
        for kind in ("regular", "count", "sum", "element", "cumulative"):
            instance, small = models.mixed(3 * seed, kind, "word")
            if len(solutions := all_solutions(small)) < 300:
                check_count(instance, learning(seed, consistency=text), solutions)


@pytest.mark.parametrize("rule", ["depth:min=2", "every:n=2", "prepeak:after=1", "bandit", "trials"])
@pytest.mark.parametrize("text", ["maxrpc-bit", "fpwc", "sac", "poac", "estr2", "auto"])
def test_under_a_rule(text, rule):
    for seed in SEEDS:
        instance = models.tight(seed, 2 if text == "maxrpc-bit" else 3)
        solutions, settings = all_solutions(instance), learning(seed, consistency=text, when=rule)
        check_count(instance, settings, solutions)
        instance.objective = Objective(True, "sum", instance.variables)
        check_optimum(instance, learning(1, consistency=text, when=rule, plain_turns=True), solutions)


def test_groups():
    for seed in SEEDS:
        instance = models.tight(seed, 3)
        for x, y in zip(instance.variables, instance.variables[1:] + instance.variables[:1], strict=True):
            networks.add_relation(random.Random(x.index + seed), instance, [x, y], 0.9)
        groups = Group(selector({"arity": 2}), choose("maxrpc")), Group(selector({"arity": 3}), choose("fpwc"), True)
        check_count(instance, Settings(groups=groups, learning=True), all_solutions(instance))


@pytest.mark.parametrize("names", [("ac", "maxrpc-bit"), ("ac3rm", "rpc3", "pic")], ids=" ".join)
def test_groups_that_share_a_queue(names):
    conflicts = 0
    for seed in SEEDS:
        instance = models.tight(seed, 2)
        settings = cut(instance, names, seed)[0].updated({"learning": True})
        conflicts += check_count(instance, settings, all_solutions(instance))[0].search.failures
    assert conflicts


@pytest.mark.parametrize("scale", [1, 5, 170])
def test_schedules(scale):
    """Too large for brute force, so the known solutions are those that other searches find."""
    conflicts = 0
    for seed in range(2 * len(SEEDS)):
        instance = models.schedule(seed, scale)
        plain = Settings(restarts="luby", nogoods=True, var_order="rotate", node_limit=5000)
        known = _last_solutions(instance, plain) + _last_solutions(instance, learning(2 - seed % 2))
        solver, _ = check_optimum(instance, learning(1 + seed % 2), known)
        conflicts += solver.search.failures
    assert conflicts > 20


@pytest.mark.parametrize("layout", models.LAYOUTS)
def test_schedules_near_the_optimum_are_counted_exactly(layout):
    for seed in range(4 * len(SEEDS)):
        instance = models.schedule(seed, 1, layout)
        if not (best := _last_solutions(instance, learning(1))):
            continue
        limit = instance.objective.cost(best[-1]) + 1
        instance.constraints += [Intension.of(Call("le", (end, limit))) for end in instance.objective.terms]
        expected = enumerate_solutions(instance, Settings(all=True))[1].solutions
        assert enumerate_solutions(instance, learning(seed, all=True))[1].solutions == expected, seed


def _last_solutions(instance, settings):
    found = []

    solver = new_solver(instance, settings, lambda solution: found.append(solution.values))
    with suppress(LimitReached):
        if solver.propagate():
            solver.search.run()
    return found[-10:]


@pytest.mark.parametrize(
    "text", ["ac", "maxrpc", "maxrpc-bit", "lmaxrpc", "rpc", "fpwc", "sac", "sac1", "nsac", "poac", "str2", "ac3"]
)
def test_reasons_are_not_the_default_one(text):
    totals = Counter()
    for seed in range(12):
        instance = models.tight(seed, 3 if text in ("fpwc", "str2") or seed % 2 else 2)
        solver, _ = check_count(instance, learning(0, consistency=text), all_solutions(instance))
        totals.update({key: (solver.search.learning() or {}).get(key, 0) for key in ("reasons", "default_reasons")})
    assert totals["reasons"] > 100
    assert totals["default_reasons"] == 0


def test_the_audit_sees_what_is_wrong():
    instance = models.tight(1, 2)
    instance.constraints = instance.constraints[:1]
    (constraint,) = instance.constraints
    solver = new_solver(instance, learning(0), lambda values: None)
    x, y = constraint.scope
    solution = all_solutions(instance)[0]
    box = {each.index: each.domain - Domain.of([solution[each.index]]) for each in (x, y)}
    with pytest.raises(UnsoundError, match=r"a nogood, .* rules out the solution"):
        Auditor(solver, [solution]).nogood(box)
    auditor = Auditor(solver, [])
    auditor.at_root()
    with pytest.raises(UnsoundError, match="constraint allows"):
        auditor.explanation(box, True, solver.network.engine.propagators[0], 0)
    with pytest.raises(UnsoundError, match="states what was not so"):
        auditor.explanation({}, False, solver.network.engine.propagators[0], 0)
