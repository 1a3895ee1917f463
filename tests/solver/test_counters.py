"""What the record says of each algorithm's work, and that a family works alike where it can prune no more."""

import json
import random
from itertools import product

import pytest

import cspbench
from cspbench.solver.registry import algorithms, choose
from cspbench.solver.settings import Settings
from cspbench.verification import networks
from cspbench.verification.driving import new_solver
from tests.cli.test_solve import run
from tests.harness.test_algorithms import EVERY
from tests.shared import ROOT
from tests.strong.building import clique, random_binary, relate, variables

# A plugin that another test has registered is not in the manual.
BUILT_IN = {choose(text).algorithm.name for text in EVERY}


def entry(instance, consistency, **settings):
    return cspbench.solve(instance, consistency=consistency, var_order="dom/ddeg", all=True, **settings).groups[0]


@pytest.mark.parametrize("text", EVERY)
def test_a_counter_is_reported_only_by_an_algorithm_that_counts_in_it(text):
    counted, reported = set(), set()
    for instance in (clique(4, 3), networks.tables(0), networks.tables(1), networks.binary(0), networks.odd(0)):
        solver = new_solver(instance, Settings(choose(text), all=True), lambda values: None)
        if solver.propagate():
            solver.search.run()
        known = {name: count for name, count in solver.groups()[0].items() if type(count) is int}
        reported |= known.keys()
        counted |= {name for name, count in known.items() if count}
    # These two can rightly be 0: nothing here is an expression on a wide domain, and the linear lookup scans.
    assert reported - counted <= {"interval_checks", *(["binary_searches"] if "linear" in text else []), *_idle(text)}
    assert {"calls", "revisions"} <= counted


def _idle(text):
    """At p = 0 every value is stable."""
    return ["checks", "strong_calls"] if choose(text).options.get("p") == 0 else []


@pytest.mark.parametrize("name", ["ac", "ct", "str2", "sac", "srpc", "fpwc", "estr2", "rpc", "lmaxrpc-bit", "ac3bit"])
def test_checks_that_are_not_counted_are_unknown(name):
    assert entry(clique(4, 3), name)["checks"] is None


def test_words_are_not_checks():
    instance, x, y = variables(x=range(3), y=range(3))
    relate(instance, x, y, lambda a, b: a != b)
    assert cspbench.propagate(instance, consistency="ac3bit").groups[0]["word_checks"] == 6


def test_a_count_that_leaves_some_constraints_out_is_unknown():
    assert entry(clique(4, 3), "singleton:of=maxrpc")["checks"] > 0
    mixed = networks.tables(0)
    assert entry(mixed, "singleton:of=maxrpc")["checks"] is None
    assert entry(mixed, "ac", preprocess="maxrpc")["checks"] is None
    assert entry(mixed, "maxrpc")["checks"] is not None  # here `ac` has an entry of its own


def test_a_scheme_calls_no_propagator():
    group = entry(clique(4, 3), "ac", search="fc")
    assert (group["calls"], group["checks"] > 0) == (None, True)


def bipartite():
    rng = random.Random(0)
    instance, *x = variables(**{f"x{i}": range(6) for i in range(14)})
    for one, other in product(x[:7], x[7:]):
        relate(instance, one, other, lambda a, b: rng.random() < 0.62)
    return instance


@pytest.mark.parametrize(
    "text",
    [
        *("maxrpc", "lmaxrpc", "maxrpc-bit", "lmaxrpc-bit", "p-maxrpc:p=0.5", "apc-maxrpc", "rpc", "pic"),
        *("rpc3", "lrpc3", "maxrpc3rm"),
        *("hostr", "hostr:base=str1", "fhostr", "estr2", "estr2w", "rmc", "apc-rmc", "rpwc", "maxrpwc+r", "fpwc"),
    ],
)
def test_with_nothing_more_to_prune_an_algorithm_makes_the_revisions_of_its_baseline(text):
    own, baseline = entry(bipartite(), text), entry(bipartite(), choose(text).baseline)
    assert own["revisions"] == baseline["revisions"] > 500
    assert text not in ("maxrpc", "lmaxrpc", "maxrpc3rm") or own["checks"] == baseline["checks"]


@pytest.mark.parametrize("sizes", [[8] * 14, [66, *[8] * 11]])
def test_the_ends_of_p_maxrpc_do_the_work_of_what_they_equal(sizes):
    instance = random_binary(1, sizes, 0.7, 0.6)
    work = {
        name: [entry(instance, name).get(counter) for counter in ("revisions", "strong_calls")]
        for name in ("p-maxrpc:p=1", "maxrpc-bit", "p-maxrpc:p=0", "ac3bit")
    }
    assert work["p-maxrpc:p=1"] == work["maxrpc-bit"]
    assert work["p-maxrpc:p=0"] == [work["ac3bit"][0], 0]


def test_a_baseline_is_an_arc_consistency():
    for text in EVERY:
        choice = choose(text)
        baseline = algorithms()[choice.baseline]
        assert (baseline.level, baseline.at_least) == ("ac", None), text
    stated = ("hostr:base=str1", "singleton:of=rmc", "sac", "apc-maxrpc", "lmaxrpc")
    assert [choose(text).baseline for text in stated] == ["str1", "str2", "ac", "ac3bit", "ac3rm"]


def test_the_manual_and_the_list_give_each_algorithm_its_baseline():
    page = (ROOT / "docs/concepts/groups.md").read_text(encoding="utf-8").partition("## Fair baselines")[2]
    rows = [line.split("|") for line in page.partition("\n## ")[0].splitlines() if line.startswith("| `")]
    documented = {name.strip("` "): row[1].strip("` ") for row in rows for name in [row[1], *row[2].split(",")]}
    listed = {each["name"]: each["baseline"] for each in json.loads(run("list", "--json").stdout)["consistencies"]}
    assert documented.keys() - {""} == BUILT_IN
    assert all(documented[name] == listed[name] for name in BUILT_IN)
