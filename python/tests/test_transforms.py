"""Transforms against their defining sums, and the DFT against numpy's."""

import math
import pickle
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cyclotome as cy

PRIMES = [97, 2013265921, 2**32 - 2**20 + 1, 2**61 - 1, 2**64 - 2**32 + 1, 2**127 - 1]


def values_at(points, a, mod):
    return [sum(c * pow(x, j, mod) for j, c in enumerate(a)) % mod for x in points]


@given(st.sampled_from(PRIMES), st.booleans(), st.data())
def test_ntt_is_its_defining_sum(mod, negacyclic, data):
    n = data.draw(st.sampled_from([n for n in range(1, 65) if (mod - 1) % (2 * n) == 0]))
    a = data.draw(st.lists(st.integers(-(2**63), 2**63 - 1) | st.just(mod - 1), min_size=n, max_size=n))
    (root,) = cy.Plan(n, mod, negacyclic=negacyclic).roots
    points = [pow(root, 2 * k + 1 if negacyclic else k, mod) for k in range(n)]
    assert len(set(points)) == n
    transform = cy.ntt(a, mod, negacyclic=negacyclic)
    assert transform.tolist() == values_at(points, a, mod)
    assert cy.intt(transform, mod, negacyclic=negacyclic).tolist() == [c % mod for c in a]


