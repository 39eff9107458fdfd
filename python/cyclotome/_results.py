"""Results, in their shape and in a type that holds every entry."""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

from ._native import in_default_mode, require_memory
from ._operands import ENTRY_BYTES, HAS_NUMPY, Array, Operand

if HAS_NUMPY:
    import numpy as np

DType: TypeAlias = Any
"""Anything that `numpy.dtype` takes, or None for the default."""


def shaped(shape: Sequence[int], entries: Any) -> Array:
    """An array of the entries, or without numpy nested lists."""
    if not HAS_NUMPY:
        return nested(shape, entries)  # type: ignore[no-any-return]
    array: Array = np.array(entries, object) if isinstance(entries, list) else entries
    return array if len(shape) == 1 else array.reshape(shape)


def nested(shape: Sequence[int], entries: list[Any]) -> Any:
    for axis in reversed(range(1, len(shape))):
        width, rows = shape[axis], math.prod(shape[:axis])
        require_memory("the rows of the result", ENTRY_BYTES * rows + 8 * len(entries))
        entries = [entries[row * width : (row + 1) * width] for row in range(rows)]
    return entries if shape else entries[0]


def typed(result: tuple[Sequence[int], Any], dtype: DType, *operands: Operand) -> Array:
    """The result in `dtype`. By default it has machine integers, whose arithmetic wraps, only if an operand had."""
    shape, entries = result
    if not HAS_NUMPY:
        if dtype not in (None, object):
            raise TypeError("dtype needs numpy, which is not installed")
        return shaped(shape, entries)
    array = shaped(shape, entries)
    if dtype is not None:
        return converted(array, dtype)
    kind = array.dtype.kind
    if kind in "fcO":
        return array
    sources = {operand.source for operand in operands}
    if "objects" in sources or sources == {"python"} or (kind == "u" and "uint64" not in sources):
        return _cast(array, np.dtype(object))
    return array


def converted(array: Array, dtype: DType) -> Array:
    """The array in a type that must hold every entry exactly."""
    return in_default_mode(_converted, array, np.dtype(dtype))


def _converted(array: Array, dtype: "np.dtype[Any]") -> Array:
    if dtype in (array.dtype, object):
        return _cast(array, dtype)
    if dtype.kind in "iu":
        if array.dtype.kind in "fc":
            raise TypeError(f"floats give a rounded result, which as {dtype} would pass for exact")
        if not _is_whole(array):
            raise ValueError(f"the result has fractions, which {dtype} cannot hold")
        if not _fits(array, dtype):
            raise OverflowError(f"the result does not fit in {dtype}; dtype=object holds any")
        return _cast(array, dtype)
    if dtype.kind not in "fc" or not np.can_cast(dtype, np.complex128):
        raise TypeError(f"dtype must be object, an integer type, or a float type of up to 64 bits, not {dtype}")
    with np.errstate(all="ignore"):
        floats = _cast(array if dtype.kind == "c" else array.real, dtype)
    # Python compares a float with an integer exactly, where numpy would round the integer first.
    if not np.array_equal(_cast(floats, np.dtype(object)), _cast(array, np.dtype(object))):
        raise ValueError(f"{dtype} cannot hold the result exactly; to round it, use astype")
    return floats


def _is_whole(array: Array) -> bool:
    """An exact result has fractions either in every entry or in none."""
    return array.dtype != object or array.size == 0 or isinstance(array.flat[0], int)


def _fits(integers: Array, dtype: "np.dtype[Any]") -> bool:
    limits = np.iinfo(dtype)
    return limits.min <= int(integers.min(initial=0)) and int(integers.max(initial=0)) <= limits.max


def _cast(array: Array, dtype: "np.dtype[Any]") -> Array:
    if dtype != array.dtype:
        require_memory("the result", (ENTRY_BYTES if dtype.hasobject else dtype.itemsize) * array.size)
    return array.astype(dtype, copy=False)
