import multiprocessing
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from polysub import InputError, check, generate
from polysub.runtime import kernels
from tests.valuations.samples import force


def test_small_jobs_do_not_import_numba():
    code = (
        "import sys, polysub; v = polysub.generate(11, seed=1);"
        "assert polysub.check(v) and polysub.repair(v) == v and 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_many_small_jobs_earn_compilation_but_big_integers_never_do(monkeypatch):
    monkeypatch.setattr(kernels, "_steps_asked", 0)
    choices = [kernels.worth_compiling(1, 100_000) for _ in range(100)]
    assert not choices[0] and choices[-1]
    assert not kernels.worth_compiling(kernels.WORD_BOUND + 1, 10**9)


def test_concurrent_callers_do_not_disturb_each_other(monkeypatch):
    expected = [generate(7, seed) for seed in range(6)]
    force(monkeypatch, "threaded")
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda seed: generate(7, seed), range(6))) == expected


@pytest.mark.skipif(sys.platform != "linux", reason="fork is safe only on Linux")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_still_work_after_a_fork(monkeypatch):
    force(monkeypatch, "threaded")
    expected = generate(7, 1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(generate, (7, 1)).get(60) == expected


def test_a_bad_thread_count_is_named(monkeypatch):
    v = generate(7, 1)
    force(monkeypatch, "threaded")
    assert check(v)
    monkeypatch.setenv("NUMBA_NUM_THREADS", "many")
    with pytest.raises(InputError, match="NUMBA_NUM_THREADS"):
        check(v)


def test_switching_numba_off_falls_back_to_big_integers(monkeypatch):
    force(monkeypatch, "compiled")
    monkeypatch.setattr("numba.config.DISABLE_JIT", 1)
    assert not kernels.worth_compiling(1, 10**9)
