"""ddeg and wdeg, kept up to date from the instance's scopes, whatever propagates them."""

import cython
import numpy as np
from cython.cimports.cspbench.solver.core.domains import is_fixed, size
from cython.cimports.cspbench.solver.core.queues import push
from cython.cimports.cspbench.solver.core.store import Store
from cython.cimports.cspbench.solver.core.types import Bool, Int, Long, Longs, VarPtr
from cython.cimports.cspbench.solver.search.orders.degrees import Open, OpenPtr, Slot, SlotPtr

from cspbench.model.instance import Instance

# The ca.cd shares are fractions; as multiples of this unit they add and subtract exactly.
_UNIT = cython.declare(Long, 1 << 20)


@cython.cclass
class Degrees:
    """A variable's degree sums the weights of its slots in constraints that have another unfixed variable.

    Weights outlive backtracking, so degrees cannot be trailed: `count_unfixed` undoes `count_fixed`, in reverse order.
    """

    def __init__(self, store: Store, instance: Instance, with_shares: bool) -> None:
        self.state, self.variables = cython.address(store.state), store.declared
        self.variable_count = len(instance.variables)
        arities, variables = instance.stored().scopes()
        # One more slot, on one more variable: it lets the counting loops go without a branch.
        variables = np.append(variables[np.repeat(arities > 1, arities)], np.int32(self.variable_count))
        self.slot_count, self.variable_at = len(variables) - 1, store.ints_of(variables)
        self.first_slot = store.ints_of(np.concatenate([[0], (arities * (arities > 1)).cumsum()]))
        self.degree = store.new_longs(self.variable_count + 1)
        self.ones = store.new_longs(self.slot_count + 1)
        self.failures = store.new_longs(self.slot_count + 1)
        self.shares = store.new_longs(self.slot_count + 1) if with_shares else cython.NULL
        self.open = cython.cast(OpenPtr, store.allocate(len(arities), cython.sizeof(Open)))
        self.incident = cython.cast(SlotPtr, store.allocate(self.slot_count, cython.sizeof(Slot)))
        self.incident_start = store.new_ints(self.variable_count + 2)
        slot: Int
        c: Int
        for slot in range(self.slot_count):
            self.incident_start[self.variable_at[slot] + 2] += 1
        for c in range(self.variable_count):
            self.incident_start[c + 2] += self.incident_start[c + 1]
        for c in range(len(arities)):
            self.open[c].count = self.first_slot[c + 1] - self.first_slot[c]
            for slot in range(self.first_slot[c], self.first_slot[c + 1]):
                self.open[c].slots ^= slot
                entry: SlotPtr = self.incident + self.incident_start[self.variable_at[slot] + 1]
                self.incident_start[self.variable_at[slot] + 1] += 1
                entry.slot, entry.constraint = slot, c
        self.moved = cython.NULL
        self.use(self.ones)

    @cython.cfunc
    @cython.exceptval(check=False)
    def use(self, weights: Longs) -> Bool:
        self.weights = weights
        x: Int
        k: Int
        for x in range(self.variable_count):
            self.degree[x] = 0
            for k in range(self.incident_start[x], self.incident_start[x + 1]):
                if _counts(self.open + self.incident[k].constraint, self.incident[k].slot):
                    self.degree[x] += 1 + weights[self.incident[k].slot]
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_fixed(self, x: Int) -> Bool:
        entry: SlotPtr = self.incident + self.incident_start[x]
        end: SlotPtr = self.incident + self.incident_start[x + 1]
        while entry < end:
            constraint: OpenPtr = self.open + entry.constraint
            constraint.count -= 1
            constraint.slots ^= entry.slot & -cython.cast(Int, constraint.count != 0)
            _shift(self, constraint, -1)
            entry += 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_unfixed(self, x: Int) -> Bool:
        entry: SlotPtr = self.incident + self.incident_start[x]
        end: SlotPtr = self.incident + self.incident_start[x + 1]
        while entry < end:
            constraint: OpenPtr = self.open + entry.constraint
            _shift(self, constraint, 1)
            constraint.slots ^= entry.slot & -cython.cast(Int, constraint.count != 0)
            constraint.count += 1
            entry += 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_failure(self, constraint: Int) -> Bool:
        """wdeg's unit for every slot, and the ca.cd share (Wattez et al., ICTAI 2019) for the unfixed ones."""
        unfixed: Long = 0
        slot: Int
        for slot in range(self.first_slot[constraint], self.first_slot[constraint + 1]):
            self.add_weight(self.failures, slot, constraint, 1)
            unfixed += not is_fixed(self.variables + self.variable_at[slot])
        if self.shares:
            for slot in range(self.first_slot[constraint], self.first_slot[constraint + 1]):
                x: VarPtr = self.variables + self.variable_at[slot]
                if not is_fixed(x) or not unfixed:
                    self.add_weight(self.shares, slot, constraint, 1 + _UNIT // max(unfixed, 1) // size(x))
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_weight(self, weights: Longs, slot: Int, constraint: Int, amount: Long) -> Bool:
        weights[slot] += amount
        if weights == self.weights and _counts(self.open + constraint, slot):
            self.degree[self.variable_at[slot]] += amount
            if self.moved:
                push(self.moved, self.variable_at[slot])
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _counts(constraint: OpenPtr, slot: Int) -> Bool:
    return constraint.count > 1 or constraint.slots != slot


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _shift(degrees: Degrees, constraint: OpenPtr, sign: Long) -> cython.void:
    """If the constraint has one open variable, takes it out of that variable's degree or puts it back."""
    alone: Int = -cython.cast(Int, constraint.count == 1)
    slot: Int = (constraint.slots & alone) | (degrees.slot_count & ~alone)
    degrees.degree[degrees.variable_at[slot]] += sign * (1 + degrees.weights[slot])
    if degrees.moved and alone:
        push(degrees.moved, degrees.variable_at[slot])
