"""Checks `ac`'s propagator for one kind of constraint against the model's plain-Python meaning.

    check(lambda draw: AllEqual(draw.terms(3)), level=gac)

A level is a function `(constraint, domains)` that says whether these domains, a dict from variable to a set of values,
are a fixpoint of the promised filtering.
"""

import random
from itertools import product

from cspbench.model.conditions import Condition
from cspbench.model.constraints import Intension
from cspbench.model.expressions import Call
from cspbench.model.instance import Instance
from cspbench.model.variables import Domain
from cspbench.solver.settings import Settings
from cspbench.verification.auditing import audited
from cspbench.verification.driving import enumerate_solutions, new_solver, walk
from cspbench.verification.reference import satisfies
from tests.shared import EFFORT

SEEDS = 12 * EFFORT
# plain: distinct variables. odd: also repeats, constants and expressions. large: plain, on multi-word and wide domains.
FLAVOURS = ("plain", "odd", "large")
# In the first two, the values near zero lie on both sides of a word's end.
_LARGE_DOMAINS = (Domain([(-62, 70)]), Domain([(-200, -140), (-9, 99)]), Domain([(-2100, 2100)]))


class Draw:
    """Makes the parts of one random constraint. `values[x]` is the few values that x is left with."""

    def __init__(self, seed, flavour):
        self.rng = random.Random(f"{flavour} {seed}")
        self.flavour = flavour
        self.instance = Instance()
        self.values = {}

    def variable(self, low=-2, high=3, size=4):
        """A new variable with up to `size` values of low..high."""
        rng = self.rng
        size = 1 if rng.random() < 0.1 else min(rng.randint(min(2, size), size), high - low + 1)
        start = rng.randint(low, high - size + 1)
        values = rng.sample(range(low, high + 1), size) if rng.random() < 0.6 else range(start, start + size)
        is_large = self.flavour == "large" and rng.random() < 0.7
        declared = Domain([*rng.choice(_LARGE_DOMAINS).ranges, (low, high)]) if is_large else values
        variable = self.instance.add_variable(f"x{len(self.values)}", declared)
        self.values[variable] = set(values)
        # Not a unary table, which would shrink the domain before it is laid out.
        self.instance.constraints.append(Intension.of(Call("in", (variable, *values))))
        return variable

    def term(self, low=-2, high=3, size=4):
        """A new variable; in the odd flavour, often an old one, a constant or an expression, perhaps out of range."""
        rng = self.rng
        if self.flavour != "odd" or rng.random() < 0.5:
            return self.variable(low, high, size)
        form = rng.choice(["old", "old", "constant", "expression", "expression"])
        if form == "constant":
            return rng.randint(low, high)
        old = rng.choice(list(self.values)) if self.values else self.variable(low, high, size)
        if form == "old":
            return old
        other = rng.choice([rng.randint(-1, 2), rng.choice(list(self.values))])
        operator = rng.choice(["add", "add", "sub", "mul", "dist", "div", "mod", "max", "eq", "lt"])
        return Call(operator, (rng.choice([old, self.term(low, high, 2)]), other))

    def terms(self, count, low=-2, high=3, size=4):
        return [self.term(low, high, size) for _ in range(count)]

    def condition(self, low=-2, high=3, operators=("lt", "le", "ge", "gt", "eq", "eq", "ne", "in", "notin")):
        rng = self.rng
        operator = rng.choice(operators)
        if operator not in ("in", "notin"):
            return Condition(operator, rng.randint(low, high) if rng.random() < 0.5 else self.term(low, high))
        ends = sorted(rng.randint(low, high) for _ in range(2))
        is_interval = rng.random() < 0.5
        return Condition(operator, Domain([ends] if is_interval else [(v, v) for v in (*ends, rng.randint(low, high))]))


def rows_of(constraint, domains):
    """The constraint's solutions within the domains, each as a dict."""
    rows = (dict(zip(constraint.scope, row, strict=True)) for row in product(*[domains[x] for x in constraint.scope]))
    return (row for row in rows if satisfies(constraint, row))


def gac(constraint, domains):
    rows = list(rows_of(constraint, domains))
    return all(domains[x] == {row[x] for row in rows} for x in constraint.scope)


def bounds(constraint, domains):
    """Bounds(Z): each bound has a support in which the other variables lie between their bounds."""
    hulls = {x: range(min(domains[x]), max(domains[x]) + 1) for x in constraint.scope}
    return all(
        next(rows_of(constraint, hulls | {x: [end]}), None)
        for x in constraint.scope
        for end in (hulls[x][0], hulls[x][-1])
    )


def forward_checking(constraint, domains):
    """GAC once at most one variable is unfixed."""
    return sum(len(domains[x]) > 1 for x in constraint.scope) > 1 or gac(constraint, domains)


def check(make, level=None, seeds=SEEDS, flavours=FLAVOURS, level_in=("plain", "large")):
    """`make(draw)` returns a constraint. The level must hold in the flavours `level_in`, and GAC wherever the
    network claims to be exact.
    """
    satisfiable = 0
    for flavour, seed in product(flavours, range(seeds)):
        draw = Draw(seed, flavour)
        constraint = make(draw)
        draw.instance.constraints.append(constraint)
        try:
            satisfiable += _check_one(draw, constraint, level if flavour in level_in else None, seed)
        except AssertionError as error:
            error.add_note(f"{flavour} seed {seed}: {_shown(constraint)} on {draw.values}")
            raise
    assert satisfiable >= seeds * len(flavours) / 10, "the constraints drawn are too tight to test anything"


def _check_one(draw, constraint, level, seed):
    instance = draw.instance
    rows = [dict(zip(draw.values, row, strict=True)) for row in product(*draw.values.values())]
    rows = [row for row in rows if satisfies(constraint, row)]
    found, search = enumerate_solutions(instance, Settings(all=True))
    expected = {tuple(row.values()) for row in rows}
    assert search.solutions == len(expected), f"{search.solutions} solutions, not {len(expected)}"
    # Only the first thousand are handed over.
    assert len(set(found)) == len(found) and set(found) <= expected, "wrong solutions"
    _check_learning(instance, expected, seed)
    is_exact = _claims_exactness(instance)
    for decided, domains in walk(instance, Settings(), seed):
        left = [row for row in rows if all(value in decided[x] for x, value in row.items())]
        if domains is None:
            assert not left, f"fails, though {left[0]} is a solution"
            continue
        assert all(row[x] in domains[x] for row in left for x in row), f"{domains} has lost a solution"
        assert not level or level(constraint, domains), f"{domains} is short of the level"
        assert not is_exact or gac(constraint, domains), f"{domains} is not GAC, and the network is not inexact()"
    return bool(rows)


def _check_learning(instance, solutions, seed):
    """With one constraint, its solutions are all that an explanation may not rule out."""
    found = []
    settings = Settings(all=True, learning=True, val_order="random", var_order=("dom", "lex")[seed % 2], seed=seed)
    if len(solutions) <= 500:
        audited(instance, settings, solutions, lambda values: found.append(tuple(values)))
        assert sorted(found) == sorted(solutions), "wrong solutions with learning"


def _claims_exactness(instance):
    return new_solver(instance, Settings()).network.exact


def _shown(constraint):
    fields = [name for cls in type(constraint).__mro__[:-1] for name in vars(cls).get("__slots__", ())]
    return {name: getattr(constraint, name) for name in fields if name not in ("label", "scope", "parts")}
