"""The grey process data as arrays, with each uncertain temperature held once."""

from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from greyxl.heat.intervals import Flags, Indices
from greyxl.heat.scenario import Scenario
from greyxl.results.measures import Array
from greyxl.study import Study


@dataclass(frozen=True)
class Ranges:
    """Grey arrays have a low and a high column. Segments run from each stream's hot end down."""

    temperature: Array
    stream: Indices
    hot: Flags
    top: Indices
    """The row of `temperature` at each segment's hot end."""
    bottom: Indices
    by_cp: Flags
    size: Array
    contribution: Array
    overlapping: dict[int, slice]
    """The temperatures of each stream whose ranges overlap, and so constrain one another."""

    @classmethod
    def of(cls, study: Study) -> "Ranges":
        temperatures: list[tuple[float, float]] = []
        rows = []
        overlapping = {}
        for index, stream in enumerate(study.streams):
            start = len(temperatures)
            for segment in stream.segments if stream.hot else stream.segments[::-1]:
                upper, lower = segment.supply, segment.target
                if not stream.hot:
                    upper, lower = lower, upper
                if len(temperatures) == start:
                    temperatures.append((upper.low, upper.high))
                top = len(temperatures) - 1
                if not segment.isothermal:
                    temperatures.append((lower.low, lower.high))
                ends = (top, len(temperatures) - 1)
                shift = study.contribution_of(segment)
                rows.append((index, stream.hot, *ends, segment.by_cp, *segment.size, *shift))
            own = temperatures[start:]
            if any(lower[1] > upper[0] for upper, lower in pairwise(own)):
                overlapping[index] = slice(start, len(temperatures))
                temperatures[start:] = _narrowed(own)
        table = np.array(rows, dtype=float)
        whole = table[:, :5].astype(np.intp).T
        return cls(
            temperature=np.array(temperatures, dtype=float),
            stream=whole[0],
            hot=whole[1] == 1,
            top=whole[2],
            bottom=whole[3],
            by_cp=whole[4] == 1,
            size=table[:, 5:7],
            contribution=table[:, 7:9],
            overlapping=overlapping,
        )

    def scenario(self, top: Array, bottom: Array, size: Array, contribution: Array) -> Scenario:
        duty = np.where(self.by_cp, size * (top - bottom), size)
        return Scenario(self.stream, self.hot, top, bottom, duty, contribution)


def _narrowed(temperatures: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Keep only the values at which the temperatures can fall in order."""
    lows = list(accumulate((low for low, _ in reversed(temperatures)), max))[::-1]
    return list(zip(lows, accumulate((high for _, high in temperatures), min), strict=True))
