"""The package and the command give the same answer to the same job. CYCLOTOME_COMMAND is the path of the command."""

import json
import os
import random
import subprocess
from fractions import Fraction

import numpy as np
import pytest

import cyclotome as cy

COMMAND = os.environ.get("CYCLOTOME_COMMAND")
pytestmark = pytest.mark.skipif(not COMMAND, reason="CYCLOTOME_COMMAND is not set")

MODULI = [None, None, 1, 17, 998244353, 2**32, 2**61 - 1, 2**64, 3**90]
PRIMES = [97, 998244353, 2**64 - 2**32 + 1, 2**251 + 17 * 2**192 + 1]
SEQUENCES = ["partitions", "distinct_partitions", "catalan", "bell", "bernoulli", "euler", "tau"]
TRIANGLES = ["binomial", "stirling1", "stirling2", "eulerian"]
REFUSED = "refused"


def flags(**options):
    for name, value in options.items():
        if value is True:
            yield f"--{name.replace('_', '-')}"
        elif value is not None and value is not False:
            text = ",".join(map(str, value)) if isinstance(value, list) else value
            yield f"--{name.replace('_', '-')}={text}"


def command(*arguments, **options):
    line = [COMMAND, *map(str, arguments), *flags(format="json", **options)]
    done = subprocess.run(line, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode in (0, 1, 2), done.stderr
    return REFUSED if done.returncode == 2 else json.loads(done.stdout)


def package(call, *arguments, **options):
    """The result as the command writes it in JSON, where a fraction is a string."""

    def plain(value):
        if isinstance(value, list):
            return list(map(plain, value))
        return (int(value) if value.denominator == 1 else str(value)) if isinstance(value, Fraction) else value

    try:
        result = call(*arguments, **options)
    except (ValueError, ZeroDivisionError):
        return REFUSED
    return plain(result.tolist() if isinstance(result, np.ndarray) else result)


def integers(rng, shape):
    bound = 2 ** rng.choice([3, 30, 32, 62, 64, 200])
    return np.array([rng.randrange(-bound, bound) for _ in range(np.prod(shape))], object).reshape(shape).tolist()


@pytest.fixture(params=range(40))
def rng(request):
    return random.Random(request.param)


def test_convolutions(rng):
    axes = rng.choice([1, 1, 2])

    def lengths():
        return [rng.randint(1, 9) for _ in range(axes)]

    a = integers(rng, lengths())
    b = integers(rng, lengths())
    mode = rng.choice(["full", "same", "valid", "cyclic", "same-matlab"])
    options = rng.choice([{"mode": mode}, {"cyclic": lengths()}, {"negacyclic": lengths()}, {"terms": lengths()}])
    options["mod"] = rng.choice(MODULI)
    assert command("convolve", a, b, verify=rng.random() < 0.5, **options) == package(cy.convolve, a, b, **options)
    assert command("convolve", a, b, correlate=True, mode=mode) == package(cy.correlate, a, b, mode)


def test_transforms(rng):
    n = rng.choice([2, 3, 4, 8, 16])
    a = integers(rng, [n])
    inverse = rng.random() < 0.5
    options = {"negacyclic": rng.random() < 0.5, "bit_reversed": rng.random() < 0.5, "leaf": rng.choice([1, 1, 2])}
    options["mod"] = rng.choice([*PRIMES, *PRIMES, 2**32, 2**64])

    def planned():
        plan = cy.Plan(n, **options)
        return plan.inverse(a) if inverse else plan.forward(a)

    assert command("transform", a, inverse=inverse, **options) == package(planned)
    assert command("transform", a, fermat=72, inverse=inverse) == package(cy.fermat_transform, a, 72, inverse=inverse)
    rows = integers(rng, [n, 8])
    options = {"mod": rng.choice(MODULI), "inverse": inverse}
    assert command("transform", rows, polynomial=True, **options) == package(cy.polynomial_transform, rows, **options)


def test_sequences(rng):
    name = rng.choice(SEQUENCES + TRIANGLES)
    n = rng.randrange(1, 60)
    mod = rng.choice(MODULI)
    size = {"row" if name in TRIANGLES else "terms": n}
    assert command("count", name.replace("_", "-"), mod=mod, **size) == package(getattr(cy.count, name), n, mod)


def test_definitions_in_any_order(rng):
    ratio = rng.randint(2, 9)
    circular = rng.random() < 0.2
    definitions = [("f", "1/(1-g)"), ("g", "k*x"), ("k", "f" if circular else str(ratio))]
    rng.shuffle(definitions)
    expected = REFUSED if circular else [ratio**n for n in range(5)]
    assert command("series", "f", *(f"--let={name}={value}" for name, value in definitions), terms=5) == expected
    assert package(cy.series, "f", 5, let=dict(definitions)) == expected


def test_verdicts(rng, tmp_path):
    scale = rng.choice([1, 1, 0.25, 2**26])
    dtype = rng.choice([np.float64, np.float32, np.complex128] + [np.int64] * (scale >= 1))
    a, b = (np.array([scale * rng.randint(1, 9) for _ in range(n)], dtype) for n in (5, 3))
    result = np.convolve(a.astype(complex), b).real
    result[2] += rng.choice([0, 1e-9, 0.3, 0.6, 3])
    paths = [tmp_path / f"{name}.npy" for name in "abc"]
    for path, array in zip(paths, (a, b, result), strict=True):
        np.save(path, array)
    options = rng.choice([{}, {}, {"tolerance": 0.1}, {"rtol": 1e-12}, {"precision": "f32"}])
    floating = rng.random() < 0.3
    theirs = command("check", *paths, float=floating, **options)
    ours = cy.check_convolution(a, b, result, floating=floating, **options)
    fields = ["ok", "inconclusive", "wrong", "max_abs_error", "tolerance", "margin", "precision"]
    assert [theirs[field] for field in fields] == [getattr(ours, field) for field in fields]
    assert [cause["name"] for cause in theirs["causes"]] == [cause.name for cause in ours.causes]

    spectrum = np.fft.fft(a) * rng.choice([1, 1 + 1e-9])
    np.save(paths[2], spectrum)
    theirs = command("check-dft", paths[0], paths[2], **options)
    ours = cy.check_dft(a, spectrum, **options)
    assert [theirs[field] for field in fields] == [getattr(ours, field) for field in fields]
