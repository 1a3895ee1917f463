"""Tells a report what the names in its records stand for. The report itself knows nothing of the solver."""

from functools import cache

from cspbench.errors import ConfigError
from cspbench.report.setups import CatalogueEntry
from cspbench.solver.registry import RESERVED, built_in, choose

_OF_EVERY_GROUP = ("calls", "revisions", "checks", "fallback", "kept")
_OF_SINGLETONS = ("probes", "branches", "variables_probed", "pairs")
_OF_RULES = ("nodes_on", "nodes_asked", "nodes_pruned", "nodes_failed", "turns")


@cache
def describe(consistency: str) -> CatalogueEntry | None:
    try:
        choice = choose(consistency)
    except ConfigError:
        return None
    cites = choice.algorithm.cites + choice.core.algorithm.cites
    is_arc_consistency = choice.exact_level == "ac"
    yields = not {choice.algorithm.name, choice.core.algorithm.name} <= RESERVED["consistency"]
    return CatalogueEntry(choice.algorithm.summary, choice.baseline, is_arc_consistency, cites, yields)


def built_in_counters() -> list[str]:
    """All that a record can have without a plugin. docs/reference/counters.md describes them."""
    from cspbench.solver.learning.learner import NOTHING_LEARNT
    from cspbench.solver.search.portfolio.lns import RULES

    of_algorithms = [name for algorithm in built_in().values() for name in algorithm.counters]
    of_lns = ["neighbourhoods", *(f"improved_by_{rule}" for rule in (*RULES, "relaxation"))]
    of_learning = ["conflicts", "restarts", *NOTHING_LEARNT]
    return list(dict.fromkeys([*_OF_EVERY_GROUP, *of_algorithms, *_OF_SINGLETONS, *_OF_RULES, *of_learning, *of_lns]))
