from cspbench.plugin cimport Bool, Consistency, Long, Longs

cdef class Probing(Consistency):
    cdef Long whole  # the subnetwork: arc consistency on all constraints
    cdef Longs probes
    cdef Longs changed  # room for every variable
    cdef Bool has_removed  # in this variable's turn
    cdef Long most_values

    cdef Bool filter(self) except -1
    cdef Bool cycle(self, Long length) except -1
    cdef Bool take_turns(self, Long length, Long most) except -1
    cdef Long variable_at(self, Long position) noexcept
    cdef Bool check_variable(self, Long x) except -1
    cdef Bool check_value(self, Long x, Long a) except -1
    cdef Bool refute(self, Long x, Long a) except -1

    cdef inline Bool is_too_wide(self, Long x) noexcept:
        return not self.words(x) and self.size(x) > self.most_values

    # The probe of a fixed variable would leave the domains as they are.
    cdef inline Bool needs_probes(self, Long x) noexcept:
        return not self.is_fixed(x) and not self.is_too_wide(x)
