"""What the rules pick, and what search tells them. tests/harness/test_when.py has the closures."""

from collections import Counter, defaultdict
from math import log, sqrt

import pytest

import cspbench
from cspbench.model.objective import Objective
from cspbench.verification import reference
from tests.solver.test_auto import generated
from tests.strong.building import random_binary
from tests.tables.building import drawn

HARD = [random_binary(seed, [8] * 22, 0.7, 0.78) for seed in range(2)]
SEARCHES = [{}, {"branching": "d-way"}, {"restarts": "luby", "restart_base": 8, "nogoods": True}]


def where(record):
    entry = record.groups[0]
    return record.nodes, record.failures, entry["at_root"], entry["nodes_on_by_depth"], entry["calls"]


@pytest.mark.parametrize("order", ["dom/ddeg", "dom/wdeg", "pick/dom"])
def test_only_at_the_root_is_preprocessing(order):
    instances = [random_binary(seed, [6] * 16, 0.5, 0.62) for seed in range(12)]
    saved = 0
    for instance in instances:
        search = {"branching": "d-way", "var_order": order, "all": True}
        ruled = cspbench.solve(instance, groups=[{"select": {}, "consistency": "sac", "when": "depth:max=0"}], **search)
        once = cspbench.solve(instance, preprocess="sac", **search)
        assert (ruled.nodes, ruled.failures, ruled.solutions) == (once.nodes, once.failures, once.solutions)
        assert (ruled.groups[0]["at_root"], ruled.groups[0]["nodes_on"]) == (True, 0)
        saved += once.nodes < cspbench.solve(instance, **search).nodes
    assert saved


@pytest.mark.parametrize("search", SEARCHES)
def test_a_rule_that_picks_nothing_leaves_the_search_of_ac(search):
    plain = cspbench.solve(HARD[0], all=True, **search)
    ruled = cspbench.solve(HARD[0], consistency="maxrpc", when={"depth": {"min": 99}}, all=True, **search)
    strong, kept = ruled.groups
    assert (ruled.nodes, kept["revisions"]) == (plain.nodes, plain.groups[0]["revisions"])
    assert (strong["calls"], strong["checks"], strong["nodes_on"], strong["at_root"]) == (0, 0, 0, False)
    assert strong["nodes_asked"] == plain.nodes - plain.failures
    assert kept["kept"] == strong["constraints"] == len(HARD[0].constraints)


def test_the_record_has_the_depths_and_the_outcomes():
    record = cspbench.solve(HARD[0], consistency="sac", when={"every": 3}, all=True)
    entry = record.groups[0]
    assert entry["when"] == record.settings["when"] == "every:3"
    assert {depth % 3 for depth, count in enumerate(entry["nodes_on_by_depth"]) if count} == {0}
    assert entry["nodes_asked"] > entry["nodes_on"] == sum(entry["nodes_on_by_depth"])
    assert entry["nodes_on"] >= entry["nodes_failed"] + entry["nodes_pruned"] > entry["nodes_failed"] > 0
    assert record.failures == record.nodes - entry["nodes_asked"] + entry["nodes_failed"]


def test_a_consistency_hears_only_of_what_it_has_missed():
    class Listening(cspbench.Consistency):
        def propagate(self, changed):
            heard.append({x.name for x in changed})

    instance, heard = cspbench.Instance(), []
    for pair in range(6):
        x, y = (instance.add_variable(f"{letter}{pair}", range(2)) for letter in "xy")
        instance.add_function([x, y], lambda a, b: a == b)
    cspbench.solve(instance, consistency=Listening, when="every:2", var_order="lex")
    pairs = [{f"{letter}{pair}" for letter in "xy" for pair in each} for each in (range(6), (0, 1), (2, 3), (4, 5))]
    assert heard == pairs


def test_trees_compare_only_under_a_rule_by_depth():
    def tree(**stated):
        return cspbench.solve(HARD[0], var_order="dom/ddeg", node_limit=5, **stated).tree

    assert tree(consistency="maxrpc", when="every:2") == tree(consistency="maxrpc-bit", when="every:2") is not None
    assert len({tree(consistency="maxrpc", when=rule) for rule in (None, "every:2", "every:3")} | {tree()}) == 4
    assert {tree(consistency="maxrpc", when=rule) for rule in ("prepeak", "bandit", "trials")} == {None}


class PrePeak(cspbench.Rule):
    """As docs/concepts/when.md words it."""

    def setup(self):
        self.counts, self.threshold, self.peak, self.has_refuted = Counter(), None, -1, False

    def picks(self, depth):
        return depth <= self.peak

    def ran(self, depth, consistent, pruned):
        if consistent:
            self.threshold *= 1.2**2 if pruned or self.has_refuted else 1.2**3
            self.counts, self.peak = Counter(), -1
        self.has_refuted = not consistent

    def backtracked(self, depth):
        if self.has_refuted:
            self.threshold, self.has_refuted = max(self.threshold * 1.2**-1, 1), False
        self.counts[depth] += 1
        if self.threshold is None and self.counts.total() == 20:
            self.threshold = max(self.counts.values())
            self.peak = min(each for each in self.counts if self.counts[each] == self.threshold)
        elif self.threshold and self.peak < 0 and self.counts[depth] >= self.threshold:
            self.peak = depth


