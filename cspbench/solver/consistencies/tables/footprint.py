"""Sizes up a group before its structures are built, so that one that cannot fit ends with its estimate."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from cspbench.solver.consistencies.tables.neighbours import neighbours
from cspbench.solver.consistencies.tables.overlaps import scopes_of
from cspbench.solver.network import Member, Network
from cspbench.solver.relations.tuples import Tuples

# What an algorithm reads: a checker alone, the allowed tuples, or those and each value's list of them.
Form = Literal["checker", "tuples", "lists"]
_LINK_BYTES = 56


class Shape(NamedTuple):
    arity: int
    values: int
    tuples: int
    links: int


def survey(
    network: Network, members: Sequence[Member], name: str, bytes_of: Callable[[Shape], int], form: Form, linked: bool
) -> tuple[list[Tuples], list[list[int]]]:
    """Each member's tuples and neighbours, once there is room for the views and for `bytes_of` each."""
    relations = network.relations
    tuples = [] if form == "checker" else [relations.allowed(member.constraint) for member in members]
    others = neighbours(scopes_of(members)) if linked else [[] for _ in members]
    total, lists = 0, {}
    for c, (constraint, _) in enumerate(members):
        spans = relations.spans(constraint)
        shape = Shape(len(spans), sum(spans), len(tuples[c]) if tuples else 0, len(others[c]))
        total += bytes_of(shape) + shape.links * (_LINK_BYTES + 8 * shape.arity)
        if form == "lists":
            lists[id(tuples[c])] = 4 * shape.arity * shape.tuples + 8 * shape.values
    network.store.reserve(total + sum(lists.values()), f"{name}'s structures")
    return tuples, others
