"""Primes, symbols and congruences against gmpy2 and against their definitions; `Residues` against `int`."""

import math
import operator
import pickle
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from strategies import integers

import cyclotome as cy


@given(integers(200))
@example(3215031751)
@example(2**89 - 1)
def test_primes(n):
    assert (cy.is_prime(n), cy.next_prime(n)) == (n > 0 and gmpy2.is_prime(n), gmpy2.next_prime(n))


@given(integers(5000), integers(5000), st.integers(-9, 9))
def test_gcds_and_symbols(a, b, c):
    assert cy.gcdext(a * c, b * c) == gmpy2.gcdext(a * c, b * c)
    assert (cy.lcm(), cy.lcm(a), cy.lcm(a, b, c)) == (1, abs(a), math.lcm(a, b, c))
    assert cy.jacobi(a, abs(b) | 1) == gmpy2.jacobi(a, abs(b) | 1)


@given(integers(300), st.sampled_from([2, 13, 998244353, 2**64 - 2**32 + 1, 2**255 - 19]))
def test_square_roots(x, p):
    assert cy.sqrt_mod(x * x, p) == min(x % p, -x % p)


@given(integers(200), integers(200).filter(bool))
def test_rational_reconstruction(above, below):
    m = 2**521 - 1
    assert repr(cy.rational_reconstruction(above * pow(below, -1, m), m)) == repr(Fraction(above, below))
    assert cy.rational_reconstruction(3, 7) is None


@given(integers(3000), st.lists(integers(200).map(abs).filter(bool), max_size=20))
def test_remainders_and_their_way_back(a, moduli):
    assert cy.remainders(a, moduli) == [a % m for m in moduli]
    primes = set(map(cy.next_prime, moduli))
    assert cy.crt(cy.remainders(a, primes), primes) == a % math.prod(primes)
    assert {type(x) for x in [*cy.remainders(cy.Integer(a), moduli), cy.crt([1], [cy.Integer(2)])]} == {cy.Integer}


@given(integers(100), st.integers(1, 12))
def test_perfect_powers(b, k):
    for a in (b**k, b**k + 1):
        assert cy.is_power(a) == gmpy2.is_power(a) == (cy.perfect_power(a) is not None)
        base, exponent = cy.perfect_power(a) or (a, 1)
        assert base**exponent == a and (abs(a) < 2 or not gmpy2.is_power(base))


@pytest.mark.parametrize(
    "m", [1, 12, 2**64 - 59, 2**64, 3**500, 5 * 2**3000 - 3, 2**9689 - 1, 2**16384 + 1], ids=int.bit_length
)
@given(integers(), integers(), st.integers(0, 40))
@example(1, -(2**63), 0)
def test_residues(m, a, b, e):
    ring = cy.Residues(m)
    x, y = ring(a), cy.Residues(m)(cy.Integer(b))
    for function in (operator.add, operator.sub, operator.mul):
        results = [function(x, y), function(x, b), function(a, y), function(x, cy.Integer(b))]
        assert [result.value for result in results] == [function(a, b) % m] * 4
    assert list(map(int, [x * x, -x, x**e, x])) == [a * a % m, -a % m, gmpy2.powmod(a, e, m), a % m]
    assert (x == y, x != b, bool(x), hash(x)) == ((a - b) % m == 0, (a - b) % m != 0, a % m != 0, hash(a % m))
    if math.gcd(b, m) == 1:
        assert x / y * b == x == a / y * y == x / b / y**-1


def test_residues_as_objects():
    ring = cy.Residues(cy.Integer(101))
    x = pickle.loads(pickle.dumps(ring(-1)))
    assert repr((x, x.value, x.residues.mod)) == "(Residues(101)(100), Integer(100), Integer(101))"
    assert x.residues == ring != cy.Residues(7) and x != cy.Residues(7)(100) and np.int64(2) * x == -2


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: cy.is_prime(7.0), TypeError, "float"),
        (lambda: cy.jacobi(1, 4), ValueError, "odd"),
        (lambda: cy.sqrt_mod(3, 7), ValueError, "no root"),
        (lambda: cy.crt([1, 2], [4, 6]), ValueError, "share the factor 2"),
        (lambda: cy.crt([1], [4, 7]), ValueError, "shape"),
        (lambda: cy.remainders(1, [0]), ValueError, "modulus"),
        (lambda: cy.Residues(0), ValueError, "modulus"),
        (lambda: 1 / cy.Residues(6)(2), ValueError, "no inverse"),
        (lambda: cy.Residues(6)(2) * cy.Residues(7)(2), ValueError, "modulus"),
        (lambda: cy.Residues(6)(2) + 0.5, TypeError, "unsupported"),
        (lambda: pow(cy.Residues(6)(2), 2, 5), TypeError, "own modulus"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
