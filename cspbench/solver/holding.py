"""Which values each domain starts with, and whether it is held as a bitset or is wide."""

from collections.abc import Iterable, Sequence
from itertools import chain
from math import inf

import numpy as np

from cspbench.model.batches import Constraints
from cspbench.model.comparison import AllDifferent
from cspbench.model.connection import Channel, Circuit
from cspbench.model.constraints import Constraint, Extension, Function, Intension, Membership
from cspbench.model.expressions import Call, Expression
from cspbench.model.instance import Instance
from cspbench.model.listed_values import listed_values, may_list_values
from cspbench.model.variables import Domain, Variable
from cspbench.solver.relations.limits import ALWAYS_LISTED, EXACT_UP_TO, MAX_LISTED, combinations

# A domain of many ranges costs less as a bitset than as a list of gaps.
_BITS_PER_RANGE = 64


def starting_domains(instance: Instance, constraints: Constraints) -> list[Domain]:
    """A large domain starts with only the values that its tables allow, so that they need not list the rest."""
    domains = [variable.domain for variable in instance.variables]
    if all(domain.size <= ALWAYS_LISTED for domain in domains):
        return domains
    for constraint in constraints.like(lambda each: isinstance(each, Membership | Extension)):
        if isinstance(constraint, Membership) and constraint.scope[0].domain.size > ALWAYS_LISTED:
            index, members = constraint.scope[0].index, constraint.members
            _narrow(domains, index, domains[index] & members if constraint.positive else domains[index] - members)
        elif isinstance(constraint, Extension) and constraint.relation.positive:
            cells, stars = constraint.relation.tuples, constraint.relation.stars
            for column, variable in enumerate(constraint.columns):
                if domains[variable.index].size > ALWAYS_LISTED and (stars is None or not stars[:, column].any()):
                    occurring = Domain.of(np.unique(cells[:, column]).tolist())
                    _narrow(domains, variable.index, domains[variable.index] & occurring)
    return domains


def cut_to_lists(constraints: Constraints, domains: list[Domain]) -> bool:
    """Likewise for the other constraints that leave it only a few, so that it need not be wide. True if any does."""
    is_cut = False
    for constraint in constraints.like(may_list_values) if any(each.size > ALWAYS_LISTED for each in domains) else ():
        if any(domains[x.index].size > ALWAYS_LISTED for x in constraint.scope):
            for term, values in listed_values(constraint):
                if isinstance(term, Variable) and domains[term.index].size > max(ALWAYS_LISTED, values.size):
                    _narrow(domains, term.index, domains[term.index] & values)
                    is_cut = True
    return is_cut


def _narrow(domains: list[Domain], index: int, kept: Domain) -> None:
    # With nothing kept, any one value will do: the constraint refutes it at the root.
    domains[index] = kept if kept.size else Domain.of([domains[index].low])


def listed_domains(
    constraints: Constraints, strong: Iterable[Constraint], domains: list[Domain], sizes: Sequence[float]
) -> list[bool]:
    """`strong` are the constraints whose consistency needs their values one by one."""
    listed = [d.size <= ALWAYS_LISTED or d.size <= min(_BITS_PER_RANGE * len(d.ranges), MAX_LISTED) for d in domains]
    if all(listed):
        return listed
    tables = constraints.like(lambda each: isinstance(each, Extension | Function))
    # `ac` is exact on a small expression, and one such as x mod 2 = 0 would leave a wide domain full of gaps.
    remainders = constraints.like(lambda each: isinstance(each, Intension) and _has_remainder(each.template))
    for constraint in chain(strong, tables, (each for each in remainders if combinations(each, sizes) <= EXACT_UP_TO)):
        for variable in constraint.scope:
            listed[variable.index] |= sizes[variable.index] != inf
    return listed


def list_permutations(constraints: Constraints, listed: list[bool], sizes: Sequence[float]) -> None:
    """These would make a gap in a wide domain for each other variable of their scope."""
    for constraint in constraints.like(lambda each: isinstance(each, AllDifferent | Channel | Circuit)):
        for variable in constraint.scope:
            listed[variable.index] |= sizes[variable.index] <= _BITS_PER_RANGE * len(constraint.scope)


def _has_remainder(expression: Expression) -> bool:
    return isinstance(expression, Call) and (
        expression.operator == "mod" or any(map(_has_remainder, expression.operands))
    )
