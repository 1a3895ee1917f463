cdef extern from "cspbench/solver/plugins/last_words.h":
    void leave_last_words(int number, const char* text) noexcept
