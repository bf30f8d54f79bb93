"""Sub-MIPs on other cores: the same course on every run, and no process left behind."""

import os
import subprocess
import sys

import numpy as np
import pytest
from helpers import solve_with

from adaptive import Model
from adaptive.core.limits import Stopped
from adaptive.integer import search
from adaptive.integer.heuristics import offload
from adaptive.integer.process import SearchProcess


def knapsacks():
    rng = np.random.default_rng(0)
    A = rng.integers(1, 1000, (5, 40))
    c = A.mean(axis=0).round() + rng.integers(200, size=40)
    return Model(c, A, row_upper=A.sum(axis=1) // 3, upper=1, integer=True, sense="max")


@pytest.fixture
def processes(monkeypatch):
    """Start the workers at once, and gather them."""
    monkeypatch.setattr(offload, "_START_UP_WORK", 0)
    started, start = [], subprocess.Popen

    def noted(*arguments, **keywords):
        started.append(start(*arguments, **keywords))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", noted)
    return started


def course(**options):
    result = solve_with(knapsacks(), eager=True, **options)
    return result.status, result.objective, result.nodes, result.iterations, result.x.tolist()


def test_a_search_takes_the_same_course_with_and_without_its_processes(processes, monkeypatch):
    alone = course(threads=1)
    assert not processes
    with monkeypatch.context() as patch:
        patch.setattr(search._BorrowedLimits, "__init__", pytest.fail)  # in this process
        shared = course(threads=3)
    assert [process.poll() is not None for process in processes] == [True, True]
    assert shared[:2] == alone[:2]
    assert shared != alone
    monkeypatch.setattr(sys, "executable", os.devnull)
    assert course(threads=3) == shared


def test_a_stop_ends_the_processes(processes):
    assert solve_with(knapsacks(), eager=True, threads=2, max_nodes=100).status == "node_limit"
    assert [process.poll() is not None for process in processes] == [True]


def test_the_call_of_a_process_that_has_died_is_made_here(processes):
    helper = SearchProcess()
    processes[0].kill()
    helper.begin(callable)
    assert helper.result(lambda: None) is True


def test_a_limit_ends_the_wait_for_a_process(processes):
    def at_limit():
        raise Stopped("time_limit")

    helper = SearchProcess()
    helper.begin(callable)
    with pytest.raises(Stopped):
        helper.result(at_limit)
    helper.close()
    assert processes[0].poll() is not None
