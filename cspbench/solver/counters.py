"""A consistency's counters, as the record shows them. What an algorithm does not count is unknown, not 0."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cspbench.solver.core.propagator import Counters
from cspbench.solver.registry import Choice, Revised

Work = dict[str, int | str | None]
_TAKEN = (
    "consistency",
    "constraints",
    "calls",
    "revision_unit",
    "preprocess",
    "fallback",
    "kept",
    "chosen_by",
    "order",
)


def consistency_work(consistency: Choice, counters: Counters, is_shared: bool) -> Work:
    """`is_shared` says that `ac` has counted here too, which leaves only the counters that `ac` keeps."""
    algorithm = consistency.core.algorithm
    named = named_work(counters)
    if not is_shared:
        return _work(counters, ["calls", *algorithm.counters], algorithm.revises) | named
    if "revisions" not in named:
        return _work(counters, ["calls"], algorithm.revises and "mixed") | named
    revisions = counters.as_dict()["revisions"] + int(counters.named["revisions"][0])
    return _work(counters, ["calls"], "mixed") | named | {"revisions": revisions}


def count_subnetwork(counters: Counters) -> None:
    """For a plugin's subnetwork that counts its revisions. They are added to the plugin's own, so it needs some."""
    named_counter(counters, "revisions")


def named_work(counters: Counters) -> Work:
    return {name: int(cell[0]) for name, cell in counters.named.items()}


def named_counter(counters: Counters, name: object) -> NDArray[np.int64]:
    """A plugin's own counter, as an array of one. It takes the place of a standard one of that name."""
    if name not in counters.named:
        if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][\w-]*", name, re.ASCII):
            raise ValueError(f"{name!r} is no name for a counter: use letters, digits, _ and -")
        if name in _TAKEN:
            raise ValueError(f"a counter cannot be called '{name}', which the record uses")
        counters.named[name] = np.zeros(1, np.int64)
    return counters.named[name]


def scheme_work(counters: Counters) -> Work:
    """The schemes other than MAC call no propagator."""
    return _work(counters, ["checks", "interval_checks"], "arc")


def _work(counters: Counters, kept: Sequence[str], revises: Revised | None) -> Work:
    counts = counters.as_dict()
    work: Work = {"calls": None, "revisions": counts["revisions"] if revises else None, "checks": None}
    return work | {name: counts[name] for name in kept} | {"revision_unit": revises}
