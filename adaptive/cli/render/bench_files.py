"""What `adaptive bench files` prints: a line for each model as it ends, then the ratios."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from adaptive.bench.files import (
    WITH_PLAN,
    Measurement,
    measure,
    model_files,
    summarize,
    summarize_gaps,
)
from adaptive.cli import terminal
from adaptive.core.errors import ModelError, ReadError
from adaptive.core.options import Options
from adaptive.core.text import number
from adaptive.io import source_name
from adaptive.io.solutions.writer import Record

_OURS = "{:15} {:>7} {:>7} {:>8}"
_RIVAL = " {:>7} {:>8} {:>6}"


def bench_files(
    paths: Sequence[str],
    options: Options,
    against: str | None,
    repeat: int,
    shift: float,
    shuffle: int | None,
    as_json: bool,
) -> int:
    try:
        files = model_files(paths)
    except (ReadError, OSError) as error:
        raise click.UsageError(str(error)) from None
    width = max(len("model"), *(len(_label(file)) for file in files))
    if not as_json:
        terminal.show(_header(against, width))
    code = 0
    measurements = []
    try:
        for file in files:
            measurement = _attempt(file, options, against, repeat, shuffle, as_json)
            if measurement is None:
                code = max(code, terminal.EXIT_CODES["error"])
                continue
            measurements.append(measurement)
            record = _record(measurement, against)
            if record["wrong"] or record["status"] == "numerical_trouble":
                code = max(code, terminal.CHECK_FAILED)
            if as_json:
                terminal.show_json(record)
            else:
                terminal.show(f"{_label(file):{width}} {_line(record, against)}")
    except KeyboardInterrupt:
        code = terminal.EXIT_CODES["interrupted"]
    if measurements:
        summary = _summary(measurements, against, shift, options.threads)
        if as_json:
            terminal.show_json({"summary": summary})
        else:
            terminal.show(_summary_text(summary, against))
    return code


def _attempt(
    file: Path,
    options: Options,
    against: str | None,
    repeat: int,
    shuffle: int | None,
    as_json: bool,
) -> Measurement | None:
    try:
        with terminal.plain_warnings():
            return measure(file, options, against, repeat, shuffle)
    except ModelError as error:
        message = str(error) if isinstance(error, ReadError) else f"{source_name(file)}: {error}"
        terminal.complain(message)
        if as_json:
            terminal.show_json({"model": str(file), "status": "error", "message": message})
        return None


def _record(measurement: Measurement, against: str | None) -> Record:
    def figures(solver: str) -> Record:
        run, expected = measurement.runs[solver], measurement.expected
        error = expected.error(run) if expected else None
        verdict = {"error": error, "wrong": measurement.is_wrong(solver)}
        return asdict(run) | verdict | measurement.gaps(solver)

    record: Record = {"model": str(measurement.path), **figures("adaptive")}
    if against:
        record[against] = figures(against)
        record["ratio"] = _ratio(record["seconds"], record[against]["seconds"])
    return record


def _summary(
    measurements: Sequence[Measurement], against: str | None, shift: float, threads: int | None
) -> Record:
    summary: dict[str, Any] = asdict(summarize(measurements, "adaptive", shift))
    summary |= {"models": len(measurements), "shift": shift, "threads": threads}
    summary |= summarize_gaps(measurements, "adaptive")
    if against:
        rival = summary[against] = asdict(summarize(measurements, against, shift)) | {"threads": 1}
        rival |= summarize_gaps(measurements, against)
        summary["total_ratio"] = _ratio(summary["total_seconds"], rival["total_seconds"])
        summary["mean_ratio"] = _ratio(summary["mean_seconds"], rival["mean_seconds"])
    return summary


def _ratio(ours: float, theirs: float) -> float | None:
    return ours / theirs if theirs > 1e-9 else None


def _label(file: Path) -> str:
    name = file.stem if file.suffix in (".gz", ".bz2", ".xz") else file.name
    return source_name(name.removesuffix(".mps"))


def _header(against: str | None, width: int) -> str:
    header = f"{'model':{width}} " + _OURS.format("status", "error", "iter", "seconds")
    if against:
        rival = _RIVAL.format("iter", "seconds", "ratio") + "  method" * (against == "highs-best")
        return f"{'':{len(header) + 3}}{against}\n{header}{rival}"
    return header


def _line(record: Record, against: str | None) -> str:
    error = "-" if record["error"] is None else f"{record['error']:.0e}"
    line = _OURS.format(record["status"], error, record["iterations"], f"{record['seconds']:.4f}")
    remarks = ["WRONG"] if record["wrong"] else []
    if _is_open(record):
        remarks.append(_standing(record))
    if against:
        rival = record[against]
        ratio = "-" if record["ratio"] is None else f"{record['ratio']:.2f}"
        line += _RIVAL.format(rival["iterations"], f"{rival['seconds']:.4f}", ratio)
        if against == "highs-best":
            remarks.insert(0, rival["method"])
        statuses = {rival["status"], record["status"]}
        differs = len(statuses) > 1 and not statuses.issubset(WITH_PLAN)
        if rival["wrong"] or differs or _is_open(rival):
            standing = f", {_standing(rival)}" if _is_open(rival) else ""
            remarks.append(f"{against}: {rival['status']}{standing}{', wrong' * rival['wrong']}")
    return "  ".join([line, *remarks])


def _is_open(figures: Record) -> bool:
    """Tell if this is a search that ended before its verdict."""
    return figures.get("proven_gap", 0) > 0 and figures["status"] not in WITH_PLAN


def _standing(figures: Record) -> str:
    bound = f"bound {number(figures['bound'], 7)}"
    if figures["objective"] is None:
        return f"no plan, {bound}"
    gaps = f"primal gap {figures['primal_gap']:.2%}, proven {figures['proven_gap']:.2%}"
    return f"plan {number(figures['objective'], 7)}, {bound}, {gaps}"


def _summary_text(summary: Record, against: str | None) -> str:
    solvers = {"adaptive": summary} | ({against: summary[against]} if against else {})
    lines = [
        f"{name}: {figures['solved']} of {summary['models']} solved, {figures['wrong']} wrong; "
        f"total {figures['total_seconds']:.3f} s, mean {figures['mean_seconds']:.4f} s"
        for name, figures in solvers.items()
    ]
    lines += [
        f"{name}: a plan for {figures['with_plan']} of {figures['integer_models']} integer models; "
        f"mean primal gap {figures['mean_primal_gap']:.4f}, "
        f"mean proven gap {figures['mean_proven_gap']:.4f}"
        for name, figures in solvers.items()
        if "with_plan" in figures
    ]
    if against:
        total, mean = (number(summary[key], 3) for key in ("total_ratio", "mean_ratio"))
        lines.append(f"adaptive / {against}: total {total}, mean {mean}")
    threads = f"Threads: {summary['threads']} for adaptive"
    lines.append(f"{threads}, and always 1 for HiGHS." if against else f"{threads}.")
    shift = summary["shift"]
    amount = f"{shift * 1000:g} ms" if shift < 1 else f"{shift:g} s"
    return "\n".join(["", *lines, f"Mean times are geometric, shifted by {amount}."])
