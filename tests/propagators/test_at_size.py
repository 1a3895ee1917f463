"""What only larger constraints reach, against plain readings of the same rules."""

import random
from itertools import combinations

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from cspbench.model import comparison, connection, counting, packing
from cspbench.model.conditions import Condition
from cspbench.model.instance import Instance
from cspbench.model.variables import Domain
from cspbench.solver import holding as domain_holding
from cspbench.solver.propagators.comparison import all_different
from cspbench.solver.settings import Settings
from cspbench.verification.driving import new_solver

HOLDINGS = ("listed values", "a bitset of a range", "wide")


def root(domains, make, holding="listed values"):
    """The domains after propagation, or None."""
    instance = Instance()
    span = range(-70, 200 if holding == "a bitset of a range" else 10**6)
    variables = [
        instance.add_variable(f"x{i}", values if holding == "listed values" else span)
        for i, values in enumerate(domains)
    ]
    instance.constraints.append(make(variables))
    solver = new_solver(instance, Settings())
    store = solver.network.store
    assert all(store.keep(x, Domain.of(values)) for x, values in zip(variables, domains, strict=True))
    return list(map(set, solver.domains())) if solver.propagate() else None


@pytest.fixture(params=HOLDINGS)
def holding(request, monkeypatch):
    monkeypatch.setattr(
        domain_holding, "may_list_values", lambda constraint: False
    )  # which would keep these from being wide
    return request.param


def graph(domains):
    rows = [i for i, values in enumerate(domains) for _ in values]
    columns = [value for values in domains for value in values]
    places = np.array(rows, np.int32), np.array(columns, np.int32)
    return csr_array((np.ones(len(rows)), places), shape=(len(domains), max(len(domains), max(columns) + 1)))


def can_differ(domains):
    return (maximum_bipartite_matching(graph(domains), perm_type="column") >= 0).all()


def around_a_permutation(rng, n, extra):
    return [{value, *rng.sample(range(n), rng.choice(extra))} for value in rng.sample(range(n), n)]


@pytest.mark.parametrize("most_values", [0, 2**14], ids=["sparse", "bitsets"])
def test_matching_keeps_exactly_the_supported_values(holding, most_values, monkeypatch):
    monkeypatch.setattr(all_different, "_MOST_VALUES_IN_BITSETS", most_values)
    for seed in range(3):
        domains = around_a_permutation(random.Random(seed), 70, (1, 1, 2))[: 70 - 2 * seed]
        supported = [
            {value for value in values if can_differ([*domains[:i], {value}, *domains[i + 1 :]])}
            for i, values in enumerate(domains)
        ]
        assert root(domains, comparison.AllDifferent, holding) == supported != domains


def test_channel_withdraws_across_words(holding):
    rng, n = random.Random(0), 130
    first, second = ([set(rng.sample(range(n), 100)) | set(range(60, 128)) for _ in range(n)] for _ in range(2))
    mutual = [
        [{j for j in values if i in others[j]} for i, values in enumerate(own)]
        for own, others in ((first, second), (second, first))
    ]
    assert root(first + second, lambda xs: connection.Channel(xs[:n], xs[n:]), holding) == mutual[0] + mutual[1]


def test_cardinality_counts_across_words(holding):
    rng, n = random.Random(0), 130
    domains = [{*rng.sample(range(n), 20), 150} for _ in range(12)]

    def make(xs):
        return counting.Cardinality(xs[:12], list(range(n)), [Condition("eq", x) for x in xs[12:]])

    counts = root(domains + [range(13)] * n, make, holding)[12:]
    assert list(map(max, counts)) == [sum(value in values for values in domains) for value in range(n)]


def test_circuit_leaves_out_exactly_the_nodes_of_other_components(holding):
    for seed in range(5):
        rng, n = random.Random(seed), 140
        domains = [{i, *rng.sample(range(n), rng.choice([1, 2, 2, 3]))} for i in range(n)]
        labels = connected_components(graph(domains), connection="strong")[1]
        inside = labels == np.bincount(labels).argmax()
        mandatory = int(inside.argmax())
        domains[mandatory].remove(mandatory)
        left = root(domains, connection.Circuit, holding)
        assert all(left[i] == {i} for i in np.flatnonzero(~inside).tolist())
        after = connected_components(graph(left), connection="strong")[1]
        assert all(after[i] == after[mandatory] or left[i] == {i} for i in range(n))
        assert sum(len(values) > 1 for values in left) > inside.sum() / 2


