"""The checks pass the FFTs of numpy and scipy, and name what was done wrong to them."""

import pickle
from fractions import Fraction
from xml.etree import ElementTree

import ml_dtypes
import numpy as np
import pytest
import scipy.fft
import scipy.fftpack
from scipy import signal

import cyclotome as cy

RANDOM = np.random.default_rng(1)
A, B = RANDOM.normal(size=200), RANDOM.normal(size=56)
FULL, SPECTRUM = signal.fftconvolve(A, B), np.fft.fft(A)
PRECISIONS = {"f4": "f32", ">f8": "f64", "c8": "f32", "c16": "f64"}
if np.finfo(np.longdouble).nmant == 63:
    PRECISIONS |= {"g": "f80", "G": "f80"}


@pytest.mark.parametrize(("dtype", "precision"), PRECISIONS.items())
def test_correct_results_pass_and_slightly_wrong_ones_fail(dtype, precision):
    a, b = A.astype(dtype)[::-2], B.astype(dtype)
    off = 1 + 1000 * np.finfo(dtype).eps
    for mode in ("full", "same", "valid"):
        result = signal.fftconvolve(a, b, mode)
        report = cy.check_convolution(a, b, result, mode)
        assert report.ok and report and report.precision == precision
        assert not cy.check_convolution(a, b, result * off, mode)
    cy.testing.assert_dft(a, scipy.fft.fft(a))
    assert not cy.check_dft(a, scipy.fft.fft(a) * off)


@pytest.mark.parametrize(("dtype", "precision"), [(np.float16, "f16"), (ml_dtypes.bfloat16, "bf16")])
def test_half_precision(dtype, precision):
    report = cy.check_convolution(A, B, FULL.astype(dtype))
    assert report.ok and report.precision == precision
    assert not cy.check_convolution(A, B, FULL.astype(dtype), precision="f32")


def test_lost_bins_raise_and_get_no_tolerance():
    tone = 30_000 * np.sin(2 * np.pi * 997 * np.arange(48_000) / 48_000)
    x = np.rint(tone + np.random.default_rng(2).triangular(-1, 0, 1, tone.size)).astype("f4")
    bins = scipy.fft.rfft(x)
    cy.testing.assert_dft(x, bins, real=True)
    bins[-40:] = 0
    with pytest.raises(AssertionError, match=r"40 entries are zero, at \[23961\] to \[24000\]") as failure:
        cy.testing.assert_dft(x, bins, real=True)
    assert "to accept it" not in str(failure.value)


def test_a_packed_spectrum_with_a_bad_bin_gets_a_report():
    packed = scipy.fftpack.rfft(A)
    packed[-1] = 0
    report = cy.check_dft(A, packed, real=True)
    assert [cause.name for cause in report.causes] == ["packed", "bad_bins"] and report.worst.position == (100,)
    assert report.max_eps_error == pytest.approx(abs(SPECTRUM[100]) / abs(SPECTRUM).max() * 2**53)


def test_keywords_reach_the_checks():
    x, kernel = A.reshape(10, 20), B[None, :5]
    cy.testing.assert_convolution(x, kernel, signal.fftconvolve(x, kernel, "same", axes=1), mode="same", axes=1)
    cy.testing.assert_dft(x, np.fft.fft(x, 16, 0, "ortho"), 16, 0, "ortho")
    cy.testing.assert_dft(x, np.fft.rfftn(x), axes=(0, 1), real=True)
    cy.testing.assert_dft(x, np.fft.irfft(x), inverse=True, real=True)
    cy.testing.assert_dft(x, np.fft.irfft(x, 39), 39, inverse=True, real=True)
    for keyword in ("tolerance", "rtol", "atol"):
        assert cy.check_convolution(A, B, FULL * (1 + 1e-6), **{keyword: 1e-4})
        assert not cy.check_convolution(A, B, FULL * (1 + 1e-6), **{keyword: 1e-8})


def test_the_report_agrees_with_numpy():
    a, b = RANDOM.integers(0, 2**23, (2, 300))
    result, exact = signal.fftconvolve(a, b), np.convolve(a, b)
    wrong = np.flatnonzero(np.rint(result).astype(np.int64) != exact)
    errors = [float(Fraction(given) - truth) for given, truth in zip(result, exact.tolist(), strict=True)]
    report = pickle.loads(pickle.dumps(cy.check_convolution(a, b, result)))
    assert (report.ok, report.total, report.wrong) == (False, 599, len(wrong))
    assert (report.first.position, int(report.first.exact)) == ((wrong[0],), exact[wrong[0]])
    assert report.errors.tolist() == errors and report.max_abs_error == max(map(abs, errors))
    assert [cause.name for cause in report.causes] == ["rounding"]
    with pytest.raises(AssertionError) as failure:
        cy.testing.assert_convolution(a, b, result)
    assert str(failure.value) == str(report) and str(report).startswith(f"MISMATCH: {len(wrong)} of 599")


@pytest.mark.parametrize(
    ("check", "operands", "cause"),
    [
        (cy.check_convolution, (A, B, signal.correlate(A, B)), "correlation"),
        (cy.check_convolution, (A, B, np.fft.ifft(SPECTRUM * np.fft.fft(B, 200))), "padding"),
        (cy.check_convolution, (A, B, FULL.astype("f4").astype("f8")), "rounding"),
        (cy.check_convolution, (A, B, FULL.round(6)), "printed_digits"),
        (cy.check_dft, (A, SPECTRUM.conj()), "sign"),
        (cy.check_dft, (A, SPECTRUM / 200), "scaling"),
        (cy.check_dft, (A.reshape(10, 20), np.fft.fft2(A.reshape(10, 20))), "axes"),
    ],
)
def test_the_keywords_that_a_report_offers_accept_the_result(check, operands, cause):
    report = check(*operands)
    assert not report.ok and report.causes[0].name == cause
    assert check(*operands, **eval(f"dict({report.text.split('to accept it')[1]})")).ok


@pytest.mark.parametrize("result", [[4, 13, 22, 15], [4, np.nan, np.inf, 15], [np.nan] * 4, [10**400] * 4])
def test_every_report_has_a_plot(result):
    report = cy.check_convolution([1, 2, 3], [4, 5], result)
    assert report.ok == (result[-1:] == [15] and result[1] == 13)
    text, plot = ElementTree.fromstring(f"<div>{report._repr_html_()}</div>")
    assert text.text == report.text and plot.tag.endswith("svg")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cy.check_convolution([np.nan], [1], [1]), "NaN"),
        (lambda: cy.check_convolution(A, B, [FULL]), "shape"),
        (lambda: cy.check_convolution(A, B, FULL, precision="f128"), "one of f32"),
        (lambda: cy.check_convolution(A, B, FULL, rtol=-1), "-1"),
        (lambda: cy.check_dft(A, SPECTRUM, tolerance=np.nan), "NaN"),
        (lambda: cy.check_dft(A, SPECTRUM[:7]), "shape"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("dtype", [np.int8, np.float16, np.float32, np.float64, np.longdouble, np.complex128])
def test_whole_operands_must_round_unless_a_keyword_chooses_the_rule(dtype):
    def passes(middle, **options):
        return cy.check_convolution(np.array([1, 2], dtype), np.array([3, 4], dtype), [3, middle, 8], **options).ok

    assert passes(10.4) and not passes(10.6)
    assert passes(10.6, tolerance=0.1) and not passes(10.4, tolerance=0.01)
    assert passes(10.0, floating=True) and not passes(10.4, floating=True)
