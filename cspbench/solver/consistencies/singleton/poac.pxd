from cspbench.plugin cimport Bool, Long, Longs
from cspbench.solver.consistencies.singleton.base cimport Probing
from cspbench.solver.consistencies.singleton.ranking cimport Ranking

cdef class Poac(Probing):
    cdef Ranking ranking
    cdef Longs turns
    cdef Bool has_succeeded  # a probe of this turn has
    # The words of domains that have values which every successful probe of this turn has removed.
    cdef Longs owners
    cdef Longs places
    cdef Longs doomed  # those values, as bits
    cdef Long word_count
    # The wide variables that the first such probe has narrowed, and the hull of what all have left them.
    cdef Longs wide
    cdef Longs lows
    cdef Longs highs
    cdef Long wide_count

    cdef Bool start_union(self, Long x) except -1
    cdef Bool widen_union(self) except -1
    cdef Bool keep_union(self, Long x) except -1
