"""The form in which every solver gets a model, and the form in which it answers."""

import math
from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]

RELATIVE_GAP = 1e-7
INTEGER_TOLERANCE = 1e-7
_FEASIBILITY_TOLERANCE = 1e-6


class Status(Enum):
    OPTIMAL = "optimal"
    FEASIBLE = "stopped with a solution that is not proven optimal"
    TIMED_OUT = "out of time before any solution"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    FAILED = "stopped on numerical trouble"


@dataclass(frozen=True)
class Answer:
    status: Status
    values: Vector | None = None
    bound: float = -math.inf
    """No solution has a lower objective than this."""


@dataclass(frozen=True)
class Matrix:
    """Minimise cost·x, with row_lower ≤ A x ≤ row_upper. A is given entry by entry, row by row."""

    cost: Vector
    lower: Vector
    upper: Vector
    integer: NDArray[np.bool_]
    rows: NDArray[np.int32]
    columns: NDArray[np.int32]
    coefficients: Vector
    row_lower: Vector
    row_upper: Vector

    @property
    def row_starts(self) -> NDArray[np.int32]:
        return np.searchsorted(self.rows, np.arange(len(self.row_lower) + 1)).astype(np.int32)

    def admits(self, values: Vector) -> bool:
        """Whether a point meets every constraint, whatever the solver said of it."""
        terms = self.coefficients * values[self.columns]
        activity = np.bincount(self.rows, terms, len(self.row_lower))
        size = np.bincount(self.rows, np.abs(terms), len(self.row_lower))
        broken_rows = np.maximum(self.row_lower - activity, activity - self.row_upper) / (1 + size)
        broken_bounds = np.maximum(self.lower - values, values - self.upper) / (1 + np.abs(values))
        fractions = np.abs(values - np.round(values))[self.integer]
        worst = np.concatenate([broken_rows, broken_bounds, fractions]).max(initial=0)
        return bool(worst <= _FEASIBILITY_TOLERANCE)
