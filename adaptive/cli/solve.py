"""The arguments of `adaptive solve`."""

from typing import Any

import click

from adaptive.cli import flags
from adaptive.options import Options


@click.command("solve")
@click.argument(
    "models", metavar="MODEL...", nargs=-1, required=True, type=click.Path(readable=False)
)
@flags.method
@flags.step
@click.option("--max", "maximize", is_flag=True, help="Maximise, whatever the file says.")
@click.option("--min", "minimize", is_flag=True, help="Minimise, whatever the file says.")
@flags.relax
@flags.time_limit
@click.option(
    "--max-iter", type=click.IntRange(min=0), metavar="N", help="Stop after N iterations."
)
@flags.as_json
@click.option("-q", "--quiet", is_flag=True, help="Print only the status and the objective.")
@click.option(
    "-o", "--output", type=click.Path(), metavar="FILE", help="Write FILE.sol or FILE.json."
)
def command(
    models: tuple[str, ...],
    maximize: bool,
    minimize: bool,
    as_json: bool,
    quiet: bool,
    output: str | None,
    **settings: Any,
) -> int:
    """Solve MPS or LP files, compressed or not; - is standard input.

    \b
    Exit codes:
      0 solved        1 no trustworthy answer    2 bad usage or file
      3 infeasible    4 unbounded                5 stopped by a limit    130 Ctrl-C
    """
    if maximize and minimize:
        raise click.UsageError("--max and --min exclude each other")
    if models.count("-") > 1:
        raise click.UsageError("standard input can be read only once")
    sense: Any = "max" if maximize else "min" if minimize else None
    options = Options(sense=sense, **settings)

    from adaptive.cli.solving import Request, check_output, solve_files

    if output is not None:
        check_output(output, models)
    return solve_files(models, Request(options, as_json, quiet, output))
