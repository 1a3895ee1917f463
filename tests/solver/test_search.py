"""The search rule, and the options that change it."""

import operator
import random
from fractions import Fraction
from itertools import combinations, islice, pairwise, product
from math import inf

import pytest

import cspbench
from cspbench.errors import ConfigError
from cspbench.model.expressions import Call
from cspbench.model.objective import Objective
from cspbench.solver import registry
from cspbench.solver.search.orders import ordering
from cspbench.solver.search.restarts import Restarts, cutoffs
from cspbench.solver.settings import VAL_ORDERS, VAR_ORDERS, Settings
from cspbench.verification import networks, reference
from cspbench.verification.driving import enumerate_solutions
from cspbench.verification.levels import LEVELS
from tests.harness.samples import SAMPLES

NETWORKS = [instance for _, instance in networks.sample(5)]
MODERN = {"restarts": "luby", "restart_base": 1, "nogoods": True, "last_conflict": 2, "phase_saving": True}
# Saved phases would hide the value order, so this one does without.
POSTPONING = MODERN | {"phase_saving": False, "postpone_restarts": True}


def random_binary(seed, variables, values, constraints, allowed):
    rng = random.Random(seed)
    instance = cspbench.Instance()
    xs = [instance.add_variable(f"x{i}", range(values)) for i in range(variables)]
    for _ in range(constraints):
        instance.add_table(rng.sample(xs, 2), rng.sample(list(product(range(values), repeat=2)), allowed))
    return instance


@pytest.mark.parametrize("order", ["dom/ddeg", "dom", "lex", "deg", "brelaz"])
@pytest.mark.parametrize("branching", ["binary", "d-way"])
def test_orders_without_weights_give_the_specified_tree(order, branching):
    for instance in NETWORKS:
        expected = reference.tree(instance, lambda d, i=instance: LEVELS["ac"](i.constraints, d), branching, order)
        _, search = enumerate_solutions(instance, Settings(var_order=order, branching=branching, all=True))
        assert {key: getattr(search, key) for key in expected} == expected


class InOrder(cspbench.Consistency):
    """Revises the constraints in declaration order, so that a reference can know which one fails."""

    def propagate(self, changed):
        again = True
        while again:
            again = False
            for constraint in self.constraints:
                for x, a in [(y, b) for y in constraint.scope for b in self.values(y)]:
                    if not any(constraint.supports(x, a)):
                        self.remove(x, a, constraint)
                        again = True


def weighted_nodes(instance):
    weights = dict.fromkeys(instance.constraints, 1)

    def closure(domains):
        while True:
            before = domains
            for constraint in instance.constraints:
                rows = reference.valid(constraint, domains)
                if not rows:
                    weights[constraint] += 1
                    return None
                domains = domains | {x: {row[x] for row in rows} for x in constraint.scope}
            if domains == before:
                return domains

    def nodes(domains):
        unfixed = [x for x in instance.constrained() if len(domains[x]) > 1] if domains else []
        if not unfixed:
            return 0
        active = [c for c in weights if sum(y in unfixed for y in c.scope) > 1]
        wdeg = {x: sum(weights[c] for c in active if x in c.scope) for x in unfixed}
        x = min(unfixed, key=lambda x: Fraction(len(domains[x]), wdeg[x]) if wdeg[x] else inf)
        low = {min(domains[x])}
        return 2 + nodes(closure(domains | {x: low})) + nodes(closure(domains | {x: domains[x] - low}))

    return nodes(closure(reference.declared(instance)))


def test_wdeg_follows_its_definition():
    cspbench.register_consistency("in-order", InOrder)
    differs = 0
    for instance in [random_binary(seed, 10, 4, 36, 12) for seed in range(5)] + NETWORKS[5:10]:
        nodes = cspbench.solve(instance, consistency="in-order", all=True).nodes
        assert nodes == weighted_nodes(instance)
        differs += nodes != cspbench.solve(instance, var_order="dom/ddeg", all=True).nodes
    assert differs


@pytest.mark.parametrize("consistency", ["ac", "ac3rm", "str2", "ct", "maxrpc", "lmaxrpc"])
def test_a_failure_in_a_group_weighs_on_its_constraints(consistency):
    """Five variables that must differ on four values are declared last. Unweighted, every easy choice retries them."""
    instance = cspbench.Instance()
    easy = [instance.add_variable(f"e{i}", range(2)) for i in range(8)]
    hard = [instance.add_variable(f"h{i}", range(4)) for i in range(5)]
    for i, x in enumerate(easy):
        for y in easy[:i]:
            instance.add_function([x, y], lambda a, b: True)
    for i, x in enumerate(hard):
        for y in hard[:i]:
            instance.add_function([x, y], lambda a, b: a != b)
    plain, weighted = (cspbench.solve(instance, consistency=consistency, var_order=o) for o in ("dom/ddeg", "dom/wdeg"))
    assert plain.status == weighted.status == "UNSAT"
    assert weighted.nodes * 4 < plain.nodes


