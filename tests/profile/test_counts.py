"""A profile leaves the tree alone, and its counts are those of the definitions."""

import pytest

import cspbench
from cspbench.config.loading import load_config
from cspbench.config.selectors import selector
from cspbench.model.constraints import Intension
from cspbench.model.expressions import Call
from cspbench.model.instance import Instance
from cspbench.model.variables import Domain
from cspbench.runner.run.run import Run
from cspbench.solver.profiling.levels import is_strong
from cspbench.solver.registry import choose
from cspbench.solver.relations.adjacency import triangles
from cspbench.solver.settings import Group, Limits, Settings
from cspbench.verification import reference
from cspbench.verification.levels import LEVELS, network_closure
from tests.harness.test_algorithms import ANSWERS, CASES, EVERY, NETWORKS
from tests.profile.building import entry_of, measured, random_clique, total, triangle, written
from tests.shared import ROOT, share_of
from tests.strong.test_shared_queue import SPARSE, confined

COUNTS = ("removed", "removed_beyond_ac", "wipeouts", "wipeouts_beyond_ac")
INSTANCES = ROOT / "instances"
CONCATENATED = sorted((INSTANCES / "demo" / "concatenated").iterdir())[0]
SEPARATING = {file: cspbench.load(CASES / file) for file in ANSWERS}
FAST = load_config("fast").internal_solver().settings


def same_tree(source, settings):
    """The profile, once it has been held against a plain run and against itself."""
    plain, (profiled, entry) = Run(source, settings, Limits()), measured(source, settings)
    expected, found = plain.solve(), profiled.record
    for name in ("status", "nodes", "failures", "solutions", "solution", "objective", "groups", "tree"):
        assert getattr(found, name) == getattr(expected, name), name
    assert profiled.solver.work == plain.solver.work
    assert total(entry["depths"], "nodes") == found.nodes
    assert total(entry["depths"][1:], "wipeouts") == found.failures
    groups = entry["groups"] + ([entry["objective_and_nogoods"]] if entry["objective_and_nogoods"] else [])
    for key in COUNTS:
        assert total(groups, key) == total(entry["depths"], key) == entry["propagation"][key], key
    for row in groups + entry["depths"] + entry["constraints"]:
        assert 0 <= row["removed_beyond_ac"] <= row["removed"]
        assert 0 <= row["wipeouts_beyond_ac"] <= row["wipeouts"]
    assert total(entry["constraints"], "removed_beyond_ac") == entry["propagation"]["removed_beyond_ac"]
    return entry


@pytest.mark.parametrize("text", EVERY)
def test_every_algorithm_keeps_its_tree(text):
    for number, instance in share_of(enumerate(NETWORKS.values()), text, 5):
        stated = {
            "consistency" if number % 4 else "preprocess": text,
            "branching": ("binary", "d-way")[number % 3 == 0],
        }
        entry = same_tree(instance, Settings(all=True).updated(stated))
        if not is_strong(choose(text)):
            assert entry["propagation"]["removed_beyond_ac"] == entry["propagation"]["wipeouts_beyond_ac"] == 0


@pytest.mark.parametrize(
    "stated",
    [
        {"consistency": "lmaxrpc"},
        {"consistency": "apc-maxrpc", "restarts": "luby", "var_order": "pick/dom", "last_conflict": 2},
        {"consistency": "maxrpc-bit", "restarts": "geometric", "nogoods": True, "postpone_restarts": True},
        {"consistency": "rpc", "preprocess": "sac", "shuffle": True, "seed": 3, "var_order": "dom/cacd"},
    ],
)
def test_a_long_search_cut_by_a_limit_keeps_its_tree(stated):
    entry = same_tree(CONCATENATED, Settings(node_limit=700).updated(stated))
    assert entry["status"] == "NODELIMIT"
    assert entry["propagation"]["wipeouts_beyond_ac"]


def test_the_trials_of_auto_are_neither_disturbed_nor_counted():
    entry = same_tree(CONCATENATED, FAST.updated({"var_order": "dom/ddeg", "node_limit": 20_000}))
    assert entry["propagation"]["removed_beyond_ac"]
    assert same_tree(CONCATENATED, FAST)["status"] == "UNSAT"