class Bandit(cspbench.Rule):
    """As docs/concepts/when.md words it."""

    def setup(self):
        self.pulls, self.costs = Counter(), defaultdict(list)

    def picks(self, depth):
        def bound(arm):
            costs, most = self.costs[depth, arm], max([1, *self.costs[depth, False], *self.costs[depth, True]])
            reward = 1 - sum(costs) / len(costs) / most if costs else 1
            return reward + sqrt(2 * log(self.pulls[depth, False] + self.pulls[depth, True]) / self.pulls[depth, arm])

        untried = [arm for arm in (False, True) if not self.pulls[depth, arm]]
        arm = untried[0] if untried else max((False, True), key=bound)
        self.pulls[depth, arm] += 1
        return arm

    def finished(self, depth, was_picked, work):
        self.costs[depth, was_picked].append(work)


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize(("name", "worded"), [("prepeak:after=20", PrePeak), ("bandit", Bandit)])
def test_an_adaptive_rule_does_what_the_manual_says_and_repeats(name, worded, search):
    for instance in HARD:
        ours, again, theirs = (
            cspbench.solve(instance, consistency="sac", when=rule, all=True, **search) for rule in (name, name, worded)
        )
        assert where(ours) == where(again) == where(theirs)
        assert 5 < ours.groups[0]["nodes_on"] < ours.groups[0]["nodes_asked"]


def test_prepeak_waits_for_n_squared_backtracks():
    default, stated, sooner = (
        cspbench.solve(HARD[1], consistency="sac", when=rule, all=True, var_order="lex")
        for rule in ("prepeak", f"prepeak:after={22 * 22}", "prepeak:after=400")
    )
    assert where(default) == where(stated) != where(sooner)


def test_the_bandit_leaves_a_consistency_that_only_costs(tmp_path):
    instance = cspbench.load(generated(tmp_path, "dubois-12"))
    entry = cspbench.solve(instance, consistency="p-rmc:p=1,m=4", when="bandit", branching="d-way").groups[0]
    assert 0 < entry["nodes_on"] < entry["nodes_asked"] / 2


@pytest.mark.parametrize("search", SEARCHES)
def test_a_rule_hears_of_each_subtree_and_backtrack(search):
    class Keeping(cspbench.Rule):
        def picks(self, depth):
            branch.append((depth, depth == 2))
            return depth == 2

        def finished(self, depth, was_picked, work):
            assert branch.pop() == (depth, was_picked)
            assert work >= 0
            events["left"] += 1

        def backtracked(self, depth):
            events["backtracks"] += 1

    class Counting(cspbench.VarOrder):
        def select(self):
            return min((x for x in self.variables if self.size(x) > 1), key=self.size)

        def tried(self, x, consistent):
            events["descents"] += consistent

    branch, events = [], Counter()
    record = cspbench.solve(HARD[0], consistency="sac", when=Keeping, var_order=Counting, all=True, **search)
    assert events["left"] + len(branch) == record.groups[0]["nodes_asked"] + 1
    assert {depth for depth, _ in branch} == {0}
    if "restarts" in search:
        assert 0 < events["backtracks"] < events["descents"]
    else:
        assert events["backtracks"] == events["descents"] > 100


@pytest.mark.parametrize(
    ("series", "group"),
    [
        ("binary-70-20-7.5-65", {"select": {"in_triangle": True}, "consistency": "lmaxrpc-bit"}),
        ("dubois-12", {"select": {"intersects": True}, "consistency": "fpwc"}),
    ],
)
def test_auto_is_its_candidates_under_trials(tmp_path, series, group):
    instance = cspbench.load(generated(tmp_path, series))
    auto = cspbench.solve(instance, consistency="auto", var_order="dom/ddeg", all=True)
    parts = cspbench.solve(instance, groups=[group | {"when": "trials"}], var_order="dom/ddeg", all=True)
    assert auto.groups[-1]["nodes_on"] > 0
    # The parts post the constraints in another order, so the work differs a little, and with it the time of a turn.
    assert parts.groups[0]["constraints"] == auto.groups[-1]["constraints"]
    assert (parts.groups[0]["turns"] > 0, parts.solutions) == (auto.groups[-1]["turns"] > 0, auto.solutions)
    assert parts.nodes == pytest.approx(auto.nodes, rel=0.25)
    named = cspbench.solve(instance, consistency="auto", when="trials", var_order="dom/ddeg", all=True)
    assert (named.nodes, named.groups[-1]) == (auto.nodes, auto.groups[-1])


@pytest.mark.parametrize("rule", ["depth:min=2", "every:2", "prepeak:after=2", "bandit", "trials"])
@pytest.mark.parametrize("search", SEARCHES)
def test_the_optimum_is_kept(rule, search):
    for seed in range(4):
        instance = drawn(seed, variables=8, values=3, constraints=7, arity=3, tuples=30)
        instance.objective = Objective(False, "sum", instance.variables)
        best = max(map(sum, reference.solutions(instance)), default=None)
        for consistency in ("sac", "fpwc", "auto"):
            assert cspbench.solve(instance, consistency=consistency, when=rule, **search).objective == best


def test_a_rule_must_not_remove_values():
    class Greedy(cspbench.Rule):
        def picks(self, depth):
            return self._cspbench_view.store.remove(self.variables[0], 0, 0)

    with pytest.raises(cspbench.CspbenchError, match="the rule has removed a value"):
        cspbench.solve(HARD[0], consistency="sac", when=Greedy)


def test_a_rule_that_gives_no_answer_is_named():
    class Silent(cspbench.Rule):
        def picks(self, depth):
            pass

    class Misspelt(cspbench.Rule):
        def pick(self, depth):
            return True

    for rule, cause in ((Silent, "Silent.picks must return True or False"), (Misspelt, "Misspelt must define picks")):
        with pytest.raises(cspbench.CspbenchError, match=cause):
            cspbench.solve(HARD[0], consistency="sac", when=rule)
