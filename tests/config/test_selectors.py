import pickle
import random
from itertools import combinations, product

import jsonschema
import numpy as np
import pytest

from cspbench.config.selectors import KINDS, SCHEMA, selector
from cspbench.config.structure import Structure, summary
from cspbench.errors import ConfigError
from cspbench.model import comparison, connection, counting, graph, languages, packing
from cspbench.model.comparison import AllDifferent
from cspbench.model.conditions import Condition
from cspbench.model.constraints import Extension, Intension, Label, Relation
from cspbench.model.expressions import Call
from cspbench.model.instance import Instance
from cspbench.model.listing import allows, distinct, every_row
from cspbench.model.patterns import matcher
from cspbench.solver.relations.adjacency import triangles
from tests.transform.networks import random_expression, random_instance


def example():
    """A triangle (0 to 2), a tail (3), and two ternary constraints, of which 4 holds both variables of 0."""
    instance = Instance()
    x = [instance.add_variable(f"x[{i}]", range(2)) for i in range(4)]
    y = [instance.add_variable(f"y[0][{i}]", range(2)) for i in range(3)]
    instance.add_table((x[0], x[1]), [(0, 0)], name="dense_0")
    instance.add_table((x[1], x[2]), [(0, 0)], conflicts=True, name="dense_1")
    instance.constraints.append(Intension.of(Call("ne", (x[0], x[2])), Label(("c[3]", "outer"), ("clues", "hard"))))
    instance.add_function((x[2], x[3], x[3]), lambda *_: True)
    instance.add_table((x[0], x[1], y[0]), [(0, 0, 0), (0, 0, 0), (1, 1, 1), (7, 0, 0)], name="c3")
    instance.constraints.append(AllDifferent(y))
    return instance


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, [0, 1, 2, 3, 4, 5]),
        ({"ids": ["dense*"]}, [0, 1]),
        ({"ids": "c[3]"}, [2]),
        ({"ids": ["outer", "c?"]}, [2, 4]),
        ({"class": "hard"}, [2]),
        ({"kind": "extension"}, [0, 1, 4]),
        ({"kind": ["alldifferent", "function"]}, [3, 5]),
        ({"arity": 2}, [0, 1, 2, 3]),
        ({"arity": {"min": 3}}, [4, 5]),
        ({"arity": [1, 3]}, [4, 5]),
        ({"variables": ["x[*]"]}, [0, 1, 2, 3]),
        ({"variables": "x[0..1] y"}, [0, 4, 5]),
        ({"tightness": {"min": 0.5, "max": 0.75}}, [0, 2, 4]),
        ({"tightness": 1}, [5]),
        ({"tuples": 2}, [2, 4]),
        ({"degree": {"max": 2}}, [3, 5]),
        ({"in_triangle": True}, [0, 1, 2]),
        ({"in_triangle": False, "arity": 2}, [3]),
        ({"intersects": True}, [0, 4]),
        ({"any": [{"class": "clues"}, {"arity": 3, "not": {"kind": "extension"}}]}, [2, 5]),
        ({"not": {"any": [{"in_triangle": True}, {"intersects": True}]}}, [3, 5]),
    ],
)
def test_each_key_selects(keys, expected):
    jsonschema.validate(keys, {"$ref": "#/$defs/selector", "$defs": {"selector": SCHEMA}})
    chosen = pickle.loads(pickle.dumps(selector(keys)))
    assert [position for position, match in enumerate(chosen.matches(example())) if match] == expected
    assert chosen.as_dict() == keys


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"in_triangles": True}, "did you mean 'in_triangle'"),
        ({"kind": "alldiferent"}, "did you mean 'allDifferent'"),
        ({"kind": "table"}, "such as extension"),
        ({"arity": "two"}, "a whole number"),
        ({"arity": True}, "a whole number"),
        ({"arity": {"least": 2}}, "min: ..., max: ..."),
        ({"arity": {"min": 3, "max": 2}}, "min of 3 above its max of 2"),
        ({"tightness": {"min": 65}}, "from 0 to 1"),
        ({"tightness": float("nan")}, "from 0 to 1"),
        ({"ids": []}, "a name or a list"),
        ({"intersects": "yes"}, "true or false"),
        ({"any": {"arity": 2}}, "a list of selectors"),
        ({"not": [{"arity": 2}]}, "a selector is a mapping"),
        ({"any": [{"not": {"idz": "c"}}]}, "did you mean 'ids'"),
    ],
)
def test_a_bad_selector_is_refused(keys, message):
    with pytest.raises(ConfigError, match=message):
        selector(keys)


