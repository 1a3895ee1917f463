"""Does a solver pay against its baseline on a series? docs/concepts/verdicts.md states the rule."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cspbench.report.comparison import Comparison, Indices, Numbers
from cspbench.report.pairing import Pairing
from cspbench.report.sequential import Ratio, winnings

# A verdict is one of these but NO_DIFFERENCE, which is an UNCLEAR that ties.
PAYS, LOSES, NO_DIFFERENCE, UNCLEAR, TOO_EASY = OUTCOMES = "pays", "loses", "no difference", "unclear", "too easy"
# The numbers of further instances that a forecast can name. It is too rough for finer steps.
MOST_FORESEEN = 10_000
_STEPS = np.array([*range(1, 20), *np.outer([10, 100, 1000], [2, 2.5, 3, 4, 5, 6, 8, 10, 15]).flat][:-1])


class Finding:
    """One solver on one series, or with None on all of them together. `rows` narrows that to these instances."""

    def __init__(
        self, comparison: Comparison, pairing: Pairing, series: str | None, rows: Indices | None = None
    ) -> None:
        self.comparison, self.pairing, self.series = comparison, pairing, series
        self.solver, self.baseline = (comparison.solvers[column] for column in pairing.pair)
        whole = comparison.all_rows if series is None else comparison.series[series]
        self.rows: Indices = whole if rows is None else rows
        self.run_by_both: Indices = self.rows[comparison.ran[self.rows][:, pairing.pair].all(axis=1)]
        self.solved_lead = int(pairing.solved_lead[self.run_by_both].sum())
        self.easy: Indices = self.rows[pairing.is_easy[self.rows]]
        self.evidence: Indices = self.rows[pairing.is_evidence[self.rows]]
        self.differences: Numbers = pairing.time[self.evidence]
        is_untied = ~pairing.is_tie[self.evidence]
        self.faster: Indices = self.evidence[is_untied & (self.differences < 0)]
        self.slower: Indices = self.evidence[is_untied & (self.differences > 0)]

    @cached_property
    def outcome(self) -> str:
        outcome = str(self._judge(lambda terms: terms.sum(axis=0))) if len(self.evidence) else UNCLEAR
        # Across series, the hard instances are worth a sentence however many easy ones stand beside them.
        is_too_easy = 2 * len(self.easy) > len(self.run_by_both) and (self.series is not None or len(self.evidence) < 2)
        return TOO_EASY if outcome == UNCLEAR and is_too_easy else outcome

    @property
    def verdict(self) -> str:
        return UNCLEAR if self.ties else self.outcome

    @property
    def ties(self) -> bool:
        return self.outcome == NO_DIFFERENCE

    @property
    def is_settled(self) -> bool:
        return self.outcome in (PAYS, LOSES, NO_DIFFERENCE)

    @cached_property
    def p(self) -> float:
        return self.comparison.test.p_value(self.differences)

    @cached_property
    def time_ratio(self) -> Ratio:
        return self.comparison.test.ratio(self.differences)

    @cached_property
    def node_ratio(self) -> Ratio:
        return self.comparison.test.ratio(self.pairing.nodes[self.evidence])

    @cached_property
    def node_cost_ratio(self) -> Ratio:
        return self.comparison.test.ratio(self.pairing.node_cost[self.evidence])

    @cached_property
    def decisive(self) -> Indices:
        """The instances without any one of which it would not be settled so."""
        if not self.is_settled:
            return self.evidence[:0]
        decisive: Indices = self.evidence[self._judge(lambda terms: terms.sum(axis=0) - terms) != self.outcome]
        return decisive

    @cached_property
    def is_mostly_easy_for_sure(self) -> bool:
        """The test shows that over half of the instances like these are easy."""
        signs = np.where(self.pairing.is_easy[self.run_by_both], 1.0, -1.0)
        return bool(self.comparison.test.is_won(winnings(signs).sum(axis=0)))

    @property
    def stopped_as(self) -> str | None:
        """The outcome at which the sweep stopped this solver on this series."""
        return self.comparison.stops.outcomes.get((str(self.series), self.solver))

    @property
    def needed(self) -> int | None:
        return self.settling if self.outcome == UNCLEAR else None

    @cached_property
    def settling(self) -> int | None:
        """How many more instances would settle it, if they were like these and as many were left out."""
        if not len(self.evidence):
            return None
        growth = 1 + _STEPS / len(self.run_by_both)
        settling = _STEPS[self._judge(lambda terms: np.multiply.outer(growth, terms.sum(axis=0))) != UNCLEAR]
        return int(settling[0]) if len(settling) else None

    def _judge(self, total: Callable[[Numbers], Numbers]) -> NDArray[np.str_]:
        """The rule. It needs only sums over the instances, so another `total` tells what fewer or more would give."""
        pairing, rows, differences = self.pairing, self.evidence, self.differences
        noise = math.log1p(self.comparison.noise.relative)
        size = total(np.ones(len(rows)))
        # A fault says nothing of speed, but its instance is not solved.
        uncompared_lead = self.solved_lead - pairing.solved_lead[rows].sum()

        def is_centred_above(bound: float, own: Numbers) -> NDArray[np.bool_]:
            return self.comparison.test.is_won(total(winnings(own - bound)))

        def is_ahead(side: int) -> NDArray[np.bool_]:
            gains = -side * differences
            is_ahead: NDArray[np.bool_] = (
                is_centred_above(0, gains)
                & (total(gains) > noise * size)
                & (total(np.where(pairing.is_excused[rows], 0, gains)) > noise * size)
                & (total(np.where(pairing.is_tie[rows], 0, np.sign(gains))) > 0)
                & (side * (total(pairing.solved_lead[rows]) + uncompared_lead) >= 0)
            )
            return is_ahead

        is_level = is_centred_above(-noise, differences) & is_centred_above(-noise, -differences)
        return np.select([is_ahead(1), is_ahead(-1), is_level], [PAYS, LOSES, NO_DIFFERENCE], UNCLEAR)
