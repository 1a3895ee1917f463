"""A record's `tree`: equal for two runs on one instance exactly when the search rule promises equal node counts."""

import json
from collections.abc import Mapping
from hashlib import sha256
from typing import Any

from cspbench.solver.plan import Part, PostingPlan
from cspbench.solver.registry import VAL_ORDERS
from cspbench.solver.settings import Settings

_WEIGHTLESS_ORDERS = ("dom/ddeg", "dom", "lex", "deg", "brelaz")


def tree_of(settings: Settings, plan: PostingPlan) -> str | None:
    """For a run whose propagators all reach a named closure. None where nothing is promised."""
    if not goes_by_domains_alone(recorded := settings.as_dict()):
        return None
    if settings.val_order == "rotate" and not all(plan.listed):  # it goes by the gaps of a wide domain
        return None
    facts = recorded | {
        "consistency": None,
        "when": None,
        "node_limit": None,
        "groups": [_level(part) for part in plan.parts if part.consistency.exact_level != "ac" and part.constraints],
        "preprocess": settings.preprocess and settings.preprocess.exact_level,
        "seed": settings.seed if settings.draws_by_seed else 0,
    }
    defaults = Settings().as_dict()
    stated = {key: value for key, value in facts.items() if value and value != defaults[key]}
    # These orders count a wide domain's gaps too, so records from before such domains were cut have another tree.
    if settings.val_order in ("middle", "random", "rotate") and plan.is_cut_to_lists:
        stated["cut"] = True
    return sha256(json.dumps(stated, sort_keys=True).encode()).hexdigest()[:16]


def goes_by_domains_alone(settings: Mapping[str, Any]) -> bool:
    """Of settings as a record has them. Weights, work and explanations differ between algorithms for one closure."""
    if settings.get("var_order") not in _WEIGHTLESS_ORDERS:
        return False
    if settings.get("val_order") not in VAL_ORDERS:  # a user's may go by the weights
        return False
    return not any(settings.get(key) for key in ("postpone_restarts", "learning", "lns", "relaxation"))


def _level(part: Part) -> list[object]:
    level: list[object] = [part.consistency.exact_level, part.keep_original, list(part.constraints)]
    if part.when:
        level.append(str(part.when))
    return level
