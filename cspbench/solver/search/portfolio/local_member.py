"""Local search as a member of the portfolio, until the first solution is known."""

from cspbench.solver.relaxation.program import TooLargeError
from cspbench.solver.search.interfaces import NewSearch, OnSolution, SearchContext, Solution, TimeSlice
from cspbench.solver.search.local.violations import Violations
from cspbench.solver.search.local.walk import Walk
from cspbench.solver.search.portfolio.breakers import MOST_UNRESTORED, breakers_of, restored
from cspbench.solver.search.portfolio.neighbourhood_mac import NeighbourhoodMac, settings_for_neighbourhoods


class LocalMember:
    """It does without the constraints that only break a symmetry, and then restores a solution to meet them."""

    def __init__(self, context: SearchContext, new_search: NewSearch, on_solution: OnSolution) -> None:
        self._context, self._new_search, self._on_solution = context, new_search, on_solution
        self._store = context.network.store
        self._breakers = breakers_of(context.instance)
        self._violations = Violations(context.instance.without(self._breakers), self._store)
        self._building = self._violations.build()
        self._walk: Walk | None = None
        # It checks a solution, and completes one that was restored.
        self._mac: NeighbourhoodMac | None = None
        self._unrestored = 0
        self.is_spent = False
        self.work = self.work_at_record = 0

    @property
    def nodes(self) -> int:
        return int(self._mac.nodes) if self._mac else 0

    @property
    def failures(self) -> int:
        return int(self._mac.failures) if self._mac else 0

    @property
    def fewest_violated(self) -> int:
        return int(self._walk.fewest) if self._walk else 0

    def run_for(self, time_slice: TimeSlice) -> bool:
        """The first slices go to building the graph."""
        start, fewest = self._store.work, self.fewest_violated
        walk = self._walk or self._build(start + time_slice.work)
        is_solved = walk and walk.run(time_slice.work) and self._complete(walk, time_slice.nodes)
        self.work += self._store.work - start
        if self.fewest_violated != fewest:
            self.work_at_record = self.work
        return not is_solved or self._context.bound is not None

    def hear_of(self, solution: Solution) -> None:
        """It has no further slice."""

    def _build(self, end: int) -> Walk | None:
        try:
            if any(self._store.work > end for _ in self._building):
                return None
        except (TooLargeError, RecursionError):
            self.is_spent = True
            return None
        graph, constraints = self._violations.graph, self._violations.nodes
        self._walk = Walk(self._store, graph.nodes, constraints, self._context.settings.seed)
        self._walk.scatter()
        return self._walk

    def _complete(self, walk: Walk, nodes: int | None) -> bool:
        instance, solution = self._context.instance, self._violations.solution(walk.values())
        if self._mac is None:
            settings = settings_for_neighbourhoods(self._context.settings)
            self._mac = self._new_search(instance, settings, self._on_solution, NeighbourhoodMac)
        self._mac.allow_nodes(nodes)
        values = dict(zip(instance.variables, solution, strict=True))
        if self._mac.complete(restored(self._breakers, solution) if self._breakers else values):
            return True
        self._unrestored += 1
        self.is_spent = self._unrestored == MOST_UNRESTORED
        walk.scatter()
        return False
