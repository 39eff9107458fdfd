"""`Integer` against `int`, and against gmpy2's `mpz` for the methods that only that has."""

import copy
import gc
import math
import numbers
import operator
import pickle
import sys
from decimal import Decimal
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from strategies import integers

import cyclotome as cy
from cyclotome import Integer

COMPARISONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.gt, operator.ge]
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.truediv, operator.floordiv, operator.mod, divmod]
LOGIC = [operator.and_, operator.or_, operator.xor]


def outcome(function, *arguments):
    """The value, with `Integer` where `int` would be; or the kind of refusal."""
    try:
        return function(*arguments)
    except (ArithmeticError, TypeError, ValueError) as error:
        return type(error)


def assert_same(ours, theirs, whole=Integer):
    if isinstance(theirs, tuple):
        for pair in zip(ours, theirs, strict=True):
            assert_same(*pair, whole)
    elif type(theirs) is int:
        assert (type(ours), int(ours)) == (whole, theirs)
    else:
        assert repr(ours) == repr(theirs)


@given(integers(3000), integers(3000))
@example(-(2**63), -1)
@example(2**128 - 1, 1)
@example(-(2**127), 2**127)
@example(1, 0)
@example(2**16384 - 1, -(2**16384))
def test_operators_on_integers(a, b):
    for function in ARITHMETIC + LOGIC + COMPARISONS:
        for x, y in [(Integer(a), Integer(b)), (Integer(a), b), (a, Integer(b))]:
            assert_same(outcome(function, x, y), outcome(function, a, b))


def test_short_operations_keep_no_object_and_lose_no_reference():
    x, long = Integer(7), Integer(3) ** 300

    def counts():
        for _ in range(1000):
            for function in [*ARITHMETIC, *LOGIC, *COMPARISONS, operator.pow, operator.lshift]:
                for a, b in [(x, 2), (Integer(5), x), (long, x), (-x, 0)]:
                    outcome(function, a, b)
        return sys.getallocatedblocks(), [sys.getrefcount(value) for value in (Integer, x, long)]

    (blocks, references), (later_blocks, later_references) = counts(), counts()
    assert later_references == references and later_blocks < blocks + 500
    assert not gc.is_tracked(x) and type(Integer.__base__(5)) is Integer


def test_operators_on_numbers_past_the_small_jobs():
    a, b = 3**400_000, -(7**1_600_000)
    for function in [operator.add, operator.sub, operator.mul, *LOGIC]:
        assert int(function(Integer(a), Integer(b))) == function(gmpy2.mpz(a), b)
    assert tuple(map(int, divmod(Integer(b), a))) == divmod(gmpy2.mpz(b), a)
    assert str(Integer(a)) == str(gmpy2.mpz(a))


@given(integers(3000), st.integers(-2, 300) | st.sampled_from([64, 127, 128, 4096]))
def test_shifts_and_powers(a, count):
    for function, n in [(operator.lshift, count), (operator.rshift, count), (operator.pow, count % 12 - 2)]:
        for x, y in [(Integer(a), n), (a, Integer(n))]:
            assert_same(outcome(function, x, y), outcome(function, a, n))


@given(integers(300), integers(300), integers(300))
@example(2, -1, 4)
@example(2, 3, 0)
def test_modular_powers(a, e, m):
    for arguments in [(Integer(a), e, m), (a, Integer(e), m), map(Integer, (a, e, m))]:
        assert_same(outcome(pow, *arguments), outcome(pow, a, e, m))


def test_huge_counts_with_small_answers():
    huge = 10**30 + 1
    assert [Integer(0) << huge, Integer(-5) >> huge, Integer(5**99) >> huge, Integer(-1) ** huge] == [0, -1, 0, -1]
    assert round(Integer(5**99), -huge) == 0
    for call in [lambda: Integer(1) << huge, lambda: Integer(1) << 2**60, lambda: Integer(2) ** huge]:
        with pytest.raises(MemoryError):
            call()


