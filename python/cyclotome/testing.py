"""Assertions for the tests of an FFT. They take the arguments of the checks, and fail with the report's text.

>>> import numpy as np
>>> assert_fft(np.fft.fft, [8, 15, 97])
>>> assert_dft([1, 2, 3, 4], [10, -2 + 2j, -2, -2 - 2j])
>>> assert_convolution([314159265], [314159265], [314159265.0**2])
Traceback (most recent call last):
AssertionError: MISMATCH: 1 of 1 entries are wrong after rounding
...
"""

import inspect
from collections.abc import Callable
from typing import ParamSpec

from ._checks import Report, check_convolution, check_dft
from ._cosines import check_dct, check_dst
from ._qualify import Qualification, qualify

__all__ = ["assert_convolution", "assert_dct", "assert_dft", "assert_dst", "assert_fft"]

_P = ParamSpec("_P")


def _asserting(name: str, check: Callable[_P, Report | Qualification]) -> Callable[_P, None]:
    def assertion(*args: _P.args, **kwargs: _P.kwargs) -> None:
        __tracebackhide__ = True  # pytest then shows the caller's line.
        if not (report := check(*args, **kwargs)):
            raise AssertionError(report.text)

    assertion.__name__ = assertion.__qualname__ = name
    assertion.__doc__ = f"Raises AssertionError unless `cyclotome.{check.__name__}` passes on these arguments."
    vars(assertion)["__signature__"] = inspect.signature(check).replace(return_annotation=None)
    return assertion


assert_convolution = _asserting("assert_convolution", check_convolution)
assert_dft = _asserting("assert_dft", check_dft)
assert_dct = _asserting("assert_dct", check_dct)
assert_dst = _asserting("assert_dst", check_dst)
assert_fft = _asserting("assert_fft", qualify)
