"""Single arguments: moduli, sizes and axes."""

from collections.abc import Iterable
from operator import index
from typing import Literal, SupportsIndex, TypeAlias

from ._native import size

Index: TypeAlias = SupportsIndex
"""An `int`, or anything with `__index__`."""
Integers: TypeAlias = Index | Iterable[Index]
Mode: TypeAlias = Literal["full", "same", "valid"] | Literal["cyclic", "same-matlab"]  # noqa: PYI030
"""Those of scipy, and two more."""
Norm: TypeAlias = Literal["backward", "ortho", "forward"] | None
Layout: TypeAlias = Literal["natural", "bit-reversed", "shifted"] | Literal["halfcomplex", "fftpack", "packed"]  # noqa: PYI030
"""Orders of a whole spectrum, and packings of a real signal's."""

MAX_AXES = 64


def several(values: Integers) -> list[int]:
    """One integer stands for a list of one."""
    try:
        return [index(values)]  # type: ignore[arg-type]
    except TypeError:
        if not isinstance(values, Iterable):
            raise
    return [index(value) for value in values]


def sizes(what: str, values: Integers) -> list[int]:
    return [size(what, value) for value in several(values)]


def axis_list(axes: Integers) -> list[int]:
    chosen = several(axes)
    if not all(-MAX_AXES <= axis < MAX_AXES for axis in chosen):
        raise ValueError(f"an axis is out of range: no array has more than {MAX_AXES}")
    return chosen


def lengths_and_axes(
    n: Index | None, axis: Index | None, s: Integers | None, axes: Integers | None
) -> tuple[list[int] | None, list[int]]:
    """From the keywords of `numpy.fft.fft`, or those of `fftn`."""
    if s is None and axes is None:
        return None if n is None else [size("n", n)], [-1] if axis is None else axis_list(index(axis))
    if n is not None or axis is not None:
        raise ValueError("give n and axis for one axis, or s and axes for several, but not both")
    lengths = None if s is None else sizes("s", s)
    chosen = list(range(-len(lengths or ()), 0)) if axes is None else axis_list(axes)
    if lengths is not None and len(lengths) != len(chosen):
        raise ValueError(f"s has {len(lengths)} lengths for {len(chosen)} axes")
    return lengths, chosen
