"""What bad input raises."""


class ModelError(ValueError):
    """The model is malformed, or cannot be solved in the way that was asked."""


class ReadError(ModelError):
    """A file cannot be read as a model. `line` counts from 1; it is None for the whole file."""

    def __init__(self, file: str, line: int | None, cause: str) -> None:
        super().__init__(file, line, cause)
        self.file = file
        self.line = line
        self.cause = cause

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.cause}"


class ReadWarning(UserWarning):
    """The file was read, but other solvers may read it differently."""


class StartWarning(UserWarning):
    """The starting plan or support had to be repaired."""
