"""Formulas as text, in the language of the command."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from ._arguments import Index
from ._native import Formula, require_memory, size
from ._operands import ArrayLike
from ._results import nested

Exact: TypeAlias = int | Fraction
Definitions: TypeAlias = Mapping[str, ArrayLike]


class Polynomial(dict[tuple[int, ...], Exact]):
    """The terms that are not zero, by their exponents: one for each of `variables`, which are in alphabetical order."""

    variables: tuple[str, ...] = ()

    def __missing__(self, exponents: tuple[int, ...]) -> int:
        if not isinstance(exponents, tuple) or len(exponents) != len(self.variables):
            raise KeyError(f"a term is named by a tuple of exponents for {self.variables}")
        return 0


def series(
    formula: str,
    terms: Index = 10,
    mod: Index | None = None,
    *,
    egf: bool = False,
    let: Definitions | None = None,
    offset: Index | None = None,
) -> list[Exact]:
    """The first coefficients of a power series, or terms of a sequence: all `int`, or else all `Fraction`.

    Args:
        formula: A formula, equations whose first unknown is wanted, a sequence such as `a(n) = …`, or a line from the OEIS.
        egf: Give n! times the coefficient of x^n.
        let: Values for names: formulas, which may use each other, numbers, lists of coefficients, `Poly` or `Series`.
            One of those two that has a modulus gives it to the call. A list is also a function, as in `a(k)`.
        offset: The index at which a sequence starts, if not at the first that it gives a value, or else at 0.

    >>> series("exp(exp(x) - 1)", 8, egf=True)
    [1, 1, 2, 5, 15, 52, 203, 877]
    >>> series("sqrt(f)", 3, let={"f": [1, 1]})
    [Fraction(1, 1), Fraction(1, 2), Fraction(-1, 8)]
    >>> series("a(n) = n*a(n-1) + (-1)^n, a(0) = 1", 5, offset=2)
    [1, 2, 9, 44, 265]
    """
    return Formula(formula, mod, let, egf).series(size("terms", terms), offset)


def coefficient(
    formula: str, n: Index, mod: Index | None = None, *, egf: bool = False, let: Definitions | None = None
) -> Exact:
    """Term n of `series`. For a rational function it takes O(log n) products; with a `recurrence`, about √n mod a prime.

    >>> coefficient("x/(1 - x - x^2)", 10**18, mod=10**9 + 7)
    209783453
    """
    return Formula(formula, mod, let, egf).coefficient(n)


def laurent_series(
    formula: str,
    terms: Index = 10,
    mod: Index | None = None,
    *,
    let: Definitions | None = None,
    offset: Index | None = None,
) -> dict[int, Exact]:
    """`series` by exponent, starting from the pole if there is one; or the terms of a sequence by index.

    >>> laurent_series("1/(x - x^2)", 3)
    {-1: 1, 0: 1, 1: 1}
    """
    first, coefficients = Formula(formula, mod, let, False).laurent_series(size("terms", terms), offset)
    return dict(enumerate(coefficients, first))


def triangle(
    formula: str,
    rows: Index = 10,
    mod: Index | None = None,
    *,
    egf: bool = False,
    let: Definitions | None = None,
    start: Index = 0,
    variable: str | None = None,
) -> list[list[Exact]]:
    """The coefficients of a series in one variable, each a polynomial in the other. The rows must be proved to end.

    Args:
        start: The number of the first row that is given.
        variable: The one whose powers number the rows. By default it is x, unless only the other makes a triangle.

    >>> triangle("exp(y*(exp(x) - 1))", 4, egf=True)
    [[1], [0, 1], [0, 1, 1], [0, 1, 3, 1]]
    >>> triangle("1/(1 - 2*x*t + t^2)", 1, start=3, variable="t")
    [[0, -4, 0, 8]]
    """
    first = size("start", start)
    return Formula(formula, mod, let, egf).triangle(variable, first, size("rows", first + size("rows", rows)))


def series_grid(
    formula: str,
    terms: Mapping[str, Index],
    mod: Index | None = None,
    *,
    egf: bool = False,
    let: Definitions | None = None,
) -> list[Any]:
    """The coefficients of a series in several variables, as nested lists with so many terms of each.

    >>> series_grid("1/(1 - x - y - x*y)", {"x": 3, "y": 4})
    [[1, 1, 1, 1], [1, 3, 5, 7], [1, 5, 13, 25]]
    """
    lengths = {name: size("terms", length) for name, length in terms.items()}
    grid: list[Any] = nested([*lengths.values()], Formula(formula, mod, let, egf).grid([*lengths.items()]))
    return grid


def expand(formula: str, mod: Index | None = None, *, let: Definitions | None = None) -> Polynomial:
    """A polynomial in any number of variables, multiplied out. Its cost follows its terms, not its degrees.

    A single term may be a divisor, and the exponents are then negative.

    >>> expand("(x + 1/x)^2")
    {(-2,): 1, (0,): 2, (2,): 1}
    >>> square = expand("(x - y)^2")
    >>> square.variables, square, square[5, 5]
    (('x', 'y'), {(0, 2): 1, (1, 1): -2, (2, 0): 1}, 0)
    """
    variables, exponents, coefficients = Formula(formula, mod, let, False).polynomial()
    polynomial = Polynomial(zip(exponents, coefficients, strict=True))
    polynomial.variables = tuple(variables)
    return polynomial


def dense(formula: str, mod: Index | None) -> list[Exact]:
    """The coefficients of a polynomial in one variable."""
    polynomial = expand(formula, mod)
    if len(polynomial.variables) > 1:
        raise ValueError(f"a Poly has one variable, not {', '.join(polynomial.variables)}; see cyclotome.expand")
    terms = {sum(exponents): c for exponents, c in polynomial.items()}
    if min(terms, default=0) < 0:
        raise ValueError("a Poly has no negative powers; see cyclotome.expand")
    length = size("the number of terms", max(terms, default=-1) + 1)
    require_memory("the coefficients", 8 * length)
    return [terms.get(power, 0) for power in range(length)]


def calc(formula: str, mod: Index | None = None, *, let: Definitions | None = None) -> Exact:
    """A formula's exact value, an `int` or else a `Fraction`; or its residue.

    >>> calc("sum(k=1..n, k^3)", let={"n": 100}), calc("9^9^9^9", mod=10**10)
    (25502500, 1045865289)
    """
    return Formula(formula, mod, let, False).number()
