"""Convolutions against scipy and against the definition, from every kind of operand."""

import array
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import ml_dtypes
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from scipy import signal

import cyclotome as cy

MODULI = [1, 2, 17, 998244353, 2**32 - 1, 2**32, 2**63 - 25, 2**63 + 1, 2**64 - 59, 2**64, 2**127 - 1]
LAYOUTS = [
    lambda a: a,
    np.asfortranarray,
    lambda a: np.flip(np.flip(a).copy()),
    lambda a: np.repeat(a, 3, axis=-1)[..., ::3],
    lambda a: np.frombuffer(b"\0" + a.tobytes(), a.dtype, offset=1).reshape(a.shape),
    lambda a: a.tolist(),
    list,
]


def by_definition(a, b):
    """The full convolution of two arrays of Python's numbers."""
    full = np.zeros(np.add(a.shape, b.shape) - 1, object)
    for start, entry in np.ndenumerate(a):
        full[tuple(map(slice, start, np.add(start, b.shape)))] += entry * b
    return full


def assert_integers(result, expected, *operands):
    assert result.tolist() == expected.tolist()
    given = {x.dtype.name for x in operands if isinstance(x, np.ndarray)}
    if given and all(-(2**63) <= c < 2**63 for c in expected.flat):
        assert result.dtype == np.int64
    elif "uint64" in given and all(0 <= c < 2**64 for c in expected.flat):
        assert result.dtype == np.uint64
    else:
        assert result.dtype == object
    assert result.dtype != object or {type(c) for c in result.flat} == {int}


@st.composite
def pairs(draw, dtypes, **options):
    axes = draw(st.integers(1, 3))
    shapes = arrays.array_shapes(min_dims=axes, max_dims=axes, max_side=[60, 7, 4][axes - 1])
    return [draw(arrays.arrays(dtypes, shapes, **options)) for _ in "ab"]


@given(
    pairs(arrays.integer_dtypes() | arrays.unsigned_integer_dtypes() | arrays.boolean_dtypes()),
    st.sampled_from(LAYOUTS),
    st.sampled_from(LAYOUTS),
    st.sampled_from(MODULI),
)
def test_integers_of_every_type_and_layout(pair, first, second, mod):
    a, b = pair
    expected = by_definition(a.astype(object), b.astype(object))
    a, b = first(a), second(b)
    assert_integers(cy.convolve(a, b), expected, a, b)
    assert_integers(cy.convolve(a, b, mod=mod), expected % mod, a, b)


@given(
    pairs(arrays.floating_dtypes() | arrays.complex_number_dtypes(), elements={"allow_nan": False}),
    st.sampled_from(LAYOUTS),
)
def test_floats_are_rounded_once(pair, layout):
    a, b = (np.where(np.maximum(abs(x.real), abs(x.imag)) < np.float64(1e150), x, 0).astype(x.dtype) for x in pair)
    (ar, ai), (br, bi) = ([np.frompyfunc(Fraction, 1, 1)(p.astype(float)) for p in (x.real, x.imag)] for x in (a, b))
    result = cy.convolve(layout(a), b)
    assert result.dtype == np.result_type(a, b, np.float64)
    assert np.array_equal(result.real, (by_definition(ar, br) - by_definition(ai, bi)).astype(float))
    assert np.array_equal(result.imag, (by_definition(ar, bi) + by_definition(ai, br)).astype(float))


@pytest.mark.parametrize("name", ["convolve", "correlate"])
@pytest.mark.parametrize("mode", ["full", "same", "valid"])
@given(pairs(st.just(np.int64), elements=st.integers(-99, 99)), st.sampled_from([1, 0.5, 1 + 2j]))
def test_modes_are_those_of_scipy(name, mode, pair, scale):
    a, b = pair[0], pair[1] * scale
    try:
        expected = getattr(signal, name)(a, b, mode, method="direct")
    except ValueError:
        with pytest.raises(ValueError, match="fits inside"):
            getattr(cy, name)(a, b, mode)
    else:
        np.testing.assert_array_equal(getattr(cy, name)(a, b, mode), expected, strict=True)


