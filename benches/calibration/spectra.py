"""The rates of calibrate.py for `check-dft`. It takes the same options."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from calibrate import Case, main, signals
from libraries import Array, ByRows
from numpy.random import Generator


def spectrum(family: str, name: str, x: Array, function: str, by_rows: bool = False) -> Case:
    """`function` is named as in scipy.fft. Its inverse real transform gets the length of a row of `x`."""
    shape, axes = x.shape, [x.ndim - 1] if by_rows else list(range(x.ndim))
    flags = ["--inverse"] * function.startswith("i") + ["--real"] * ("r" in function) + ["--axes=-1"] * by_rows
    half = shape[-1] // 2 + 1

    def by_complex(library: ByRows, x: Array) -> Array:
        x = x.astype(np.result_type(x, np.complex64))
        if function == "irfftn":
            x = np.concatenate([x, x[shape[-1] - half : 0 : -1].conj()])
        forward = library.rows if by_rows else library.fftn
        result = library.ifftn(x) if function.startswith("i") else forward(x)
        return {"rfftn": result[..., :half], "irfftn": result.real}.get(function, result)

    def run(library: Any, x: Array) -> Array:
        if isinstance(library, ByRows):
            return by_complex(library, x)
        return np.asarray(getattr(library, function)(x, [shape[axis] for axis in axes], axes))

    operand = np.fft.rfft(x) if function == "irfftn" else x
    return Case(family, f"{function} of {name}, {shape}", [operand], ["check-dft", *flags], run)


def cases(random: Generator, lengths: list[int]) -> Iterator[Case]:
    for family, makers in signals(random).items():
        for (name, make), n in ((item, n) for item in makers.items() for n in lengths):
            side = int(np.sqrt(n))
            yield spectrum(family, name, make(n) + 1j * make(n), str(random.choice(["fftn", "ifftn"])))
            yield spectrum(family, name, make(n), str(random.choice(["fftn", "rfftn", "irfftn"])))
            if random.integers(2):
                grid = make(side * (side + 1)).reshape(side, side + 1)
                yield spectrum(family, name, grid, str(random.choice(["fftn", "rfftn", "ifftn"])))
            else:
                rows = np.stack([make(side) * 10.0 ** random.integers(-3, 4) for _ in range(8)])
                yield spectrum(family, f"rows of {name}", rows, str(random.choice(["fftn", "rfftn"])), by_rows=True)


if __name__ == "__main__":
    main(cases, [30, 173, 256, 521, 2879, 6000, 12_289])
