"""The local search: two chains that share their best network after every round."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

import numpy as np

from greyxl.network.board import Pairs
from greyxl.network.chain import Chain, Quest
from greyxl.solving.effort import Effort

_SEED = 2011
_STEPS_PER_ROUND = 24


class Walk:
    """What it finds, and in which order, depends on neither the clock nor the cores in use."""

    def __init__(self, quest: Quest, start: Pairs) -> None:
        self.quest, self.best = quest, start
        self.found = {frozenset(start): start}
        """Every network met, in order."""
        self._chains = [Chain(quest, start, np.random.default_rng([_SEED, n])) for n in range(2)]
        self._rounds = self._fruitful = 0

    def stalled(self, patience: int) -> bool:
        """Whether it has found nothing for as long as it took to find all that it has."""
        return self._rounds >= 2 * self._fruitful + patience

    @property
    def best_so_far(self) -> Pairs:
        """With what a round that was cut short has found."""
        return min(self.best, *(chain.best for chain in self._chains), key=self.quest.score)

    def run(self, effort: Effort, cores: int = 2) -> None:
        """Until the effort ends. It can be taken up again where it stopped."""
        with ThreadPoolExecutor(1) as other_core:
            while effort.remaining:
                first, second = self._chains
                beside = other_core.submit(self._advance, second, effort) if cores > 1 else None
                complete = self._advance(first, effort)
                if (beside.result() if beside else self._advance(second, effort)) and complete:
                    self._end_round()

    @contextmanager
    def in_background(self, effort: Effort) -> Iterator[None]:
        left = Event()
        with ThreadPoolExecutor(1) as other_core:
            running = other_core.submit(self.run, effort.until(left.is_set), 1)
            try:
                yield
            finally:
                left.set()
            running.result()

    def _advance(self, chain: Chain, effort: Effort) -> bool:
        while chain.steps < (self._rounds + 1) * _STEPS_PER_ROUND:
            if not effort.remaining:
                return False
            chain.step()
        return True

    def _end_round(self) -> None:
        known, best = len(self.found), self.best_so_far
        for chain in self._chains:
            for pairs in chain.found:
                self.found.setdefault(frozenset(pairs), pairs)
            chain.found.clear()
            chain.adopt(best)
        self.best = best
        self._rounds += 1
        if len(self.found) > known:
            self._fruitful = self._rounds
