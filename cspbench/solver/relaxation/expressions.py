"""An expression as a linear one. What is not linear gets a column, held by rows that every solution meets."""

from functools import reduce

from cspbench.model.expressions import Call, Expression, evaluate, renamed, variables_of
from cspbench.model.intervals import interval
from cspbench.model.variables import Variable
from cspbench.solver.propagators.terms import TRUTH_VALUED
from cspbench.solver.relaxation.program import ONE, Linear, Program, total

# A function of one variable with up to so many values is exact, as is one of several with so many combinations.
MOST_VALUES = 128
MOST_COMBINATIONS = 64


class Expressions:
    """Give it only expressions that are plainly defined."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._known: dict[Call, Linear] = {}

    def linear(self, expression: Expression) -> Linear:
        match expression:
            case int():
                return {ONE: expression}
            case Variable():
                return self._program.value(expression)
            case Call("mul" | "min" | "max", (operand,)):
                return self.linear(operand)
            case Call("add", operands):
                return total((1, self.linear(each)) for each in operands)
            case Call("sub", (left, right)):
                return total([(1, self.linear(left)), (-1, self.linear(right))])
            case Call("neg", (operand,)):
                return total([(-1, self.linear(operand))])
            case Call("mul", (int(factor), operand)) | Call("mul", (operand, int(factor))):
                return total([(factor, self.linear(operand))])
            case Call("eq" | "in", (Variable() as x, int(value))) if self._program.domain(x).size <= MOST_VALUES:
                return self._program.takes(x, value)
        assert isinstance(expression, Call)
        if expression not in self._known:
            self._known[expression] = self._other(expression)
        return self._known[expression]

    def require(self, expression: Expression, unless: Linear | None = None) -> None:
        """It is true, or else `unless`, which is never negative, is 1 or more."""
        match expression:
            case Call("and", operands):
                for operand in operands:
                    self.require(operand, unless)
            case Call("le" | "lt" | "ge" | "gt" | "eq" as name, (left, right)) if not (
                unless and self.is_small(expression)
            ):
                gap = int(name in ("lt", "gt"))
                if name in ("ge", "gt", "eq"):
                    self._require_order(left, right, gap, unless)
                if name in ("le", "lt", "eq"):
                    self._require_order(right, left, gap, unless)
            case Call("imp", (condition, consequence)):
                self.require(Call("or", (Call("not", (condition,)), consequence)), unless)
            case Call("or", (*others, last)):
                self.require(last, total([(1, unless or {}), *[(1, self._truth(each)) for each in others]]))
            case Call("iff", (left, right)) if not unless:
                self._program.at_least(self._truth(left), self._truth(right), is_equal=True)
            case _:
                self._program.at_least(total([(1, self._truth(expression)), (1, unless or {})]), {ONE: 1})

    def bounds(self, expression: Expression) -> tuple[int, int]:
        return interval(renamed(expression, lambda x: Variable(x.index, x.name, self._program.domain(x))))

    def is_small(self, expression: Expression) -> bool:
        scope = [x for x in variables_of([expression]) if self._program.domain(x).size > 1]
        return self._program.combinations(scope) <= (MOST_VALUES if len(scope) == 1 else MOST_COMBINATIONS)

    def _require_order(self, larger: Expression, smaller: Expression, margin: int, unless: Linear | None) -> None:
        shortfall = max(self.bounds(smaller)[1] + margin - self.bounds(larger)[0], 0) if unless else 0
        lifted = total([(1, self.linear(larger)), (shortfall, unless or {})])
        self._program.at_least(lifted, total([(1, self.linear(smaller)), (margin, {ONE: 1})]))

    def _truth(self, expression: Expression) -> Linear:
        is_truth = isinstance(expression, Call) and expression.operator in TRUTH_VALUED
        return self.linear(expression if is_truth else Call("ne", (expression, 0)))

    def _other(self, call: Call) -> Linear:
        program, (name, operands) = self._program, call
        if name == "not":
            return total([(1, {ONE: 1}), (-1, self._truth(operands[0]))])
        if self.is_small(call):
            return program.function(variables_of([call]), lambda values: evaluate(call, values))
        if name == "dist":
            return self.linear(Call("max", (Call("sub", operands), Call("sub", operands[::-1]))))
        if name == "abs":
            return self.linear(Call("max", (*operands, Call("neg", operands))))
        if name == "sqr" or (name == "mul" and len(operands) > 2):
            return self.linear(reduce(lambda a, b: Call("mul", (a, b)), operands * (2 if name == "sqr" else 1)))
        result = {program.new_column(*self.bounds(call)): 1}
        if name in ("max", "min"):
            for each in map(self.linear, operands):
                program.at_least(*(result, each)[:: 1 if name == "max" else -1])
        elif name == "mul":
            self._bound_product(result, *operands)
        elif name in ("and", "or"):
            self._bound_junction(result, [self._truth(each) for each in operands], name == "or")
        elif name in ("le", "lt", "ge", "gt", "eq") and len(operands) == 2:
            self.require(call, total([(1, {ONE: 1}), (-1, result)]))
            if name != "eq":
                self.require(Call({"le": "gt", "lt": "ge", "ge": "lt", "gt": "le"}[name], operands), result)
        return result

    def _bound_product(self, result: Linear, left: Expression, right: Expression) -> None:
        """McCormick's envelope: (left - a) (right - b) has a known sign at each corner (a, b)."""
        for i, a in enumerate(self.bounds(left)):
            for j, b in enumerate(self.bounds(right)):
                plane = total([(b, self.linear(left)), (a, self.linear(right)), (-a * b, {ONE: 1})])
                self._program.at_least(*(result, plane)[:: 1 if i == j else -1])

    def _bound_junction(self, result: Linear, truths: list[Linear], is_or: bool) -> None:
        order = 1 if is_or else -1
        for truth in truths:
            self._program.at_least(*(result, truth)[::order])
        together = total([*[(1, truth) for truth in truths], (0 if is_or else 1 - len(truths), {ONE: 1})])
        self._program.at_least(*(together, result)[::order])
