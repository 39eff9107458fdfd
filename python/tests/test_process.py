"""The package in a process: signals, threads, forks, limits, floating-point modes, other interpreters, and the lack of numpy."""

import os
import platform
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import cyclotome as cy

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs fork, signals and /proc")
x86_linux_only = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="needs the constants and the layout of fenv.h"
)


def run(program, **environment):
    """What a new interpreter prints. The time limit only turns a hang into a failure."""
    command = [sys.executable, "-c", textwrap.dedent(program)]
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=300, env=os.environ | environment, check=False
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


@linux_only
@pytest.mark.parametrize("threads", ["1", "2"])
@pytest.mark.parametrize(
    "call",
    [
        "cy.pow(3, 1 << 10**7, (1 << 10**6) - 1)",
        "pow(cy.Integer(3), 1 << 10**7, (1 << 10**6) - 3)",
        "pow(cy.Poly([0, 1], 998244353), 1 << 10**8, cy.Poly(range(9999), 998244353))",
        "cy.next_prime(10**10**5)",
        "cy.calc('sum(k=1..10^9, gcd(k^k, 3^10^5 + k))', mod=7)",
        "cy.series('f^(3^10^6)', 10**5, mod=2**64, let={'f': '1 + x + x^2/(1 - x)'})",
    ],
)
def test_ctrl_c_stops_a_call_of_hours(call, threads):
    """Another thread sends the signal, which it can do only if the call has released the GIL."""
    program = f"""
        import os, signal, threading, cyclotome as cy
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
            {call}
        except KeyboardInterrupt:
            print(cy.mul(3**10**5, 3**10**5) == 9**10**5)
    """
    assert run(program, RAYON_NUM_THREADS=threads) == "True"


@linux_only
def test_a_handler_may_call_the_package_and_raise_its_own_exception():
    program = """
        import signal, cyclotome as cy
        def handler(*_):
            raise TimeoutError(cy.mul(1 << 10**5, 1 << 10**5).bit_length())
        signal.signal(signal.SIGALRM, handler)
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.2)
            cy.pow(3, 1 << 10**7, (1 << 10**6) - 1)
        except TimeoutError as error:
            print(error)
    """
    assert run(program) == "200001"


@linux_only
def test_workers_forked_while_the_threads_are_busy():
    program = """
        import multiprocessing, threading, warnings, cyclotome as cy
        warnings.simplefilter("ignore", DeprecationWarning)
        def square(n):
            ones = 2**n - 1
            return cy.mul(ones, ones) == 4**n - 2 ** (n + 1) + 1 and cy.series("1/(1 - x)", 2) == [1, 1]
        square(500_000)
        threading.Thread(target=cy.pow, args=(3, 1 << 10**7, 2**500_000 - 1), daemon=True).start()
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(square, [500_000, 500_001]))
    """
    assert run(program, RAYON_NUM_THREADS="2") == "[True, True]"


def test_threads_share_a_plan():
    plan, batch = cy.Plan(4096, 998244353), np.random.default_rng(1).integers(0, 998244353, (8, 4096))
    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(lambda a: plan.inverse(plan.forward(a)), batch)), batch)


def test_a_deep_formula_on_a_small_stack():
    program = """
        import threading, cyclotome as cy
        threading.stack_size(1 << 17)
        threading.Thread(target=lambda: print(cy.series("1 + x*(" * 60 + "1" + ")" * 60, 3))).start()
    """
    assert run(program) == "[1, 1, 1]"


