"""The least and the most heat that the streams of a box can hold in each interval."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from greyxl.heat.bounds.cuts import Cuts
from greyxl.heat.bounds.market import Market
from greyxl.heat.corners import joints_between_cps
from greyxl.heat.intervals import Flags, Intervals
from greyxl.heat.space import Space
from greyxl.results.measures import Array


class Envelope:
    """Each segment has an outer span that it may cover, and a core that it always covers.

    A duty is put where it is of least use: hot ones low and cold ones high. Where two CP segments
    share a temperature, their outer spans have a range in common that only one of them covers,
    and between their cores is a gap that one of them fills. These four kinds of span, and the
    utilities, are the *pieces* that cut the intervals.
    """

    def __init__(self, market: Market, space: Space, also_at: Sequence[float] = ()) -> None:
        self.market, layout = market, space.layout
        by_cp, tops, bottoms = layout.by_cp, space.tops, space.bottoms
        worst = [np.where(layout.hot, ends[:, 0], ends[:, 1]) for ends in (tops, bottoms)]
        outer = np.where(by_cp, [tops[:, 1], bottoms[:, 0]], worst)
        core = np.where(by_cp, [tops[:, 0], bottoms[:, 1]], worst)
        pairs = np.array(joints_between_cps(layout, space.shift), np.intp).reshape(-1, 2)
        self.upper, self.lower = pairs.T
        common = tops[self.lower].T[::-1]
        gap = [
            np.minimum(common[0], core[0, self.upper]),
            np.maximum(common[1], core[1, self.lower]),
        ]
        spans = np.hstack([outer, core, common, gap, market.spans])
        starts = np.cumsum([0, len(by_cp), len(by_cp), len(pairs), len(pairs)]).tolist()
        self.outer, self.core, self.common, self.gap = (slice(*own) for own in pairwise(starts))
        sensible = np.zeros(spans.shape[1], bool)
        sensible[: starts[-1]] = np.concatenate([by_cp, by_cp, np.ones(2 * len(pairs))])
        self.length = np.where(sensible, (spans[0] - spans[1]).clip(0), 1)
        """What turns a piece's CP or duty into heat."""
        # An empty piece stands in a utility's place, so that it cuts nothing.
        self.top, self.bottom = np.where(self.length > 0, spans, spans[:, -1:])
        self.intervals = Intervals.cut(self.top, self.bottom, also_at)
        self.widths = -np.diff(self.intervals.boundaries)

    @property
    def cuts(self) -> Cuts:
        return Cuts(self.intervals.boundaries[1:-1], self.widths[1:] == 0)

    def heat(self, sizes: Array, chosen: Flags, most: bool) -> Array:
        """Of the chosen segments together, in each interval."""
        own, shared = np.zeros((2, len(self.top)))
        own[self.outer if most else self.core] = sizes * chosen
        heat = self.intervals.total(own * self.length)
        if len(self.upper):
            lesser = np.minimum(sizes[self.upper], sizes[self.lower])
            shared[self.common if most else self.gap] = lesser * chosen[self.upper]
            heat += (-1 if most else 1) * self.intervals.total(shared * self.length)
        return np.maximum(heat / self.market.heat, 0)

    def mean(self, values: Array) -> Array:
        """Of a value for each interval, over each piece."""
        first, last = self.intervals.first, self.intervals.last
        running = np.append(0, np.cumsum(values * self.widths))
        span = self.intervals.boundaries[first] - self.intervals.boundaries[last + 1]
        mean: Array = values[first]
        np.divide(running[last + 1] - running[first], span, out=mean, where=span > 0)
        return mean

    def utility_shares(self) -> Array:
        intervals, count = self.intervals, len(self.market.levels)
        own = Intervals(intervals.boundaries, intervals.first[-count:], intervals.last[-count:])
        return own.contents(np.ones(count), np.arange(count), count)
