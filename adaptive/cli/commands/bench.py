"""The arguments of `adaptive bench`."""

import math
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import click

from adaptive.bench.families import FAMILIES
from adaptive.cli.commands import flags
from adaptive.core.options import Options


def _installed(ctx: click.Context, param: click.Parameter, rival: str | None) -> str | None:
    if rival and find_spec("highspy") is None:
        remedy = "pip install 'highspy[extras]'"
        raise click.UsageError(f"--against {rival} needs the package highspy: {remedy}")
    if rival == "highs-best" and not ctx.resilient_parsing:
        from adaptive.bench.rivals import MissingMethod, require_methods

        try:
            require_methods()
        except MissingMethod as error:
            raise click.UsageError(str(error)) from None
    return rival


def _against(*rivals: str, more: str = "") -> Callable[[Callable[..., Any]], Any]:
    return click.option(
        "--against",
        type=click.Choice(rivals),
        callback=_installed,
        help=f"Also time HiGHS on one thread: its simplex method, or its branch and bound.{more}",
    )


@click.group("bench")
def command() -> None:
    """Time the solver, alone or beside a rival."""


@command.command("files")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(exists=True))
@_against("highs", "highs-best", more=" highs-best takes the best of simplex, ipx and hipo.")
@flags.method
@flags.step
@flags.interior
@click.option(
    "--threads",
    type=click.IntRange(min=1),
    default=1,
    show_default=True,
    metavar="N",
    help="Our threads. HiGHS always has one.",
)
@flags.presolve
@flags.relax
@flags.time_limit
@click.option(
    "--gap",
    type=flags.Amount(),
    metavar="G",
    help="Stop at this relative gap. HiGHS does so only with integers.",
)
@click.option(
    "--repeat",
    type=click.IntRange(min=1),
    default=1,
    metavar="N",
    help="Solve each model N times and keep the quickest.",
)
@click.option(
    "--shift",
    type=flags.Amount(),
    default=0.01,
    show_default=True,
    metavar="SECONDS",
    help="The shift of the geometric mean.",
)
@click.option(
    "--shuffle",
    type=click.IntRange(min=0),
    metavar="SEED",
    help="Put the rows and columns in a random order, the same for both solvers.",
)
@flags.as_json
def files(
    paths: tuple[str, ...],
    against: str | None,
    repeat: int,
    shift: float,
    shuffle: int | None,
    as_json: bool,
    **settings: Any,
) -> int:
    """Solve model files, or all the models in directories.

    Answers are compared with the expected.csv beside each file, if there is one. The exit code is
    1 if one of ours is wrong.
    """
    from adaptive.cli.render.bench_files import bench_files

    if shift == math.inf:
        raise click.UsageError("--shift needs a finite number")
    try:
        options = Options(**settings)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    return bench_files(paths, options, against, repeat, shift, shuffle, as_json)


def _add_family(name: str) -> None:
    summary = FAMILIES[name].summary

    @command.command(
        name,
        short_help=summary,
        help=f"{summary}\n\nSizes up to N are solved by PAM with each step, by the sparse engine, "
        "and by the simplex method with Dantzig's rule. A wrong answer of ours gives exit code 1.",
    )
    @click.option(
        "--n", type=click.IntRange(1, 100), required=True, metavar="N", help="The largest size."
    )
    @_against("highs")
    @click.option(
        "--cap",
        type=click.IntRange(min=0),
        default=2000,
        show_default=True,
        metavar="N",
        help="Stop Dantzig's rule after N iterations.",
    )
    @click.option(
        "--time-limit",
        type=flags.Amount(),
        default=10.0,
        show_default=True,
        metavar="SECONDS",
        help="Stop each solve after this long.",
    )
    @flags.plot
    @flags.as_json
    def family(**settings: Any) -> int:
        from adaptive.cli.files import check_plot
        from adaptive.cli.render.bench_growth import Request, bench_family

        request = Request(**settings)
        if request.plot is not None:
            check_plot(request.plot)
        return bench_family(name, request)


for _name in FAMILIES:
    _add_family(_name)
