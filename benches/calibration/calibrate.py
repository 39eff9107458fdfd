"""Measures the two rates of the default tolerance: false alarms, and planted faults that are missed.

    pip install numpy scipy pyfftw
    cargo build --release && (cd benches/calibration && cargo build --release)
    python benches/calibration/calibrate.py [--seed N] [--lengths N ...]

Each correct result of pocketfft, FFTW and RustFFT is checked as it is, and then with each fault
planted in it at 100 times the largest error of the three. The exit status is 1 after a false alarm.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyfftw.interfaces.scipy_fft as fftw
import scipy.fft
import scipy.signal
from numpy.random import Generator
from numpy.typing import NDArray

Array = NDArray[Any]
Report = dict[str, Any]
HERE = Path(__file__).parent
HEIGHT = 100
MEASURES = ["max_abs_error", "relative_error"]


class RustFft:
    """The calls of scipy.fft that are used here. Real data goes through the complex transform."""

    def __init__(self, program: Path) -> None:
        self.process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def rows(self, x: Array) -> Array:
        assert self.process.stdin and self.process.stdout
        header = np.array([x.itemsize // 2, x.shape[-1], x.size // x.shape[-1]], np.uint64)
        self.process.stdin.write(header.tobytes() + x.tobytes())
        self.process.stdin.flush()
        return np.frombuffer(self.process.stdout.read(x.nbytes), x.dtype).reshape(x.shape)

    def fftn(self, x: Array, shape: list[int] | None = None) -> Array:
        x = np.pad(x, [(0, n - m) for m, n in zip(x.shape, shape or x.shape, strict=True)])
        x = x.astype(np.result_type(x, np.complex64))
        for _ in range(x.ndim):
            x = np.moveaxis(self.rows(x), -1, 0)
        return x

    def ifftn(self, x: Array) -> Array:
        return np.asarray(self.fftn(x.conj()).conj() / x.size)


def convolve(library: Any, a: Array, b: Array, shape: list[int]) -> Array:
    """The cyclic convolution at `shape`, by real transforms where the library has them."""
    if np.iscomplexobj(a) or isinstance(library, RustFft):
        product = library.ifftn(library.fftn(a, shape) * library.fftn(b, shape))
        return np.asarray(product if np.iscomplexobj(a) else product.real)
    return np.asarray(library.irfftn(library.rfftn(a, shape) * library.rfftn(b, shape), shape))


def signals(random: Generator) -> dict[str, dict[str, Callable[[int], Array]]]:
    """Makers of n samples, by family."""

    def noise(n: int) -> Array:
        return random.normal(size=n)

    def tone(n: int, cycles: float) -> Array:
        return np.asarray(np.cos(2 * np.pi * cycles * np.arange(n) + random.uniform(0, 1)))

    def spikes(n: int, count: int) -> Array:
        return np.bincount(random.integers(n, size=count), random.uniform(1, 2, count), n)

    return {
        "noise": {"normal": noise, "uniform": lambda n: random.uniform(size=n)},
        "offsets": {"1000 + noise": lambda n: 1000 + noise(n), "ramp": lambda n: 10.1 + np.arange(n) / n},
        "tones": {
            "any tone": lambda n: tone(n, random.uniform(0, 0.5)),
            "tone on a bin": lambda n: tone(n, random.integers(n) / n),
            "simple tone": lambda n: tone(n, random.choice([1 / 8, 3 / 8, 1 / 4, 1 / 3, 1 / 2])) + 1e-3 * noise(n),
        },
        "spikes": {"spikes": lambda n: spikes(n, 5), "spike + noise": lambda n: 1e4 * spikes(n, 1) + noise(n)},
        "decaying": {
            "exponential": lambda n: np.exp(-random.uniform(5, 80) * np.arange(n) / n),
            "Gaussian": lambda n: np.exp(-(np.linspace(-1, 1, n) ** 2) * random.uniform(5, 700)),
            "ringing": lambda n: np.exp(-30 * np.arange(n) / n) * noise(n),
        },
    }


@dataclass
class Case:
    family: str
    name: str
    operands: list[Array]
    flags: list[str]
    # The result, from a library and the operands in its precision.
    run: Callable[..., Array]


def convolution(family: str, name: str, a: Array, b: Array, mode: str, padding: str) -> Case:
    full = [m + n - 1 for m, n in zip(a.shape, b.shape, strict=True)]
    padded: Callable[[int], int] = {
        "fast": lambda n: scipy.fft.next_fast_len(n, real=True),
        "power of two": lambda n: 1 << (n - 1).bit_length(),
        "unpadded": lambda n: n,
    }[padding]
    shape = list(a.shape) if mode == "cyclic" else [padded(n) for n in full]
    windows = {
        "full": [slice(n) for n in full],
        "cyclic": [slice(n) for n in shape],
        "same": [slice((n - 1) // 2, (n - 1) // 2 + m) for m, n in zip(a.shape, b.shape, strict=True)],
        "valid": [slice(n - 1, m) for m, n in zip(a.shape, b.shape, strict=True)],
    }

    def run(library: Any, a: Array, b: Array) -> Array:
        if library is scipy.fft and padding == "unpadded" and mode == "full" and a.size > 20 * b.size:
            return np.asarray(scipy.signal.oaconvolve(a, b))
        return convolve(library, a, b, shape)[tuple(windows[mode])]

    label = f"{name}, {a.shape} * {b.shape}, {mode}, {padding}"
    return Case(family, label, [a, b], ["check", "--float", "--mode", mode], run)


def cases(random: Generator, lengths: list[int]) -> Iterator[Case]:
    families = signals(random)
    everything = [item for makers in families.values() for item in makers.items()]
    for family, makers in families.items():
        for (name, make), n in ((item, n) for item in makers.items() for n in lengths):
            other, make_other = everything[random.integers(len(everything))]
            rows = int(np.sqrt(n))
            pairs = {
                "itself": (make(n), make(n)),
                other: (make(n), make_other(int(random.integers(2, n + 1)))),
                "a difference": (make(n), np.array([1.0, -1.0])),
                "itself, complex": (make(n) + 1j * make(n), make(n // 2) + 1j * make(n // 2)),
                f"{other}, grid": (make(rows * rows).reshape(rows, rows), make_other(12).reshape(4, 3)),
            }
            for partner, (a, b) in pairs.items():
                mode = str(random.choice(["full", "same", "valid", "cyclic"]))
                padding = str(random.choice(["fast", "power of two", "unpadded"]))
                yield convolution(family, f"{name} with {partner}", a, b, mode, padding)


def faults(random: Generator, result: Array, largest: float, norm: float) -> Iterator[Array]:
    """The result with a stray entry, with noise and with a gain, HEIGHT times the given errors."""
    wide = result.astype(np.result_type(result, np.float64))
    stray, noise = np.zeros(result.shape), random.normal(size=result.shape)
    stray.flat[random.integers(result.size)] = largest
    for fault in stray, noise / np.linalg.norm(noise) * np.linalg.norm(wide) * norm, wide * norm:
        if np.any(fault):
            yield (wide + HEIGHT * fault).astype(result.dtype)


def judge(program: Path, folder: Path, case: Case, result: Array) -> Report:
    np.save(folder / "result.npy", result)
    files = [folder / f"{index}.npy" for index in range(len(case.operands))] + [folder / "result.npy"]
    run = subprocess.run([program, *case.flags, *files, "--format", "json"], capture_output=True, check=False)
    if run.returncode > 1:
        sys.exit(f"{case.name}: {run.stderr.decode()}")
    return dict(json.loads(run.stdout))


def main(cases: Callable[[Generator, list[int]], Iterator[Case]], lengths: list[int]) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cyclotome", type=Path, default=HERE / "../../target/release/cyclotome")
    parser.add_argument("--rustfft", type=Path, default=HERE / "target/release/rustfft-pipe")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--lengths", type=int, nargs="+", default=lengths)
    parser.add_argument("--faults", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--log", type=argparse.FileType("w"), help="a line of JSON for each correct result")
    options = parser.parse_args()
    random = np.random.default_rng(options.seed)
    libraries = {"pocketfft": scipy.fft, "FFTW": fftw, "RustFFT": RustFft(options.rustfft)}
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    shares: dict[str, list[float]] = defaultdict(list)

    with tempfile.TemporaryDirectory() as folder:
        for case, dtype in ((case, dtype) for case in cases(random, options.lengths) for dtype in "fd"):
            operands = [x.astype(dtype.upper() if np.iscomplexobj(x) else dtype) for x in case.operands]
            for index, operand in enumerate(operands):
                np.save(Path(folder, f"{index}.npy"), operand)
            verdict = partial(judge, options.cyclotome, Path(folder), case)
            results = {name: case.run(library, *operands) for name, library in libraries.items()}
            reports = {name: verdict(result) for name, result in results.items()}
            errors = [max(report[field] for report in reports.values()) for field in MEASURES]
            for name, report in reports.items():
                label, events = f"{name} {report['precision']}", ["results"]
                if report["ok"]:
                    for faulty in faults(random, results[name], *errors) if options.faults else []:
                        events += ["faults"] + ["missed"] * verdict(faulty)["ok"]
                else:
                    events.append("inconclusive" if report["inconclusive"] else "false alarms")
                for group in (label, case.family, "all"):
                    counts[group].update(events)
                    shares[group] += [report["relative_error"] / report["tolerance"]] * report["ok"]
                if options.log:
                    print(json.dumps({"case": case.name, "by": label, "events": events} | report), file=options.log)

    print("| | Correct results | False alarms | Inconclusive | Error / tolerance, median and most | Faults | Missed |")
    print("|---|---:|---:|---:|---:|---:|---:|")
    for group, count in sorted(counts.items(), key=lambda item: (item[0] == "all", item[0][-1].isalpha())):
        share = f"{np.median(shares[group]):.2f}, {max(shares[group]):.2f}"
        cells = [group, count["results"], count["false alarms"], count["inconclusive"], share]
        cells += [count["faults"], count["missed"]]
        print("|", " | ".join(map(str, cells)), "|")
    sys.exit(counts["all"]["false alarms"] > 0)


if __name__ == "__main__":
    main(cases, [30, 256, 1009, 6000])
