"""The expanded transshipment model of Papoulias and Grossmann, shared by cost and matches."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from greyxl.heat.intervals import Intervals
from greyxl.heat.scenario import Level, Scenario
from greyxl.results.measures import Array
from greyxl.solving.effort import Effort
from greyxl.solving.program import Block, Expression, constrain

# In a heat table's scale, where the streams' duties add up to about 1,000.
NOISE = 1e-7

Route = tuple[int, int, int]
"""A hot source, a cold sink, and the interval in which the sink takes the heat."""
Duties = Mapping[tuple[int, int], tuple[float, float | None]]
"""The least and most heat that a source may pass to a sink."""


@dataclass(frozen=True)
class HeatTable:
    """Heat by interval (column) for each stream and then each utility (row).

    A utility's row is its share of whatever load it is given. Heat is in multiples of `scale` kW,
    so that solvers' absolute tolerances mean the same for any size of plant.
    """

    boundaries: Array
    contents: Array
    scale: float

    @classmethod
    def of(cls, scenario: Scenario, levels: Sequence[Level]) -> "HeatTable":
        streams = int(scenario.stream.max()) + 1
        scale = 2.0 ** np.round(np.log2(scenario.duty.sum() / 1000)) if scenario.duty.any() else 1
        intervals = Intervals.cut(
            np.append(scenario.shifted_top, [level.top for level in levels]),
            np.append(scenario.shifted_bottom, [level.bottom for level in levels]),
        )
        contents = intervals.contents(
            np.append(scenario.duty / scale, np.ones(len(levels))),
            np.append(scenario.stream, streams + np.arange(len(levels))),
            streams + len(levels),
        )
        # Only supply temperatures constrain the exchange, so other cuts are merged away.
        hot = np.append(scenario.hot, [level.hot for level in levels]).astype(bool)
        cuts = np.union1d([0, len(intervals)], np.where(hot, intervals.first, intervals.last + 1))
        merged = np.add.reduceat(contents, cuts[:-1], axis=1)
        return cls(intervals.boundaries[cuts], merged, float(scale))


def add_transshipment(
    block: Block,
    supply: Mapping[tuple[int, int], Expression],
    demand: Mapping[tuple[int, int], Expression],
    routes: Iterable[Route],
    closed: Collection[int],
    effort: Effort,
) -> dict[tuple[int, int], list[Expression]]:
    """Each source's heat goes to sinks in its interval or flows down, never up.

    No heat leaves the bottom of a `closed` interval. Returns the flows of each pair.
    """
    block.flow = pyo.Var(pyo.Any, domain=pyo.NonNegativeReals, dense=False)
    block.residual = pyo.Var(pyo.Any, domain=pyo.NonNegativeReals, dense=False)
    block.balances = pyo.ConstraintList()
    leaving, arriving, pairs = defaultdict(list), defaultdict(list), defaultdict(list)
    for count, (source, sink, interval) in enumerate(routes):
        if count % 1000 == 0:
            effort.check()
        flow = block.flow[source, sink, interval]
        leaving[source, interval].append(flow)
        arriving[sink, interval].append(flow)
        pairs[source, sink].append(flow)

    ends = np.array(sorted(closed))
    stops = sorted({*supply, *leaving})
    carried: Expression = 0
    for stop, following in zip(stops, [*stops[1:], None], strict=False):
        effort.check()
        source, interval = stop
        end = ends[np.searchsorted(ends, interval)]
        flows_on = following is not None and following[0] == source and following[1] <= end
        residual = block.residual[stop] if flows_on else 0
        _balance(block, carried + supply.get(stop, 0) - sum(leaving[stop]) - residual)
        carried = residual
    for stop, heat in demand.items():
        effort.check()
        _balance(block, heat - sum(arriving[stop]))
    return pairs


def add_duty_limits(
    block: Block, pairs: Mapping[tuple[int, int], list[Expression]], limits: Duties
) -> None:
    block.duty_limits = pyo.ConstraintList()
    for pair, (least, most) in limits.items():
        duty = sum(pairs.get(pair, []))
        constrain(block.duty_limits, duty >= least)
        constrain(block.duty_limits, most is None or duty <= most)


def _balance(block: Block, imbalance: Expression) -> None:
    stranded = isinstance(imbalance, int | float)
    constrain(block.balances, abs(imbalance) <= NOISE if stranded else imbalance == 0)
