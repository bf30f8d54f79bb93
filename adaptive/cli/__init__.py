"""The commands. Each loads numpy and the kernels only when it runs, which keeps `--help` quick."""

import sys
from importlib import import_module
from typing import Any, NoReturn

import click

from adaptive.cli import terminal

# Each is the `command` of the module of that name.
_COMMANDS = ("solve", "bench", "generate")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> Any:
        return import_module(f"adaptive.cli.{cmd_name}").command if cmd_name in _COMMANDS else None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="adaptive-lp", prog_name="adaptive")
def commands() -> None:
    """Solve linear programmes by Gabasov's adaptive method."""


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run a command, and exit with the code that it returns."""
    arguments = sys.argv[1:] if arguments is None else arguments
    terminal.prepare()
    try:
        code = commands.main(arguments, prog_name="adaptive", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        if "--json" in arguments:
            terminal.show_json({"status": "error", "message": error.format_message()})
        code = terminal.EXIT_CODES["error"]
    except (click.Abort, KeyboardInterrupt):
        code = terminal.EXIT_CODES["interrupted"]
    sys.exit(code or 0)
