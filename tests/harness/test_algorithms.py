"""Every registered algorithm, with every option, against brute force. Registering an algorithm puts it here."""

import json
from functools import cache, partial
from pathlib import Path

import pytest

import cspbench
from cspbench.config.selectors import selector
from cspbench.solver.registry import algorithms, choose
from cspbench.solver.settings import Group, Settings
from cspbench.verification import networks, reference
from cspbench.verification.driving import enumerate_solutions, walk
from cspbench.verification.levels import LEVELS, level, network_closure, taken
from cspbench.verification.reference import within
from tests.harness.samples import SAMPLES
from tests.shared import EFFORT, share_of

NETWORKS = dict(networks.sample(6 * EFFORT))
CASES = Path(__file__).parent.parent / "cases" / "closures"
ANSWERS = json.loads((CASES / "answers.json").read_text())
# The names that the listed answers give to levels.
LISTED_AS = {"maxrpwc1": "maxrpwc", "rmc:m=2": "fpwc", "rmc:m=3": "rmc3"}


def choices():
    for name, algorithm in algorithms().items():
        samples = SAMPLES.get(name, [])
        samples = samples if any(option.required for option in algorithm.options) else [{}, *samples]
        assert samples, f"{name} needs SAMPLES for its required options"
        named = [{option.name: value} for option in algorithm.options for value in option.choices]
        stated = [*samples, *[samples[0] | each for each in named]]
        yield from dict.fromkeys(str(choose({"name": name, **options})) for options in stated)


EVERY = list(choices())
EXACT = [text for text in EVERY if choose(text).exact_level]
LISTED = [
    (text, file, name)
    for text in EXACT
    for name in [LISTED_AS.get(choose(text).exact_level, choose(text).exact_level)]
    for file in ANSWERS
    if name in ANSWERS[file]
]


@cache
def all_solutions(name):
    return reference.solutions(NETWORKS[name])


_results = {}


def remembered(key, compute):
    """Algorithms of one level share its brute-force results."""
    if key not in _results:
        _results[key] = compute()
    return _results[key]


def reference_key(choice, template, name):
    return template.format_map(choice.options), choice.algorithm.applies == "binary", name


def closed(choice, template, name, domains):
    key = reference_key(choice, template, name), tuple(map(frozenset, domains.values()))
    return remembered(key, lambda: network_closure(choice, NETWORKS[name].constraints, template)(domains))


@pytest.mark.parametrize("text", EVERY)
def test_finds_exactly_the_solutions(text):
    for name, instance in NETWORKS.items():
        uses = {"consistency": text}, {"consistency": text, "branching": "d-way"}, {"preprocess": text}
        for stated in share_of(uses, f"{text} {name}", 3):
            found, _ = enumerate_solutions(instance, Settings(all=True).updated(stated))
            assert sorted(found) == sorted(all_solutions(name)), (name, stated)


@pytest.mark.parametrize("text", EVERY)
def test_reaches_its_level_after_decisions_and_backtracks(text):
    choice = choose(text)
    algorithm = choice.algorithm
    for name, instance in NETWORKS.items():
        for decided, left in walk(instance, Settings(consistency=choice), seed=name):
            strongest = closed(choice, algorithm.level, name, decided)
            if algorithm.at_least:
                assert within(strongest, left), (name, decided)
                assert within(left, closed(choice, algorithm.at_least, name, decided)), (name, decided)
            else:
                assert left == strongest, (name, decided)


@pytest.mark.parametrize("text", [text for text in EVERY if choose(text).algorithm.first_pass])
def test_removes_what_fails_the_test_on_the_initial_domains(text):
    choice = choose(text)
    beyond_ac = 0
    for name, instance in [*NETWORKS.items(), *[(file, cspbench.load(CASES / file)) for file in ANSWERS]]:
        initial = reference.declared(instance)
        passing = level(choice.algorithm.first_pass, choice).one_pass(taken(choice, instance.constraints), initial)
        _, left = next(walk(instance, Settings(consistency=choice), seed=0))
        assert within(left, passing), name
        beyond_ac += not within(LEVELS["ac"](instance.constraints, initial), passing)
    assert beyond_ac


@pytest.mark.parametrize("text", EXACT)
def test_visits_the_nodes_of_the_search_rule(text):
    choice = choose(text)
    for number, (name, instance) in enumerate(NETWORKS.items()):
        branching = ("binary", "d-way")[number % 2]
        closure = network_closure(choice, instance.constraints)
        key = reference_key(choice, choice.algorithm.level, name)
        expected = remembered(key, partial(reference.tree, instance, closure, branching))
        _, search = enumerate_solutions(instance, Settings(choice, var_order="dom/ddeg", branching=branching, all=True))
        assert {key: getattr(search, key) for key in expected} == expected, name


@pytest.mark.parametrize("text", EVERY)
def test_a_group_is_a_network_of_its_own(text):
    choice = choose(text)
    for number, (name, instance) in enumerate(list(NETWORKS.items())[:-2:2]):
        chosen = [c for c in instance.constraints if c.label.ids and c.label.ids[0] not in ("c1", "c4")]
        group = Group(selector({"ids": [c.label.ids[0] for c in chosen] or ["none"]}), choice, bool(number % 2))
        inside = taken(choice, chosen)
        outside = [c for c in instance.constraints if group.keep_original or c not in inside]
        bounds = [
            [partial(LEVELS["ac"], outside), partial(level(template, choice), inside)]
            for template in (choice.algorithm.level, choice.algorithm.at_least)
            if template
        ]
        for decided, left in walk(instance, Settings(groups=(group,)), seed=name, steps=5):
            closures = [reference.common_closure(parts, decided) for parts in bounds]
            assert within(closures[0], left), name
            assert within(left, closures[-1]), name


@pytest.mark.parametrize("text", dict.fromkeys(text for text, _, _ in LISTED))
def test_matches_the_listed_closures(text):
    for file, name in [(file, name) for each, file, name in LISTED if each == text]:
        instance, expected = cspbench.load(CASES / file), ANSWERS[file][name]
        assert cspbench.propagate(instance, consistency=text).domains == expected["domains"], file
        for branching in share_of(("binary", "d-way"), f"{text} {file}", 2):
            record = cspbench.solve(instance, consistency=text, var_order="dom/ddeg", branching=branching, all=True)
            assert (record.nodes, record.solutions) == (expected[f"nodes_{branching}"], expected["solutions"]), file
