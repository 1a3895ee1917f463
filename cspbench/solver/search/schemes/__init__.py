"""The search schemes other than MAC. docs/algorithms/schemes.md states their trees exactly."""

from collections.abc import Callable

from cspbench.model.instance import Instance
from cspbench.solver.network import Network
from cspbench.solver.search.interfaces import OnSolution
from cspbench.solver.search.schemes.labelling import Labelling
from cspbench.solver.search.schemes.look_ahead import LookAhead
from cspbench.solver.search.schemes.look_back import Backjumping, Backmarking, Backtracking, GenerateAndTest
from cspbench.solver.settings import Settings

_CLASSES: dict[str, Callable[..., Labelling]] = {
    "gt": GenerateAndTest,
    "bt": Backtracking,
    "bj": Backjumping,
    "bm": Backmarking,
    "fc": LookAhead,
    "pla": LookAhead,
    "fla": LookAhead,
}


def scheme(network: Network, instance: Instance, settings: Settings, on_solution: OnSolution) -> Labelling:
    """It reads the domains only when it runs."""
    return _CLASSES[settings.search](network, instance, settings, on_solution)
