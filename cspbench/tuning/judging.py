"""The verdicts of the tuned solver on the held-out instances, and what they come to."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from cspbench.display import printable
from cspbench.report.alarms import contradicted, find_alarms
from cspbench.report.choosing import TUNED
from cspbench.report.clock import CLOCKS
from cspbench.report.comparison import Comparison
from cspbench.report.findings import Findings
from cspbench.report.study import load_study
from cspbench.report.text import listed
from cspbench.report.verdicts import LOSES, PAYS, TOO_EASY, Finding


class Judgement:
    """`findings` has one against each of the config's solvers. There are as many as in a report, and so is the test."""

    def __init__(self, directory: Path, series: str, rivals: Sequence[str]) -> None:
        study = load_study([directory], groups=[(series, "*")])
        comparison = Comparison(study, propagation_only=False, ruled_out=contradicted(find_alarms(study)))
        self.findings: list[Finding] = []
        self._reasons: list[str] = []
        self._leaner_than: list[str] = []
        for rival in map(printable, rivals):
            every = Findings(comparison.against(rival))
            finding, by_search = (
                next(each for each in findings.all if each.solver == TUNED)
                for findings in (every, Findings(every.comparison.timed_by(CLOCKS["search"])))
            )
            self.findings.append(finding)
            self._reasons.append(every.why(finding))
            if not _leads(finding, 1) and not _leads(finding, -1) and _leads(by_search, 1):
                self._leaner_than.append(rival)

    @property
    def holds_up(self) -> bool:
        """It is ahead of every rival, though the instances may be too few or too easy to show it."""
        first = self.findings[0]
        is_wrong = first.comparison.is_contradicted[:, first.pairing.column].any()
        return not is_wrong and all(_leads(each, 1) or each.baseline in self._leaner_than for each in self.findings)

    def lines(self) -> Iterator[tuple[str, str]]:
        """An outcome and its sentences."""
        for finding, reason in zip(self.findings, self._reasons, strict=True):
            yield finding.outcome, f"against {finding.baseline}. {reason}"

    def on_mix(self) -> str:
        """For one that holds up."""
        shown = [each.baseline for each in self.findings if each.outcome == PAYS]
        unshown = [each.baseline for each in self.findings if each.baseline not in (*shown, *self._leaner_than)]
        claims = {
            "It pays against {}.": shown,
            "It is ahead of {} on both halves, but these instances do not prove that it pays.": unshown,
            "It only ties with {} over the whole run, and is ahead in search time alone.": self._leaner_than,
        }
        return " ".join(claim.format(listed(names, 8)) for claim, names in claims.items() if names)

    def on_incumbent(self, name: str, is_cut: bool) -> str:
        """For a copy of that solver."""
        nothing = "Nothing that the budget allowed" if is_cut else "Nothing"
        if ahead := [each.baseline for each in self.findings if each.baseline != printable(name) and _leads(each, -1)]:
            halves = f"{name} won the race, and {listed(ahead)} led on the other half"
            return f"{nothing} beats the config's own solvers here: {halves}."
        if not self.findings[0].comparison.solved.any():
            return f"{nothing} beats {name} here, but no solver finished a held-out instance: raise the time limit."
        if all(each.outcome == TOO_EASY for each in self.findings):
            return f"{nothing} beats {name} here, where most instances are too easy to tell."
        return f"{nothing} beats {name} here."


def _leads(finding: Finding, side: int) -> bool:
    """With a `side` of 1 the solver does, and with -1 its baseline. Easy instances count here, and ties as 0."""
    if finding.is_settled:
        return finding.outcome == (PAYS if side > 0 else LOSES)
    pairing, noise = finding.pairing, math.log1p(finding.comparison.noise.relative)
    gains = -side * np.where(pairing.is_tie, 0, pairing.time)[pairing.is_compared]
    return bool(gains.sum() > noise * len(gains)) and side * finding.solved_lead >= 0
