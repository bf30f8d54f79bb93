import multiprocessing
import os
import socket
import subprocess
import sys

import pytest
from helpers import INSTANCES

from adaptive.cli import batch, solving

WORKSHOP, DIET = INSTANCES / "workshop.mps", INSTANCES / "diet.lp"
WARNS = "min\n x\nst\n x + 1 >= 1.5\nend\n"


def assert_as_in_turn(cli, write, *flags):
    files = [WORKSHOP, "missing.mps", write("w.lp", WARNS), write("bad.lp", "min\n x +"), DIET] * 3
    alone, together = cli("solve", *files, "--json"), cli("solve", *files, "--json", *flags)
    assert (together.code, together.err) == (alone.code, alone.err)
    assert [r | {"seconds": 0} for r in together.records] == [
        r | {"seconds": 0} for r in alone.records
    ]


def test_jobs(cli, write):
    assert_as_in_turn(cli, write, "--jobs", 2)


def test_a_worker_that_is_killed_loses_no_model(cli, monkeypatch):
    deliver, killed = solving._deliver, []

    def kill_once(*arguments, **keywords):
        if not killed:
            killed.append(multiprocessing.active_children()[0])
            killed[0].kill()
            killed[0].join()
        return deliver(*arguments, **keywords)

    monkeypatch.setattr(solving, "_deliver", kill_once)
    ran = cli("solve", *[WORKSHOP] * 10, "--jobs", 2, "-q")
    assert (ran.code, ran.out.count("optimal 4520")) == (0, 10)


def test_a_dask_cluster_whose_workers_do_not_see_the_files(cli, write, tmp_path, monkeypatch):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    # The scheduler has an HTTP port even with no dashboard; any free one will do.
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, **options) as cluster:
        monkeypatch.chdir(tmp_path)
        assert_as_in_turn(cli, write, "--scheduler", cluster.scheduler_address)
        cli("solve", WORKSHOP, "-o", "s.sol", "--write-support", "s.bas")
        start = "--start", "s.sol", "--support", "s.bas", "--scheduler", cluster.scheduler_address
        assert cli("solve", WORKSHOP, "--json", *start).records[0]["iterations"] == 0


def test_an_unreachable_scheduler(cli, monkeypatch):
    monkeypatch.setattr(batch, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        ran = cli("solve", WORKSHOP, "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}")
    assert ran.code == 2
    assert "cannot reach a Dask scheduler" in ran.err


@pytest.mark.parametrize(("value", "code"), [(4520.004, 0), (4520.005, 1), (-4520, 1)])
def test_expect(cli, value, code):
    ran = cli("solve", WORKSHOP, "--expect", value, "--json")
    assert (ran.code, ran.records[0]["expected"]["met"], bool(ran.err)) == (code, not code, code)


def test_shell_completion():
    words = {"COMP_WORDS": "adaptive solve --sens", "COMP_CWORD": "2"}
    environment = os.environ | words | {"_ADAPTIVE_COMPLETE": "bash_complete"}
    ran = subprocess.run([sys.executable, "-m", "adaptive"], env=environment, capture_output=True)
    assert ran.stdout == b"plain,--sensitivity\n"
