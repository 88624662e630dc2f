"""Random grey programs, and their crisp scenarios solved with SciPy or by brute force.

A program is a list of rows: coefficients, sense, right side, priority and weight. The first is
the objective, and every number is a pair of ends. The solving shares no code with greyxl.
"""

import itertools
import math
from collections import namedtuple

import numpy as np
from scipy.optimize import linprog

Row = namedtuple("Row", "terms sense right priority weight", defaults=(None, None, None))


WORKED = """Name   | x1       | x2         | Sense | Right side
            Profit | [50, 60] | [-90, -70] | max
            A      | [4, 6]   | 1          | <=    | 150
            B      | 6        | [5, 7]     | <=    | 280
            C      | 1        | [3, 4]     | <=    | 90
            D      | [1, 2]   | -10        | <=    | -1"""


def table(text):
    """Cells from lines of text with bars between."""
    return [[cell.strip() or None for cell in line.split("|")] for line in text.splitlines()]


def as_grid(rows, types=()):
    def cell(pair):
        return None if pair is None else pair[0] if pair[0] == pair[1] else str(list(pair))

    names = [f"x{j}" for j in range(len(rows[0].terms))]
    return [
        ["Name", *names, "Sense", "Right side", "Priority", "Weight"],
        ["Type", *types],
        *(
            [f"r{i}", *map(cell, row.terms), row.sense, cell(row.right), row.priority, row.weight]
            for i, row in enumerate(rows)
        ),
    ]


def random_program(rng, variables=3, senses=("<=", "<=", ">="), goals=(), grey=0.5, box=None):
    """`box` bounds the sum of the variables."""

    def number(least, most):
        low = rng.randint(least, most)
        return low, low + (rng.choice([0.5, 1, 2]) if rng.random() < grey else 0)

    def row(sense, *more):
        right = number(8, 24) if sense == "<=" and not more else number(2, 12)
        return Row([number(-1, 5) for _ in range(variables)], sense, right, *more)

    objective = Row([number(-4, 6) for _ in range(variables)], rng.choice(["max", "min"]))
    rows = [objective, *map(row, senses)]
    rows += [row(sense, priority, rng.choice([1, 2, 0.3])) for sense, priority in goals]
    return rows + ([Row([(1, 1)] * variables, "<=", (box, box))] if box else [])


def fixed(rows, pick):
    return [
        row._replace(terms=[pick(a) for a in row.terms], right=row.right and pick(row.right))
        for row in rows
    ]


def sample(rows, rng):
    return fixed(rows, lambda pair: rng.choice([*pair, rng.uniform(*pair)]))


def corners(rows):
    """Every scenario that has each number at one of its ends."""
    pairs = [pair for row in rows for pair in (*row.terms, row.right) if pair]
    for ends in itertools.product(*(sorted(set(pair)) for pair in pairs)):
        chosen = iter(ends)
        yield fixed(rows, lambda pair, chosen=chosen: next(chosen))


def priorities(rows):
    return sorted({row.priority for row in rows if row.priority})


def miss(row, x):
    over = np.dot(row.terms, x) - row.right
    return {"<=": max(over, 0), ">=": max(-over, 0), "=": abs(over)}[row.sense]


def _cost(rows):
    return np.array(rows[0].terms) * (-1 if rows[0].sense == "max" else 1)


def linear_optimum(rows):
    """Each priority's weighted miss and then the cost, to be minimised. Infeasible is infinite."""
    count, others = len(rows[0].terms), rows[1:]
    under, over = np.eye(len(others)), -np.eye(len(others))
    equations = np.hstack([[row.terms for row in others], under, over])
    sides = [(row, "<=") for row in others] + [(row, ">=") for row in others]
    bounds = [(0, None)] * count
    bounds += [(0, None if row.priority or row.sense == free else 0) for row, free in sides]
    aims = [
        [0] * count
        + [row.weight if row.priority == p and row.sense != free else 0 for row, free in sides]
        for p in priorities(rows)
    ]
    aims.append([*_cost(rows), *[0] * len(sides)])
    reached = []
    for n, aim in enumerate(aims):
        held = (aims[:n], np.add(reached, 1e-10)) if n else (None, None)
        rights = [row.right for row in others]
        found = linprog(aim, *held, equations, rights, bounds, options={"presolve": False})
        if found.status == 2:
            return [math.inf] * len(aims)
        reached.append({0: found.fun, 3: -math.inf}[found.status])
    return reached


def integer_optimum(rows, most):
    """The same by trying every point, where `most` is each variable's greatest value."""
    constraints = [row for row in rows[1:] if not row.priority]
    return min(
        (
            [
                *(
                    round(sum(g.weight * miss(g, x) for g in rows if g.priority == p), 9)
                    for p in priorities(rows)
                ),
                float(_cost(rows) @ x),
            ]
            for x in itertools.product(*(range(top + 1) for top in most))
            if all(miss(row, x) < 1e-9 for row in constraints)
        ),
        default=[math.inf] * (len(priorities(rows)) + 1),
    )
