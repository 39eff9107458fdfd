"""Whatever holds numbers, as a shape and flat entries with every digit kept."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain
from numbers import Complex, Rational, Real
from operator import index
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from ._arguments import MAX_AXES
from ._native import Integer, are_integers, in_default_mode, require_memory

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

Kind: TypeAlias = Literal["integer", "rational"] | Literal["real", "complex"]  # noqa: PYI030
"""Exact entries, and floats."""
Source: TypeAlias = Literal["python"] | Literal["objects", "uint64", "array"]  # noqa: PYI030


class Operand(NamedTuple):
    shape: tuple[int, ...]
    kind: Kind
    entries: Any
    """A flat array of a type that the library takes; or a list of integers, `Fraction` and `float`, or pairs of them."""
    precision: str | None = None
    """The format of floats, where their entries no longer show it."""
    source: Source = "python"
    """What held the numbers: no array, or one of objects, of `uint64` or of any other type."""


_IN_PLACE: dict[object, tuple[Kind, Source]] = {}
"""The types of array that the library reads as they are."""
if HAS_NUMPY:
    _IN_PLACE = {
        np.dtype("i8"): ("integer", "array"),
        np.dtype("u8"): ("integer", "uint64"),
        **{np.dtype(name): ("real", "array") for name in ("f4", "f8")},
        **{np.dtype(name): ("complex", "array") for name in ("c8", "c16")},
    }


def read(values: ArrayLike) -> Operand:
    if type(values) is list:
        if are_integers(values):
            return Operand((len(values),), "integer", values)
    elif HAS_NUMPY and type(values) is np.ndarray and values.dtype in _IN_PLACE and values.flags.carray:
        kind, source = _IN_PLACE[values.dtype]
        return Operand(values.shape, kind, values.ravel(), None, source)
    # Under flush-to-zero, numpy would widen a subnormal float32 to 0.
    return in_default_mode(_read, values)


def read_terms(what: str, values: ArrayLike) -> Operand:
    """An exact number, or a list of them with the constant term first."""
    operand = read(list(values) if isinstance(values, Iterator) else values)
    if len(operand.shape) > 1 or operand.kind in ("real", "complex"):
        raise TypeError(f"{what} must be exact: an integer, a fraction, or a list of such numbers")
    return operand._replace(entries=operand.entries[::-1].copy()) if is_poly1d(values) else operand


def is_poly1d(values: ArrayLike) -> bool:
    """As an array, that has its highest power first."""
    return HAS_NUMPY and isinstance(values, np.poly1d)


def _read(values: ArrayLike) -> Operand:
    if not _has_array(values):
        return _from_list(*_flatten(values))
    array = _array(values)
    operand = _from_array(array)
    if isinstance(values, np.generic):
        return operand
    if array.dtype.hasobject:
        return operand._replace(source="objects")
    return operand._replace(source="uint64" if _is_uint64(array) else "array")


def _has_array(values: object) -> bool:
    return HAS_NUMPY and hasattr(values, "__array__") and type(values) is not Integer


def _is_uint64(array: Array) -> bool:
    return array.dtype.kind == "u" and array.dtype.itemsize == 8


def _array(values: Any) -> Array:
    """`numpy.asanyarray`, which would take a data frame to floats if no integer type holds all its columns."""
    columns = [_of_numbers(np.asanyarray(column)) for column in _columns(values)]
    if not columns:
        return _of_numbers(np.asanyarray(values))
    common = np.result_type(*{column.dtype for column in columns})
    if common.kind in "fc" and any(column.dtype.kind in "iu" for column in columns):
        common = np.dtype(object)
    entry_bytes = ENTRY_BYTES if common.hasobject else 2 * common.itemsize
    require_memory("a copy of an operand", entry_bytes * sum(map(len, columns)))
    return np.stack([column.astype(common, copy=False) for column in columns], axis=1)


def _columns(values: Any) -> Iterable[Any]:
    """Those of a frame of polars, pyarrow or pandas. Anything else has none."""
    frame = type(values)
    if hasattr(frame, "iter_columns"):
        return list(values.iter_columns())
    if hasattr(frame, "itercolumns"):
        return list(values.itercolumns())
    return [column for _, column in values.items()] if hasattr(frame, "columns") and hasattr(frame, "items") else []


def _of_numbers(array: Array) -> Array:
    if type(array) is not np.ndarray and np.ma.is_masked(array):
        raise ValueError("some entries are masked; give them a value with filled()")
    if array.dtype.kind not in "biufcO" and array.dtype.name != "bfloat16":
        raise TypeError(f"an array of {array.dtype} holds no numbers")
    return array


def _from_array(array: Array) -> Operand:
    if array.dtype.name == "bfloat16":
        return _from_array(array.astype(np.float32))._replace(precision="bf16")
    shape, kind, width = array.shape, array.dtype.kind, array.dtype.itemsize

    def flat(dtype: str) -> Array:
        if array.dtype != dtype or not array.flags.c_contiguous or not array.flags.aligned:
            require_memory("a copy of an operand", np.dtype(dtype).itemsize * array.size)
        return np.require(array, dtype, ("C", "A", "E")).reshape(-1)

    if kind in "biu":
        return Operand(shape, "integer", flat("u8" if _is_uint64(array) else "i8"))
    if kind == "f" and width <= 8:
        return Operand(shape, "real", flat(f"f{max(width, 4)}"), "f16" if width == 2 else None)
    if kind == "c" and width <= 16:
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
        # To iterate over a data frame gives the names of its columns.
        level = list(chain.from_iterable(_array(row) if _has_array(row) else row for row in level))
    return tuple(shape), level


def _from_list(shape: tuple[int, ...], entries: list[Any]) -> Operand:
    if are_integers(entries):
        return Operand(shape, "integer", entries)
    types = set(map(type, entries))
    if HAS_NUMPY and len(types) == 1 and issubclass(types.pop(), np.generic | float | complex):
        return _from_array(_of_numbers(np.array(entries)))._replace(shape=shape)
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