@pytest.mark.parametrize("mode", ["full", "same", "valid"])
@pytest.mark.parametrize(
    ("shape", "axes"), [((4, 5, 3), -1), ((1, 5, 2), [2]), ((3, 1, 4), (0, 2)), ((4, 2, 6), np.int8(1))]
)
def test_batches_are_those_of_fftconvolve(mode, shape, axes):
    random = np.random.default_rng(1)
    a, b = random.integers(-99, 99, (4, 5, 6)), random.integers(-99, 99, shape)
    expected = np.rint(signal.fftconvolve(a, b, mode, np.ravel(axes).tolist()))
    np.testing.assert_array_equal(cy.convolve(a, b, mode, axes=axes), expected)


@given(*[st.lists(st.integers() | st.fractions(), min_size=1, max_size=12)] * 2, st.integers(1, 9))
def test_wrapped_and_truncated_products(a, b, n):
    full = [*by_definition(np.array(a, object), np.array(b, object)), *[0] * n]
    assert cy.convolve(a, b, terms=n).tolist() == full[:n]
    assert cy.convolve(a, b, cyclic=n).tolist() == [sum(full[i::n]) for i in range(n)]
    negacyclic = [sum(full[i :: 2 * n]) - sum(full[i + n :: 2 * n]) for i in range(n)]
    assert cy.convolve(a, b, negacyclic=n).tolist() == negacyclic


