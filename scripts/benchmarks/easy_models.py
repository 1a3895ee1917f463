"""For each kind of constraint, a satisfiable model of any size that needs next to no search.

Each is a function of the arity n and the domain's size d, with d ≥ n. It gives the arrays, as a length and a domain
for each name, and the constraint's XML.
"""

import random

KINDS = {}


def kind(model):
    KINDS[model.__name__.replace("_", "-")] = model
    return model


def instance(name, n, d, copies=1):
    """The XCSP3 text of so many copies, on variables of their own."""
    arrays, constraint = KINDS[name](n, d)
    variables, constraints = [], []
    for copy in range(copies):
        constraints.append(constraint.replace("[", f"{copy}["))
        for array, (length, values) in arrays.items():
            variables.append(f'<array id="{array}{copy}" size="[{length}]">{values}</array>')
    body = tag("variables", *variables) + tag("constraints", *constraints)
    return f'<instance format="XCSP3" type="CSP">{body}</instance>'


def tag(name, *parts):
    return f"<{name}>{' '.join(map(str, parts))}</{name}>"


def cells(n, d):
    return n, f"0..{d - 1}"


def on_list(name, *parts):
    return tag(name, tag("list", "x[]"), *parts)


def meets(operator, operand):
    return tag("condition", f"({operator},{operand})")


def chain(expression, n):
    return tag("group", tag("intension", expression), *[tag("args", f"x[{i}] x[{i + 1}]") for i in range(n - 1)])


def tuples(rows):
    return "".join(f"({','.join(map(str, row))})" for row in rows)


def random_rows(n, d):
    draw = random.Random(0)
    return [[0] * n, *[[draw.randrange(d) for _ in range(n)] for _ in range(99)]]


def short_lengths(n):
    return [1 + i % 2 for i in range(n)]


@kind
def precedences(n, d):
    return {"x": cells(n, d)}, chain("lt(%0,%1)", n)


@kind
def equations(n, d):
    return {"x": cells(n, d)}, chain("eq(add(%0,1),%1)", n)


@kind
def disequalities(n, d):
    return {"x": cells(n, d)}, chain("ne(%0,%1)", n)


@kind
def products(n, d):
    return {"x": cells(n, d)}, chain(f"ge(mul(%0,%1),{d})", n)


@kind
def long_expression(n, d):
    tests = ",".join(f"gt(x[{i}],x[{i + 1}])" for i in range(n - 1))
    return {"x": cells(n, d)}, tag("intension", f"or({tests})")


@kind
def supports(n, d):
    return {"x": cells(n, d)}, on_list("extension", tag("supports", tuples(random_rows(n, d))))


@kind
def conflicts(n, d):
    return {"x": cells(n, d)}, on_list("extension", tag("conflicts", tuples(random_rows(n, d))))


@kind
def starred_conflicts(n, d):
    rows = [
        ["*" if (i + k) % 3 == 0 else value for i, value in enumerate(row)] for k, row in enumerate(random_rows(n, d))
    ]
    return {"x": cells(n, d)}, on_list("extension", tag("conflicts", tuples(rows)))


@kind
def regular(n, d):
    moves = tuples((f"q{state}", value, f"q{(state + value) % 2}") for state in range(2) for value in range(3))
    return {"x": cells(n, d)}, on_list("regular", tag("transitions", moves), tag("start", "q0"), tag("final", "q1"))


@kind
def mdd(n, d):
    moves = tuples(
        (f"n{i}_{state}", value, f"n{i + 1}_{(state + value) % 2 if i < n - 1 else 0}")
        for i in range(n)
        for state in range(2 if i else 1)
        for value in range(3)
    )
    return {"x": cells(n, d)}, on_list("mdd", tag("transitions", moves))


@kind
def all_different(n, d):
    return {"x": cells(n, d)}, tag("allDifferent", "x[]")


