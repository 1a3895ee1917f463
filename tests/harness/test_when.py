"""Every registered algorithm under `when`, against brute force."""

import random
from functools import partial

import pytest

import cspbench
from cspbench.config.selectors import selector
from cspbench.solver.registry import choose
from cspbench.solver.settings import Group, Settings
from cspbench.solver.when import choose_rule
from cspbench.verification import kinds, reference
from cspbench.verification.driving import enumerate_solutions, new_solver
from cspbench.verification.levels import LEVELS, level, taken
from cspbench.verification.reference import within
from tests.harness.test_algorithms import EVERY, EXACT, NETWORKS, all_solutions, closed, reference_key, remembered
from tests.shared import share_of

STRONG = [text for text in EVERY if text not in ("ac", "auto")]
RESTARTS = {"restarts": "luby", "restart_base": 1, "nogoods": True}
# With the depths that each picks.
BY_DEPTH = {"every:2": range(0, 99, 2), "depth:min=1": range(1, 99), "depth:min=2,max=3": range(2, 4)}


def at_least_ac(choice, template, name, domains):
    """A level below arc consistency adds nothing to the `ac` that is kept."""
    left = closed(choice, template, name, domains)
    return left and LEVELS["ac"](NETWORKS[name].constraints, left)


@pytest.mark.parametrize("text", EVERY)
def test_no_rule_changes_the_solutions(text):
    rules = ["depth:min=2", "every:2", "prepeak:after=1", "bandit", "trials"]
    searches = [{}, {"branching": "d-way"}, RESTARTS]
    for number, (name, instance) in share_of(enumerate(NETWORKS.items()), text, 4):
        for turn in (number, number + 7):
            stated = {"consistency": text, "when": rules[turn % 5], **searches[turn % 3]}
            found, _ = enumerate_solutions(instance, Settings(all=True).updated(stated))
            assert sorted(found) == sorted(all_solutions(name)), (name, stated)


@pytest.mark.parametrize("text", [text for text in EXACT if text != "ac"])
def test_a_rule_by_depth_visits_the_nodes_of_the_search_rule(text):
    choice = choose(text)
    for number, (name, instance) in enumerate(list(NETWORKS.items())[::2]):
        branching, rule = ("binary", "d-way")[number % 2], list(BY_DEPTH)[number % 3]

        def then(depth, domains, name=name, rule=rule):
            return at_least_ac(choice, choice.algorithm.level, name, domains) if depth in BY_DEPTH[rule] else domains

        compute = partial(reference.tree, instance, partial(LEVELS["ac"], instance.constraints), branching, then=then)
        expected = remembered((reference_key(choice, choice.algorithm.level, name), rule), compute)
        settings = Settings(choice, var_order="dom/ddeg", branching=branching, all=True, when=choose_rule(rule))
        _, search = enumerate_solutions(instance, settings)
        assert {key: getattr(search, key) for key in expected} == expected, (name, rule)


class Spy(cspbench.Rule):
    """Picks at random, and notes the domains before and after each run."""

    def setup(self):
        self.random, self.runs = random.Random(len(self.constraints)), []
        Spy.last = self

    def domains(self):
        return {x: set(self.values(x)) for x in self.variables}

    def picks(self, depth):
        self.before = self.domains()
        return len(self.runs) < 12 and self.random.random() < (0.5 if depth else 0.2)

    def ran(self, depth, consistent, pruned):
        self.runs.append((self.before, self.domains() if consistent else None, pruned))


def spied(instance, **stated):
    cspbench.register_rule("spy", Spy)
    Spy.last = None
    settings = Settings(all=True, node_limit=60, groups=stated.pop("groups", ())).updated(stated)
    solver = new_solver(instance, settings, lambda values: None)
    try:
        if solver.propagate():
            solver.search.run()
    except cspbench.errors.LimitReached:
        pass
    return Spy.last.runs if Spy.last else []


@pytest.mark.parametrize("text", STRONG)
def test_reaches_its_level_at_any_nodes(text):
    """Its first run is seldom at the root, and is often undone."""
    choice, runs = choose(text), 0
    for name, instance in NETWORKS.items():
        if len(taken(choice, instance.constraints)) < len(instance.constraints):
            continue
        declared = reference.declared(instance)
        for before, after, pruned in spied(instance, consistency=text, when="spy", val_order="max"):
            runs += 1
            strongest, weakest = (
                at_least_ac(choice, template, name, declared | before)
                for template in (choice.algorithm.level, choice.algorithm.at_least or choice.algorithm.level)
            )
            left = after and declared | after
            assert within(strongest, left), (name, before)
            assert within(left, weakest), (name, before)
            assert pruned == (after != before)
    assert runs > 5


def test_two_groups_reach_their_common_fixpoint():
    cspbench.register_rule("spy", Spy)
    for name, instance in NETWORKS.items():
        ids = [c.label.ids[0] for c in instance.constraints if c.label.ids]
        groups = [
            Group(selector({"ids": ids[start::2] or ["none"]}), choose(text), when=choose_rule(rule))
            for start, text, rule in ((0, "sac", "every:2"), (1, "fpwc", "depth:min=1"))
        ]
        parts = [
            (depths, partial(level(group.consistency.algorithm.level, group.consistency), own))
            for group, depths in zip(groups, BY_DEPTH.values(), strict=False)
            for matches in [group.select.matches(instance)]
            if (own := [c for c, is_matched in zip(instance.constraints, matches, strict=True) if is_matched])
        ]
        ac = partial(LEVELS["ac"], instance.constraints)

        def then(depth, domains, parts=parts, ac=ac):
            return reference.common_closure([ac, *(closure for depths, closure in parts if depth in depths)], domains)

        _, search = enumerate_solutions(instance, Settings(groups=tuple(groups), var_order="dom/ddeg", all=True))
        expected = reference.tree(instance, ac, then=then)
        assert {key: getattr(search, key) for key in expected} == expected, name


@pytest.mark.parametrize("kind", kinds.MAKERS)
def test_the_propagator_of_each_kind_can_start_at_any_node(kind):
    """Inside `sac`, whose probes must see all of it there. Where it first runs must change nothing."""
    for seed in range(12):
        instance = kinds.around(seed, kind=kind, is_plain=seed % 2 == 0, accepts=None)
        declared = reference.declared(instance)
        for before, after, _ in spied(instance, consistency="sac", when="spy"):
            solver = new_solver(instance, Settings(choose("sac")))
            assert all(solver.network.store.keep(x, cspbench.model.variables.Domain.of(before[x])) for x in before)
            fresh = dict(zip(declared, map(set, solver.domains()), strict=True)) if solver.propagate() else None
            assert after == (fresh and {x: fresh[x] for x in before}), (seed, before)
