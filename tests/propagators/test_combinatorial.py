"""The level of each kind in docs/algorithms/constraints.md, and its solutions, against the model's meaning."""

from itertools import combinations, pairwise

import pytest

import cspbench
from cspbench.model import comparison, connection, counting, languages, packing
from cspbench.model.conditions import Condition
from cspbench.model.constraints import Intension
from cspbench.model.expressions import Call
from cspbench.model.variables import Domain, Variable
from tests.propagators.checking import SEEDS, bounds, check, gac

PLAIN = ("plain",)


def all_of(parts, level=gac):
    """The level of each constraint of a decomposition."""
    return lambda constraint, domains: all(level(part, domains) for part in parts(constraint))


def span(term, domains):
    return (min(domains[term]), max(domains[term])) if isinstance(term, Variable) else (term, term)


def excepted(draw):
    return draw.rng.choice([(), (), (0,), (1, -1)])


def test_all_different():
    def make(draw):
        return comparison.AllDifferent(draw.terms(draw.rng.randint(2, 5), -1, 3, 3), excepted(draw))

    check(make, gac, seeds=3 * SEEDS, level_in=PLAIN)


def test_all_different_on_large_domains():
    check(
        lambda draw: comparison.AllDifferent(draw.terms(5, -1, 3, 3), excepted(draw)),
        gac,
        seeds=3 * SEEDS,
        flavours=("large",),
    )


def test_all_different_on_many_words():
    def make(draw):
        wide = draw.instance.add_variable("wide", range(-63, 100))
        draw.values[wide] = {-1, 0, 1, 2, 70}
        draw.instance.constraints.append(Intension.of(Call("in", (wide, *draw.values[wide]))))
        return comparison.AllDifferent([wide, *draw.terms(4, -1, 3, 3)])

    check(make, gac, flavours=PLAIN)


def test_all_different_matrix():
    def lines(c):
        return [comparison.AllDifferent(line, c.excepted) for line in (*c.rows, *zip(*c.rows, strict=True))]

    def make(draw):
        return comparison.AllDifferentMatrix([draw.terms(3, 0, 2, 3) for _ in range(2)], excepted(draw))

    check(make, all_of(lines), level_in=PLAIN)


def test_all_different_lists():
    def make(draw):
        return comparison.AllDifferentLists([draw.terms(2, 0, 1) for _ in range(3)], draw.rng.choice([(), [(0, 0)]]))

    def pairs(c):
        return [comparison.AllDifferentLists(pair, c.excepted) for pair in combinations(c.rows, 2)]

    check(make, all_of(pairs), level_in=PLAIN)


def test_all_equal():
    check(lambda draw: comparison.AllEqual(draw.terms(3, -1, 2), excepted(draw)), gac, level_in=PLAIN)


def test_lex():
    def make(draw):
        rng = draw.rng
        rows, length = rng.choice([(2, 3), (2, 3), (3, 2)])
        operator = rng.choice(["lt", "le", "ge", "gt"])
        return comparison.Lex([draw.terms(length, -1, 1, 2) for _ in range(rows)], operator, rng.random() < 0.2)

    def pairs(c):
        lines = [c.rows, list(zip(*c.rows, strict=True)) if c.matrix else []]
        return [comparison.Lex(pair, c.operator) for each in lines for pair in pairwise(each)]

    check(make, all_of(pairs))


def test_precedence():
    def make(draw):
        values = draw.rng.sample(range(-1, 3), draw.rng.randint(2, 3))
        return comparison.Precedence(draw.terms(5, -1, 2, 3), values, draw.rng.random() < 0.4)

    check(make, gac)


@pytest.mark.parametrize("constant", [False, True])
def test_element(constant):
    def make(draw):
        terms = [draw.rng.randint(-2, 3) for _ in range(3)] if constant else draw.terms(3, size=3)
        return connection.Element(terms, draw.term(-1, 3), draw.condition(), draw.rng.randint(-1, 1))

    check(make, gac, level_in=PLAIN)


def test_element_on_large_domains():
    def make(draw):
        return connection.Element(draw.terms(3, size=3), draw.term(-1, 3), Condition("eq", draw.term()))

    check(make, bounds, flavours=("large",))


def test_element_without_an_index():
    check(lambda draw: connection.Element(draw.terms(3, size=3), None, draw.condition()), gac, level_in=PLAIN)


