"""Groups that share the queue of changed variables keep their levels, and do the work of one group."""

import random
from functools import partial

import pytest

import cspbench
from cspbench.config.selectors import selector
from cspbench.model.conditions import Condition
from cspbench.model.counting import Sum
from cspbench.runner.run.run import Run
from cspbench.solver.registry import choose
from cspbench.solver.settings import Group, Limits, Settings
from cspbench.verification import reference
from cspbench.verification.driving import new_solver, walk
from cspbench.verification.levels import level
from tests.strong.building import random_binary

# Each loop that can share, `ac`, and two that cannot.
EXACT = [
    "ac",
    "ac3",
    "ac2001",
    "ac3rm",
    "ac3bit",
    "ac4",
    "ac7",
    "maxrpc",
    "maxrpc3rm",
    "rpc3",
    "maxrpc-bit",
    "rpc",
    "pic",
    "nic",
    "inverse:k=3",
    "ac2",
    "sac",
]


def sparse():
    return random_binary(1, [12] * 50, 0.1, 0.39)


SPARSE = sparse()


def cut(instance, names, seed):
    """Gives each constraint to one of these consistencies: the settings, and each one's constraints."""
    rng = random.Random(seed)
    homes = [rng.randrange(len(names)) for _ in instance.constraints]
    places = [[k for k, home in enumerate(homes) if home == number] for number in range(len(names))]
    groups = [
        Group(selector({"ids": [f"#{k + 1}" for k in own] or ["none"]}), choose(name))
        for name, own in zip(names, places, strict=True)
    ]
    return Settings(groups=tuple(groups)), [[instance.constraints[k] for k in own] for own in places]


def confined(rest, strong, **more):
    group = Group(selector({"in_triangle": True}), choose(strong), **more)
    return Settings(choose(rest), groups=(group,), var_order="dom/ddeg")


def solved(instance, settings):
    return Run(instance, settings, Limits()).solve()


def queued(instance, settings):
    engine = new_solver(instance, settings).network.engine
    return [type(each).__name__ for each in engine.propagators], engine.eager is not None


@pytest.mark.parametrize("name", EXACT)
def test_the_domains_are_the_common_closure_of_the_groups(name):
    for seed in range(3):
        instance = random_binary(seed, [3] * 7, 0.9, 0.8)
        names = [name, *random.Random(f"{name}{seed}").sample(EXACT, 1 + seed % 2)]
        settings, parts = cut(instance, names, seed)
        closures = [
            partial(level(choose(n).algorithm.level, choose(n)), own) for n, own in zip(names, parts, strict=True)
        ]
        for decided, left in walk(instance, settings, seed=seed, steps=6):
            assert left == reference.common_closure(closures, decided), names


@pytest.mark.parametrize(("sizes", "allowed"), [([10] * 10, 0.62), ([70] * 7, 0.09)], ids=["one word", "two words"])
def test_arc_consistency_in_any_parts_has_one_tree(sizes, allowed):
    instance = random_binary(3, sizes, 1, allowed)
    search = {"var_order": "dom/ddeg", "all": True, "node_limit": 300}
    whole = cspbench.solve(instance, **search)
    assert whole.failures > 20
    for seed, names in enumerate([["ac3", "ac3"], ["ac2001", "ac", "ac6"], ["ac3rm", "ac3bit", "ac3", "ac5"]]):
        split = solved(instance, cut(instance, names, seed)[0].updated(search))
        assert (split.nodes, split.failures, split.solutions) == (whole.nodes, whole.failures, whole.solutions), names


@pytest.mark.parametrize(
    ("rest", "strong"), [("ac3rm", "maxrpc"), ("ac3bit", "maxrpc-bit"), ("ac3bit", "rpc"), ("maxrpc", "maxrpc")]
)
def test_confining_a_consistency_adds_no_revisions(rest, strong):
    whole = cspbench.solve(SPARSE, consistency=strong, var_order="dom/ddeg", node_limit=300)
    split = solved(SPARSE, confined(rest, strong).updated({"node_limit": 300}))
    assert (split.nodes, split.failures) == (whole.nodes, whole.failures)
    assert whole.failures > 30
    assert all(group["revisions"] and group["calls"] for group in split.groups)
    assert sum(group["revisions"] for group in split.groups) <= 1.05 * whole.groups[0]["revisions"]


def test_ac_joins_only_where_it_would_fall_behind_nothing_dear():
    assert queued(SPARSE, confined("ac", "rpc")) == (["SharedQueue"], False)
    assert queued(SPARSE, confined("ac", "rpc", keep_original=True)) == (["Rpc", "BitwiseArcs"], True)
    instance = sparse()
    instance.constraints.append(Sum(instance.variables, [1] * 50, Condition("le", 200)))
    names, is_eager = queued(instance, confined("ac", "rpc"))
    assert is_eager
    assert "SharedQueue" not in names
