"""The instance's symmetries as a member of the portfolio. What search refutes, they refute the images of."""

from cspbench.solver.search.interfaces import SearchContext, Solution, TimeSlice
from cspbench.solver.search.restarting import RestartingMac
from cspbench.solver.symmetry.group import symmetries_of

# A nogood gets at most so many images.
_MOST_ELEMENTS = 31


class SymmetryMember:
    """It spends at most the work `budget` on finding them. From then on, `plain` records its nogoods' images too."""

    def __init__(self, context: SearchContext, plain: RestartingMac, budget: int) -> None:
        self._network = context.network
        symmetries = symmetries_of(context.instance, budget, self._network.store.spend)
        self._orbits = symmetries.orbits()
        if symmetries.generators:
            plain.take_symmetries(symmetries.literals, symmetries.elements(_MOST_ELEMENTS))

    def run_for(self, time_slice: TimeSlice) -> bool:
        """Where the root has lost a value, it loses the whole orbit."""
        store, orbits, self._orbits = self._network.store, self._orbits, []
        for orbit in orbits:
            if all(store.has(x, value) for x, value in orbit):
                self._orbits.append(orbit)
            elif not all(store.remove(x, value, value) for x, value in orbit):
                return False
        return len(self._orbits) == len(orbits) or bool(self._network.engine.propagate())

    def hear_of(self, solution: Solution) -> None:
        """A symmetry keeps the cost, so a bound changes nothing."""
