"""The arguments of `adaptive solve`."""

import math
from typing import Any

import click
from click.core import ParameterSource

from adaptive.cli.commands import flags
from adaptive.core.options import Options, chosen_method


@click.command("solve")
@click.argument(
    "models", metavar="MODEL...", nargs=-1, required=True, type=click.Path(readable=False)
)
@flags.method
@flags.step
@flags.leaving
@flags.interior
@click.option(
    "--threads",
    type=click.IntRange(min=1),
    metavar="N",
    help="Use at most N threads, which --jobs share. The default is the usable cores.",
)
@flags.presolve
@flags.sense
@flags.relax
@flags.time_limit
@click.option(
    "--max-iter", type=click.IntRange(min=0), metavar="N", help="Stop after N iterations."
)
@click.option(
    "--max-nodes",
    type=click.IntRange(min=0),
    metavar="N",
    help="Stop branch and bound after N nodes.",
)
@click.option(
    "--eps", type=flags.Amount(), metavar="E", help="Stop once the optimum is provably within E."
)
@click.option(
    "--gap", type=flags.Amount(), metavar="G", help="Likewise, within G times the objective."
)
@click.option(
    "--start",
    type=click.Path(readable=False),
    metavar="FILE",
    help="Start from this plan: `name value` lines, or a .sol, .json or .csv file.",
)
@click.option(
    "--support",
    metavar="NAMES|FILE.bas",
    help="Start from this support: columns or rows with commas, or an MPS basis file.",
)
@click.option(
    "--write-support", type=click.Path(), metavar="FILE.bas", help="Write the last support."
)
@click.option("--exact", is_flag=True, help="Prove the true rational optimum of the file.")
@click.option("--sensitivity", is_flag=True, help="Give shadow prices, slacks and ranges.")
@click.option("--explain", is_flag=True, help="Say why a model is infeasible or unbounded.")
@click.option(
    "--tables/--no-tables",
    default=None,
    help="Show every step, in fractions. Alone it selects pam, which shows them for small models.",
)
@click.option(
    "--table-format",
    type=click.Choice(["text", "markdown", "latex"]),
    help="The form of the tables. It implies --tables.",
)
@click.option(
    "--expect", type=float, metavar="VALUE", help="Exit with 1 unless the objective is VALUE."
)
@click.option(
    "--jobs", type=click.IntRange(min=1), default=1, metavar="N", help="Solve N models at a time."
)
@click.option("--scheduler", metavar="ADDRESS", help="Solve the models on this Dask cluster.")
@click.option(
    "--stats", is_flag=True, help="Show what each stage, presolver, separator and heuristic did."
)
@flags.plot
@flags.strict
@flags.as_json
@click.option("-q", "--quiet", is_flag=True, help="Print only the status and the objective.")
@click.option(
    "-o",
    "--output",
    type=click.Path(),
    metavar="FILE",
    help="Write FILE.sol, FILE.json or FILE.csv, or with --exact the proof as FILE.vipr.",
)
def command(
    models: tuple[str, ...],
    maximize: bool,
    minimize: bool,
    as_json: bool,
    quiet: bool,
    strict: bool,
    stats: bool,
    output: str | None,
    start: str | None,
    table_format: str | None,
    plot: str | None,
    write_support: str | None,
    expect: float | None,
    jobs: int,
    scheduler: str | None,
    **settings: Any,
) -> int:
    """Solve MPS or LP files, compressed or not; - is standard input.

    \b
    Exit codes:
      0 solved       1 no trustworthy answer   2 bad usage or file
      3 infeasible   4 unbounded               5 stopped by a limit
      130 Ctrl-C     143 SIGTERM
    """
    if models.count("-") + (start == "-") * len(models) > 1:
        raise click.UsageError("standard input can be read only once")
    if expect is not None and not math.isfinite(expect):
        raise click.UsageError("--expect needs a finite number")
    if scheduler == "":
        raise click.UsageError("--scheduler needs an address, such as tcp://HOST:8786")
    if scheduler and jobs > 1:
        raise click.UsageError("--jobs and --scheduler exclude each other")
    sense = flags.chosen_sense(maximize, minimize)
    options = _options(settings | {"sense": sense}, start, table_format)

    from adaptive.cli.batch.delivery import check_outputs, solve_files
    from adaptive.cli.batch.job import Request

    request = Request(
        options=options,
        as_json=as_json,
        quiet=quiet,
        strict=strict,
        stats=stats,
        output=output,
        start=start,
        table_format=table_format or "text",
        plot=plot,
        support_file=write_support,
        expect=expect,
        jobs=jobs,
        scheduler=scheduler,
    )
    check_outputs(request, models)
    return solve_files(models, request)


def _options(settings: dict[str, Any], start: str | None, table_format: str | None) -> Options:
    """An empty start stands for the file, which can be read only with a model's names."""
    if table_format is not None:
        if settings["tables"] is False:
            raise click.UsageError("--table-format and --no-tables exclude each other")
        settings["tables"] = True
    if click.get_current_context().get_parameter_source("method") is ParameterSource.DEFAULT:
        settings["method"] = chosen_method(None, settings["tables"])
    try:
        return Options(start=None if start is None else {}, **settings)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