@given(integers(1200), st.floats() | st.fractions() | st.complex_numbers() | st.decimals(allow_nan=False))
def test_operators_with_other_numbers(a, other):
    for function in ARITHMETIC + LOGIC + COMPARISONS:
        assert_same(outcome(function, Integer(a), other), outcome(function, a, other), int)
        assert_same(outcome(function, other, Integer(a)), outcome(function, other, a), int)


def test_numpy_scalars_neither_wrap_nor_round():
    for scalar in [np.int8(100), np.int64(100), np.uint64(100)]:
        assert_same((scalar * Integer(2**62), Integer(2**62) * scalar), (100 * 2**62,) * 2)
        assert scalar < Integer(2**70) and Integer(100) == scalar
    assert_same((np.True_ + Integer(2**70), Integer(2**70) + np.True_), (2**70 + 1,) * 2)
    assert_same(Integer(3) * np.float32(0.5), 3 * np.float32(0.5))
    assert_same(np.float64(0.5) * Integer(3), np.float64(0.5) * 3)
    halves = np.array([0.5, 1.5])
    assert_same((halves * Integer(2), Integer(2) * halves), (halves * 2,) * 2)
    assert np.arange(9)[Integer(3)] == 3 and np.array([Integer(2**70), 1]).tolist() == [2**70, 1]


@given(integers(3000), st.integers(-40, 2))
@example(250, -2)
@example(-350, -2)
@example(-1, 0)
@example(1 - 2**61, 0)
def test_functions_and_methods_of_int(a, places):
    x = Integer(a)
    for function in [operator.neg, operator.pos, abs, operator.invert, round, math.floor, math.ceil, math.trunc]:
        assert_same(function(x), function(a))
    for function in [int, operator.index, bool, float, complex, hash, str, hex, bin, Fraction]:
        assert_same(outcome(function, x), outcome(function, a), int)
    for method in ["bit_length", "bit_count", "as_integer_ratio"]:
        assert_same(getattr(x, method)(), getattr(a, method)(), int)
    assert_same((round(x, places), x.real, x.imag, x.conjugate()), (round(a, places), a, 0, a))
    assert (x.numerator, x.denominator, x.is_integer(), isinstance(x, numbers.Integral)) == (a, 1, True, True)
    data = a.to_bytes(400, "big", signed=True)
    assert x.to_bytes(400, "big", signed=True) == data
    assert_same((Integer.from_bytes(data, "big", signed=True), pickle.loads(pickle.dumps(x))), (a, a))
    assert_same((copy.copy(x), copy.deepcopy(x)), (a, a))


SPECS = st.tuples(
    st.sampled_from(["", "<", "^", ">", "=", "*^", "0=", "0<", ",>"]),
    st.sampled_from(["", "+", "-", " "]),
    st.sampled_from(["", "#", "0", "#0"]),
    st.just("") | st.integers(1, 9).map(str) | st.integers(800, 1400).map(str),
    st.sampled_from(["", ",", "_", ".2"]),
    st.sampled_from(["", "d", "d", "x", "b", "n", "e", "s"]),
).map("".join)


@given(
    st.integers(-9999, 9999) | st.integers(2**2100, 2**2110) | st.integers(-(2**2110), -(2**2100)),
    st.lists(SPECS, min_size=20),
)
def test_format(a, specs):
    for spec in specs:
        assert outcome(format, Integer(a), spec) == outcome(format, a, spec), spec


def test_text_has_no_limit_but_repr_is_short():
    sys.set_int_max_str_digits(640)
    try:
        x = Integer("1" + "0" * 5999)
        assert (len(str(x)), len(f"{x}"), f"{x:,}") == (6000, 6000, "100" + ",000" * 1999)
        assert repr(-x - 7) == f"Integer(-1{'0' * 19}...{'0' * 19}7 (6000 digits))"
        assert repr(x - 1) == f"Integer({'9' * 20}...{'9' * 20} (5999 digits))"
    finally:
        sys.set_int_max_str_digits(0)
    assert repr(Integer(-(10**99))) == f"Integer({-(10**99)})"


