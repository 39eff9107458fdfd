"""Number-theoretic transforms, and the reference DFT."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache, partial
from operator import index
from typing import Literal

from . import _native
from ._arguments import Index, Integers, Layout, Norm, lengths_and_axes, several, sizes
from ._native import size
from ._operands import Array, ArrayLike, Operand, read
from ._results import DType, shaped, typed


class Plan:
    """A reusable transform of one shape, mod a prime of any size: X_k is the sum of a_j·W^(jk) along each axis.

    Its methods take an array of that shape, or a batch of them along leading axes, and cost O(n log n).
    Their `dtype`, and the type of their results without it, are as in `convolve`.
    Threads may share a plan, and it can be pickled. Nothing here is constant-time.

    Args:
        shape: Each length must divide mod - 1.
        root: W, one an axis. The default is a power of the least primitive root.
        negacyclic: W has order 2n, and X_k is the sum of a_j·W^(j(2k + 1)).
        bit_reversed: X_k lies at the index whose bits are those of k reversed.
        leaf: Stop early along the last axis, at remainders of so many coefficients.

    >>> plan = Plan(4, 17, negacyclic=True)
    >>> plan.inverse(plan.multiply(plan.forward([1, 2, 3, 4]), plan.forward([0, 1, 0, 0])))
    array([13, 1, 2, 3], dtype=object)
    """

    shape: tuple[int, ...]
    mod: int
    roots: tuple[int, ...]

    def __init__(
        self,
        shape: Integers,
        mod: Index,
        *,
        root: Integers | None = None,
        negacyclic: bool = False,
        bit_reversed: bool = False,
        leaf: Index = 1,
    ) -> None:
        conventions = {
            "roots": None if root is None else several(root),
            "negacyclic": negacyclic,
            "bit_reversed": bit_reversed,
            "leaf": size("leaf", leaf),
        }
        self.__setstate__(partial(_native.Plan, sizes("a length", shape), index(mod), conventions))

    @classmethod
    def standard(cls, name: Literal["ml-kem", "ml-dsa"]) -> "Plan":
        """Exactly the NTT of FIPS 203 or 204.

        >>> Plan.standard("ml-kem")
        <Plan of shape (256,) mod 3329, with roots (17,)>
        """
        plan = cls.__new__(cls)
        plan.__setstate__(partial(_native.standard_plan, name))
        return plan

    def __getstate__(self) -> Callable[[], _native.Plan]:
        return self._build

    def __setstate__(self, build: Callable[[], _native.Plan]) -> None:
        self._build, self._plan = build, build()
        shape, self.mod, roots = self._plan.describe()
        self.shape, self.roots = tuple(shape), tuple(roots)

    def __repr__(self) -> str:
        return f"<Plan of shape {self.shape} mod {self.mod}, with roots {self.roots}>"

    def forward(self, a: ArrayLike, *, dtype: DType = None) -> Array:
        """The transform, in [0, mod)."""
        return self._transform(read(a), dtype, inverse=False)

    def inverse(self, a: ArrayLike, *, dtype: DType = None) -> Array:
        """Undoes `forward`, the division by n included."""
        return self._transform(read(a), dtype, inverse=True)

    def multiply(self, a: ArrayLike, b: ArrayLike, *, dtype: DType = None) -> Array:
        """From two transforms of one shape, that of the product."""
        f, g = self._fitting(read(a)), read(b)
        if f.shape != g.shape:
            raise ValueError(f"the transforms have the shapes {f.shape} and {g.shape}, which must be equal")
        return typed(self._plan.multiply(f, g), dtype, f, g)

    def _transform(self, a: Operand, dtype: DType, inverse: bool) -> Array:
        return typed(self._plan.transform(self._fitting(a), inverse), dtype, a)

    def _fitting(self, a: Operand) -> Operand:
        if a.shape[len(a.shape) - len(self.shape) :] != self.shape:
            raise ValueError(f"the shape {a.shape} does not end in the plan's {self.shape}")
        return a


def ntt(
    a: ArrayLike,
    mod: Index,
    n: Index | None = None,
    axis: Index | None = None,
    *,
    s: Integers | None = None,
    axes: Integers | None = None,
    root: Integers | None = None,
    negacyclic: bool = False,
    dtype: DType = None,
) -> Array:
    """The transform mod a prime, under a `Plan` that is made for the call. `n`, `axis`, `s` and `axes` are `dft`'s.

    `dtype`, and the type of the result without it, are as in `convolve`.

    >>> ntt([1, 2, 3, 4], 17, root=4)
    array([10, 7, 15, 6], dtype=object)
    """
    return _ntt(read(a), mod, *lengths_and_axes(n, axis, s, axes), root, negacyclic, dtype, inverse=False)


def intt(
    a: ArrayLike,
    mod: Index,
    n: Index | None = None,
    axis: Index | None = None,
    *,
    s: Integers | None = None,
    axes: Integers | None = None,
    root: Integers | None = None,
    negacyclic: bool = False,
    dtype: DType = None,
) -> Array:
    """Undoes `ntt`, the division by n included.

    >>> intt([10, 7, 15, 6], 17, root=4)
    array([1, 2, 3, 4], dtype=object)
    """
    return _ntt(read(a), mod, *lengths_and_axes(n, axis, s, axes), root, negacyclic, dtype, inverse=True)


# To make a small plan takes longer than its transform does, and to keep it takes little memory.
_KEPT_POINTS = 4096
_kept_plan = lru_cache(maxsize=8)(Plan)


def _ntt(
    a: Operand,
    mod: Index,
    lengths: list[int] | None,
    axes: list[int],
    root: Integers | None,
    negacyclic: bool,
    dtype: DType,
    inverse: bool,
) -> Array:
    if not all(-len(a.shape) <= axis < len(a.shape) for axis in axes):
        raise ValueError(f"the axes {axes} are not all among the {len(a.shape)} of the operand")
    axes = [axis % len(a.shape) for axis in axes]
    if len(set(axes)) < len(axes):
        raise ValueError(f"an axis is named twice in {axes}")
    points = tuple(lengths or [a.shape[axis] for axis in axes])
    if root is None and math.prod(points) <= _KEPT_POINTS and index(mod) < 2**64:
        plan = _kept_plan(points, index(mod), negacyclic=bool(negacyclic))
    else:
        plan = Plan(points, mod, root=root, negacyclic=negacyclic)
    last = list(range(len(a.shape) - len(axes), len(a.shape)))
    if axes == last and lengths is None:
        return plan._transform(a, dtype, inverse)

    import numpy as np

    moved = np.moveaxis(shaped(a.shape, a.entries), axes, last)
    shape = moved.shape[: moved.ndim - len(axes)] + plan.shape
    _native.require_memory("a padded operand", moved.itemsize * math.prod(shape))
    padded = np.zeros(shape, moved.dtype)
    common = tuple(map(slice, map(min, moved.shape, padded.shape)))
    padded[common] = moved[common]
    return np.moveaxis(plan._transform(read(padded)._replace(source=a.source), dtype, inverse), last, axes)


def fermat_transform(a: ArrayLike, bits: Index, *, inverse: bool = False, dtype: DType = None) -> Array:
    """The transform mod 2^bits + 1 with the root 2^(2·bits/n), by shifts alone. n is a power of two dividing 2·bits.

    `dtype` is as in `convolve`.

    >>> fermat_transform([1, 2, 3, 4], 4)
    array([10, 7, 15, 6], dtype=object)
    """
    operand = read(a)
    if len(operand.shape) != 1:
        raise ValueError(f"one axis is needed, but the shape is {operand.shape}")
    return typed(_native.fermat_transform(operand, size("bits", bits), inverse), dtype, operand)


def polynomial_transform(
    a: ArrayLike, mod: Index | None = None, *, inverse: bool = False, dtype: DType = None
) -> Array:
    """The transform of N rows, each a polynomial mod z^L + 1, with the root z^(2L/N), by additions alone.

    N is a power of two that divides 2L. `dtype` is as in `convolve`.

    >>> polynomial_transform([[1, 2], [3, 5]])
    array([[4, 7],
           [-2, -3]], dtype=object)
    """
    operand = read(a)
    if len(operand.shape) != 2:
        raise ValueError(f"two axes are needed, but the shape is {operand.shape}")
    return typed(_native.polynomial_transform(operand, mod, inverse), dtype, operand)


def dft(
    x: ArrayLike,
    n: Index | None = None,
    axis: Index | None = None,
    norm: Norm = None,
    *,
    s: Integers | None = None,
    axes: Integers | None = None,
    real: bool = False,
    layout: Layout = "natural",
    digits: Index | None = None,
) -> Array:
    """`numpy.fft.fft`, computed to within 2^-100 of the spectrum's 2-norm and then rounded once. O(n log n).

    Args:
        n, axis, norm: As in `fft`. The default axis is the last.
        s, axes: In their place, for several axes, as in `fftn`.
        real: Give only the bins 0 to n/2, as `rfft` and `rfftn` do.
        layout: How the spectrum is stored. "halfcomplex" (r0, r1, …, i2, i1), "fftpack" (r0, r1, i1, …) and "packed"
            (r0, r(n/2), r1, i1, …) are n reals, and imply `real`. "bit-reversed" and "shifted" reorder every bin.
        digits: Give each part as a `Decimal` of so many significant digits, right to one unit of the last. A complex
            result then has one more axis, for its real and imaginary parts. Pass `Decimal("0.1")` for a tenth.

    >>> dft([1, 2, 3, 4])
    array([10.+0.j, -2.+2.j, -2.+0.j, -2.-2.j])
    >>> dft([1, 2, 3, 4], layout="fftpack")
    array([10., -2.,  2., -2.])
    >>> dft([[1, 2], [3, 4]], axes=(0, 1), norm="ortho").real
    array([[ 5., -1.],
           [-2.,  0.]])
    >>> dft([1, 2, 3], digits=30)[1].tolist()
    [Decimal('-1.5'), Decimal('0.866025403784438646763723170753')]
    """
    return reference(x, fourier(n, axis, norm, s, axes, real, inverse=False, layout=layout), digits)


def idft(
    x: ArrayLike,
    n: Index | None = None,
    axis: Index | None = None,
    norm: Norm = None,
    *,
    s: Integers | None = None,
    axes: Integers | None = None,
    real: bool = False,
    layout: Layout = "natural",
    digits: Index | None = None,
) -> Array:
    """`numpy.fft.ifft`, or with `real` `irfft`, with the keywords and the accuracy of `dft`.

    >>> idft([10, -2 + 2j, -2], real=True)
    array([1., 2., 3., 4.])
    """
    return reference(x, fourier(n, axis, norm, s, axes, real, inverse=True, layout=layout), digits)


def reference(x: ArrayLike, transform: dict[str, object], digits: Index | None) -> Array:
    if digits is None:
        return shaped(*_native.dft(read(x), transform))
    shape, real, imaginary = _native.dft_digits(read(x), size("digits", digits), transform)
    if imaginary is None:
        return shaped(shape, list(map(Decimal, real)))
    return shaped([*shape, 2], [Decimal(part) for entry in zip(real, imaginary, strict=True) for part in entry])


def fourier(
    n: Index | None,
    axis: Index | None,
    norm: Norm,
    s: Integers | None,
    axes: Integers | None,
    real: bool,
    inverse: bool,
    kind: str = "dft",
    layout: Layout = "natural",
) -> dict[str, object]:
    lengths, chosen = lengths_and_axes(n, axis, s, axes)
    settings = {"kind": kind, "norm": norm or "backward", "real": real, "inverse": inverse, "layout": layout}
    return {"lengths": lengths, "axes": chosen, **settings}
