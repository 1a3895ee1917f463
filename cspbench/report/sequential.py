"""The report's one statistical test. It holds under heavy tails, and however often one looks.

If neither solver is ahead, the logarithm d of an instance's ratio is as likely to be positive as negative, at each
size. Then exp(λd) / cosh(λd) has expectation 1 for any λ: it is what a fair bet on the sign of d returns. The product
over the instances is a gambler's wealth, and by Ville's inequality it ever reaches k with probability at most 1/k
(Ramdas, Ruf, Larsson and Koolen 2020).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

Numbers = NDArray[np.float64]

LEVEL = 0.05
# The wealth starts out shared among these λ and their negatives. Large ones find a steady difference in few instances.
# Only small ones can narrow an interval on ratios that scatter widely, which takes so many that a small share will do.
_STAKES = 2.0 ** np.arange(-5, 6)
_SHARES = np.array([1 / 16, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 1, 1, 1, 1, 1]) / 14
_WIDEST = 100  # a logarithm; an interval that reaches further is called unbounded


def winnings(differences: Numbers) -> Numbers:
    """The logarithm of what a bet on "positive" returns: a row for each difference, and a column for each λ."""
    return math.log(2) - np.logaddexp(0, np.multiply.outer(differences, -2 * _STAKES))


def _log_wealth(total: Numbers) -> Numbers:
    most = total.max(axis=-1)
    wealth: Numbers = most + np.log(np.exp(total - most[..., np.newaxis]) @ _SHARES)
    return wealth


@dataclass(frozen=True)
class Ratio:
    """A geometric mean of `size` ratios. Its interval is NaN where they are too few to bound it."""

    size: int = 0
    mean: float = math.nan
    low: float = math.nan
    high: float = math.nan


@dataclass(frozen=True)
class SequentialTest:
    """The chance that any of so many `comparisons` ever gives a false finding is at most LEVEL."""

    comparisons: int = 1

    @property
    def fewest(self) -> int:
        """The instances that a finding takes at best: each can double the half of the wealth that is on its side."""
        return math.floor(math.log2(self.comparisons / LEVEL)) + 2

    def is_won(self, total: Numbers) -> NDArray[np.bool_]:
        """Whether `winnings`, summed over instances, show that the differences are centred above 0."""
        return self._surplus(total) > 0

    def p_value(self, differences: Numbers) -> float:
        """Of "neither is ahead", corrected for the number of comparisons."""
        if not len(differences):
            return math.nan
        surplus = max(float(self._surplus(winnings(each).sum(axis=0))) for each in (differences, -differences))
        return min(1.0, LEVEL * math.exp(-surplus))

    def ratio(self, logarithms: Numbers) -> Ratio:
        """Of those that are known. The interval holds the centres that the test does not refute."""
        known = logarithms[~np.isnan(logarithms)]
        if not len(known):
            return Ratio()
        mean = float(known.mean())
        below, above = self._reach(known - mean), self._reach(mean - known)
        return Ratio(len(known), math.exp(mean), math.exp(mean - below), math.exp(mean + above))

    def _reach(self, centred: Numbers) -> float:
        """How far below their mean the centre of these differences may lie."""

        def surplus(distance: float) -> float:
            return float(self._surplus(winnings(centred + distance).sum(axis=0)))

        if len(centred) < self.fewest:
            return math.nan
        far = next((each for each in (0.25, 2, _WIDEST) if surplus(each) > 0), None)
        return float(brentq(surplus, 0, far, xtol=1e-6)) if far else math.nan

    def _surplus(self, total: Numbers) -> Numbers:
        return _log_wealth(total) - math.log(self.comparisons / LEVEL)
