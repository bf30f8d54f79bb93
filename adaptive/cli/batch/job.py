"""One file of `adaptive solve`, from reading it to all that is to be printed and saved."""

import os
from dataclasses import asdict, dataclass, replace
from time import perf_counter
from typing import TYPE_CHECKING

from adaptive._dispatch import as_asked, solve_observed
from adaptive._drivers import driver_for
from adaptive.cli import terminal
from adaptive.cli.files import suffix
from adaptive.cli.render import report
from adaptive.cli.render.log import Log
from adaptive.core.conditions import has_conditions, relaxation
from adaptive.core.errors import NO_MEMORY, ModelError, ReadError
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.parts import Parts
from adaptive.core.progress import Observer, Progress
from adaptive.core.result import Result
from adaptive.io import read, source_name
from adaptive.io.solutions.writer import Record, empty_record, solution_record
from adaptive.io.text.source import Upload

if TYPE_CHECKING:
    from adaptive.cli.render.tables.grid import Style


@dataclass(frozen=True, kw_only=True)
class Request:
    options: Options
    as_json: bool
    quiet: bool
    strict: bool
    stats: bool = False
    output: str | None
    start: str | Upload | None  # the file, which is read anew for each model
    table_format: str
    plot: str | None
    support_file: str | None
    expect: float | None
    jobs: int
    scheduler: str | None

    @property
    def verbose(self) -> bool:
        return not (self.as_json or self.quiet)

    @property
    def wants_vipr(self) -> bool:
        return self.output is not None and suffix(self.output) == ".vipr"

    def style(self) -> "Style":
        from adaptive.cli.render.tables import STYLES

        return STYLES[self.table_format]()

    def remark(self, text: str) -> str:
        """With tables to paste, the rest of the output must be fit to paste too."""
        return text if self.table_format == "text" else self.style().remark(text)


@dataclass(frozen=True)
class Answer:
    record: Record
    heading: str | None = None  # unless it was printed before the solve
    picture: bytes | None = None
    basis: str | None = None
    vipr: str | None = None
    analysis: str | None = None  # the text of --sensitivity or --explain
    warnings: tuple[str, ...] = ()  # unless they were printed as they came


def failure(file: str, status: str, message: str | None) -> Answer:
    return Answer(empty_record(file, status, message))


def attempt(source: str | Upload, request: Request, watched: bool) -> Answer:
    """A solve that is `watched` prints its heading and its log as it goes."""
    with terminal.plain_warnings(printed=watched) as warned:
        answer = _answer(source, request, watched, warned)
    record = answer.record | {"warnings": warned}
    return replace(answer, record=record, warnings=() if watched else tuple(warned))


def _answer(source: str | Upload, request: Request, watched: bool, warned: list[str]) -> Answer:
    file = source if isinstance(source, str) else source.name
    try:
        return _solve_file(file, source, request, watched, warned)
    except ReadError as error:
        return failure(file, "error", str(error))
    except ModelError as error:
        return failure(file, "error", f"{source_name(file)}: {error}")
    except MemoryError:
        return failure(file, "error", f"{source_name(file)}: {NO_MEMORY}")
    except KeyboardInterrupt:
        return failure(file, "interrupted", None)


def _solve_file(
    file: str, source: str | Upload, request: Request, watched: bool, warned: list[str]
) -> Answer:
    began = perf_counter()
    stated = read(source)
    model = as_asked(stated, request.options)
    if request.support_file:
        driver_for(model, request.options, ("support", "--write-support"))
    options = replace(
        _with_start(model, request), _parts=Parts(tallies={} if request.stats else None)
    )
    if request.strict:
        terminal.refuse_warnings(warned)
    read_seconds = perf_counter() - began
    heading = report.size(source_name(file), stated, options) if request.verbose else None
    if heading and watched:
        terminal.show(request.remark(terminal.folded(heading)))
    trail: list[Progress] = []
    printed = watched and request.verbose and not _shows_tables(model, options)
    with Log(printed=printed, live=watched and not request.quiet) as log:
        observer = _recording(trail, log.observer) if request.plot else log.observer
        result = solve_observed(model, options, observer)
        log.finish(result)
    record = solution_record(file, model, result, read_seconds)
    if (tallies := options._parts.tallies) is not None:
        record["stats"] = [
            {"kind": k, "name": name, **asdict(t)} for (k, name), t in tallies.items()
        ]
    if options.relax and has_conditions(stated) and result.x is not None:
        record["relaxed"] = True
    answer = _with_extras(Answer(record, None if watched else heading), model, result, request)
    if request.plot is None:
        return answer
    try:
        from adaptive.cli.render.plots.canvas import image
        from adaptive.cli.render.plots.course import course_figure

        title = os.path.basename(source_name(file))
        figure = course_figure(title, relaxation(model), trail, result)
        return replace(answer, picture=image(figure, request.plot))
    except KeyboardInterrupt:
        terminal.warn(f"{request.plot} was not drawn")
        return replace(answer, record=record | {"status": "interrupted"})


def _with_extras(answer: Answer, model: Model, result: Result, request: Request) -> Answer:
    if request.support_file and result.support is not None:
        from adaptive.io.solutions.basis import basis_text

        answer = replace(answer, basis=basis_text(model, result.support))
    if request.wants_vipr:
        from adaptive.io.solutions.vipr import vipr_text

        answer = replace(answer, vipr=vipr_text(model, result))
    if (request.options.sensitivity or request.options.explain) and not request.as_json:
        from adaptive.cli.render.analysis import analysis

        answer = replace(answer, analysis=analysis(model, result, request.options))
    return answer


def _with_start(model: Model, request: Request) -> Options:
    if request.start is None:
        return request.options
    from adaptive.io.solutions.plans import read_plan

    return replace(request.options, start=read_plan(request.start, model))


def _shows_tables(model: Model, options: Options) -> bool:
    if not options.dense:
        return False
    from adaptive.core.sizes import shows_tables

    return shows_tables(model, options)


def _recording(trail: list[Progress], observer: Observer | None) -> Observer:
    def observe(progress: Progress) -> None:
        drawn = progress.x is not None and len(progress.x) == 2
        trail.append(progress if drawn else replace(progress, x=None))
        if observer:
            observer(progress)

    return observe
