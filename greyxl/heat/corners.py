"""The scenario at which an energy target is least or greatest.

At any shifted temperature T, and over all T:

    hot utility  = max (cold heat above T − hot heat above T)
    cold utility = max (hot heat below T − cold heat below T)
    recovery     = min (hot heat above T + cold heat below T)

So a target is extreme where each stream has the most, or the least, heat on one side of every T.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from greyxl.heat.cascade import Cascade
from greyxl.heat.ranges import Ranges
from greyxl.heat.scenario import Scenario
from greyxl.results.measures import Array

# For each target: does it count the heat above T, and does it grow with that heat? (hot, cold)
_COUNTS_ABOVE = {
    "hot_utility": (True, True),
    "cold_utility": (False, False),
    "recovery": (True, False),
}
_GROWS_WITH_HEAT = {
    "hot_utility": (False, True),
    "cold_utility": (True, False),
    "recovery": (True, True),
}
TARGETS = tuple(_COUNTS_ABOVE)
_MOST_JOINTS_TRIED = 40


@dataclass(frozen=True)
class Extreme:
    bound: float
    cascade: Cascade
    """The real scenario that comes nearest to the bound."""
    exact: bool


def target_bound(ranges: Ranges, target: str, greatest: bool) -> float:
    """One end of a target's range, without the scenario that comes nearest to it."""
    return float(getattr(Cascade.of(_corner(ranges, target, greatest)[0]), target))


def _corner(ranges: Ranges, target: str, greatest: bool) -> tuple[Scenario, Array]:
    """With its CPs and duties. Its segments may disagree on a temperature that they share."""
    more = np.where(ranges.hot, *_GROWS_WITH_HEAT[target]) == greatest
    higher = np.where(ranges.hot, *_COUNTS_ABOVE[target]) == more
    size = np.where(more, ranges.size[:, 1], ranges.size[:, 0])
    contribution = ranges.contribution[:, int(greatest != (target == "recovery"))]

    # A CP gains heat by widening its span. A duty can only move its heat.
    top = ranges.temperature.take(2 * ranges.top + np.where(ranges.by_cp, more, higher))
    bottom = ranges.temperature.take(2 * ranges.bottom + np.where(ranges.by_cp, ~more, higher))
    bottom = np.minimum(bottom, top)
    for upper, lower in joints_between_cps(ranges, contribution):
        if ranges.stream[upper] in ranges.overlapping:
            continue
        raise_it = (size[lower] > size[upper]) == more[upper]
        if size[lower] == size[upper]:
            raise_it = higher[upper]
        bottom[upper] = top[lower] = ranges.temperature[ranges.top[lower], int(raise_it)]
    return ranges.scenario(top, bottom, size, contribution), size


def extremes(ranges: Ranges) -> dict[str, list[Extreme]]:
    """The low and the high end of each target."""
    cascades: dict[bytes, Cascade] = {}

    def cascade_of(corner: Scenario) -> Cascade:
        # Corners often coincide: with CPs and an exact approach two pairs do, on exact data all.
        key = np.concatenate(
            [corner.top, corner.bottom, corner.duty, corner.contribution]
        ).tobytes()
        if key not in cascades:
            cascades[key] = Cascade.of(corner)
        return cascades[key]

    return {t: [extreme(ranges, t, high, cascade_of) for high in (False, True)] for t in TARGETS}


def extreme(
    ranges: Ranges,
    target: str,
    greatest: bool,
    cascade_of: Callable[[Scenario], Cascade] = Cascade.of,
) -> Extreme:
    """One end of a target's range."""
    corner, size = _corner(ranges, target, greatest)
    top, bottom, contribution = corner.top, corner.bottom, corner.contribution
    relaxed = cascade_of(corner)
    bound = getattr(relaxed, target)
    if not ranges.shares_temperatures:
        return Extreme(bound, relaxed, exact=True)

    temperatures = np.empty(len(ranges.temperature))
    ends, wanted = np.concatenate([ranges.top, ranges.bottom]), np.concatenate([top, bottom])
    temperatures[ends] = wanted
    torn = sorted(set(ends[temperatures[ends] != wanted].tolist()))
    if not torn:
        return Extreme(bound, relaxed, exact=True)

    # Segments pull a shared temperature both ways. The bound holds, but may not be reached.
    def cascade_at(values: Array) -> Cascade:
        values = values.copy()
        for own in ranges.overlapping.values():
            values[own] = np.minimum.accumulate(values[own])
        return Cascade.of(
            ranges.scenario(values[ranges.top], values[ranges.bottom], size, contribution)
        )

    def gap(cascade: Cascade) -> float:
        return float(abs(getattr(cascade, target) - bound))

    best = cascade_at(temperatures)
    for joint in torn[:_MOST_JOINTS_TRIED]:
        for end in ranges.temperature[joint]:
            trial = temperatures.copy()
            trial[joint] = end
            if gap(candidate := cascade_at(trial)) < gap(best):
                best, temperatures = candidate, trial
    return Extreme(bound, best, exact=gap(best) <= best.noise)


def joints_between_cps(ranges: Ranges, contribution: Array) -> list[tuple[int, int]]:
    """Segments that trade heat one for one as their shared temperature moves."""
    if not ranges.shares_temperatures:
        return []
    by_cp = np.flatnonzero(ranges.by_cp)
    upper, lower = by_cp[:-1], by_cp[1:]
    joined = ranges.bottom[upper] == ranges.top[lower]
    joined &= contribution[upper] == contribution[lower]
    return list(zip(upper[joined].tolist(), lower[joined].tolist(), strict=True))
