"""The threads that share a factorization."""

from collections.abc import Callable

from adaptive.core.threads import Helper


def run_together(function: Callable[[], None], count: int) -> None:
    """The caller's thread is one of `count`. Each must end soon after any has raised."""
    helpers = [Helper(function) for _ in range(count - 1)]
    try:
        function()
    finally:
        for helper in helpers:
            helper.join()
    for helper in helpers:
        helper.result()