@kind
def permutation(n, d):
    return {"x": (n, " ".join(str(i * (d // n)) for i in range(n)))}, tag("allDifferent", "x[]")


@kind
def all_different_except(n, d):
    return {"x": cells(n, d)}, on_list("allDifferent", tag("except", d - 1))


@kind
def all_different_lists(n, d):
    return {"x": cells(n, d)}, tag("allDifferent", *[tag("list", f"x[{i}..{i + 4}]") for i in range(0, n - 4, 5)])


@kind
def all_equal(n, d):
    return {"x": cells(n, d)}, tag("allEqual", "x[]") + tag("intension", f"gt(x[1],{d // 2})")


@kind
def ordered(n, d):
    return {"x": cells(n, d)}, on_list("ordered", tag("operator", "lt"))


@kind
def lex(n, d):
    return {"x": cells(n, d), "y": cells(n, d)}, on_list("lex", tag("list", "y[]"), tag("operator", "gt"))


@kind
def precedence(n, d):
    return {"x": cells(n, d)}, on_list("precedence", tag("values", *range(n // 2)))


@kind
def weighted_sum(n, d):
    return {"x": cells(n, d)}, on_list("sum", tag("coeffs", *short_lengths(n)), meets("eq", n * d // 2))


@kind
def unequal_sum(n, d):
    return {"x": cells(n, d)}, on_list("sum", meets("ne", 1))


@kind
def count(n, d):
    return {"x": cells(n, d)}, on_list("count", tag("values", d - 1), meets("eq", n // 2))


@kind
def few_values(n, d):
    return {"x": cells(n, d)}, on_list("nValues", meets("eq", 1)) + tag("intension", f"gt(x[1],{d // 2})")


@kind
def many_values(n, d):
    return {"x": cells(n, d)}, on_list("nValues", meets("eq", n // 2))


@kind
def cardinality(n, d):
    wanted = range(d - n // 2, d)
    return {"x": cells(n, d)}, on_list("cardinality", tag("values", *wanted), tag("occurs", *[1] * len(wanted)))


@kind
def maximum(n, d):
    return {"x": cells(n, d)}, on_list("maximum", meets("eq", d - 1))


@kind
def maximum_arg(n, d):
    return {"x": cells(n, d), "y": (1, f"{n // 2}..{n}")}, on_list("maximumArg", meets("eq", "y[0]"))


@kind
def element(n, d):
    arrays = {"x": cells(n, d), "y": cells(2, d)}
    return arrays, on_list("element", tag("index", "y[0]"), tag("value", "y[1]")) + tag("intension", "gt(y[1],0)")


@kind
def channel(n, d):
    return {"x": cells(n, d), "y": cells(n, d)}, on_list("channel", tag("list", "y[]"))


@kind
def channel_value(n, d):
    return {"x": cells(n, 2), "y": cells(1, d)}, on_list("channel", tag("value", "y[0]"))


@kind
def circuit(n, d):
    return {"x": cells(n, d)}, on_list("circuit", tag("size", n))


@kind
def no_overlap(n, d):
    return {"x": cells(n, 2 * d)}, tag("noOverlap", tag("origins", "x[]"), tag("lengths", *short_lengths(n)))


@kind
def boxes(n, d):
    origins = tag("origins", tuples((f"x[{i}]", f"y[{i}]") for i in range(n)))
    lengths = tag("lengths", tuples((length, length) for length in short_lengths(n)))
    return {"x": cells(n, 2 * d), "y": cells(n, 2 * d)}, tag("noOverlap", origins, lengths)


@kind
def cumulative(n, d):
    tasks = tag("origins", "x[]"), tag("lengths", *short_lengths(n)), tag("heights", *short_lengths(n))
    return {"x": cells(n, 2 * d)}, tag("cumulative", *tasks, meets("le", 4))


@kind
def bin_packing(n, d):
    return {"x": cells(n, d)}, on_list("binPacking", tag("sizes", *short_lengths(n)), meets("le", 3))


@kind
def knapsack(n, d):
    weights, profits = tag("weights", *short_lengths(n)), tag("profits", *short_lengths(n)[::-1])
    return {"x": cells(n, d)}, on_list("knapsack", weights, meets("le", n * d), profits, meets("ge", d))


@kind
def clause(n, d):
    return {"x": cells(n, 2)}, tag("clause", "x[]")
