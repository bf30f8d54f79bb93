"""What bad input raises."""

import sys
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from adaptive.core.result import Status

NO_MEMORY = "there is not enough memory"
_SPARE_BYTES = 2**26  # more than any one library that we load


class ModelError(ValueError):
    """The model is malformed, or cannot be solved in the way that was asked."""


class ReadError(ModelError):
    """A file cannot be read as a model.

    `line` counts from 1, and `text` is that line, shortened; both are None for the whole file.
    """

    def __init__(self, file: str, line: int | None, cause: str, text: str | None = None) -> None:
        super().__init__(file, line, cause, text)
        self.file = file
        self.line = line
        self.cause = cause
        self.text = text

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.cause}" + (f"\n  {self.line} | {self.text}" if self.text else "")


class NoOptimum(ModelError):
    """A method that rests on optima has met an LP with none. `status` is as in a `Result`."""

    def __init__(self, status: "Status", message: str) -> None:
        super().__init__(status, message)
        self.status = status

    def __str__(self) -> str:
        return str(self.args[1])


class ReadWarning(UserWarning):
    """The file was read, but other solvers may read it differently."""


class StartWarning(UserWarning):
    """The starting plan or support had to be repaired."""


def warn(warning: Warning) -> None:
    """Name the line that called the package, however deep within it the warning arises."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "adaptive":
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def is_for_lack_of_memory(error: Exception) -> bool:
    """A library that finds no room as it loads may raise almost anything, so we look for room."""
    try:
        bytes(_SPARE_BYTES)
    except MemoryError:
        return True
    return isinstance(error, MemoryError)


def missing_package(package: str) -> ModuleNotFoundError:
    message = f"adaptive.{package} needs the package {package}: pip install {package}"
    return ModuleNotFoundError(message, name=package)
