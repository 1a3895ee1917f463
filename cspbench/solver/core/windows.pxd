# 64 consecutive values of a domain as one word, however the domain is held.

from cspbench.solver.core.bits cimport bit, bits_from, bits_upto
from cspbench.solver.core.domains cimport after, rank
from cspbench.solver.core.large cimport next_index, run_end
from cspbench.solver.core.types cimport NONE, Long, Var, Word

# Bit k tells whether a bitset domain has index a + k, which may lie outside the span.
cdef inline Word indices_from(Var* x, Long a) noexcept:
    if a < 0:
        return x.bits[0] << -a if a > -64 else 0
    cdef Long w = a >> 6
    if w >= x.words:
        return 0
    # Two steps, since a shift by 64 is undefined.
    return x.bits[w] >> (a & 63) | (x.bits[w + 1] << 1 << (63 - (a & 63)) if w + 1 < x.words else 0)

# Bit k tells whether x has the value start + k.
cdef inline Word values_from(Var* x, Long start) noexcept:
    cdef Word found = 0
    cdef Long a, end, origin = start - x.offset
    if x.values:
        a = rank(x, start)
        if a + 63 < x.span and x.values[a + 63] == start + 63:
            return indices_from(x, a)
        a = after(x, a - 1)
        while a != NONE and x.values[a] < start + 64:
            found |= bit(x.values[a] - start)
            a = after(x, a)
        return found
    if x.words:
        return indices_from(x, origin)
    a = next_index(x, origin)
    while a != NONE and a - 64 < origin:
        end = run_end(x, a)
        found |= bits_from(a - origin) & bits_upto(end - origin if end - 63 < origin else 63)
        a = next_index(x, end + 1)
    return found
