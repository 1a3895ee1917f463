"""Easy models stay easy at any size. Effort is measured in nodes and counted work, which no machine changes."""

import json
from pathlib import Path

import pytest

import cspbench
from cspbench.errors import LimitReached
from cspbench.solver.settings import Settings
from cspbench.verification.driving import new_solver
from cspbench.xcsp.reader import parse_instance
from scripts.benchmarks import easy_models

CASES = Path(__file__).parent.parent / "cases"
ANSWERS = json.loads((CASES / "cliffs" / "answers.json").read_text())
BILLION = 10**9
# A limit on time only ends a run that would fail anyway.
LIMITS = {"node_limit": 500_000, "time_limit": 120}


def model(variables, *constraints):
    arrays = [f'<array id="{name}" size="[{n}]">{values}</array>' for name, (n, values) in variables.items()]
    body = easy_models.tag("variables", *arrays) + easy_models.tag("constraints", *constraints)
    return parse_instance(f'<instance format="XCSP3" type="CSP">{body}</instance>'.encode())


def intension(text):
    return easy_models.tag("intension", text)


def total(operator, operand, terms="x[]", weights=""):
    weights = weights and f"<coeffs>{weights}</coeffs>"
    return f"<sum><list>{terms}</list>{weights}<condition>({operator},{operand})</condition></sum>"


def work_on(instance):
    """The counted work up to the first solution."""
    found = []
    solver = new_solver(instance, Settings(node_limit=100_000), lambda solution: found.append(solution.values))
    assert solver.propagate()
    solver.search.run()
    assert found
    return solver.network.store.work


@pytest.mark.parametrize("name", ANSWERS)
def test_the_cases_get_their_answers(name):
    record = cspbench.solve(CASES / "cliffs" / name, config=ANSWERS[name].get("config"), **LIMITS)
    assert record.status == ANSWERS[name]["status"]


@pytest.mark.parametrize("kind", easy_models.KINDS)
def test_work_grows_less_than_the_cube_of_the_arity(kind):
    """Each of n decisions may touch n variables, and a word of each domain. Cubic work would grow 64 times here."""
    small, large = (work_on(parse_instance(easy_models.instance(kind, n, 400).encode())) for n in (100, 400))
    assert large < 45 * small


@pytest.mark.parametrize(
    "link", ["lt(x[{0}],x[{1}])", "eq(add(x[{0}],2),x[{1}])", "le(add(max(x[{0}],1),mod(x[{0}],2)),sub(x[{1}],1))"]
)
@pytest.mark.parametrize("stride", [1, 999, 337])
def test_bounds_cross_a_chain_a_few_times_in_whatever_order_it_is_written(link, stride):
    places = [k * stride % 1000 for k in range(1000)]
    instance = model({"x": (1001, "0..10000")}, *[intension(link.format(k, k + 1)) for k in places])
    solver = new_solver(instance, Settings())
    assert solver.propagate()
    assert solver.network.store.bounds(instance.variables[1000])[0] >= 1000
    assert solver.network.store.mark() < 100_000  # a million, if each link sent its own wave


