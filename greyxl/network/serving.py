"""Serve a scenario with the matches at hand, and with others only where those fall short."""

from collections.abc import Collection

import numpy as np

from greyxl.heat.bounds.sparse import Sparse
from greyxl.heat.transshipment import NOISE
from greyxl.network import routing
from greyxl.network.exchange import Exchange, Flows
from greyxl.network.greedy import first_network
from greyxl.solving.effort import Effort

_MOST_TRIED = 40


def serve(exchange: Exchange, pairs: Collection[tuple[int, int]], effort: Effort) -> Flows:
    """Flows that pass the heat balance."""
    flows = _by_maximum_flow(exchange, sorted(pairs), effort)
    if not exchange.carries(flows):
        flows = _within_limits(exchange, pairs, effort)
    if not exchange.carries(flows):
        flows = first_network(exchange, effort, pairs)
    return {pair: heat for pair, heat in flows.items() if heat.sum() > NOISE / 100}


def _by_maximum_flow(exchange: Exchange, pairs: list[tuple[int, int]], effort: Effort) -> Flows:
    """This knows no limits on duties. It adds, one by one, the pairs that meet the most demand."""
    hots, slot = len(exchange.supply), len(pairs)
    net = routing.routing(
        exchange.supply, exchange.demand, pairs, slot + sum(exchange.allowed.shape)
    )
    while routing.unmet(net) > 10 * NOISE and slot < len(net.ends) and not exchange.couples_zones:
        effort.check()
        routing.label_lack(net)
        routing.save(net, 0)
        useful = exchange.allowed & (net.reach[0, :hots, None] < net.reach[1, hots:])
        spare = net.heat[:hots, -1, None] + net.heat[hots : len(net.span)].sum(axis=1)
        options = np.argwhere(useful)[np.argsort(-spare[useful], kind="stable")[:_MOST_TRIED]]
        gains = {}
        for hot, cold in options.tolist():
            routing.link(net, slot, hot, hots + cold)
            gains[hot, hots + cold] = routing.fill(net)
            routing.unlink(net, slot)
            routing.restore(net, 0)
        if not gains:
            break
        routing.link(net, slot, *max(gains, key=gains.__getitem__))
        routing.fill(net)
        slot += 1
    return routing.carried(net)


def _within_limits(exchange: Exchange, pairs: Collection[tuple[int, int]], effort: Effort) -> Flows:
    """A linear program, which sends as little heat as it can through other pairs."""
    usual = np.zeros_like(exchange.allowed)
    usual[tuple(np.array(list(pairs), np.intp).reshape(-1, 2).T)] = True
    reaches = (np.cumsum(exchange.supply, axis=1) > 0)[:, None] & (exchange.demand > 0)
    for usable in (usual, exchange.allowed):
        sources, sinks, intervals = np.nonzero(reaches & usable[..., None])
        lp = Sparse()
        heat = lp.columns(len(sources), cost=~usual[sources, sinks])
        given, taken = (
            lp.rows(side.size, side.ravel(), side.ravel()).reshape(side.shape)
            for side in (exchange.supply, exchange.demand)
        )
        passed_down = lp.columns(given[:, 1:].size).reshape(given[:, 1:].shape)
        lp.put(given[:, :-1], passed_down, 1)
        lp.put(given[:, 1:], passed_down, -1)
        lp.put(given[sources, intervals], heat, 1)
        lp.put(taken[sinks, intervals], heat, 1)
        for (source, sink), (least, most) in exchange.limits.items():
            limit = lp.rows(1, least, np.inf if most is None else most)
            lp.put(limit, heat[(sources == source) & (sinks == sink)], 1)
        if solution := lp.minimise(effort):
            table = np.zeros(reaches.shape)
            table[sources, sinks, intervals] = solution.values[heat].clip(0)
            return {(i, j): table[i, j] for i, j in np.argwhere(table.any(axis=2)).tolist()}
    return {}
