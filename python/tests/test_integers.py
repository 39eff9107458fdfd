"""The integer calls against Python's own."""

import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from strategies import integers

import cyclotome as cy


def outcome(function, *arguments):
    """The value with its type, or the kind of refusal."""
    try:
        value = function(*arguments)
    except (ValueError, ZeroDivisionError) as error:
        return type(error)
    return value, type(value)


@given(integers(), integers())
def test_products(a, b):
    assert (cy.mul(a, b), cy.mul(a, a), cy.mul(a, -a)) == (a * b, a * a, -a * a)


@pytest.mark.parametrize(("m", "n"), [(1_000_000, 1_000_000), (3_000_001, 70_000), (3_000_000, 500)])
def test_long_products_of_ones(m, n):
    assert cy.mul(2**m - 1, 1 - 2**n) == 2**m + 2**n - 1 - 2 ** (m + n)


@given(integers(), integers())
@example(-(2**63), -1)
@example(1, 0)
def test_quotients_and_gcds(a, b):
    assert outcome(cy.divmod, a, b) == outcome(divmod, a, b)
    assert outcome(cy.gcd, 6 * a, 10 * b) == outcome(math.gcd, 6 * a, 10 * b)


@given(st.lists(integers(500), max_size=20))
def test_many_operands(factors):
    assert (cy.prod(iter(factors)), cy.gcd(*factors)) == (math.prod(factors), math.gcd(*factors))


@given(integers(), st.integers(1, 9))
def test_roots(a, degree):
    for n in (a, a * a - 1, a * a):
        assert outcome(cy.isqrt, n) == outcome(math.isqrt, n)
    root = cy.iroot(abs(a), degree)
    assert root**degree <= abs(a) < (root + 1) ** degree


@given(integers(300), integers(300), integers(300))
@example(0, -1, 1)
@example(2, -1, 4)
@example(2, 3, 0)
@example(0, 0, -1)
def test_powers(a, e, mod):
    assert outcome(cy.pow, a, e, mod) == outcome(pow, a, e, mod)
    assert cy.pow(a, e % 70) == a ** (e % 70)


@pytest.mark.parametrize("huge", [10**18, 2**63 - 1, 2**63, 10**30 + 1])
def test_huge_arguments_with_small_answers(huge):
    assert [cy.pow(a, huge) for a in (-1, 0, 1)] == [(-1) ** (huge % 2), 0, 1]
    assert (cy.iroot(10**100, huge), cy.binomial(huge, huge - 1), cy.factorial(huge, mod=1009)) == (1, huge, 0)


@given(st.integers(0, 3000), st.integers(0, 3000), st.integers(1, 2**70))
def test_sequences(n, k, mod):
    fibonacci, following = 0, 1
    for _ in range(n):
        fibonacci, following = following, fibonacci + following
    expected = [math.factorial(n), math.comb(n, k), fibonacci]
    assert [cy.factorial(n), cy.binomial(n, k), cy.fibonacci(n)] == expected
    assert [cy.factorial(n, mod), cy.binomial(n, k, mod), cy.fibonacci(n, mod)] == [x % mod for x in expected]


@given(integers(), st.integers(2, 36))
def test_digits(n, base):
    assert (cy.to_string(n), cy.to_string(n, 16)) == (str(n), f"{n:x}")
    text = cy.to_string(n, base)
    assert int(text, base) == cy.parse(text, base) == cy.parse(text.upper().encode(), base) == n


@pytest.mark.parametrize("base", [0, 2, 8, 10, 12, 16, 36, 1, 37, -2])
def test_parse_accepts_what_int_does(base):
    starts = ["", " ", "+", "-", "+-", "- ", "_"]
    prefixes = ["", "0", "00", "0_", "0b", "0B_", "0o", "0x", "0X__", "0x0x", "0x-"]
    ends = ["", "0", "1", "1_0", "1__0", "7_", "9\n", "f", "Z", "1 1", "1.0", "1\0", "é"]
    for text in (start + prefix + end for start in starts for prefix in prefixes for end in ends):
        assert outcome(cy.parse, text, base) == outcome(int, text, base), text


def test_anything_with_index_is_an_integer():
    class Seven:
        def __index__(self):
            return 7

    class Liar(int):
        def bit_length(self):
            return 10**6

        def to_bytes(self, *arguments):
            return b""

    assert outcome(cy.mul, np.uint64(2**64 - 1), np.int8(-128)) == (128 - 2**71, int)
    assert outcome(cy.mul, True, True) == (1, int)
    assert (cy.pow(Seven(), Seven(), np.int16(10)), cy.to_string(Seven(), Seven())) == (3, "10")
    assert cy.mul(Liar(3**5000), Liar(3**5000)) == 9**5000


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: cy.mul(2.0, 3), TypeError, "float"),
        (lambda: cy.mul("2", 3), TypeError, "str"),
        (lambda: cy.gcd(np.arange(3), 3), TypeError, "integer"),
        (lambda: cy.parse(12), TypeError, "str or bytes"),
        (lambda: cy.parse("12x"), ValueError, "'x' at offset 2"),
        (lambda: cy.parse("1\ud800"), ValueError, "surrogate"),
        (lambda: cy.to_string(1, 2**70), ValueError, "2 to 36"),
        (lambda: cy.pow(2, -1), ValueError, "without a modulus"),
        (lambda: cy.pow(0, -1), ZeroDivisionError, "negative power"),
        (lambda: cy.iroot(4, 0), ValueError, "degree"),
        (lambda: cy.factorial(-1), ValueError, "negative"),
        (lambda: cy.factorial(5, mod=0), ValueError, "modulus"),
        (lambda: cy.pow(3, 10**15), MemoryError, "needs about"),
        (lambda: cy.pow(3, 10**30), MemoryError, "limit"),
        (lambda: cy.factorial(2**62), MemoryError, "needs about"),
        (lambda: cy.fibonacci(10**30), MemoryError, ""),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message or None):
        call()
