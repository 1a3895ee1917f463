"""Seeded random networks beyond brute force, on which an algorithm that rations its work falls short of its level.

Each has a hidden solution, since after a wipe-out all levels are equal. Its constraints join variables that lie
close together in a row, so that the strong levels find something in many places, none of which gives the others away.
"""

import random
from collections.abc import Sequence
from itertools import product

from cspbench.model.instance import Instance
from cspbench.model.variables import Variable

# Variables, values, how far back a variable's partners lie, how many it has, and the share of forbidden tuples.
_BINARY = (
    (48, 4, 5, 3, 0.36),
    (30, 7, 5, 3, 0.46),
    (150, 3, 4, 2, 0.33),
    (16, 20, 3, 2, 0.76),
    (24, 5, 24, 6, 0.26),
    (7, 70, 2, 2, 0.9),
)
# Likewise, with the number of ternary tables in place of that of the partners.
_TABLES = (
    (48, 3, 4, 1, 0.65),
    (24, 4, 6, 2, 0.55),
    (100, 3, 5, 1, 0.61),
    (14, 6, 4, 2, 0.75),
)


def binary(seed: int) -> Instance:
    return _in_a_row(random.Random(seed), 2, *_BINARY[seed % len(_BINARY)])


def tables(seed: int) -> Instance:
    return _in_a_row(random.Random(seed), 3, *_TABLES[seed % len(_TABLES)])


def _in_a_row(rng: random.Random, arity: int, count: int, size: int, reach: int, links: int, share: float) -> Instance:
    instance = Instance()
    row = [instance.add_variable(f"x{i}", range(size)) for i in range(count)]
    solution = {x: rng.randrange(size) for x in row}
    rng.shuffle(row)
    for place, x in enumerate(row):
        before = row[max(place - reach, 0) : place]
        partners = rng.sample(before, min(len(before), links * (arity - 1)))
        for start in range(0, len(partners) - arity + 2, arity - 1):
            _forbid_share(rng, instance, [x, *partners[start : start + arity - 1]], share, solution)
    return instance


def _forbid_share(
    rng: random.Random, instance: Instance, columns: Sequence[Variable], share: float, solution: dict[Variable, int]
) -> None:
    kept = tuple(solution[x] for x in columns)
    rows = [row for row in product(*[list(x.domain) for x in columns]) if row != kept]
    conflicts = sorted(rng.sample(rows, round(share * len(rows))))
    instance.add_table(columns, conflicts, conflicts=True, name=f"c{len(instance.constraints)}")
