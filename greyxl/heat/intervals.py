"""Temperature intervals, and the heat that segments of streams hold in them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from greyxl.results.measures import Array

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

# 128.2 − 5 and 118.2 + 5 differ as floats, and must not as temperatures.
SNAP = 1e-9


@dataclass(frozen=True)
class Intervals:
    """Intervals from the hottest down. An isothermal segment has one of zero width."""

    boundaries: Array
    first: Indices
    """The hottest interval of each segment."""
    last: Indices

    @classmethod
    def cut(cls, top: Array, bottom: Array, also_at: Sequence[float] = ()) -> "Intervals":
        temperatures = np.concatenate([top, bottom, also_at])
        order = np.argsort(-temperatures)
        starts_level = np.diff(temperatures[order], prepend=np.inf) < -SNAP
        levels = temperatures[order][starts_level]
        level = np.empty(len(order), np.intp)
        level[order] = np.cumsum(starts_level) - 1
        upper, lower = level[: len(top)], level[len(top) : 2 * len(top)]

        isothermal = upper == lower
        repeats = np.ones(len(levels), np.intp)
        repeats[upper[isothermal]] = 2
        below = np.cumsum(repeats) - 1
        above = below - repeats + 1
        return cls(
            boundaries=np.repeat(levels, repeats),
            first=np.where(isothermal, above[upper], below[upper]),
            last=np.where(isothermal, above[upper], above[lower] - 1),
        )

    def __len__(self) -> int:
        return max(len(self.boundaries) - 1, 0)

    def total(self, duty: Array) -> Array:
        """The heat of all segments together in each interval, in linear time."""
        size = len(self) + 1
        span = self.boundaries[self.first] - self.boundaries[self.last + 1]
        sensible = (span > 0) & (duty > 0)
        cp = np.divide(duty, span, out=np.zeros(len(duty)), where=sensible)

        def running(weights: Array) -> Array:
            starts = np.bincount(self.first, weights, size)
            return np.cumsum(starts - np.bincount(self.last + 1, weights, size), dtype=float)[:-1]

        # The running CP does not return to exactly zero in a gap between streams.
        occupied = running(sensible.astype(float)) > 0
        latent = np.bincount(self.first, np.where(sensible, 0, duty), size)[:-1]
        return np.where(occupied, running(cp), 0) * -np.diff(self.boundaries) + latent

    def contents(self, duty: Array, owner: Indices, owners: int) -> Array:
        """The heat of each owner's segments (row) in each interval (column)."""
        table = np.zeros((owners, len(self)))
        widths = -np.diff(self.boundaries)
        for row, first, last, heat in zip(owner, self.first, self.last, duty, strict=True):
            own = widths[first : last + 1]
            table[row, first : last + 1] += heat * own / own.sum() if own.any() else heat
        return table
