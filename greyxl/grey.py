"""The grey number and the grey yes/no decision."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

_NUMBER = r"([+-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:e[+-]?[0-9]{1,3})?)"
_EXACT = re.compile(rf"{_NUMBER}\.?")
_RANGES = (
    re.compile(rf"\[\s*{_NUMBER}\s*[,;]\s*{_NUMBER}\s*\]"),
    re.compile(rf"{_NUMBER}\s*(?:\.\.(?!\.)|…|to)\s*{_NUMBER}"),
)
_TOLERANCE = re.compile(rf"{_NUMBER}\s*(?:±|\+/-)\s*{_NUMBER}\s*(%?)")


@dataclass(frozen=True, slots=True, repr=False)
class Grey:
    """A value known only to lie between `low` and `high`.

    Arithmetic gives the least and greatest possible result, taking the operands as independent.

    >>> Grey(1, 2) * Grey.parse("10 ± 1")
    Grey(9, 22)
    """

    low: float
    high: float

    def __post_init__(self) -> None:
        if not (math.isfinite(self.low) and math.isfinite(self.high)):
            raise ValueError("the ends of a range must be finite")
        if self.low > self.high:
            raise ValueError(f"the low end {self.low:g} is above the high end {self.high:g}")

    @classmethod
    def exact(cls, value: float) -> Grey:
        """A range of no width."""
        return cls(value, value)

    @classmethod
    def spanning(cls, *values: float) -> Grey:
        """The narrowest range that holds all the values."""
        return cls(min(values), max(values))

    @classmethod
    def parse(cls, text: str) -> Grey:
        """Read `400`, `[388, 412]`, `388..412`, `388 to 412`, `400 ± 12` or `400 +/- 3%`."""
        plain = text.strip().lower().replace("−", "-")
        if found := _EXACT.fullmatch(plain):
            return cls.exact(float(found[1]))
        for pattern in _RANGES:
            if found := pattern.fullmatch(plain):
                return cls(float(found[1]), float(found[2]))
        if found := _TOLERANCE.fullmatch(plain):
            # Decimals make 0.3 ± 0.1 the very same range as [0.2, 0.4].
            middle, spread = Decimal(found[1]), Decimal(found[2])
            if found[3]:
                spread *= abs(middle) / 100
            return cls(float(middle - spread), float(middle + spread))
        raise ValueError(f'"{text}" is not a number or a range')

    @property
    def width(self) -> float:
        return self.high - self.low

    @property
    def is_exact(self) -> bool:
        return self.low == self.high

    @property
    def is_integer(self) -> bool:
        """Whether this is a grey integer: both ends are whole numbers."""
        return self.low % 1 == 0 and self.high % 1 == 0

    def whiten(self, weight: float = 0.5) -> float:
        """One value from the range: the low end at weight 0, the high end at 1."""
        if not 0 <= weight <= 1:
            raise ValueError("the whitening weight must be between 0 and 1")
        return self.high if weight == 1 else self.low + weight * self.width

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high

    def __iter__(self) -> Iterator[float]:
        return iter((self.low, self.high))

    def __neg__(self) -> Grey:
        return Grey(-self.high, -self.low)

    def __add__(self, other: Grey | float) -> Grey:
        other = _grey(other)
        return Grey(self.low + other.low, self.high + other.high)

    def __sub__(self, other: Grey | float) -> Grey:
        return self + -other

    def __rsub__(self, other: float) -> Grey:
        return -self + other

    def __mul__(self, other: Grey | float) -> Grey:
        return Grey.spanning(*(a * b for a in self for b in _grey(other)))

    def __truediv__(self, other: Grey | float) -> Grey:
        divisor = _grey(other)
        if 0 in divisor:
            raise ZeroDivisionError(f"cannot divide by {divisor}, which holds zero")
        return Grey.spanning(*(a / b for a in self for b in divisor))

    def __rtruediv__(self, other: float) -> Grey:
        return _grey(other) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def __repr__(self) -> str:
        return f"Grey({self.low:.12g}, {self.high:.12g})"

    def __str__(self) -> str:
        return f"{self.low:.12g}" if self.is_exact else f"[{self.low:.12g}, {self.high:.12g}]"


def _grey(value: Grey | float) -> Grey:
    return value if isinstance(value, Grey) else Grey.exact(value)


@dataclass(frozen=True, slots=True)
class GreyDecision:
    """A yes/no answer in each of two scenarios."""

    first: bool
    second: bool

    @property
    def certain(self) -> bool:
        return self.first and self.second

    @property
    def conditional(self) -> bool:
        return self.first != self.second

    def __str__(self) -> str:
        return "certain" if self.certain else "conditional" if self.conditional else "never"
