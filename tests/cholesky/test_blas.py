"""Loading BLAS, and setting its threads, must not disturb the rest of the process."""

import ctypes
import inspect
import subprocess
import sys
import threading
import tomllib
from itertools import count

import numpy as np
import pytest
from graphs import analysed, dense
from helpers import ROOT

from adaptive.cholesky import blas
from adaptive.cholesky._factor import Cholesky
from adaptive.sparse._meter import Meter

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
FORK = """
import os, signal, threading, time
import adaptive
from adaptive.cholesky import blas
model = adaptive.read("instances/workshop.mps")
def solved():
    return adaptive.solve(model, interior="always", presolve=False).status == "optimal"
assert solved()
set_threads, inside, parent = blas._set_threads, threading.Event(), os.getpid()
def slowly(*arguments):
    inside.set()
    time.sleep(0.1 * (os.getpid() == parent))
    set_threads(*arguments)
blas._set_threads = slowly
threading.Thread(target=solved).start()
inside.wait()
if not os.fork():
    signal.alarm(30)
    os._exit(not solved())
assert os.wait()[1] == 0
"""
SIGNATURE = "void (char *, char *, N *, N *, N *, D *, D *, N *, D *, N *, D *, D *, N *)".replace(
    "D", "__pyx_t_5scipy_6linalg_11cython_blas_d"
)


def test_scipy_can_load_the_same_module_afterwards():
    subprocess.run([sys.executable, "-c", LOAD_FIRST], cwd=ROOT, check=True)


def test_solves_that_overlap_restore_the_thread_count():
    """In a process of its own, since other packages bring a BLAS that always has one thread."""
    subprocess.run([sys.executable, "-c", OVERLAPPING], cwd=ROOT, check=True)


def test_another_thread_can_set_the_count_afterwards():
    """threadpoolctl lets one thread at a time set it, and ignores the others."""
    subprocess.run([sys.executable, "-c", FROM_TWO_THREADS], cwd=ROOT, check=True)


def test_a_fork_while_another_thread_sets_the_count():
    subprocess.run([sys.executable, "-W", "ignore", "-c", FORK], cwd=ROOT, check=True)


def test_ctrl_c_at_any_call_leaves_the_lock_free():
    def interrupt(frame, event, _):
        is_plain = not frame.f_code.co_flags & inspect.CO_GENERATOR
        if is_plain and event in ("call", "c_return") and next(calls, None) is None:
            raise KeyboardInterrupt

    for allowed in count():
        calls, has_ended = iter(range(allowed)), False
        try:
            sys.setprofile(interrupt)
            blas._locked(list)
            has_ended = True
            sys.setprofile(None)
        except KeyboardInterrupt:
            pass
        other = threading.Thread(target=blas._locked, args=(list,), daemon=True)
        other.start()
        other.join(30)
        assert not other.is_alive()
        if has_ended:
            break
    assert allowed >= 3


def test_the_least_threadpoolctl_knows_the_libraries_of_todays_wheels():
    """Before 3.5 it did not look for the name `libscipy_openblas`."""
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    [least] = (need.partition(">=")[2] for need in needs if need.startswith("threadpoolctl"))
    assert tuple(map(int, least.split("."))) >= (3, 5)


def test_the_installed_signature_is_known():
    assert blas.integer_bits(repr(blas.functions()["dgemm"]).split('"')[1]) in (32, 64)


def wide_dgemm(_, __, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc):
    """C = alpha A B' + beta C, from pointers to 64-bit integers."""
    m, n, k, lda, ldb, ldc = (
        ctypes.c_int64.from_address(p).value for p in (m, n, k, lda, ldb, ldc)
    )
    alpha, beta = (ctypes.c_double.from_address(p).value for p in (alpha, beta))

    def block(address, rows, columns, stride):
        room = (ctypes.c_double * (stride * columns)).from_address(address)
        return np.ndarray((rows, columns), buffer=room, strides=(8, 8 * stride))

    C = block(c, m, n, ldc)
    C[:] = alpha * block(a, m, k, lda) @ block(b, n, k, ldb).T + (beta * C if beta else 0)


@pytest.mark.parametrize(("integer", "is_called"), [("int64_t", True), ("unheard_of", False)])
def test_a_blas_with_other_integers(monkeypatch, integer, is_called):
    calls, pointer = [], ctypes.c_void_p
    function = ctypes.CFUNCTYPE(None, *[pointer] * 13)(lambda *a: calls.append(wide_dgemm(*a)))
    new_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, pointer, ctypes.c_char_p, pointer)
    name = SIGNATURE.replace("N", integer).encode()
    capsule = new_capsule(("PyCapsule_New", ctypes.pythonapi))(function, name, None)
    monkeypatch.setattr(blas, "functions", lambda: {"dgemm": capsule})
    K, x = dense(300), np.arange(300.0)
    factor = Cholesky(analysed(K), Meter())
    factor.factorize(K.diagonal().copy())
    assert factor.solve(K @ x) == pytest.approx(x, abs=1e-9)
    assert bool(calls) == is_called
