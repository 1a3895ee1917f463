"""How the scopes of a group overlap. Tables are numbered by their place in the group, variables by their index."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cspbench.solver.consistencies.tables.neighbours import neighbours
from cspbench.solver.network import Member

Scopes = Sequence[frozenset[int]]


class Separator(NamedTuple):
    """Tables that must have the same projection on these variables."""

    variables: tuple[int, ...]
    tables: tuple[int, ...]


def scopes_of(members: Sequence[Member]) -> Scopes:
    return [frozenset([variable.index for variable in member.constraint.scope]) for member in members]


def positions_of(member: Member, variables: Sequence[int]) -> tuple[int, ...]:
    position_of = {variable.index: i for i, variable in enumerate(member.constraint.scope)}
    return tuple([position_of[variable] for variable in variables])


def _tables_on(scopes: Scopes) -> dict[int, set[int]]:
    tables = defaultdict(set)
    for table, scope in enumerate(scopes):
        for variable in scope:
            tables[variable].add(table)
    return tables


def intersections(scopes: Scopes) -> dict[tuple[int, ...], set[int]]:
    """Each set of two or more variables that is all that some two tables share, with the tables of such pairs."""
    found: dict[tuple[int, ...], set[int]] = defaultdict(set)
    for table, others in enumerate(neighbours(scopes)):
        for other in others:
            if other > table:
                found[tuple(sorted(scopes[table] & scopes[other]))].update((table, other))
    return found


def separators(scopes: Scopes, lengths: Sequence[int], overlaps: Iterable[tuple[int, ...]]) -> list[Separator]:
    """A minimal dual graph (Janssen et al. 1989), on which pairwise consistency has the same closure. Widest first.

    `overlaps` are the scopes' intersections. Tables that overlap on more than some variables already agree on those,
    so the shortest stands for them all.
    """
    tables_on = _tables_on(scopes)
    found = []
    for variables in sorted(overlaps, key=lambda variables: (-len(variables), variables)):
        holders = set.intersection(*sorted([tables_on[variable] for variable in variables], key=len))
        chosen = []
        for table in sorted(holders, key=lambda table: (lengths[table], table)):
            if table in holders:
                chosen.append(table)
                holders.remove(table)
                reached, crossed = [table], set(variables)
                while reached and holders:
                    for variable in scopes[reached.pop()] - crossed:
                        crossed.add(variable)
                        joined = holders & tables_on[variable]
                        holders -= joined
                        reached += joined
        if len(chosen) > 1:
            found.append(Separator(variables, tuple(chosen)))
    return found


def combinations(scopes: Scopes, m: int) -> Iterator[tuple[int, ...]]:
    """Each connected set of m tables, or whole component of fewer, that GAC does not settle.

    GAC settles those whose tables and variables form a tree. The enumeration is Wernicke's ESU.
    """
    if m == 2:
        yield from ((c, other) for c, others in enumerate(neighbours(scopes)) for other in others if other > c)
        return
    tables_on = _tables_on(scopes)

    def around(table: int) -> set[int]:
        return set().union(*[tables_on[variable] for variable in scopes[table]])

    def has_cycle(tables: Sequence[int]) -> bool:
        own = [scopes[table] for table in tables]
        return sum(map(len, own)) >= len(frozenset().union(*own)) + len(own)

    small: set[int] = set()
    for first in range(len(scopes)):
        if first in small:
            continue
        component, frontier = {first}, [first]
        while frontier and len(component) <= m:
            frontier += around(frontier.pop()) - component
            component.update(frontier)
        if len(component) <= m:
            small |= component
            if has_cycle(list(component)):
                yield tuple(sorted(component))
            continue
        stack: list[tuple[tuple[int, ...], set[int], list[int]]] = [((), {first}, [first])]
        while stack:
            chosen, seen, candidates = stack[-1]
            if not candidates:
                stack.pop()
                continue
            grown = (*chosen, candidates.pop())
            if len(grown) < m:
                new = {table for table in around(grown[-1]) - seen if table > first}
                stack.append((grown, seen | new, candidates + sorted(new)))
            elif has_cycle(grown):
                yield grown
