from cspbench.solver.core.types cimport Long, Word

cdef extern from "cspbench/solver/core/vector.h":
    # into = (into & kept) | first | second | third | fourth, word by word
    void unite(Word* into, Word kept, Word* first, Word* second, Word* third, Word* fourth, Long words) noexcept
    bint choose_vector_code() noexcept
    void having(Word values, int span, const Word* cells, Long stride, Word* mask, const int* order, Long limit) noexcept
    Word missing(Word values, int span, const Word* cells, Long stride, const Word* live, const int* order, Long limit) noexcept