def test_singleton_probes_add_no_weight():
    """Where probes fail and no decision does, dom/wdeg is dom/ddeg."""
    compared = 0
    for instance in [random_binary(seed, 14, 6, 40, 21) for seed in range(12)]:
        plain, weighted = (cspbench.solve(instance, consistency="sac", var_order=o) for o in ("dom/ddeg", "dom/wdeg"))
        if plain.nodes and not plain.failures and plain.values_removed > cspbench.propagate(instance).values_removed:
            compared += 1
            assert (weighted.nodes, weighted.solution) == (plain.nodes, plain.solution)
    assert compared >= 3


@pytest.mark.parametrize("order", VAR_ORDERS)
def test_the_tournament_chooses_as_the_scan_does(order, monkeypatch):
    instance = random_binary(1, 200, 4, 1250, 13)
    stated = {"var_order": order, "node_limit": 600} | (MODERN if order == "rotate" else {})
    stated["learning"] = order == "activity"
    scanned = cspbench.solve(instance, **stated)
    monkeypatch.setattr(ordering, "TOURNAMENT_FROM", 1)
    played = cspbench.solve(instance, **stated)
    assert scanned.failures > 100
    assert (played.nodes, played.failures, played.groups) == (scanned.nodes, scanned.failures, scanned.groups)


@pytest.mark.parametrize("order", VAR_ORDERS)
@pytest.mark.parametrize("values", VAL_ORDERS)
@pytest.mark.parametrize("stated", [MODERN, POSTPONING], ids=["phases", "postponing"])
def test_restarts_with_nogoods_count_each_solution_once(order, values, stated):
    settings = Settings(var_order=order, val_order=values, all=True, **stated)
    for instance in [random_binary(seed, 10, 4, 36, 12) for seed in range(3)] + NETWORKS[::4]:
        found, _ = enumerate_solutions(instance, settings)
        assert sorted(found) == sorted(reference.solutions(instance))


@pytest.mark.parametrize("name", list(registry.algorithms()))
@pytest.mark.parametrize("stated", [MODERN, POSTPONING], ids=["phases", "postponing"])
def test_modern_search_composes_with_any_consistency(name, stated):
    choice = registry.choose({"name": name, **SAMPLES.get(name, [{}])[0]})
    for instance in [random_binary(0, 8, 4, 24, 12), *NETWORKS[5:8]]:
        found, _ = enumerate_solutions(instance, Settings(choice, var_order="rotate", all=True, **stated))
        assert sorted(found) == sorted(reference.solutions(instance))


@pytest.mark.parametrize("values", VAL_ORDERS)
def test_d_way_tries_each_value_once_in_any_order(values):
    settings = Settings(val_order=values, branching="d-way", all=True, phase_saving=True, last_conflict=1)
    for instance in NETWORKS:
        assert sorted(enumerate_solutions(instance, settings)[0]) == sorted(reference.solutions(instance))


@pytest.mark.parametrize(("order", "first"), [("lex", 1), ("max", 9), ("middle", 4)])
def test_value_orders(order, first):
    instance = cspbench.Instance()
    instance.add_function([instance.add_variable("x", [1, 2, 4, 8, 9])], lambda a: True)
    assert cspbench.solve(instance, val_order=order).solution == {"x": first}


def test_rotating_values_leave_a_hard_corner():
    """With z = 0, seven pigeons need six holes. The first run tries that, and the second starts with z = 9."""
    instance = cspbench.Instance()
    z = instance.add_variable("z", range(10))
    for x, y in combinations([instance.add_variable(f"x{i}", range(6)) for i in range(7)], 2):
        instance.add_function([z, x, y], lambda c, a, b: c > 0 or a != b)
    record = cspbench.solve(instance, var_order="lex", val_order="rotate", restarts="luby")
    assert (record.solution["z"], record.solution["x0"]) == (9, 5)
    assert record.failures < 20


def test_random_values_repeat_with_the_seed():
    instance = random_binary(0, 12, 8, 12, 50)
    found = [cspbench.solve(instance, val_order="random", seed=seed).solution for seed in (0, 1, 0)]
    assert found[0] == found[2] != found[1]


