"""How far the seeds and repeats of a solver on an instance lie apart, which their median hides."""

import numpy as np

from cspbench.record import LIMITS
from cspbench.report.comparison import Comparison, Numbers

MEASURES = ("cpu", "nodes")


class Spread:
    """Matrices like the comparison's. `least` and `most` are by measure, and of the runs that finished.

    `furthest` also counts how far those got that hit a limit.
    """

    def __init__(self, comparison: Comparison) -> None:
        runs = comparison.runs
        finished = runs[runs["finished"]].groupby("cell")
        self.runs: Numbers = np.nan_to_num(comparison.matrix(runs.groupby("cell").size()))
        self.unfinished: Numbers = self.runs - np.nan_to_num(comparison.matrix(finished.size()))
        self.stopped: Numbers = np.nan_to_num(
            comparison.matrix(runs[runs["status"].isin(LIMITS)].groupby("cell").size())
        )
        self.least = {measure: comparison.matrix(finished[measure].min()) for measure in MEASURES}
        self.most = {measure: comparison.matrix(finished[measure].max()) for measure in MEASURES}
        ended = runs[runs["finished"] | runs["status"].isin(LIMITS)].groupby("cell")
        self.furthest = {measure: comparison.matrix(ended[measure].max()) for measure in MEASURES}
        self.seeds: Numbers = np.nan_to_num(comparison.matrix(finished["seed"].nunique()))
