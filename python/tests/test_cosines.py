"""The DCT and DST against scipy and their definitions, and `digits=`."""

from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
import scipy.fft

import cyclotome as cy

KINDS = [(name, type) for name in ("dct", "dst") for type in (1, 2, 3, 4)]
NORMS = ["backward", "ortho", "forward"]
each_kind = pytest.mark.parametrize(("name", "type"), KINDS)


def noise(*shape):
    return np.random.default_rng(sum(shape)).normal(size=shape)


@each_kind
@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize("inverse", [False, True])
def test_values_and_verdicts_agree_with_scipy(name, type, norm, inverse):
    ours, check = getattr(cy, name), getattr(cy, f"check_{name}")
    theirs = getattr(scipy.fft, "i" * inverse + name + "n")
    cases = [(noise(n), {"axes": [0]}) for n in (1, 2, 3, 8, 45, 98) if (name, type, n) != ("dct", 1, 1)]
    cases += [
        (noise(4, 5), {"axes": [0, 1]}),
        (noise(3, 2, 4), {"axes": [2, 0], "s": [6, 2]}),
        (noise(3, 7) + 1j * noise(3, 7)[::-1], {"axes": [-1]}),
    ]
    for x, shape in cases:
        expected = theirs(x, type, norm=norm, **shape)
        found = ours(x, type, norm=norm, inverse=inverse, **shape)
        assert found.dtype == expected.dtype
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-14 * abs(expected).max())
        assert check(x, expected, type, norm=norm, inverse=inverse, **shape)


@each_kind
def test_scipy_qualifies(name, type):
    for precision in ("f32", "f64"):
        lengths = [2, 5, 16, 17, 97, 256]
        cy.testing.assert_fft(
            lambda x: getattr(scipy.fft, name)(x, type), lengths, kind=f"{name}{type}", precision=precision
        )


@each_kind
def test_another_convention_is_named(name, type):
    x, check = noise(12), getattr(cy, f"check_{name}")
    for other, number in KINDS:
        for norm in NORMS:
            report = check(x, getattr(scipy.fft, other)(x, number, norm=norm), type)
            if (other, number, norm) != (name, type, "backward"):
                assert [cause.name for cause in report.causes] == ["other_kind"]
                assert report.text.endswith(f'{other} with type={number}, norm="{norm}"')
    assert [cause.name for cause in check(x, getattr(scipy.fft, name)(x, type) / 2, type).causes] == ["scaling"]


@each_kind
def test_faults_fail(name, type):
    x = noise(64)
    right = getattr(scipy.fft, name)(x, type, norm="ortho")
    lost, nudged = right.copy(), right.copy()
    lost[-1] = 0
    nudged[0] += 1e-12
    for result in (lost, nudged, right[::-1], right.astype("f4").astype("f8"), right + 1e-9j):
        with pytest.raises(AssertionError, match="MISMATCH"):
            getattr(cy.testing, f"assert_{name}")(x, result, type, norm="ortho")


def test_bad_arguments_are_refused():
    for type in (0, 5, -1):
        with pytest.raises(ValueError, match="type"):
            cy.dst([1, 2], type)
    with pytest.raises(ValueError, match="two points"):
        cy.dct([1], 1)
    with pytest.raises(ValueError, match="shape"):
        cy.check_dct([1, 2, 3], [1, 2])
    with pytest.raises(ValueError, match="digits"):
        cy.dft([1, 2], digits=0)
    with pytest.raises(MemoryError):
        cy.dct([1, 2], 4, n=2**62)


def test_digits_agree_with_square_roots():
    with localcontext() as context:
        context.prec = 60
        half_root = Decimal("0.75").sqrt()
        assert cy.dft([1, 2, 3], digits=60).tolist() == [[6, 0], [-1.5, half_root], [-1.5, -half_root]]
        assert cy.dft([1, 2, 3], real=True, digits=60).shape == (2, 2)
        assert cy.dct([1, 0], digits=60).tolist() == [2, Decimal(2).sqrt()]
        assert cy.dct([1, 0], 3, norm="ortho", digits=60).tolist() == [Decimal("0.5").sqrt()] * 2


def test_digits_keep_the_input_exact():
    assert cy.idft([Decimal("0.1"), Fraction(1, 5)], real=True, digits=40).tolist() == [
        Decimal("0.15"),
        Decimal("-0.05"),
    ]
    assert cy.dft([0.1], digits=60)[0, 0] == Decimal.from_float(0.1)
    assert cy.dft([10**400, 0], digits=5)[1, 0] == 10**400
