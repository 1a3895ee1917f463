"""Which tables overlap on two or more variables. On one variable, GAC does all."""

from collections.abc import Collection, Sequence
from itertools import accumulate, chain

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cspbench.solver.core.memory import Memory
from cython.cimports.cspbench.solver.core.types import NONE, Int, Ints, Long, Longs
from cython.cimports.cspbench.solver.relations.incidence import invert


@cython.final
@cython.cclass
class _Incidence:
    memory: Memory
    variables: Ints  # of all tables, in a row
    first_variable: Longs  # per table, and one more
    tables: Ints  # on all variables, in a row
    first_table: Ints  # per variable, and one more
    # The last table whose neighbours were sought: per variable, that has it; per table, that has met it.
    held_by: Ints
    met_by: Ints

    def __init__(self, scopes: Sequence[Collection[int]]) -> None:
        numbers: dict[int, int] = {}
        variables = [numbers.setdefault(variable, len(numbers)) for variable in chain.from_iterable(scopes)]
        self.memory = Memory(lambda size, what: None)
        self.variables = self.memory.ints_of(variables)
        self.first_variable = self.memory.longs_of(list(accumulate(map(len, scopes), initial=0)))
        self.tables = self.memory.new_ints(len(variables))
        self.first_table = self.memory.new_ints(len(numbers) + 2)
        self.held_by = self.memory.filled_ints(len(numbers), NONE)
        self.met_by = self.memory.filled_ints(len(scopes), NONE)
        arities: Ints = self.memory.ints_of(list(map(len, scopes)))
        invert(self.variables, arities, len(scopes), len(numbers), self.first_table, self.tables)

    def neighbours_of(self, table: Int) -> list[int]:
        PyErr_CheckSignals()
        busiest: Int = NONE
        k: Long
        j: Long
        for k in range(self.first_variable[table], self.first_variable[table + 1]):
            x: Int = self.variables[k]
            self.held_by[x] = table
            if busiest == NONE or self.degree(x) > self.degree(busiest):
                busiest = x
        self.met_by[table] = table
        found = []
        for k in range(self.first_variable[table], self.first_variable[table + 1]):
            x = self.variables[k]
            # A neighbour also shares some variable other than the busiest, which may be in every constraint.
            if x == busiest:
                continue
            for j in range(self.first_table[x], self.first_table[x + 1]):
                other: Int = self.tables[j]
                if self.met_by[other] != table and self.count_shared(table, other) > 1:
                    found.append(other)
                self.met_by[other] = table
        return sorted(found)

    @cython.cfunc
    @cython.exceptval(check=False)
    def degree(self, x: Int) -> Long:
        return self.first_table[x + 1] - self.first_table[x]

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_shared(self, table: Int, other: Int) -> Int:
        shared: Int = 0
        k: Long
        for k in range(self.first_variable[other], self.first_variable[other + 1]):
            shared += self.held_by[self.variables[k]] == table
        return shared


def neighbours(scopes: Sequence[Collection[int]]) -> list[list[int]]:
    """For each table, in increasing order. Tables are numbered by their place, and variables in any way."""
    return list(map(_Incidence(scopes).neighbours_of, range(len(scopes))))
