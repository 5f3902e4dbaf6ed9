"""Triangular fuzzy numbers, their ranking, and the two rules for their maximum."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cached_property, total_ordering
from typing import TypeVar

from fdafsp_cli.errors import InputError

Exact = TypeVar("Exact", int, Decimal)

_EXACT_IN_A_FLOAT = 10**15


class MaxRule(StrEnum):
    """How the later of two fuzzy times is taken."""

    RANK = "rank"  # the operand that ranks higher (Lei)
    COMPONENTWISE = "componentwise"  # the max of each component (Sakawa)

    @classmethod
    def parse(cls, name: str) -> "MaxRule":
        try:
            return cls(name)
        except ValueError:
            raise InputError(f"found the max rule {name!r}; expected rank or componentwise") from None


def rank_key(triple: Sequence[Exact]) -> tuple[Exact, Exact, Exact]:
    """Ranks by score (four times the expected value Z1), then by the likely value, then by the spread."""
    low, likely, high = triple
    return low + 2 * likely + high, likely, high - low


def fuzzy_max(triples: Iterable[Sequence[int]], rule: MaxRule) -> Sequence[int]:
    if rule is MaxRule.RANK:
        return max(triples, key=rank_key)
    return [max(component) for component in zip(*triples, strict=True)]


def plain_number(value: Decimal | float) -> float:
    """An int where the value is whole, so that 17 never prints as 17.0."""
    return int(value) if value == int(value) else float(value)


def format_number(value: float) -> str:
    """The shortest spelling that reads back as the same number, without an exponent."""
    return f"{Decimal(str(plain_number(value))):f}"


@total_ordering
@dataclass(frozen=True)
class Fuzzy:
    """A triangular number in the user's units. Sums and ranking are decimal, so 0.1 + 0.2 is 0.3."""

    low: float
    likely: float
    high: float

    @classmethod
    def from_ticks(cls, ticks: Iterable[int], scale: int) -> "Fuzzy":
        """Where floats cannot hold every digit, the expected value is still rounded only once."""
        whole = [int(tick) for tick in ticks]
        fuzzy = cls(*(plain_number(Decimal(tick) / scale) for tick in whole))
        if max(map(abs, whole)) >= _EXACT_IN_A_FLOAT:
            vars(fuzzy)["expected"] = plain_number(Decimal(rank_key(whole)[0]) / (4 * scale))
        return fuzzy

    @cached_property
    def expected(self) -> float:
        """Z1 = (low + 2 likely + high) / 4."""
        return plain_number(rank_key(self._exact())[0] / 4)

    def _exact(self) -> list[Decimal]:
        return [Decimal(str(value)) for value in self]

    def __iter__(self) -> Iterator[float]:
        return iter((self.low, self.likely, self.high))

    def __add__(self, other: "Fuzzy") -> "Fuzzy":
        return Fuzzy(*(plain_number(a + b) for a, b in zip(self._exact(), other._exact(), strict=True)))

    def __lt__(self, other: "Fuzzy") -> bool:
        return rank_key(self._exact()) < rank_key(other._exact())

    def __str__(self) -> str:
        return f"({', '.join(map(format_number, self))})"
