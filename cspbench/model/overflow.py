"""Arithmetic that could pass 64 bits by the declared bounds, as it often does where those are only loose.

The bounds are first narrowed to what the constraints imply. An expression or a sum that is still too large becomes
`Oversized`, and any other such constraint is refused.
"""

from collections.abc import Iterator, Sequence

from cspbench.errors import UnsupportedError
from cspbench.model.batches import Batch
from cspbench.model.conditions import Global, Terms
from cspbench.model.constraints import Constraint, Intension, Oversized
from cspbench.model.counting import Flow, Knapsack, Sum
from cspbench.model.expressions import Call
from cspbench.model.instance import Instance
from cspbench.model.intervals import fits, fits_within, interval, product_interval, sum_interval
from cspbench.model.objective import Objective
from cspbench.model.packing import BinPacking, Cumulative, NoOverlap
from cspbench.model.variables import MAX_VALUE, first_names


def make_safe(instance: Instance, largest: int) -> None:
    """`largest` bounds the magnitude of every variable and constant. A batch is safe already."""
    objective = instance.objective
    unsafe = dict(_unsafe(instance.stored().items, largest))
    scopes = [constraint.scope for constraint in unsafe.values()]
    if objective and not _cost_fits(objective):
        scopes.append(objective.scope)
    if not scopes:
        return
    from cspbench.model.implied import narrow_to_implied_bounds

    if narrowed := narrow_to_implied_bounds(instance, [x for scope in scopes for x in scope]):
        names = first_names(narrowed)
        instance.warnings.append(f"to avoid an overflow, these get the bounds that the constraints imply: {names}")
    for place, constraint in unsafe.items():
        if any(_unsafe([constraint], largest)):
            instance.replace(place, _oversized(constraint))
    if objective and not objective.expression and not _cost_fits(objective):
        raise _refusal(f"an objective of type {objective.kind}", objective.line)


def _cost_fits(objective: Objective) -> bool:
    return all(map(fits, [objective.expression] if objective.expression else objective.terms))


def _unsafe(items: Sequence[Constraint | Batch], largest: int) -> Iterator[tuple[int, Constraint]]:
    # One test with all arguments at their widest spares a test for each constraint of a template.
    is_safe: dict[int, bool] = {}
    for place, item in enumerate(items):
        if isinstance(item, Intension):
            if (key := id(item.template)) not in is_safe:
                is_safe[key] = fits_within(item.template, len(item.arguments), largest)
            if not (is_safe[key] or fits(item.expression)):
                yield place, item
        elif isinstance(item, Global) and not _global_fits(item, largest):
            yield place, item


def _oversized(constraint: Constraint) -> Oversized:
    from cspbench.model.consequences import sum_as_expression

    if isinstance(constraint, Intension):
        return Oversized(constraint.expression, constraint.label)
    if isinstance(constraint, Sum):
        return Oversized(sum_as_expression(constraint), constraint.label)
    raise _refusal(f"<{constraint.kind}>", constraint.label.line)


def _refusal(what: str, line: int | None) -> UnsupportedError:
    return UnsupportedError(f"arithmetic that could overflow: in {what}, a value may pass ±{MAX_VALUE}", line=line)


def _global_fits(constraint: Global, largest: int) -> bool:
    try:
        _require_global_fits(constraint, largest)
    except UnsupportedError:
        return False
    return True


def _weighted(terms: Terms, weights: Sequence[int], largest: int) -> None:
    if largest * sum(map(abs, weights)) > MAX_VALUE:
        pairs = zip(terms, weights, strict=True)
        sum_interval(product_interval(interval(term), (weight, weight)) for term, weight in pairs)


def _ends(origins: Terms, lengths: Terms) -> None:
    for pair in zip(origins, lengths, strict=True):
        interval(Call("add", pair))


def _require_global_fits(constraint: Global, largest: int) -> None:
    for term in constraint.parts:
        if isinstance(term, Call):
            largest = max(largest, *map(abs, interval(term)))
    match constraint:
        case Sum():
            _weighted(constraint.terms, constraint.coefficients, largest)
        case Knapsack():
            _weighted(constraint.terms, constraint.weights, largest)
            _weighted(constraint.terms, constraint.profits, largest)
        case Flow():
            # Bounds what passes through any node, even along a loop, which counts on both sides.
            _weighted(constraint.terms * 2, [1] * len(constraint.terms) + [-1] * len(constraint.terms), largest)
            costs = zip(constraint.weights, constraint.terms, strict=False)
            sum_interval(interval(Call("mul", pair)) for pair in costs)
        case BinPacking():
            sum_interval(map(interval, constraint.sizes))
        case Cumulative():
            sum_interval(map(interval, constraint.heights))
            _ends(constraint.origins, constraint.lengths)
        case NoOverlap():
            for box in zip(constraint.origins, constraint.lengths, strict=True):
                _ends(*box)
