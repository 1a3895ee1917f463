"""sac1, nsac, poac, apoac and scdc, where the harness does not reach."""

import re
from itertools import product

import numpy as np
import pytest

import cspbench
from cspbench.model.comparison import AllDifferent
from cspbench.model.constraints import Extension, Intension, Relation
from cspbench.model.expressions import Call
from cspbench.model.instance import Instance
from cspbench.solver.core.log import EventLog
from cspbench.solver.registry import choose
from cspbench.solver.settings import Settings
from cspbench.solver.solver import Solver
from cspbench.verification import networks
from cspbench.verification.driving import new_solver
from tests.compiled.test_layers import cimports
from tests.harness.test_algorithms import ANSWERS, CASES
from tests.shared import ROOT
from tests.strong.building import clique, cycle, left, random_binary, relate, variables

NAMES = ["sac1", "nsac", "poac", "apoac", "scdc"]
PACKAGE = "cspbench.solver.consistencies.singleton"


def searched(instance, consistency, **settings):
    return cspbench.solve(instance, consistency=consistency, var_order="dom/ddeg", all=True, **settings)


def started(instance, consistency):
    solver = new_solver(instance, Settings(choose(consistency)))
    assert solver.propagate()
    return solver


def expression(instance, operator, *operands):
    instance.constraints.append(Intension.of(Call(operator, operands)))


def test_they_use_only_what_a_plugin_can():
    imported = {module for importer, module in cimports() if importer.startswith(PACKAGE) and "sac3" not in importer}
    assert {module for module in imported if not module.startswith(PACKAGE)} == {"cspbench.plugin"}
    manual = (ROOT / "docs/reference/plugins.md").read_text()
    documented = set(re.findall(r"`(\w+)", manual))
    sources = [
        path.read_text()
        for path in (ROOT / PACKAGE.replace(".", "/")).glob("*.p[yx]*")
        if path.stem not in ("__init__", "posting", "sac3")
    ]
    for source in sources:
        assert not re.search(r"\w\._[a-z]|^(from|import) cspbench(?!.* cimport )", source, re.M)
    code = "\n".join(sources)
    own = set(re.findall(r"def (\w+)\(|^    cdef .*?(\w+)(?:\(|  #|$)|^    (\w+): ", code, re.M))
    used = set(re.findall(r"\b(?:self|plugin)\.(\w+)", code)) - {name for names in own for name in names}
    assert {"probe", "keep_word"} <= used <= documented


@pytest.mark.parametrize("sizes", [[6] * 16, [70] * 6])
def test_sac1_searches_the_tree_of_sac(sizes):
    instance = random_binary(0, sizes, 0.5 if len(sizes) > 6 else 1, 0.7 if len(sizes) > 6 else 0.22)
    one, three = searched(instance, "sac1"), searched(instance, "sac")
    assert (one.nodes, one.solutions, one.tree) == (three.nodes, three.solutions, three.tree)
    assert 10 < one.nodes < searched(instance, "ac").nodes


@pytest.mark.parametrize("name", NAMES)
def test_with_nothing_to_remove_each_value_of_an_unfixed_variable_has_one_probe(name):
    instance = cycle(6, 4)
    relate(instance, instance.add_variable("fixed", [0]), instance.variables[0], lambda a, b: True)
    assert cspbench.propagate(instance, consistency=name).groups[0]["probes"] == 24


def test_nsac_probes_only_around_a_change():
    solver = started(cycle(50, 4), "nsac")
    solver.network.store.remove(solver.instance.variables[7], 0, 0)
    assert solver.network.engine.propagate()
    assert solver.groups()[0]["probes"] == 200 + 8


def test_nsac_sets_up_no_network_for_each_variable():
    instance, reserved = cycle(3000, 3), []
    solver = Solver(instance, Settings(choose("nsac")), lambda: None, lambda size, what: reserved.append(what))
    solver.set_up(None)
    # The store asks after every 16 MiB.
    assert "the solver's structures" not in reserved


def spread(instance):
    """Each value moves to a word of its own, among values that no constraint allows. Equal relations are shared."""
    wider, relations = Instance(), {}
    places = {x: {a: 70 * i for i, a in enumerate(x.domain)} for x in instance.variables}
    for x in instance.variables:
        wider.add_variable(x.name, range(70 * x.domain.size))
    for c in instance.constraints:
        rows = tuple(
            tuple(places[x][a] for x, a in zip(c.scope, row, strict=True))
            for row in product(*[x.domain for x in c.scope])
            if c.holds({x.index: a for x, a in zip(c.scope, row, strict=True)})
        )
        relation = relations.setdefault(rows, Relation(np.array(rows), positive=True))
        wider.constraints.append(Extension([wider.variables[x.index] for x in c.scope], relation))
    return wider


@pytest.mark.parametrize(
    ("name", "file"), [(name, file) for name in NAMES for file in ANSWERS if name in ANSWERS[file]]
)
def test_domains_of_several_words_give_the_listed_tree(name, file):
    record = searched(spread(cspbench.load(CASES / file)), name)
    assert (record.nodes, record.solutions) == (ANSWERS[file][name]["nodes_binary"], ANSWERS[file][name]["solutions"])


def test_scdc_takes_pairs_from_one_constraint_and_not_from_its_equals():
    for instance in (networks.one_way_tables(linked=True), *map(networks.colouring, range(4))):
        wide, narrow = searched(spread(instance), "scdc"), searched(instance, "scdc")
        assert (wide.nodes, wide.solutions) == (narrow.nodes, narrow.solutions)


