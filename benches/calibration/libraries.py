"""The FFTs of other languages, behind the calls of scipy.fft. Real data goes through the complex transform."""

import ctypes
import subprocess
from abc import ABC, abstractmethod
from ctypes import c_size_t, c_void_p
from ctypes.util import find_library
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class ByRows(ABC):
    @abstractmethod
    def rows(self, x: Array) -> Array:
        """The forward transform of a complex array along its last axis."""

    def fftn(self, x: Array, shape: list[int] | None = None) -> Array:
        x = np.pad(x, [(0, n - m) for m, n in zip(x.shape, shape or x.shape, strict=True)])
        x = x.astype(np.result_type(x, np.complex64))
        for _ in range(x.ndim):
            x = np.moveaxis(self.rows(x), -1, 0)
        return x

    def ifftn(self, x: Array) -> Array:
        return np.asarray(self.fftn(x.conj()).conj() / x.size)


class RustFft(ByRows):
    def __init__(self, program: Path) -> None:
        self.process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def rows(self, x: Array) -> Array:
        assert self.process.stdin and self.process.stdout
        header = np.array([x.itemsize // 2, x.shape[-1], x.size // x.shape[-1]], np.uint64)
        self.process.stdin.write(header.tobytes() + x.tobytes())
        self.process.stdin.flush()
        return np.frombuffer(self.process.stdout.read(x.nbytes), x.dtype).reshape(x.shape)


class KissFft(ByRows):
    """Debian builds it for `float` only."""

    def __init__(self) -> None:
        self.library = load("kissfft-float")
        self.library.kiss_fft_alloc.restype = c_void_p

    def rows(self, x: Array) -> Array:
        assert x.dtype == np.complex64
        source, result = np.ascontiguousarray(x).reshape(-1, x.shape[-1]), np.empty(x.shape, x.dtype)
        plan = c_void_p(self.library.kiss_fft_alloc(x.shape[-1], 0, None, None))
        for row, bins in zip(source, result.reshape(source.shape), strict=True):
            self.library.kiss_fft(plan, c_void_p(row.ctypes.data), c_void_p(bins.ctypes.data))
        load("c").free(plan)
        return result


class Gsl(ByRows):
    def __init__(self) -> None:
        load("gslcblas")
        self.library = load("gsl")

    def rows(self, x: Array) -> Array:
        result, length = np.array(x, order="C"), c_size_t(x.shape[-1])
        suffix = "_float" if x.dtype == np.complex64 else ""
        tables = {}
        for name in ("wavetable", "workspace"):
            allocate = self.library[f"gsl_fft_complex_{name}{suffix}_alloc"]
            allocate.restype = c_void_p
            tables[name] = c_void_p(allocate(length))
        forward = self.library[f"gsl_fft_complex{suffix}_forward"]
        for row in result.reshape(-1, x.shape[-1]):
            forward(c_void_p(row.ctypes.data), c_size_t(1), length, *tables.values())
        for name, table in tables.items():
            self.library[f"gsl_fft_complex_{name}{suffix}_free"](table)
        return result


@cache
def load(name: str) -> ctypes.CDLL:
    if not (path := find_library(name)):
        raise SystemExit(f"lib{name} is not installed")
    return ctypes.CDLL(path, ctypes.RTLD_GLOBAL)
