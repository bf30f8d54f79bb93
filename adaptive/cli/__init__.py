"""The command line: arguments (`commands`), solves of files (`batch`) and output (`render`).

It may use every other folder, and none uses it.
"""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Any, NoReturn

import click

from adaptive.cli import terminal
from adaptive.core.errors import ModelError

# Each is the `command` of the module of that name in `commands`.
_COMMANDS = (
    "solve",
    "check",
    "info",
    "convert",
    "pareto",
    "stem",
    "multilevel",
    "bench",
    "generate",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> Any:
        if cmd_name not in _COMMANDS:
            return None
        return import_module(f"adaptive.cli.commands.{cmd_name}").command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="adaptive-lp", prog_name="adaptive")
def group() -> None:
    """Solve linear programmes by Gabasov's adaptive method."""


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run a command, and exit with the code that it returns."""
    if arguments is None:
        arguments = sys.argv[1:]
        _trim_overhead()
    terminal.prepare()
    try:
        code = group.main(arguments, prog_name="adaptive", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        code = _failed(error.format_message(), arguments)
    except ModelError as error:
        terminal.complain(str(error))
        code = _failed(str(error), arguments, getattr(error, "status", "error"))
    except (click.Abort, KeyboardInterrupt):
        code = terminal.EXIT_CODES["interrupted"]
    sys.exit(code or 0)


def _failed(message: str, arguments: list[str], status: str = "error") -> int:
    if "--json" in arguments:
        terminal.show_json({"status": status, "message": message})
    return terminal.EXIT_CODES[status]


def _trim_overhead() -> None:
    """On a small model, starting and ending the process take far longer than the solve."""
    # No solve uses BLAS's own threads, but numpy starts them as it loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, and neither does leaving need a collection.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
