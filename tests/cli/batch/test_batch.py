import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress

import psutil
import pytest
from helpers import INSTANCES

from adaptive.cli.batch import cluster
from adaptive.cli.batch.worker import Worker

WORKSHOP, DIET = INSTANCES / "workshop.mps", INSTANCES / "diet.lp"
WARNS = "min\n x\nst\n x + 1 >= 1.5\nend\n"


def untimed(record):
    stages = [stage | {"seconds": 0} for stage in record["stages"] or ()]
    return record | {"seconds": 0, "stages": stages}


def solvers(parent):
    """The worker processes below a process."""
    found = []
    for child in psutil.Process(parent).children(recursive=True):
        with suppress(psutil.Error):
            found += [child] * ("adaptive.cli.batch.worker" in child.cmdline())
    return found


def until(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    pytest.fail("it never happened")


def busy_solver():
    """The process that is well into the slow model: no other gets to use so much time."""
    for process in solvers(os.getpid()):
        with suppress(psutil.Error):
            if process.cpu_times().user > 1.2:
                return process
    return None


@contextmanager
def started(*arguments):
    with subprocess.Popen(
        [sys.executable, "-m", "adaptive", "solve", *arguments, "--json", "--time-limit", "100"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def outcome(process):
    out, err = process.communicate()
    return process.returncode, [json.loads(line) for line in out.splitlines()], err


def local_cluster(workers):
    """A worker has two threads, which share their process's warnings."""
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 2}
    # The scheduler has an HTTP port even with no dashboard; any free one will do.
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(n_workers=workers, **options)


@pytest.fixture(scope="module")
def dask_cluster():
    with local_cluster(1) as running:
        yield running


@pytest.fixture(params=["jobs", "dask"])
def together(request):
    if request.param == "jobs":
        return "--jobs", "2"
    return "--scheduler", request.getfixturevalue("dask_cluster").scheduler_address


def test_a_batch_says_what_solving_in_turn_says(cli, write, together):
    files = [WORKSHOP, "missing.mps", write("w.lp", WARNS), write("bad.lp", "min\n x +"), DIET] * 2
    alone, ran = cli("solve", *files, "--json"), cli("solve", *files, "--json", *together)
    assert (ran.code, ran.err) == (alone.code, alone.err)
    assert list(map(untimed, ran.records)) == list(map(untimed, alone.records))


def test_a_process_that_dies_costs_one_model(slow_model, together):
    with started(slow_model, WORKSHOP, DIET, *together) as process:
        until(busy_solver).kill()
        code, records, err = outcome(process)
    assert (code, [r["status"] for r in records]) == (2, ["error", "optimal", "optimal"])
    assert b"slow.lp: the process that was solving it died" in err


def test_ctrl_c_reports_what_is_held_and_leaves_nothing_running(slow_model, together):
    with started(slow_model, WORKSHOP, *together) as process:
        until(busy_solver)
        os.killpg(process.pid, signal.SIGINT)
        code, records, err = outcome(process)
    assert (code, err, [r["status"] for r in records]) == (130, b"", ["interrupted", "optimal"])
    assert records[0]["iterations"] > 0
    assert not solvers(os.getpid())


def test_workers_end_with_a_command_that_is_killed(slow_model):
    with started(slow_model, WORKSHOP, "--jobs", "2") as process:
        worker = until(busy_solver)
        process.kill()
        assert process.communicate() == (b"", b"")  # the worker holds standard error open
    assert not worker.is_running() or worker.cpu_percent(0.1) == 0


def test_a_solve_on_a_cluster_ends_with_a_command_that_is_killed(slow_model, dask_cluster):
    with started(slow_model, "--scheduler", dask_cluster.scheduler_address) as process:
        worker = until(busy_solver)
        process.kill()
    until(lambda: not worker.is_running())


@pytest.mark.skipif(sys.platform != "linux", reason="it looks into /proc")
def test_a_worker_does_not_wait_on_standard_input():
    """On Windows that would keep SciPy from loading."""
    with closing(Worker()) as worker:
        worker.start("adaptive")
        until(lambda: os.readlink(f"/proc/{worker._child.pid}/fd/0") == os.devnull)


def test_a_cluster_does_not_see_the_files(cli, dask_cluster, tmp_path, monkeypatch):
    shutil.copy(WORKSHOP, tmp_path / "m.mps")
    monkeypatch.chdir(tmp_path)
    cli("solve", "m.mps", "-o", "s.sol", "--write-support", "s.bas")
    start = "--start", "s.sol", "--support", "s.bas"
    ran = cli("solve", "m.mps", "--json", *start, "--scheduler", dask_cluster.scheduler_address)
    assert (ran.code, ran.records[0]["iterations"]) == (0, 0)


def test_a_scheduler_that_is_lost_fails_every_model():
    with (
        local_cluster(0) as empty,
        started(*[DIET] * 9, "--scheduler", empty.scheduler_address) as process,
    ):
        until(lambda: empty.scheduler.tasks)
        empty.close()
        code, records, err = outcome(process)
    assert (code, [r["status"] for r in records]) == (2, ["error"] * 9)
    assert b"no workers yet" in err
    assert b"Traceback" not in err


def test_an_unreachable_scheduler(cli, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        ran = cli("solve", WORKSHOP, "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}")
    assert ran.code == 2
    assert "cannot reach a Dask scheduler" in ran.err


@pytest.mark.parametrize(("value", "code"), [(4520.004, 0), (4520.005, 1), (-4520, 1)])
def test_expect(cli, value, code):
    ran = cli("solve", WORKSHOP, "--expect", value, "--json")
    assert (ran.code, ran.records[0]["expected"]["met"], bool(ran.err)) == (code, not code, code)


@pytest.mark.parametrize(("objective", "value", "code"), [("0.0010005", 0.001, 1), ("1e-9", 0, 0)])
def test_expect_is_relative_except_at_zero(cli, write, objective, value, code):
    assert cli("solve", write("m.lp", f"min: {objective};"), "--expect", value).code == code


def test_shell_completion():
    words = {"COMP_WORDS": "adaptive solve --sens", "COMP_CWORD": "2"}
    environment = os.environ | words | {"_ADAPTIVE_COMPLETE": "bash_complete"}
    ran = subprocess.run([sys.executable, "-m", "adaptive"], env=environment, capture_output=True)
    assert ran.stdout == b"plain,--sensitivity\n"
