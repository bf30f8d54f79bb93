"""Loading BLAS, and setting its threads, must not disturb the rest of the process."""

import subprocess
import sys

from helpers import ROOT

LOAD_FIRST = """
import sys
from adaptive.cholesky import blas
ours = blas.functions()
assert "scipy.linalg" not in sys.modules
import scipy.linalg.cython_blas
assert scipy.linalg.cython_blas.__pyx_capi__.keys() == ours.keys()
assert scipy.linalg.blas.dgemm(1.0, [[2.0]], [[3.0]]) == 6
assert scipy.linalg.expm([[0.0, 1.0], [0.0, 0.0]])[0, 1] == 1
"""
OVERLAPPING = """
from threadpoolctl import threadpool_info, threadpool_limits
from adaptive.cholesky import blas
def counts():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}
blas.functions()
with threadpool_limits(3, "blas"):
    first, second = blas.single_threaded(), blas.single_threaded()
    first.__enter__()
    assert counts() == {1}
    second.__enter__()
    first.__exit__(None, None, None)
    assert counts() == {1}
    second.__exit__(None, None, None)
    assert counts() == {3}
"""
FROM_TWO_THREADS = """
from concurrent.futures import ThreadPoolExecutor
from threadpoolctl import threadpool_info
from adaptive.cholesky import blas
def counts():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}
def counts_within():
    with blas.single_threaded():
        return counts()
blas.functions()
blas._set_threads(blas._libraries(), [3] * len(blas._libraries().lib_controllers))
assert counts_within() == {1}
assert ThreadPoolExecutor(1).submit(counts_within).result() == {1}
assert counts() == {3}
"""


def test_scipy_can_load_the_same_module_afterwards():
    subprocess.run([sys.executable, "-c", LOAD_FIRST], cwd=ROOT, check=True)


def test_solves_that_overlap_restore_the_thread_count():
    """In a process of its own, since other packages bring a BLAS that always has one thread."""
    subprocess.run([sys.executable, "-c", OVERLAPPING], cwd=ROOT, check=True)


def test_another_thread_can_set_the_count_afterwards():
    """threadpoolctl lets one thread at a time set it, and ignores the others."""
    subprocess.run([sys.executable, "-c", FROM_TWO_THREADS], cwd=ROOT, check=True)
