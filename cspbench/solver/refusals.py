"""In words, why an algorithm does not take a constraint."""

from collections.abc import Sequence

from cspbench.model.constraints import Constraint
from cspbench.solver.registry import Algorithm, is_built_in
from cspbench.solver.relations.limits import MAX_LISTED, applies, takes


def why_nothing(algorithm: Algorithm, matched: Sequence[Constraint], sizes: Sequence[float]) -> str:
    """For a group that takes none of the constraints that its selector has matched."""
    if not matched:
        return "its selector matches none"
    if any(takes(algorithm, constraint, sizes) for constraint in matched):
        return "earlier groups have taken all that it could"
    return f"its selector matches {len(matched)}, but {refusal(algorithm, matched[0], sizes)}"


def refusal(algorithm: Algorithm, constraint: Constraint, sizes: Sequence[float]) -> str:
    kind = constraint.kind
    if algorithm.kind not in (None, kind):
        return f"it takes only {algorithm.kind} constraints"
    if not constraint.scope:
        return "it takes no constraint without variables"
    if applies(algorithm.applies, constraint, sizes):
        return f"it does not take this form of {kind}"
    if algorithm.applies == "binary" and len(constraint.scope) != 2:
        return "it takes only binary constraints"
    if any(sizes[variable.index] > MAX_LISTED for variable in constraint.scope):
        reason = f"a domain of over {MAX_LISTED:,} values cannot be listed"
    else:
        reason = f"{kind} on {len(constraint.scope)} variables has too many combinations of values to list"
    if not is_built_in(algorithm) and algorithm.kind is None:
        reason += '; a plugin registered with takes="any" gets it all the same'
    return reason
