import hashlib
from collections import Counter
from itertools import permutations
from math import comb

import pytest

from cspbench.config.structure import Structure
from cspbench.errors import ConfigError
from cspbench.generate.catalogue import SERIES
from cspbench.generate.series import parse_name, points
from cspbench.model.constraints import Extension
from cspbench.model.sampling import Stream
from tests.transform.networks import solutions


def generated(name, seed=0):
    (point,) = points(*parse_name(name), satisfiable=lambda instance: bool(solutions(instance)))
    return point.instance(seed)


def count_boolean_solutions(instance):
    """Splits on a variable of the tightest table."""

    def count(tables, free):
        if not tables:
            return 2**free
        if not all(rows for _, rows in tables):
            return 0
        chosen = min(min(tables, key=lambda table: len(table[1]) / 2 ** len(table[0]))[0])
        total = 0
        for value in (0, 1):
            reduced = []
            for scope, rows in tables:
                if chosen in scope:
                    at = scope.index(chosen)
                    scope, rows = scope[:at] + scope[at + 1 :], [r[:at] + r[at + 1 :] for r in rows if r[at] == value]
                if len(rows) < 2 ** len(scope):
                    reduced.append((scope, rows))
            total += count(reduced, free - 1)
        return total

    tables = [([x.index for x in each.scope], each.relation.tuples.tolist()) for each in instance.constraints]
    return count(tables, len(instance.variables))


@pytest.mark.parametrize(
    ("name", "variables", "values", "arity", "constraints", "allowed"),
    [
        ("binary-35-17-44-31", 35, 17, 2, 262, 17**2 - 90),
        ("binary-105-20-5-65", 105, 20, 2, 273, 20**2 - 260),
        ("binary-110-20-5-64", 110, 20, 2, 300, 20**2 - 256),
        ("binary-5-3-100-0", 5, 3, 2, 10, 9),
        ("binary-5-3-100-100", 5, 3, 2, 10, 0),
        ("rand-3-20-20-60-632", 20, 20, 3, 60, 2944),
        ("rand-3-20-20-60-632-fcd", 20, 20, 3, 60, 2944),
        ("rand-8-20-5-18-800", 20, 5, 8, 18, 78125),
        ("rand-10-20-10-5-10000", 20, 10, 10, 5, 10000),
        ("rand-30-500-2-4-t7", 500, 2, 30, 4, 7),
        ("bdd-like", 21, 2, 18, 133, 57672),
        ("dag-like-15-23-3-2", 23, 3, 15, 2, 150000),
        ("dubois-20", 60, 2, 3, 40, 4),
        ("pret-like-60", 60, 2, 3, 40, 4),
    ],
)
def test_sizes_are_exact(name, variables, values, arity, constraints, allowed):
    instance = generated(name)
    assert [variable.domain.size for variable in instance.variables] == [values] * variables
    assert [len(each.scope) for each in instance.constraints] == [arity] * constraints
    assert len({frozenset(each.scope) for each in instance.constraints}) == constraints
    structure = Structure(instance)
    assert {structure.count(position).allowed for position in range(constraints)} == {allowed}


def test_bdd_like_shares_one_relation():
    assert len({each.relation for each in generated("bdd-like").constraints}) == 1


def test_fcd_keeps_a_solution_where_plain_draws_have_none():
    assert all(solutions(generated("rand-3-6-3-12-900-fcd", seed)) for seed in range(20))
    assert not any(solutions(generated("rand-3-6-3-12-900", seed)) for seed in range(20))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *[(f"aim-like-24-{ratio}", 1) for ratio in (1.3, 1.6, 2, 3.4, 6, 8)],
        *[(f"aim-like-24-{ratio}-unsat", 0) for ratio in (1.3, 1.6, 6)],
        ("pret-like-6", 0),
        ("pret-like-18", 0),
        ("dubois-3", 0),
        ("dubois-6", 0),
    ],
)
def test_boolean_series_have_the_promised_solutions(name, expected):
    for seed in range(6):
        instance = generated(name, seed)
        assert count_boolean_solutions(instance) == expected
        if name.startswith("aim"):
            clauses = sum(8 - len(each.relation.tuples) for each in instance.constraints)
            assert clauses == round(24 * instance.parameters["ratio"])
        else:
            instance.constraints.pop()
            assert count_boolean_solutions(instance) > 0


@pytest.mark.parametrize(("name", "expected"), [("queens-6", 4), ("queens-dual-5", 10), ("all-interval-5", 8)])
def test_puzzles_have_their_known_counts(name, expected):
    assert len(solutions(generated(name))) == expected


def test_tsp_like_allows_exactly_the_tours_within_its_bound():
    instance = generated("tsp-like-5")
    leg = {(a, b): length for a, b, length in instance.constraints[comb(5, 2)].relation.tuples.tolist()}
    bound = instance.variables[-1].domain.high
    tours = [list(t) for t in permutations(range(5)) if sum(leg[t[i - 1], t[i]] for i in range(5)) <= bound]
    assert [values[:5] for values in solutions(instance)] == tours
    assert 0 < len(tours) < 120


