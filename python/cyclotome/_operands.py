"""Whatever holds numbers, as a shape and flat entries with every digit kept; and results, in their shape."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from numbers import Complex, Rational, Real
from operator import index
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from ._arguments import MAX_AXES
from ._native import require_memory

try:
    import numpy as np
except ImportError:
    HAS_NUMPY = False
else:
    HAS_NUMPY = True

if TYPE_CHECKING:
    Array: TypeAlias = np.typing.NDArray[Any]
else:
    Array = np.ndarray if HAS_NUMPY else list

ArrayLike: TypeAlias = object
"""Nested sequences of numbers, or anything that `numpy.asarray` takes."""

ENTRY_BYTES = 64
"""About the most that an entry of a list takes beside its digits, on either side."""


class Operand(NamedTuple):
    shape: tuple[int, ...]
    kind: Literal["word", "integer", "rational", "real", "complex"]
    entries: Any
    """A flat array of a type that the library takes; or a list of `int`, `Fraction` and `float`, or pairs of them."""
    precision: str | None = None
    """The format of floats, where their entries no longer show it."""


def read(values: ArrayLike) -> Operand:
    if HAS_NUMPY and hasattr(values, "__array__"):
        return _from_array(np.asanyarray(values))
    shape, flat = _flatten(values)
    return _from_list(shape, flat)


def _from_array(array: Array) -> Operand:
    if type(array) is not np.ndarray and np.ma.is_masked(array):
        raise ValueError("some entries are masked; give them a value with filled()")
    if array.dtype.name == "bfloat16":
        return _from_array(array.astype(np.float32))._replace(precision="bf16")
    shape, kind, width = array.shape, array.dtype.kind, array.dtype.itemsize
    if kind not in "biufcO":
        raise TypeError(f"an array of {array.dtype} holds no numbers")

    def flat(dtype: str) -> Array:
        if array.dtype != dtype or not array.flags.c_contiguous or not array.flags.aligned:
            require_memory("a copy of an operand", np.dtype(dtype).itemsize * array.size)
        return np.require(array, dtype, ("C", "A", "E")).reshape(-1)

    if kind in "biu":
        words = flat("u8" if kind == "u" and width == 8 else "i8")
        if words.dtype == np.int64 or words.max(initial=0) < 2**63:
            return Operand(shape, "word", words.view(np.int64))
    elif kind == "f" and width <= 8:
        return Operand(shape, "real", flat(f"f{max(width, 4)}"), "f16" if width == 2 else None)
    elif kind == "c" and width <= 16:
        return Operand(shape, "complex", flat(f"c{width}"))
    require_memory("a list of an operand's entries", 4 * ENTRY_BYTES * array.size)
    entries = np.asarray(array).ravel().tolist()
    if kind in "fc":
        return _from_numbers(shape, entries)._replace(precision="f80")
    return _from_list(shape, entries)


def _is_row(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str) or getattr(value, "ndim", 0) > 0


def _flatten(values: Any) -> tuple[tuple[int, ...], list[Any]]:
    """`numpy.asarray` would not do: it rounds `[2**63, -1]` and `[2**53 + 1, 0.5]`."""
    shape: list[int] = []
    level = [values]
    while level and _is_row(level[0]):
        shape.append(len(level[0]))
        if len(shape) > MAX_AXES:
            raise ValueError(f"the nesting is deeper than {MAX_AXES}")
        if not all(_is_row(row) and len(row) == shape[-1] for row in level):
            raise ValueError(f"the rows along axis {len(shape) - 1} differ in length")
        require_memory("a list of an operand's entries", ENTRY_BYTES * math.prod(shape))
        level = list(chain.from_iterable(level))
    return tuple(shape), level


def _from_list(shape: tuple[int, ...], entries: list[Any]) -> Operand:
    types = set(map(type, entries))
    if types <= {int}:
        bits = list(map(int.bit_length, entries))
        require_memory("an operand", ENTRY_BYTES * len(bits) + sum(bits) // 8)
        return Operand(shape, "word" if max(bits, default=0) < 64 else "integer", entries)
    if HAS_NUMPY and len(types) == 1 and issubclass(types.pop(), np.generic | float | complex):
        return _from_array(np.array(entries))._replace(shape=shape)
    return _from_numbers(shape, entries)


def _from_numbers(shape: tuple[int, ...], entries: list[Any]) -> Operand:
    require_memory("an operand", 4 * ENTRY_BYTES * len(entries))
    types = set(map(type, entries))
    is_complex = any(issubclass(kind, Complex) and not issubclass(kind, Real) for kind in types)
    if is_complex:
        entries = [part for z in entries for part in (getattr(z, "real", z), getattr(z, "imag", 0))]
    parts = list(map(_exact, entries))
    if not is_complex and all(type(part) is int for part in parts):
        return _from_list(shape, parts)
    bits = sum(c.numerator.bit_length() + c.denominator.bit_length() for c in parts if not isinstance(c, float))
    require_memory("an operand", ENTRY_BYTES * len(parts) + bits // 4)
    if is_complex:
        return Operand(shape, "complex", list(zip(parts[::2], parts[1::2], strict=True)))
    has_floats = any(issubclass(kind, Real) and not issubclass(kind, Rational) for kind in types)
    return Operand(shape, "real" if has_floats or float in map(type, parts) else "rational", parts)


def _exact(number: Any) -> int | Fraction | float:
    if isinstance(number, float):
        return float(number)
    if _is_row(number):
        raise ValueError("the rows differ in depth")
    if HAS_NUMPY and isinstance(number, np.bool_):
        return int(number)
    if hasattr(number, "__index__"):
        return index(number)
    # A fraction of numpy's integers keeps their type.
    if isinstance(number, Fraction) and type(number.numerator) is type(number.denominator) is int:
        return number
    if isinstance(number, Rational):
        return Fraction(index(number.numerator), index(number.denominator))
    if not hasattr(number, "as_integer_ratio"):
        raise TypeError(f"an entry is a {type(number).__name__}, not a number")
    try:
        return Fraction(*map(index, number.as_integer_ratio()))
    except (OverflowError, ValueError):  # An infinity or NaN.
        return float(number)


def shaped(shape: Sequence[int], entries: Any) -> Array:
    """An array of the entries, or without numpy nested lists."""
    if not HAS_NUMPY:
        return nested(shape, entries)  # type: ignore[no-any-return]
    return np.asarray(entries, object if isinstance(entries, list) else None).reshape(shape)


def nested(shape: Sequence[int], entries: list[Any]) -> Any:
    for axis in reversed(range(1, len(shape))):
        width, rows = shape[axis], math.prod(shape[:axis])
        require_memory("the rows of the result", ENTRY_BYTES * rows + 8 * len(entries))
        entries = [entries[row * width : (row + 1) * width] for row in range(rows)]
    return entries if shape else entries[0]
