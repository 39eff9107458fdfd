"""Exact convolutions, with the conventions of `scipy.signal`."""

from . import _native
from ._arguments import Integer, Integers, Mode, axis_list, optional, sizes
from ._operands import Array, ArrayLike, read, shaped


def convolve(
    a: ArrayLike,
    b: ArrayLike,
    mode: Mode = "full",
    *,
    mod: Integer | None = None,
    axes: Integers | None = None,
    cyclic: Integers | None = None,
    negacyclic: Integers | None = None,
    terms: Integers | None = None,
) -> Array:
    """The exact convolution of two arrays with equally many axes. O(n log n).

    Integers give `int64` where every entry fits, and otherwise objects: `int`, or `Fraction` from fractions.
    Floats give `float64` or `complex128`, each part rounded once.

    Args:
        mode: As in scipy. "cyclic" wraps around at the larger shape, and "same-matlab" centres as MATLAB does.
        mod: Reduce into [0, mod), for any modulus from 1 up.
        axes: Convolve along these alone. Along the others, lengths are equal or one of them is 1.
        cyclic, negacyclic: In place of a mode, work mod x^n - 1 or x^n + 1, with one n an axis.
        terms: Keep so many entries along each axis, with zeros past the end.

    >>> convolve([1, 2, 3], [4, 5])
    array([ 4, 13, 22, 15])
    >>> convolve([2**62, 1], [4])
    array([18446744073709551616, 4], dtype=object)
    >>> convolve([1, 2, 3], [4, 5], mod=7, negacyclic=3)
    array([3, 6, 1])
    >>> convolve([1e100, 1.0, -1e100], [1, 1, 1], "valid")
    array([1.])
    """
    return _convolve(a, b, mode, mod, axes, correlate=False, cyclic=cyclic, negacyclic=negacyclic, terms=terms)


def correlate(
    a: ArrayLike, b: ArrayLike, mode: Mode = "full", *, mod: Integer | None = None, axes: Integers | None = None
) -> Array:
    """`convolve` with `b` reversed and conjugated, as in `scipy.signal.correlate`.

    >>> correlate([1, 2, 4, 8], [-1, 1], "valid")
    array([1, 2, 4])
    """
    return _convolve(a, b, mode, mod, axes, correlate=True, cyclic=None, negacyclic=None, terms=None)


def _convolve(
    a: ArrayLike,
    b: ArrayLike,
    mode: Mode,
    mod: Integer | None,
    axes: Integers | None,
    correlate: bool,
    **lengths: Integers | None,
) -> Array:
    if (mode != "full") + (lengths["cyclic"] is not None) + (lengths["negacyclic"] is not None) > 1:
        raise ValueError("give only one of mode, cyclic and negacyclic")
    settings = {
        "mode": mode,
        "correlate": correlate,
        "axes": None if axes is None else axis_list(axes),
        **{name: None if value is None else sizes(name, value) for name, value in lengths.items()},
    }
    return shaped(*_native.convolve(read(a), read(b), optional(mod), settings))
