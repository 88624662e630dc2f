"""Both ends of the cost's range over a space of scenarios."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from greyxl.heat.bounds.ceiling import all_served, ceiling
from greyxl.heat.bounds.cover import cover
from greyxl.heat.bounds.floor import floor
from greyxl.heat.bounds.market import Market
from greyxl.heat.bounds.search import Patience, Tally
from greyxl.heat.space import Space
from greyxl.results.measures import Array
from greyxl.solving.effort import Effort

THOROUGH: Patience = ((60, 1e-6), (300, 1e-4), (1500, 1e-3), (4000, 4e-3))
_TO_PROVE_SERVICE: Patience = ((20, 1e-6), (400, 0.1))
# Under match rules the ceiling falls slowly, and each node is a large model.
_COVERS_BY_SEGMENTS = 1200


@dataclass(frozen=True)
class Ceiling:
    cost: float
    """No scenario that can be served costs more. It may be infinite."""
    all_served: bool
    """Whether it is proven that all can be."""


def markets(space: Space, favourable: bool) -> Iterator[Market]:
    """Fix each input that moves the cost one way only, at the end that lowers or raises it.

    A plan stays feasible if an approach shrinks, or if a fixed duty or a utility gets hotter, if
    hot, or colder, if cold. A lower price makes it no dearer.
    """
    layout, study = space.layout, space.study
    count = len(layout.temperature)
    high = np.full(len(space.bounds), not favourable)
    high[layout.top] = high[layout.bottom] = layout.hot == favourable
    hot = np.array([utility.hot for utility in study.utilities])
    high[space.supplies] = high[space.targets] = hot == favourable
    free = np.zeros(len(high), bool)
    free[layout.top[layout.by_cp]] = free[layout.bottom[layout.by_cp]] = True
    for run in layout.overlapping.values():
        free[run] = free[run].any()
    free[count:] = False
    free[space.sizes] = True
    fixed = np.flatnonzero(~free)
    ends = space.bounds[fixed, high[fixed].astype(np.intp)]
    narrowed = space.within(fixed, ends, ends)
    # A gliding utility must be used whole if it earns a credit, so the cost can jump at zero.
    low, top = space.bounds[space.prices].T
    torn = space.prices[(low < 0) & (top >= 0) & (space.supplies != space.targets)]
    for prices in product(
        *([own[0], 0.0] if favourable else [own[1], 1e-6 * own[0]] for own in space.bounds[torn])
    ):
        yield Market(narrowed.within(torn, np.array(prices), np.array(prices)))


def corners(space: Space) -> Iterator[Array]:
    """Hot and cold streams each large or small: a start for the searches."""
    layout, (low, high) = space.layout, space.bounds.T
    for hot_large, cold_large in product((False, True), repeat=2):
        large, point = np.where(layout.hot, hot_large, cold_large), (low + high) / 2
        for index, up in ((layout.bottom, ~large), (layout.top, large), (space.sizes, large)):
            point[index] = np.where(up, high[index], low[index])
        yield space.nearest(point)


def survey(
    space: Space,
    starts: Sequence[Array],
    tally: Tally,
    effort: Effort,
    favourable: Sequence[bool] = (True, False),
) -> None:
    """Visit some scenarios' streams, with the other inputs at their best and at their worst."""
    both = [market for side in favourable for market in markets(space, side)]
    with tally.while_time_lasts():
        for point, market in product(starts, both):
            tally.visit(market, market.space.nearest(point), effort)


def lowest(space: Space, tally: Tally, patience: Patience, effort: Effort) -> float:
    """No scenario costs less. The one that comes nearest is left in the tally."""
    return min(floor(market, tally, patience, effort) for market in markets(space, True))


def highest(space: Space, tally: Tally, patience: Patience, effort: Effort) -> Ceiling:
    found = [_highest(market, tally, patience, effort) for market in markets(space, False)]
    return Ceiling(
        cost=max(own.cost for own in found),
        all_served=all(own.all_served for own in found) and not tally.unserved,
    )


def _highest(market: Market, tally: Tally, patience: Patience, effort: Effort) -> Ceiling:
    space, crude, served = market.space, _crude_ceiling(market), False
    starts = [tally.dearest.point] if tally.dearest else []
    with tally.while_time_lasts():
        share = effort.share(0.4)
        for point in starts if market.plain else [*starts, *corners(space)]:
            tally.climb(market, space.nearest(point), share)
    if market.plain:
        served = all_served(market, tally, _TO_PROVE_SERVICE, effort.share(0.4))
        if all(market.dearest_heat(hot, at_the_margin=True) < math.inf for hot in (True, False)):
            return Ceiling(ceiling(market, tally, crude, patience, effort), served)
    most = max(3, _COVERS_BY_SEGMENTS // len(space.sizes))
    bound = cover(market, tally, [(min(nodes, most), gap) for nodes, gap in patience], effort)
    if tally.unserved:
        tally.approach(market, space.nearest(tally.unserved.point), effort)
    return Ceiling(min(bound, crude), served or bound < math.inf)


def _crude_ceiling(market: Market) -> float:
    """As if no heat were recovered, and all were bought at the dearest rate."""
    hot = market.space.layout.hot
    return sum(
        market.dearest_heat(side, at_the_margin=False) * duty * market.money / market.heat
        for side in (True, False)
        if (duty := float(market.most_duty[hot != side].sum()))
    )
