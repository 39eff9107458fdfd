"""From a formula to its recurrence, and from terms to a formula."""

from dataclasses import dataclass

from . import _native
from ._arguments import Index
from ._formulas import Definitions, Exact
from ._native import Formula, Poly
from ._operands import ArrayLike


@dataclass(frozen=True)
class Recurrence:
    """p₀(n)·a(n) = p₁(n)·a(n - 1) + … + pᵣ(n)·a(n - r) + q(n), at every index past the initial values."""

    formula: str
    """All of it, as a formula for `series` and `coefficient`. It is also what `str` gives."""
    coefficients: tuple[Poly, ...]
    """p₀ to pᵣ."""
    inhomogeneous: Poly
    """q."""
    offset: int
    """The index of the first initial value."""
    initial: tuple[Exact, ...]

    def __str__(self) -> str:
        return self.formula


@dataclass(frozen=True)
class Conjecture:
    """A formula that fits all the terms that were given. Nothing is known about the later ones."""

    formula: str
    """In the language of `series`. It is also what `str` gives."""
    model: str
    """Its kind, in words."""
    spare: int
    """The equations that it satisfies, less the unknowns that were solved for."""

    def __str__(self) -> str:
        return self.formula


def recurrence(formula: str, *, egf: bool = False, let: Definitions | None = None) -> Recurrence:
    """A proved recurrence with polynomial coefficients for the terms of `series`. It need not be the shortest.

    It is found for algebraic and hypergeometric series, and for their sums, products, derivatives and integrals.
    `series` and `coefficient` use it by themselves wherever it is quicker.

    >>> print(recurrence("exp(x + x^2/2)", egf=True))
    a(n) = a(n-1) + (n-1)*a(n-2), a(0) = 1, a(1) = 1
    """
    text, coefficients, inhomogeneous, offset, initial = Formula(formula, None, let, egf).recurrence()
    return Recurrence(text, tuple(map(Poly, coefficients)), Poly(inhomogeneous), offset, tuple(initial))


def guess(terms: ArrayLike, offset: Index = 0) -> list[Conjecture]:
    """The formulas that fit these terms with at least 3 to spare, the shortest first. There may be none.

    It seeks a rational or algebraic generating function, a recurrence with polynomial coefficients, and an Euler
    product with periodic exponents. `offset` is the index of the first term.

    >>> guess([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862])[0].formula
    'A = 1 + x*A^2'
    """
    return [Conjecture(*fields) for fields in _native.guess(terms, offset)]
