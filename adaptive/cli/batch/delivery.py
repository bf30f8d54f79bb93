"""What `adaptive solve` does with its files and their answers: save, report, and exit."""

import os
from collections.abc import Generator, Sequence
from contextlib import closing, nullcontext
from dataclasses import replace

import click

from adaptive.cli import terminal
from adaptive.cli.batch.job import Answer, Request, attempt
from adaptive.cli.files import check_plot, check_target, save, suffix
from adaptive.cli.render import report
from adaptive.cli.signals import postponed_interrupt
from adaptive.core.text import number, printable
from adaptive.io import source_name
from adaptive.io.solutions.writer import Record, json_text, sol_text, table_text

_WRITERS = {".sol": sol_text, ".json": json_text, ".csv": table_text}
_EXPECT_TOLERANCE = 1e-6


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
        check_target("-o", request.output, [*_WRITERS, ".vipr"])
    if request.wants_vipr and not request.options.exact:
        raise click.UsageError("-o FILE.vipr writes a proof, and so needs --exact")
    if request.plot is not None:
        check_plot(request.plot)
    if request.support_file is not None:
        if request.options.dense:
            raise click.UsageError("--write-support needs the sparse engine, not a dense method")
        if request.options.method == "interior":
            raise click.UsageError(
                "--write-support needs a support, which --method interior does not give"
            )
        check_target("--write-support", request.support_file, [".bas"])


def solve_files(files: Sequence[str], request: Request) -> int:
    """Return the largest exit code. A bad file does not stop the rest; Ctrl-C does."""
    code = 0
    with closing(_answers(files, request)) as answers:
        for k, answer in enumerate(answers, 1):
            # A program needs the whole record and the file, whereas a person may cut a listing.
            with postponed_interrupt() if request.as_json or request.output else nullcontext():
                code = max(code, _deliver(answer, request, named=len(files) > 1))
            if request.verbose and k < len(files):
                terminal.show()
    return code


def _answers(files: Sequence[str], request: Request) -> Generator[Answer, None, None]:
    if request.scheduler or min(request.jobs, len(files)) > 1:
        from adaptive.cli.batch.parallel import answers

        yield from answers(files, replace(request, jobs=min(request.jobs, len(files))))
        return
    for file in files:
        yield (answer := attempt(file, request, watched=True))
        if answer.record["status"] == "interrupted":
            return


def _deliver(answer: Answer, request: Request, named: bool) -> int:
    record = answer.record
    code = terminal.EXIT_CODES[record["status"]]
    for message in answer.warnings:
        terminal.warn(message)
    if request.expect is not None:
        record["expected"] = {"objective": request.expect, "met": _meets(record, request.expect)}
    if record["status"] != "error" and not _save_all(answer, request):
        code = max(code, terminal.EXIT_CODES["error"])
    _report(answer, request, named)
    if request.strict and record["warnings"] and record["status"] not in ("error", "interrupted"):
        terminal.complain(f"{source_name(record['model'])}: --strict allows no warning")
        return terminal.EXIT_CODES["error"]
    if request.expect is not None and not record["expected"]["met"] and code == 0:
        found, expected = map(number, (record["objective"], request.expect))
        terminal.complain(
            f"{source_name(record['model'])}: the objective is {found}, not {expected}"
        )
        return terminal.CHECK_FAILED
    return code


def _meets(record: Record, expected: float) -> bool:
    """The tolerance is relative even for a small value; only around 0 is it absolute."""
    if terminal.EXIT_CODES[record["status"]]:
        return False
    return bool(abs(record["objective"] - expected) <= _EXPECT_TOLERANCE * (abs(expected) or 1))


def _save_all(answer: Answer, request: Request) -> bool:
    saved = True
    if request.output and request.wants_vipr:
        saved = _save_vipr(answer, request.output)
    elif request.output:
        saved = _save(answer.record, request.output)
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


def _save_vipr(answer: Answer, output: str) -> bool:
    if answer.vipr is None:
        terminal.warn(f"there is no proof, so {output} was not written")
        return True
    if answer.record["status"] == "unbounded":
        terminal.warn(f"VIPR has no rays, so {output} shows only the plan; a .json file has both")
    return save(output, answer.vipr.encode())


def _printed(record: Record) -> Record:
    """A certificate may take megabytes, which are of no use on a screen."""
    if "certificate" not in record or not terminal.is_watched():
        return record
    terminal.warn("the certificate is not printed to a terminal; -o FILE.json saves it")
    return {key: value for key, value in record.items() if key != "certificate"}


def _report(answer: Answer, request: Request, named: bool) -> None:
    record = answer.record
    if record["status"] == "error":
        terminal.complain(record["message"])
    if request.as_json:
        terminal.show_json(_printed(record))
    elif record["status"] != "error":
        if answer.heading:
            terminal.show(request.remark(answer.heading))
        if record.get("steps") and (request.options.tables or not request.quiet):
            from adaptive.cli.render.tables import render

            tables = render(record, request.style())
            terminal.show(f"{tables}\n" if request.quiet else f"\n{tables}")
        text = (
            report.brief(record, named) if request.quiet else report.full(record, answer.analysis)
        )
        if request.quiet and answer.analysis:
            text += f"\n\n{answer.analysis}"
        options = request.options
        if request.quiet and record["message"] and (options.sensitivity or options.explain):
            terminal.warn(printable(record["message"]))
        terminal.show(request.remark(text))
