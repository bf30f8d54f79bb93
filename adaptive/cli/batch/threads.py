"""How the jobs that run at once on a machine share its threads."""

from dataclasses import replace

from adaptive.cli.batch.job import Request
from adaptive.core.machine import usable_cores


def with_share(request: Request, jobs: int) -> Request:
    """Call this on the machine that solves, since its cores count."""
    total = request.options.threads or usable_cores()
    return replace(request, options=replace(request.options, threads=max(1, total // jobs)))
