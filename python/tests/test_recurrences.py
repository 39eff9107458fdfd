"""Sequences, their recurrences and guesses, against closed forms and plain loops."""

import math
from fractions import Fraction

import numpy as np
import pytest

import cyclotome as cy

CATALAN = [math.comb(2 * n, n) // (n + 1) for n in range(40)]
MOTZKIN = [sum(math.comb(n, 2 * k) * CATALAN[k] for k in range(n // 2 + 1)) for n in range(40)]


def test_a_sequence_starts_at_its_offset():
    assert cy.series("a(n) = n^2 + 1", 3) == [1, 2, 5] == list(cy.Series("a(n) = n^2 + 1", 3))
    assert cy.series("a(n) = n^2 + 1", 3, 7, offset=np.int8(-3)) == [3, 5, 2]
    assert cy.laurent_series("a(n) = 2*a(n-1), a(1) = 3", 2) == {1: 3, 2: 6}
    assert cy.laurent_series("a(n) = 1/n", 2, offset=2) == {2: Fraction(1, 2), 3: Fraction(1, 3)}
    assert cy.coefficient("a(n) = n*a(n-1), a(1) = 1", 30) == math.factorial(30)


@pytest.mark.parametrize("kind", [list, np.array, cy.Poly, cy.Series])
def test_a_list_is_a_function(kind):
    plane_partitions = cy.series("prod(k=1..inf, 1/(1 - x^k)^a(k))", 6, let={"a": kind([0, 1, 2, 3, 4, 5])})
    assert plane_partitions == [1, 1, 3, 6, 13, 24]


def test_a_series_has_its_zeros_as_a_function_and_no_later_term():
    a = cy.Series([3, 4], 4)
    assert cy.calc("sum(k=0..3, a(k)^2)", let={"a": a}) == 25
    with pytest.raises(ValueError):
        cy.calc("a(4)", let={"a": a})


def test_transforms():
    terms = cy.series("binomial_transform(m)", 39, let={"m": MOTZKIN})
    assert terms == CATALAN[1:] and cy.series("inverse_binomial_transform(c)", 39, let={"c": terms}) == MOTZKIN[:39]


@pytest.mark.parametrize(
    ("formula", "egf", "terms"),
    [
        ("A = 1 + x*A + x^2*A^2", False, MOTZKIN),
        ("exp(c*x)", False, [Fraction(2**n, math.factorial(n)) for n in range(40)]),
        ("1/(1 - x)", True, list(map(math.factorial, range(40)))),
    ],
)
def test_a_recurrence_holds_and_reads_back(formula, egf, terms):
    found = cy.recurrence(formula, egf=egf, let={"c": 2})
    assert (found.offset, found.initial) == (0, tuple(terms[: len(found.initial)]))
    leading, *others = found.coefficients
    for n in range(len(found.initial), 40):
        earlier = sum(p(n) * terms[n - i] for i, p in enumerate(others, 1))
        assert leading(n) * terms[n] == earlier + found.inhomogeneous(n)
    assert cy.series(str(found), 40) == terms


def test_a_far_term():
    assert cy.coefficient("A = 1 + x*A^2", 5000) == math.comb(10000, 5000) // 5001


@pytest.mark.parametrize(
    ("terms", "model"),
    [
        ([n * n for n in range(40)], "rational"),
        (MOTZKIN, "algebraic"),
        ([Fraction(1, math.factorial(n) ** 2) for n in range(40)], "recurrence"),
        (cy.count.partitions(40), "Euler"),
    ],
)
def test_a_guess_foretells_later_terms(terms, model):
    found = cy.guess(terms[:25])
    assert model in found[0].model and all(cy.series(str(each), 40) == terms and each.spare >= 3 for each in found)


def test_guesses_with_an_offset_or_none():
    assert cy.coefficient(cy.guess(np.arange(5, 15) ** 2, offset=5)[0].formula, 1000) == 10**6
    assert cy.guess([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]) == cy.guess([1, 2]) == cy.guess([]) == []


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: cy.series("1/(1 - x)", offset=1), ValueError, "only a sequence"),
        (lambda: cy.series("a(n) = n", offset=2**63), ValueError, "offset"),
        (lambda: cy.Series("a(n) = 2*a(n-1), a(1) = 3"), ValueError, "index 0"),
        (lambda: cy.recurrence("tan(x)"), ValueError, "recurrence"),
        (lambda: cy.recurrence("1/f", let={"f": cy.Poly([1, -1], 7)}), ValueError, "modulus"),
        (lambda: cy.guess(cy.Series(range(20), mod=7)), ValueError, "residues"),
        (lambda: cy.guess([0.5, 1]), TypeError, "exact"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