def test_scdc_gets_its_pairs_back_on_backtrack():
    """Only with z=0 do the paths through w rule out x = y."""
    instance, x, y, z, w = variables(x=range(3), y=range(3), z=range(2), w=range(4))
    relate(instance, x, y, lambda a, b: True)
    relate(instance, x, w, lambda a, d: d in (a, 3))
    relate(instance, y, w, lambda b, d: b != d)
    relate(instance, z, w, lambda c, d: c or d != 3)
    solver = started(instance, "scdc")
    store, root = solver.network.store, solver.network.store.mark()
    for visit in (1, 2):
        assert store.assign(z, 0) and solver.network.engine.propagate()
        assert solver.groups()[0]["pairs"] == 3 * visit
        store.undo(root)
    assert store.assign(x, 1) and solver.network.engine.propagate()
    assert store.has(y, 1)


def test_scdc_takes_from_the_first_constraint_on_a_pair_what_the_others_forbid():
    instance, x, y = variables(x=range(2), y=range(3))
    relate(instance, x, y, lambda a, b: b or a == 0)
    relate(instance, y, x, lambda b, a: b != 1 or a == 1)
    relate(instance, x, y, lambda a, b: True)
    assert cspbench.propagate(instance, consistency="scdc").groups[0]["pairs"] == 1


def test_scdc_gives_memout_before_it_copies_the_matrices():
    record = cspbench.solve(cycle(3000, 4000), consistency="scdc", memory_limit=4000)
    assert (record.status, "a copy of each binary constraint's matrix" in record.message) == ("MEMOUT", True)


def turns_by_call(solver, calls):
    """Repeats a decision that leads to no removal."""
    store, root, counts = solver.network.store, solver.network.store.mark(), [0]
    for _ in range(calls):
        counts.append(solver.groups()[0]["variables_probed"])
        store.remove(solver.instance.variables[0], 0, 0)
        assert solver.network.engine.propagate()
        store.undo(root)
    return np.diff(counts).tolist()


def test_apoac_learns_to_stop_where_probes_remove_nothing():
    turns = turns_by_call(started(cycle(20, 5), "apoac"), 120)
    assert turns == [20, 16, 12, 9, 7, 5, 4, 3, 2, 2, *[0] * 90, *[2] * 10, *[0] * 10]
    assert turns_by_call(started(cycle(20, 5), "poac"), 120) == [20] * 120


def test_apoac_learns_to_go_on_where_they_pay():
    instance = random_binary(1, [8] * 34, 0.5, 0.78)
    weak, adaptive, again, full = (searched(instance, name) for name in ("ac", "apoac", "apoac", "poac"))
    assert full.nodes < adaptive.nodes < weak.nodes / 2
    assert adaptive.nodes > 200
    assert adaptive.groups[0]["probes"] / adaptive.nodes < full.groups[0]["probes"] / full.nodes / 2
    assert (adaptive.groups, adaptive.tree) == (again.groups, None)


@pytest.mark.parametrize("name", NAMES)
def test_only_a_failure_outside_a_probe_adds_weight(name):
    instance = clique(3, 2)
    solver = new_solver(instance, Settings(choose(name)))
    assert not solver.propagate()
    solver.network.store.weigh_failure()
    assert sorted(map(solver.network.store.weight, range(3))) == [1, 1, 2]


def test_a_removal_by_the_union_names_the_constraint_that_made_it_in_a_probe():
    instance = networks.one_way_tables(linked=False)
    solver = new_solver(instance, Settings(choose("poac")))
    log = EventLog(solver.network.store)
    assert solver.propagate()
    assert [(change.variable, change.constraint) for change in log.changes()] == [(1, 3)]


def two_windows(size):
    instance, x, switch = variables(x=range(size), switch=range(2))
    for value, start in enumerate([5, 4500]):
        inside = Call("and", (Call("ge", (x, start)), Call("le", (x, start + 2))))
        expression(instance, "or", Call("ne", (switch, value)), inside)
    return instance


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("size", [5000, 10**9])
def test_a_wide_domain_keeps_its_solutions_and_promises_a_tree_only_if_exact(name, size):
    record = searched(two_windows(size), name)
    assert record.solutions == 6
    assert (record.tree is not None) == (size == 5000 and name in ("sac1", "nsac"))


@pytest.mark.parametrize(("name", "size"), [("sac1", 5000), ("nsac", 5000), ("scdc", 5000), ("poac", 10**9)])
def test_a_wide_domain_is_probed_once_it_is_small_enough(name, size):
    assert list(started(two_windows(size), name).domains()[0].ranges) == [(5, 7), (4500, 4502)]


def test_poac_does_not_creep_across_a_wide_domain():
    instance, x, y, p, q = variables(x=range(10**9), y=range(10**9), p=range(2), q=range(2))
    for (switch, lower, upper), value in product([(p, x, y), (q, y, x)], range(2)):
        expression(instance, "or", Call("ne", (switch, value)), Call("lt", (lower, upper)))
    assert cspbench.propagate(instance, consistency="poac", time_limit=5).groups[0]["probes"] < 20


@pytest.mark.parametrize("name", NAMES)
def test_they_take_globals_and_constants(name):
    instance, *x = variables(**{f"x{i}": range(3) for i in range(3)})
    instance.constraints.append(AllDifferent(x))
    expression(instance, "eq", 1, 1)
    assert searched(instance, name).solutions == 6
    expression(instance, "eq", 1, 2)
    assert left(instance, name) is None
