"""The cosine and sine transforms of `scipy.fft`: their reference values, and their checks."""

from operator import index

from ._arguments import Index, Integers, Norm
from ._checks import Precision, Report, check_spectrum, judging
from ._operands import Array, ArrayLike
from ._transforms import fourier, reference


def _kind(name: str, type: Index) -> str:
    if not 1 <= index(type) <= 4:
        raise ValueError("type must be 1, 2, 3 or 4")
    return f"{name}{index(type)}"


def dct(
    x: ArrayLike,
    type: Index = 2,
    n: Index | None = None,
    axis: Index | None = None,
    norm: Norm = None,
    *,
    s: Integers | None = None,
    axes: Integers | None = None,
    inverse: bool = False,
    digits: Index | None = None,
) -> Array:
    """`scipy.fft.dct`, with the accuracy of `dft`. O(n log n).

    Args:
        type: From 1 to 4.
        n, axis, norm: As in scipy. Under "ortho" the end terms are weighted so that the matrix is orthogonal.
        s, axes: In their place, for several axes, as in `dctn`.
        inverse: Give `idct` or `idctn`.
        digits: As in `dft`.

    >>> dct([1, 2, 4], type=1)
    array([ 9., -3.,  1.])
    """
    return reference(x, fourier(n, axis, norm, s, axes, False, inverse, _kind("dct", type)), digits)


def dst(
    x: ArrayLike,
    type: Index = 2,
    n: Index | None = None,
    axis: Index | None = None,
    norm: Norm = None,
    *,
    s: Integers | None = None,
    axes: Integers | None = None,
    inverse: bool = False,
    digits: Index | None = None,
) -> Array:
    """`scipy.fft.dst`, with the keywords and the accuracy of `dct`.

    >>> dst([1, 0, 1], type=1, norm="ortho", digits=20).tolist()
    [Decimal('1.0'), Decimal('0.0'), Decimal('1.0')]
    """
    return reference(x, fourier(n, axis, norm, s, axes, False, inverse, _kind("dst", type)), digits)


def check_dct(
    x: ArrayLike,
    result: ArrayLike,
    type: Index = 2,
    n: Index | None = None,
    axis: Index | None = None,
    norm: Norm = None,
    *,
    s: Integers | None = None,
    axes: Integers | None = None,
    inverse: bool = False,
    precision: Precision = None,
    tolerance: float | None = None,
    rtol: float | None = None,
    atol: float | None = None,
) -> Report:
    """Judges `result` against `dct`, whose keywords it takes, as `check_dft` does. O(n log n).

    >>> check_dct([1, 2, 4], [9, -3, 1]).causes[0].message
    'another convention: the result is that of dct1, norm backward'
    """
    transform = fourier(n, axis, norm, s, axes, False, inverse, _kind("dct", type))
    return check_spectrum(x, result, transform, judging(precision, tolerance, rtol, atol))


def check_dst(
    x: ArrayLike,
    result: ArrayLike,
    type: Index = 2,
    n: Index | None = None,
    axis: Index | None = None,
    norm: Norm = None,
    *,
    s: Integers | None = None,
    axes: Integers | None = None,
    inverse: bool = False,
    precision: Precision = None,
    tolerance: float | None = None,
    rtol: float | None = None,
    atol: float | None = None,
) -> Report:
    """Judges `result` against `dst`, whose keywords it takes, as `check_dft` does. O(n log n).

    >>> check_dst([1, 0, 1], [1, 0, 1], type=1, norm="ortho").ok
    True
    """
    transform = fourier(n, axis, norm, s, axes, False, inverse, _kind("dst", type))
    return check_spectrum(x, result, transform, judging(precision, tolerance, rtol, atol))
