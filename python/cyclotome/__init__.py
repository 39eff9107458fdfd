"""Exact products of huge integers, polynomials and power series, and the truth about floating FFTs.

>>> import cyclotome as cy
>>> cy.Integer(3) ** 200_000 == 9**100_000
True
>>> cy.convolve([314159265, 1], [314159265])
array([98696043785340225, 314159265], dtype=object)
>>> cy.series("A = 1 + x*A^2", terms=7)
[1, 1, 2, 5, 14, 42, 132]
>>> cy.check_dft([1, 2, 3, 4], [10, -2 + 2j, -2, -2 - 2j]).ok
True
"""

from . import count, testing
from ._checks import Cause, Entry, Report, check_convolution, check_dft
from ._convolution import convolve, correlate
from ._cosines import check_dct, check_dst, dct, dst
from ._formulas import Polynomial, calc, coefficient, expand, laurent_series, series, series_grid, triangle
from ._native import (
    VERSION,
    Integer,
    Poly,
    Residue,
    Residues,
    Series,
    backend,
    berlekamp_massey,
    binomial,
    crt,
    divmod,
    factorial,
    fibonacci,
    gcd,
    gcdext,
    iroot,
    is_power,
    is_prime,
    isqrt,
    jacobi,
    lcm,
    mul,
    next_prime,
    parse,
    perfect_power,
    pow,
    prod,
    rational_reconstruction,
    release_cache,
    remainders,
    sqrt_mod,
    to_string,
)
from ._qualify import Qualification, Row, qualify
from ._recurrences import Conjecture, Recurrence, guess, recurrence
from ._transforms import Plan, dft, fermat_transform, idft, intt, ntt, polynomial_transform

__version__ = VERSION

__all__ = [
    "Cause",
    "Conjecture",
    "Entry",
    "Integer",
    "Plan",
    "Poly",
    "Polynomial",
    "Qualification",
    "Recurrence",
    "Report",
    "Residue",
    "Residues",
    "Row",
    "Series",
    "backend",
    "berlekamp_massey",
    "binomial",
    "calc",
    "check_convolution",
    "check_dct",
    "check_dft",
    "check_dst",
    "coefficient",
    "convolve",
    "correlate",
    "count",
    "crt",
    "dct",
    "dft",
    "divmod",
    "dst",
    "expand",
    "factorial",
    "fermat_transform",
    "fibonacci",
    "gcd",
    "gcdext",
    "guess",
    "idft",
    "intt",
    "iroot",
    "is_power",
    "is_prime",
    "isqrt",
    "jacobi",
    "laurent_series",
    "lcm",
    "mul",
    "next_prime",
    "ntt",
    "parse",
    "perfect_power",
    "polynomial_transform",
    "pow",
    "prod",
    "qualify",
    "rational_reconstruction",
    "recurrence",
    "release_cache",
    "remainders",
    "series",
    "series_grid",
    "sqrt_mod",
    "testing",
    "to_string",
    "triangle",
]
