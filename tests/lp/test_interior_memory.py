"""Without the memory for a factor, the engine solves the model."""

import pickle
import subprocess
import sys

import pytest
from helpers import ROOT, assert_proven
from interior_models import packing, stages

import adaptive
from adaptive.interior import driver
from adaptive.interior.kkt_form import KKTForm
from adaptive.interior.method import InteriorMethod

pytestmark = pytest.mark.usefixtures("eager_race", "leaves_nothing")

MODEL = packing(150)
WAYS = [{"threads": 1}, {"threads": 2}, {"interior": "always"}, {"method": "interior"}]
CRAMPED = """
import pickle, resource, sys, adaptive
model = pickle.load(sys.stdin.buffer)
adaptive.solve(model, max_iter=1)
size = 1024 * int(open("/proc/self/status").read().split("VmSize:")[1].split()[0])
resource.setrlimit(resource.RLIMIT_AS, (size + int(sys.argv[1]) * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (5, 5))  # OpenBLAS asks for its buffers for ever
assert adaptive.solve(model, threads=1).status == "optimal"
"""


def assert_solved(result):
    assert result.status == "optimal"
    assert_proven(MODEL, result)


def run_out(monkeypatch, owner, name, after=0):
    """Return a list that holds something once the method has failed."""
    real, left, failed = getattr(owner, name), iter(range(after)), []

    def failing(*arguments):
        if next(left, None) is None:
            failed.append(name)
            raise MemoryError
        return real(*arguments)

    monkeypatch.setattr(owner, name, failing)
    return failed


@pytest.mark.parametrize("way", WAYS, ids=str)
@pytest.mark.parametrize("memory", [0, 500_000])
def test_a_factor_that_would_not_fit_is_not_begun(way, memory, monkeypatch):
    monkeypatch.setattr(driver, "usable_memory", lambda mapped: memory)
    assert_solved(result := adaptive.solve(MODEL, **way))
    assert "ordering" in stages(result)
    assert "interior" not in stages(result)


def test_unknown_memory_is_taken_to_suffice(monkeypatch):
    monkeypatch.setattr(driver, "usable_memory", lambda mapped: None)
    assert stages(adaptive.solve(MODEL, interior="always"))["interior"] > 0


@pytest.mark.parametrize("way", WAYS, ids=str)
@pytest.mark.parametrize(
    "where",
    [(KKTForm, "try_next"), (InteriorMethod, "__init__"), (InteriorMethod, "step", 2)],
    ids=lambda where: where[1],
)
def test_a_memory_error_in_a_step(way, where, monkeypatch):
    failed = run_out(monkeypatch, *where)
    assert_solved(result := adaptive.solve(MODEL, **way))
    assert failed
    assert stages(result)["adaptive"] > 0


def test_a_memory_error_before_the_first_step(monkeypatch):
    failed = run_out(monkeypatch, KKTForm, "__init__")
    assert_solved(adaptive.solve(MODEL, threads=1))
    assert failed


@pytest.mark.parametrize("way", [{"gap": 0.01, "threads": 1}, {"method": "interior"}], ids=str)
def test_a_memory_error_in_the_projection(way, monkeypatch):
    failed = run_out(monkeypatch, InteriorMethod, "projected")
    assert adaptive.solve(MODEL, **way).status in ("optimal", "gap_reached")
    assert failed


def test_a_thread_that_cannot_start(monkeypatch):
    """That is how a limit on the address space, or on the tasks of a container, shows."""

    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr("threading.Thread.start", refuse)
    assert_solved(adaptive.solve(MODEL, threads=2))


@pytest.mark.parametrize("way", WAYS[:3], ids=str)
def test_a_gap_still_stops_the_engine_early(way, monkeypatch):
    run_out(monkeypatch, InteriorMethod, "step", 1)
    assert adaptive.solve(packing(300), gap=0.3, **way).status == "gap_reached"


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and RLIMIT_AS")
@pytest.mark.parametrize("megabytes", [20, 60, 120, 600])
def test_room_for_the_factor_but_not_for_blas(megabytes):
    command = [sys.executable, "-c", CRAMPED, str(megabytes)]
    subprocess.run(command, input=pickle.dumps(packing(400)), cwd=ROOT, check=True)