@pytest.mark.parametrize(
    ("keywords", "lengths"),
    [
        ({}, {2: 6}),
        ({"axis": 0}, {0: 2}),
        ({"n": 8, "axis": -2}, {1: 8}),
        ({"n": 3}, {2: 3}),
        ({"axes": (1, 2)}, {1: 4, 2: 6}),
        ({"s": (3, 4), "axes": (2, 0)}, {2: 3, 0: 4}),
        ({"s": (2, 8)}, {1: 2, 2: 8}),
    ],
)
def test_ntt_takes_the_keywords_of_fft(keywords, lengths):
    expected = a = np.random.default_rng(1).integers(-999, 999, (2, 4, 6))
    for axis, n in lengths.items():
        points = [pow(5, 96 // n * k, 97) for k in range(n)]  # 5 is the least primitive root.
        expected = np.apply_along_axis(lambda line, x: values_at(x, line[: len(x)], 97), axis, expected, points)
    before = a.copy()
    np.testing.assert_array_equal(cy.ntt(a, 97, **keywords), expected, strict=True)
    assert np.array_equal(a, before)


@pytest.mark.parametrize(("name", "mod", "root", "leaf"), [("ml-kem", 3329, 17, 2), ("ml-dsa", 8380417, 1753, 1)])
def test_standard_plans_on_a_batch(name, mod, root, leaf):
    a, b = np.random.default_rng(2).integers(0, mod, (2, 3, 256))
    points = [pow(root, 2 * (int(f"{k:08b}"[::-1], 2) // leaf) + 1, mod) for k in range(256 // leaf)]
    full = np.array([np.append(np.convolve(f, g), 0) for f, g in zip(a, b, strict=True)])
    spelt_out = cy.Plan(256, mod, root=root, negacyclic=True, bit_reversed=True, leaf=leaf)
    for plan in pickle.loads(pickle.dumps([cy.Plan.standard(name), spelt_out])):
        assert plan.forward(a)[2, ::leaf].tolist() == values_at(points, a[2, ::leaf].tolist(), mod)
        product = plan.inverse(plan.multiply(plan.forward(a), plan.forward(b)))
        assert np.array_equal(product, (full[:, :256] - full[:, 256:]) % mod)
        assert plan.forward(a[:0]).shape == (0, 256)


@pytest.mark.parametrize(("n", "bits"), [(1, 1), (8, 4), (16, 64), (32, 208)])
def test_fermat_transform(n, bits):
    mod, generator = 2**bits + 1, random.Random(3)
    a = [-1] + [generator.getrandbits(bits + 5) for _ in range(n - 1)]
    transform = cy.fermat_transform(a, bits)
    assert transform.tolist() == values_at([2 ** (2 * bits // n * k) for k in range(n)], a, mod)
    assert cy.fermat_transform(transform, bits, inverse=True).tolist() == [c % mod for c in a]


@pytest.mark.parametrize("mod", [None, 15, 2**64 - 1, 3**50])
def test_polynomial_transform(mod):
    def times_z_to_the(power, row):
        return np.roll(np.concatenate([row, -row]), power)[:4]

    def reduced(grid):
        return (grid % mod if mod else grid).tolist()

    a = np.random.default_rng(4).integers(-(2**63), 2**63, (8, 4)).astype(object)
    expected = np.array([sum(times_z_to_the(j * k, row) for j, row in enumerate(a)) for k in range(8)])
    transform = cy.polynomial_transform(a, mod)
    assert transform.tolist() == reduced(expected)
    assert cy.polynomial_transform(transform, mod, inverse=True).tolist() == reduced(a)


@pytest.mark.parametrize("norm", [None, "ortho", "forward"])
@pytest.mark.parametrize(
    "keywords", [{}, {"n": 4}, {"n": 11, "axis": 0}, {"axes": (0, 2)}, {"s": (7, 3), "axes": (2, 1)}], ids=str
)
@pytest.mark.parametrize("name", ["fft", "ifft", "rfft", "irfft"])
def test_dft_takes_the_keywords_of_numpy(name, keywords, norm):
    x = np.random.default_rng(5).normal(size=(3, 4, 12))
    x = x if name == "rfft" else x.view(complex)
    expected = getattr(np.fft, name + "n" * ("axes" in keywords))(x, norm=norm, **keywords)
    result = (cy.idft if name[0] == "i" else cy.dft)(x, norm=norm, real="r" in name, **keywords)
    np.testing.assert_allclose(result, expected, rtol=0, atol=1e-13, strict=True)


def test_dft_is_rounded_once():
    half = math.sqrt(0.5)
    assert cy.dft([0, 1], 8)[1:4].tolist() == [complex(half, -half), -1j, complex(-half, -half)]
    assert cy.dft(np.full(101, 0.1)).tolist() == [0.1 * 101] + [0] * 100
    assert cy.dft([2**70 + 1, -(2**70)])[0] == 1


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: cy.ntt([1, 2], 15), ValueError, "not prime"),
        (lambda: cy.ntt([1, 2], 2**64 + 1), ValueError, "prime"),
        (lambda: cy.ntt([1, 2], -17), ValueError, "at least 1"),
        (lambda: cy.ntt([1, 2, 3], 17), ValueError, "no root of unity of order 3"),
        (lambda: cy.ntt([1, 2, 3, 4], 17, root=2), ValueError, "order 8"),
        (lambda: cy.ntt([], 17), ValueError, "at least one point"),
        (lambda: cy.ntt(1, 17), ValueError, "axes"),
        (lambda: cy.ntt([1, 2], 17, axes=(0, -1)), ValueError, "twice"),
        (lambda: cy.ntt([1, 2], 17, 2, axes=0), ValueError, "not both"),
        (lambda: cy.ntt([1.0, 2.0], 17), TypeError, "integers are needed"),
        (lambda: cy.Plan(4, 17).forward([1, 2]), ValueError, "does not end in"),
        (lambda: cy.Plan(2, 17).multiply([1, 2], [[1, 2]] * 2), ValueError, "equal"),
        (lambda: cy.Plan(4, 17, leaf=0), ValueError, "leaf"),
        (lambda: cy.Plan([2**32] * 2, 2**64 - 2**32 + 1), MemoryError, "limit|needs about"),
        (lambda: cy.Plan.standard("kyber"), ValueError, "ml-kem"),
        (lambda: cy.fermat_transform([1, 2, 3], 4), ValueError, "power of two"),
        (lambda: cy.fermat_transform([1, 2], 2**60), MemoryError, "needs about"),
        (lambda: cy.polynomial_transform([1, 2]), ValueError, "two axes"),
        (lambda: cy.polynomial_transform([[1], [2]], 4, inverse=True), ValueError, "inverse"),
        (lambda: cy.dft([]), ValueError, "0"),
        (lambda: cy.dft([1, np.nan]), ValueError, "NaN"),
        (lambda: cy.dft([1j], real=True), ValueError, "real"),
        (lambda: cy.dft([1], norm="unit"), ValueError, "ortho"),
        (lambda: cy.dft([1], 10**14), MemoryError, "limit|needs about"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