@linux_only
def test_lack_of_memory_is_an_exception():
    program = """
        import resource, numpy as np, cyclotome as cy
        big, words, floats = 1 << 2**29, np.ones(10**7, np.int8), np.ones(10**7)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (250 << 20), resource.RLIM_INFINITY))
        for call in '''
            mul(big, big); divmod(big, 3); isqrt(big); gcd(big, big); pow(3, 10**9); pow(3, 3, big); to_string(big)
            prod([big] * 9); factorial(10**8); convolve([big] * 9, [1]); convolve(words, words, mod=3**99)
            convolve(floats, floats); dft(floats); check_dft(floats, floats); ntt(words[: 2**23], 2**251 + 17 * 2**192 + 1)
            check_convolution(floats, floats, floats, "same"); series("exp(x)", 10**5); count.bell(10**5)
            expand("(a + b + c + d)^999"); fermat_transform([-1] * 256, 2**24)
            expand("sum(k=1..10^6, 2^100000*k*x^k)"); calc("n*n", let={"n": big})
        '''.strip().replace("\\n", ";").split(";"):
            try:
                eval("cy." + call.strip())
                print(call)
            except MemoryError:
                pass
        print(cy.mul(2**9999, 2**9999) == 4**9999)
        n = 1 << 10**7
        print(cy.calc("+".join("n" * 1000), let={"n": n}) == 1000 * n)
    """
    assert run(program).split() == ["True", "True"]


@linux_only
def test_the_types_too_raise_for_lack_of_memory():
    """The loops fill memory with results that are each too small to be watched."""
    program = """
        import resource, cyclotome as cy
        big, n, f = cy.Integer(1) << 2**30, cy.Integer(3) ** 9999, cy.Poly([3**999] * 9)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (100 << 20), resource.RLIM_INFINITY))
        for call in '''
            big + 1; -big; big | 1; big << 1; big * big; big // 3; int(big); str(big); cy.Integer(big); cy.Poly([big])
            f * big; f**9999; cy.Series([0, 1], 10**5).exp(); cy.Residues(big); cy.Poly([n] * 10**5)
            [n + 1 for _ in range(10**9)]; [n * 3 for _ in range(10**9)]; [f + f for _ in range(10**9)]
        '''.strip().replace("\\n", ";").split(";"):
            try:
                eval(call.strip())
                print(call)
            except MemoryError:
                pass
        print(big & 1, n * n == 9**9999)
    """
    assert run(program) == "0 True"


@linux_only
def test_a_small_call_starts_no_thread():
    """A thread would need more address space than is left."""
    program = """
        import resource, cyclotome as cy
        cy.calc("1")
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (12 << 20), resource.RLIM_INFINITY))
        print(cy.binomial(20, 10), cy.calc("2^10"), cy.series("1/(1 - x)", 2))
    """
    assert run(program) == "184756 1024 [1, 1]"


def test_without_numpy_arrays_are_lists():
    program = """
        import sys
        sys.modules["numpy"] = None
        import cyclotome as cy
        print(cy.mul(3**9999, 3**9999) == 9**9999, cy.convolve([[1, 2]], [[2**63], [1]]), cy.convolve([0.5], [3]))
        print(cy.ntt([1, 2], 17, axis=0), cy.dft([1, 2]), cy.count.bell(4), cy.check_dft([1, 2], [3, -1]).errors)
    """
    assert run(program).splitlines() == [
        f"True {[[2**63, 2**64], [1, 2]]} [1.5]",
        "[3, 16] [(3+0j), (-1+0j)] [1, 1, 2, 5] [0.0, 0.0]",
    ]


@x86_linux_only
@pytest.mark.parametrize("threads", ["1", "2"])
@pytest.mark.parametrize("mode", [0x400, 0x800, 0xC00], ids=["downward", "upward", "toward zero"])
def test_the_rounding_mode_changes_no_result_and_is_handed_back(mode, threads):
    """The threads start under the caller's mode, and are used again once it has been restored."""
    back_end = cy.backend().replace("avx512f", "avx2").replace("avx512", "avx2")  # Its products are in doubles.
    program = f"""
        import ctypes, random, cyclotome as cy
        libm, generator = ctypes.CDLL("libm.so.6"), random.Random(1)
        pairs = [(generator.getrandbits(bits), generator.getrandbits(bits)) for bits in (500_000, 100_000, 20_000)]
        for mode in ({mode}, 0):
            libm.fesetround(mode)
            is_right = all([cy.mul(a, b) == a * b for a, b in pairs])
            sums = cy.convolve([1.0, 2**-60, 1.0, -(2**-60)], [1, 1], "valid").tolist()
            print(is_right, sums == [1.0] * 3, libm.fegetround() == mode)
    """
    assert run(program, RAYON_NUM_THREADS=threads, CYCLOTOME_BACKEND=back_end).split() == ["True"] * 6


