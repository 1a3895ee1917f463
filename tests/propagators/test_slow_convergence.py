"""Bounds that would move by a step at a time across 10^9 values."""

import random
from itertools import product

import pytest

import cspbench
from cspbench.model.consequences import consequences
from cspbench.model.expressions import Call, evaluate
from cspbench.model.variables import Domain, Variable
from cspbench.solver.propagators.slow_convergence.elimination import Elimination
from cspbench.solver.propagators.slow_convergence.quotients import without_division
from cspbench.xcsp.reader import parse_instance

CHAIN = "".join(f"<maximum><list>x[{k}] a</list><condition>(eq,x[{k + 1}])</condition></maximum>" for k in range(59))
EQUAL = "<intension>eq(a,b)</intension>"
CONTRADICTIONS = {
    "maximum": "<maximum><list>a b</list><condition>(eq,c)</condition></maximum><intension>lt(c,a)</intension>",
    "below a maximum": "<maximum><list>a b</list><condition>(eq,c)</condition></maximum>"
    "<intension>lt(a,c)</intension><intension>lt(b,c)</intension>",
    "minimum": "<intension>eq(c,min(a,b))</intension><intension>gt(c,b)</intension>",
    "long cycle": CHAIN + "<intension>lt(x[59],x[0])</intension>",
    "weights": "<intension>lt(mul(2,a),mul(3,b))</intension><intension>lt(mul(3,b),mul(2,a))</intension>",
    "parity": "<intension>le(mul(2,a),add(mul(2,b),c))</intension><intension>ge(mul(2,a),add(mul(2,b),c))</intension>"
    "<intension>eq(c,add(mul(2,x[0]),1))</intension><intension>eq(x[0],0)</intension>",
    "sums": "<sum><list>a b</list><condition>(eq,c)</condition></sum><intension>lt(c,a)</intension>",
    "distance": "<intension>gt(dist(a,b),5)</intension><intension>lt(dist(a,b),3)</intension>",
    "element": "<element><list>a b</list><index>i</index><value>c</value></element>"
    "<intension>and(lt(c,a),lt(c,b))</intension>",
    "noOverlap": "<noOverlap><origins>a b</origins><lengths>3 3</lengths></noOverlap>" + EQUAL,
    "noOverlap, under a choice": "<noOverlap><origins>a b</origins><lengths>3 3</lengths></noOverlap>"
    "<intension>eq(add(a,i),b)</intension>",
    "cumulative": "<cumulative><origins>a b</origins><lengths>3 3</lengths><heights>2 2</heights>"
    "<condition>(le,3)</condition></cumulative>" + EQUAL,
    "ne": "<intension>ne(a,b)</intension>" + EQUAL,
    "allDifferent": "<allDifferent>a b c</allDifferent><allEqual>a x[0] c</allEqual>",
    "lex": "<lex><list>a c</list><list>b c</list><operator>lt</operator></lex>" + EQUAL,
    "ordered": "<ordered><list>a b c</list><operator>lt</operator></ordered><allEqual>a c</allEqual>",
}
SEARCHES = [{}, {"config": "fast"}, {"config": "best"}, {"learning": True}]
# Far fewer than the values to step through. Creep within one propagation would instead run into the time limit.
LIMITS = {"node_limit": 2_000_000, "time_limit": 60}


def model(constraints, objective="", top=10**9):
    variables = "".join(f'<var id="{name}">0..{top}</var>' for name in "abc")
    variables += f'<var id="i">0 1</var><array id="x" size="[60]">0..{top}</array>'
    goal = objective and f"<objectives>{objective}</objectives>"
    text = f'<instance format="XCSP3" type="{"COP" if goal else "CSP"}"><variables>{variables}</variables>'
    return parse_instance(f"{text}<constraints>{constraints}</constraints>{goal}</instance>".encode())


@pytest.mark.parametrize("search", SEARCHES, ids=str)
@pytest.mark.parametrize("name", CONTRADICTIONS)
def test_a_contradiction_is_refuted(name, search):
    assert cspbench.solve(model(CONTRADICTIONS[name]), **search, **LIMITS).status == "UNSAT"


@pytest.mark.parametrize("search", SEARCHES, ids=str)
def test_only_the_branch_that_creeps_is_lost(search):
    guarded = "<maximum><list>a b</list><condition>(eq,c)</condition></maximum><intension>lt(c,add(a,i))</intension>"
    small = "<intension>le(b,0)</intension><intension>or(eq(i,0),le(a,2))</intension>"
    record = cspbench.solve(model(guarded + small), all=True, **search, **LIMITS)
    assert (record.status, record.solutions) == ("SAT", 3)


@pytest.mark.parametrize("search", SEARCHES, ids=str)
def test_the_bound_on_the_cost_can_close_the_cycle(search):
    apart = "<maximum><list>a b</list><condition>(eq,c)</condition></maximum>"
    record = cspbench.solve(model(apart, "<minimize>sub(c,a)</minimize>"), **search, **LIMITS)
    assert (record.status, record.objective) == ("OPTIMUM", 0)


def test_a_run_that_was_cut_short_promises_no_tree():
    assert cspbench.solve(model(CONTRADICTIONS["ne"]), var_order="dom/ddeg").tree is None
    stepped = cspbench.solve(model(CONTRADICTIONS["ne"], top=100_000), var_order="dom/ddeg")
    assert stepped.tree is not None
    assert stepped.nodes > 190_000


@pytest.mark.parametrize("name", [name for name in CONTRADICTIONS if name != "long cycle"])
def test_consequences_hold_in_every_solution(name):
    for constraint in model(CONTRADICTIONS[name], top=6).constraints:
        rows = [
            dict(zip([x.index for x in constraint.scope], row, strict=True))
            for row in product(*[x.domain for x in constraint.scope])
        ]
        implied = list(consequences(constraint))
        assert implied
        assert all(evaluate(each, row) for row in rows if constraint.holds(row) for each in implied)


def test_quotients_stand_for_division_of_either_sign():
    x = Variable(0, "x", Domain([(-9, 9)]))
    original = Call("add", (Call("mul", (10, Call("div", (x, 4)))), Call("mod", (x, 4))))
    rewritten, definition = without_division([original], 1)
    for value in x.domain:
        (quotient,) = [each for each in range(-9, 10) if evaluate(definition, [value, each])]
        assert evaluate(rewritten, [value, quotient]) == evaluate(original, [value])


def test_elimination_refutes_nothing_that_has_a_solution():
    rng, verdicts = random.Random(0), []

    def row():
        return tuple((x, rng.choice([-3, -2, -1, 1, 2, 3])) for x in sorted(rng.sample(range(3), 2))), rng.randint(
            -4, 2
        )

    def holds(option, point):
        return all(sum(weight * point[x] for x, weight in form) <= limit for form, limit in option)

    box = [[[(((x, sign),), 3)]] for x in range(3) for sign in (1, -1)]
    for _ in range(300):
        choices = [[[row(), row()] for _ in range(rng.randint(1, 2))] for _ in range(3)]
        points = product(range(-3, 4), repeat=3)
        solvable = any(all(any(holds(option, point) for option in choice) for choice in choices) for point in points)
        verdicts.append((solvable, Elimination(10**6).refutes(choices + box)))
    assert (True, True) not in verdicts
    assert verdicts.count((False, True)) > 10 * verdicts.count((False, False))
