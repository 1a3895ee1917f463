"""What is built, what it costs, and what happens when it does not fit."""

import random
import re
from itertools import combinations as subsets
from itertools import product

import numpy as np
import pytest

import cspbench
from cspbench.model.constraints import Extension, Relation
from cspbench.model.instance import Instance
from cspbench.solver.consistencies.tables import ALGORITHMS
from cspbench.solver.consistencies.tables.diagram import diagram_of
from cspbench.solver.consistencies.tables.neighbours import neighbours
from cspbench.solver.consistencies.tables.overlaps import Separator, combinations, intersections, separators
from cspbench.solver.registry import choose
from cspbench.solver.settings import Settings
from cspbench.solver.solver import Solver
from cspbench.verification.levels.tables import connected_order
from tests.shared import ROOT
from tests.tables.building import drawn

NAMES = [algorithm.name + (":p=0.5" if algorithm.name == "p-rmc" else "") for algorithm in ALGORITHMS]


@pytest.fixture(scope="module")
def bdd_like():
    instance = drawn(0, variables=21, values=2, constraints=133, arity=18, tuples=1)
    relation = Relation(np.random.default_rng(0).integers(2, size=(65_000, 18)), positive=True)
    instance.constraints[:] = [Extension(constraint.scope, relation) for constraint in instance.constraints]
    return instance


@pytest.mark.parametrize("name", ["estr2", "estr2w", "rmc", "rmc:m=5"])
def test_structures_that_do_not_fit_end_the_run_with_their_estimate(bdd_like, name):
    before = cspbench.propagate(Instance()).memory_mb
    record = cspbench.propagate(bdd_like, consistency=name, memory_limit=int(before) + 300)
    assert record.status == "MEMOUT"
    assert re.match(rf"{name.split(':')[0]}'s .* would take about [\d,]+ MiB more", record.message)
    assert record.memory_mb < before + 150


def test_apc_rmc_builds_no_index_before_it_needs_one(bdd_like):
    before = cspbench.propagate(Instance()).memory_mb
    record = cspbench.propagate(bdd_like, consistency="apc-rmc", memory_limit=int(before) + 300)
    assert record.status != "MEMOUT"
    assert record.groups[0]["str_calls"] == len(bdd_like.constraints)


def test_neighbours_share_two_variables():
    rng = random.Random(0)
    scopes = [{*rng.sample(range(1, 12), rng.randrange(5)), *[0] * (c % 2)} for c in range(60)]
    expected = [
        [k for k, other in enumerate(scopes) if k != c and len(own & other) > 1] for c, own in enumerate(scopes)
    ]
    assert neighbours(scopes) == expected


def test_fpwc_is_lean_where_counters_are_not(bdd_like):
    reserved = {}
    settings = Settings(consistency=choose("fpwc"))
    Solver(bdd_like, settings, lambda: None, lambda size, what: reserved.update({what: size})).set_up(None)
    assert 2**20 < reserved["fpwc's structures"] < 2**29


@pytest.mark.parametrize("name", [name for name in NAMES if name != "maxrpwc1"])
def test_a_table_too_large_to_tabulate_keeps_ac(name):
    instance = Instance()
    xs = [instance.add_variable(f"x{i}", range(10)) for i in range(9)]
    instance.add_table(xs, [[0] * 9], conflicts=True)
    instance.add_table(xs[:2], [(0, 0), (1, 1)])
    record = cspbench.solve(instance, consistency=name)
    assert record.status == "SAT"
    assert [(group["consistency"], group["constraints"]) for group in record.groups] == [(name, 1), ("ac", 1)]
    assert record.warnings == [f"{name} does not apply to 1 of 2 constraints; they get ac"]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("empty", [(0,), (1,), (0, 1)])
def test_an_empty_table_is_refuted_at_the_root(name, empty):
    instance = Instance()
    xs = [instance.add_variable(f"x{i}", range(9)) for i in range(3)]
    for c in range(2):
        instance.add_table(xs, [] if c in empty else [(0, 0, 0)])
    record = cspbench.solve(instance, consistency=name)
    assert (record.status, record.nodes) == ("UNSAT", 0)


def test_a_separator_skips_tables_that_already_agree():
    scopes = [frozenset(scope) for scope in ([0, 1, 2, 3], [0, 1, 2, 4], [0, 1, 5], [0, 1, 6], [6, 7])]
    found = separators(scopes, [9, 8, 7, 6, 5], intersections(scopes))
    assert found == [Separator((0, 1, 2), (1, 0)), Separator((0, 1), (3, 2, 1))]


@pytest.mark.parametrize("m", [2, 3, 4])
def test_each_connected_combination_with_a_cycle_comes_once(m):
    scopes = [frozenset(x.index for x in c.scope) for c in drawn(m, 10, 2, 9, 3, 1).constraints]
    expected = [
        chosen
        for chosen in subsets(range(9), m)
        if connected_order(scopes, chosen[0], chosen[1:])
        and 3 * m >= len(frozenset().union(*[scopes[c] for c in chosen])) + m
    ]
    assert sorted(tuple(sorted(chosen)) for chosen in combinations(scopes, m)) == expected


def test_the_diagram_of_parity_has_two_nodes_a_level():
    rows = np.array([row for row in product(range(2), repeat=8) if sum(row) % 2], np.int32)
    assert len(diagram_of(rows).starts) - 1 == 1 + 2 * 7 + 1


def test_the_manual_lists_every_algorithm_and_option():
    page = (ROOT / "docs/algorithms/tables.md").read_text(encoding="utf-8")
    for algorithm in ALGORITHMS:
        assert f"| `{algorithm.name}` |" in page
        assert all(f"| `{option.name}` |" in page for option in algorithm.options)
