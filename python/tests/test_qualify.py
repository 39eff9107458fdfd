"""The qualification of an FFT, and the plots."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.fft

import cyclotome as cy

LENGTHS = [1, 2, 3, 8, 15, 64, 97]


@pytest.mark.parametrize("precision", ["f32", "f64"])
@pytest.mark.parametrize("name", ["fft", "ifft", "rfft", "irfft"])
def test_scipy_passes(name, precision):
    keywords = {"real": "r" in name, "inverse": name[0] == "i", "precision": precision}
    found = cy.qualify(getattr(scipy.fft, name), LENGTHS, **keywords)
    assert found and found.failed == [] and [row.length for row in found.rows] == LENGTHS, found
    assert all(row.good / 4 < row.noise < 4 * row.good < 4 * row.tolerance for row in found.rows[-2:])
    cy.testing.assert_fft(lambda *x: getattr(scipy.fft, name)(*x, norm="ortho"), 12, norm="ortho", **keywords)


def test_the_default_lengths_are_tried_and_the_signals_repeat():
    found = cy.qualify(lambda x: np.fft.fft(x) if len(x) <= 64 else None)
    assert min(found.failed) > 64 and max(found.failed) == 4096
    assert len(found.table.splitlines()) == len(found.rows) + 1
    assert cy.qualify(np.fft.fft, 64).rows[0] in found.rows


def test_the_signals_have_the_precision():
    seen = set()
    for precision in ("f16", "f32", "f64", "q15", "q31"):
        cy.qualify(lambda x: seen.add(x.dtype.name), 4, real=True, precision=precision)
    assert seen == {"float16", "float32", "float64", "int16", "int32"}


def test_a_function_may_overwrite_its_input():
    def in_place(x):
        x[:] = np.fft.fft(x)
        return x

    cy.testing.assert_fft(in_place, LENGTHS)


@pytest.mark.parametrize(
    ("fft", "failed"),
    [
        (lambda x: np.fft.fft(x) * (np.arange(len(x)) != 40), [64, 97]),
        (lambda x: np.fft.fft(x.real), LENGTHS),
        (lambda x: np.fft.ifft(x, norm="forward"), LENGTHS[2:]),
        (lambda x: np.fft.fft(x).astype("c8"), LENGTHS),
        (lambda x: np.fft.fft(x, 1 << (len(x) - 1).bit_length()), [3, 15, 97]),
        (lambda x: np.fft.fft(x) * np.nan, LENGTHS),
        # Noise never shows this one, which takes a zero.
        (lambda x: np.fft.fft(x) if x.all() else x, LENGTHS[1:]),
        (lambda x: None, LENGTHS),
        (lambda x: [], LENGTHS),
    ],
)
def test_the_lengths_with_a_fault_fail(fft, failed):
    found = cy.qualify(fft, LENGTHS)
    assert not found and found.failed == failed
    assert [row.length for row in found.rows if row.reason and row.reason in found.table] == failed
    assert [child.tag[-3:] for child in ElementTree.fromstring(f"<div>{found._repr_html_()}</div>")] == ["pre", "svg"]
    with pytest.raises(AssertionError, match=f"MISMATCH: {len(failed)} of 7 lengths"):
        cy.testing.assert_fft(fft, LENGTHS)


def test_a_failure_has_its_report_or_its_exception():
    def fft(x):
        if len(x) == 3:
            raise NotImplementedError("only\npowers of two \udc80")
        return np.fft.fft(x, norm="ortho")

    found = cy.qualify(fft, [3, 8])
    assert found.rows[0].reason.startswith("NotImplementedError: only powers of two")
    assert found.rows[1].report.causes[0].name == "scaling" and found.text.endswith('norm="ortho"')


def test_an_interrupt_is_no_failure():
    def interrupted(x):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cy.qualify(interrupted)


def test_bad_arguments_are_refused():
    for lengths, keywords in [([], {}), ([4, 0], {}), (-1, {}), (4, {"kind": "dht"}), (4, {"tolerance": -1.0})]:
        with pytest.raises(ValueError):
            cy.qualify(np.fft.fft, lengths, **keywords)
    with pytest.raises(TypeError):
        cy.qualify([1, 2])
    with pytest.raises(MemoryError):
        cy.qualify(np.fft.fft, 2**50)


def test_fixed_point_is_qualified_and_measured():
    def rounded(x):
        return np.round(np.fft.fft(x) / len(x))

    for precision in ("q15", "q31"):
        cy.testing.assert_fft(rounded, [8, 60, 1024], precision=precision)
        assert cy.qualify(lambda x: rounded(x) * (np.arange(len(x)) != 40), [8, 60], precision=precision).failed == [60]
    x = np.random.default_rng(1).integers(-9999, 9999, 64)
    errors = rounded(x) - np.fft.fft(x) / 64
    report = cy.check_dft(x, rounded(x), precision="q15")
    assert (report.last_place, report.max_ulp_error) == (1, pytest.approx(abs(errors).max()))
    assert report.snr_db == pytest.approx(20 * np.log10(np.linalg.norm(x) / 8 / np.linalg.norm(errors)))


@pytest.mark.parametrize("shape", [(20, 30), (150, 259)])
def test_a_heat_map_shows_a_border_as_a_border(shape):
    image = np.random.default_rng(1).normal(size=shape)
    result = image.copy()
    result[:, [0, -1]] = result[[0, -1]] = 9
    svg = cy.check_convolution(image, [[1.0]], result).svg
    wrong = np.zeros((200, 300), bool)
    for path in ElementTree.fromstring(svg).findall(".//{*}path"):
        red, _, blue = bytes.fromhex(path.get("fill")[1:])
        for run in re.findall(r"M(\d+) (\d+)h(\d+)v(\d+)", path.get("d")):
            left, top, width, height = map(int, run)
            wrong[top : top + height, left : left + width] = red > blue
    wrong = wrong[: shape[0], : shape[1]]
    assert wrong[[0, -1]].all() and wrong[:, [0, -1]].all() and not wrong[3:-3, 3:-3].any()