@pytest.mark.parametrize("constant", [False, True])
def test_element_matrix(constant):
    def make(draw):
        rows = [[draw.rng.randint(0, 2) for _ in range(2)] if constant else draw.terms(2, 0, 2, 2) for _ in range(2)]
        return connection.ElementMatrix(rows, draw.term(0, 2, 3), draw.term(-1, 1, 3), draw.condition(0, 2), 1, -1)

    check(make, gac, level_in=PLAIN)


@pytest.mark.parametrize("form", ["one list", "two lists", "a longer second list"])
def test_channel(form):
    def make(draw):
        if form == "one list":
            terms = draw.terms(4, 1, 4)
            return connection.Channel(terms, terms, 1, 1)
        return connection.Channel(draw.terms(3 if form == "two lists" else 2, -1, 1), draw.terms(3, 1, 3), 1, -1)

    def links(c):
        operator = "iff" if len(c.first) == len(c.second) else "imp"
        return [
            Intension.of(Call(operator, (Call("eq", (x, j)), Call("eq", (y, i)))))
            for i, x in enumerate(c.first, c.first_start)
            for j, y in enumerate(c.second, c.second_start)
        ]

    check(make, all_of(links))


def test_channel_value():
    check(lambda draw: connection.ChannelValue(draw.terms(3, 0, 1), draw.term(0, 4), 1), gac, level_in=PLAIN)


def one_strong_component(constraint, domains):
    arcs = {i: domains[x] for i, x in enumerate(constraint.terms, constraint.start)}
    reach = {i: set(arcs[i]) for i in arcs}
    for middle in arcs:
        reach = {i: reach[i] | reach[middle] if middle in reach[i] else reach[i] for i in arcs}
    mandatory = {i for i in arcs if i not in arcs[i]}
    for head in arcs:
        path = [head]
        while len(arcs[path[-1]]) == 1 and min(arcs[path[-1]]) not in path:
            path += arcs[path[-1]]
        if len(path) > 1 and head in arcs[path[-1]] and not mandatory <= set(path):
            return False
    connected = all(arcs[j] == {j} or (j in reach[i] and i in reach[j]) for i in mandatory for j in arcs)
    return connected and gac(comparison.AllDifferent(constraint.terms), domains)


def test_circuit():
    def make(draw):
        size = draw.term(2, 5) if draw.rng.random() < 0.3 else None
        return connection.Circuit(draw.terms(5, 1, 5 + (draw.rng.random() < 0.2)), 1, size)

    check(make, one_strong_component, level_in=PLAIN)


@pytest.mark.parametrize("kind", [languages.Regular, languages.Mdd])
def test_regular(kind):
    def make(draw):
        rng = draw.rng
        transitions = {(rng.randrange(3), rng.randint(-1, 1), rng.randrange(3)) for _ in range(rng.randint(3, 10))}
        return kind(draw.terms(4, -1, 2, 3), languages.Automaton(sorted(transitions), 0, rng.sample(range(3), 2)))

    check(make, gac, level_in=PLAIN)


def test_cardinality():
    def make(draw):
        values = draw.terms(2, 0, 2, 2) if draw.rng.random() < 0.2 else draw.rng.choices(range(3), k=2)
        occurs = [draw.condition(0, 3, ("eq", "in")) for _ in values]
        return counting.Cardinality(draw.terms(4, 0, 2, 3), values, occurs, draw.rng.random() < 0.3)

    def counts(c):
        pairs = zip(c.values, c.occurs, strict=True)
        return [counting.Count(c.terms, [value], occurs) for value, occurs in pairs if isinstance(value, int)]

    check(make, all_of(counts, bounds), level_in=PLAIN)


def items_fit(constraint, domains):
    """No item may go where those already placed leave it no room."""
    items = list(zip(constraint.terms, constraint.sizes, strict=True))
    for x, size in items:
        for number in domains[x]:
            place = number - constraint.start if constraint.per_bin else 0
            if 0 <= place < len(constraint.conditions):
                placed = sum(other for y, other in items if y is not x and domains[y] == {number})
                if placed + size > span(constraint.conditions[place].operand, domains)[1]:
                    return False
    return True


@pytest.mark.parametrize("per_bin", [False, True])
def test_bin_packing(per_bin):
    def make(draw, smallest=1, **operators):
        conditions = [draw.condition(1, 6, **operators) for _ in range(2 if per_bin else 1)]
        sizes = [draw.rng.randint(smallest, 3) for _ in range(4)]
        return packing.BinPacking(draw.terms(4, 0, 2, 3), sizes, conditions, per_bin, 1)

    check(lambda draw: make(draw, operators=("le", "eq")), items_fit, level_in=PLAIN)
    check(lambda draw: make(draw, smallest=-1))


