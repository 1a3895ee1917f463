"""Consistencies on constraints of any kind."""

from functools import partial

from cspbench.solver.registry import Algorithm

_on_any = partial(Algorithm, applies="any", baseline="ac", revises="mixed")

ALGORITHMS: tuple[Algorithm, ...] = (
    _on_any(
        "constructive-or",
        "a disjunction keeps the union of what its branches leave; ac on other constraints",
        level="ac",
        reference="Barták 2001, section 5",
        cites=("bartak2001theory",),
        post="general.disjunctions:post",
    ),
    _on_any(
        "auto",
        "ac, with lmaxrpc-bit on triangles and fpwc on overlapping tables while they pay",
        level="maxrpc and fpwc",
        at_least="ac",
        reference="ours; the question is from Vion, Petit and Jussien, section 6",
        cites=("vion-integrating", "vion2009light", "schneider2018pwct"),
        post="general.auto:post",
        posts_in_bulk=True,
        expands_to="general.auto:candidates",
    ),
)