@x86_linux_only
@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("cy.convolve([tiny], [1e300])", "[float(Fraction(tiny) * Fraction(1e300))]"),
        ("cy.convolve([2.0**-1000], [2.0**-70])", "[2.0**-1070]"),
        ("cy.convolve([tiny, 0], [2**1000])", "[tiny * 2.0**1000, 0]"),
        ("cy.convolve(singles, [1])", "[2.0**-140, 0]"),
        ("cy.convolve([singles[0], 1], [1])", "[2.0**-140, 1]"),
        ("cy.convolve([[1]], frame)", "[[2.0**-140, 0]] + [[0, 0]]"),
        ("cy.convolve(singles, [1], dtype='f4')", "[2.0**-140, 0]"),
        ("cy.dft([tiny, tiny])", "[2 * tiny, 0]"),
        ("cy.check_convolution([tiny], [1e300], [0.0]).ok", "False"),
        ("cy.check_dft([2.0**-1030, 0], [0.0, 0.0]).ok", "False"),
        ("cy.check_dft([tiny, 0], [tiny, tiny]).ok", "True"),
    ],
)
def test_flush_to_zero_changes_no_result_and_is_handed_back(call, expected):
    """A library built with -Ofast sets these two bits of MXCSR, which is the last word of `fenv_t`."""
    program = f"""
        import ctypes, numpy as np, cyclotome as cy
        from fractions import Fraction
        tiny, singles = 1e-310, np.array([2.0**-140, 0], "f4")
        if {"frame" in call}:
            import pandas
            frame = pandas.DataFrame({{"a": singles, "b": [0, 0]}})
        libm, usual, flushing = ctypes.CDLL("libm.so.6"), (ctypes.c_uint32 * 8)(), (ctypes.c_uint32 * 8)()
        libm.fegetenv(usual)
        libm.fegetenv(flushing)
        flushing[7] |= 0x8040
        libm.fesetenv(flushing)
        result = {call}
        libm.fegetenv(flushing)
        libm.fesetenv(usual)
        print(np.asarray(result).tolist() == {expected}, flushing[7] & 0x8040 == 0x8040)
    """
    assert run(program) == "True True"


@pytest.mark.parametrize("order", ["main, other", "other, main"])
def test_each_interpreter_gets_its_own_types(order):
    """Neither numpy nor `_decimal` may be loaded twice, so the other interpreter does without."""
    pytest.importorskip("_testcapi")
    program = f"""
        import _testcapi
        common = '''if True:
            import fractions, cyclotome as cy
            assert type(cy.series("exp(x)", 3)[2]) is fractions.Fraction
            print(type(cy.convolve([0.5], [3])).__name__, flush=True)
        '''
        main = lambda: exec(common, {{}})
        other = lambda: _testcapi.run_in_subinterp("import sys; sys.modules.update(numpy=None, _decimal=None)\\n" + common)
        for call in ({order}):
            call()
    """
    assert run(program).split() == order.replace("main", "ndarray").replace("other", "list").split(", ")


def test_no_message_has_an_escape_code():
    with pytest.raises(ValueError) as failure:
        cy.series("G.f.: 1/(1-x) where some\x1b[2J words follow")
    assert "\x1b" not in str(failure.value)


def test_the_back_end_can_be_forced():
    assert (
        run("import cyclotome as cy; cy.release_cache(); print(cy.backend())", CYCLOTOME_BACKEND="portable")
        == "portable"
    )
