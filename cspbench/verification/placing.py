"""Between which known levels an algorithm seems to lie."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from cspbench.model.instance import Instance
from cspbench.verification.comparing import Comparison
from cspbench.verification.examining import Step
from cspbench.verification.levels import named_level
from cspbench.verification.reference import Constraints, Domains, in_solutions, within

# Each level, after those that it includes directly.
Ladder = Mapping[str, Sequence[str]]
WEAK: Ladder = {"nc": (), "bounds-z": ("nc",), "bounds": ("bounds-z",), "ac": ("bounds",)}
BINARY: Ladder = {
    "nc": (),
    "dac": ("nc",),
    "bounds": ("nc",),
    "ac": ("dac", "bounds"),
    "rpc": ("ac",),
    "pic": ("rpc",),
    "maxrpc": ("pic",),
    "nsac": ("maxrpc",),
    "nic": ("nsac",),
    "sac": ("nsac",),
    "srpc": ("sac",),
    "poac": ("sac",),
    "scdc": ("sac",),
    "pc": ("poac", "scdc"),
}
TABLES: Ladder = {
    "nc": (),
    "bounds": ("nc",),
    "ac": ("bounds",),
    "rpwc": ("ac",),
    "rpic": ("rpwc",),
    "maxrpwc1": ("rpic",),
    "fpwc": ("maxrpwc1",),
    "rmc:m=3": ("fpwc",),
    "nsac": ("ac",),
    "sac": ("nsac",),
    "poac": ("sac",),
    "scdc": ("sac",),
}


class Placement:
    """`below` are the levels that have never removed a value which the algorithm kept, and `above` the reverse."""

    def __init__(self, ladder: Ladder) -> None:
        self._levels = {name: named_level(name) for name in ladder}
        self._weaker: dict[str, set[str]] = {}
        for name, included in ladder.items():
            self._weaker[name] = {*included, *(each for other in included for each in self._weaker[other])}
        self.below, self.above = list(ladder), list(ladder)
        self.steps = 0

    def note(self, instance: Instance, own: Constraints, step: Step) -> None:
        """`own` are the constraints that the algorithm takes."""
        self.steps += 1
        constraints = instance.constraints
        closures = {"ac": self._levels["ac"](constraints, step.decided)}
        arc_consistent, safe = closures["ac"], in_solutions(constraints, step.decided)
        is_minimal = not arc_consistent or all(
            (x, a) in safe for x in instance.constrained() for a in arc_consistent[x]
        )

        def closure(name: str) -> Domains | None:
            if name not in closures:
                is_known = is_minimal and "ac" in self._weaker[name]
                closures[name] = (
                    arc_consistent if is_known else self._levels[name].among(own, constraints)(step.decided)
                )
            return closures[name]

        self._refute(step.left, closure)

    def note_larger(self, comparison: Comparison) -> None:
        def closure(number: int, name: str) -> Domains | None:
            return comparison.closure(self._levels[name], number)

        for number, step in enumerate(comparison.steps):
            self._refute(step.left, partial(closure, number))

    def _refute(self, left: Domains | None, closure: Callable[[str], Domains | None]) -> None:
        # What holds for the outermost levels holds for the rest, which so need not be computed.
        while refuted := [name for name in self._strongest() if not within(left, closure(name))]:
            self.below = [name for name in self.below if name not in refuted]
        while refuted := [name for name in self._weakest() if not within(closure(name), left)]:
            self.above = [name for name in self.above if name not in refuted]

    def _strongest(self) -> list[str]:
        return [name for name in self.below if not any(name in self._weaker[other] for other in self.below)]

    def _weakest(self) -> list[str]:
        return [name for name in self.above if self._weaker[name].isdisjoint(self.above)]

    def __str__(self) -> str:
        if equal := [name for name in self.below if name in self.above]:
            return f"be {' or '.join(equal)}"
        lower, upper = _listed(self._strongest()), _listed(self._weakest())
        if lower and upper:
            is_simple = len(self._strongest()) == len(self._weakest()) == 1
            return f"lie between {lower} and {upper}" if is_simple else f"lie above {lower}, and below {upper}"
        if lower:
            return f"lie above {lower}, and below no known level"
        return f"lie below {upper}" if upper else "be incomparable with every known level"


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
