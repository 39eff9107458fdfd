"""The types of results: later arithmetic wraps only where the caller chose machine integers."""

from fractions import Fraction

import numpy as np
import pytest

import cyclotome as cy

GOLDILOCKS = 2**64 - 2**32 + 1
# Each takes [a, b], and is given with what it returns for a > b.
CALLS = {
    "convolve": (lambda x, **k: cy.convolve(x, [1], **k), lambda a, b: [a, b]),
    "correlate": (lambda x, **k: cy.correlate([1], x, mod=2**64, **k), lambda a, b: [b, a]),
    "ntt": (lambda x, **k: cy.ntt(x, GOLDILOCKS, **k), lambda a, b: [a + b, a - b]),
    "padded ntt": (lambda x, **k: cy.ntt(x, GOLDILOCKS, 2, **k), lambda a, b: [a + b, a - b]),
    "intt": (lambda x, **k: cy.intt(x, GOLDILOCKS, 1, **k), lambda a, b: [a]),
    "forward": (lambda x, **k: cy.Plan(2, GOLDILOCKS).forward(x, **k), lambda a, b: [a + b, a - b]),
    "inverse": (lambda x, **k: cy.Plan(2, GOLDILOCKS, leaf=2).inverse(x, **k), lambda a, b: [a, b]),
    "multiply": (lambda x, **k: cy.Plan(2, GOLDILOCKS).multiply([1, 1], x, **k), lambda a, b: [a, b]),
    "fermat": (lambda x, **k: cy.fermat_transform(x, 64, **k), lambda a, b: [a + b, a - b]),
    "polynomial": (
        lambda x, **k: cy.polynomial_transform(x[None] if hasattr(x, "ndim") else [x], **k)[0],
        lambda a, b: [a, b],
    ),
}


@pytest.mark.parametrize(("call", "expected"), CALLS.values(), ids=CALLS)
@pytest.mark.parametrize(
    ("x", "dtype", "result_type"),
    [
        ([100, 2], None, object),
        ((np.int64(100), np.int64(2)), None, object),
        (np.array([100, 2], object), None, object),
        (np.array([100, 2], np.int8), None, np.int64),
        (np.array([100, 2], np.uint64), None, np.int64),
        (np.array([2**63 + 5, 2], np.uint64), None, np.uint64),
        (np.array([2**63 + 5, 2], ">u8"), None, np.uint64),
        ([2**63 + 5, 2], None, object),
        ([2**63 + 5, 2], np.uint64, np.uint64),
        ([100, 2], "int8", np.int8),
        ([100, 2], float, np.float64),
        (np.array([100, 2]), object, object),
    ],
)
def test_every_call_chooses_its_type_alike(call, expected, x, dtype, result_type):
    result = call(x, dtype=dtype)
    assert (result.tolist(), result.dtype) == (expected(*map(int, x)), result_type)
    assert result.dtype != object or {type(c) for c in result} == {int}


@pytest.mark.parametrize("call", [call for call, _ in CALLS.values()], ids=CALLS)
def test_every_call_refuses_a_type_that_is_too_narrow(call):
    with pytest.raises(OverflowError, match="int8"):
        call([128, 0], dtype=np.int8)


def test_arithmetic_on_a_result_does_not_wrap():
    p = 2**61 - 1
    assert (cy.convolve([p - 1], [1], mod=p) * 5 % p).tolist() == [p - 5]
    ways = [1]
    for _ in range(25):
        ways = cy.convolve(ways, [1] * 6)
    assert ways.sum() == 6**25
    assert cy.convolve(ways[:1], np.ones(2, int)).dtype == object


def test_uint64_gives_way_to_objects():
    top = np.array([2**64 - 1], np.uint64)
    for factor in (2, -1, Fraction(1, 2)):
        result = cy.convolve(top, [factor])
        assert (result.tolist(), result.dtype) == ([(2**64 - 1) * factor], object)


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.int32, np.int64, np.uint64])
def test_an_integer_type_holds_exactly_its_range(dtype):
    limits = np.iinfo(dtype)
    assert cy.convolve([limits.min, limits.max], [1], dtype=dtype).tolist() == [limits.min, limits.max]
    assert cy.convolve([], [1], dtype=dtype).dtype == cy.convolve(2, 3, dtype=dtype).dtype == dtype
    for past in (limits.min - 1, limits.max + 1):
        with pytest.raises(OverflowError, match="does not fit"):
            cy.convolve([0, past], [1], dtype=dtype)


@pytest.mark.parametrize(
    ("entry", "dtype"), [(2**53, float), (Fraction(3, 4), "f2"), (0.5, "f4"), (0.1, complex), (2 + 0j, float)]
)
def test_a_float_type_serves_where_it_is_exact(entry, dtype):
    result = cy.convolve([entry], [1], dtype=dtype)
    assert (result.tolist(), result.dtype) == ([entry], dtype)


@pytest.mark.parametrize(
    ("entry", "dtype", "error", "message"),
    [
        (Fraction(1, 2), int, ValueError, "fractions"),
        (2.0, int, TypeError, "rounded"),
        (2**53 + 1, float, ValueError, "exactly"),
        (Fraction(1, 3), float, ValueError, "exactly"),
        (0.1, "f4", ValueError, "exactly"),
        (1e300, "f4", ValueError, "exactly"),
        (1j, float, ValueError, "exactly"),
        (10**400, float, OverflowError, "too large"),
        (1, bool, TypeError, "dtype must be"),
        (1, str, TypeError, "dtype must be"),
    ],
)
def test_refusals(entry, dtype, error, message):
    with pytest.raises(error, match=message):
        cy.convolve([entry], [1], dtype=dtype)
