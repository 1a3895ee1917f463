"""`fpwc`: full pairwise consistency on Compact-Table's bitsets, after PW-CT (Schneider and Choueiry).

This module lays it out; projections.py runs it.
"""

from collections.abc import Hashable, Iterable, Sequence
from functools import partial
from itertools import accumulate
from math import inf, prod
from operator import mul
from typing import NamedTuple

import numpy as np

from cspbench.model.constraints import Extension
from cspbench.solver.consistencies.tables.keys import Coding, Keys, dense_keys, is_dense, most_keys, sparse_keys
from cspbench.solver.consistencies.tables.overlaps import Separator, intersections, positions_of, scopes_of, separators
from cspbench.solver.consistencies.tables.projections import KeyTable, LinkedTable, Pairwise
from cspbench.solver.network import Member, Network
from cspbench.solver.propagators.tables.compact_table import Bitsets, bitsets_of
from cspbench.solver.propagators.tables.extension import post_table
from cspbench.solver.relations.cache import Relations
from cspbench.solver.relations.limits import applies
from cspbench.solver.relations.tuples import Tuples, from_ranks

# A propagator or a side of a separator, without its arrays.
_OBJECT_BYTES = 600


class _Table(NamedTuple):
    member: Member
    relation: Hashable
    spans: tuple[int, ...]
    length: int
    cut: int  # where the tuples are halved; 0 if they are not


class _Overlap(NamedTuple):
    """A separator, with each table's positions in it. Overlaps with one `identity` share their keys."""

    separator: Separator
    spans: tuple[int, ...]
    positions: list[tuple[int, ...]]
    dense: bool
    most_keys: int
    identity: Hashable


def post(network: Network, members: Sequence[Member], most_bytes: float = inf) -> None:
    """If the overlapping members would take more than `most_bytes`, nothing is posted for them."""
    relations = network.relations
    shared = intersections(scopes_of(members))
    is_linked = set().union(*shared.values())
    linked = [members[c] for c in sorted(is_linked)]
    for c, member in enumerate(members):
        if c not in is_linked:
            _post_gac(network, member)
    if not linked:
        return
    tuples = [relations.allowed(member.constraint) for member in linked]
    tables = [_table(relations, member, len(cells)) for member, cells in zip(linked, tuples, strict=True)]
    overlaps = _overlaps(tables, shared)
    if (needed := _bytes(tables, overlaps)) > most_bytes:
        return
    network.store.reserve(needed, "fpwc's structures")
    sides = sum(len(overlap.positions) for overlap in overlaps)
    pairwise = Pairwise(network, sides, max(overlap.most_keys for overlap in overlaps))
    propagators = [
        LinkedTable(network, constraint.scope, bitsets_of(network, constraint), origin, pairwise)
        for constraint, origin in linked
    ]
    for overlap in overlaps:
        own = overlap.separator.tables
        rows, bitsets, keys = relations.shared(
            ("keys", overlap.identity), partial(_keys, network, overlap, [tuples[c] for c in own])
        )
        scope = [linked[own[0]].constraint.scope[i] for i in overlap.positions[0]]
        key_table = KeyTable(network, scope, bitsets, rows)
        for side, (c, positions) in enumerate(zip(own, overlap.positions, strict=True)):
            coding = _dense_coding(relations, tables[c], tuples[c], positions) if overlap.dense else Coding(keys[side])
            pairwise.add_side(key_table, propagators[c], positions, coding, _has_residues(tables[c], overlap))


def _post_gac(network: Network, member: Member) -> None:
    """Not plain `ac`, which is weaker than GAC on some kinds."""
    constraint, origin = member
    if isinstance(constraint, Extension):
        network.post_ac(constraint, origin)
    elif applies("binary", constraint, network.relations.sizes):
        network.matrices.append(member)
    else:
        post_table(network, constraint, origin)


