"""Exact convolutions, with the conventions of `scipy.signal`."""

from . import _native
from ._arguments import Index, Integers, Mode, axis_list, sizes
from ._operands import Array, ArrayLike, is_poly1d, read
from ._results import DType, typed


def convolve(
    a: ArrayLike,
    b: ArrayLike,
    mode: Mode = "full",
    *,
    mod: Index | None = None,
    axes: Integers | None = None,
    cyclic: Integers | None = None,
    negacyclic: Integers | None = None,
    terms: Integers | None = None,
    dtype: DType = None,
) -> Array:
    """The exact convolution of two arrays with equally many axes. O(n log n).

    Python's integers give `int` objects, so that later arithmetic does not wrap, and fractions give `Fraction`.
    A numpy array of integers gives `int64` if every entry fits; else `uint64`, if it has that type and they fit that.
    Floats give `float64` or `complex128`, each part rounded once.

    Args:
        mode: As in scipy. "cyclic" wraps around at the larger shape, and "same-matlab" centres as MATLAB does.
        mod: Reduce into [0, mod), for any modulus from 1 up.
        axes: Convolve along these alone. Along the others, lengths are equal or one of them is 1.
        cyclic, negacyclic: In place of a mode, work mod x^n - 1 or x^n + 1, with one n an axis.
        terms: Keep so many entries along each axis, with zeros past the end.
        dtype: The type of the result. One that cannot hold every entry exactly is refused.

    >>> convolve([1, 2, 3], [4, 5])
    array([4, 13, 22, 15], dtype=object)
    >>> convolve([2**62, 1], [4])
    array([18446744073709551616, 4], dtype=object)
    >>> convolve([1, 2, 3], [4, 5], mod=7, negacyclic=3, dtype="int64")
    array([3, 6, 1])
    >>> convolve([1e100, 1.0, -1e100], [1, 1, 1], "valid")
    array([1.])
    """
    if mode == "full" and axes is cyclic is negacyclic is terms is None:
        f, g = read(a), read(b)
        return typed(_native.convolve(f, g, mod, None), dtype, f, g)
    return _convolve(a, b, mode, mod, axes, dtype, correlate=False, cyclic=cyclic, negacyclic=negacyclic, terms=terms)


def correlate(
    a: ArrayLike,
    b: ArrayLike,
    mode: Mode = "full",
    *,
    mod: Index | None = None,
    axes: Integers | None = None,
    dtype: DType = None,
) -> Array:
    """`convolve` with `b` reversed and conjugated, as in `scipy.signal.correlate`.

    >>> correlate([1, 2, 4, 8], [-1, 1], "valid")
    array([1, 2, 4], dtype=object)
    """
    return _convolve(a, b, mode, mod, axes, dtype, correlate=True, cyclic=None, negacyclic=None, terms=None)


def _convolve(
    a: ArrayLike,
    b: ArrayLike,
    mode: Mode,
    mod: Index | None,
    axes: Integers | None,
    dtype: DType,
    correlate: bool,
    **lengths: Integers | None,
) -> Array:
    if (mode != "full") + (lengths["cyclic"] is not None) + (lengths["negacyclic"] is not None) > 1:
        raise ValueError("give only one of mode, cyclic and negacyclic")
    if (is_poly1d(a) or is_poly1d(b)) and any(length is not None for length in lengths.values()):
        raise ValueError("cyclic, negacyclic and terms need the constant term first; for a poly1d p, pass p.c[::-1]")
    settings = {
        "mode": mode,
        "correlate": correlate,
        "axes": None if axes is None else axis_list(axes),
        **{name: None if value is None else sizes(name, value) for name, value in lengths.items()},
    }
    f = read(a)
    g = read(b)
    return typed(_native.convolve(f, g, mod, settings), dtype, f, g)
