"""Jobs that run at once share the cores."""

import pytest
from distributed import LocalCluster
from helpers import INSTANCES

from adaptive.cli.batch import threads
from adaptive.cli.batch.job import attempt
from adaptive.cli.batch.worker import Worker

DIET = INSTANCES / "diet.lp"


@pytest.fixture
def shares(monkeypatch):
    """The threads of each job, on a machine with eight cores."""
    seen = []

    def solve(self, upload, request, stop):
        seen.append(request.options.threads)
        return attempt(upload, request, watched=False)

    monkeypatch.setattr(threads, "usable_cores", lambda: 8)
    monkeypatch.setattr(Worker, "solve", solve)
    return seen


@pytest.mark.parametrize(
    ("models", "flags", "share"),
    [
        (3, "--jobs 2", 4),
        (3, "--jobs 3", 2),
        (2, "--jobs 8", 4),
        (3, "--jobs 2 --threads 7", 3),
        (3, "--jobs 3 --threads 2", 1),
    ],
)
def test_jobs(cli, shares, models, flags, share):
    assert cli("solve", *[DIET] * models, *flags.split()).code == 0
    assert shares == [share] * models


def test_the_workers_of_a_host_share_its_cores(cli, shares):
    """The workers are in this process, so that the stand-ins reach them."""
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=2, processes=False, **options) as cluster:
        for arguments in ([DIET] * 5, [DIET], [*[DIET] * 4, "--threads", 12]):
            assert cli("solve", *arguments, "--scheduler", cluster.scheduler_address).code == 0
    assert shares == [2] * 5 + [8] + [3] * 4
