"""`adaptive rank`: order the alternatives of a table by several criteria."""

import os
from typing import TYPE_CHECKING, Any, get_args

import click

from adaptive.cli import terminal
from adaptive.cli.commands import flags
from adaptive.core.options import RankMethod

if TYPE_CHECKING:
    from fractions import Fraction


@click.command("rank")
@click.argument("file", metavar="TABLE.csv", type=click.Path(readable=False))
@click.option(
    "--min", "minimize", multiple=True, metavar="NAME", help="Less of this criterion is better."
)
@click.option(
    "--max",
    "maximize",
    multiple=True,
    metavar="NAME",
    help="More is better, whatever the table says.",
)
@click.option(
    "--weights",
    metavar="W,W,...",
    help="In the order of the columns. [default: the row Weight, or equal]",
)
@click.option(
    "--pairwise",
    type=click.Path(readable=False),
    metavar="FILE.csv",
    help="Take the weights from a matrix that compares each two criteria (Saaty).",
)
@click.option(
    "--method",
    type=click.Choice(get_args(RankMethod)),
    default="basic",
    show_default=True,
    metavar="NAME",
    help="basic; the closest transitive relation, semiorder, weak-order or transitive fuzzy "
    "relation; agrepref; or electre.",
)
@click.option(
    "--alpha",
    type=flags.Amount(),
    metavar="A",
    help="The level of the fuzzy relation that means preference. [default: 0.5]",
)
@click.option(
    "--thresholds",
    multiple=True,
    metavar="I,P|[NAME=]Q,P,V",
    help="Those of agrepref, or those of electre for all criteria or for one.",
)
@flags.time_limit
@flags.plot
@flags.strict
@flags.as_json
def command(
    file: str,
    weights: str | None,
    pairwise: str | None,
    thresholds: tuple[str, ...],
    plot: str | None,
    strict: bool,
    as_json: bool,
    **settings: Any,
) -> int:
    """Rank the rows of a table, each with its name first, or the vertices from `pareto`."""
    from adaptive.cli.files import check_plot, save
    from adaptive.cli.render.ranking import ranking_record, ranking_text
    from adaptive.interfaces.rank import rank

    if weights is not None and pairwise is not None:
        raise click.UsageError("--weights and --pairwise exclude each other")
    if plot:
        check_plot(plot)
    named = (given.rpartition("=") for given in thresholds)
    settings["thresholds"] = {name or None: _numbers("--thresholds", t) for name, _, t in named}
    settings["weights"] = pairwise if weights is None else _numbers("--weights", weights)
    with (
        terminal.plain_warnings(strict),
        terminal.LiveLine().ticking("ranking for {:.0f} s".format),
    ):
        found = rank(file, **settings)
    if as_json:
        terminal.show_json(ranking_record(file, found))
    else:
        terminal.show(ranking_text(found))
    if plot:
        from adaptive.cli.render.plots.canvas import image
        from adaptive.cli.render.plots.ranking import ranking_figure

        if not save(plot, image(ranking_figure(os.path.basename(file), found), plot)):
            return terminal.EXIT_CODES["error"]
    return terminal.EXIT_CODES[found.status]


def _numbers(flag: str, text: str) -> "list[Fraction]":
    from adaptive.io.text.messages import Fault
    from adaptive.io.text.values import parse_number

    try:
        return [parse_number(word.strip(), None) for word in text.split(",")]
    except Fault as fault:
        raise click.UsageError(f"{flag}: {fault.cause}") from None