def schedule_fixpoint(windows, lengths):
    """Edge finding and detectable precedences, on every interval of tasks and in both directions."""

    def earliest_end(tasks):
        return max(starts[i] + sum(lengths[j] for j in tasks if starts[j] >= starts[i]) for i in tasks)

    tasks = range(len(lengths))
    starts, ends = [low for low, _ in windows], [high + n for (_, high), n in zip(windows, lengths, strict=True)]
    while True:
        before = starts[:], ends[:]
        for _ in range(2):
            for i in tasks:
                due = [[j for j in tasks if j != i and ends[j] <= ends[k]] for k in tasks]
                leading = [each for each in due if each and earliest_end([*each, i]) > max(ends[j] for j in each)]
                leading.append([j for j in tasks if j != i and ends[j] - lengths[j] < starts[i] + lengths[i]])
                starts[i] = max([starts[i], *[earliest_end(each) for each in leading if each]])
                if starts[i] + lengths[i] > ends[i]:
                    return None
            starts, ends = [-end for end in ends], [-start for start in starts]
        if (starts, ends) == before:
            return [set(range(starts[i], ends[i] - lengths[i] + 1)) for i in tasks]


def test_the_passes_that_edge_finding_skips_would_prune_nothing():
    outcomes = set()
    for seed in range(150):
        rng = random.Random(seed)
        lengths = [rng.randint(1, 6) for _ in range(7)]
        lows = [rng.randint(0, 18) for _ in lengths]
        windows = [(low, low + rng.choice([1, 4, 8, 12, 20, 30])) for low in lows]
        domains = [set(range(low, high + 1)) for low, high in windows]
        left = root(domains, lambda xs, lengths=lengths: packing.NoOverlap([[x] for x in xs], [[n] for n in lengths]))
        assert left == schedule_fixpoint(windows, lengths), seed
        outcomes.add(left and left != domains)
    assert outcomes >= {None, True}


def test_boxes_that_are_taken_as_a_group_are_each_kept_apart():
    """In three dimensions, where nothing else narrows them."""
    moved = 0
    for seed in range(10):
        rng = random.Random(seed)
        corners = [(3 * (k % 5), 3 * (k // 5 % 4), 3 * (k // 20)) for k in rng.sample(range(60), 50)]
        slack = [[rng.choice([0, 0, 0, 1, 4]) for _ in range(6)] for _ in corners]
        domains = [
            range(at - s[d], at + s[3 + d] + 1)
            for box, s in zip(corners, slack, strict=True)
            for d, at in enumerate(box)
        ]
        left = root(domains, lambda xs: packing.NoOverlap([xs[k : k + 3] for k in range(0, 150, 3)], [[3] * 3] * 50))
        moved += left != list(map(set, domains))
        for one, other in combinations(range(0, 150, 3), 2):
            axes = [(left[one + d], left[other + d]) for d in range(3)]
            ways = [(a, b) for pair in axes for a, b in (pair, pair[::-1]) if min(a) + 3 <= max(b)]
            assert len(ways) > 1 or all(min(a) + 3 <= min(b) and max(a) + 3 <= max(b) for a, b in ways), seed
    assert moved == 10


def test_the_check_of_boxes_agrees_with_comparing_every_pair():
    verdicts = set()
    for seed in range(400):
        rng = random.Random(seed)
        dimensions, ignored = rng.randint(1, 2), rng.random() < 0.5
        origins = [[rng.randint(0, 12 // dimensions) for _ in range(dimensions)] for _ in range(4)]
        lengths = [[rng.randint(-1, 3) for _ in range(dimensions)] for _ in range(4)]
        boxes = [box for box in zip(origins, lengths, strict=True) if not (ignored and 0 in box[1])]
        apart = all(
            any(a + m <= b or b + n <= a for a, m, b, n in zip(*one, *other, strict=True))
            for one, other in combinations(boxes, 2)
        )
        assert packing.NoOverlap(origins, lengths, ignored).holds([]) == apart, seed
        verdicts.add(apart)
    assert verdicts == {False, True}
