"""Spectra in a declared layout, against scipy's FFTPACK order and numpy's shifts."""

import numpy as np
import pytest
import scipy.fftpack

import cyclotome as cy

RANDOM = np.random.default_rng(26)
REVERSED = [0, 4, 2, 6, 1, 5, 3, 7]


def stored(x, layout, axis):
    n = x.shape[axis]
    if layout == "shifted":
        return np.fft.fftshift(np.fft.fft(x, axis=axis), axis)
    if layout == "bit-reversed":
        return np.fft.fft(x, axis=axis).take(REVERSED, axis)
    order = {
        "fftpack": range(n),
        "halfcomplex": [0, *range(1, n, 2), *range(2, n, 2)[::-1]],
        "packed": [0, n - 1, *range(1, n - 1)],
    }
    return scipy.fftpack.rfft(x, axis=axis).take(order[layout], axis)


@pytest.mark.parametrize("axis", [0, -1])
@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize(
    ("layout", "n"),
    [(layout, n) for layout in ("halfcomplex", "fftpack", "shifted") for n in (9, 12)]
    + [("packed", 12), ("bit-reversed", 8)],
)
def test_a_batch_in_both_directions(layout, n, dtype, axis):
    x = np.moveaxis(RANDOM.normal(size=(n, 3)).astype(dtype), 0, axis)
    spectrum = stored(x, layout, axis)
    ours = cy.dft(x, axis=axis, layout=layout)
    assert ours.dtype.kind == spectrum.dtype.kind
    np.testing.assert_allclose(ours, spectrum, atol=1e-5)
    np.testing.assert_allclose(cy.idft(spectrum, axis=axis, layout=layout), x, atol=1e-5)
    cy.testing.assert_dft(x, spectrum, axis=axis, layout=layout)
    cy.testing.assert_dft(spectrum, x, axis=axis, layout=layout, inverse=True)
    spectrum[1, 1] += 0.01
    assert cy.check_dft(x, spectrum, axis=axis, layout=layout).wrong == 1


def test_an_order_holds_along_every_axis():
    x = RANDOM.normal(size=(5, 8))
    cy.testing.assert_dft(x, np.fft.fftshift(np.fft.fft2(x)), axes=(0, 1), layout="shifted")


def test_lengths_cut_and_pad_the_natural_order():
    x = RANDOM.normal(size=7)
    cy.testing.assert_dft(x, scipy.fftpack.rfft(x, 10), 10, layout="fftpack")
    np.testing.assert_allclose(cy.idft(x, 10, layout="shifted"), np.fft.ifft(np.fft.ifftshift(x), 10))


def test_a_packed_result_may_be_complex():
    x = RANDOM.normal(size=16)
    cy.testing.assert_dft(x, stored(x, "packed", 0).view(complex), layout="packed")


def test_a_layout_that_does_not_fit_is_refused():
    with pytest.raises(ValueError, match="even"):
        cy.dft([1, 2, 3], layout="packed")
    with pytest.raises(ValueError, match="halfcomplex"):
        cy.dft([1, 2, 3], layout="r2hc")
