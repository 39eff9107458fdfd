"""`Poly` and `Series` against python-flint, and against definitions where that has no such ring."""

import pickle
from collections.abc import Sequence
from fractions import Fraction

import flint
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from strategies import integers

import cyclotome as cy
from cyclotome import Integer, Poly, Series

FIELDS = [None, 2, 101, 998244353, 2**64 - 59, 2**127 - 1]
RINGS = [*FIELDS, 1, 12, 2**32, 2**64, 10**30]
SMALL = st.integers(-3, 3)


def lists(mod, **sizes):
    whole = st.lists(SMALL | integers(130), **{"max_size": 9} | sizes)
    return whole if mod else whole | st.lists(SMALL | st.fractions(-9, 9, max_denominator=9), **{"max_size": 9} | sizes)


def peer(terms, mod=None):
    if mod:
        return flint.fmpz_mod_poly_ctx(mod)(list(terms))
    return flint.fmpq_poly([flint.fmpq(*c.as_integer_ratio()) for c in terms])


def number(c):
    return Fraction(int(c.p), int(c.q)) if isinstance(c, flint.fmpq) else int(c)


def plain(f):
    return [number(c) for c in f.coeffs()]


@pytest.mark.parametrize("mod", [mod for mod in RINGS if mod != 1])
@given(data=st.data())
def test_ring_operations(mod, data):
    a, b, points = (data.draw(lists(mod)) for _ in range(3))
    c, e = data.draw(integers(130)), data.draw(st.integers(0, 5))

    def results(f, g):
        return [f, f + g, f - g, f * g, f * f, -f, f**e, c + f, c - f, f - c, f * c, f.derivative()]

    f, p, q = Poly(a, mod), peer(a, mod), peer(b, mod)
    assert list(map(list, results(f, Poly(b, mod)))) == list(map(plain, results(p, q)))
    assert list(f(Poly(b))) == plain(p.compose(q) if mod else p(q))
    values = [sum(term * x**k for k, term in enumerate(a)) for x in points]
    assert f(points) == list(map(f, points)) == [value % mod if mod else value for value in values]
    assert (f.degree, len(f), f.mod, bool(f)) == (p.degree(), p.length(), mod, p != 0)


