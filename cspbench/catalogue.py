"""Tells a report what the names in its records stand for. The report itself knows nothing of the solver."""

from functools import cache

from cspbench.errors import ConfigError
from cspbench.report.setups import CatalogueEntry
from cspbench.solver.registry import RESERVED, choose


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