def test_a_crossword_uses_the_words_of_the_file(tmp_path):
    words = tmp_path / "my words.txt"
    words.write_text("\ufeffCat\r\nore\nco\nar\nte\nit's\ncafé\nco\n", encoding="utf-8")
    series, given = parse_name("crossword-2-3")
    instance = next(points(series, given | {"dictionary": [words]})).instance(0)
    assert instance.name == "crossword-my_words-2-3"
    assert ["".join(chr(97 + value) for value in values) for values in solutions(instance)] == ["catore"]
    with pytest.raises(ConfigError, match="has no word of 5 letters"):
        next(points(series, given | {"dictionary": [words], "rows": [5]}))


def test_concatenated_selects_and_names_its_parts():
    for seed in range(5):
        instance = generated("concatenated-5-3-90-45-6-3-50-60", seed)
        everything = instance.constraints
        assert [variable.name[0] for variable in instance.variables] == list("xxxxxyyyyyy")
        assert [each.label.ids[0].split("_")[0] for each in everything] == ["dense"] * 9 + ["sparse"] * 8 + ["link"]
        assert [variable.name[0] for variable in everything[-1].scope] == ["x", "y"]
        for part, satisfiable in ((everything[:9], True), (everything[9:-1], False)):
            instance.constraints = part
            assert bool(solutions(instance)) == satisfiable


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("rand-3-4-2-5-500", "only 4 scopes of arity 3, not 5"),
        ("rand-5-4-2-1-500", "need at least 5 variables"),
        ("rand-3-20-5-10-2000", "only 125 tuples"),
        ("rand-3-20-5-10-1000-fcd", "at least one allowed tuple"),
        ("rand-12-20-10-5-500", "the tables would hold"),
        ("rand-40-50-10-5-500", "too many to choose from"),
        ("rand-3-20-20-60", "give --tightness or --tuples"),
        ("rand-3-20-20-60-632-5", "one part too many"),
        ("binary-35-17-144-31", "--density must be from 0 to 1, not 1.44"),
        ("binary-35.5-17-44-31", "--variables must be a whole number"),
        ("binary-35-17-44-40..30", "must rise"),
        ("binary-35-17-44-x", "--tightness takes a number"),
        ("binary-35-17", "needs --density, --tightness"),
        ("binary-100000-2-100-0", "constraints; the limit"),
        ("binary-2..500-2..500-5-5", "combinations; the limit"),
        ("concatenated-2-1-100-100", "lower --dense-tightness"),
        ("aim-like-20-1", "at least 27 clauses"),
        ("pret-like-61", "a multiple of 3"),
        ("crossword-like-2-2-500", "at most 100 made-up words"),
        ("dubios-20", "did you mean 'dubois'"),
        ("tsp-20", "did you mean 'tsp-like'"),
    ],
)
def test_impossible_parameters_are_refused(name, message):
    with pytest.raises(ConfigError, match=message):
        generated(name)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.60..0.70", [n / 100 for n in range(60, 71)]),
        ("0.6..0.7:0.05", [0.6, 0.65, 0.7]),
        ("10%..12%,0.5,.5", [0.1, 0.11, 0.12, 0.5]),
    ],
)
def test_ranges_include_their_end(text, expected):
    assert list(map(float, SERIES["binary"].parameters[-1].read(text))) == expected


@pytest.mark.parametrize(("bound", "count"), [(10, 3), (10_000, 30), (10_000, 9_000), (10**12, 50)])
def test_subsets_are_uniform(bound, count):
    stream = Stream("test")
    draws = [stream.subset(bound, count).tolist() for _ in range(1 + 10_000 // count)]
    assert all(draw == sorted(set(draw)) and len(draw) == count for draw in draws)
    tenths = Counter(10 * member // bound for draw in draws for member in draw)
    assert sorted(tenths) == list(range(10))
    assert max(tenths.values()) < 1.2 * min(tenths.values())


PINNED = {
    "binary-35-17-44-31": "4b26600e8628",
    "concatenated-5-3-90-45-6-3-50-60": "b638cb580870",
    "rand-3-20-20-6-632-fcd": "a8cd36e16a7d",
    "rand-10-20-10-2-2000": "d016a234347f",
    "rand-2-5-100-2-100": "f4690116a2b8",
    "rand-30-500-2-4-t7": "c8f505e53dd2",
    "dubois-20": "501ef8e7d778",
    "bdd-like-12-5-9-78": "c187df745c1f",
    "aim-like-50-1.6-unsat": "bd443a692b7a",
    "pret-like-60": "b4c93556720a",
    "dag-like-8-12-3-4-100": "1186ba85f176",
    "all-interval-8": "376c3e9c7423",
    "tsp-like-8": "9154c8ce88d6",
    "crossword-like-3-4-200": "90c4589972cf",
    "queens-dual-ordered-6": "796b03550750",
}


def digest(instance):
    parts = [(variable.name, str(variable.domain)) for variable in instance.variables]
    for each in instance.constraints:
        table = isinstance(each, Extension)
        parts.append(
            (each.scope, (each.relation.positive, each.relation.tuples.tolist()) if table else each.expression)
        )
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


@pytest.mark.parametrize("name", PINNED)
def test_a_name_and_a_seed_always_give_the_same_instance(name):
    instance = generated(name, 7)
    assert digest(instance) == PINNED[name]
    assert (digest(generated(name, 8)) != PINNED[name]) == ("seed" in instance.parameters)
    assert instance.name in (name, f"{name}-7")
