"""The command line: arguments (`commands`), solves of files (`batch`) and output (`render`).

It may use every other folder, and none uses it.
"""

import atexit
import errno
import gc
import io
import os
import sys
from importlib import import_module
from typing import Any, NoReturn

import click

from adaptive import __version__
from adaptive.cli import terminal
from adaptive.cli.signals import Termination
from adaptive.core.errors import NO_MEMORY, ModelError, is_for_lack_of_memory
from adaptive.core.keywords import naming_flags

# Each is the `command` of the module of that name in `commands`.
_COMMANDS = (
    "solve",
    "check",
    "info",
    "convert",
    "pareto",
    "stem",
    "multilevel",
    "rank",
    "bench",
    "generate",
)
_STREAM_ERRORS = errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EBADF, errno.EIO


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> Any:
        if cmd_name not in _COMMANDS:
            return None
        return import_module(f"adaptive.cli.commands.{cmd_name}").command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="adaptive")
def group() -> None:
    """Solve linear programmes by Gabasov's adaptive method."""


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run a command, and exit with the code that it returns."""
    if arguments is None:
        arguments = sys.argv[1:]
        _trim_overhead()
    terminal.prepare()
    termination = Termination()
    with termination, naming_flags():
        code = _run(arguments, termination)
    if termination.has_come and code == terminal.EXIT_CODES["interrupted"]:
        code = terminal.TERMINATED
    sys.exit(max(code, terminal.EXIT_CODES["error"] * terminal.printed_so_far.has_lost_output))


def _run(arguments: list[str], termination: Termination) -> int:
    try:
        if sys.stdout is None:
            terminal.show(end="")
        return group.main(arguments, prog_name="adaptive", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show(text := io.StringIO())
        terminal.show_aside(text.getvalue(), end="")
        return _failed(error.format_message(), arguments)
    except ModelError as error:
        terminal.complain(str(error))
        return _failed(str(error), arguments, getattr(error, "status", "error"))
    except (click.Abort, KeyboardInterrupt):
        return _interrupted(arguments)
    except Exception as error:
        # Click prints --help and --version itself, and Ctrl-C's line end.
        if isinstance(error, OSError) and error.errno in _STREAM_ERRORS and not error.filename:
            terminal.lose_output(error)
            return 0
        # A library that is interrupted as it loads may raise something else.
        if termination.is_interrupted:
            return _interrupted(arguments)
        if not is_for_lack_of_memory(error):
            raise
        terminal.complain(NO_MEMORY)
        return _failed(NO_MEMORY, arguments)


def _interrupted(arguments: list[str]) -> int:
    is_unreported = not terminal.printed_so_far.has_shown_json
    return _failed(None, arguments if is_unreported else [], "interrupted")


def _failed(message: str | None, arguments: list[str], status: str = "error") -> int:
    if "--json" in arguments:
        warnings = terminal.printed_so_far.warnings
        terminal.show_json({"status": status, "message": message, "warnings": warnings})
    return terminal.EXIT_CODES[status]


def _trim_overhead() -> None:
    """On a small model, starting and ending the process take far longer than the solve."""
    # No solve uses BLAS's own threads, but numpy starts them as it loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, and neither does leaving need a collection.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
