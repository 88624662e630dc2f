"""Heat integration straight from its definitions. It shares no code with greyxl."""

from collections import defaultdict, namedtuple
from itertools import pairwise

import numpy as np
from scipy.optimize import linprog

Piece = namedtuple("Piece", "name hot top bottom duty")
"""An exact segment, at shifted temperatures."""


def piece(row, dt_min):
    supply, target = row["t_supply"], row["t_target"]
    target = supply if target is None else target
    hot = row["kind"] == "hot" if row.get("kind") else supply > target
    own = row.get("dt_contribution")
    shift = (dt_min / 2 if own is None else own) * (-1 if hot else 1)
    duty = row["cp"] * abs(supply - target) if row.get("cp") is not None else row.get("duty", 1)
    top, bottom = (round(t + shift, 9) for t in (max(supply, target), min(supply, target)))
    return Piece(row["name"], hot, top, bottom, duty)


def corner(rows, rich):
    """The heat-rich or heat-poor corner of rows whose only ranges are in CP."""
    return [
        {**row, "cp": row["cp"][(row["kind"] == "hot") == rich]}
        if isinstance(row.get("cp"), tuple)
        else row
        for row in rows
    ]


def heat_above(part, level, inclusive):
    if part.top == part.bottom:
        return part.duty * (part.top > level or (inclusive and part.top == level))
    return part.duty * min(1, max(0, (part.top - level) / (part.top - part.bottom)))


def targets(rows, dt_min):
    """Hot utility, cold utility and recovery."""
    parts = [piece(row, dt_min) for row in rows]
    hot_utility = max(
        sum(heat_above(part, level, inclusive) * (-1 if part.hot else 1) for part in parts)
        for level in {t for part in parts for t in (part.top, part.bottom)}
        for inclusive in (False, True)
    )
    hot, cold = (sum(part.duty for part in parts if part.hot == side) for side in (True, False))
    return hot_utility, hot_utility + hot - cold, cold - hot_utility


def least_cost(rows, utilities, rules, dt_min, duties=None, only=None, loads=None):
    """A transportation problem from every interval to every colder one; None if infeasible.

    `duties` fixes the duty of every pair, `only` names the pairs allowed, and `loads` fixes what
    each utility exchanges.
    """
    parts = [piece(row, dt_min) for row in [*rows, *utilities]]
    levels = sorted({t for part in parts for t in (part.top, part.bottom)}, reverse=True)
    cuts = [(level, inclusive) for level in levels for inclusive in (False, True)]
    heat = defaultdict(float)
    for part in parts:
        for k, (upper, lower) in enumerate(pairwise(cuts)):
            if content := heat_above(part, *lower) - heat_above(part, *upper):
                heat[part.name, part.hot, k] += content
    bought = {row["name"]: index for index, row in enumerate(utilities)}
    only = duties if only is None else only
    arcs = [
        (source, sink)
        for source in heat
        for sink in heat
        if source[1] and not sink[1] and source[2] <= sink[2]
        if not (source[0] in bought and sink[0] in bought)
        if only is None or (source[0], sink[0]) in only
    ]

    def over(wanted):
        return np.array([0.0] * len(bought) + [wanted(*arc) for arc in arcs])

    def between(hot, cold):
        return over(lambda source, sink: (source[0], sink[0]) == (hot, cold))

    equal, at_most = [], []
    for node, content in heat.items():
        row = over(lambda *arc, node=node: node in arc)
        if node[0] in bought:
            row[bought[node[0]]] = -content
            (equal if utilities[bought[node[0]]]["price"] < 0 else at_most).append((row, 0))
        else:
            equal.append((row, content))
    for rule in rules:
        row = between(rule["Hot"], rule["Cold"])
        most = 0 if rule["Rule"] == "forbidden" else rule["Maximum duty"]
        at_most += [(-row, -(rule["Minimum duty"] or 0))] + [(row, most)] * (most is not None)
    fixed = [(between(*pair), duty) for pair, duty in (duties or {}).items()]
    for name, load in (loads or {}).items():
        fixed.append((over(lambda source, sink, name=name: name in (source[0], sink[0])), load))
    for row, value in fixed:
        at_most += [(row, value + 1e-6), (-row, 1e-6 - value)]
    solved = linprog(
        [row["price"] for row in utilities] + [0] * len(arcs),
        *zip(*at_most, strict=True),
        *zip(*equal, strict=True),
        bounds=[(0, row.get("capacity")) for row in utilities] + [(0, None)] * len(arcs),
    )
    assert solved.status in (0, 2), solved.message
    return solved.fun if solved.status == 0 else None