@pytest.mark.parametrize("path", sorted((INSTANCES / "puzzles").iterdir()), ids=lambda path: path.stem)
@pytest.mark.parametrize("settings", [FAST, Settings(choose("sac")), Settings(choose("maxrpc"))])
def test_objectives_and_global_constraints_keep_their_trees(path, settings):
    assert same_tree(path, settings)["status"] in ("SAT", "OPTIMUM")


def size(domains):
    return sum(map(len, domains.values()))


def by_definition(instance, closure):
    """Per depth of a d-way search: nodes, the removals beyond AC where nothing fails, and the wipe-outs beyond AC."""
    depths = {}

    def visit(domains, depth):
        weak, strong = LEVELS["ac"](instance.constraints, domains), closure(domains)
        row = depths.setdefault(depth, {"nodes": 0, "least": 0, "most": 0, "wipeouts_beyond_ac": 0})
        row["nodes"] += depth > 0
        if strong is None:
            row["wipeouts_beyond_ac"] += weak is not None
            row["most"] += size(weak) if weak else 0
            return
        row["least"] += size(weak) - size(strong)
        row["most"] += size(weak) - size(strong)
        if x := reference.choose_variable(instance, strong, "dom/ddeg"):
            for value in sorted(strong[x]):
                visit(strong | {x: {value}}, depth + 1)

    visit(reference.declared(instance), 0)
    return [depths[depth] for depth in sorted(depths)]


@pytest.mark.parametrize("text", ["maxrpc-bit", "rpc", "nic", "pc4", "sac", "fpwc", "fhostr"])
def test_beyond_ac_is_the_strong_closure_against_the_ac_closure_at_every_depth(text):
    beyond = 0
    for name, instance in [*share_of(list(NETWORKS.items())[:-2:2], text, 3), *list(SEPARATING.items())[::2]]:
        found = entry_of(instance, consistency=text, var_order="dom/ddeg", branching="d-way", all=True)["depths"]
        expected = by_definition(instance, network_closure(choose(text), instance.constraints))
        for row, known in zip(found, expected, strict=True):
            assert (row["nodes"], row["wipeouts_beyond_ac"]) == (known["nodes"], known["wipeouts_beyond_ac"]), name
            assert known["least"] <= row["removed_beyond_ac"] <= known["most"], name
            beyond += known["least"]
    assert beyond


@pytest.mark.parametrize("text", ["p-maxrpc:p=0", "inverse:k=2", "p-rmc:p=0"])
def test_a_strong_algorithm_that_is_turned_down_to_ac_measures_nothing_beyond(text):
    for name, instance in NETWORKS.items():
        # On two constraints with one scope, a binary group enforces their conjunction.
        if len({frozenset(each.scope) for each in instance.constraints}) == len(instance.constraints):
            sums = entry_of(instance, consistency=text, all=True)["propagation"]
            assert sums["removed_beyond_ac"] == sums["wipeouts_beyond_ac"] == 0, name


def test_arc_consistency_on_a_sum_is_not_beyond_arc_consistency(tmp_path):
    path = written(tmp_path, 4, "<sum><list>v[]</list><coeffs>2 4 6 3</coeffs><condition>(eq,20)</condition></sum>", 9)
    assert cspbench.propagate(path, consistency="fpwc").values_removed > cspbench.propagate(path).values_removed
    for text in ("fpwc", "maxrpwc1", "ct", "ac3"):
        assert entry_of(path, consistency=text, all=True)["propagation"]["removed_beyond_ac"] == 0


@pytest.mark.parametrize("text", ["maxrpc", "lmaxrpc", "maxrpc-bit", "pic"])
def test_constraints_in_no_triangle_get_no_credit(text):
    instance = cspbench.load(CONCATENATED)
    rows = entry_of(instance, consistency=text, node_limit=1500)["constraints"]
    alone = [row for row, count in zip(rows, triangles(instance.constraints), strict=True) if not count]
    assert total(alone, "removed")
    assert total(rows, "removed_beyond_ac")
    assert total(alone, "removed_beyond_ac") == total(alone, "wipeouts_beyond_ac") == 0


