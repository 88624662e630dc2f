"""The mixed-integer model that counts matches."""

from collections import defaultdict
from functools import cached_property

import numpy as np
import pyomo.environ as pyo

from greyxl.heat.intervals import Flags
from greyxl.heat.transshipment import NOISE, add_duty_limits, add_transshipment
from greyxl.network.exchange import Exchange, Flows, Unit, most_heat
from greyxl.results.measures import Array
from greyxl.solving.effort import Effort
from greyxl.solving.program import Block


class Candidates:
    """The matches that an exchange could use, and what each could carry at most."""

    def __init__(self, exchange: Exchange) -> None:
        self.exchange = exchange
        self.capacity: dict[int, Array] = {}
        for zone in np.unique(exchange.zones[exchange.demand.any(axis=0)]).tolist():
            inside = exchange.zones == zone
            supply, demand = exchange.supply[:, inside], exchange.demand[:, inside]
            capacity = most_heat(supply[:, None], demand, exchange.residuals[inside]).sum(axis=2)
            for pair, (_, most) in exchange.limits.items():
                capacity[pair] = min(capacity[pair], np.inf if most is None else most)
            self.capacity[zone] = capacity * exchange.allowed

    @cached_property
    def reached(self) -> Flags:
        """Whether each source has heat in or above each interval, with no pinch between."""
        exchange = self.exchange
        reached = exchange.supply > 0
        for k in np.flatnonzero(exchange.residuals):
            reached[:, k + 1] |= reached[:, k]
        return reached

    @property
    def size(self) -> int:
        """About how many flows the model would have."""
        return int(self.reached.sum(axis=0) @ (self.exchange.demand > 0).sum(axis=0))

    def partners_needed(self, zone: int, hot: bool) -> Array:
        """For each stream, the fewest partners that could take or give all of its heat."""
        exchange = self.exchange
        heat = (exchange.supply if hot else exchange.demand)[:, exchange.zones == zone].sum(axis=1)
        capacity = self.capacity[zone] if hot else self.capacity[zone].T
        best_first = -np.sort(-capacity, axis=1)
        before = np.cumsum(best_first, axis=1) - best_first
        return np.asarray((before < heat[:, None] - 100 * NOISE).sum(axis=1), dtype=float)

    @property
    def lower_bound(self) -> int:
        return sum(
            int(max(self.partners_needed(zone, hot).sum() for hot in (True, False)))
            for zone in self.capacity
        )


def add_matches(block: Block, candidates: Candidates, effort: Effort) -> None:
    """Heat flows between two streams only where `block.match` is on."""
    exchange = candidates.exchange
    zones = exchange.zones.tolist()
    routes = (
        (source, sink, k)
        for sink, k in np.argwhere(exchange.demand).tolist()
        for source in np.flatnonzero(
            candidates.reached[:, k] & (candidates.capacity[zones[k]][:, sink] > 0)
        ).tolist()
    )
    pinches = np.flatnonzero(exchange.residuals == 0).tolist()
    pairs = add_transshipment(
        block, _entries(exchange.supply), _entries(exchange.demand), routes, pinches, effort
    )
    add_duty_limits(block, pairs, exchange.limits)

    flows = defaultdict(list)
    for (source, sink, k), flow in block.flow.items():
        flows[zones[k], source, sink].append(flow)
    block.match = pyo.Var(sorted(flows), domain=pyo.Binary)
    block.switches = pyo.ConstraintList()
    partners = defaultdict(list)
    for (zone, source, sink), match in block.match.items():
        effort.check()
        most = float(candidates.capacity[zone][source, sink])
        block.switches.add(sum(flows[zone, source, sink]) <= most * match)
        partners[zone, True, source].append(match)
        partners[zone, False, sink].append(match)

    block.enough_partners = pyo.ConstraintList()
    needed = {key: candidates.partners_needed(*key) for key in {key[:2] for key in partners}}
    for (zone, hot, row), matches in partners.items():
        block.enough_partners.add(sum(matches) >= float(needed[zone, hot][row]))


def set_start(block: Block, exchange: Exchange, flows: Flows) -> None:
    """Put a known network into the model's variables."""
    units = exchange.units(flows)
    for unit, match in block.match.items():
        match.set_value(int(unit in units))
    given = np.zeros_like(exchange.supply)
    for (source, sink, k), flow in block.flow.items():
        if (source, sink) in flows:
            flow.set_value(max(0.0, float(flows[source, sink][k])))
            given[source, k] += flow.value
    left = np.maximum(np.cumsum(exchange.supply - given, axis=1), 0)
    for stop, residual in block.residual.items():
        residual.set_value(float(left[stop]))


def read_flows(block: Block, exchange: Exchange) -> Flows:
    on: set[Unit] = {unit for unit, match in block.match.items() if match.value > 0.5}
    flows: Flows = {(source, sink): np.zeros(len(exchange.zones)) for _, source, sink in on}
    for (source, sink, k), flow in block.flow.items():
        if (exchange.zones[k], source, sink) in on:
            flows[source, sink][k] = flow.value
    return flows


def _entries(contents: Array) -> dict[tuple[int, int], float]:
    return {(row, k): float(contents[row, k]) for row, k in np.argwhere(contents).tolist()}
