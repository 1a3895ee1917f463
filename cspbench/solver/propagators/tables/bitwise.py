"""Arc consistency on all binary constraints at once, on bit rows (Lecoutre and Vion 2008)."""

import cython
import numpy as np
from cython.cimports.cspbench.solver.core.bits import bit, count, lowest, rarely
from cython.cimports.cspbench.solver.core.domains import (
    after,
    first,
    is_fixed,
    keep_bits,
    keep_word,
    narrow,
    narrow_unlogged,
    size,
)
from cython.cimports.cspbench.solver.core.events import because_of, because_of_part
from cython.cimports.cspbench.solver.core.explanation import Explanation
from cython.cimports.cspbench.solver.core.propagator import Propagator
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.trail import spend
from cython.cimports.cspbench.solver.core.types import (
    CHEAP,
    NONE,
    Bool,
    Flags,
    Int,
    Ints,
    Long,
    Longs,
    Scope,
    VarPtr,
    Word,
    WordRows,
    Words,
)
from cython.cimports.cspbench.solver.propagators.tables.arcs import (
    Arc,
    ArcPtr,
    Hub,
    HubPtr,
    Matrix,
    MatrixPtr,
    RegionPtr,
    Wiring,
    leaves_out,
)
from cython.cimports.cspbench.solver.propagators.tables.explanations import explain_rows

from cspbench.solver.network import Network

# Lanes copy their rows, where other arcs share them; this bounds the copies.
_LANE_WORDS = 2**24
# The loop over lanes is compiled twice, so that only a confined probe pays for its test. An Int stands for no region.
Confinement = cython.fused_type(Int, RegionPtr)


