"""Formulas as text, in the language of the command."""

from collections.abc import Mapping
from fractions import Fraction
from operator import index
from typing import Any, TypeAlias

from . import _native
from ._arguments import Integer, optional, size
from ._operands import ArrayLike, is_poly1d, read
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


def _formula(text: str, mod: Integer | None, let: Definitions | None, egf: bool = False) -> _native.Formula:
    definitions = [(name, _definition(name, value)) for name, value in (let or {}).items()]
    return _native.Formula(text, definitions, optional(mod), egf)


def _definition(name: str, value: ArrayLike) -> str | list[Exact]:
    if isinstance(value, str):
        return value
    operand = read(value)
    if len(operand.shape) > 1 or operand.kind in ("real", "complex"):
        raise TypeError(f"{name} must be a formula, an integer, a fraction, or a list of such numbers")
    terms: list[Exact] = operand.entries if isinstance(operand.entries, list) else operand.entries.tolist()
    return terms[::-1] if is_poly1d(value) else terms


def series(
    formula: str, terms: Integer = 10, mod: Integer | None = None, *, egf: bool = False, let: Definitions | None = None
) -> list[Exact]:
    """The first coefficients of a power series: all `int`, or else all `Fraction`.

    Args:
        formula: A formula, equations whose first unknown is wanted, or a line from the OEIS.
        egf: Give n! times the coefficient of x^n.
        let: Values for names: formulas, which may use each other, numbers, or lists of coefficients.

    >>> series("exp(exp(x) - 1)", 8, egf=True)
    [1, 1, 2, 5, 15, 52, 203, 877]
    >>> series("sqrt(f)", 3, let={"f": [1, 1]})
    [Fraction(1, 1), Fraction(1, 2), Fraction(-1, 8)]
    """
    return _formula(formula, mod, let, egf).series(size("terms", terms))


def coefficient(
    formula: str, n: Integer, mod: Integer | None = None, *, egf: bool = False, let: Definitions | None = None
) -> Exact:
    """Term n of `series`. For a rational function it takes O(log n) products.

    >>> coefficient("x/(1 - x - x^2)", 10**18, mod=10**9 + 7)
    209783453
    """
    return _formula(formula, mod, let, egf).coefficient(index(n))[0]


def laurent_series(
    formula: str, terms: Integer = 10, mod: Integer | None = None, *, let: Definitions | None = None
) -> dict[int, Exact]:
    """`series` by exponent, starting from the pole if there is one.

    >>> laurent_series("1/(x - x^2)", 3)
    {-1: 1, 0: 1, 1: 1}
    """
    first, coefficients = _formula(formula, mod, let).laurent_series(size("terms", terms))
    return dict(enumerate(coefficients, first))


def triangle(
    formula: str, rows: Integer = 10, mod: Integer | None = None, *, egf: bool = False, let: Definitions | None = None
) -> list[list[Exact]]:
    """The first coefficients of a series in x, each a polynomial in y. The rows must be proved to end.

    >>> triangle("exp(y*(exp(x) - 1))", 4, egf=True)
    [[1], [0, 1], [0, 1, 1], [0, 1, 3, 1]]
    """
    return _formula(formula, mod, let, egf).triangle(size("rows", rows))


def series_grid(
    formula: str,
    terms: Mapping[str, Integer],
    mod: Integer | None = None,
    *,
    egf: bool = False,
    let: Definitions | None = None,
) -> list[Any]:
    """The coefficients of a series in several variables, as nested lists with so many terms of each.

    >>> series_grid("1/(1 - x - y - x*y)", {"x": 3, "y": 4})
    [[1, 1, 1, 1], [1, 3, 5, 7], [1, 5, 13, 25]]
    """
    lengths = {name: size("terms", length) for name, length in terms.items()}
    grid: list[Any] = nested([*lengths.values()], _formula(formula, mod, let, egf).grid([*lengths.items()]))
    return grid


def expand(formula: str, mod: Integer | None = None, *, let: Definitions | None = None) -> Polynomial:
    """A polynomial in any number of variables, multiplied out. Its cost follows its terms, not its degrees.

    >>> square = expand("(x - y)^2")
    >>> square.variables, square, square[5, 5]
    (('x', 'y'), {(0, 2): 1, (1, 1): -2, (2, 0): 1}, 0)
    """
    variables, exponents, coefficients = _formula(formula, mod, let).polynomial()
    polynomial = Polynomial(zip(exponents, coefficients, strict=True))
    polynomial.variables = tuple(variables)
    return polynomial


def calc(formula: str, mod: Integer | None = None, *, let: Definitions | None = None) -> Exact:
    """A formula's exact value, an `int` or else a `Fraction`; or its residue.

    >>> calc("sum(k=1..n, k^3)", let={"n": 100}), calc("9^9^9^9", mod=10**10)
    (25502500, 1045865289)
    """
    return _formula(formula, mod, let).number()[0]
