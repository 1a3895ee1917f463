"""One solver against its baseline, instance by instance: which was faster, and whether that tells anything."""

from typing import Any

import numpy as np

from cspbench.record import is_external
from cspbench.report.comparison import Comparison, Flags, Numbers
from cspbench.report.statistics import penalised_times, time_limits


class Easiness:
    """Where the times of some solvers tell nothing of their search. `times` and `phases` have a column for each."""

    def __init__(self, comparison: Comparison, columns: list[int]) -> None:
        clock = comparison.clock
        self.times = times = np.maximum(penalised_times(comparison)[:, columns], clock.shortest)
        self.phases = phases = {name: np.nan_to_num(each[:, columns]) for name, each in comparison.phases.items()}
        # What one solver spends on set-up beyond the other is a true cost of its algorithm.
        self.loading = phases["reading"] + phases["selecting"] + phases["set-up"].min(axis=1, keepdims=True)
        self.is_mostly_loading: Flags = (self.loading > times / 2).all(axis=1)
        self.is_short: Flags = times.max(axis=1) < clock.telling
        self.is_easy: Flags = comparison.solved[:, columns].all(axis=1) & (self.is_short | self.is_mostly_loading)


class Pairing(Easiness):
    """Each array has an entry for each instance. Ratios are the solver's figure over the baseline's, as logarithms."""

    def __init__(self, comparison: Comparison, column: int) -> None:
        self.column, self.baseline = self.pair = [column, comparison.baselines[column]]
        clock, noise, solved = comparison.clock, comparison.noise, comparison.solved[:, self.pair]
        super().__init__(comparison, self.pair)
        times, phases = self.times, self.phases
        self.both_solved: Flags = solved[:, 0] & solved[:, 1]
        self.solved_lead: Numbers = solved[:, 0] - solved[:, 1].astype(float)
        # A fault says nothing about speed, and nor does a node limit.
        out_of_resources = comparison.stopped[:, self.pair] & (comparison.status[:, self.pair] != "NODELIMIT")
        self.neither_solved: Flags = out_of_resources.all(axis=1)
        self.time: Numbers = np.log(times[:, 0] / times[:, 1])
        # An external solver's timeouts must not count against it where its successes cannot count for it.
        self.has_external = any(is_external(comparison.settings[each]) for each in self.pair)
        self.lacks_times = self.has_external and clock.name != "cpu"
        if self.lacks_times:
            self.time[:] = np.nan
        limits, whole = time_limits(comparison)[:, self.pair], comparison.whole_cpu[:, self.pair]
        # A run that was stopped sooner than the other finished may be the faster or the slower.
        self.is_cut_sooner: Flags = (out_of_resources & solved[:, ::-1] & (limits < whole[:, ::-1])).any(axis=1)
        has_ended = (solved | out_of_resources).all(axis=1) & solved.any(axis=1)
        self.is_compared: Flags = has_ended & ~self.is_cut_sooner & ~np.isnan(self.time)

        self.is_easy = self.is_easy & self.is_compared
        self.is_evidence: Flags = self.is_compared & ~self.is_easy

        # Differences that are real, and yet not the consistency's.
        is_noise = self.both_solved & noise.hides(*times.T)
        self.is_idle: Flags = self._differs_by_idle_groups(comparison)
        without_selectors = noise.hides(*(times - phases["selecting"]).T)
        self.is_selectors: Flags = self.both_solved & without_selectors & ~is_noise & ~self.is_idle
        endings = np.where(solved, whole, limits)
        self.is_near_limit: Flags = ~self.both_solved & noise.hides(*endings.T)
        self.is_excused: Flags = self.is_idle | self.is_selectors | self.is_near_limit
        self.is_tie: Flags = is_noise | self.is_excused

        # A run that hit a limit has counted some of its nodes, so `nodes_so_far` is then a bound.
        nodes = comparison.nodes[:, self.pair] + 1
        counts_alike = self.is_compared & (not self.has_external)
        self.nodes_so_far: Numbers = np.where(counts_alike, np.log(nodes[:, 0] / nodes[:, 1]), np.nan)
        self.nodes: Numbers = np.where(self.both_solved, self.nodes_so_far, np.nan)
        searching = np.where((nodes > 1) & (phases["search"] > 0), phases["search"], np.nan)
        self.node_cost: Numbers = np.log(searching[:, 0] / searching[:, 1]) - self.nodes
        spent = np.maximum(comparison.cpu[:, self.pair], clock.shortest)
        self.time_so_far: Numbers = np.where(self.is_compared, np.log(spent[:, 0] / spent[:, 1]), np.nan)

    def _differs_by_idle_groups(self, comparison: Comparison) -> Flags:
        """Where a group took nothing, and the two solvers then did the same."""
        same = np.zeros(len(comparison.instances), dtype=bool)
        idle = (comparison.typical("idle", "")[:, self.pair] != "").any(axis=1) & self.both_solved
        if idle.any():
            groups, settings = (comparison.typical(field, None)[idle][:, self.pair] for field in ("groups", "settings"))
            same[idle] = [
                _active(groups[k, 0]) == _active(groups[k, 1]) and _rest(settings[k, 0]) == _rest(settings[k, 1])
                for k in range(len(groups))
            ]
        return same


def _active(groups: list[Any] | None) -> list[tuple[object, object]]:
    entries = [each for each in groups or () if isinstance(each, dict) and each.get("constraints")]
    return [(each.get("consistency"), each["constraints"]) for each in entries]


def _rest(settings: dict[str, Any]) -> dict[str, Any]:
    return {**settings, "groups": None, "seed": None}
