"""One function on several threads at once."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor


def run_together(function: Callable[[], None], count: int) -> None:
    """The caller's thread is one of them. Each must end soon after any has raised."""
    if count == 1:
        return function()
    with ThreadPoolExecutor(count - 1, "adaptive-cholesky") as pool:
        helpers = [pool.submit(function) for _ in range(count - 1)]
        function()
    for helper in helpers:
        helper.result()