@cython.final
@cython.cclass
class Wirer:
    """Lays out each variable's hub. Arc 2c leaves constraint c's first variable, and arc 2c + 1 its second.

    A *side* is a matrix as one of the two sees it, numbered likewise.
    """

    store: Store
    hubs: HubPtr
    variables: Scope  # in order of first occurrence
    variable_count: Long
    most_words: Int
    ends: Ints  # per arc, the variable that it leaves
    sides: Ints  # per arc
    origins: Ints  # per constraint
    rows: WordRows  # per side
    equals: Ints  # per side: the first that is the same, as both are in x ≠ y
    conflicts: Ints  # per side: the most values that one of the target's rules out
    shared: dict | None  # type: ignore[type-arg]
    no_residues: Ints

    def __init__(self, network: Network, is_writable: Bool) -> None:
        store: Store = network.store
        edges, matrices = network.matrices.gathered(network.relations)
        self.store, self.shared = store, None if is_writable else {}
        self.hubs = cython.cast(HubPtr, store.allocate(store.count, cython.sizeof(Hub)))
        self.rows = cython.cast(WordRows, store.allocate(2 * len(matrices), cython.sizeof(Words)))
        k: Long
        self.equals = store.new_ints(2 * len(matrices))
        seen: dict[object, int] = {}
        for k, (rows, most) in enumerate([(m.rows[p], m.conflicts[1 - p]) for m in matrices for p in (0, 1)]):
            self.rows[k] = store.words_of(rows)
            self.equals[k] = seen.setdefault((rows.tobytes(), most), k) if rows.size <= 64 else k
        conflicts = np.array([matrix.conflicts[::-1] for matrix in matrices], np.int32).ravel()
        sides = np.column_stack([2 * edges.kinds, 2 * edges.kinds + 1]).ravel().astype(np.int32, copy=False)
        ends = edges.scopes.ravel()
        self.conflicts, self.sides, self.ends = store.ints_of(conflicts), store.ints_of(sides), store.ints_of(ends)
        self.origins = store.ints_of(edges.origins)
        # A variable's arcs come together, those that can remove the most first.
        arcs: Ints = store.ints_of(np.lexsort((-conflicts[sides], ends)))
        starts: Longs = store.longs_of(np.concatenate([[0], np.bincount(ends, minlength=store.count).cumsum()]))
        spare: Ints = store.ints_of(np.empty(len(ends), np.int32))
        self.set_up_variables(len(ends))
        budget: Long = 2**62 if is_writable else _LANE_WORDS
        for k in range(self.variable_count):
            y: VarPtr = self.variables[k]
            budget = self.set_up_hub(
                y, arcs + starts[y.id], starts[y.id + 1] - starts[y.id], spare, budget, network.learns
            )
        for _ in range(7):
            store.give_back()

    @cython.cfunc
    def set_up_variables(self, arc_count: Long) -> Bool:
        is_met: Flags = self.store.new_flags(self.store.count)
        self.variables = cython.cast(
            Scope, self.store.allocate(min(arc_count, self.store.count), cython.sizeof(VarPtr))
        )
        arc: Long
        for arc in range(arc_count):
            y: VarPtr = self.store.variables[self.ends[arc]]
            if not is_met[y.id]:
                is_met[y.id], self.variables[self.variable_count] = True, y
                self.variable_count += 1
                self.most_words = max(self.most_words, y.words)
        self.no_residues = self.store.new_ints(64 * self.most_words)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def target(self, arc: Int) -> VarPtr:
        return self.store.variables[self.ends[arc ^ 1]]

    @cython.cfunc
    def set_up_hub(self, y: VarPtr, arcs: Ints, total: Int, others: Ints, budget: Long, learns: Bool) -> Long:
        """Returns what is left of the budget for lanes."""
        hub: HubPtr = self.hubs + y.id
        lanes: Int = 0
        k: Int
        for k in range(total):
            if y.words == 1 and self.target(arcs[k]).words == 1 and budget > 0:
                budget -= y.span
                arcs[lanes] = arcs[k]
                lanes += 1
            else:
                others[k - lanes] = arcs[k]
        alike: HubPtr = self.set_up_lanes(y, arcs, lanes) if lanes else hub
        self.set_up_arcs(y, others, total - lanes)
        if alike != hub and not (alike.arc_count or hub.arc_count):
            hub.matrices = alike.matrices
        elif learns:
            hub.matrices = cython.cast(MatrixPtr, self.store.allocate(hub.lanes + hub.arc_count, cython.sizeof(Matrix)))
            for k in range(total):
                side: Int = self.sides[arcs[k] if k < lanes else others[k - lanes]]
                hub.matrices[k if k < lanes else k - lanes + hub.lanes] = Matrix(self.rows[side], self.rows[side ^ 1])
        return budget

    @cython.cfunc
    def set_up_lanes(self, y: VarPtr, arcs: Ints, lanes: Int) -> HubPtr:
        """Variables whose lanes have equal sides in the same order share their rows. Returns the hub that has them."""
        hub: HubPtr = self.hubs + y.id
        hub.lanes = (lanes + 3) & ~3
        hub.targets = cython.cast(Scope, self.store.allocate(hub.lanes, cython.sizeof(VarPtr)))
        hub.origins = self.store.new_ints(hub.lanes)
        k: Int
        for k in range(hub.lanes):
            hub.targets[k] = self.target(arcs[k]) if k < lanes else y
            hub.origins[k] = self.origins[arcs[k] >> 1] if k < lanes else 0
        alike: Int = y.id
        if self.shared is not None:
            alike = self.shared.setdefault(tuple([self.equals[self.sides[arcs[k]]] for k in range(lanes)]), alike)
        if alike != y.id:
            hub.rows, hub.active = self.hubs[alike].rows, self.hubs[alike].active
            return self.hubs + alike
        hub.rows = self.store.new_words(y.span * hub.lanes)
        hub.active = self.store.new_ints((y.span + 2) & ~1)  # whole words, for the trail
        b: Int
        for k in range(hub.lanes):
            # The padding allows everything.
            for b in range(y.span):
                hub.rows[b * hub.lanes + k] = self.rows[self.sides[arcs[k]]][b] if k < lanes else ~cython.cast(Word, 0)
            for b in range(self.conflicts[self.sides[arcs[k]]] + 1 if k < lanes else 0):
                hub.active[b] = k + 1
        return hub

    @cython.cfunc
    def set_up_arcs(self, y: VarPtr, arcs: Ints, total: Int) -> Bool:
        hub: HubPtr = self.hubs + y.id
        hub.arc_count = total
        hub.arcs = cython.cast(ArcPtr, self.store.allocate(total, cython.sizeof(Arc)))
        k: Int
        for k in range(total):
            side: Int = self.sides[arcs[k]]
            x: VarPtr = self.target(arcs[k])
            residues: Ints = self.no_residues if y.words == 1 else self.store.new_ints(x.span)
            hub.arcs[k] = Arc(
                x, self.rows[side], self.rows[side ^ 1], residues, self.conflicts[side], self.origins[arcs[k] >> 1]
            )
        return True