@pytest.mark.parametrize(
    "arguments",
    [
        *[(value,) for value in [True, -2.9, Fraction(7, 2), Decimal("1e30"), np.uint64(2**63), gmpy2.mpz(5) ** 99]],
        *[(value,) for value in [" -0_10\n", b"12", bytearray(b"7"), "", "1e3", None, [1], 1j, math.inf, math.nan]],
        *[(), ("ff", 16), ("0b11", 0), ("010", 0), ("1", 1), (5, 10)],
    ],
    ids=repr,
)
def test_it_is_made_as_an_int_is(arguments):
    assert_same(outcome(Integer, *arguments), outcome(int, *arguments))


def test_it_serves_where_python_wants_an_int():
    items = alias = [1]
    items *= Integer(2)
    assert (alias, "ab" * Integer(2), "abc"[Integer(1) :], "%d" % Integer(7)) == ([1, 1], "abab", "bc", "7")  # noqa: UP031
    assert {7: "seven"}[Integer(7)] == "seven" and list(range(Integer(2))) == [0, 1]
    assert (Fraction(Integer(2), Integer(6)), Fraction(1, 2) ** Integer(2)) == (Fraction(1, 3), Fraction(1, 4))
    assert (Integer("0x1f"), gmpy2.isqrt(Integer(10**40))) == (31, 10**20)


@given(integers(700), st.integers(0, 800), st.integers(-5, 5), st.integers(2, 36))
def test_methods_of_mpz(a, n, small, base):
    calls = [(name, n) for name in ["bit_test", "bit_set", "bit_clear", "bit_flip", "bit_scan0", "bit_scan1"]]
    calls += [("bit_scan1",), ("is_even",), ("is_odd",), ("is_divisible", small), ("is_congruent", n, small)]
    calls += [("digits",), ("is_square",), ("is_power",), ("is_prime",)]
    for value in (a, a * a):
        for name, *arguments in calls:
            assert getattr(Integer(value), name)(*arguments) == getattr(gmpy2.mpz(value), name)(*arguments), name
    assert int(Integer(a).digits(base), base) == a and Integer(a).num_digits(base) == len(Integer(abs(a)).digits(base))


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("mul", (3**999, 5)),
        ("divmod", (-7, 2)),
        ("pow", (3, 5)),
        ("pow", (3, 5, 7)),
        ("isqrt", (99,)),
        ("iroot", (99, 3)),
        ("gcd", (12, 18, 8)),
        ("lcm", (12, 18, 8)),
        ("gcdext", (12, 18)),
        ("next_prime", (99,)),
        ("sqrt_mod", (2, 7)),
        ("factorial", (30,)),
        ("factorial", (3000, 3001)),
        ("binomial", (30, 9)),
        ("binomial", (30, -9)),
        ("fibonacci", (-30,)),
        ("fibonacci", (30, 7)),
    ],
)
def test_a_function_that_is_given_one_returns_one(name, arguments):
    function = getattr(cy, name)
    for i, argument in enumerate(arguments):
        assert_same(function(*arguments[:i], Integer(argument), *arguments[i + 1 :]), function(*arguments))


def test_it_is_an_entry_and_a_definition_like_any_other():
    big = Integer(2**70)
    assert_same((cy.prod([2, big]), cy.calc("2n", let={"n": big})), (2**71, 2**71))
    assert_same(cy.coefficient("1/(1 - 2x)", Integer(9)), 512)
    assert cy.convolve([big, 1], (Integer(2),), mod=big + 1).tolist() == [2**70 - 1, 2]
    assert cy.convolve([[big]], [[0.5]]).tolist() == [[2.0**69]] and cy.convolve(big, 2) == 2**71