def test_what_follows_from_a_strong_removal_is_credited_to_it(tmp_path):
    path = written(
        tmp_path, 5, triangle(0, True) + "<intension>eq(v[2],v[3])</intension><allEqual>v[3] v[4]</allEqual>"
    )
    entry = entry_of(path, (Group(selector({"in_triangle": True}), choose("maxrpc")),), node_limit=0)
    assert [(group["consistency"], group["removed_beyond_ac"]) for group in entry["groups"]] == [
        ("maxrpc", 10),
        ("ac", 0),
    ]
    assert total(entry["constraints"][:3], "removed_beyond_ac") == 10
    assert entry["constraints"][3]["time"] is None


def test_preprocess_is_a_group_at_depth_0(tmp_path):
    entry = entry_of(written(tmp_path, 3, triangle(0, True)), preprocess="sac")
    assert [(group["preprocess"], group["removed"]) for group in entry["groups"]] == [(True, 6), (False, 0)]
    assert entry["depths"][0]["removed_beyond_ac"] == 6
    assert entry["work"] >= total(entry["groups"], "work") > entry["groups"][1]["work"]


def test_kept_propagators_count_under_ac(tmp_path):
    path = written(tmp_path, 7, random_clique(range(7), 5, 17, seed=1), 5)
    settings = Settings(choose("ac3rm"), groups=(Group(selector({}), choose("maxrpc"), True),), all=True)
    strong, kept = same_tree(path, settings)["groups"]
    assert (kept["consistency"], kept["constraints"], kept["removed_beyond_ac"]) == ("ac", 0, 0)
    assert kept["removed"]
    assert strong["removed"] == strong["removed_beyond_ac"] > 0


def test_a_weak_group_beside_a_strong_one_is_given_nothing_beyond(tmp_path):
    path = written(tmp_path, 8, random_clique(range(8), 4, 11, seed=2), 4)
    group = Group(selector({"variables": "v[0..4]"}), choose("maxrpc"))
    strong, weak = same_tree(path, Settings(choose("nc"), groups=(group,), all=True))["groups"]
    assert weak["wipeouts"]
    assert strong["removed"]
    assert weak["removed_beyond_ac"] == weak["wipeouts_beyond_ac"] == 0


def test_wide_domains_count_each_value():
    instance = Instance()
    x, y, b = (
        instance.add_variable(name, Domain([(0, high)])) for name, high in (("x", 10**9), ("y", 10**9), ("b", 1))
    )
    # With b = 0, x is both below 5 and above it. So b = 1, and that leaves x and y ten values each.
    cases = [(0, Call("lt", (x, 5))), (0, Call("gt", (x, 5))), (1, Call("lt", (x, 10)))]
    for value, consequence in cases:
        instance.constraints.append(Intension.of(Call("or", (Call("ne", (b, value)), consequence))))
    instance.constraints.append(Intension.of(Call("le", (y, x))))
    weak = cspbench.propagate(instance).values_removed
    strong = cspbench.propagate(instance, consistency="sac:variables=b").values_removed
    root = entry_of(instance, consistency="sac:variables=b", node_limit=0)["depths"][0]
    assert (root["removed"], root["removed_beyond_ac"]) == (strong, strong - weak)
    assert strong - weak > 10**9


@pytest.mark.parametrize("rest", ["ac", "ac3bit"])
def test_in_a_shared_queue_each_removal_goes_to_its_own_group(rest):
    entry = same_tree(SPARSE, confined(rest, "maxrpc-bit").updated({"node_limit": 100}))
    groups = {group["consistency"]: group for group in entry["groups"]}
    for name in rest, "maxrpc-bit":
        own = [row for row in entry["constraints"] if row["consistency"] == name]
        assert groups[name]["removed"] == total(own, "removed") > 0
    assert entry["objective_and_nogoods"] is None
    assert groups[rest]["removed_beyond_ac"] == 0 < groups["maxrpc-bit"]["removed_beyond_ac"]