def test_every_kind_of_the_model_can_be_selected():
    classes = [
        each for module in (comparison, connection, counting, languages, packing) for each in vars(module).values()
    ]
    assert {each.kind for each in classes if isinstance(getattr(each, "kind", None), str)} <= set(KINDS)


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("x[3]", ["x[3]", "x[3][1]"]),
        ("x[*]", ["x[3]", "x[13]", "x[3][1]"]),
        ("x[]", ["x[3]", "x[13]", "x[3][1]"]),
        ("x[][1]", ["x[3][1]"]),
        ("x[10..20]", ["x[13]"]),
        ("x", ["x", "x[3]", "x[13]", "x[3][1]"]),
        ("x?", ["x3", "xy[3]"]),
        ("x.", []),
        ("*3", ["x3"]),
    ],
)
def test_brackets_in_patterns_hold_indices(pattern, expected):
    assert list(filter(matcher([pattern]), ["x", "x3", "x[3]", "x[13]", "x[3][1]", "xy[3]"])) == expected


@pytest.mark.parametrize("hub_share", [0, 0.2, 1])
def test_graph_measures_follow_their_definitions(monkeypatch, hub_share):
    monkeypatch.setattr(graph, "_HUB_SHARE", hub_share)
    for seed in range(40):
        rng = random.Random(seed)
        instance = Instance()
        variables = [instance.add_variable(f"x{i}", (0, 1)) for i in range(10)]
        constraints = [AllDifferent(rng.sample(variables, rng.choice((0, 1, 2, 2, 2, 3, 5)))) for _ in range(20)]
        scopes = [set(each.scope) for each in constraints]
        shared = [[len(one & other) for other in scopes if other is not one] for one in scopes]
        assert graph.overlaps(constraints) == [(sum(n > 0 for n in row), sum(n > 1 for n in row)) for row in shared]
        assert triangles(constraints) == [
            sum(all({x, z} in scopes for x in scope) for z in set(variables) - scope) if len(scope) == 2 else 0
            for scope in scopes
        ]
        assert graph.linked_pairs(constraints) == len(
            {frozenset(p) for scope in scopes for p in combinations(scope, 2)}
        )


def holding(constraint):
    indices = [variable.index for variable in constraint.scope]
    rows = product(*(variable.domain for variable in constraint.scope))
    return [constraint.holds(dict(zip(indices, row, strict=True))) for row in rows]


def test_small_counts_are_exact():
    for seed in range(300):
        instance = random_instance(seed)
        structure = Structure(instance)
        for position, constraint in enumerate(instance.constraints):
            assert structure.count(position) == (sum(holding(constraint)), len(holding(constraint)), True), seed


def test_only_constraints_of_one_meaning_share_a_count():
    instance = Instance()
    x, y, z = (instance.add_variable(name, range(size)) for name, size in zip("xyz", (3, 3, 4), strict=True))
    for terms, weights, bound in [((x, y), (1, 1), 2), ((y, x), (1, 1), 2), ((x, y), (1, 2), 2), ((x, z), (1, 1), 3)]:
        instance.constraints.append(counting.Sum(terms, weights, Condition("le", bound)))
    structure = Structure(instance)
    assert [structure.count(position).allowed for position in range(4)] == [6, 6, 4, 9]
    assert structure.count(0) is structure.count(1)


def test_expressions_mean_the_same_on_arrays():
    instance = Instance()
    variables = [instance.add_variable(name, range(-2, 3)) for name in "xy"]
    for seed in range(1500):
        rng = random.Random(seed)
        expression = random_expression(rng, variables, 3)
        constraint = Intension.of(Call("le", (expression, rng.randint(-1, 1))) if seed % 2 else expression)
        rows = every_row([variable.domain for variable in constraint.scope])
        assert allows(constraint, rows).tolist() == holding(constraint), expression


def test_rows_with_huge_values_sort_correctly():
    rows = np.array(random.Random(0).choices([-(2**62) + 1, 0, 5, 2**62 - 1], k=600)).reshape(-1, 3)
    assert distinct(rows).tolist() == [list(row) for row in sorted(set(map(tuple, rows.tolist())))]


def test_large_constraints_are_sampled():
    instance = Instance()
    x, y = (instance.add_variable(name, range(10**9)) for name in "xy")
    instance.constraints.append(Intension.of(Call("lt", (Call("mul", (2, x)), y))))
    instance.add_function((x, y), lambda a, b: 2 * a < b)
    instance.constraints.append(Extension((x, y), Relation(np.array([[0, 0]]), False, np.array([[False, True]]))))
    counts = [Structure(instance).count(position) for position in range(3)]
    assert [count.tightness for count in counts] == pytest.approx([0.75, 0.75, 0], abs=0.04)
    assert not any(count.exact for count in counts)


def test_the_summary_of_the_example():
    facts = summary(example())
    assert facts["arities"] == {2: 4, 3: 2}
    assert facts["density"] == 9 / 21
    assert [facts[key] for key in ("triangles", "in_triangle", "intersections", "intersects")] == [1, 3, 1, 2]
    assert facts["tightness"] == pytest.approx({"min": 0, "mean": 3.25 / 6, "max": 1})
    assert summary(Instance())["tightness"] is None