def _table(relations: Relations, member: Member, length: int) -> _Table:
    spans = tuple(relations.spans(member.constraint))
    cut = 0
    if (whole := prod(spans)) < 2**30:
        heads = list(accumulate(spans[:-1], mul))
        halves, cut = min((head + whole // head, i) for i, head in enumerate(heads, 1))
        cut = cut if halves <= min(length // 2, 2**15) else 0
    return _Table(member, relations.key(member.constraint), spans, length, cut)


def _overlaps(tables: Sequence[_Table], shared: Iterable[tuple[int, ...]]) -> list[_Overlap]:
    scopes = scopes_of([table.member for table in tables])
    overlaps = []
    for separator in separators(scopes, [table.length for table in tables], shared):
        own = [tables[c] for c in separator.tables]
        positions = [positions_of(table.member, separator.variables) for table in own]
        spans = tuple([own[0].spans[i] for i in positions[0]])
        length = sum(table.length for table in own)
        dense = is_dense(spans, length)
        identity = spans if dense else tuple(zip([table.relation for table in own], positions, strict=True))
        overlaps.append(_Overlap(separator, spans, positions, dense, most_keys(spans, length), identity))
    return overlaps


def _has_residues(table: _Table, overlap: _Overlap) -> bool:
    """With few tuples to a key, checking residues costs as much as reading the table."""
    return overlap.most_keys <= max(64, table.length // 4)


def _bytes(tables: Sequence[_Table], overlaps: Sequence[_Overlap]) -> int:
    def bitsets(spans: Sequence[int], length: int) -> int:
        return 8 * sum(spans) * (length // 64 + 1)

    def state(spans: Sequence[int], length: int) -> int:
        """The sparse bitset, a few trail entries for each of its words, and the residues."""
        return _OBJECT_BYTES + 52 * (length // 64 + 1) + 4 * sum(spans)

    shared: dict[Hashable, int] = {table.relation: bitsets(table.spans, table.length) for table in tables}
    total = sum(state(table.spans, table.length) for table in tables)
    for overlap in overlaps:
        keys = overlap.most_keys
        total += state(overlap.spans, keys)
        shared["keys", overlap.identity] = bitsets(overlap.spans, keys) + 4 * keys * (len(overlap.spans) + 1)
        for c, positions in zip(overlap.separator.tables, overlap.positions, strict=True):
            table = tables[c]
            total += _OBJECT_BYTES + 4 * keys * _has_residues(table, overlap)
            if overlap.dense and table.cut:
                shared["halves", table.relation] = 4 * table.length
                shared[table.spans, positions] = 4 * (prod(table.spans[: table.cut]) + prod(table.spans[table.cut :]))
            elif overlap.dense:
                shared[table.relation, positions] = 4 * table.length
    return total + sum(shared.values()) + 8 * max((overlap.most_keys for overlap in overlaps), default=0)


def _keys(network: Network, overlap: _Overlap, tuples: Sequence[Tuples]) -> tuple[Tuples, Bitsets, list[Keys]]:
    """The values that each key stands for, their bitsets, and, unless the keys are dense, each table's keys."""
    keys: list[Keys] = []
    if overlap.dense:
        rows = from_ranks(np.arange(overlap.most_keys), overlap.spans)
    else:
        projections = [cells[:, positions] for cells, positions in zip(tuples, overlap.positions, strict=True)]
        rows, keys = sparse_keys(projections, overlap.spans)
    rows = np.ascontiguousarray(rows)
    return rows, Bitsets(network.store, rows, overlap.spans), keys


def _dense_coding(relations: Relations, table: _Table, cells: Tuples, positions: tuple[int, ...]) -> Coding:
    spans, cut = table.spans, table.cut
    if not cut:
        build = partial(dense_keys, cells, positions, [spans[i] for i in positions])
        return Coding(relations.shared(("dense keys", table.relation, positions), build))

    def halves() -> Keys:
        head = dense_keys(cells, range(cut), spans[:cut])
        return head << 16 | dense_keys(cells, range(cut, len(spans)), spans[cut:])

    def half_keys(own: slice) -> Keys:
        """What each combination of one half's values adds to the key."""
        rows = relations.shared(("half", spans[own]), lambda: from_ranks(np.arange(prod(spans[own])), spans[own]))
        return relations.shared(
            ("half keys", spans[own], tuple(weights[own])), lambda: rows @ np.array(weights[own], np.int32)
        )

    weights, weight = [0] * len(spans), 1
    for i in reversed(positions):
        weights[i], weight = weight, weight * spans[i]
    codes = relations.shared(("halves", table.relation, cut), halves)
    return Coding(codes, half_keys(slice(cut)), half_keys(slice(cut, None)))
