"""Arithmetic that could pass 64 bits by the declared bounds."""

import random
from itertools import product
from pathlib import Path

import pytest

import cspbench
from cspbench.errors import UnsupportedError
from cspbench.model.constraints import Oversized
from cspbench.model.expressions import OPERATORS, Call, variables_of
from cspbench.model.narrowing import narrow
from cspbench.model.variables import Domain, Variable
from cspbench.xcsp.reader import parse_instance
from tests.propagators.checking import check
from tests.propagators.test_intension import random_expression

FAULTS = Path(__file__).parent.parent / "cases" / "faults"
INT = "-2147483647..2147483647"


def model(domains, constraints, objective=""):
    variables = "".join(f'<var id="{name}">{values}</var>' for name, values in zip("abcd", domains, strict=False))
    goal = objective and f"<objectives>{objective}</objectives>"
    text = f'<instance format="XCSP3" type="{"COP" if goal else "CSP"}"><variables>{variables}</variables>'
    return parse_instance(f"{text}<constraints>{constraints}</constraints>{goal}</instance>".encode())


def intensions(*texts):
    return "".join(f"<intension>{text}</intension>" for text in texts)


@pytest.mark.parametrize(
    "settings",
    [{}, {"config": "best"}, {"consistency": "sac"}, {"consistency": "maxrpc"}, {"shuffle": True}],
    ids=str,
)
@pytest.mark.parametrize(("name", "solutions"), [("loose-domains", 9), ("power", 12), ("product", 1)])
def test_the_cases_are_counted(name, solutions, settings):
    assert cspbench.solve(FAULTS / f"overflow-{name}.xml", all=True, **settings).solutions == solutions


@pytest.mark.parametrize("scale", [1, 2**40, 2**300], ids=["small", "past 64 bits", "past the largest end"])
def test_narrowing_keeps_every_solution(scale):
    narrowed = 0
    for seed in range(1200):
        rng = random.Random(seed)
        variables = [Variable(i, f"x{i}", Domain([sorted(rng.choices(range(-3, 4), k=2))])) for i in range(3)]
        operators = OPERATORS if scale == 1 else [each for each in OPERATORS if each != "pow"]
        terms = [
            *variables,
            Call("mul", (variables[0], scale, scale)),
            Call("pow", (variables[1], 400 if scale > 1 else 3)),
        ]
        expression = random_expression(rng, terms if scale > 1 else variables, rng.randint(1, 3), operators)
        constraint = Oversized(expression)
        declared = {x: (x.domain.low, x.domain.high) for x in variables_of([expression])}
        is_possible = narrow(expression, bounds := dict(declared))
        narrowed += bounds != declared
        for values in filter(constraint.holds, product(*[x.domain for x in variables])):
            assert is_possible, (seed, expression)
            assert all(low <= values[x.index] <= high for x, (low, high) in bounds.items()), (seed, expression)
    assert narrowed > 60


def test_the_propagator_gives_exactly_the_solutions():
    def make(draw):
        x, y, z = draw.terms(3)
        left = Call("mul", (random_expression(draw.rng, [x, y], 1, OPERATORS), 2**61, 2**61))
        return Oversized(Call(draw.rng.choice(["le", "eq", "ne"]), (left, Call("mul", (z, 2**61, 2**61)))))

    check(make, flavours=("plain", "large"))


SMALL = intensions("and(ge(a,1),le(a,4))", "le(abs(b),3)")
LOOSE = {
    "through another variable": SMALL + intensions("eq(c,add(a,b))", "eq(mul(a,b,c),6)"),
    "a sum of products": SMALL
    + intensions("eq(c,2)")
    + "<sum><list>a b c</list><coeffs>a b c</coeffs><condition>(eq,9)</condition></sum>",
    "terms of a global": SMALL + intensions("eq(c,1)") + "<allDifferent>mul(a,b,c) pow(a,a) 0</allDifferent>",
    "a table and an element": "<extension><list>a b</list><supports>(0,2)(1,3)</supports></extension>"
    "<element><list>5 b</list><index>a</index><value>c</value></element><allEqual>mul(c,c,c) mul(b,b,b)</allEqual>",
    "no solution": SMALL + intensions("gt(a,7)") + "<allDifferent>mul(a,b,c) 0</allDifferent>",
}


@pytest.mark.parametrize("name", LOOSE)
def test_loose_bounds_are_narrowed_for_the_compiled_solver(name):
    constraints = LOOSE[name]
    instance, tight = model([INT] * 3, constraints), model(["-8..8"] * 3, constraints)
    assert not any(isinstance(each, Oversized) for each in instance.constraints)
    assert "the bounds that the constraints imply" in instance.warnings[0]
    expected = sum(tight.violation(values) is None for values in product(range(-8, 9), repeat=3))
    assert cspbench.solve(instance, all=True).solutions == expected
    assert bool(expected) == (name != "no solution")


def test_values_beyond_64_bits_are_compared_exactly():
    near = f"{2**40}..{2**40 + 3}"
    instance = model([near] * 3, intensions("eq(sub(mul(a,a),mul(b,c)),1)"))
    found = {tuple(value - 2**40 for value in each.values()) for each in cspbench.solutions(instance)}
    assert found == {(1, 0, 2), (1, 2, 0), (2, 1, 3), (2, 3, 1)}
    assert cspbench.solve(instance, search="fc", all=True).solutions == 4


def test_a_sum_of_huge_values():
    instance = model(
        [f"0..{4 * 10**18}"] * 4,
        "<sum><list>a b c d</list><coeffs>1 1 1 -3</coeffs><condition>(gt,d)</condition></sum>"
        + intensions(f"ge(d,{3 * 10**18 - 1})"),
    )
    assert cspbench.solve(instance, all=True).solutions == 20


@pytest.mark.parametrize("settings", [{}, {"config": "best"}, {"search": "fc"}], ids=str)
def test_a_cost_that_could_overflow_is_optimised(settings):
    instance = model(
        ["1..9"] * 3,
        "<sum><list>a b c</list><condition>(le,7)</condition></sum>",
        "<maximize>pow(a,mul(b,c,5))</maximize>",
    )
    best = max(a ** (5 * b * c) for a, b, c in product(range(1, 8), repeat=3) if a + b + c <= 7)
    assert cspbench.solve(instance, **settings).objective == best


def test_a_solution_whose_cost_cannot_be_held_is_refused():
    with pytest.raises(UnsupportedError, match="a solution's cost passes"):
        cspbench.solve(model(["1..9", "1..40"], "", "<maximize>pow(a,b)</maximize>"))


def test_a_power_of_billions_of_digits_is_refused():
    with pytest.raises(UnsupportedError, match="a power has over"):
        cspbench.solve(model([str(10**12)], intensions("eq(mod(pow(3,a),7),4)")))


def test_it_is_written_back_as_an_intension(tmp_path):
    cspbench.save(cspbench.load(FAULTS / "overflow-product.xml"), tmp_path / "copy.xml")
    assert cspbench.solve(tmp_path / "copy.xml", all=True).solutions == 1
