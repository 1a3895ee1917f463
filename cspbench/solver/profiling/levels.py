"""How a consistency stands to arc consistency, and the network that a profile sets it against."""

from collections.abc import Sequence
from typing import Literal

from cspbench.model.constraints import Constraint, Extension
from cspbench.solver.network import Member, Network
from cspbench.solver.plan import PostingPlan
from cspbench.solver.registry import Choice, choose
from cspbench.solver.relations.limits import applies

Partnership = Literal["triangle", "intersection", "variable"]


def is_weak(consistency: Choice) -> bool:
    return consistency.algorithm.level.partition(":")[0] in ("nc", "dac", "bounds")


def is_strong(consistency: Choice) -> bool:
    """Whether it may remove more than arc consistency does. A user's own may."""
    return consistency.algorithm.level != "ac" and not is_weak(consistency)


def partnership(consistency: Choice) -> Partnership:
    """What links a constraint to the others that the consistency looks at when it revises that one."""
    level = consistency.algorithm.level.format_map(consistency.options)
    if level.partition(":")[0] in ("rpc", "pic", "maxrpc", "p-maxrpc", "nic") or level == "inverse:k=3":
        return "triangle"
    return "intersection" if level in ("rpwc", "rpic", "maxrpwc1", "fpwc", "rmc:m=2") else "variable"


def post_arc_consistency(network: Network, constraints: Sequence[Constraint], layout: PostingPlan) -> None:
    """`ac` stops short of arc consistency on some kinds. Where a group's algorithm does not, this does not either."""
    needs = {at: part.consistency.core.algorithm.applies for part in layout.parts for at in part.constraints}
    sizes = network.relations.sizes
    exact: dict[str, list[Member]] = {"ct": [], "ac3rm": []}
    for position, constraint in enumerate(constraints):
        member, need = Member(constraint, position), needs.get(position, "any")
        if need == "any" or not applies(need, constraint, sizes):
            network.post_ac(*member)
        elif applies("binary", constraint, sizes):
            network.matrices.append(member)
        elif need == "table" or (isinstance(constraint, Extension) and applies("table", constraint, sizes)):
            exact["ct"].append(member)
        else:
            exact["ac3rm"].append(member)
    for name, members in exact.items():
        network.post(choose(name), members)