SCATTERED = [BILLION // 13 * k for k in range(13)]
PIGEONS = {"x": (14, f"0..{BILLION}"), "i": (14, "0..12")}
DIFFERENT = "<allDifferent>x[]</allDifferent>"
AT_THE_ROOT = {
    "matching on wide domains": (
        PIGEONS,
        DIFFERENT,
        *[intension(f"in(x[{k}],set({','.join(map(str, SCATTERED))}))") for k in range(14)],
    ),
    "a wide result of element": (
        PIGEONS,
        DIFFERENT,
        *[
            f"<element><list>{' '.join(map(str, SCATTERED))}</list><index>i[{k}]</index><value>x[{k}]</value></element>"
            for k in range(14)
        ],
    ),
    "a wide multiple": (PIGEONS, DIFFERENT, *[intension(f"eq(x[{k}],mul(i[{k}],1000000))") for k in range(14)]),
    "scattered terms": (
        {"x": (201, "0..199")},
        easy_models.tag("allDifferent", *[f"mul(x[{k}],1000)" for k in range(201)]),
    ),
    "more distinct values than there are": (
        {"x": (14, " ".join(map(str, SCATTERED)))},
        "<nValues><list>x[]</list><condition>(eq,14)</condition></nValues>",
    ),
    "remainders": (
        {"x": (2, f"0..{BILLION}")},
        *map(intension, ["eq(mod(x[0],2),0)", "eq(mod(x[1],2),1)", "eq(x[0],x[1])"]),
    ),
    "a common divisor": ({"x": (12, f"0..{BILLION}")}, total("eq", 1001, weights="6 -4" + " 2" * 10)),
    "a short sum that creeps": (
        {"x": (2, f"0..{BILLION}"), "y": (1, "0..10")},
        total("eq", 500, "x[] y[]", "1000 -1000 1"),
    ),
    "a long sum that creeps": (
        {"x": (2, f"0..{BILLION}"), "y": (8, "0..1")},
        total("eq", 500, "x[] y[]", "1000 -1000" + " 1" * 8),
    ),
    "a long cycle of maxima": (
        {"x": (600, f"0..{BILLION}"), "y": (1, f"0..{BILLION}")},
        *[f"<maximum><list>x[{k}] y[0]</list><condition>(eq,x[{k + 1}])</condition></maximum>" for k in range(599)],
        intension("lt(x[599],x[0])"),
    ),
}


@pytest.mark.parametrize("name", AT_THE_ROOT)
def test_refuted_without_search(name):
    record = cspbench.solve(model(*AT_THE_ROOT[name]), **LIMITS)
    assert (record.status, record.nodes) == ("UNSAT", 0)


WITHOUT_FAILURE = {
    "some variables cannot supply what is needed": (
        {"x": (16, "0..15"), "y": (16, "0..7")},
        f'<cardinality><list>x[] y[]</list><values closed="true">{" ".join(map(str, range(16)))}</values>'
        f"<occurs>{'0..32 ' * 8}{'1..2 ' * 8}</occurs></cardinality>",
    ),
    "items may stay out of the bins": (
        {"x": (16, "0..16")},
        f'<binPacking><list>x[]</list><sizes>{"2 " * 16}</sizes><conditions startIndex="8">{"(eq,2)" * 8}</conditions>'
        "</binPacking>",
    ),
    "many cases": (
        {"x": (2, f"0..{BILLION}")},
        intension(f"or({','.join(f'and(eq(x[0],{k * 10**6}),eq(x[1],{(200 - k) * 10**6}))' for k in range(200))})"),
        intension("gt(x[0],0)"),
    ),
}


@pytest.mark.parametrize("name", WITHOUT_FAILURE)
def test_solved_without_a_failure(name):
    record = cspbench.solve(model(*WITHOUT_FAILURE[name]), var_order="lex", **LIMITS)
    assert (record.status, record.failures) == ("SAT", 0)


def test_the_parity_of_a_wide_sum():
    assert cspbench.solve(CASES / "faults" / "wide-parity.xml", **LIMITS).solution == {"c": 1, "a": 0, "b": 0}


@pytest.mark.parametrize(
    "equal",
    [
        "<count><list>x[0..2]</list><values>x[3]</values><condition>(eq,3)</condition></count>",
        "<minimum><list>x[]</list><condition>(eq,x[0])</condition></minimum>"
        "<maximum><list>x[]</list><condition>(eq,x[0])</condition></maximum>",
    ],
    ids=["count", "extrema"],
)
def test_learning_halves_a_domain_that_it_would_step_through(equal):
    instance = model({"x": (4, f"0..{BILLION}")}, equal, total("eq", 1_333_333_332))
    record = cspbench.solve(instance, learning=True, node_limit=5000)
    assert set(record.solution.values()) == {333_333_333}


def test_halving_loses_no_solution():
    instance = model({"x": (2, "0..12000")}, intension("eq(x[0],x[1])"), intension("eq(mod(mul(x[0],x[1]),1009),1)"))
    assert cspbench.solve(instance, learning=True, all=True).solutions == sum(x * x % 1009 == 1 for x in range(12_001))


def test_rotating_values_leave_few_gaps_in_a_wide_domain():
    instance = model({"x": (2, f"0..{BILLION}")}, intension("eq(x[0],x[1])"), intension("eq(mod(mul(x[0],x[1]),4),3)"))
    solver = new_solver(instance, Settings(val_order="rotate", restarts="luby", node_limit=5000), print)
    assert solver.propagate()
    with pytest.raises(LimitReached):
        solver.search.run()
    assert 50 < len(solver.domains()[0].ranges) < 200


def test_cliques_are_not_sought_among_huge_domains():
    instance = model({"x": (2, "0..4000000000000000000")}, intension("ne(x[0],x[1])"), intension("lt(x[0],x[1])"))
    assert cspbench.solve(instance, cliques=True).status == "SAT"
