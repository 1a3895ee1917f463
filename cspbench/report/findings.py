"""All the findings of a report: for each series, for each solver in all, and across a grid."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from cspbench.presentation import Label
from cspbench.report.clock import CLOCKS
from cspbench.report.comparison import Comparison
from cspbench.report.pairing import Pairing
from cspbench.report.reasons import in_brief, why
from cspbench.report.text import listed
from cspbench.report.verdicts import LOSES, NO_DIFFERENCE, OUTCOMES, PAYS, TOO_EASY, Finding


class Headline(NamedTuple):
    solver: str
    baseline: str  # empty where all solvers have the same
    series: dict[str, list[str]]  # by outcome
    overall: Finding | None  # where there are several series


class Findings:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.pairings = [Pairing(comparison, column) for column in comparison.baselines]
        self.by_series = {
            series: {pairing.column: Finding(comparison, pairing, series) for pairing in self.pairings}
            for series in comparison.series
        }
        self.all = [finding for own in self.by_series.values() for finding in own.values()]
        met = [finding for finding in self.all if len(finding.run_by_both)]
        # What is settled comes first, then what is nearest to it.
        self.by_interest = sorted(met, key=lambda f: (OUTCOMES.index(f.outcome), -abs(f.differences.sum())))
        self.headlines = [headline for pairing in self.pairings if (headline := self._headline(pairing)).series]
        self._grids = _grids(comparison)
        self._reasons: dict[Finding, str] = {}

    @cached_property
    def _timed_otherwise(self) -> list[tuple[Comparison, dict[int, Pairing]]]:
        others = [self.comparison.timed_by(clock) for clock in CLOCKS.values() if clock != self.comparison.clock]
        return [(each, {k: Pairing(each, k) for k in each.baselines}) for each in others]

    def why(self, finding: Finding) -> str:
        if finding not in self._reasons:
            by_measure = {
                comparison.clock.name: Finding(comparison, pairings[finding.pairing.column], finding.series)
                for comparison, pairings in self._timed_otherwise
            }
            self._reasons[finding] = why(finding, by_measure)
        return self._reasons[finding]

    def in_brief(self, finding: Finding) -> str:
        """For all series together, whose causes differ from one to the next."""
        return f"{finding.outcome}. {in_brief(finding)}"

    def holds_across_grid(self, finding: Finding) -> bool | None:
        """None for a solver that is in no grid, or is alone of it on this series."""
        columns = next((each for each in self._grids.values() if finding.pairing.column in each), ())
        members = self._met(str(finding.series), columns)
        return len({each.outcome for each in members}) == 1 if finding in members else None

    def across_grids(self) -> Iterator[tuple[str, str]]:
        """For each grid, its name and a sentence on whether its solvers agree."""
        for name, columns in self._grids.items():
            holding: dict[str, list[str]] = {outcome: [] for outcome in OUTCOMES}
            differing = []
            for series in self.by_series:
                places = self._places_by_outcome(self._met(series, columns))
                if len(places) == 1:
                    holding[next(iter(places))].append(series)
                elif places:
                    claims = "; ".join(f"{outcome} under {listed(own, 3)}" for outcome, own in places.items())
                    differing.append(f"{series} ({claims})")
            sentences = []
            if claims := "; ".join(f"{outcome} on {listed(own, 3)}" for outcome, own in holding.items() if own):
                sentences.append(f"The verdict holds across the grid: {claims}.")
            if differing:
                sentences.append(f"The verdict does not hold across the grid on {listed(differing)}.")
            if sentences:
                yield name, " ".join(sentences)

    def heading(self, series: str, columns: Sequence[int], baseline: str) -> tuple[int, str]:
        """One that sums up these solvers' verdicts on a series, after its rank."""
        comparison, own = self.comparison, [self.by_series[series][column] for column in columns]
        outcomes = {each.outcome for each in own if len(each.run_by_both)}
        headings = (
            (outcomes == {LOSES}, "All lose to {}"),
            (LOSES in outcomes and PAYS not in outcomes, "Some lose to {}, and none pays"),
            (LOSES in outcomes, "Some pay against {}, and some lose"),
            (PAYS in outcomes and len(outcomes) > 1, "Some pay against {}, and none loses"),
            (outcomes == {PAYS}, "All pay against {}"),
            (outcomes == {NO_DIFFERENCE}, "No difference"),
            (outcomes == {TOO_EASY}, "Too easy"),
            (comparison.solved[comparison.series[series]].any(), "None is shown to pay or lose"),
            (True, "Solved by none"),
        )
        rank, words = next((rank, words) for rank, (applies, words) in enumerate(headings) if applies)
        return rank, Label.of(*(baseline if part == "{}" else part for part in words.partition("{}")))

    def _met(self, series: str, columns: Sequence[int]) -> list[Finding]:
        """Of the grid's solvers that met their baselines on this series; empty unless two or more did."""
        findings = [each for column in columns if len((each := self.by_series[series][column]).run_by_both)]
        return findings if len(findings) > 1 else []

    def _places_by_outcome(self, findings: Sequence[Finding]) -> dict[str, list[str]]:
        labels = [self.comparison.variants[each.pairing.column].labels for each in findings]
        shared = set(labels[0]).intersection(*labels) if labels else set()
        places: dict[str, list[str]] = {}
        for finding, own in zip(findings, labels, strict=True):
            place = ",".join(label for label in own if label not in shared)
            places.setdefault(finding.outcome, []).append(place or finding.solver)
        return places

    def _headline(self, pairing: Pairing) -> Headline:
        comparison = self.comparison
        own = [each for each in self.by_interest if each.pairing is pairing]
        series = {outcome: [str(each.series) for each in part] for outcome, part in groupby(own, lambda f: f.outcome)}
        overall = Finding(comparison, pairing, None) if len(comparison.series) > 1 else None
        baseline = comparison.solvers[pairing.baseline] if comparison.has_several_baselines else ""
        return Headline(comparison.solvers[pairing.column], baseline, series, overall)


def _grids(comparison: Comparison) -> dict[str, Sequence[int]]:
    """The solvers of an entry that differ only as their baselines do; or all of it, where they have one baseline."""
    grids: dict[str, list[int]] = {}
    shared = {label for column in comparison.baselines.values() for label in comparison.variants[column].labels}
    for column in comparison.baselines:
        entry, labels, *_ = comparison.variants[column]
        varies_with_baseline = comparison.has_several_baselines and shared.intersection(labels)
        own = [label for label in labels if label not in shared] if varies_with_baseline else []
        grids.setdefault(f"{entry}[{','.join(own)}]" if own else entry, []).append(column)
    return {name: columns for name, columns in grids.items() if len(columns) > 1}
