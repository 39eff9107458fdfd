"""An FFT, tried on a set of signals at many lengths."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from . import _native
from ._arguments import Integers, Norm, sizes
from ._checks import Precision, Report, Verdict, _report, judging
from ._operands import HAS_NUMPY, Array, ArrayLike, read
from ._results import shaped
from ._transforms import fourier

# The dtypes of real and of complex signals. numpy has no bfloat16, and no complex integers or halves.
_DTYPES = {
    "bf16": ("float32", "complex64"),
    "f16": ("float16", "complex64"),
    "f32": ("float32", "complex64"),
    "f80": ("longdouble", "clongdouble"),
    "q15": ("int16", "complex128"),
    "q31": ("int32", "complex128"),
}


class Row(NamedTuple):
    """The findings at one length. Errors are relative, in the 2-norm, and NaN where nothing was measured."""

    length: int
    noise: float
    impulses: float
    tones: float
    good: float
    """The error of a good FFT on that noise."""
    tolerance: float | None
    """The largest error on that noise that passes."""
    signal: str | None
    """The first signal that failed, if any did."""
    reason: str | None
    """The names of the causes of that, or why there was no result."""
    report: Report | None
    """The report on that result."""


@dataclass(frozen=True, eq=False, repr=False)
class Qualification(Verdict):
    """The findings of `qualify`. It is true if `ok`, prints as `text`, and in a notebook adds its plot.

    Attributes:
        failed: The lengths that did not pass.
        rows, table: The findings at each length, as values and as text.
        text: The verdict, the table, and the report on the first failure.
        svg: The plot of error against length, beside that of a good FFT.
    """

    ok: bool
    failed: list[int]
    rows: tuple[Row, ...]
    table: str
    text: str
    svg: str


def qualify(
    fft: Callable[..., ArrayLike],
    lengths: Integers | None = None,
    *,
    kind: Literal["dft", "dct1", "dct2", "dct3", "dct4", "dst1", "dst2", "dst3", "dst4"] = "dft",
    real: bool = False,
    inverse: bool = False,
    norm: Norm = None,
    precision: Precision = None,
    tolerance: float | None = None,
    rtol: float | None = None,
    atol: float | None = None,
) -> Qualification:
    """Runs `fft` on noise, impulses and tones of each length, and judges each result as `check_dft` does.

    The signals are the same in every run. A length at which `fft` raises an exception fails, with its message.
    Each length costs six calls of `fft` and seven checks.

    Args:
        fft: Takes a new array with one axis, which it may overwrite, and returns its transform. The array is real
            for a real transform, a DCT or a DST. An inverse real transform also gets the length, as `irfft` does.
        lengths: The default is 25 lengths from 2 to 4,096, with powers, products and primes.
        kind: The DFT, or a DCT or DST and its type.
        real, inverse, norm, tolerance, rtol, atol: As in `check_dft`.
        precision: The format of the signals, and in which the results are judged. The default is "f64". In fixed
            point the signals are integers up to half of full scale, and complex ones are held in `complex128`.

    >>> import numpy as np
    >>> qualify(np.fft.rfft, [8, 15, 97], real=True, precision="f32").ok
    True
    >>> qualify(lambda x: np.fft.fft(x).conj(), [2, 64]).failed
    [2, 64]
    """
    if not callable(fft):
        raise TypeError(f"fft must be a function, not a {type(fft).__name__}")
    is_complex = kind == "dft" and (inverse or not real)
    steps = _native.Qualifier(
        None if lengths is None else sizes("a length", lengths),
        is_complex,
        fourier(None, None, norm, None, None, real, inverse, kind),
        judging(precision, tolerance, rtol, atol),
    )
    while step := steps.input():
        entries, length = step
        signal = _native.in_default_mode(_typed, shaped(*entries), precision, is_complex)
        try:
            result = read(fft(signal, length) if real and inverse else fft(signal))
        except Exception as error:  # noqa: BLE001
            steps.fail(" ".join(f"{type(error).__name__}: {error}".encode(errors="replace").decode().split()))
        else:
            steps.judge(result)
    name = getattr(fft, "__name__", None)
    return _qualification(steps.finish(name if isinstance(name, str) and name.isidentifier() else "The FFT"))


def _typed(signal: Array, precision: Precision, is_complex: bool) -> Array:
    return signal.astype(_DTYPES[precision][is_complex]) if HAS_NUMPY and precision in _DTYPES else signal


def _qualification(fields: dict[str, Any]) -> Qualification:
    fields["rows"] = tuple(Row._make((*row, report and _report(report))) for *row, report in fields["rows"])
    return Qualification(**fields)