@pytest.mark.parametrize("dimensions", [1, 2])
def test_no_overlap(dimensions):
    def make(draw):
        rng = draw.rng
        origins = [draw.terms(dimensions, -1, 5 - 4 * (dimensions - 1), 4 // dimensions) for _ in range(5 - dimensions)]
        lengths = [
            [draw.term(-1, 2, 2) if rng.random() < 0.15 else rng.choice([0, 1, 1, 2, 2]) for _ in row]
            for row in origins
        ]
        return packing.NoOverlap(origins, lengths, rng.random() < 0.6)

    def pairs(c):
        boxes = list(combinations(zip(c.origins, c.lengths, strict=True), 2))
        rigid = [pair for pair in boxes if not any(isinstance(n, Variable) for _, row in pair for n in row)]
        return [
            packing.NoOverlap(*zip(*pair, strict=True), c.zero_ignored) for pair in (rigid if c.zero_ignored else boxes)
        ]

    check(make, all_of(pairs, bounds))


def time_tabled(constraint, domains):
    """Each task fits at its earliest and its latest start, on top of the others' compulsory parts."""
    columns = zip(constraint.origins, constraint.lengths, constraint.heights, strict=True)
    tasks = [(span(o, domains), span(n, domains)[0], span(h, domains)[0]) for o, n, h in columns]
    limit = span(constraint.condition.operand, domains)[1] - (constraint.condition.operator == "lt")
    return all(
        height + sum(h for j, ((first, last), n, h) in enumerate(tasks) if j != i and last <= time < first + n) <= limit
        for i, (starts, length, height) in enumerate(tasks)
        for start in starts
        for time in range(start, start + length)
    )


def cumulative(draw, lowest=0, **operators):
    rng = draw.rng
    lengths = [draw.term(-1, 3, 2) if rng.random() < 0.2 else rng.randint(1, 3) for _ in range(3)]
    heights = [draw.term(lowest, 3, 2) if rng.random() < 0.2 else rng.randint(lowest, 2) for _ in range(3)]
    ends = draw.terms(3, 0, 4, 3) if rng.random() < 0.1 else ()
    return packing.Cumulative(draw.terms(3, -1, 3), lengths, heights, draw.condition(lowest, 4, **operators), ends)


def test_cumulative():
    check(lambda draw: cumulative(draw, operators=("le", "le", "lt")), time_tabled)


def test_cumulative_under_any_condition():
    check(lambda draw: cumulative(draw, lowest=-1))


def scheduled(windows, make):
    instance = cspbench.Instance()
    starts = [instance.add_variable(f"s{i}", range(low, high + 1)) for i, (low, high) in enumerate(windows)]
    instance.constraints.append(make(starts))
    return instance


@pytest.mark.parametrize(
    "make",
    [
        lambda starts: packing.NoOverlap([[x] for x in starts], [[4_000_000]] * 3),
        lambda starts: packing.Cumulative(starts, [4_000_000] * 3, [2, 2, 2], Condition("le", 3)),
    ],
)
def test_edge_finding_puts_a_task_after_a_set(make):
    """No pair is ordered and no part is compulsory, but the middle task cannot fit among the other two."""
    windows = [(1_000_000, 7_000_000), (0, 30_000_000), (1_000_000, 7_000_000)]
    assert cspbench.propagate(scheduled(windows, make)).domains["s1"] == ["9000000..30000000"]
    mirrored = [(-high, -low) for low, high in windows]
    assert cspbench.propagate(scheduled(mirrored, make)).domains["s1"] == ["-30000000..-9000000"]


def test_boxes_that_exceed_the_other_axis_are_refuted_at_the_root():
    def make(xs):
        return packing.NoOverlap(list(zip(xs[:3], xs[3:], strict=True)), [[3, 2]] * 3)

    assert cspbench.propagate(scheduled([(0, 1)] * 3 + [(0, 3)] * 3, make)).status == "UNSAT"


def test_cardinality_adds_up_its_counts():
    at_least_two = Condition("in", Domain([(2, 5)]))
    instance = scheduled([(0, 2)] * 5, lambda xs: counting.Cardinality(xs, [0, 1, 2], [at_least_two] * 3))
    assert cspbench.propagate(instance).status == "UNSAT"
