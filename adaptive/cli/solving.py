"""What `adaptive solve` does with each file: read, solve, save, report."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from time import perf_counter
from typing import TYPE_CHECKING

import click

from adaptive.cli import report, terminal
from adaptive.cli.files import check_plot, check_target, save, suffix
from adaptive.cli.log import Log
from adaptive.errors import ModelError, ReadError
from adaptive.io import read, source_name
from adaptive.io.solution import Record, empty_record, json_text, sol_text, solution_record
from adaptive.model import Model
from adaptive.options import Options
from adaptive.result import Observer, Progress
from adaptive.solver import as_asked, has_integers, refusal, solve_observed

if TYPE_CHECKING:
    from adaptive.cli.tables.grid import Style

_WRITERS = {".sol": sol_text, ".json": json_text}


@dataclass(frozen=True, kw_only=True)
class Request:
    options: Options
    as_json: bool
    quiet: bool
    output: str | None
    start: str | None  # the file, which is read anew for each model
    table_format: str
    plot: str | None
    support_file: str | None


@dataclass(frozen=True)
class _Answer:
    record: Record
    picture: bytes | None = None
    basis: str | None = None
    analysis: str | None = None  # the text of --sensitivity or --explain


def check_outputs(request: Request, files: Sequence[str]) -> None:
    """Refuse before the solve an output that could not be written after it."""
    paths = {"-o": request.output, "--plot": request.plot, "--write-support": request.support_file}
    for flag, path in paths.items():
        if path is not None and len(files) > 1:
            advice = "; for several, redirect the output of --json" if flag == "-o" else ""
            raise click.UsageError(f"{flag} takes one model{advice}")
        if path is not None and os.path.realpath(path) == os.path.realpath(files[0]):
            raise click.UsageError(f"{flag} would overwrite the model")
    if request.output is not None:
        check_target("-o", request.output, _WRITERS)
    if request.plot is not None:
        check_plot(request.plot)
    if request.support_file is not None:
        if request.options.dense:
            raise click.UsageError("--write-support needs the sparse engine, not a dense method")
        check_target("--write-support", request.support_file, [".bas"])


def solve_files(files: Sequence[str], request: Request) -> int:
    """Return the largest exit code. A bad file does not stop the rest; Ctrl-C does."""
    code = 0
    for k, file in enumerate(files):
        if k and not (request.as_json or request.quiet):
            terminal.show()
        answer = _attempt(file, request)
        record = answer.record
        if record["status"] != "error" and not _save_all(answer, request):
            code = max(code, terminal.EXIT_CODES["error"])
        _report(answer, request, named=len(files) > 1)
        code = max(code, terminal.EXIT_CODES[record["status"]])
        if record["status"] == "interrupted":
            break
    return code


def _attempt(file: str, request: Request) -> _Answer:
    try:
        with terminal.plain_warnings():
            return _solve_file(file, request)
    except ReadError as error:
        record = empty_record(file, "error", str(error))
    except ModelError as error:
        record = empty_record(file, "error", f"{source_name(file)}: {error}")
    except MemoryError:
        record = empty_record(file, "error", f"{source_name(file)}: there is not enough memory")
    except KeyboardInterrupt:
        record = empty_record(file, "interrupted", None)
    return _Answer(record)


def _solve_file(file: str, request: Request) -> _Answer:
    began = perf_counter()
    model = as_asked(read(file), request.options)
    if request.support_file and has_integers(model, request.options):
        raise refusal("--write-support", model)
    options = _with_start(model, request)
    read_seconds = perf_counter() - began
    verbose = not (request.as_json or request.quiet)
    if verbose:
        terminal.show(_remark(report.size(source_name(file), model, options.relax), request))
    trail: list[Progress] = []
    with Log(printed=verbose and not _shows_tables(model, options), live=not request.quiet) as log:
        observer = _recording(trail, log.observer) if request.plot else log.observer
        result = solve_observed(model, options, observer)
        log.finish(result)
    answer = _Answer(solution_record(file, model, result, read_seconds))
    if request.support_file and result._support is not None:
        from adaptive.io.basis import basis_text

        answer = replace(answer, basis=basis_text(model, result._support))
    if (options.sensitivity or options.explain) and not request.as_json:
        from adaptive.cli.analysis import analysis

        answer = replace(answer, analysis=analysis(model, result, options))
    if request.plot is None:
        return answer
    try:
        from adaptive.cli.plots.canvas import image
        from adaptive.cli.plots.course import course_figure

        figure = course_figure(os.path.basename(source_name(file)), model, trail, result)
        return replace(answer, picture=image(figure, request.plot))
    except KeyboardInterrupt:
        terminal.warn(f"{request.plot} was not drawn")
        return replace(answer, record=answer.record | {"status": "interrupted"})


def _with_start(model: Model, request: Request) -> Options:
    if request.start is None:
        return request.options
    from adaptive.io.values import read_values

    return replace(request.options, start=read_values(request.start, model.column_names))


def _shows_tables(model: Model, options: Options) -> bool:
    if not options.dense:
        return False
    from adaptive.textbook.sizes import shows_tables

    return shows_tables(model, options)


def _recording(trail: list[Progress], observer: Observer | None) -> Observer:
    def observe(progress: Progress) -> None:
        drawn = progress.x is not None and len(progress.x) == 2
        trail.append(progress if drawn else replace(progress, x=None))
        if observer:
            observer(progress)

    return observe


def _save_all(answer: _Answer, request: Request) -> bool:
    saved = not request.output or _save(answer.record, request.output)
    if request.plot and answer.picture:
        saved &= save(request.plot, answer.picture)
    if request.support_file and answer.basis:
        saved &= save(request.support_file, answer.basis.encode())
    elif request.support_file:
        terminal.warn(f"there is no support, so {request.support_file} was not written")
    return saved


def _save(record: Record, output: str) -> bool:
    if record["status"] == "interrupted" and record["x"] is None:
        terminal.warn(f"there is no plan yet, so {output} was not written")
        return True
    return save(output, _WRITERS[suffix(output)](record).encode())


def _report(answer: _Answer, request: Request, named: bool) -> None:
    record = answer.record
    if record["status"] == "error":
        terminal.complain(record["message"])
    if request.as_json:
        terminal.show_json(record)
    elif record["status"] != "error":
        if record.get("steps") and (request.options.tables or not request.quiet):
            from adaptive.cli.tables import render

            tables = render(record, _style(request))
            terminal.show(f"{tables}\n" if request.quiet else f"\n{tables}")
        text = (
            report.brief(record, named) if request.quiet else report.full(record, answer.analysis)
        )
        if request.quiet and answer.analysis:
            text += f"\n\n{answer.analysis}"
        terminal.show(_remark(text, request))


def _remark(text: str, request: Request) -> str:
    """With tables to paste, the rest of the output must be fit to paste too."""
    return text if request.table_format == "text" else _style(request).remark(text)


def _style(request: Request) -> "Style":
    from adaptive.cli.tables import STYLES

    return STYLES[request.table_format]()
