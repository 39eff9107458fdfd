"""Formulas and named sequences, against closed forms, recurrences and published terms."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cyclotome as cy

MODULI = [None, 1, 1000, 2**32, 2**64 - 59, 2**64, 10**30]


def reduced(terms, mod):
    return [term % mod if mod else term for term in terms]


@pytest.mark.parametrize("mod", MODULI)
def test_catalan_numbers(mod):
    expected = reduced([math.comb(2 * n, n) // (n + 1) for n in range(60)], mod)
    terms = cy.series("A = 1 + x*A^2", terms=60, mod=mod)
    assert terms == cy.count.catalan(60, mod) == expected and {type(term) for term in terms} == {int}
    assert cy.coefficient("A = 1 + x*A^2", 59, mod) == expected[59]


def test_fractions_are_in_lowest_terms():
    expected = [Fraction((-2) ** n, math.factorial(n)) for n in range(40)]
    assert repr(cy.series("exp(-2x)", 40)) == repr(expected)
    assert cy.series("exp(-2x)", 5, egf=True) == cy.series("E.g.f.: exp(-2x)", 5) == [1, -2, 4, -8, 16]
    assert cy.series("exp(x)", 0) == []


@given(*[st.lists(st.integers() | st.fractions(), max_size=6)] * 2)
def test_names_stand_for_lists(f, g):
    expected = [sum(a * b for i, a in enumerate(f) for j, b in enumerate(g) if i + j == k) for k in range(12)]
    assert cy.series("h", 12, let={"f": f, "g": np.array(g, object), "h": "f*g"}) == expected


@pytest.mark.parametrize("mod", MODULI)
def test_expand(mod):
    terms = {(i, j): math.comb(50, i) * math.comb(50 - i, j) * (-1) ** j for i in range(51) for j in range(51 - i)}
    polynomial = cy.expand("(1 - y + x)^n", mod, let={"n": np.int8(50)})
    assert polynomial == {key: c for key, c in zip(terms, reduced(terms.values(), mod), strict=True) if c}
    assert polynomial.variables == ("x", "y") and polynomial[51, 0] == 0


def test_series_in_two_variables():
    pascal = [[math.comb(n, k) for k in range(n + 1)] for n in range(70)]
    assert cy.triangle("1/(1 - x - x*y)", 70) == pascal
    assert cy.triangle("1/(1 - t - x*t)", 2, start=50) == pascal[50:52]
    assert cy.triangle("1/(1 - x*t^2)", 3, variable="t") == [[1], [0], [0, 1]]
    assert cy.expand("(x + 1/x)^9") == {(2 * k - 9,): c for k, c in enumerate(pascal[9])}
    assert cy.series_grid("1/(1 - x - x*y)", {"y": 2, "x": 4}) == [[1, 1, 1, 1], [0, 1, 2, 3]]
    assert cy.laurent_series("1/sin(x)", 3) == {-1: 1, 0: 0, 1: Fraction(1, 6)}


def test_calc_is_exact():
    assert repr([cy.calc("7/2"), cy.calc("8/2"), cy.calc("7//2")]) == repr([Fraction(7, 2), 4, 3])
    assert cy.calc("2n", let={"n": Fraction(1, 3)}, mod=7) == 2 * pow(3, -1, 7) % 7


@pytest.mark.parametrize("mod", [None, 1000])
@pytest.mark.parametrize(
    ("name", "n", "length", "last"),
    [
        ("partitions", 1001, 1001, 24061467864032622473692149727991),
        ("distinct_partitions", 101, 101, 444793),
        ("bell", 21, 21, 51724158235372),
        ("euler", 11, 11, 50521),
        ("tau", 10, 10, -115920),
    ],
)
def test_published_terms(name, n, length, last, mod):
    terms = getattr(cy.count, name)(n, mod=mod)
    assert (len(terms), terms[-1:]) == (length, reduced([last], mod))
    assert getattr(cy.count, name)(0, mod=mod) == []


@pytest.mark.parametrize("mod", MODULI)
@pytest.mark.parametrize(
    ("name", "weights"),
    [
        ("binomial", lambda n, k: (1, 1)),
        ("stirling1", lambda n, k: (1, n - 1)),
        ("stirling2", lambda n, k: (1, k)),
        ("eulerian", lambda n, k: (n - k, k + 1)),
    ],
)
def test_rows_follow_their_recurrences(name, weights, mod):
    row = [1]
    for n in range(1, 41):
        pairs = zip([0, *row], [*row, 0], strict=True)
        row = [weights(n, k)[0] * left + weights(n, k)[1] * above for k, (left, above) in enumerate(pairs)]
    assert getattr(cy.count, name)(40, mod) == reduced(row, mod)


def test_bernoulli_numbers():
    assert cy.count.bernoulli(13)[12] == Fraction(-691, 2730)
    assert cy.count.bernoulli(13, mod=101)[12] == -691 * pow(2730, -1, 101) % 101


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: cy.series("1 + * 2"), ValueError, r"1 \+ \* 2\n +\^"),
        (lambda: cy.series(""), ValueError, "expected|empty"),
        (lambda: cy.series("1/x"), ValueError, "laurent_series"),
        (lambda: cy.series("(" * 10**5 + "x" + ")" * 10**5), (ValueError, MemoryError), "deep|nest"),
        (lambda: cy.series(5), TypeError, "str"),
        (lambda: cy.series("x", -1), ValueError, "negative"),
        (lambda: cy.series("x", mod=-1), ValueError, "modulus"),
        (lambda: cy.series("f", let={"f": [0.5]}), TypeError, "f must be"),
        (lambda: cy.series("exp(x)", 10**12), MemoryError, "memory|limit"),
        (lambda: cy.calc("n + 1"), ValueError, "let="),
        (lambda: cy.calc("sqrt(10)"), ValueError, "isqrt"),
        (lambda: cy.expand("(x + y)^2 - 2xy"), ValueError, "ambiguous"),
        (lambda: cy.triangle("1/(1 - x*(1 + y^200/(1 - y)))"), ValueError, "proved"),
        (lambda: cy.calc("1/0"), ZeroDivisionError, "zero"),
        (lambda: cy.calc("9^9^9^9"), MemoryError, "memory|large"),
        (lambda: cy.Poly("x + 1/x"), ValueError, "negative powers"),
        (lambda: cy.expand("x + y")[1], KeyError, "tuple of exponents"),
        (lambda: cy.count.bell(10**12), MemoryError, "needs about"),
        (lambda: cy.count.bernoulli(10, mod=6), ValueError, "inverse"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
