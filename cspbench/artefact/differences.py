"""How two records of one run can differ: in their answers, and in their node counts."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from cspbench.record import ANSWERS, FAULTS, LIMITS, KnownAnswer
from cspbench.report.alarms import against_known
from cspbench.report.baselines import differing_settings
from cspbench.solver.tree import goes_by_domains_alone

Run = Mapping[Any, Any]
STALLED = 10  # times as long


class Pair(NamedTuple):
    a: Run
    b: Run

    @property
    def name(self) -> str:
        run = self.a
        further = [f"{key} {run[key]}" for key in ("seed", "repeat") if run[key]]
        return ", ".join([f"{run['solver']} on {run['instance']}", *further])

    @property
    def are_answered(self) -> bool:
        return all(run["status"] in ANSWERS for run in self)

    @property
    def have_ended_alike(self) -> bool:
        """With the same answer, or at a node limit. How far they got then owes nothing to the machine."""
        return self.a["status"] == self.b["status"] and self.a["status"] in (*ANSWERS, "NODELIMIT")

    @property
    def has_stalled(self) -> bool:
        """B ran out of time, long after A had answered."""
        a, b = self
        return bool(a["status"] in ANSWERS and b["status"] == "TIMEOUT" and b["cpu"] > STALLED * a["cpu"])

    def answers_differ(self) -> str | None:
        a, b = self
        is_fault = [run["status"] in FAULTS for run in self]
        if any(is_fault):
            differ = not all(is_fault) and any(run["status"] in (*ANSWERS, "NODELIMIT") for run in self)
        else:
            differ = bool(against_known(_claims(a), b) or against_known(_claims(b), a))
            differ |= a["status"] == b["status"] == "OPTIMUM" and a["objective"] != b["objective"]
        return f"{_answer(a)} in A, {_answer(b)} in B" if differ else None

    def nodes_differ(self) -> str | None:
        a, b = self
        if any(run["nodes"] is None or run["status"] in FAULTS for run in self):
            return None
        if self.have_ended_alike or self.are_answered:
            if a["nodes"] == b["nodes"]:
                removed = [run["values_removed"] for run in self]
                is_same = a["status"] != "NODELIMIT" or None in removed or removed[0] == removed[1]
                return (
                    None
                    if is_same
                    else f"the values removed before search are {removed[0]:,} in A, {removed[1]:,} in B"
                )
        elif not any(_has_passed(one, other) for one, other in (self, self[::-1])):
            return None
        counts = [f"{'' if run['status'] in ANSWERS else 'over '}{run['nodes']:,}" for run in self]
        return f"{counts[0]} nodes in A, {counts[1]} in B"

    @property
    def is_tree_specified(self) -> bool:
        """A plugin's run has no `tree`, as its level is unknown. But what it prunes fixes its nodes all the same."""
        a, b = self
        if a["tree"] or b["tree"]:
            return bool(a["tree"] == b["tree"])
        uses_plugin = all(run["settings"].get("plugins") for run in self)
        is_same = set(differing_settings(a["settings"], b["settings"])) <= {"plugins"}
        takes_no_decision = a["settings"].get("node_limit") == 0
        return uses_plugin and is_same and (takes_no_decision or goes_by_domains_alone(a["settings"]))


def _has_passed(stopped: Run, answered: Run) -> bool:
    """Without an answer, it has visited more nodes than the other needed, or all that its limit allows."""
    if stopped["status"] not in LIMITS or answered["status"] not in ANSWERS:
        return False
    return bool(stopped["nodes"] + (stopped["status"] == "NODELIMIT") > answered["nodes"])


def _claims(run: Run) -> KnownAnswer:
    claims: KnownAnswer = {}
    if run["status"] in ANSWERS or run["solutions"]:
        claims["satisfiable"] = run["status"] != "UNSAT"
    if run["status"] in ANSWERS and run["settings"].get("all") and not run["sense"] and run["solutions"] is not None:
        claims["solutions"] = run["solutions"]
    if isinstance(run["objective"], int):
        claims["optimum" if run["status"] == "OPTIMUM" else "best_cost"] = run["objective"]
    return claims


def _answer(run: Run) -> str:
    if run["status"] in FAULTS:
        return f"{run['status']} ({run['message'][:100]})"
    if run["objective"] is not None:
        return f"{run['status']} at cost {run['objective']}"
    is_counted = run["solutions"] and (run["settings"].get("all") or run["status"] not in ANSWERS)
    return f"{run['status']} with {run['solutions']:,} found" if is_counted else str(run["status"])
