"""The current domains and the trail. The `def` methods are the slow way in, for code in plain Python."""

from collections.abc import Callable, Sequence

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cspbench.solver.core.bits import fill_bits, words_for
from cython.cimports.cspbench.solver.core.domains import (
    after,
    assign_value,
    first,
    has_value,
    high,
    low,
    remove_between,
    size,
    value_at,
)
from cython.cimports.cspbench.solver.core.events import because_of
from cython.cimports.cspbench.solver.core.large import drop_indices, run_end
from cython.cimports.cspbench.solver.core.memory import Memory
from cython.cimports.cspbench.solver.core.trail import grow_trail, mark, spend, undo
from cython.cimports.cspbench.solver.core.types import NONE, Bool, GapPtr, Int, Long, Scope, StatePtr, Var, VarPtr
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcpy

from cspbench.model.variables import Domain, Variable

# Work between two looks at the limits: around a millisecond.
_TANK = cython.declare(Long, 200_000)


@cython.cclass
class Store(Memory):
    """`domains[i]` is what variable i starts with. A listed variable is a bitset; any other is wide.

    `watch` is called now and then, and ends the run by raising.
    """

    def __init__(
        self,
        domains: Sequence[Domain],
        listed: Sequence[bool],
        constraint_count: int,
        watch: Callable[[], None],
        reserve: Callable[[int, str], None],
    ) -> None:
        Memory.__init__(self, reserve)
        self.watch = watch
        self.domains: list[Domain] = []
        self.value_arrays: dict[Domain, object] = {}
        self.count: Long = 0
        self.state.owner = cython.cast(cython.p_void, self)
        self.state.poll = _poll
        self.state.fuel = _TANK
        self.state.culprit = NONE
        self.state.last_gap = cython.address(self.gap_pool)
        self.state.weights = self.longs_of([1] * constraint_count)
        grow_trail(cython.address(self.state), 1 << 16)
        self.make_room(len(domains))
        self.declared = cython.cast(VarPtr, self.allocate(len(domains), cython.sizeof(Var)))
        self.declared_count = len(domains)
        for domain, is_listed in zip(domains, listed, strict=True):
            self.init_variable(self.declared + self.count, domain, is_listed)

    def __dealloc__(self) -> None:
        free(self.state.trail)
        while self.gap_pool.spare:
            gap: GapPtr = self.gap_pool.spare
            self.gap_pool.spare = gap.spare
            free(gap)

    def add_variable(self, domain: Domain, listed: bool) -> Variable:
        self.make_room(self.count + 1)
        self.init_variable(cython.cast(VarPtr, self.allocate(1, cython.sizeof(Var))), domain, listed)
        return Variable(self.count - 1, f"_aux{self.count - 1}", domain)

    @cython.cfunc
    def make_room(self, needed: Long) -> Bool:
        """The queue holds each variable at most once, so it and `variables` share one capacity."""
        if self.state.queue and needed <= self.state.mask:
            return True
        capacity: Long = 16
        while capacity <= needed:
            capacity *= 2
        variables: Scope = cython.cast(Scope, self.allocate(capacity, cython.sizeof(VarPtr)))
        queue: Scope = cython.cast(Scope, self.allocate(capacity, cython.sizeof(VarPtr)))
        if self.count:
            memcpy(variables, self.variables, self.count * cython.sizeof(VarPtr))
        waiting: Int = self.state.tail - self.state.head
        i: Int
        for i in range(waiting):
            queue[i] = self.state.queue[(self.state.head + i) & self.state.mask]
        self.variables: Scope = variables
        self.state.queue, self.state.head, self.state.tail, self.state.mask = queue, 0, waiting, capacity - 1
        return True

    @cython.cfunc
    def init_variable(self, x: VarPtr, domain: Domain, listed: Bool) -> Bool:
        x.state = cython.address(self.state)
        x.id = self.count
        x.offset = domain.low
        x.span = x.size = domain.size if listed else domain.high - domain.low + 1
        x.last = x.span - 1
        if listed:
            x.words = words_for(x.span)
            x.bits = cython.address(x.word) if x.words == 1 else self.new_words(x.words)
            fill_bits(x.bits, x.span)
            if len(domain.ranges) > 1:
                if domain not in self.value_arrays:
                    self.value_arrays[domain] = domain.to_array()
                x.values = self.longs_of(self.value_arrays[domain])
        else:
            # From the right, each gap goes to the head of the list.
            for i in range(len(domain.ranges) - 1, 0, -1):
                drop_indices(x, domain.ranges[i - 1][1] + 1 - x.offset, domain.ranges[i][0] - 1 - x.offset)
        self.variables[self.count] = x
        self.count += 1
        self.domains.append(domain)
        return True

    @cython.cfunc
    def var(self, variable: Variable) -> VarPtr:
        index: Long = variable.index
        if not 0 <= index < self.count:
            raise IndexError(f"{variable} is not in this store")
        return self.variables[index]

    @cython.cfunc
    def scope_of(self, variables: Sequence[Variable]) -> Scope:
        scope: Scope = cython.cast(Scope, self.allocate(len(variables), cython.sizeof(VarPtr)))
        i: Long
        for i, variable in enumerate(variables):
            scope[i] = self.var(variable)
        return scope

    @property
    def work(self) -> int:
        return int(self.state.work + _TANK - self.state.fuel)

    def is_listed(self, variable: Variable) -> bool:
        return bool(self.var(variable).words > 0)

    def size(self, variable: Variable) -> int:
        return int(size(self.var(variable)))

    def bounds(self, variable: Variable) -> tuple[int, int]:
        return low(self.var(variable)), high(self.var(variable))

    def has(self, variable: Variable, value: Long) -> bool:
        return bool(has_value(self.var(variable), value))

    def current(self, variable: Variable) -> Domain:
        x: VarPtr = self.var(variable)
        ranges = []
        a: Long = first(x)
        while a != NONE:
            end: Long = a if x.words else run_end(x, a)
            ranges.append((value_at(x, a), value_at(x, end)))
            a = after(x, end)
        return Domain(ranges)

    def lows(self, variable_count: Long) -> list[int]:
        """The smallest value of each of the first variables: at a solution, the solution."""
        i: Long
        return [low(self.variables[i]) for i in range(min(variable_count, self.count))]

    def remove(self, variable: Variable, smallest: Long, largest: Long, constraint: Int = NONE) -> bool:
        because_of(cython.address(self.state), constraint)
        return bool(remove_between(self.var(variable), smallest, largest))

    def keep(self, variable: Variable, values: Domain) -> bool:
        for smallest, largest in (self.domains[variable.index] - values).ranges:
            if not remove_between(self.var(variable), smallest, largest):
                return False
        return True

    def assign(self, variable: Variable, value: Long) -> bool:
        return bool(assign_value(self.var(variable), value))

    def weight(self, constraint: Int) -> int:
        return int(self.state.weights[constraint])

    def weigh_failure(self) -> None:
        """As search does after a failed propagation."""
        if self.state.culprit != NONE:
            self.state.weights[self.state.culprit] += 1

    def mark(self) -> int:
        return int(mark(cython.address(self.state)))

    def undo(self, to_mark: Long) -> None:
        undo(cython.address(self.state), to_mark)

    def spend(self, work: Long) -> None:
        spend(cython.address(self.state), work)

    def check_limits(self) -> None:
        _poll(cython.address(self.state))


@cython.cfunc
@cython.exceptval(-1, check=False)
def _poll(state: StatePtr) -> Int:
    if state.out_of_memory:
        raise MemoryError
    state.work += _TANK - state.fuel
    state.fuel = _TANK
    PyErr_CheckSignals()
    cython.cast(Store, state.owner).watch()
    return 0