@pytest.mark.parametrize("mod", FIELDS)
@given(data=st.data())
def test_division_and_gcd(mod, data):
    a, b, c = (data.draw(lists(mod)) for _ in range(3))
    f, g, h = (Poly(terms, mod) for terms in (a, b, c))
    p, q, r = (peer(terms, mod) for terms in (a, b, c))
    assume(g and h)
    assert list(map(list, divmod(f, g))) == [list(f // g), list(f % g)] == list(map(plain, divmod(p, q)))
    assert f * g / g == f
    d, s, t = (f * h).gcdext(g * h)
    assert list(d) == plain((p * r).gcd(q * r)) and d == s * f * h + t * g * h and len(s) < len(g * h) - d.degree
    common = (f * h).gcd(g * h)
    assert common / common[-1] == d
    e = data.draw(st.integers(0, 6))
    assert list(pow(f, e, g)) == plain(p**e % q)
    if f.gcd(g).degree == 0:
        assert pow(f, -e, g) * f**e % g == 1 % g
    rest, s, t = g.gcdext(f, degree=2)
    assert rest.degree < 2 and rest == s * g + t * f


@given(*[st.lists(st.integers(-20, 20), max_size=6)] * 3)
def test_the_gcd_of_whole_polynomials_keeps_their_content(a, b, c):
    expected = (flint.fmpz_poly(a) * flint.fmpz_poly(c)).gcd(flint.fmpz_poly(b) * flint.fmpz_poly(c))
    assert list((Poly(a) * Poly(c)).gcd(Poly(b) * Poly(c))) == plain(expected)


@pytest.mark.parametrize("mod", [None, 101, 2**127 - 1])
@given(data=st.data())
def test_interpolation_and_integrals(mod, data):
    f = Poly(data.draw(lists(mod)), mod)
    points = range(-4, len(f))
    assert Poly.interpolate(points, f(points), mod) == f == f.integral().derivative()


def test_long_polynomials():
    mod, generator = 998244353, np.random.default_rng(1)
    a, b = generator.integers(0, mod, 6000), generator.integers(0, mod, 2500)
    f, g, p, q = Poly(a, mod), Poly(b, mod), flint.nmod_poly(a.tolist(), mod), flint.nmod_poly(b.tolist(), mod)
    assert (list(f * g), list(f % g), list(pow(f, 99, g))) == (plain(p * q), plain(p % q), plain(p.pow_mod(99, q)))


@pytest.mark.parametrize("mod", [None, 101, 2**64 - 59, 2**127 - 1])
@given(data=st.data())
def test_series_functions(mod, data):
    """The exact series have only small denominators, so they reduce to those mod a prime."""
    entries = st.lists(st.integers(-9, 9) | st.fractions(-3, 3, max_denominator=4), min_size=8, max_size=8)
    a, b = [0, 1, *data.draw(entries)], [1, 2, *data.draw(entries)]
    f, g = Series(a, mod=mod), Series(b, mod=mod)
    p, q = (flint.fmpq_series(peer(terms), prec=10) for terms in (a, b))
    ours = [f + g, f * g, f / g, 1 / g, g**3, g**-2, f.exp(), g.log(), g.sqrt(), g ** Fraction(-1, 2), g(f), f.revert()]
    theirs = [p + q, p * q, p / q, 1 / q, q**3, 1 / q**2, p.exp(), q.log(), q.sqrt(), q.rsqrt(), q(p), p.reversion()]
    assert ours == [Series(plain(series), 10, mod) for series in theirs]


@pytest.mark.parametrize("mod", [None, 7, 12])
@given(data=st.data())
def test_no_term_of_a_result_depends_on_an_unknown_one(mod, data):
    terms = st.lists(st.sampled_from([0, 0, 0, 1, 1, 4, 6, 7]), max_size=6)
    a, b, a_tail, b_tail = (data.draw(terms) for _ in range(4))
    known = Series(a, mod=mod), Series(b)
    longer = Series(a + a_tail, 30, mod), Series(b + b_tail, 30)
    poly = Poly(data.draw(terms))
    for operation in [
        *[lambda f, g: f + g, lambda f, g: f * g, lambda f, g: f / g, lambda f, g: g / f, lambda f, g: f(g)],
        *[
            lambda f, _: f * poly,
            lambda f, _: f / poly,
            lambda f, _: poly / f,
            lambda f, _: poly(f),
            lambda f, _: f(poly),
        ],
        *[lambda f, _: f**2, lambda f, _: f**-1, lambda f, _: f.derivative(), lambda _, g: g.integral()],
        *[lambda _, g: g.exp(), lambda _, g: g.log(), lambda _, g: g.revert(), lambda _, g: (g * g).sqrt()],
    ]:
        try:
            result = operation(*known)
        except (ValueError, ZeroDivisionError):
            continue
        assert not len(result) or result == Series(operation(*longer), len(result))


def test_results_are_as_precise_as_they_can_be():
    x, one = Series([0, 1], 5), Series([1], 3)
    results = [x + one, x * one, x * x * one, x * x / x, x / one, one(x * x), (x * x).sqrt(), x**9, x.integral()]
    assert list(map(len, results)) == [3, 4, 5, 4, 4, 5, 4, 5, 6]
    assert Poly([1, 1])(one) == Series([2], 3) and x / x == 1 and Series([], 0) != 0


@pytest.mark.parametrize("mod", [None, 101, 2**127 - 1])
def test_approximants(mod):
    p, q = Poly([2, 3], mod), Poly([1, -1, 0, 5], mod)
    f = Series(p, 12) / q
    assert f.pade(1, 3) == f.pade(4, 5) == (p, q)
    assert Poly(cy.berlekamp_massey(f), mod) == Poly([1, 0, -5], mod)
    assert cy.berlekamp_massey(list(f), mod) == cy.berlekamp_massey(f)


def test_they_are_sequences_of_python_numbers():
    f, s = Poly([1, Integer(2), np.int8(3), Fraction(8, 2), 0]), Series([1, Fraction(1, 2)], 4)
    assert repr((list(f), f[-1], f[9], f[10**30], [*reversed(f)])) == "([1, 2, 3, 4], 4, 0, 0, [4, 3, 2, 1])"
    assert repr((s[0], s[3])) == "(Fraction(1, 1), Fraction(0, 1))"
    assert isinstance(f, Sequence) and (3 in f, f.index(3), s.count(0), len(s)) == (True, 2, 2, 4)
    for value, index in [(f, -5), (s, 4), (s, -5), (s, 10**30)]:
        with pytest.raises(IndexError):
            value[index]


@given(st.slices(6))
def test_slices(part):
    assert Poly(range(1, 7))[part] == [1, 2, 3, 4, 5, 6][part]
    assert Series([1, 2], 6)[part] == [1, 2, 0, 0, 0, 0][part]


def test_numpy():
    f = Poly(np.array([1, 2**64 - 1], np.uint64))
    assert f == Poly(np.poly1d(np.array([2**64 - 1, 1], object))) == Poly(iter(f)) == Poly(np.array(f))
    assert (np.array(f).dtype, np.array(f, np.uint64).tolist()) == (object, [1, 2**64 - 1])
    assert np.int64(2) * f == f * np.int8(2) == f + f and f(np.arange(2)) == [1, 2**64]
    assert cy.convolve(f, f).tolist() == list(f * f)
    with pytest.raises(OverflowError):
        np.array(f, np.int64)


@pytest.mark.parametrize("mod", RINGS)
@given(data=st.data())
def test_copies_and_text(mod, data):
    terms = data.draw(lists(mod))
    for f in (Poly(terms, mod), Series(terms, len(terms) + 1, mod)):
        for twin in (pickle.loads(pickle.dumps(f)), eval(repr(f)), type(f)(f)):
            assert (twin, hash(twin), type(twin)) == (f, hash(f), type(f))
    assert Poly(str(Poly(terms, mod)), mod) == Poly(terms, mod) and Series(str(f), len(f), mod) == f


def test_printing():
    assert [str(f) for f in (Poly([]), Poly([0, -1, 1]), Series([], 0))] == ["0", "-x + x^2", "O(1)"]
    assert repr(Series(range(99), mod=7)) == "Series([0, 1, 2, 3, 4, 5, ..., 5, 6, 0] (99 terms), mod=7)"
    assert len(repr(Poly([Fraction(3**10**5, 2)] * 30))) < 900 and len(repr(Series([1], 10**15))) < 99


def test_equality():
    assert Poly([3], 7) == 10 != Poly([3]) == 3 and hash(Poly([Fraction(1, 2)])) == hash(0.5)
    assert Poly([1, 2], 7) != Poly([1, 2]) != Series([1, 2]) != Series([1, 2], 3)
    assert Poly([1], 4) != Fraction(1, 2) and Poly([1]) != [1]


def test_formulas_take_them():
    f, s = Poly([1, 1], 7), Series([1, 1, 0])
    assert cy.series("f^7", 8, let={"f": f}) == [1, 0, 0, 0, 0, 0, 0, 1]
    assert Series("s^n", 3, let={"s": s, "n": Integer(5)}) == s**5
    assert Series("E.g.f.: exp(x)", 4) == Series([0, 1], 4).exp()
    assert Series("f*f", 2, let={"f": f}).mod == 7


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Poly([0.5]), TypeError, "exact"),
        (lambda: Poly([[1], [2]]), TypeError, "exact"),
        (lambda: Poly([1], 0), ValueError, "modulus"),
        (lambda: Poly([Fraction(1, 2)], 4), ValueError, "inverse"),
        (lambda: Poly("x + y"), ValueError, "one variable"),
        (lambda: Poly("x^10^15"), MemoryError, "memory"),
        (lambda: Poly([1], 5) + Poly([1], 7), ValueError, "the other is 7"),
        (lambda: Poly(Poly([1], 5), 7), ValueError, "the other is 7"),
        (lambda: Poly([1]) + 0.5, TypeError, "unsupported"),
        (lambda: Poly([1, 1])(0.5), TypeError, "exact"),
        (lambda: Poly([1]) < Poly([2]), TypeError, "not supported"),
        (lambda: Poly([1]) % 0, ZeroDivisionError, "zero"),
        (lambda: Poly([1]) % Series([1]), TypeError, "unsupported"),
        (lambda: Poly([1]) / Poly([1, 1]), ValueError, "exact"),
        (lambda: Poly([1, 1, 1], 4) // Poly([1, 2], 4), ValueError, "inverse"),
        (lambda: Poly([1, 1]) ** -1, ValueError, "negative"),
        (lambda: Poly([1, 1]) ** Fraction(1, 2), ValueError, "series"),
        (lambda: Poly([1, 1]) ** 10**30, MemoryError, "limit"),
        (lambda: pow(Poly([1, 1]), 2, 7), TypeError, "Poly"),
        (lambda: pow(Poly([1, 1]), -1, Poly([1, 2, 1])), ValueError, "gcd"),
        (lambda: Poly([1]).gcd(Series([1])), TypeError, "Poly"),
        (lambda: Poly.interpolate([1, 1], [2, 3]), ValueError, "point"),
        (lambda: Series([1], -1), ValueError, "negative"),
        (lambda: Series([1], let={}), TypeError, "formula"),
        (lambda: Series(Series([1]), 2), ValueError, "only 1 are known"),
        (lambda: Series([1, 1]).pade(1, 1), ValueError, "only 2 are known"),
        (lambda: Series([1, 1]).exp(), ValueError, "constant term"),
        (lambda: Series([1, 1])(Series([1, 1])), ValueError, "constant term"),
        (lambda: Series([0, 1], 9, 7).exp(), ValueError, "inverse"),
        (lambda: 1 / Series([0, 1]), ValueError, "pole"),
        (lambda: Series([0]) / Series([0, 0, 1]), ValueError, "pole"),
        (lambda: 1 / Series([0, 0]), ZeroDivisionError, "zero"),
        (lambda: 1 / Series([1, 1], 10**15), MemoryError, "memory"),
        (lambda: list(Series([1], 10**15)), MemoryError, ""),
        (lambda: cy.series("f", 3, let={"f": Series([1, 1])}), ValueError, "known|precision|O\\("),
        (lambda: cy.series("f", 3, 5, let={"f": Poly([1, 1], 7)}), ValueError, "another modulus"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message or None):
        call()
