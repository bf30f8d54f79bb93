"""What `adaptive solve` does with each file: read, solve, save, report."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from time import perf_counter

import click

from adaptive.cli import report, terminal
from adaptive.cli.log import Log
from adaptive.errors import ModelError, ReadError
from adaptive.io import read, source_name
from adaptive.io.output import check_writable, write_whole
from adaptive.io.solution import Record, empty_record, json_text, sol_text, solution_record
from adaptive.options import Options
from adaptive.solver import as_asked, solve_observed

_WRITERS = {".sol": sol_text, ".json": json_text}


@dataclass(frozen=True)
class Request:
    options: Options
    as_json: bool
    quiet: bool
    output: str | None


def check_output(output: str, files: Sequence[str]) -> None:
    """Refuse before the solve an output that could not be written after it."""
    if _suffix(output) not in _WRITERS:
        raise click.UsageError(f"-o needs a name that ends in .sol or .json, not {output!r}")
    if len(files) > 1:
        raise click.UsageError("-o takes one model; for several, redirect the output of --json")
    if os.path.realpath(output) == os.path.realpath(files[0]):
        raise click.UsageError("-o would overwrite the model")
    try:
        check_writable(output)
    except OSError as error:
        raise click.UsageError(f"cannot write {output}: {error.strerror}") from None


def solve_files(files: Sequence[str], request: Request) -> int:
    """Return the largest exit code. A bad file does not stop the rest; Ctrl-C does."""
    code = 0
    for k, file in enumerate(files):
        if k and not (request.as_json or request.quiet):
            terminal.show()
        record = _attempt(file, request)
        if request.output and not _save(record, request.output):
            code = max(code, terminal.EXIT_CODES["error"])
        _report(record, request, named=len(files) > 1)
        code = max(code, terminal.EXIT_CODES[record["status"]])
        if record["status"] == "interrupted":
            break
    return code


def _attempt(file: str, request: Request) -> Record:
    try:
        with terminal.plain_warnings():
            return _solve_file(file, request)
    except ReadError as error:
        return empty_record(file, "error", str(error))
    except ModelError as error:
        return empty_record(file, "error", f"{source_name(file)}: {error}")
    except MemoryError:
        return empty_record(file, "error", f"{source_name(file)}: there is not enough memory")
    except KeyboardInterrupt:
        return empty_record(file, "interrupted", None)


def _solve_file(file: str, request: Request) -> Record:
    began = perf_counter()
    model = as_asked(read(file), request.options)
    read_seconds = perf_counter() - began
    verbose = not (request.as_json or request.quiet)
    if verbose:
        terminal.show(report.size(source_name(file), model))
    with Log(printed=verbose, live=not request.quiet) as log:
        result = solve_observed(model, request.options, log.observer)
        log.finish(result)
    return solution_record(file, model, result, read_seconds)


def _save(record: Record, output: str) -> bool:
    if record["status"] == "error":
        return True
    if record["status"] == "interrupted" and record["x"] is None:
        terminal.warn(f"there is no plan yet, so {output} was not written")
        return True
    try:
        write_whole(output, _WRITERS[_suffix(output)](record).encode())
    except OSError as error:
        terminal.complain(f"cannot write {output}: {error.strerror}")
        return False
    return True


def _report(record: Record, request: Request, named: bool) -> None:
    if record["status"] == "error":
        terminal.complain(record["message"])
    if request.as_json:
        terminal.show_json(record)
    elif record["status"] != "error":
        terminal.show(report.brief(record, named) if request.quiet else report.full(record))


def _suffix(path: str) -> str:
    return os.path.splitext(path)[1].lower()
