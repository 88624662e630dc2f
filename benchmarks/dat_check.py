"""Check a network against its .dat file, with SciPy and none of greyxl's code."""

from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import dok_array

from benchmarks.dat_files import dat_rows


def utility_cost_of(path: Path, duties: Mapping[tuple[str, str], float]) -> float | None:
    """The cost if pairs with these duties can bring every stream to its target, or else None."""
    approach, streams, utilities = dat_rows(path)
    spans, heat, cost = {}, {}, 0.0
    for name, *numbers in streams + utilities:
        supply, target, size = map(float, numbers)
        shift = 0 if name[0] == "H" else float(approach)
        if name[1] == "U":
            heat[name] = sum(duty for pair, duty in duties.items() if name in pair)
            cost += size * heat[name]
            target = supply
        else:
            heat[name] = size * abs(supply - target)
        spans[name] = sorted(round(t + shift, 9) for t in (supply, target))
    levels = sorted({t for span in spans.values() for t in span}, reverse=True)
    cells = list(pairwise(np.repeat(levels, 2)))  # Each level is a cell too, for the utilities.

    def share(name: str, top: float, bottom: float) -> float:
        low, high = spans[name]
        if low == high:
            return float(top == bottom == low)
        return max(0, min(top, high) - max(bottom, low)) / (high - low)

    scale = sum(heat.values()) / 1000
    rows = {key: n for n, key in enumerate((name, k) for name in heat for k in range(len(cells)))}
    totals = [heat[name] * share(name, *cells[k]) / scale for name, k in rows]
    columns = [
        {rows[name, k]: 1, rows[name, k + 1]: -1}
        for name, k in rows
        if name[0] == "H" and k + 1 < len(cells)
    ]
    for (hot, cold), duty in duties.items():
        columns += [{rows[hot, k]: 1, rows[cold, k]: 1, len(totals): 1} for k in range(len(cells))]
        totals.append(duty / scale)
    matrix = dok_array((len(totals), len(columns)))
    for column, entries in enumerate(columns):
        for row, value in entries.items():
            matrix[row, column] = value
    solved = linprog(np.zeros(len(columns)), A_eq=matrix.tocsr(), b_eq=totals)
    return cost if solved.status == 0 else None
