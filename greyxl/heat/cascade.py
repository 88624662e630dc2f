"""The heat cascade of one scenario: sorting and running sums, with no solver."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from greyxl.heat.intervals import SNAP, Intervals
from greyxl.heat.scenario import Scenario
from greyxl.results.heat import Curve, Pinch
from greyxl.results.measures import Array

# Heat below this share of the total duty is rounding error.
NOISE = 1e-10


@dataclass(frozen=True)
class Cascade:
    scenario: Scenario
    intervals: Intervals
    hot: Array
    cold: Array
    residuals: Array
    """The heat that flows down past each boundary, given the least hot utility."""
    noise: float

    @classmethod
    def of(cls, scenario: Scenario, also_at: Sequence[float] = ()) -> "Cascade":
        intervals = Intervals.cut(scenario.shifted_top, scenario.shifted_bottom, also_at)
        cold, hot = intervals.totals(scenario.duty, scenario.hot, 2)
        surplus = _running(hot - cold)
        residuals = surplus - surplus.min()
        noise = NOISE * float(scenario.duty.sum())
        residuals[residuals <= noise] = 0
        return cls(scenario, intervals, hot, cold, residuals, noise)

    @property
    def hot_utility(self) -> float:
        return float(self.residuals[0])

    @property
    def cold_utility(self) -> float:
        return float(self.residuals[-1])

    @property
    def recovery(self) -> float:
        recovered = float(self.scenario.duty[self.scenario.hot].sum()) - self.cold_utility
        return recovered if recovered > self.noise else 0.0

    def pinches(self) -> tuple[Pinch, ...]:
        """Where no heat flows down although there are streams on both sides, hottest first."""
        above = _running(self.hot + self.cold)
        pinched = (self.residuals == 0) & (above > self.noise) & (above < above[-1] - self.noise)
        return tuple(
            Pinch(t, self.actual_temperature(t, hot=True), self.actual_temperature(t, hot=False))
            for t in dict.fromkeys(self.intervals.boundaries[pinched].tolist())
        )

    def actual_temperature(self, shifted: float, hot: bool) -> float:
        """Unshift by the least contribution of the hot or cold streams at, or nearest, a level."""
        streams = self.scenario
        side = streams.hot == hot
        if not side.any():
            side = ~side
        distance = np.maximum(shifted - streams.shifted_top, streams.shifted_bottom - shifted)[side]
        nearest = distance <= max(distance.min(), 0) + SNAP
        contribution = float(streams.contribution[side][nearest].min())
        return shifted + contribution if hot else shifted - contribution

    def composite(self, hot: bool) -> Curve:
        """From the cold end up. The cold curve starts at the cold utility, so the two fit."""
        side = self.scenario.hot == hot
        if not side.any():
            return Curve(np.zeros(0), np.zeros(0))
        intervals = Intervals.cut(self.scenario.top[side], self.scenario.bottom[side])
        heat = intervals.total(self.scenario.duty[side])[::-1]
        start = 0.0 if hot else self.cold_utility
        return Curve(_running(heat, start), intervals.boundaries[::-1])


def _running(heat: Array, start: float = 0.0) -> Array:
    """The sum so far at each boundary, of the heat in each interval."""
    return np.concatenate([[start], heat]).cumsum()
