"""The claims of docs/guides/modelling.md, and those in the comments of the shipped instances."""

import pytest

import cspbench
from tests.generate.test_series import generated
from tests.shared import ROOT
from tests.transform.networks import solutions

WHOLE = list(range(-10, 11))
OUTSIDE = [value for value in WHOLE if abs(value) >= 5]


def load(name):
    return cspbench.load(ROOT / "instances" / f"{name}.xml")


@pytest.mark.parametrize(
    ("name", "consistency", "variable", "expected"),
    [
        ("redundant/sums-plain", "ac", "z", list(range(21))),
        ("redundant/sums-redundant", "ac", "z", list(range(6, 17))),
        ("disjunction/gap-reified", "ac", "x", WHOLE),
        ("disjunction/gap-reified", "sac", "x", OUTSIDE),
        ("disjunction/gap-whole", "ac", "x", OUTSIDE),
        ("disjunction/gap-whole", "constructive-or", "x", OUTSIDE),
        ("disjunction/gap-domain", "ac", "x", OUTSIDE),
    ],
)
def test_what_propagation_leaves(name, consistency, variable, expected):
    assert cspbench.propagate(load(f"modelling/{name}"), consistency=consistency).domains[variable] == expected


@pytest.mark.parametrize(
    ("plain", "better", "counts"),
    [
        ("dual/queens-10", "dual/queens-dual-10", (724, 724)),
        ("symmetry/queens-9", "symmetry/queens-ordered-9", (352, 98)),
    ],
)
def test_the_better_model_takes_fewer_nodes(plain, better, counts):
    first, second = (cspbench.solve(load(f"modelling/{name}"), all=True, var_order="dom") for name in (plain, better))
    assert (first.solutions, second.solutions) == counts
    assert second.nodes < first.nodes


def test_the_redundant_constraint_loses_no_solution():
    plain, redundant = (load(f"modelling/redundant/sums-{name}") for name in ("plain", "redundant"))
    assert cspbench.solve(plain, all=True).solutions == cspbench.solve(redundant, all=True).solutions == 27**2


@pytest.mark.parametrize("size", [4, 5, 6, 7])
def test_mirroring_the_ordered_solutions_gives_them_all(size):
    kept = solutions(generated(f"queens-ordered-{size}"))
    flipped = kept + [[size + 1 - row for row in rows] for rows in kept]
    everything = solutions(generated(f"queens-{size}"))
    assert {tuple(each) for rows in flipped for each in (rows, rows[::-1])} == set(map(tuple, everything))
    assert len(kept) <= len(everything) / 2


@pytest.mark.parametrize(
    ("name", "count"),
    [("xcsp2/wheel-5", 0), ("xcsp2/queens-6", 4), ("xcsp2/magic-square-3", 8), ("puzzles/send-more-money", 1)],
)
def test_the_examples_have_the_solutions_that_they_state(name, count):
    record = cspbench.solve(load(name), all=True, time_limit=10)
    assert (record.status, record.solutions) == ("SAT" if count else "UNSAT", count)


def test_the_shortest_ruler():
    record = cspbench.solve(load("puzzles/golomb-6"), time_limit=10)
    assert (record.status, record.objective) == ("OPTIMUM", 17)


def test_only_nic_refutes_the_wheel():
    statuses = [cspbench.propagate(load("xcsp2/wheel-5"), consistency=name).status for name in ("maxrpc", "sac", "nic")]
    assert statuses == ["UNKNOWN", "UNKNOWN", "UNSAT"]
