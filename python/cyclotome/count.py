"""Named sequences, exactly or mod any number, in time nearly linear in the size of the result.

A sequence gives its n terms for k = 0 to n - 1, and a triangle its row n for k = 0 to n.
"""

from typing import Any

from . import _native
from ._arguments import Index
from ._formulas import Exact


def _count(name: str, n: Index, mod: Index | None) -> list[Any]:
    return _native.count(name, n, mod)


def partitions(n: Index, mod: Index | None = None) -> list[int]:
    """The ways to write k as a sum of positive parts.

    >>> partitions(8)
    [1, 1, 2, 3, 5, 7, 11, 15]
    """
    return _count("partitions", n, mod)


def distinct_partitions(n: Index, mod: Index | None = None) -> list[int]:
    """The partitions of k whose parts all differ.

    >>> distinct_partitions(8)
    [1, 1, 1, 2, 2, 3, 4, 5]
    """
    return _count("distinct-partitions", n, mod)


def catalan(n: Index, mod: Index | None = None) -> list[int]:
    """The ways to balance k pairs of brackets.

    >>> catalan(6)
    [1, 1, 2, 5, 14, 42]
    """
    return _count("catalan", n, mod)


def bell(n: Index, mod: Index | None = None) -> list[int]:
    """The partitions of a set of k things.

    >>> bell(6)
    [1, 1, 2, 5, 15, 52]
    """
    return _count("bell", n, mod)


def euler(n: Index, mod: Index | None = None) -> list[int]:
    """The zigzag permutations of k things.

    >>> euler(7)
    [1, 1, 1, 2, 5, 16, 61]
    """
    return _count("euler", n, mod)


def tau(n: Index, mod: Index | None = None) -> list[int]:
    """Ramanujan's τ(1) to τ(n).

    >>> tau(4)
    [1, -24, 252, -1472]
    """
    return _count("tau", n, mod)


def bernoulli(n: Index, mod: Index | None = None) -> list[Exact]:
    """The Bernoulli numbers. A modulus must have no prime factor up to n.

    >>> bernoulli(3)
    [Fraction(1, 1), Fraction(-1, 2), Fraction(1, 6)]
    """
    return _count("bernoulli", n, mod)


def binomial(n: Index, mod: Index | None = None) -> list[int]:
    """Row n: the subsets of k things.

    >>> binomial(4)
    [1, 4, 6, 4, 1]
    """
    return _count("binomial", n, mod)


def stirling1(n: Index, mod: Index | None = None) -> list[int]:
    """Row n: the permutations with k cycles.

    >>> stirling1(4)
    [0, 6, 11, 6, 1]
    """
    return _count("stirling1", n, mod)


def stirling2(n: Index, mod: Index | None = None) -> list[int]:
    """Row n: the partitions of a set into k blocks.

    >>> stirling2(4)
    [0, 1, 7, 6, 1]
    """
    return _count("stirling2", n, mod)


def eulerian(n: Index, mod: Index | None = None) -> list[int]:
    """Row n: the permutations with k ascents.

    >>> eulerian(4)
    [1, 11, 11, 1, 0]
    """
    return _count("eulerian", n, mod)
