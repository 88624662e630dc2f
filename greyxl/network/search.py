"""Improve networks with the solver: first fewer matches, then more of them shared."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import pyomo.environ as pyo

from greyxl.network.exchange import Exchange, Flows, Unit
from greyxl.network.model import Candidates, add_matches, read_flows, set_start
from greyxl.solving.effort import Effort, Family, OutOfTimeError
from greyxl.solving.program import Program

# A larger model would use its time in being built, and the solver would overrun the limit.
_FLOWS_PER_SECOND = 4_000
_MOST_FLOWS = 400_000


@dataclass
class Search:
    """The best network known for an exchange, and how few units any network could have."""

    candidates: Candidates
    flows: Flows
    lower_bound: int

    @classmethod
    def starting_from(cls, exchange: Exchange, flows: Flows) -> "Search":
        candidates = Candidates(exchange)
        return cls(candidates, flows, candidates.lower_bound)

    @property
    def exchange(self) -> Exchange:
        return self.candidates.exchange

    @property
    def units(self) -> dict[Unit, float]:
        return self.exchange.units(self.flows)

    def offer(self, flows: Flows) -> bool:
        """Keep a network if it is smaller, and really carries the heat. Says whether it was."""
        better = len(self.exchange.units(flows)) < len(self.units) and self.exchange.carries(flows)
        if better:
            self.flows = flows
        return better


def reduce_matches(search: Search, effort: Effort) -> None:
    if len(search.units) <= search.lower_bound or not _affordable([search], effort):
        return
    with suppress(OutOfTimeError):
        model = pyo.ConcreteModel()
        add_matches(model, search.candidates, effort)
        set_start(model, search.exchange, search.flows)
        program = Program(model, Family.MATCHES, effort)
        count = program.linear(sum(model.match.values()))
        answer = program.minimise(count, effort, start=program.current())
        if answer.values is not None:
            program.load(answer.values)
            search.offer(read_flows(model, search.exchange))
        # A bound above a network in hand shows that the solver went wrong.
        if math.isfinite(answer.bound) and _whole(answer.bound) <= len(search.units):
            search.lower_bound = max(search.lower_bound, _whole(answer.bound))


def share_matches(searches: Sequence[Search], effort: Effort) -> bool:
    """Keep each network's size, and use the fewest pairs in all. Says whether that is proven."""
    union = {unit for search in searches for unit in search.units}
    if len(union) == max(len(search.units) for search in searches):
        return True
    if not _affordable(searches, effort):
        return False
    try:
        model = pyo.ConcreteModel()
        model.scenario = pyo.Block(range(len(searches)))
        model.used = pyo.Var(pyo.Any, domain=pyo.Binary, dense=False)
        model.sharing = pyo.ConstraintList()
        blocks = list(zip(model.scenario.values(), searches, strict=True))
        for block, search in blocks:
            add_matches(block, search.candidates, effort)
            set_start(block, search.exchange, search.flows)
            model.sharing.add((search.lower_bound, sum(block.match.values()), len(search.units)))
            for unit, match in block.match.items():
                model.used[unit].set_value(int(unit in union))
                model.sharing.add(match <= model.used[unit])
        program = Program(model, Family.MATCHES, effort)
    except OutOfTimeError:
        return False
    answer = program.minimise(
        program.linear(sum(model.used.values())), effort, start=program.current()
    )
    if answer.values is not None:
        program.load(answer.values)
        found = [(search, read_flows(block, search.exchange)) for block, search in blocks]
        shared = {unit for search, flows in found for unit in search.exchange.units(flows)}
        if len(shared) < len(union) and all(s.exchange.carries(flows) for s, flows in found):
            union = shared
            for search, flows in found:
                search.flows = flows
    return math.isfinite(answer.bound) and _whole(answer.bound) == len(union)


def _whole(bound: float) -> int:
    return math.ceil(bound - 1e-4)


def _affordable(searches: Sequence[Search], effort: Effort) -> bool:
    size = sum(search.candidates.size for search in searches)
    return size <= min(_MOST_FLOWS, _FLOWS_PER_SECOND * effort.remaining)
