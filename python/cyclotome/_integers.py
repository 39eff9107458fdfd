"""Arithmetic on `int`, with Python's conventions. M(n), the cost of a product, is O(n log n)."""

import re
import sys
from collections.abc import Iterable
from functools import reduce
from operator import index
from typing import cast

from . import _native
from ._arguments import Integer, size
from ._formulas import calc

# Below either, Python's own product is done before the operands could be converted.
_SHORT_BITS = 400
_SHORT_WORK = 1500**2

_PREFIX = re.compile(r"([+-]?)0([bBoOxX])_?(?=\w)")
_BASES = {"b": 2, "o": 8, "x": 16}


def mul(a: Integer, b: Integer) -> int:
    """`a * b`. The same object twice is squared, which is faster.

    >>> mul(10**30 + 1, -3)
    -3000000000000000000000000000003
    """
    a, b = index(a), index(b)
    m, n = a.bit_length(), b.bit_length()
    if m < _SHORT_BITS or n < _SHORT_BITS or m * n < _SHORT_WORK:
        return a * b
    return _native.mul(a, b)


def prod(factors: Iterable[Integer]) -> int:
    """`math.prod`, by a balanced tree. O(M(n) log n).

    >>> prod(range(1, 10, 2))
    945
    """
    integers = list(map(index, factors))
    _native.require_memory("the factors", 64 * len(integers) + sum(map(int.bit_length, integers)) // 8)
    return _native.product(integers)


def divmod(a: Integer, b: Integer) -> tuple[int, int]:
    """`(a // b, a % b)`. O(M(n)).

    >>> divmod(-7, 2)
    (-4, 1)
    """
    return _native.divmod(index(a), index(b))


def isqrt(a: Integer) -> int:
    """`math.isqrt`. O(M(n)).

    >>> isqrt(2 * 10**20)
    14142135623
    """
    return iroot(a, 2)


def iroot(a: Integer, degree: Integer) -> int:
    """The root of this degree, rounded towards zero. O(M(n)).

    >>> iroot(-30, 3)
    -3
    """
    return _native.root(index(a), size("the degree", _with_its_parity(index(degree))))


def gcd(*integers: Integer) -> int:
    """`math.gcd`. O(M(n) log n).

    >>> gcd(12, -18)
    6
    """
    return reduce(_native.gcd, map(index, integers), 0)


def pow(a: Integer, e: Integer, mod: Integer | None = None) -> int:
    """Python's `pow`, but a negative exponent needs a modulus. Its time depends on the data: it is not for secrets.

    >>> pow(-3, 5), pow(3, -1, 7), pow(2, 10, -7)
    (-243, 5, -5)
    """
    a, e = index(a), index(e)
    if mod is not None:
        mod = index(mod)
        residue = _native.pow_mod(a, e, abs(mod))
        return residue + mod if mod < 0 < residue else residue
    if a == 0 and e < 0:
        raise ZeroDivisionError("0 cannot be raised to a negative power")
    return _native.pow(a, size("without a modulus, the exponent", _with_its_parity(e) if -1 <= a <= 1 else e))


def _with_its_parity(n: int) -> int:
    """A size in place of n, for where it no longer matters how large n is."""
    return min(n, sys.maxsize // 4 * 2 + n % 2)


def factorial(n: Integer, mod: Integer | None = None) -> int:
    """`math.factorial`, or its residue, for which it is never built. O(M(n log n)), or O(M(√n)).

    >>> factorial(20), factorial(10**9 + 6, mod=10**9 + 7)
    (2432902008176640000, 1000000006)
    """
    return _native.factorial(size("n", n)) if mod is None else cast(int, calc("n!", mod, let={"n": index(n)}))


def binomial(n: Integer, k: Integer, mod: Integer | None = None) -> int:
    """`math.comb`, for integers of either sign; or its residue, for which it is never built.

    >>> binomial(10, 3), binomial(-2, 3), binomial(10**18, 2, mod=1000)
    (120, -4, 0)
    """
    return cast(int, calc("binomial(n, k)", mod, let={"n": index(n), "k": index(k)}))


def fibonacci(n: Integer, mod: Integer | None = None) -> int:
    """The Fibonacci number F(n), with F(0) = 0; or its residue, in O(log n) products.

    >>> fibonacci(10), fibonacci(10**18, mod=10**9 + 7)
    (55, 209783453)
    """
    return cast(int, calc("fib(n)", mod, let={"n": index(n)}))


def to_string(n: Integer, base: Integer = 10) -> str:
    """The digits in a base from 2 to 36, with no prefix and no limit on their number. O(M(n) log n).

    >>> to_string(-255, 16)
    '-ff'
    """
    return _native.to_string(index(n), _base(base))


def parse(text: str | bytes, base: Integer = 10) -> int:
    """`int(text, base)` for ASCII digits, with no limit on their number. O(M(n) log n).

    >>> parse(" -1_000\\n"), parse("ff", 16), parse("0b101", 0)
    (-1000, 255, 5)
    """
    if isinstance(text, bytes | bytearray):
        text = text.decode("ascii")
    if not isinstance(text, str):
        raise TypeError(f"the text must be str or bytes, not {type(text).__name__}")
    text, base = text.strip(), index(base)
    if (prefix := _PREFIX.match(text)) and base in (0, named := _BASES[prefix[2].lower()]):
        text, base = prefix[1] + text[prefix.end() :], named
    elif base == 0 and re.match("[+-]?0[0_]*[1-9]", text):
        raise ValueError("with base 0, a decimal number has no leading zeros")
    return _native.parse(text, _base(base or 10))


def _base(base: Integer) -> int:
    if not 2 <= index(base) <= 36:
        raise ValueError("the base must be from 2 to 36")
    return index(base)
