"""Which value of a parameter to try next, so that a noisy figure meets its aim. The figure may rise, fall or peak."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from cspbench.generate.parameters import Parameter

# Hardness can be exponential in a parameter, so the first steps outwards are small.
_FACTORS = tuple(map(Fraction, ("1.15", "1.15", "1.3", "1.5", "2", "2", "2", "2", "2", "2")))
_LEVEL = 0.3  # a smaller difference in `promise` is noise
_FINEST = 0.02  # the share of a value below which a peak is not looked for
_NEARBY = 6  # steps within which to look for a value that the generator accepts


class Reading(NamedTuple):
    """`miss` is 0 at the aim's centre, and -1 and 1 at its ends. With no value on its other side, `promise` leads."""

    miss: float
    promise: float
    satisfiable: float | None  # the share of those that were solved


class Bracketing:
    def __init__(self, parameter: Parameter, start: Fraction, is_valid: Callable[[Fraction], bool]) -> None:
        self._parameter, self._start, self._is_valid = parameter, start, is_valid
        self._step = Fraction(1, 1 if parameter.kind == "integer" else 1000 if parameter.maximum == 1 else 100)
        self.readings: dict[Fraction, Reading] = {}

    def next_value(self) -> Fraction | None:
        """None if no other value is worth trying."""
        return next(filter(lambda value: value is not None, self._proposals()), None) if self.readings else self._start

    def _proposals(self) -> Iterator[Fraction | None]:
        readings, values = self.readings, sorted(self.readings)
        gaps = sorted(pairwise(values), key=lambda gap: abs((gap[0] + gap[1]) / 2 - self._start))
        if brackets := [(low, high) for low, high in gaps if readings[low].miss * readings[high].miss < 0]:
            for low, high in brackets:
                share = readings[low].miss / (readings[low].miss - readings[high].miss)
                yield self._between(low, high, min(max(share, 0.25), 0.75))
            return
        is_short = readings[self._start].miss < 0
        # The hardest instances lie where the answer changes, however flat it is on both sides.
        for low, high in gaps if is_short else ():
            one, other = readings[low].satisfiable, readings[high].satisfiable
            if one is not None and other is not None and (one < 0.5) != (other < 0.5):
                yield self._between(low, high)
        best = max(values, key=lambda value: readings[value].promise)
        ends = {1: values[-1], -1: values[0]}
        for side in sorted(ends, key=lambda side: (self._steps_out(side), (side > 0) != is_short)):
            if readings[ends[side]].promise >= readings[best].promise - _LEVEL:
                yield self._beyond(ends[side], side)
        has_peak = any(each.promise < readings[best].promise - _LEVEL for each in readings.values())
        for low, high in sorted((gap for gap in gaps if best in gap), key=lambda gap: gap[0] - gap[1]):
            if has_peak and high - low > _FINEST * high:
                yield self._between(low, high)

    def _steps_out(self, side: int) -> int:
        return sum(side * (value - self._start) > 0 for value in self.readings)

    def _beyond(self, end: Fraction, side: int) -> Fraction | None:
        if (steps := self._steps_out(side)) >= len(_FACTORS):
            return None
        wanted = end * _FACTORS[steps] ** side
        wanted = max(wanted, end + self._step) if side > 0 else min(wanted, end - self._step)
        wanted = min(max(wanted, Fraction(self._parameter.minimum)), Fraction(self._parameter.maximum))
        return self._near(wanted, abs(wanted - end) / 5, lambda value: side * (value - end) > 0)

    def _between(self, low: Fraction, high: Fraction, share: float = 0.5) -> Fraction | None:
        return self._near(low + (high - low) * Fraction(share), (high - low) / 5, lambda value: low < value < high)

    def _near(self, wanted: Fraction, within: Fraction, fits: Callable[[Fraction], bool]) -> Fraction | None:
        """The roundest, since it goes into a paper."""
        units = (self._step * 10**power for power in range(6, 0, -1))
        round_ones = (value for unit in units if abs((value := round(wanted / unit) * unit) - wanted) <= within)
        centre = round(wanted / self._step)
        close_ones = (self._step * (centre + k) for k in sorted(range(-_NEARBY, _NEARBY + 1), key=abs))
        lowest, highest = self._parameter.minimum, self._parameter.maximum
        options = (value for value in (*round_ones, *close_ones) if lowest <= value <= highest and fits(value))
        return next(filter(self._is_valid, options), None)
