"""Removes pairs, reversibly, from the very bit rows that `ac` revises, so that probes keep its speed."""

import cython
from cython.cimports.cspbench.solver.core.bits import bit, count, lowest
from cython.cimports.cspbench.solver.core.domains import remove, size
from cython.cimports.cspbench.solver.core.events import because_of
from cython.cimports.cspbench.solver.core.trail import store
from cython.cimports.cspbench.solver.core.types import NONE, Bool, Int, Ints, Long, StatePtr, VarPtr, Word, Words
from cython.cimports.cspbench.solver.plugins.filters import Consistency
from cython.cimports.cspbench.solver.plugins.pairs import Side, SidePtr
from cython.cimports.cspbench.solver.propagators.tables.arcs import HubPtr, WiringPtr
from cython.cimports.cspbench.solver.relations.arcs import ArcPtr
from cython.cimports.libc.string import memcpy

from cspbench.solver.counters import count_subnetwork
from cspbench.solver.relations.limits import applies
from cspbench.solver.relations.matrices import Matrices


@cython.cfunc
@cython.exceptval(-1, check=False)
def _set_up_pair_subnetwork(plugin: Consistency) -> Long:
    from cspbench.solver.propagators.tables.bitwise import BitwiseArcs

    network = plugin._set_up_network()
    count_subnetwork(network.counters)
    needed = 0
    for member in plugin._members:
        if applies("binary", member.constraint, network.relations.sizes):
            network.matrices.append(member)
            rows, columns = network.relations.spans(member.constraint)
            needed += 8 * (rows * ((columns + 63) >> 6) + columns * ((rows + 63) >> 6))
        else:
            network.post_ac(*member)
    plugin._store.reserve(needed, "a copy of each binary constraint's matrix")
    if not plugin._first_arc:
        plugin._set_up_arcs()
    sides: SidePtr = cython.cast(SidePtr, plugin._store.allocate(plugin._arc_count, cython.sizeof(Side)))
    if network.matrices:
        address: cython.size_t = BitwiseArcs(network, is_writable=True).wiring_address()
        network.matrices = Matrices()
        _set_up_sides(plugin, sides, cython.cast(WiringPtr, address).hubs)
    number: Long = plugin._set_up_engine(network, plugin._members)
    plugin._subnetworks[number].sides = sides
    return number


@cython.cfunc
def _set_up_sides(plugin: Consistency, sides: SidePtr, hubs: HubPtr) -> Bool:
    """Of several constraints on two variables, the first loses the pairs."""
    # Per constraint, the arc that it has from the variable in hand.
    arcs: Ints = plugin._store.filled_ints(max([member.origin for member in plugin._members]) + 1, NONE)
    x: Long
    arc: Long
    k: Int
    for x in range(plugin.variable_count):
        source: VarPtr = plugin._scope[x]
        hub: HubPtr = hubs + source.id
        for arc in range(plugin._first_arc[x], plugin._first_arc[x + 1]):
            arcs[plugin._held[plugin._arcs[arc].origin].origin] = arc
        for k in range(hub.lanes):
            # A lane back to the source is padding.
            arc = NONE if hub.targets[k] == source else arcs[hub.origins[k]]
            if arc != NONE and plugin._arcs[arc].y == hub.targets[k]:
                sides[arc] = Side(hub.rows + k, hub.lanes, hub, k, True)
        for k in range(hub.arc_count):
            arc = arcs[hub.arcs[k].origin]
            if arc != NONE and plugin._arcs[arc].y == hub.arcs[k].x:
                # Unlike a lane, it shares its rows with equal constraints.
                rows: Words = plugin._store.new_words(source.span * hub.arcs[k].x.words)
                memcpy(rows, hub.arcs[k].by_y, 8 * source.span * hub.arcs[k].x.words)
                sides[arc] = Side(rows, hub.arcs[k].x.words, hub, k, False)
        for arc in range(plugin._first_arc[x], plugin._first_arc[x + 1]):
            arcs[plugin._held[plugin._arcs[arc].origin].origin] = NONE
    for arc in range(plugin._arc_count):
        side: SidePtr = sides + arc
        if not side.is_lane:
            side.hub.arcs[side.position].by_y = side.rows
            side.hub.arcs[side.position].by_x = sides[plugin.reverse(arc)].rows
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _remove_pairs(plugin: Consistency, sides: SidePtr, arc: Long, a: Long, w: Long, lost: Word) -> Long:
    """Also removes the values that this leaves with no support, so the arc needs no revision."""
    ends: ArcPtr = plugin._arcs + arc
    forth: SidePtr = sides + arc
    back: SidePtr = sides + plugin.reverse(arc)
    origin: Int = plugin._held[ends.origin].origin
    because_of(plugin._state, origin)
    plugin._state.fuel -= ends.y.words + count(lost) * ends.x.words
    cell: Words = forth.rows + a * forth.stride + w
    store(plugin._state, cell, cell[0] & ~lost)
    consistent: Bool = _check_value(forth, back, ends.x, a, ends.y)
    values: Word = lost
    while values:
        b: Long = 64 * w + lowest(values)
        values &= values - 1
        cell = back.rows + b * back.stride + (a >> 6)
        store(plugin._state, cell, cell[0] & ~bit(a))
        consistent &= _check_value(back, forth, ends.y, b, ends.x)
    if consistent:
        return count(lost)
    plugin._culprit = origin
    return NONE


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _check_value(forth: SidePtr, back: SidePtr, x: VarPtr, a: Long, y: VarPtr) -> Bool:
    """After x=a has lost supports in y. `ac` skips an arc while y has more values than any of x's rules out."""
    row: Words = forth.rows + a * forth.stride
    conflicts: Int = 0
    k: Int
    for k in range(y.words):
        conflicts += count(y.bits[k] & ~row[k])
    if conflicts == size(y):
        return remove(x, a)
    if back.is_lane:
        while conflicts and back.hub.active[conflicts] <= back.position:
            _store_int(x.state, back.hub.active + conflicts, back.position + 1)
            conflicts -= 1
    else:
        k = back.position
        while k >= 0 and back.hub.arcs[k].conflicts < conflicts:
            _store_int(x.state, cython.address(back.hub.arcs[k].conflicts), conflicts)
            k -= 1
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _store_int(state: StatePtr, cell: Ints, value: Int) -> cython.void:
    """The trail takes the whole word that holds the cell."""
    word: Words = cython.cast(Words, cython.cast(cython.size_t, cell) >> 3 << 3)
    store(state, word, word[0])
    cell[0] = value