@cython.final
@cython.cclass
class BitwiseArcs(Propagator):
    """A variable's lanes lie side by side, so one pass over its values serves four neighbours with no branch."""

    wiring: Wiring
    variables: Scope
    variable_count: Long
    mask: Words

    def __init__(self, network: Network, is_writable: bool = False) -> None:
        """For `network.matrices`. Rows that may be written to are never shared, and all that can be are lanes."""
        Propagator.__init__(self, network, NONE, CHEAP, False)
        wirer: Wirer = Wirer(network, is_writable)
        self.wiring.hubs, self.variables, self.variable_count = wirer.hubs, wirer.variables, wirer.variable_count
        self.mask = self.store.new_words(wirer.most_words)
        i: Long
        network.engine.set_eager(self, [self.variables[i].id for i in range(self.variable_count)])

    def wiring_address(self) -> int:
        return int(cython.cast(cython.size_t, cython.address(self.wiring)))

    @cython.cfunc
    def propagate(self) -> Bool:
        i: Long
        for i in range(self.variable_count):
            if not self.revise_around(self.variables[i]):
                return False
        return True

    @cython.cfunc
    def revise_around(self, y: VarPtr) -> Bool:
        hub: HubPtr = self.wiring.hubs + y.id
        self.counts.calls += 1
        if rarely(self.wiring.region != cython.NULL):
            if hub.lanes and not self.revise_lanes(hub, y.word, self.wiring.region):
                return False
        elif hub.lanes and not self.revise_lanes(hub, y.word, cython.cast(Int, 0)):
            return False
        k: Int
        for k in range(hub.arc_count):
            if size(y) > hub.arcs[k].conflicts:
                break
            if rarely(self.wiring.region != cython.NULL) and leaves_out(self.wiring.region, hub.arcs[k].origin):
                continue
            because_of(self.state, hub.arcs[k].origin)
            because_of_part(self.state, hub.lanes + k, y.id)
            if not self.revise_arc(hub.arcs + k, y):
                return self.blame(hub.arcs[k].origin)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, why: Explanation) -> Bool:
        hub: HubPtr = self.wiring.hubs + why.detail
        x: VarPtr = hub.targets[why.part] if why.part < hub.lanes else hub.arcs[why.part - hub.lanes].x
        matrix: MatrixPtr = hub.matrices + why.part
        return explain_rows(why, x, self.store.variables[why.detail], matrix.by_x, matrix.by_y)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def revise_lanes(self, hub: HubPtr, domain: Word, region: Confinement) -> Bool:  # type: ignore[valid-type]
        active: Int = hub.active[count(domain)]
        self.counts.revisions += active
        spend(self.state, 4 + active * count(domain) // 2)
        allowed = cython.declare(Word[4])
        k: Int
        for k in range(0, active, 4):
            allowed[0] = allowed[1] = allowed[2] = allowed[3] = 0
            values: Word = domain
            while values:
                row: Words = hub.rows + lowest(values) * hub.lanes + k
                values &= values - 1
                allowed[0] |= row[0]
                allowed[1] |= row[1]
                allowed[2] |= row[2]
                allowed[3] |= row[3]
            targets: Scope = hub.targets + k
            shrinking: Int = (
                (targets[0].word & ~allowed[0] != 0)
                | (targets[1].word & ~allowed[1] != 0) << 1
                | (targets[2].word & ~allowed[2] != 0) << 2
                | (targets[3].word & ~allowed[3] != 0) << 3
            )
            while shrinking:
                lane: Int = lowest(shrinking)
                shrinking &= shrinking - 1
                if Confinement is RegionPtr:  # noqa: SIM102 (settled at compile time)
                    if leaves_out(region, hub.origins[k + lane]):
                        continue
                kept: Word = targets[lane].word & allowed[lane]
                if not kept:
                    because_of_part(self.state, k + lane, hub - self.wiring.hubs)
                    return self.blame(hub.origins[k + lane])
                if kept != targets[lane].word:
                    # The hottest loop of all asks only once whether the log is on.
                    if rarely(targets[lane].state.log != cython.NULL):
                        because_of(self.state, hub.origins[k + lane])
                        because_of_part(self.state, k + lane, hub - self.wiring.hubs)
                        narrow(targets[lane], kept)
                    else:
                        narrow_unlogged(targets[lane], kept)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def revise_arc(self, arc: ArcPtr, y: VarPtr) -> Bool:
        x: VarPtr = arc.x
        self.counts.revisions += 1
        if is_fixed(y):
            spend(self.state, x.words)
            return keep_bits(x, arc.by_y + first(y) * x.words)
        spend(self.state, min(size(x), size(y) * x.words))
        w: Int
        if size(y) * x.words <= size(x):
            for w in range(x.words):
                self.mask[w] = 0
            b: Long = first(y)
            while b != NONE:
                for w in range(x.words):
                    self.mask[w] |= arc.by_y[b * x.words + w]
                b = after(y, b)
            return keep_bits(x, self.mask)
        for w in range(x.words):
            if not keep_word(x, w, _supported(arc, y, w)):
                return False
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _supported(arc: ArcPtr, y: VarPtr, w: Int) -> Word:
    """The values in word w of x that have a support in y."""
    kept: Word = arc.x.bits[w]
    values: Word = kept
    while values:
        a: Long = 64 * w + lowest(values)
        values &= values - 1
        row: Words = arc.by_x + a * y.words
        if row[arc.residues[a]] & y.bits[arc.residues[a]]:
            continue
        k: Int = 0
        while k < y.words and not row[k] & y.bits[k]:
            k += 1
        if k < y.words:
            arc.residues[a] = k
        else:
            kept ^= bit(a)
    return kept
