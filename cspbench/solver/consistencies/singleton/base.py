"""What the probing algorithms share: turns of variables, in which each value is probed and, if that fails, refuted."""

import cython
from cython.cimports.cspbench.plugin import NONE, Bool, Consistency, Long, take_changed

# A wide domain is probed only once it has no more values than this.
MOST_VALUES = 2**16
_UNLIMITED = cython.declare(Long, 1 << 62)


@cython.cclass
class Probing(Consistency):
    def setup(self) -> None:
        self.whole = self.new_whole()
        self.probes = self.counter("probes")
        self.changed = self.new_longs(self.variable_count, 0)
        self.most_values = MOST_VALUES

    def new_whole(self) -> int:
        return int(self.subnetwork(range(self.constraint_count), "ac"))

    @cython.cfunc
    def propagate(self) -> Bool:
        if not (self.enforce(self.whole) and self.filter()):
            return False
        # `filter` has dealt with its own removals, which would otherwise bring another call.
        take_changed(self, self.changed)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def filter(self) -> Bool:
        """Takes arc consistent domains to the algorithm's level."""
        raise NotImplementedError

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cycle(self, length: Long) -> Bool:
        self.spend(length)
        return self.take_turns(length, _UNLIMITED)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take_turns(self, length: Long, most: Long) -> Bool:
        """Goes round the variables until each has had a turn since the last removal, or for so many turns.

        A turn's removals do not change what that variable's successful probes leave, so it counts as the first.
        """
        position: Long = 0
        quiet: Long = 0
        while quiet < length and most:
            x: Long = self.variable_at(position)
            if self.needs_probes(x):
                most -= 1
                if not self.check_variable(x):
                    return False
                if self.has_removed:
                    quiet = 0
            quiet += 1
            position = 0 if position + 1 == length else position + 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def variable_at(self, position: Long) -> Long:
        return position

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def check_variable(self, x: Long) -> Bool:
        """One turn. Like `check_value`, it leaves the domains arc consistent or returns False."""
        self.has_removed = False
        a: Long = self.first(x)
        while a != NONE and not self.is_fixed(x):
            self.probes[0] += 1
            if not self.check_value(x, a):
                return False
            a = self.after(x, a)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def check_value(self, x: Long, a: Long) -> Bool:
        raise NotImplementedError

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def refute(self, x: Long, a: Long) -> Bool:
        """This propagation is no probe, so a constraint that fails in it takes the weight."""
        self.has_removed = True
        return self.remove(x, a) and self.enforce(self.whole)
