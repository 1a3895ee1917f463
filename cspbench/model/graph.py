"""How constraints are linked, by their scopes alone."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

from cspbench.model.constraints import Constraint
from cspbench.model.variables import Variable

# Only a member of more than this share of the sets gets a bitset of them, which bounds the bitsets' memory.
_HUB_SHARE = 1 / 4096


def constraints_around(
    seeds: Sequence[Variable], constraints_on: Mapping[Variable, Sequence[Constraint]]
) -> Iterator[Constraint]:
    """Breadth first from the seeds, by way of the variables in `constraints_on`."""
    reached, is_reached, is_taken = list(seeds), set(seeds), set()
    for variable in reached:
        for constraint in constraints_on.get(variable, ()):
            if constraint not in is_taken:
                is_taken.add(constraint)
                yield constraint
                reached += [x for x in constraint.scope if x not in is_reached]
                is_reached.update(constraint.scope)


class Overlap(NamedTuple):
    """How many other constraints share at least one, and at least two, variables with a constraint."""

    degree: int
    intersections: int


def overlaps(constraints: Sequence[Constraint]) -> list[Overlap]:
    return _overlaps([constraint.scope for constraint in constraints])


def linked_pairs(constraints: Sequence[Constraint]) -> int:
    """How many pairs of variables occur together in some constraint."""
    on = _holders([constraint.scope for constraint in constraints])
    return sum(each.degree for each in _overlaps(list(on.values()))) // 2


def _holders(sets: Sequence[Collection[Hashable]]) -> dict[Hashable, list[int]]:
    holders = defaultdict(list)
    for position, members in enumerate(sets):
        for member in members:
            holders[member].append(position)
    return holders


def _overlaps(sets: Sequence[Collection[Hashable]]) -> list[Overlap]:
    """A hub is a member of many sets. Bitsets stand in for visiting every pair of those."""
    holders = _holders(sets)
    threshold = _HUB_SHARE * len(sets)
    hubs = {member: _bitset(positions) for member, positions in holders.items() if len(positions) > threshold}
    hubs_of = [frozenset(hubs.keys() & members) for members in sets]

    @cache
    def through_hubs(members: frozenset[Hashable]) -> tuple[int, int]:
        once = twice = 0
        for member in members:
            twice |= once & hubs[member]
            once |= hubs[member]
        return once.bit_count(), twice.bit_count()

    found = []
    for members, own_hubs in zip(sets, hubs_of, strict=True):
        once, twice = through_hubs(own_hubs)
        shared = Counter(chain.from_iterable(holders[member] for member in members if member not in hubs))
        for other, count in shared.items():
            shared_hubs = len(own_hubs & hubs_of[other]) if own_hubs else 0
            once += shared_hubs == 0
            twice += shared_hubs < 2 <= shared_hubs + count
        # Both counts include the set itself, if it has enough members.
        found.append(Overlap(max(once - 1, 0), max(twice - 1, 0)))
    return found


def _bitset(positions: list[int]) -> int:
    bits = bytearray(positions[-1] // 8 + 1)
    for position in positions:
        bits[position // 8] |= 1 << position % 8
    return int.from_bytes(bits, "little")