@pytest.mark.parametrize("value", [2**63 - 1, 2**63, -(2**63), -(2**63) - 1, 2**64, -(2**200)])
def test_results_leave_int64_exactly_where_they_must(value):
    ones = np.array([1, 1])
    assert_integers(cy.convolve([value // 2, value - value // 2], ones, "valid"), np.array([value], object), ones)


@pytest.mark.parametrize("top", [2**16 - 1, -(2**31), 2**63 - 1])
def test_long_operands_at_their_bound(top):
    n, a = 20_000, np.full(20_000, top)
    assert_integers(cy.convolve(a, a), np.array([top**2 * min(k, 2 * n - k) for k in range(1, 2 * n)], object), a)


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ([2**63, -1], [1], [2**63, -1]),
        ([2**53 + 1, -(2.0**53)], [1, 1], [2.0**53, 1.0, -(2.0**53)]),
        ([np.uint64(2**64 - 1), np.int8(-1), np.True_], (1,), [2**64 - 1, -1, 1]),
        ([Fraction(1, 3), Fraction(np.int64(1), 2)], [6], [2, 3]),
        ([Fraction(1, 3)], [0.5j], [1j / 6]),
        ([Decimal("0.1")], [Decimal("0.2")], [Fraction(1, 50)]),
        (np.array([10**30, Fraction(1, 2)], object), [2], [2 * 10**30, 1]),
        (range(3), array.array("h", [1, 1]), [0, 1, 3, 2]),
        (memoryview(b"\xff\x01"), bytearray(b"\x02"), [510, 2]),
        (np.broadcast_to(np.int16(2), (2, 2)), [[3]], [[6, 6], [6, 6]]),
        (np.ma.array([1, 2]), [3], [3, 6]),
        (np.array([1.5], ml_dtypes.bfloat16), [3], [4.5]),
        (np.array([(1, 2), (3, 4)], "i1, i8")["f1"], [1], [2, 4]),
        (3, np.array(2**62), 3 * 2**62),
        (np.float32(0.5), 3, 1.5),
        ([], [1, 2], []),
        (np.zeros((2, 0)), np.ones((2, 3)), [[], [], []]),
    ],
)
def test_other_operands_keep_every_digit(a, b, expected):
    assert repr(cy.convolve(a, b).tolist()) == repr(expected)


@pytest.mark.parametrize("unit", [1, 1j])
def test_long_doubles_keep_every_digit(unit):
    epsilon = np.finfo(np.longdouble).eps
    assert cy.convolve(np.array([1 + epsilon, 1]) * unit, [-1, 1], "valid").tolist() == [float(epsilon) * unit]


@pytest.mark.parametrize("second", [np.array([2**64 - 1, 1], np.uint64), pd.array([2**64 - 1, 1], "UInt64")])
def test_a_data_frame_keeps_every_digit(second):
    frame = pd.DataFrame({0: np.array([2**62 + 1, -1]), 1: second})
    rows = [[2**62 + 1, 2**64 - 1], [-1, 1]]
    assert cy.convolve(frame, [[1]]).tolist() == rows
    assert cy.convolve([frame], [[[1]]]).tolist() == [rows]
    assert (
        cy.dft(frame)[0, 1] == float(2**62 + 2 - 2**64) and cy.check_convolution(rows, [[1]], frame).max_abs_error == 0
    )


def test_data_frames_of_other_columns():
    assert cy.convolve(pd.DataFrame({"a": [2**53 + 1], "b": [2.0**53]}), [[-1, 1]], "valid").tolist() == [[1.0]]
    assert cy.convolve(pd.DataFrame([[1, True]], columns=["a", "a"]), [[2]]).dtype == np.int64
    assert cy.convolve(pd.Series([1, 2], index=[1, 0]), [2]).tolist() == [2, 4]
    with pytest.raises(TypeError, match="no numbers"):
        cy.convolve(pd.DataFrame({"a": [1], "b": np.array([1], "M8[ns]")}), [[1]])


def test_a_poly1d_has_its_highest_power_first():
    p = np.poly1d([7, 0, -3, 5])
    assert cy.series("f", 4, let={"f": p}) == [5, -3, 0, 7]
    assert cy.expand("f", let={"f": p}) == {(0,): 5, (1,): -3, (3,): 7}
    assert np.poly1d(cy.convolve(p, p)) == p * p
    for keyword in ("terms", "cyclic", "negacyclic"):
        with pytest.raises(ValueError, match="constant term first"):
            cy.convolve([1], p, **{keyword: 2})


def test_fractions_have_residues():
    assert cy.convolve([Fraction(1, 2), -1], [Fraction(1, 3)], mod=7).tolist() == [6, 2]


@pytest.mark.parametrize("dtype", [np.int64, np.uint64, np.float32, np.float64, np.complex128])
def test_numpy_makes_no_copy_of_a_contiguous_operand(dtype):
    a = np.ones(100_000, dtype)
    a.flags.writeable = False
    cy.convolve(a[:1], a[:1])
    tracemalloc.start()
    result = cy.convolve(a, [2], terms=3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.tolist() == [2, 2, 2] and result.flags.writeable and peak < a.nbytes / 10


def endless():
    nest = []
    nest.append(nest)
    return nest


@pytest.mark.parametrize(
    ("a", "options", "error", "message"),
    [
        ("12", {}, TypeError, "str"),
        ([1, None], {}, TypeError, "NoneType"),
        ({1: 2}, {}, TypeError, "dict"),
        (np.array(["1"]), {}, TypeError, "no numbers"),
        (np.array([1], "m8[s]"), {}, TypeError, "no numbers"),
        ([1.0], {"mod": 7}, TypeError, "integers are needed"),
        ([1], {"mod": 7.0}, TypeError, "float"),
        ([[1, 2], [3]], {}, ValueError, "differ in length"),
        ([1, [2]], {}, ValueError, "differ in depth"),
        (endless(), {}, ValueError, "nesting"),
        (np.ma.array([1, 2], mask=[0, 1]), {}, ValueError, "masked"),
        ([[1]], {}, ValueError, "number of axes"),
        ([1.0, np.nan], {}, ValueError, "entry 1 of the first operand is NaN"),
        (np.array([np.inf], np.longdouble), {}, ValueError, "inf"),
        ([1], {"mod": 0}, ValueError, "at least 1"),
        ([Fraction(1, 2)], {"mod": 4}, ValueError, "no inverse"),
        ([1], {"mode": "ful"}, ValueError, "one of full"),
        ([1], {"mode": "same", "cyclic": 2}, ValueError, "only one"),
        ([1], {"cyclic": 0}, ValueError, "0"),
        ([1], {"axes": 1}, ValueError, "axis"),
        ([1], {"axes": 2**70}, ValueError, "axis"),
        ([1], {"terms": -1}, ValueError, "negative"),
        ([1e308], {}, OverflowError, "f64"),
        ([1], {"terms": 10**15}, MemoryError, "needs about"),
        ([1.0], {"cyclic": 10**15}, MemoryError, "needs about"),
        (range(10**15), {}, MemoryError, "needs about"),
        (np.broadcast_to(1, 10**15), {}, MemoryError, "needs about"),
    ],
)
def test_refusals(a, options, error, message):
    with pytest.raises(error, match=message):
        cy.convolve(a, [2, 3], **options)
