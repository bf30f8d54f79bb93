"""The files that commands write: checked before the work, and saved after it."""

import os
from collections.abc import Iterable
from importlib.util import find_spec

import click

from adaptive.cli import terminal
from adaptive.cli.signals import postponed_interrupt
from adaptive.io.text.output import check_writable, write_whole

_IMAGES = (".png", ".svg", ".pdf")


def suffix(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def check_target(flag: str, path: str, suffixes: Iterable[str]) -> None:
    """Refuse before the work a file that could not be written after it."""
    *others, last = suffixes
    if suffix(path) not in (*others, last):
        endings = f"{', '.join(others)} or {last}" if others else last
        raise click.UsageError(f"{flag} needs a name that ends in {endings}, not {path!r}")
    try:
        check_writable(path)
    except OSError as error:
        raise click.UsageError(f"cannot write {path}: {error.strerror}") from None


def check_plot(path: str) -> None:
    check_target("--plot", path, _IMAGES)
    if find_spec("matplotlib") is None:
        raise click.UsageError("--plot needs the package matplotlib: pip install matplotlib")


def save(path: str, content: bytes) -> bool:
    try:
        with postponed_interrupt():
            write_whole(path, content)
    except OSError as error:
        terminal.complain(f"cannot write {path}: {error.strerror}")
        return False
    return True