@pytest.mark.parametrize(
    "stated", [{}, *[each | {"solution_saving": True, "val_order": "objective"} for each in (MODERN, POSTPONING)]]
)
@pytest.mark.parametrize("minimize", [True, False])
def test_branch_and_bound_finds_the_optimum(stated, minimize):
    for seed in range(4):
        instance = random_binary(seed, 9, 4, 20, 12)
        weights = [(-1) ** i * (i + 1) for i in range(9)]
        terms = [Call("mul", pair) for pair in zip(weights, instance.variables, strict=True)]
        instance.objective = Objective(minimize, "sum", terms)
        costs = [instance.objective.cost(row) for row in reference.solutions(instance)]
        record = cspbench.solve(instance, **stated)
        assert (record.status, record.objective) == ("OPTIMUM", min(costs) if minimize else max(costs))
        assert cspbench.solve(instance, all=True).solutions == len(costs)


def test_decision_variables_go_first():
    instance = cspbench.Instance()
    x, y = instance.add_variable("x", range(2)), instance.add_variable("y", range(3))
    instance.add_function([x, y], lambda a, b: a != b)
    assert cspbench.solve(instance).solution == {"x": 0, "y": 1}
    instance.decision = (y,)
    assert cspbench.solve(instance).solution == {"x": 1, "y": 0}


def test_restart_cutoffs():
    assert list(islice(cutoffs("luby", 2), 8)) == [2, 2, 4, 2, 2, 4, 8, 2]
    assert list(islice(cutoffs("geometric", 100), 3)) == [100, 110, 121]


def test_a_restart_is_postponed_only_while_the_run_keeps_its_pace():
    restarts = Restarts("luby", 10, postpones=True)
    assert restarts.start_run(failures=0, work=0) == 10
    assert restarts.postponed(10, 1000, closed=0.3) == 20
    assert restarts.postponed(20, 2000, closed=0.6) == 40
    assert restarts.postponed(40, 4000, closed=0.601) == 40
    punctual = Restarts("luby", 10, postpones=False)
    assert punctual.postponed(punctual.start_run(0, 0), 1000, closed=0.9) == 10


def test_equal_trees_are_promised_only_where_work_and_seeds_play_no_part():
    def tree(**stated):
        return cspbench.solve(random_binary(0, 8, 4, 24, 12), var_order="dom/ddeg", restarts="luby", **stated).tree

    assert tree(seed=1) == tree(seed=2, consistency="ac3") is not None
    assert tree(seed=1, val_order="rotate") != tree(seed=2, val_order="rotate")
    assert tree(postpone_restarts=True) is None


def test_postponing_restarts_shortens_a_refutation():
    instances = [random_binary(seed, 24, 8, 200, 50) for seed in range(3)]
    stated = {"var_order": "rotate", "restarts": "luby", "nogoods": True}
    plain, postponing = (
        [cspbench.solve(each, **stated, postpone_restarts=on) for each in instances] for on in (False, True)
    )
    assert {record.status for record in plain + postponing} == {"UNSAT"}
    assert sum(record.nodes for record in postponing) < 0.8 * sum(record.nodes for record in plain)


@pytest.mark.parametrize(
    "stated",
    [
        {"all": True, "restarts": "luby"},
        {"postpone_restarts": True},
        {"nogoods": True},
        {"var_order": "rotate"},
        {"val_order": "rotate"},
        {"restarts": "luby", "nogoods": True, "branching": "d-way"},
        {"search": "bt", "consistency": "maxrpc"},
        {"search": "fc", "last_conflict": 1},
    ],
)
def test_contradictory_settings_are_refused(stated):
    with pytest.raises(ConfigError):
        cspbench.solve(NETWORKS[0], **stated)


def test_a_deep_search_needs_no_recursion():
    instance = cspbench.Instance()
    xs = [instance.add_variable(f"x{i}", range(3)) for i in range(20_000)]
    for pair in pairwise(xs):
        instance.add_function(pair, operator.ne)
    record = cspbench.solve(instance, var_order="lex")
    assert (record.status, record.nodes) == ("SAT", 20_000)


def test_cliques_refute_pigeons_at_the_root_and_lose_no_solution():
    instance = cspbench.Instance()
    for pair in combinations([instance.add_variable(f"x{i}", range(5)) for i in range(6)], 2):
        instance.add_table(pair, [(a, a) for a in range(5)], conflicts=True)
    assert cspbench.solve(instance, cliques=True).nodes == 0 < cspbench.solve(instance).nodes
    del instance.constraints[-1]
    assert cspbench.solve(instance, cliques=True, all=True).solutions == 120
